package data

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/tailpath/tailpath/diag"
)

// agreement is how far apart, relatively, two files' prices for one day may be: they may be rounded differently.
const agreement = 1e-3

// Combine is [Merge], with the warnings worded.
func Combine(series []*Series) (unique []*Series, warnings []string) {
	unique, list := Merge(series)
	return unique, worded(list)
}

// Merge makes the names of series unique, in any letter case. Two of one name are joined into
// one if they agree on the dates that they share, as a file for each year does. Otherwise the
// later is renamed, with a warning.
func Merge(series []*Series) (unique []*Series, warnings diag.List) {
	var groups [][]*Series // of the series to be joined
	index, renames := map[string]int{}, map[string]int{}
	for _, s := range series {
		key := strings.ToUpper(s.Name)
		i, taken := index[key]
		if taken {
			day := firstDisagreement(groups[i], s)
			if day == 0 {
				groups[i] = append(groups[i], s)
				continue
			}
			renamed := *s
			for taken {
				renames[key]++
				renamed.Name = fmt.Sprintf("%s (%d)", s.Name, renames[key]+1)
				_, taken = index[strings.ToUpper(renamed.Name)]
			}
			warnings.Add(Assumed, renamed.Name, "%s: two series of this name disagree on %s; the one from %s is called %q", s.Name, day, s.Source, renamed.Name)
			s = &renamed
		}
		index[strings.ToUpper(s.Name)] = len(groups)
		groups = append(groups, []*Series{s})
	}
	for _, group := range groups {
		unique = append(unique, union(group))
	}
	return unique, warnings
}

// firstDisagreement returns a day on which b cannot be the same series as the group, or 0.
func firstDisagreement(group []*Series, b *Series) Date {
	for _, a := range group {
		// Levels made from returns have no scale in common with any others.
		if (a.Close == nil) != (b.Close == nil) || a.Close == nil && !slices.Equal(a.Prices, b.Prices) {
			return cmp.Or(max(a.First(), b.First()), undatedStart)
		}
		if a.Last() < b.First() || b.Last() < a.First() {
			continue
		}
		p := Join(a, b)
		for i, day := range p.Dates {
			if math.Abs(p.a[i]/p.b[i]-1) > agreement {
				return day
			}
		}
	}
	return 0
}

// union returns the days of all the series. On a shared day it takes the first one's price,
// and the close of one that has a volume.
func union(group []*Series) *Series {
	first := group[0]
	if len(group) == 1 {
		return first
	}
	u := &Series{Name: first.Name, Column: first.Column, Source: first.Source + " and others"}
	for _, s := range group {
		u.Dates, u.notes = append(u.Dates, s.Dates...), append(u.notes, s.notes...)
		u.Currency = cmp.Or(u.Currency, s.Currency)
	}
	slices.Sort(u.Dates)
	u.Dates = slices.Compact(u.Dates)
	u.Prices = make([]float64, u.Len())
	if first.Close != nil {
		u.Close = make([]float64, u.Len())
	}
	if slices.ContainsFunc(group, func(s *Series) bool { return s.Volume != nil }) {
		u.Volume = make([]float64, u.Len())
	}
	for _, s := range slices.Backward(group) {
		for i, day := range s.Dates {
			k := u.Index(day)
			u.Prices[k] = s.Prices[i]
			if u.Close != nil && (s.Volume != nil || u.Volume == nil || u.Close[k] == 0) {
				u.Close[k] = s.Close[i]
			}
			if s.Volume != nil {
				u.Volume[k] = cmp.Or(s.Volume[i], u.Volume[k])
			}
		}
	}
	slices.SortStableFunc(u.notes, func(x, y note) int { return cmp.Or(int(x.date-y.date), int(x.kind)-int(y.kind)) })
	u.notes = slices.Compact(u.notes)
	return u
}
