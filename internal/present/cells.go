// Package present turns the jobs' results into tables and figures, once, for the command
// line, the screens and the report.
package present

import (
	"cmp"
	"math"
	"slices"

	"github.com/tailpath/tailpath/finance/portfolio"
	"github.com/tailpath/tailpath/internal/table"
	"github.com/tailpath/tailpath/internal/text"
)

// Amount formats an amount of the book: as money, or as a share of NAV if the holdings are only weights.
func Amount(p *portfolio.Loss, v float64) string { return p.Book.Amount(v) }

func amountCell(p *portfolio.Loss, v float64) table.Cell { return table.Number(v, Amount(p, v)) }

// ratioCell shows part/whole, which cannot be had for a whole of zero or less.
func ratioCell(part, whole float64) table.Cell {
	if whole <= 0 {
		return table.Missing()
	}
	return table.Percent(part / whole)
}

// Signed writes an amount with its sign, as a change is written.
func Signed(v float64, format func(float64) string) string {
	if v > 0 {
		return "+" + format(v)
	}
	return format(v)
}

// ChangeCell shows by how much an amount of the book has changed, and nothing if it has not.
func ChangeCell(p *portfolio.Loss, from, to float64) table.Cell {
	if math.Abs(to-from) <= 1e-9*math.Abs(from) {
		return table.Number(0, "")
	}
	return table.Number(to-from, Signed(to-from, p.Book.Amount))
}

// signedCell shows a change with its sign, and what rounding errors leave as none.
func signedCell(p *portfolio.Loss, v float64) table.Cell {
	if math.Abs(v) < 1e-9*p.GrossExposure {
		return table.Number(v, "0")
	}
	return table.Number(v, Signed(v, p.Book.Amount))
}

var blankCell = table.Number(math.NaN(), "")

func correlationCell(v float64) table.Cell { return table.Fixed(v, 2) }

func errorCell(se float64) table.Cell {
	if math.IsNaN(se) {
		return table.Missing()
	}
	return table.Number(se, "±"+text.PercentTo(se, 2))
}

// shortcutCell shows no figure for a scenario without a fall, where the formula gives 0 for any beta.
func shortcutCell(shortcut float64) table.Cell {
	if shortcut == 0 {
		return table.Missing()
	}
	return table.Percent(shortcut)
}

func optionalCell(v *float64, cell func(float64) table.Cell) table.Cell {
	if v == nil {
		return table.Missing()
	}
	return cell(*v)
}

// ranked returns a copy of items with the largest first.
func ranked[T any](items []T, size func(T) float64) []T {
	return slices.SortedStableFunc(slices.Values(items), func(a, b T) int { return cmp.Compare(size(b), size(a)) })
}

func orNaN(v *float64) float64 {
	if v == nil {
		return math.NaN()
	}
	return *v
}
