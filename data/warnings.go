package data

import (
	"fmt"
	"strings"

	"github.com/tailpath/tailpath/diag"
	"github.com/tailpath/tailpath/internal/scratch"
)

// The kinds of warning. Their subject is a series or a position, or else the file.
const (
	Assumed   diag.Kind = "assumed"   // the file leaves something open, and one reading was taken
	LeftOut   diag.Kind = "left_out"  // rows or days were not used
	Irregular diag.Kind = "irregular" // the dates are not those of daily prices
	Jump      diag.Kind = "jump"      // a move may be a split, a change of unit or an error
	Stale     diag.Kind = "stale"     // the prices do not move as traded ones do
)

// A note records what reading left out or assumed. It is kept by date, and worded only when
// asked for, so that a window of a series speaks of nothing outside it.
type note struct {
	date Date // zero for the whole series
	kind noteKind
	text diag.Message // of an assumption
}

type noteKind uint8

const (
	assumed noteKind = iota
	notNumber
	impossible
	conflicting
	intraday
)

// noteFormats take a count of days and a list of them.
var noteFormats = [...]string{
	notNumber:   "%s left out for a cell that is not a number (%s)",
	impossible:  "%s left out for a price that is zero, negative or otherwise impossible (%s)",
	conflicting: "%s with duplicate rows that disagree (%s); the last in the file was used",
	intraday:    "%s with prices at several times (%s), so the data is not daily; each day's last was used",
}

// Warnings words the findings of [Series.Check].
func (s *Series) Warnings() []string { return worded(s.Check()) }

func worded(l diag.List) []string {
	if len(l) == 0 {
		return nil
	}
	return l.Strings()
}

// Check returns what could spoil a fit, each with the series' name and the date. It looks at no
// day outside the series, so s.Between(from, to).Check() is about that window alone.
func (s *Series) Check() diag.List {
	var warnings diag.List
	var dates [len(noteFormats)][]Date
	for _, n := range s.notes {
		if n.kind == assumed {
			warnings.Add(Assumed, s.Name, "%s: %v", s.Name, n.text)
		} else {
			dates[n.kind] = append(dates[n.kind], n.date)
		}
	}
	for kind, days := range dates {
		if len(days) > 0 {
			warnings.Add(LeftOut, s.Name, "%s: "+noteFormats[kind], s.Name, count(len(days), "day"), listDates(days))
		}
	}
	add := func(kind diag.Kind, texts []string) {
		for _, text := range texts {
			warnings.Add(kind, s.Name, "%s: %s", s.Name, text)
		}
	}
	add(Irregular, s.checkCalendar())
	returns := roughLogReturns(s.Prices)
	defer scratch.Floats.Put(returns)
	jumps := s.checkJumps(returns)
	add(Jump, jumps)
	if len(jumps) == 0 {
		add(Stale, s.checkReversal(returns))
	}
	add(Stale, s.checkStale())
	return warnings
}

// maxAlike is how many faults of one kind are spelt out for a series.
const maxAlike = 5

// A fault is one finding of a check.
type fault struct {
	date Date
	text string
}

// summarise words the first few faults, and counts the rest.
func summarise(faults []fault, noun string) []string {
	var texts []string
	var rest []Date
	for i, f := range faults {
		if i < maxAlike || len(faults) == maxAlike+1 {
			texts = append(texts, f.text)
		} else {
			rest = append(rest, f.date)
		}
	}
	if len(rest) > 0 {
		texts = append(texts, fmt.Sprintf("%s (%s)", count(len(rest), "more "+noun), listDates(rest)))
	}
	return texts
}

func count(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}

// listDates spells out up to five dates, and of more the first two and the last.
func listDates(dates []Date) string {
	if len(dates) > maxAlike {
		return fmt.Sprintf("%s, %s, ... %s", dates[0], dates[1], dates[len(dates)-1])
	}
	texts := make([]string, len(dates))
	for i, d := range dates {
		texts[i] = d.String()
	}
	return strings.Join(texts, ", ")
}
