package dated

import (
	"math"
	"slices"
	"strings"

	"github.com/tailpath/tailpath/diag"
	"github.com/tailpath/tailpath/internal/read/cell"
	"github.com/tailpath/tailpath/internal/read/header"
	"github.com/tailpath/tailpath/internal/read/sheet"
)

// minShape is the fewest numbers whose shape may say what a column holds.
const minShape = 8

// maxWeighed is the most unknown columns that are compared with a price.
const maxWeighed = 50

// A shape is what a column's numbers look like, whatever its heading.
type shape uint8

const (
	unclear shape = iota // too few numbers, or all alike
	smooth               // positive and moving little from row to row, as prices do
	rough                // changing sign or jumping about, as returns and volumes do
)

func (f *frame) value(row sheet.Row, c field) float64 {
	n := cell.ParseNumber(row.Cell(c.index))
	return n.Mark.Settle(n.Value, cell.Decimal(c.marks))
}

func (f *frame) shape(c field) shape {
	var moves []float64
	last, flips := 0.0, 0
	for _, row := range f.body {
		v := f.value(row, c)
		if v == 0 {
			continue
		}
		if last != 0 {
			moves = append(moves, math.Abs(v/last-1))
			flips += btoi(v*last < 0)
		}
		last = v
	}
	if len(moves) < minShape {
		return unclear
	}
	slices.Sort(moves)
	switch median := moves[len(moves)/2]; {
	case 5*flips > len(moves), median > 0.1:
		return rough
	case median > 0 && flips == 0:
		return smooth
	}
	return unclear
}

// looksLikePrices reports whether a column moves as prices do, and has decimals.
func (f *frame) looksLikePrices(c field) bool {
	return c.marks >= 1<<cell.Point && f.shape(c) == smooth
}

// share returns the part of the rows with both numbers in which their ratio passes a test,
// which is also given the ratio in the row before.
func (f *frame) share(a, b field, passes func(ratio, before float64) bool) float64 {
	rows, passed, before := 0, 0, math.NaN()
	for _, row := range f.body {
		if x, y := f.value(row, a), f.value(row, b); x > 0 && y > 0 {
			rows, passed, before = rows+1, passed+btoi(passes(x/y, before)), x/y
		}
	}
	return float64(passed) / float64(max(rows, 1))
}

// hasRange reports whether a high lies just above a low, as in bars. LOW and MAX are also tickers.
func (p picker) hasRange() bool {
	highs, lows := p.best(header.High), p.best(header.Low)
	return len(highs) > 0 && len(lows) > 0 &&
		p.share(highs[0], lows[0], func(ratio, _ float64) bool { return ratio >= 1 && ratio < 1.2 }) > 0.8
}

// passedOver says which of the unknown columns could matter, though only s is read.
func (p picker) passedOver(s source, unknown []field, isBars bool) diag.List {
	const rounding = 1e-3
	var others []string
	for _, c := range unknown[:min(len(unknown), maxWeighed)] {
		if c.index == s.price.index || c.Role == header.Other || !p.looksLikePrices(c) {
			continue
		}
		inStep := p.share(c, s.price, func(ratio, before float64) bool {
			return ratio > 0.01 && ratio < 1-rounding && math.Abs(ratio/before-1) < rounding
		})
		if inStep > 0.7 && s.price.Role != header.Adjusted {
			return diag.List{diag.New(diag.Doubtful, "", "%s was read, but %s may be the adjusted close; if it is, give {column} %d", sheet.Quote(s.price.heading), sheet.Quote(c.heading), c.index+1)}
		}
		if !isBars && !p.long && c.Role == header.Unknown {
			others = append(others, sheet.Quote(c.heading))
		}
	}
	if len(others) == 0 {
		return nil
	}
	return diag.List{diag.New(diag.Doubtful, "", "only %s was read, and not %s; if each column is a series, head each with its name",
		sheet.Quote(s.price.heading), strings.Join(others[:min(len(others), 5)], ", "))}
}

// unheadedBars reads a table with no header whose first numbers are an open, a high, a low and a close.
func (p picker) unheadedBars(numeric []field) ([]source, bool) {
	if len(p.headings.Cells) > 0 || len(numeric) < 4 || len(numeric) > 5 || len(p.body) < minShape || !p.holdsBars(numeric[:4]) {
		return nil, false
	}
	above := func(a, b int) bool {
		return p.share(numeric[a], numeric[b], func(ratio, _ float64) bool { return ratio >= 1 }) > 0.95
	}
	if !above(1, 0) || !above(1, 3) || !above(0, 2) || !above(3, 2) {
		return nil, false
	}
	s := source{price: numeric[3], assumed: diag.List{diag.New(diag.Doubtful, "", "the file has no header, and was read as open, high, low and close; {column} settles it")}}
	if len(numeric) == 5 && !p.looksLikePrices(numeric[4]) {
		s.volume = &numeric[4]
	}
	return []source{s}, true
}
