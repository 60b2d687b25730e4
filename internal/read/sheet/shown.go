package sheet

import (
	"archive/zip"
	"cmp"
	"encoding/xml"
	"path"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"
)

// shown is how a worksheet looks beyond what its cells store. The workbook library would tell it only with the
// whole sheet in memory.
type shown struct {
	percentStyles []bool
	percents      map[int][]rowSpan // by column, ascending
	merges        []merge
	uncalculated  string // the first cell with a formula and no value

	// The cell being scanned.
	column, row             int
	isText, formula, valued bool
	inValue                 bool
}

type rowSpan struct{ first, last int }

// A merge is cells of one column that show the text of the first.
type merge struct {
	rowSpan
	column int
	text   string
}

func attribute(e xml.StartElement, name string) string {
	for _, a := range e.Attr {
		if a.Name.Local == name {
			return a.Value
		}
	}
	return ""
}

// scan takes the next token of the worksheet.
func (s *shown) scan(token xml.Token) {
	switch e := token.(type) {
	case xml.StartElement:
		s.open(e)
	case xml.CharData:
		s.valued = s.valued || s.inValue
	case xml.EndElement:
		if s.inValue = false; e.Name.Local == "c" && s.formula && !s.valued && s.uncalculated == "" {
			s.uncalculated, _ = excelize.CoordinatesToCellName(s.column, s.row)
		}
	}
}

func (s *shown) open(e xml.StartElement) {
	switch e.Name.Local {
	case "row":
		given, _ := strconv.Atoi(attribute(e, "r"))
		s.column, s.row = 0, cmp.Or(given, s.row+1)
	case "c":
		given, _ := excelize.ColumnNameToNumber(strings.TrimRight(attribute(e, "r"), "0123456789"))
		kind := attribute(e, "t")
		s.column, s.isText, s.formula, s.valued = max(given, s.column+1), kind == "str", false, false
		if style, _ := strconv.Atoi(attribute(e, "s")); (kind == "" || kind == "n") && style >= 0 && style < len(s.percentStyles) && s.percentStyles[style] {
			if spans := s.percents[s.column-1]; len(spans) > 0 && spans[len(spans)-1].last == s.row-1 {
				spans[len(spans)-1].last++
			} else {
				s.percents[s.column-1] = append(spans, rowSpan{s.row, s.row})
			}
		}
	case "f":
		s.formula = true
	case "v", "is":
		s.inValue, s.valued = true, s.isText || e.Name.Local == "is" // a formula may give empty text
	case "mergeCell":
		from, to, _ := strings.Cut(attribute(e, "ref"), ":")
		column, first, _ := excelize.CellNameToCoordinates(from)
		if _, last, _ := excelize.CellNameToCoordinates(to); first > 0 && last > first {
			s.merges = append(s.merges, merge{rowSpan: rowSpan{first, last}, column: column - 1})
		}
	}
}

// applier returns a function that makes each row, in order, read as it is shown. A merged number is not repeated,
// since it would be counted twice.
func (s *shown) applier() func(line int, cells []string) []string {
	slices.SortFunc(s.merges, func(a, b merge) int { return a.first - b.first })
	waiting, open := s.merges, map[int]merge{}
	return func(line int, cells []string) []string {
		for c, text := range cells {
			spans := s.percents[c]
			for len(spans) > 0 && spans[0].last < line {
				spans = spans[1:]
				s.percents[c] = spans
			}
			if len(spans) > 0 && spans[0].first <= line {
				cells[c] = asPercent(text)
			}
		}
		for ; len(waiting) > 0 && waiting[0].first <= line; waiting = waiting[1:] {
			m := waiting[0]
			m.text = Row{Cells: cells}.Cell(m.column)
			if _, err := strconv.ParseFloat(strings.TrimSuffix(m.text, "%"), 64); err != nil && m.first == line && m.text != "" {
				open[m.column] = m
			}
		}
		for c, m := range open {
			if m.last < line {
				delete(open, c)
				continue
			}
			cells = append(cells, make([]string, max(c+1-len(cells), 0))...)
			cells[c] = m.text
		}
		return cells
	}
}

// asPercent moves the decimal point, so that no digit changes.
func asPercent(text string) string {
	digits, exponent, _ := strings.Cut(strings.ToLower(text), "e")
	power, _ := strconv.Atoi(exponent)
	x, err := strconv.ParseFloat(digits+"e"+strconv.Itoa(power+2), 64)
	if err != nil {
		return text
	}
	return strconv.FormatFloat(x, 'g', -1, 64) + "%"
}

// literal matches the parts of a number format that are shown as they are.
var literal = regexp.MustCompile(`"[^"]*"|[\\_*].`)

// percentStyles says of each cell style whether it shows a number as a percentage.
func percentStyles(archive *zip.Reader) []bool {
	type format struct {
		ID   int    `xml:"numFmtId,attr"`
		Code string `xml:"formatCode,attr"`
	}
	var styles struct {
		Custom []format `xml:"numFmts>numFmt"`
		Cells  []format `xml:"cellXfs>xf"`
	}
	decodePart(archive, "xl/styles.xml", &styles)
	byID := map[int]bool{9: true, 10: true}
	for _, f := range styles.Custom {
		byID[f.ID] = strings.Contains(literal.ReplaceAllString(f.Code, ""), "%")
	}
	percent := make([]bool, len(styles.Cells))
	for i, f := range styles.Cells {
		percent[i] = byID[f.ID]
	}
	return percent
}

// sheetNames gives the name of the sheet in each worksheet part, by the part's file name.
func sheetNames(archive *zip.Reader) map[string]string {
	var book struct {
		Sheets []struct {
			Name string `xml:"name,attr"`
			ID   string `xml:"id,attr"`
		} `xml:"sheets>sheet"`
	}
	var relations struct {
		All []struct {
			ID     string `xml:"Id,attr"`
			Target string `xml:"Target,attr"`
		} `xml:"Relationship"`
	}
	decodePart(archive, "xl/workbook.xml", &book)
	decodePart(archive, "xl/_rels/workbook.xml.rels", &relations)
	parts, names := map[string]string{}, map[string]string{}
	for _, r := range relations.All {
		parts[r.ID] = path.Base(r.Target)
	}
	for _, s := range book.Sheets {
		names[parts[s.ID]] = s.Name
	}
	return names
}

// decodePart leaves a damaged part for the workbook library to report.
func decodePart[T any](archive *zip.Reader, name string, into *T) {
	if part, err := archive.Open(name); err == nil {
		_ = xml.NewDecoder(part).Decode(into)
		_ = part.Close()
	}
}
