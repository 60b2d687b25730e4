package ledger

import (
	"math"
	"slices"

	"github.com/tailpath/tailpath/internal/read/cell"
	"github.com/tailpath/tailpath/internal/read/header"
	"github.com/tailpath/tailpath/internal/read/sheet"
)

// The search for quantity × price = value tries this many columns on this many rows.
const (
	maxFactors     = 24
	maxProductRows = 24
)

// A numbers is a column of the sample, without signs. A cell with no number is 0.
type numbers struct {
	index   int
	values  []float64
	percent bool
}

// numericColumns returns the columns of numbers that could be today's sizes or prices.
func (s *section) numericColumns(sample []sheet.Row) (columns []numbers) {
	var marks cell.Marks
	for _, row := range sample {
		for _, text := range row.Cells[:min(len(row.Cells), maxSearched)] {
			marks.Add(cell.ParseNumber(text).Mark)
		}
	}
	decimal := max(cell.Decimal(marks), cell.Point)
	for c, heading := range s.header.Cells[:min(len(s.header.Cells), maxSearched)] {
		role := s.role(c)
		if role != header.Price && !slices.Contains(sizeRoles, role) && (role != header.Unknown || s.reasons[c] != "" || header.HasWord(partCamelCase(heading), notHeld)) {
			continue
		}
		column, count := numbers{index: c, values: make([]float64, len(sample))}, 0
		for i, row := range sample {
			if n := cell.ParseNumber(row.Cell(c)); n.Mark.IsNumber() {
				column.values[i], column.percent, count = math.Abs(n.Mark.Settle(n.Value, decimal)), column.percent || n.Percent, count+1
			}
		}
		if 4*count >= len(sample) && len(columns) < maxFactors {
			columns = append(columns, column)
		}
	}
	return columns
}

// agree reports whether a ratio is within a tolerance of 1 on most of the rows that have it.
func agree(rows int, tolerance float64, ratio func(i int) float64) bool {
	votes := 0
	for i := range min(rows, maxProductRows) {
		if r := ratio(i); math.Abs(r-1) <= tolerance {
			votes++
		} else if r > 0 && !math.IsInf(r, 0) {
			votes--
		}
	}
	return votes > 0
}

func (n numbers) isConstant() bool { return slices.Min(n.values) == slices.Max(n.values) }

func (n numbers) isWhole() bool {
	return !slices.ContainsFunc(n.values, func(v float64) bool { return v != math.Round(v) })
}

// chooseSizes finds the sizes that no heading names.
func (l *Ledger) chooseSizes(s *section, sample []sheet.Row) {
	if len(sample) == 0 || !s.has(header.Symbol, header.Description) || len(s.subtracted) > 0 {
		return
	}
	columns := s.numericColumns(sample)
	closes := make([]float64, min(len(sample), maxProductRows))
	for i := range closes {
		closes[i] = l.opt.closing(l.opt.seriesIn(s.name(sample[i])))
	}
	s.doubtValue(columns)
	s.preferCommonCurrency()
	if !s.has(header.Shares) || !s.has(header.Value) && !l.opt.Orders || !s.has(header.Price) {
		l.takeProduct(s, columns, closes)
	}
	if !s.has(sizeRoles...) {
		l.takeLoneSize(s, columns, closes)
	}
}

const byProduct = "quantity × price = value"

func (s *section) numbersOf(role header.Role, columns []numbers) (numbers, bool) {
	if i := slices.IndexFunc(columns, func(n numbers) bool { return n.index == s.column(role) }); i >= 0 {
		return columns[i], true
	}
	return numbers{}, false
}

func isProduct(quantity, price, value numbers) bool {
	return agree(len(value.values), 0.005, func(i int) float64 { return quantity.values[i] * price.values[i] / value.values[i] })
}

func (s *section) makesValue(columns []numbers, value numbers) bool {
	quantity, counted := s.numbersOf(header.Shares, columns)
	price, priced := s.numbersOf(header.Price, columns)
	return counted && priced && isProduct(quantity, price, value)
}

// doubtValue refuses a column of values that is the whole book's, and of several with one heading takes the one that the prices make.
func (s *section) doubtValue(columns []numbers) {
	value, ok := s.numbersOf(header.Value, columns)
	if !ok || s.reasons[value.index] != "" || s.makesValue(columns, value) {
		return
	}
	for _, n := range columns {
		if s.role(n.index) == header.Value && s.header.Cell(n.index) == s.heading(header.Value) && !s.has(header.Currency, header.Rate) && s.makesValue(columns, n) {
			s.take(header.Value, n.index, byProduct)
			return
		}
	}
	if heading := s.heading(header.Value); header.HasWord(heading, "portfolio fund total") && len(value.values) > 1 && value.isConstant() && header.Holdings.Parse(heading).Rest != "" {
		s.refuse(value.index, "the same on every row")
	}
}

// preferCommonCurrency takes "Value (USD)" before "Market value" in a table that gives each row a currency.
func (s *section) preferCommonCurrency() {
	isCommon := func(c int) bool {
		heading := s.header.Cell(c)
		return (headingCurrency(heading) != "" || saysBase(heading)) && !header.HasWord(heading, "notional exposure amount")
	}
	if i := slices.IndexFunc(s.columns[header.Value], isCommon); i > 0 && s.has(header.Currency, header.Listing) && s.reasons[s.column(header.Value)] == "" {
		s.take(header.Value, s.columns[header.Value][i], "in one currency for all rows")
	}
}

// takeProduct finds three columns of which two multiply to the third. A cost does that too, so it needs
// a heading or the closes to bear it out, and no rival as good.
func (l *Ledger) takeProduct(s *section, columns []numbers, closes []float64) {
	roles := [3]header.Role{header.Shares, header.Price, header.Value}
	fits := func(n numbers, role header.Role) bool {
		return !n.percent && (s.column(role) == n.index || !s.has(role) && s.role(n.index) == header.Unknown)
	}
	var best [3]numbers
	most, tied := 0, false
	for _, quantity := range columns {
		for _, price := range columns {
			for _, value := range columns {
				three := [3]numbers{quantity, price, value}
				if quantity.index == price.index || value.index == quantity.index || value.index == price.index ||
					!fits(quantity, roles[0]) || !fits(price, roles[1]) || !fits(value, roles[2]) ||
					slices.Max(quantity.values) == 1 || slices.Max(price.values) == 1 || !isProduct(quantity, price, value) {
					continue
				}
				score := s.support(three, roles, closes)
				if tied = score == most || tied && score < most; score > most {
					best, most = three, score
				}
			}
		}
	}
	if most < 2 || tied {
		return
	}
	// Shares at the close are as good as a value that may be a cost, unless some row, such as cash, has only that.
	needsValue := !s.has(sizeRoles...) || mentions(s.header.Cell(best[2].index)) == header.Value
	for i, value := range best[2].values {
		needsValue = needsValue || value > 0 && best[0].values[i] == 0
	}
	for i, n := range best {
		if !s.has(roles[i]) && (roles[i] != header.Value || needsValue) {
			s.take(roles[i], n.index, byProduct)
		}
	}
}

// support counts the evidence that three columns are the quantity, today's price and the value.
func (s *section) support(three [3]numbers, roles [3]header.Role, closes []float64) (score int) {
	for i, n := range three {
		if (s.column(roles[i]) == n.index || mentions(s.header.Cell(n.index)) == roles[i]) && (i > 0 || !s.has(header.Shares)) {
			score += 2
		}
	}
	for _, tolerance := range []float64{0.25, 0.05, 0.005} {
		if agree(len(closes), tolerance, func(i int) float64 { return three[1].values[i] / closes[i] }) {
			score += 2
		}
	}
	if three[0].isWhole() && !three[1].isWhole() {
		score++
	}
	return score
}

// takeLoneSize sizes a table that has no product in it: by a quantity and a value that the closes tie, by weights
// that add up to the whole, or by the one heading that speaks of a size.
func (l *Ledger) takeLoneSize(s *section, columns []numbers, closes []float64) {
	columns = slices.DeleteFunc(columns, func(n numbers) bool { return s.role(n.index) != header.Unknown })
	var pairs [][2]int
	var weights, mentioned []int
	for _, n := range columns {
		for _, value := range columns {
			if n.index != value.index && slices.Max(n.values) > 1 && agree(len(closes), 0.03, func(i int) float64 { return n.values[i] * closes[i] / value.values[i] }) {
				pairs = append(pairs, [2]int{n.index, value.index})
			}
		}
		sum := 0.0
		for _, v := range n.values {
			sum += v
		}
		if len(n.values) > 1 && math.Abs(sum-1) < 0.005 || n.percent && len(columns) == 1 && len(s.header.Cells) == 2 && header.HasWord(s.header.Cell(n.index), "target model") {
			weights = append(weights, n.index)
		}
		if slices.Contains(sizeRoles, mentions(s.header.Cell(n.index))) {
			mentioned = append(mentioned, n.index)
		}
	}
	switch {
	case len(pairs) == 1:
		s.take(header.Shares, pairs[0][0], "quantity × close = value")
		s.take(header.Value, pairs[0][1], "quantity × close = value")
	case len(weights) == 1 && !l.opt.Orders:
		s.take(header.Weight, weights[0], "its cells are shares of the whole")
	case len(mentioned) == 1 && !l.opt.Orders:
		heading := s.header.Cell(mentioned[0])
		s.take(mentions(heading), mentioned[0], "the only heading that speaks of a size")
		l.note(s.header.Line, "", "the column %s was read as the %s; {"+uses[mentions(heading)]+"-column} settles it", sheet.Quote(heading), uses[mentions(heading)])
	}
}
