package chart

import (
	"cmp"
	"fmt"

	"github.com/tailpath/tailpath/internal/table"
	"github.com/tailpath/tailpath/internal/text"
)

// Table returns what the figure draws, one row for each point: its series, its x and its y.
// A figure with a heat map has a further column, z. Histograms are given by the middles of
// their bins, fans by their quantiles, and box plots by their five numbers.
func (f Figure) Table() table.Table {
	const mostBins = 100
	s := newScene(f)
	s.fit()
	s.bin(1 / s.binCount(mostBins))
	t := table.Table{Title: s.title, Columns: []table.Column{
		{Heading: "Series", Key: "series"}, {Heading: cmp.Or(s.x.Label, "x"), Key: "x"}, {Heading: cmp.Or(s.y.Label, "y"), Key: "y"},
	}}
	if s.has(heatMap) {
		t.Columns = append(t.Columns, table.Column{Heading: "z", Key: "z"})
	}
	add := func(name string, x, y float64, z table.Cell) {
		t.Add([]table.Cell{table.Text(name), s.x.cell(x), s.y.cell(y), z}[:len(t.Columns)]...)
	}
	for _, m := range s.marks {
		if h := m.heat; h != nil {
			for i, column := range h.Z[:min(len(h.Z), len(h.X))] {
				for y, z := range pairs(h.Y, column) {
					add(cmp.Or(text.Clean(h.Name), "heat"), h.X[i], y, h.Key.cell(z))
				}
			}
			continue
		}
		for i, column := range m.columns {
			name := cmp.Or(joinWords(m.name, cycle(m.parts[:], i)), unnamed[m.kind])
			if m.kind == strands {
				name = fmt.Sprint(name, " ", i+1)
			}
			for place, value := range pairs(m.x, column) {
				if x, y := oriented(m, place, value); finite(value) && (finite(place) || m.kind == rule) {
					add(name, x, y, table.Missing())
				}
			}
		}
	}
	return t
}

var unnamed = map[kind]string{strands: "path", bars: "bars", rule: "rule", line: "line", points: "points"}

func (a *Axis) cell(v float64) table.Cell {
	switch {
	case a.nameAt(v) != "":
		return table.Text(a.nameAt(v))
	case !finite(v):
		return table.Missing()
	case a.Unit == Date && isDay(v):
		return table.Text(Date.format(v))
	}
	return table.Number(v, a.Unit.format(v))
}

// nameAt returns the category at v, or "".
func (a *Axis) nameAt(v float64) string {
	if v >= 0 && v < float64(len(a.Names)) && v == float64(int(v)) {
		return a.Names[int(v)]
	}
	return ""
}
