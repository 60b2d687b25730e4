package ledger

import (
	"math"

	"github.com/tailpath/tailpath/internal/read/cell"
	"github.com/tailpath/tailpath/internal/read/header"
)

// withoutLots drops the rows that only break down the position above them: they are named by a
// date, as "Lot 2" or not at all, and add up to it.
func withoutLots(entries []Entry) []Entry {
	kept := entries[:0]
	for i := 0; i < len(entries); i++ {
		position, sum, end := entries[i], 0.0, i+1
		kept = append(kept, position)
		for !isLot(position) && end < len(entries) && isLot(entries[end]) {
			sum += entries[end].Shares.N
			if end++; math.Abs(sum-position.Shares.N) <= 1e-6*math.Abs(sum) {
				i = end - 1
				break
			}
		}
	}
	return kept
}

func isLot(e Entry) bool {
	words := header.Words(e.Name)
	isNumbered := len(words) == 2 && words[0] == "lot" && cell.IsNumber(words[1])
	return e.Shares.Given && e.Class == Stock && (e.Name == "" || isNumbered || !cell.IsNumber(e.Name) && cell.ParseDate(e.Name).IsDate())
}
