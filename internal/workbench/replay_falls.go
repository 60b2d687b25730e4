package workbench

import (
	"cmp"
	"slices"

	"github.com/tailpath/tailpath/data"
)

// DeepestFalls returns the spans of a series' n deepest falls, the deepest first. A fall runs
// from a record high to the lowest price before the next record.
func DeepestFalls(s *data.Series, n int) []Span {
	type fall struct{ peak, trough int }
	var falls []fall
	for i, price := range s.Prices {
		switch last := len(falls) - 1; {
		case last < 0 || price >= s.Prices[falls[last].peak]:
			falls = append(falls, fall{i, i})
		case price < s.Prices[falls[last].trough]:
			falls[last].trough = i
		}
	}
	falls = slices.DeleteFunc(falls, func(f fall) bool { return f.peak == f.trough })
	slices.SortStableFunc(falls, func(f, g fall) int {
		return cmp.Compare(s.Prices[f.trough]/s.Prices[f.peak], s.Prices[g.trough]/s.Prices[g.peak])
	})
	var spans []Span
	for _, f := range falls[:min(n, len(falls))] {
		spans = append(spans, Span{From: s.Dates[f.peak], To: s.Dates[f.trough]})
	}
	return spans
}
