package sheet

import (
	"slices"
	"strings"

	"github.com/tailpath/tailpath/internal/cell"
)

// chooseSeparator returns the separator that leaves the most text in cells that are dates or
// numbers. Commas and spaces also occur inside such cells, so they lose a tie.
func chooseSeparator(sample []string) byte {
	best, most := byte(','), 0
	for _, separator := range []byte("\t;|, ") {
		if !slices.ContainsFunc(sample, func(line string) bool { return strings.IndexByte(line, separator) >= 0 }) {
			continue
		}
		if separator == ' ' && most > 0 && partsEveryLine(sample, best) {
			continue
		}
		if score := scoreSeparator(sample, separator); score > most {
			best, most = separator, score
		}
	}
	if best == ',' && isOneColumn(sample) {
		return ';'
	}
	return best
}

func partsEveryLine(sample []string, separator byte) bool {
	return !slices.ContainsFunc(sample, func(line string) bool { return trim(line) != "" && strings.IndexByte(line, separator) < 0 })
}

func scoreSeparator(sample []string, separator byte) int {
	score, rows, widths := 0, 0, map[int]int{}
	for row, err := range (&splitter{separator: separator, sample: sample}).rows {
		if err != nil || len(row.Cells) < 2 {
			continue
		}
		rows++
		widths[len(row.Cells)]++
		for _, c := range row.Cells {
			if !strings.HasSuffix(c, ",") && (cell.ParseNumber(c).Mark.IsNumber() || cell.ParseDate(c).IsDate()) {
				score += len(c)
			}
		}
	}
	for _, n := range widths {
		if separator != ' ' || 4*(n+1) > 3*rows && (n > 1 || rows == 1) { // prose has spaces too, but not the same number on each line
			return score
		}
	}
	return 0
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
