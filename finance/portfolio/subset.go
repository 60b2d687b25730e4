package portfolio

import "slices"

// Among returns the book of the positions whose series pass, at the same values, and the names of the others.
func (b *Book) Among(keep func(series string) bool) (part *Book, left []string) {
	part = new(*b)
	part.Positions = slices.DeleteFunc(slices.Clone(b.Positions), func(p Position) bool {
		if keep(p.Series) {
			return false
		}
		left = append(left, p.Name)
		return true
	})
	return part, left
}

// LossGiven returns the book's loss if each series loses a given share of its price.
func (b *Book) LossGiven(rate func(series string) float64) (loss float64) {
	for _, p := range b.byName() {
		loss += p.loss(rate(p.Series))
	}
	return loss
}
