package sheet

import (
	"slices"
	"strings"

	"github.com/tailpath/tailpath/internal/read/cell"
)

// chooseSeparator returns the separator that leaves the most text in cells that are dates or
// numbers. Commas and spaces also occur inside such cells, so they are tried only if no
// rarer separator makes a table.
func chooseSeparator(sample []string) byte {
	best, most := byte(','), 0
	for _, separator := range []byte("\t;|, ") {
		if !slices.ContainsFunc(sample, func(line string) bool { return strings.IndexByte(line, separator) >= 0 }) {
			continue
		}
		if separator == ' ' && isPartedByText(sample) { // the numbers are inside names, as in an option's
			continue
		}
		score, width, uneven := scoreSeparator(sample, separator)
		// Prose has spaces too, but not the same number on each line.
		if score <= most || separator == ' ' && (uneven > 0.25 || width < 2) {
			continue
		}
		best, most = separator, score
		if width > 1 && uneven <= 0.25 && (separator != ',' || partsEveryLine(sample, ',')) {
			break
		}
	}
	for _, separator := range []byte("\t;|") {
		if most == 0 && len(sample) > 1 && partsEveryLine(sample, separator) { // a table of text alone, such as names and groups
			return separator
		}
	}
	if best == ',' && isOneColumn(sample) {
		return ';'
	}
	return best
}

// isPartedByText reports whether another separator parts every line, and first of all a header, which has no number to hold it.
func isPartedByText(sample []string) bool {
	return !strings.ContainsAny(sample[0], "0123456789") &&
		slices.ContainsFunc([]byte("\t;|,"), func(separator byte) bool {
			return strings.IndexByte(sample[0], separator) >= 0 && partsEveryLine(sample, separator)
		})
}

func partsEveryLine(sample []string, separator byte) bool {
	return !slices.ContainsFunc(sample, func(line string) bool { return trim(line) != "" && strings.IndexByte(line, separator) < 0 })
}

// scoreSeparator returns the bytes in cells that are dates or numbers, the commonest width of
// a row, and the share of rows, one title or header aside, that have another.
func scoreSeparator(sample []string, separator byte) (score, width int, uneven float64) {
	rows, widths := 0, map[int]int{}
	for row, err := range (&splitter{separator: separator, sample: sample}).rows {
		if err != nil {
			break
		}
		rows++
		if widths[len(row.Cells)]++; widths[len(row.Cells)] >= widths[width] {
			width = len(row.Cells)
		}
		for _, c := range row.Cells {
			if len(row.Cells) > 1 && !strings.HasSuffix(c, ",") && (cell.ParseNumber(c).Mark.IsNumber() || cell.ParseDate(c).IsDate()) {
				score += len(c)
			}
		}
	}
	return score, width, float64(rows-1-widths[width]) / float64(max(rows, 1))
}

// isOneColumn reports whether the lines are one header and numbers with a decimal comma.
func isOneColumn(sample []string) bool {
	return len(sample) > 1 && !strings.Contains(sample[0], ",") && !slices.ContainsFunc(sample[1:], func(line string) bool {
		line = trim(line)
		whole, _, _ := strings.Cut(line, ",")
		return cell.ParseNumber(line).Mark == cell.Text || len(whole) > 4
	})
}

// isWrapped reports whether each line is one quoted cell that holds a whole row, as when
// a spreadsheet opened the file with the wrong separator and saved it again.
func isWrapped(sample []string) bool {
	return len(sample) > 1 && !slices.ContainsFunc(sample, func(line string) bool {
		inner := strings.TrimSuffix(strings.TrimPrefix(line, `"`), `"`)
		isWhole := len(inner) == len(line)-2 && !strings.Contains(strings.ReplaceAll(inner, `""`, ""), `"`)
		return line != "" && (!isWhole || !strings.ContainsAny(inner, ",;\t"))
	})
}

func unwrap(line string) string {
	return strings.ReplaceAll(strings.TrimSuffix(strings.TrimPrefix(line, `"`), `"`), `""`, `"`)
}
