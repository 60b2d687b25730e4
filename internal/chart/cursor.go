package chart

import (
	"slices"
	"strings"
)

// StepCursor returns the X of the data point that lies steps after the cursor, or before it if
// steps is negative, stopping at the ends. A figure without a cursor starts from its last point.
// The result is nil if there is nothing to read.
func (f Figure) StepCursor(steps int) *float64 {
	stops := newScene(f).stops()
	if len(stops) == 0 {
		return nil
	}
	last := len(stops) - 1
	i := last
	if f.Cursor != nil {
		i = nearest(stops, *f.Cursor)
	}
	return &stops[i+min(max(steps, -i), last-i)]
}

// stops returns, in order, each X at which a cursor has something to read.
func (s *scene) stops() []float64 {
	if s.sideways() {
		return nil
	}
	var stops []float64
	for _, layer := range s.layers {
		x, _ := readable(layer)
		stops = append(stops, x...)
	}
	stops = slices.DeleteFunc(sortedFinite(stops), func(x float64) bool { return !s.x.shows(x) })
	return slices.Compact(stops)
}

// readable returns the places of a layer that a cursor can read, and its columns of values.
func readable(layer Layer) (x []float64, columns [][]float64) {
	switch l := layer.(type) {
	case line:
		return l.X, [][]float64{l.Y}
	case points:
		return l.X, [][]float64{l.Y}
	case bars:
		return l.X, [][]float64{l.Y}
	case Band:
		return l.X, [][]float64{l.Low, l.High}
	}
	return nil, nil
}

// underCursor returns a layer's finite values at the cursor. None is made up between two points.
func (s *scene) underCursor(layer Layer) []float64 {
	x, columns := readable(layer)
	if s.cursor == nil {
		return nil
	}
	i := slices.Index(x, *s.cursor)
	if i < 0 {
		return nil
	}
	var values []float64
	for _, column := range columns {
		if !finite(column[i]) {
			return nil
		}
		values = append(values, column[i])
	}
	return values
}

// cursorLabel says where the cursor stands.
func (s *scene) cursorLabel() string {
	x := *s.cursor
	if name, ok := s.x.nameAt(x); ok {
		return name
	}
	if s.x.Unit == Date {
		return s.x.Unit.format(x)
	}
	return joinWords(s.x.Label, s.x.Unit.format(x))
}

// caption returns a layer's entry in the legend: its name, and its values under the cursor.
// Layers that are labelled in other ways, or not at all, have none.
func (s *scene) caption(layer Layer) string {
	var name string
	switch l := layer.(type) {
	case line:
		name = l.Name
	case points:
		name = l.Name
	case bars:
		name = l.Name
	case Band:
		name = l.Name
	case Fan:
		return l.Name
	case *histogram:
		return l.Name
	case boxes:
		return l.name
	case Constraint:
		return l.Name
	}
	switch v := s.underCursor(layer); {
	case len(v) == 1:
		return joinWords(name, s.y.Unit.format(v[0]))
	case len(v) == 2:
		return joinWords(name, s.y.Unit.format(v[0])+" to "+s.y.Unit.format(v[1]))
	case s.cursor != nil && name != "":
		return name + " n/a"
	}
	return name
}

// A legendEntry is a caption and the layer whose look stands beside it.
type legendEntry struct {
	caption string
	layer   Layer
}

func (s *scene) legend() []legendEntry {
	var entries []legendEntry
	listed := map[string]bool{"": true}
	for _, layer := range s.layers {
		if caption := s.caption(layer); !listed[caption] {
			listed[caption] = true
			entries = append(entries, legendEntry{caption, layer})
		}
	}
	return entries
}

// ruleCaption names a rule that has no room for a label of its own, and says where it lies.
func (s *scene) ruleCaption(r rule) string {
	if strings.ContainsAny(r.name, "%.") {
		return r.name // it gives its value already
	}
	if r.vertical {
		return r.name + " at " + s.x.Unit.format(r.at)
	}
	return r.name + " at " + s.y.Unit.format(r.at)
}
