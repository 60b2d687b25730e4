package chart

import (
	"cmp"
	"fmt"
	"time"

	"github.com/tailpath/tailpath/internal/table"
)

// exportedBins is the most bins in which a histogram is exported.
const exportedBins = 100

// Table returns what the figure draws, one row for each point: its series, its x and its y.
// A figure with a heat map has a further column, z. Histograms are given by the middles of
// their bins, and box plots by their five numbers.
func (f Figure) Table() table.Table {
	s := newScene(f)
	e := export{scene: s, Table: table.Table{Title: s.title, Columns: []table.Column{
		{Heading: "Series", Key: "series"},
		{Heading: cmp.Or(s.x.Label, "x"), Key: "x"},
		{Heading: cmp.Or(s.y.Label, "y"), Key: "y"},
	}}}
	if has[heat](s) {
		e.Columns = append(e.Columns, table.Column{Heading: "z", Key: "z"})
	}
	for _, layer := range s.layers {
		e.addLayer(layer)
	}
	return e.Table
}

type export struct {
	*scene
	table.Table
}

func (e *export) addLayer(layer Layer) {
	switch l := layer.(type) {
	case line:
		e.addSeries(cmp.Or(l.Name, "line"), l.X, l.Y)
	case points:
		e.addSeries(cmp.Or(l.Name, "points"), l.X, l.Y)
	case Band:
		e.addSeries(joinWords(l.Name, "low"), l.X, l.Low)
		e.addSeries(joinWords(l.Name, "high"), l.X, l.High)
	case Fan:
		for i, path := range l.Paths {
			e.addSeries(fmt.Sprintf("%s %d", cmp.Or(l.Name, "path"), i+1), l.X, path)
		}
	case bars:
		for i, x := range l.X {
			e.addOriented(cmp.Or(l.Name, "bars"), x, l.Y[i])
		}
	case boxes:
		for _, b := range l.stats {
			for i, v := range []float64{b.low, b.q1, b.median, b.q3, b.high} {
				part := []string{"low whisker", "lower quartile", "median", "upper quartile", "high whisker"}[i]
				e.addOriented(joinWords(l.name, part), b.place, v)
			}
		}
	case *histogram:
		x := e.fit().x
		l.bin(&x, 1/float64(e.binCount(&x, exportedBins)))
		for i, share := range l.shares {
			e.addPoint(cmp.Or(l.Name, "share"), l.edges[i]/2+l.edges[i+1]/2, share)
		}
	case heat:
		for i, column := range l.Z[:min(len(l.Z), len(l.X))] {
			for j, z := range column[:min(len(column), len(l.Y))] {
				e.Add(table.Text(cmp.Or(l.Name, "heat")), e.x.cell(l.X[i]), e.y.cell(l.Y[j]), l.Key.cell(z))
			}
		}
	case rule:
		if l.vertical {
			e.addCells(cmp.Or(l.name, "rule"), e.x.cell(l.at), table.Missing())
		} else {
			e.addCells(cmp.Or(l.name, "rule"), table.Missing(), e.y.cell(l.at))
		}
	case Constraint:
		e.addPoint(joinWords(l.Name, "low"), l.X, l.Low)
		e.addPoint(joinWords(l.Name, "high"), l.X, l.High)
	}
}

func (e *export) addSeries(name string, x, y []float64) {
	for i := range min(len(x), len(y)) {
		e.addPoint(name, x[i], y[i])
	}
}

func (e *export) addOriented(name string, place, length float64) {
	if e.sideways() {
		place, length = length, place
	}
	e.addPoint(name, place, length)
}

func (e *export) addPoint(name string, x, y float64) {
	if finite(x) && finite(y) {
		e.addCells(name, e.x.cell(x), e.y.cell(y))
	}
}

func (e *export) addCells(name string, x, y table.Cell) {
	e.Add([]table.Cell{table.Text(name), x, y, table.Missing()}[:len(e.Columns)]...)
}

func (a *Axis) cell(v float64) table.Cell {
	switch name, ok := a.nameAt(v); {
	case ok:
		return table.Text(name)
	case !finite(v):
		return table.Missing()
	case a.Unit == Date && isDay(v):
		return table.Text(dayTime(v).Format(time.DateOnly))
	}
	return table.Number(v, a.Unit.format(v))
}

// nameAt returns the category at v, if there is one.
func (a *Axis) nameAt(v float64) (string, bool) {
	if v >= 0 && v < float64(len(a.Names)) && v == float64(int(v)) {
		return a.Names[int(v)], true
	}
	return "", false
}
