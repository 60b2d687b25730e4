package data

import (
	"slices"
	"strings"

	"github.com/tailpath/tailpath/diag"
	"github.com/tailpath/tailpath/internal/read/cell"
	"github.com/tailpath/tailpath/internal/read/dated"
)

// Options settle what a file leaves open. The zero value works everything out from the file.
type Options struct {
	// DateOrder is "dmy", "mdy" or "ymd". It counts only where the dates can be read in several ways.
	DateOrder string `json:"date_order,omitempty"`
	// Decimal is "point" or "comma". It counts only where the numbers can be read both ways.
	Decimal string `json:"decimal,omitempty"`
	// Returns says that the numbers are returns: "simple", "log", "percent" or "log-percent".
	Returns string `json:"returns,omitempty"`
	// Column is the heading, or the number from 1, of the column to take prices from.
	Column string `json:"column,omitempty"`
	// Sheet is the name of the sheet to read from a workbook.
	Sheet string `json:"sheet,omitempty"`
}

// Validate reports an option whose value is not one of its choices.
func (o Options) Validate() error {
	for _, option := range []struct{ setting, name, value, choices string }{
		{"date-order", "date order", o.DateOrder, "dmy, mdy, ymd"},
		{"decimal", "decimal mark", o.Decimal, "point, comma"},
		{"returns", "kind of returns", o.Returns, "simple, log, percent, log-percent"},
	} {
		if option.value != "" && !slices.Contains(strings.Split(option.choices, ", "), option.value) {
			err := diag.New(diag.BadSetting, "", "the %s %q is not one of %s", option.name, option.value, option.choices)
			err.Setting = option.setting
			return err
		}
	}
	return nil
}

func (o Options) decimal() cell.Mark {
	return map[string]cell.Mark{"point": cell.Point, "comma": cell.Comma}[o.Decimal]
}

func (o Options) dated() dated.Options {
	return dated.Options{Order: cell.Order(o.DateOrder), Decimal: o.decimal(), Column: o.Column}
}
