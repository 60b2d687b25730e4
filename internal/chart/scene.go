package chart

import (
	"math"
	"slices"
	"strings"

	"github.com/tailpath/tailpath/internal/text"
)

// A scene is a figure made ready to draw: its text is plain, its slices agree in length, and
// its samples are summarised. Both the terminal and the image draw from it.
type scene struct {
	title  string
	x, y   Axis
	layers []Layer
	cursor *float64

	overlaid bool // lines cross bars
}

// line is a Line with the marker that tells it from earlier lines. Marker 0 is none.
type line struct {
	Line
	marker int
}

type points struct {
	Points
	marker int
}

// bars is the nth of several Bars that share each place.
type bars struct {
	Bars
	nth, of int
	spacing float64 // the least distance between two places
}

// rule is an HRule or a VRule.
type rule struct {
	name     string
	role     Role
	at       float64
	vertical bool
}

func (rule) isLayer() {}

func newScene(f Figure) *scene {
	s := &scene{title: text.Clean(f.Title), x: plainAxis(f.X), y: plainAxis(f.Y)}
	for _, layer := range f.Layers {
		if layer = prepare(layer); layer != nil {
			s.layers = append(s.layers, layer)
		}
	}
	s.tellApart()
	histograms := len(layersOf[*histogram](s))
	s.overlaid = histograms > 1 || has[line](s) && (histograms > 0 || has[bars](s))
	if f.Cursor != nil {
		if stops := s.stops(); len(stops) > 0 {
			s.cursor = &stops[nearest(stops, *f.Cursor)]
		}
	}
	return s
}

func plainAxis(a Axis) Axis {
	a.Label = text.Clean(a.Label)
	a.Names = slices.Clone(a.Names)
	for i, name := range a.Names {
		a.Names[i] = text.Clean(name)
	}
	a.Log = a.Log && len(a.Names) == 0 && a.Unit != Date
	if a.Log && !strings.Contains(a.Label, "log") {
		a.Label = strings.TrimPrefix(a.Label+", log scale", ", ")
	}
	return a
}

// prepare returns the layer in the form that is drawn, or nil if it cannot be.
func prepare(layer Layer) Layer {
	switch l := layer.(type) {
	case Line:
		l.Name = text.Clean(l.Name)
		l.X, l.Y = paired(l.X, l.Y)
		return line{Line: l}
	case Points:
		l.Name = text.Clean(l.Name)
		l.X, l.Y = paired(l.X, l.Y)
		return points{Points: l}
	case Bars:
		l.Name = text.Clean(l.Name)
		l.X, l.Y = paired(l.X, l.Y)
		return bars{Bars: l}
	case Band:
		l.Name = text.Clean(l.Name)
		l.X, l.Low = paired(l.X, l.Low[:min(len(l.Low), len(l.High))])
		l.High = l.High[:len(l.Low)]
		return l
	case Fan:
		l.Name, l.X = text.Clean(l.Name), orCounting(l.X, longest(l.Paths))
		return l
	case Heat:
		l.Name, l.X, l.Y = text.Clean(l.Name), orCounting(l.X, len(l.Z)), orCounting(l.Y, longest(l.Z))
		return newHeat(l)
	case Histogram:
		l.Name = text.Clean(l.Name)
		return newHistogram(l)
	case Boxes:
		return newBoxes(l)
	case HRule:
		return rule{name: text.Clean(l.Name), role: l.Role, at: l.Y}
	case VRule:
		return rule{name: text.Clean(l.Name), role: l.Role, at: l.X, vertical: true}
	case Constraint:
		l.Name = text.Clean(l.Name)
		if l.Low > l.High {
			l.Low, l.High = l.High, l.Low
		}
		return l
	}
	return nil
}

// tellApart gives like layers the markers and places that distinguish them without colour.
func (s *scene) tellApart() {
	var solid, dashed, markers, pointSets, barSets, histograms int
	var places []float64
	for _, l := range layersOf[bars](s) {
		places = append(places, l.X...)
	}
	spacing, allBars := leastGap(places), len(layersOf[bars](s))
	for i, layer := range s.layers {
		switch l := layer.(type) {
		case line:
			if l.Name == "" {
				continue
			}
			alike := &solid
			if l.Dashed {
				alike = &dashed
			}
			if *alike++; *alike > 1 {
				markers++
				l.marker = markers
			}
			s.layers[i] = l
		case points:
			l.marker = pointSets + min(pointSets, 1)*markers
			pointSets++
			s.layers[i] = l
		case bars:
			l.nth, l.of, l.spacing = barSets, allBars, spacing
			barSets++
			s.layers[i] = l
		case *histogram:
			l.outline, l.marker = histograms > 0, max(histograms-1, 0)
			histograms++
		}
	}
}

func layersOf[L Layer](s *scene) []L {
	var found []L
	for _, layer := range s.layers {
		if l, ok := layer.(L); ok {
			found = append(found, l)
		}
	}
	return found
}

func has[L Layer](s *scene) bool { return len(layersOf[L](s)) > 0 }

// sideways reports whether bars and boxes lie along the X axis.
func (s *scene) sideways() bool { return len(s.y.Names) > 0 }

// turn lays upright categories on their side, unless some layer cannot be turned.
func (s *scene) turn() {
	turned := slices.Clone(s.layers)
	for i, layer := range turned {
		switch l := layer.(type) {
		case bars, boxes:
		case rule:
			l.vertical = !l.vertical
			turned[i] = l
		case points:
			l.X, l.Y = l.Y, l.X
			turned[i] = l
		default:
			return
		}
	}
	s.x, s.y, s.layers, s.cursor = s.y, s.x, turned, nil
}

// roleOf returns the role of a bar of length v.
func (b bars) roleOf(v float64) Role {
	switch {
	case !b.Signed || v >= 0:
		return b.Role
	case b.Role == Loss:
		return Gain
	}
	return Loss
}

func paired(x, y []float64) (xs, ys []float64) {
	x = orCounting(x, len(y))
	n := min(len(x), len(y))
	return x[:n], y[:n]
}

// orCounting returns x, or 0, 1, …, n−1 if it is nil.
func orCounting(x []float64, n int) []float64 {
	if x == nil {
		x = make([]float64, n)
		for i := range x {
			x[i] = float64(i)
		}
	}
	return x
}

func longest(rows [][]float64) int {
	n := 0
	for _, row := range rows {
		n = max(n, len(row))
	}
	return n
}

func finite(v float64) bool { return math.Abs(v) <= math.MaxFloat64 }

// sortedFinite returns a sorted copy of the finite values.
func sortedFinite(values []float64) []float64 {
	kept := slices.DeleteFunc(slices.Clone(values), func(v float64) bool { return !finite(v) })
	slices.Sort(kept)
	return kept
}

// leastGap returns the least distance between two distinct values, or 1 if there are no two.
func leastGap(values []float64) float64 {
	values = slices.Compact(sortedFinite(values))
	gap := math.Inf(1)
	for i := 1; i < len(values); i++ {
		gap = min(gap, values[i]-values[i-1])
	}
	if !finite(gap) {
		return 1
	}
	return gap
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
	if len(items) <= n {
		return items
	}
	kept := make([]T, n)
	for i := range kept {
		kept[i] = items[i*len(items)/n]
	}
	return kept
}

// cycle returns the i-th item, starting again after the last.
func cycle[T any](items []T, i int) T { return items[uint(i)%uint(len(items))] }
