package chart

import (
	"cmp"
	"iter"
	"math"
	"slices"
	"strings"

	"github.com/tailpath/tailpath/internal/text"
)

// A scene is a figure made ready to draw: its text is plain, and its layers are reduced to a few
// kinds of mark. The terminal, the image and the table are all made from it.
type scene struct {
	title      string
	x, y       scale
	marks      []*mark
	histograms []*mark
	cursor     *float64
}

// A kind is a way of drawing a mark. Later kinds cover earlier ones.
type kind int

const (
	heatMap kind = iota
	band         // columns: low, high
	strands      // a column for each path
	bars
	boxes // columns: whisker, quartile, median, quartile, whisker
	rule  // one value, and no place
	line
	points
	constraint // columns: low, high
)

// A mark is one or more columns of values at the places x.
type mark struct {
	kind    kind
	name    string
	role    Role
	x       []float64
	columns [][]float64
	parts   [5]string // the columns' names, if there are several
	lying   bool      // the places run along the Y axis, and the values along X

	nth            int      // tells like marks apart without colour: a marker, a texture or a shade
	spacing        float64  // of bars and boxes: the room for each place
	tail           *float64 // see Histogram
	dashed, signed bool
	ofFan          bool
	histogram      *histogram
	heat           *heat
}

func newScene(f Figure) *scene {
	s := &scene{title: text.Clean(f.Title), x: plainScale(f.X), y: plainScale(f.Y)}
	for _, layer := range f.Layers {
		if layer != nil {
			layer.addTo(s)
		}
	}
	s.tellApart()
	if f.Cursor != nil {
		if stops := s.stops(); len(stops) > 0 {
			s.cursor = &stops[nearest(stops, *f.Cursor)]
		}
	}
	return s
}

func plainScale(a Axis) scale {
	a.Label, a.Names = text.Clean(a.Label), slices.Clone(a.Names)
	for i, name := range a.Names {
		a.Names[i] = text.Clean(name)
	}
	if a.Log = a.Log && len(a.Names) == 0 && a.Unit != Date; a.Log && !strings.Contains(a.Label, "log") {
		a.Label = strings.TrimPrefix(a.Label+", log scale", ", ")
	}
	return emptyScale(a)
}

func (s *scene) add(k kind, name string, role Role, x []float64, columns ...[]float64) *mark {
	m := &mark{kind: k, name: text.Clean(name), role: role, x: orCounting(x, longest(columns)), columns: columns}
	m.lying, s.marks = s.sideways() && (k == bars || k == boxes), append(s.marks, m)
	return m
}

// tellApart gives like marks the markers and places that distinguish them without colour.
func (s *scene) tellApart() {
	markers, seen := 0, map[bool]bool{} // whether a dashed line has been seen, and a solid one
	for _, m := range s.ofKind(line) {
		if m.name != "" && seen[m.dashed] {
			markers++
			m.nth = markers
		}
		seen[m.dashed] = seen[m.dashed] || m.name != ""
	}
	for i, m := range s.ofKind(points) {
		m.nth += i + min(i, 1)*markers
	}
	var places []float64
	for _, m := range s.groupedBars() {
		places = append(places, m.x...)
	}
	for i, m := range s.groupedBars() {
		m.nth, m.spacing = i, leastGap(places)
	}
}

func (s *scene) where(wanted func(*mark) bool) []*mark {
	return slices.DeleteFunc(slices.Clone(s.marks), func(m *mark) bool { return !wanted(m) })
}

func (s *scene) ofKind(k kind) []*mark { return s.where(func(m *mark) bool { return m.kind == k }) }
func (s *scene) has(k kind) bool       { return len(s.ofKind(k)) > 0 }
func (s *scene) fans() []*mark         { return s.where(func(m *mark) bool { return m.ofFan }) }

// groupedBars returns the bars that stand side by side at each place.
func (s *scene) groupedBars() []*mark {
	return s.where(func(m *mark) bool { return m.kind == bars && m.histogram == nil })
}

// backToFront returns the marks, and a rule at the cursor, in the order of drawing. A fan's median is the last line.
func (s *scene) backToFront() []*mark {
	marks := slices.Concat(s.where(func(m *mark) bool { return !m.ofFan }), s.fans())
	if s.cursor != nil {
		marks = append(marks, &mark{kind: rule, role: Muted, lying: true, columns: [][]float64{{*s.cursor}}})
	}
	return slices.SortedStableFunc(slices.Values(marks), func(a, b *mark) int { return cmp.Compare(a.kind, b.kind) })
}

// sideways reports whether bars and boxes lie along the X axis.
func (s *scene) sideways() bool { return len(s.y.Names) > 0 }

// scalesOf returns the scales of a mark's places and of its values.
func (s *scene) scalesOf(m *mark) (place, value *scale) { return oriented(m, &s.x, &s.y) }

// oriented turns a mark's place and value into X and Y, or back.
func oriented[T any](m *mark, a, b T) (T, T) {
	if m.lying {
		return b, a
	}
	return a, b
}

// showsRule reports whether a rule lies within the plot.
func (s *scene) showsRule(m *mark) bool {
	_, value := s.scalesOf(m)
	return inside(value.at(m.columns[0][0]))
}

// pairs yields x[i] and y[i] as far as both go.
func pairs(x, y []float64) iter.Seq2[float64, float64] {
	return func(yield func(x, y float64) bool) {
		for i := range min(len(x), len(y)) {
			if !yield(x[i], y[i]) {
				return
			}
		}
	}
}

// orCounting returns x, or 0, 1, …, n−1 if it is nil.
func orCounting(x []float64, n int) []float64 {
	if x == nil {
		for i := range n {
			x = append(x, float64(i))
		}
	}
	return x
}

func longest(rows [][]float64) (n int) {
	for _, row := range rows {
		n = max(n, len(row))
	}
	return n
}

func finite(v float64) bool { return math.Abs(v) <= math.MaxFloat64 }

// sortedFinite returns a sorted copy of the finite values.
func sortedFinite(values []float64) []float64 {
	return slices.DeleteFunc(slices.Sorted(slices.Values(values)), func(v float64) bool { return !finite(v) })
}

// leastGap returns the least distance between two distinct values, or 1 if there are no two.
func leastGap(values []float64) (gap float64) {
	values = slices.Compact(sortedFinite(values))
	for a, b := range pairs(values, values[min(len(values), 1):]) {
		gap = min(cmp.Or(gap, huge), b-a)
	}
	return cmp.Or(gap, 1)
}

// nearest returns the index of the value nearest to v in a sorted slice that is not empty.
func nearest(sorted []float64, v float64) int {
	i, _ := slices.BinarySearch(sorted, v)
	if i == len(sorted) || i > 0 && v-sorted[i-1] < sorted[i]-v {
		return i - 1
	}
	return i
}

// thinned returns at most n of the items, evenly spread.
func thinned[T any](items []T, n int) []T {
	kept := make([]T, min(n, len(items)))
	for i := range kept {
		kept[i] = items[i*len(items)/len(kept)]
	}
	return kept
}

// cycle returns the i-th item, starting again after the last.
func cycle[T any](items []T, i int) T { return items[uint(i)%uint(len(items))] }
