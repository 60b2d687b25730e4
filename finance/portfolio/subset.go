package portfolio

import "slices"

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

// LossGiven returns the book's loss if each series has lost a given share of its price after some trading days.
// With no path to go by, the market's variance stays today's, and an option that expires sooner does so at those prices.
func (b *Book) LossGiven(days int, rate func(series string) float64) float64 {
	return b.byName().sum(func(p Position) float64 {
		in, years, s := p.instrument, 0.0, state{variance: b.market.NextSigma * b.market.NextSigma}
		if o := in.option; o != nil {
			years = o.years * min(1, float64(days)/float64(o.days))
		}
		if in.price != "" {
			s.priceLoss = rate(in.price)
		}
		if in.rate != "" {
			s.rateLoss = rate(in.rate)
		}
		v := in.after(years, b.market)
		return p.loss(v.loss(s))
	})
}
