package chart

import (
	"cmp"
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
	i := len(stops) - 1
	if f.Cursor != nil {
		i = nearest(stops, *f.Cursor)
	}
	return &stops[i+min(max(steps, -i), len(stops)-1-i)]
}

// CursorStops counts the places at which a cursor has something to read.
func (f Figure) CursorStops() int { return len(newScene(f).stops()) }

func (s *scene) stops() (stops []float64) {
	for _, m := range s.where(s.readable) {
		stops = append(stops, m.x[:min(len(m.x), longest(m.columns))]...)
	}
	return slices.Compact(slices.DeleteFunc(sortedFinite(stops), func(x float64) bool { return !s.x.shows(x) }))
}

func (s *scene) readable(m *mark) bool {
	return !s.sideways() && m.histogram == nil && !s.has(boxes) && slices.Contains([]kind{line, points, bars, band}, m.kind)
}

// underCursor returns a mark's values at the cursor. None is made up between two points.
func (s *scene) underCursor(m *mark) []float64 {
	if s.cursor == nil || !s.readable(m) {
		return nil
	}
	return m.row(slices.Index(m.x, *s.cursor))
}

// A legendEntry is a caption, and the mark whose look stands beside it, if any.
type legendEntry struct {
	caption string
	mark    *mark
}

// legend says where the cursor stands, and gives each mark's name and its values there. Rules are labelled in the plot.
func (s *scene) legend() (entries []legendEntry) {
	if s.cursor != nil {
		place := s.x.Unit.format(*s.cursor)
		if s.x.Unit != Date {
			place = joinWords(s.x.Label, place)
		}
		entries = append(entries, legendEntry{caption: cmp.Or(s.x.nameAt(*s.cursor), place)})
	}
	for _, m := range s.marks {
		caption := m.name
		switch v := s.underCursor(m); {
		case len(v) == 1:
			caption = joinWords(caption, s.y.Unit.format(v[0]))
		case len(v) == 2:
			caption = strings.TrimPrefix(caption+": "+s.y.Unit.format(v[0])+" to "+s.y.Unit.format(v[1]), ": ")
		case s.cursor != nil && s.readable(m) && caption != "":
			caption += " n/a"
		}
		if m.kind != rule && caption != "" && !slices.ContainsFunc(entries, func(e legendEntry) bool { return e.caption == caption }) {
			entries = append(entries, legendEntry{caption, m})
		}
	}
	return entries
}
