// Package dated finds the dated columns of numbers in a sheet: wide, long or one series, under
// any number of title and header rows. The layout is decided from the first rows; the order of
// day and month and the decimal mark are decided from whole columns, once all are read.
package dated

import (
	"errors"
	"fmt"
	"math"

	"github.com/tailpath/tailpath/diag"
	"github.com/tailpath/tailpath/internal/read/cell"
	"github.com/tailpath/tailpath/internal/read/sheet"
)

// The limits on one sheet.
const (
	MaxCells   = 30_000_000 // dates and numbers kept
	MaxRows    = 2_000_000  // for one series
	MaxSeries  = 50_000
	maxSkipped = 50_000 // lines in a row that are not data
)

// The layout is decided from this many rows, or from fewer if they hold this many bytes.
const (
	sampleRows  = 200
	sampleBytes = 2 << 20
)

// ErrNoTable is wrapped by the error for a sheet that holds nothing like a dated table.
var ErrNoTable = errors.New("no table of dates and numbers was found")

// Options settle what a sheet leaves open.
type Options struct {
	Order   cell.Order // "" if not given
	Decimal cell.Mark  // Point, Comma, or Blank if not given
	Column  string     // a heading, or a column's number from 1
	Figures bool       // the numbers are not prices, so columns that move together are not bars
}

// A Column is one series as the sheet has it, oldest first, with its blank cells and repeated dates.
// In its numbers a blank cell is NaN, and one that holds text is +Inf.
type Column struct {
	Name     string // "" if the sheet does not name it
	Heading  string
	Currency string // if a column gives it

	Days    []int32 // since 1970-01-01; nil if the sheet has no dates
	Seconds []int32 // since midnight
	Values  []float64
	Close   []float64 // nil unless Values is adjusted and the close stands beside it
	Volume  []float64 // nil if there is none

	HeadedReturns bool      // the heading says that these are returns
	Percent       bool      // cells had a % sign, and were divided by 100
	Assumed       diag.List // what the user should be told about how it was read
}

// IsText reports whether one of a Column's numbers stands for a cell that held text.
func IsText(v float64) bool { return math.IsInf(v, 1) }

// Read returns the columns of s.
func Read(s *sheet.Sheet, opt Options) ([]Column, error) {
	var (
		sample []sheet.Row
		size   int
		t      *table
		parts  dateParts
	)
	for row, err := range s.Rows {
		switch {
		case err != nil:
		case t != nil:
			err = t.add(parts.join(row, false))
		default:
			sample = append(sample, parts.join(row, true).Clone())
			for _, c := range row.Cells {
				size += len(c) + 1
			}
			if len(sample) == sampleRows || size > sampleBytes && len(sample) > maxHeaderRows+2 {
				t, err = newTable(s, sample, opt)
			}
		}
		if err != nil {
			return nil, err
		}
	}
	if t == nil {
		var err error
		if t, err = newTable(s, sample, opt); err != nil {
			return nil, err
		}
	}
	return t.columns()
}

func noTable(format string, args ...any) error {
	return fmt.Errorf("%w: %s", ErrNoTable, fmt.Sprintf(format, args...))
}
