package dated

import (
	"cmp"
	"math"
	"slices"

	"github.com/tailpath/tailpath/internal/read/cell"
)

// holdsBars reports whether four neighbouring columns are an open, a high, a low and a close,
// whatever their headings. Such a table must not be read as four series.
func (f *frame) holdsBars(fields []field) bool {
	if f.figures || len(fields) > 12 || len(f.body) < 5 {
		return false
	}
	bars := make([][4]float64, len(f.body))
	for start := range len(fields) - 3 {
		for r, row := range f.body {
			for i := range 4 {
				bars[r][i] = cell.ParseNumber(row.Cell(fields[start+i].index)).Value
			}
		}
		if areBars(bars) {
			return true
		}
	}
	return false
}

// areBars looks for one column that is nearly always the highest and one the lowest, no further
// apart than a few of their daily moves. Separate series drift further apart than that.
func areBars(bars [][4]float64) bool {
	var highest, lowest [4]int
	var ranges, moves, last float64
	wide := 0
	for _, bar := range bars {
		high, low := slices.Max(bar[:]), slices.Min(bar[:])
		for i, v := range bar {
			if v == high {
				highest[i]++
			}
			if v == low {
				lowest[i]++
			}
		}
		if !(low > 0.7*high) {
			wide++ // such a row, or one misread for its separators, must not swell the moves
			continue
		}
		ranges += high - low
		moves += math.Abs(high - cmp.Or(last, high))
		last = high
	}
	always := min(slices.Max(highest[:]), slices.Max(lowest[:]))
	return 20*always >= 19*len(bars) && 4*wide < len(bars) && ranges > 0 && ranges < 6*moves
}
