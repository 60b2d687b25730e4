package dated

import (
	"math"
	"slices"
	"strings"

	"github.com/tailpath/tailpath/internal/read/cell"
	"github.com/tailpath/tailpath/internal/read/header"
	"github.com/tailpath/tailpath/internal/read/sheet"
)

const maxHeaderRows = 6

// A frame is the first rows of a sheet, parted into what stands above the data and the data.
type frame struct {
	above, body []sheet.Row
	width       int
	dates       []int // the columns that hold dates, the main one first
	numeric     bool  // the dates are written as plain numbers
	from1904    bool
	figures     bool // as in Options
}

func findFrame(sample []sheet.Row, from1904 bool) (*frame, error) {
	f := &frame{from1904: from1904}
	for _, row := range sample {
		f.width = max(f.width, len(row.Cells))
	}
	f.findDates(sample)
	if !slices.ContainsFunc(f.dates, func(c int) bool { return dateRank(sample, c) < math.MaxInt }) {
		// A date in a title, or a column of expiry dates, must not hide a column headed as dates.
		numeric := *f
		numeric.numeric = true
		numeric.findDates(sample)
		if len(numeric.dates) > 0 && (len(f.dates) == 0 || dateRank(sample, numeric.dates[0]) < math.MaxInt) {
			f = &numeric
		}
	}
	start := f.findStart(sample)
	if start < 0 {
		return nil, explainNoData(sample)
	}
	f.above, f.body = sample[:start], sample[start:]
	if len(f.dates) > 0 {
		main := f.dates[0]
		f.dates = slices.DeleteFunc(f.dates, func(c int) bool { // the dates of a title
			return c != main && !slices.ContainsFunc(f.body, func(row sheet.Row) bool { return f.stamp(row.Cell(c)).IsDate() })
		})
		f.body = slices.DeleteFunc(slices.Clone(f.body), func(row sheet.Row) bool { return !f.stamp(row.Cell(f.dates[0])).IsDate() })
	}
	return f, nil
}

func (f *frame) stamp(text string) cell.Stamp {
	s := cell.ParseDate(text)
	if !s.IsDate() && f.numeric {
		return cell.ParseNumericDate(text, f.from1904)
	}
	return s
}

// findDates finds the columns in which most cells with a digit are dates, from the first date down.
func (f *frame) findDates(sample []sheet.Row) {
	f.dates = nil
	counts := make([]int, f.width)
	for c := range f.width {
		if f.numeric && dateRank(sample, c) == math.MaxInt && !countsDays(sample, c) {
			continue
		}
		others := 0
		for _, row := range sample {
			if text := row.Cell(c); f.stamp(text).IsDate() {
				counts[c]++
			} else if counts[c] > 0 && hasDigit(text) || cell.IsNumber(text) {
				others++
			}
			if others > counts[c]+maxHeaderRows {
				break
			}
		}
		if counts[c] > 0 && counts[c] >= others {
			f.dates = append(f.dates, c)
		}
	}
	if len(f.dates) == 0 {
		return
	}
	most := slices.Max(counts)
	f.dates = slices.DeleteFunc(f.dates, func(c int) bool { return counts[c] <= 2 && counts[c] < most && dateRank(sample, c) == math.MaxInt })
	ranks := map[int]int{}
	for _, c := range f.dates {
		ranks[c] = dateRank(sample, c)
	}
	slices.SortStableFunc(f.dates, func(a, b int) int { return ranks[a] - ranks[b] })
}

// dateRank returns the rank of the best date heading in a column, or math.MaxInt if it has none.
func dateRank(sample []sheet.Row, column int) int {
	rank := math.MaxInt
	for _, row := range sample {
		if text := row.Cell(column); text != "" && !hasDigit(text) {
			const vague = 1000
			switch m := header.Prices.Parse(text); {
			case m.Is(header.Date):
				rank = min(rank, m.Rank)
			case m.Is(header.Time), text == "t", m.Role == header.Date && (strings.Contains(text, "(") || header.HasWord(text, "date datum fecha")):
				rank = min(rank, vague)
			}
		}
	}
	return rank
}

// countsDays reports whether a column, with no heading to say so, looks like a spreadsheet's
// dates: whole days that run one way. Only the first column may have a heading at all.
func countsDays(sample []sheet.Row, column int) bool {
	var days []float64
	heading := ""
	for _, row := range sample {
		if text := row.Cell(column); cell.IsNumber(text) {
			days = append(days, cell.ParseNumber(text).Value)
		} else if len(days) == 0 {
			heading = text
		}
	}
	if heading != "" && (column > 0 || header.Prices.Parse(heading).Is(header.Other, header.Close, header.Open, header.Volume)) {
		return false
	}
	if len(days) < 2 || slices.ContainsFunc(days, func(d float64) bool { return d < 10000 || d > 60000 || d != math.Trunc(d) }) {
		return false
	}
	if days[0] > days[len(days)-1] {
		slices.Reverse(days)
	}
	return slices.IsSorted(days) && days[0] < days[len(days)-1]
}

// findStart returns the index of the first row of data, or -1.
func (f *frame) findStart(sample []sheet.Row) int {
	if len(f.dates) == 0 {
		return slices.IndexFunc(sample, func(row sheet.Row) bool { return hasNumber(row, -1) && !hasText(row, -1) })
	}
	c := f.dates[0]
	isDated := func(row sheet.Row) bool { return f.stamp(row.Cell(c)).IsDate() }
	for i, row := range sample {
		if !isDated(row) || !hasNumber(row, c) && (i+1 == len(sample) || !isDated(sample[i+1])) {
			continue
		}
		// Dates that a header follows closely belong to the title, unless a header came before them too.
		if headsDates(sample[i+1:min(i+1+maxHeaderRows, len(sample))], c) && !headsDates(sample[:i], c) {
			continue
		}
		if !hasNumber(row, c) && !slices.ContainsFunc(row.Cells, cell.IsBlank) && hasText(row, c) && !headsDates(sample[max(i-1, 0):i], c) {
			continue
		}
		for i > 0 && isBrokenDate(sample[i-1].Cell(c)) && hasNumber(sample[i-1], c) {
			i-- // so that it is refused, and not taken for a header
		}
		return i
	}
	return -1
}

func headsDates(rows []sheet.Row, column int) bool {
	return slices.ContainsFunc(rows, func(row sheet.Row) bool {
		return header.Prices.Parse(row.Cell(column)).Is(header.Date) && hasText(row, column)
	})
}

func explainNoData(sample []sheet.Row) error {
	if len(sample) == 0 {
		return noTable("there are no rows")
	}
	for i, row := range sample {
		if countCells(row, func(c string) bool { return cell.ParseDate(c).IsDate() }) > max(2, len(row.Cells)/2) {
			return noTable("the dates run across line %d; transpose the table so that they run down", row.Line)
		}
		c := slices.IndexFunc(row.Cells, func(c string) bool { return header.Prices.Parse(c).Is(header.Date) })
		if c >= 0 && i+1 < len(sample) && !cell.ParseDate(sample[i+1].Cell(c)).IsDate() {
			return errNotDate(sample[i+1].Line, sample[i+1].Cell(c))
		}
	}
	if len(sample) == 1 {
		return noTable("there is only the line %s", sheet.Quote(strings.Join(sample[0].Cells, ",")))
	}
	return noTable("it needs a column of dates and one of prices")
}

func errNotDate(line int, text string) error {
	if text == "" {
		return sheet.Errorf(line, "the row has numbers but no date; add the date or delete the row")
	}
	return sheet.Errorf(line, "%s is not a date; write it like 2020-12-31, or delete the row", sheet.Quote(text))
}

// isBrokenDate reports whether text, which is no date, was meant for one.
func isBrokenDate(text string) bool {
	digits := 0
	for i := range len(text) {
		if text[i]-'0' <= 9 {
			digits++
		}
	}
	return digits >= 4 && 3*digits >= len(text) && (digits > 4 || hasDigit(text[:1])) || strings.HasPrefix(text, "###")
}

func hasDigit(text string) bool { return strings.ContainsAny(text, "0123456789") }

func isText(text string) bool { return cell.ParseNumber(text).Mark == cell.Text }

func hasNumber(row sheet.Row, except int) bool { return anyCell(row, except, cell.IsNumber) }

func hasText(row sheet.Row, except int) bool { return anyCell(row, except, isText) }

func anyCell(row sheet.Row, except int, is func(string) bool) bool {
	for c, text := range row.Cells {
		if c != except && is(text) {
			return true
		}
	}
	return false
}

func countCells(row sheet.Row, is func(string) bool) (n int) {
	for _, text := range row.Cells {
		if is(text) {
			n++
		}
	}
	return n
}
