package data

import (
	"fmt"
	"strings"
)

// A note records what reading left out or assumed. One with no date is about the whole series.
type note struct {
	date Date
	text string
}

// Warnings checks the series and returns what could spoil a fit, each with the series' name
// and the date. It looks at no day outside the series, so s.Between(from, to).Warnings() is
// about that window alone.
func (s *Series) Warnings() []string {
	var warnings []string
	for _, n := range s.notes {
		warnings = append(warnings, s.Name+": "+n.text)
	}
	return warnings
}

func count(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}

// listDates spells out up to three dates, and of more the first two and the last.
func listDates(dates []Date) string {
	if len(dates) > 3 {
		return fmt.Sprintf("%s, %s, ... %s", dates[0], dates[1], dates[len(dates)-1])
	}
	texts := make([]string, len(dates))
	for i, d := range dates {
		texts[i] = d.String()
	}
	return strings.Join(texts, ", ")
}
