package dated

import (
	"slices"
	"strings"

	"github.com/tailpath/tailpath/internal/read/cell"
	"github.com/tailpath/tailpath/internal/read/header"
	"github.com/tailpath/tailpath/internal/read/sheet"
)

// A field is one column of the sheet, as far as the sample shows it.
type field struct {
	index   int
	heading string
	header.Meaning
	marks          cell.Marks
	numbers, texts int
}

// isNumeric is also true of a column that is blank so far, as a late listing is.
func (c field) isNumeric() bool { return c.numbers >= c.texts }

// looksLikeTicker tells LOW, open and NAV, which may be tickers, from Low, Open and Nav.
func (c field) looksLikeTicker() bool {
	const letters = "abcdefghijklmnopqrstuvwxyz"
	isUpper := strings.Trim(c.heading, strings.ToUpper(letters)) == ""
	isLower := strings.Trim(c.heading, letters) == "" && !header.HasWord(c.heading, "date year week day row obs note")
	return len(c.heading) <= 4 && (isUpper && c.heading == strings.ToUpper(c.heading) || isLower && c.heading == strings.ToLower(c.heading)) && c.Role != header.Return
}

func isPrice(role header.Role) bool { return role >= header.Adjusted && role <= header.Price }

// headerRows returns the rows above the data that could be headers, the nearest first.
func (f *frame) headerRows() []sheet.Row {
	rows := slices.Clone(f.above[max(len(f.above)-maxHeaderRows, 0):])
	slices.Reverse(rows)
	return rows
}

// findHeadings returns the row that heads the columns, which has no cells if there is none.
// Rows of units, of groups and of tickers may stand above or below it.
func (f *frame) findHeadings() sheet.Row {
	date := -1
	if len(f.dates) > 0 {
		date = f.dates[0]
	}
	var values []int
	for c := range f.width {
		if !slices.Contains(f.dates, c) && slices.ContainsFunc(f.body, func(row sheet.Row) bool { return cell.IsNumber(row.Cell(c)) }) {
			values = append(values, c)
		}
	}
	var best sheet.Row
	most := 0.0
	for distance, row := range f.headerRows() {
		row = f.alignHeadings(row)
		if score := scoreHeadings(row, date, values) / (1 + 0.05*float64(distance)); score > most {
			best, most = row, score
		}
	}
	return f.spreadMerged(best)
}

// spreadMerged repeats a heading such as Close over the names below it, where a merged cell left blanks.
func (f *frame) spreadMerged(headings sheet.Row) sheet.Row {
	i := slices.IndexFunc(f.above, func(row sheet.Row) bool { return row.Line == headings.Line })
	if i < 0 || i+1 == len(f.above) || !slices.ContainsFunc(headings.Cells, func(text string) bool { return isPrice(header.Prices.Parse(text).Role) }) {
		return headings
	}
	names := f.above[i+1]
	spread := sheet.Row{Line: headings.Line, Cells: make([]string, max(len(names.Cells), len(headings.Cells)))}
	for c := range spread.Cells {
		if spread.Cells[c] = headings.Cell(c); headings.Cell(c) == "" && names.Cell(c) != "" && c > 0 {
			spread.Cells[c] = spread.Cells[c-1]
		}
	}
	return spread
}

// checkBelow refuses a row of prices that passed for part of the header because its date is unreadable.
func (f *frame) checkBelow(headings sheet.Row) error {
	for _, row := range f.above {
		if len(f.dates) == 0 || headings.Line == 0 || row.Line <= headings.Line || !hasNumber(row, f.dates[0]) {
			continue
		}
		label := row.Cell(f.dates[0])
		hasDecimals := anyCell(row, f.dates[0], func(text string) bool { return cell.ParseNumber(text).Mark > cell.Whole })
		if hasDecimals || label != "" && !header.Prices.Parse(label).Is(header.Date, header.Symbol) {
			return errNotDate(row.Line, label)
		}
	}
	return nil
}

// alignHeadings adds the heading that R leaves out for a first column of row names.
func (f *frame) alignHeadings(row sheet.Row) sheet.Row {
	isOneLonger := func(r sheet.Row) bool { return len(r.Cells) == len(row.Cells)+1 && r.Cell(len(row.Cells)) != "" }
	if len(f.dates) == 0 || len(row.Cells) < 2 || !isOneLonger(f.body[0]) || !isOneLonger(f.body[len(f.body)-1]) {
		return row
	}
	headsDate := func(c int) bool { return header.Prices.Parse(row.Cell(c)).Role == header.Date }
	if date := f.dates[0]; headsDate(date-1) || date == 0 && row.Cell(0) != "" && !headsDate(0) && header.Prices.Parse(row.Cell(0)).Role != header.Time {
		row.Cells = append([]string{""}, row.Cells...)
	}
	return row
}

// scoreHeadings rates a row as the header of the given columns of numbers.
func scoreHeadings(row sheet.Row, date int, values []int) float64 {
	filled, units, prices := 0, 0, 0
	distinct := map[string]bool{}
	for _, c := range values {
		text := row.Cell(c)
		switch m := header.Prices.Parse(text); {
		case text == "", !cell.IsNumber(text) && cell.ParseDate(text).IsDate():
			continue
		case m.Is(header.Adjusted, header.Close), m.Is(header.Price) && len(values) > 1 && hasBarHeading(row):
			prices++
		case text == "%" || strings.ContainsAny(text[:1], "([") || header.IsUnit(text):
			units++
		}
		filled++
		distinct[text] = true
	}
	if filled == 0 {
		return 0
	}
	n := float64(len(values))
	score := (2*float64(filled)+float64(len(distinct))-1.5*float64(units))/n + 3*float64(min(prices, 1))
	if m := header.Prices.Parse(row.Cell(date)); m.Role == header.Date || m.Is(header.Symbol) {
		score += 1.25
	}
	if header.HasWord(header.Key(row.Cell(date)), "unit units einheit dimension multiplier scale currency frequency source") {
		score /= 2
	}
	return score
}

func hasBarHeading(row sheet.Row) bool {
	return slices.ContainsFunc(row.Cells, func(text string) bool { return header.Prices.Parse(text).Is(header.High, header.Volume) })
}

func (f *frame) describe(headings sheet.Row) []field {
	fields := make([]field, f.width)
	for c := range fields {
		fields[c] = field{index: c, heading: header.Name(headings.Cell(c)), Meaning: header.Prices.Parse(headings.Cell(c))}
	}
	expandInitials(fields)
	restoreTickers(fields)
	small := make([]bool, f.width)
	for _, row := range f.body {
		for c, text := range row.Cells {
			n := cell.ParseNumber(text)
			mark := n.Mark
			small[c] = small[c] || mark.IsNumber() && n.Value < 1
			fields[c].marks.Add(mark)
			if mark.IsNumber() {
				fields[c].numbers++
			} else if mark == cell.Text {
				fields[c].texts++
			}
		}
	}
	for c := range fields {
		if fields[c].Role == header.Return && fields[c].numbers > 0 && !small[c] {
			fields[c].Meaning = header.Meaning{} // the level of a total return index
		}
	}
	return fields
}

// restoreTickers takes the KR of KR.Close for a ticker, not for crowns, where other closes have one.
func restoreTickers(fields []field) {
	tickers, named := map[int]header.Meaning{}, map[string]bool{}
	for i, c := range fields {
		if c.Rest == "" && c.Role != header.Unknown || c.Role == header.Other {
			if m, ok := header.Prices.ParseTicker(c.heading); ok {
				tickers[i], c.Meaning = m, m
			}
		}
		if c.Rest != "" && (c.Role == header.Adjusted || c.Role == header.Close) {
			named[c.Rest] = true
		}
	}
	for i, m := range tickers {
		if len(named) > 1 && named[m.Rest] {
			fields[i].Meaning = m
		}
	}
}

// expandInitials gives the headings o, h, l, c and v their roles where the first four are all
// there, and little else. Otherwise they are tickers.
func expandInitials(fields []field) {
	initials := map[string]header.Role{"o": header.Open, "h": header.High, "l": header.Low, "c": header.Close, "v": header.Volume}
	for _, initial := range []string{"o", "h", "l", "c"} {
		if len(fields) > 12 || !slices.ContainsFunc(fields, func(c field) bool { return strings.EqualFold(c.heading, initial) }) {
			return
		}
	}
	for i, c := range fields {
		if role, ok := initials[strings.ToLower(c.heading)]; ok {
			fields[i].Meaning = header.Meaning{Role: role}
		}
	}
}

// findNames returns the name of each column from a second header row, one that tells the
// given columns apart. A merged cell names the columns up to the next name. It returns nil if
// there is no such row.
func (f *frame) findNames(headings sheet.Row, fields, apart []field) map[int]string {
	rows := slices.DeleteFunc(f.headerRows(), func(row sheet.Row) bool { return row.Line == headings.Line })
	if i := slices.IndexFunc(rows, isLabelledSymbol); i > 0 {
		rows[0], rows[i] = rows[i], rows[0]
	}
	for _, row := range rows {
		if len(apart) == 1 && len(f.dates) < 2 && !isLabelledSymbol(row) {
			continue
		}
		names := spreadNames(row, fields)
		seen := map[string]bool{"": true}
		for _, c := range apart {
			if !header.IsUnit(names[c.index]) || len(apart) > 1 {
				seen[names[c.index]] = true
			}
		}
		if len(seen) == len(apart)+1 {
			return names
		}
	}
	return nil
}

// spreadNames returns the name that row gives each column.
func spreadNames(row sheet.Row, fields []field) map[int]string {
	names, name := map[int]string{}, ""
	for _, c := range fields {
		if text := row.Cell(c.index); text != "" && (c.index > 0 || !isLabelledSymbol(row)) {
			name = header.Name(text)
		}
		names[c.index] = name
	}
	return names
}

func isLabelledSymbol(row sheet.Row) bool {
	return len(row.Cells) > 1 && header.HasWord(row.Cell(0), "ticker tickers symbol symbols security")
}

// isCounter reports whether a column numbers the rows.
func (f *frame) isCounter(c field) bool {
	if c.numbers < 2 || c.marks != 1<<cell.Whole {
		return false
	}
	first, second := cell.ParseNumber(f.body[0].Cell(c.index)).Value, cell.ParseNumber(f.body[1].Cell(c.index)).Value
	if c.heading == "" {
		return c.index == 0
	}
	return second == first+1 && (header.HasWord(c.heading, "index id no nr n x unnamed") || c.heading == "#") && first <= 1
}

// repeats reports whether a column has the same text in two rows.
func (f *frame) repeats(column int) bool {
	seen := map[string]bool{}
	for _, row := range f.body {
		seen[row.Cell(column)] = true
	}
	return len(seen) < len(f.body)
}
