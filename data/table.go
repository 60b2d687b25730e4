package data

import (
	"context"
	"fmt"
	"io"
	"math"
	"strings"

	"github.com/tailpath/tailpath/internal/read/dated"
	"github.com/tailpath/tailpath/internal/read/sheet"
)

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

// ReadTable reads a table of dated figures, in any form that ReadPrices reads. A quarter or
// month is dated by its last day. A cell that holds text, or two figures for one date, is an error.
func ReadTable(ctx context.Context, name string, r io.Reader, opt Options) (*Table, error) {
	figures := opt.dated()
	figures.Column, figures.Figures = "", true
	return readOneSheet(ctx, name, r, opt, dated.ErrNoTable, func(s *sheet.Sheet) (*Table, error) {
		columns, err := dated.Read(s, figures)
		if err != nil {
			return nil, err
		}
		if len(columns) == 0 || columns[0].Days == nil {
			return nil, dated.ErrNoTable
		}
		t := &Table{Source: name, columns: make([]tableColumn, len(columns))}
		for i, c := range columns {
			if c.Name == "" {
				c.Name = stem(name)
			}
			if t.columns[i], err = newTableColumn(c); err != nil {
				return nil, err
			}
		}
		return t, nil
	})
}

func newTableColumn(c dated.Column) (tableColumn, error) {
	column := tableColumn{name: c.Name}
	for i, v := range c.Values {
		day, last := unixEpoch+Date(c.Days[i]), len(column.dates)-1
		switch {
		case math.IsNaN(v):
		case dated.IsText(v):
			return column, fmt.Errorf("the figure for %s on %s is not a number; correct it or leave it blank", sheet.Quote(c.Name), day)
		case last < 0 || column.dates[last] != day:
			column.dates, column.values = append(column.dates, day), append(column.values, v)
		case column.values[last] != v:
			return column, fmt.Errorf("%s has two different figures on %s; delete one", sheet.Quote(c.Name), day)
		}
	}
	return column, nil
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
