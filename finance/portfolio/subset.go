package portfolio

import (
	"slices"

	"github.com/tailpath/tailpath/diag"
	"github.com/tailpath/tailpath/finance/risk"
)

// Among returns the book of the positions all of whose series pass, at the same sizes, and the names of the others.
func (b *Book) Among(keep func(series string) bool) (part *Book, left []string) {
	var kept []Position
	for _, p := range b.Positions {
		if slices.ContainsFunc(p.instrument.series(), func(series string) bool { return !keep(series) }) {
			left = append(left, p.Name)
		} else {
			kept = append(kept, p)
		}
	}
	part = new(*b)
	part.hold(kept)
	return part, left
}

// WithGARCH returns the book as value at risk sees it. The positions that only the calibrated model knows come last among the unmodelled.
func (b *Book) WithGARCH() *Book {
	book, v := *b, *b.valuer
	v.LossModel, book.valuer, book.Unmodelled = risk.DCC, &v, slices.Clip(b.Unmodelled)
	book.hold(slices.DeleteFunc(slices.Clone(b.Positions), func(p Position) bool {
		reason := book.whyNotPriced(p)
		if reason != nil && p.Size != 0 {
			book.Unmodelled = append(book.Unmodelled, Unmodelled{Name: p.Name, Value: p.Value, Exposure: p.Exposure, Reason: diag.Of(reason)})
		}
		return reason != nil
	}))
	return &book
}

// whyNotPriced returns nil if the book's model has all the series of a position.
func (b *Book) whyNotPriced(p Position) error {
	for _, series := range p.instrument.series() {
		if err := b.valuer.whyNotModelled(series); err != nil {
			return err
		}
	}
	return nil
}
