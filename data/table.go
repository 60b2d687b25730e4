package data

import "strings"

// A Table holds dated figures by name, such as firms' book equity by quarter.
// Unlike prices, its figures may be zero or negative.
type Table struct {
	Source  string
	columns []tableColumn
}

type tableColumn struct {
	name   string
	dates  []Date
	values []float64
}

// Names returns the names in the order of the file.
func (t *Table) Names() []string {
	names := make([]string, len(t.columns))
	for i, c := range t.columns {
		names[i] = c.name
	}
	return names
}

// At returns the latest figure for name, in any letter case, on or before d, with its date.
// An empty cell is no figure.
func (t *Table) At(name string, d Date) (value float64, on Date, ok bool) {
	for _, c := range t.columns {
		if i := latest(c.dates, d); i >= 0 && strings.EqualFold(c.name, name) {
			return c.values[i], c.dates[i], true
		}
	}
	return 0, 0, false
}
