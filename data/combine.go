package data

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
)

// agreement is how far apart, relatively, two files' prices for one day may be: they may be rounded differently.
const agreement = 1e-3

// Combine makes the names of series unique, in any letter case. Two of one name are joined into
// one if they agree on the dates that they share, as a file for each year does. Otherwise the
// later is renamed, with a warning.
func Combine(series []*Series) (unique []*Series, warnings []string) {
	index := map[string]int{}
	for _, s := range series {
		i, taken := index[strings.ToUpper(s.Name)]
		if taken {
			first, day := unique[i], firstDisagreement(unique[i], s)
			if day == 0 {
				unique[i] = union(first, s)
				continue
			}
			renamed := *s
			for n := 2; taken; n++ {
				renamed.Name = fmt.Sprintf("%s (%d)", s.Name, n)
				_, taken = index[strings.ToUpper(renamed.Name)]
			}
			warnings = append(warnings, fmt.Sprintf("%s: two series of this name disagree on %s; the one from %s is called %q", s.Name, day, s.Source, renamed.Name))
			s = &renamed
		}
		index[strings.ToUpper(s.Name)] = len(unique)
		unique = append(unique, s)
	}
	return unique, warnings
}

func firstDisagreement(a, b *Series) Date {
	p := Join(a, b)
	for i, day := range p.Dates {
		if math.Abs(p.A[i]/p.B[i]-1) > agreement {
			return day
		}
	}
	if (a.Close == nil) != (b.Close == nil) && a.Len() > 0 && b.Len() > 0 || a.Close == nil && len(p.Dates) == 0 {
		return max(a.First(), b.First()) // levels made from returns do not continue other levels
	}
	return 0
}

// union returns the days of both. On a shared day it takes a's price, and the close and volume
// of whichever has a volume.
func union(a, b *Series) *Series {
	u := &Series{Name: a.Name, Column: a.Column, Source: a.Source}
	if b.Source != a.Source {
		u.Source += ", " + b.Source
	}
	u.Dates = slices.Compact(slices.Sorted(slices.Values(slices.Concat(a.Dates, b.Dates))))
	u.Prices = make([]float64, u.Len())
	if a.Close != nil || b.Close != nil {
		u.Close = make([]float64, u.Len())
	}
	if a.Volume != nil || b.Volume != nil {
		u.Volume = make([]float64, u.Len())
	}
	for _, s := range []*Series{b, a} {
		for i, day := range s.Dates {
			k := u.Index(day)
			u.Prices[k] = s.Prices[i]
			if s.Close != nil && (s.Volume != nil || u.Volume == nil || u.Close[k] == 0) {
				u.Close[k] = s.Close[i]
			}
			if s.Volume != nil {
				u.Volume[k] = cmp.Or(s.Volume[i], u.Volume[k])
			}
		}
	}
	u.notes = slices.Concat(a.notes, b.notes)
	slices.SortStableFunc(u.notes, func(x, y note) int { return cmp.Or(int(x.date-y.date), int(x.kind)-int(y.kind)) })
	u.notes = slices.Compact(u.notes)
	return u
}
