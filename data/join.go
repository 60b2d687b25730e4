package data

import (
	"slices"

	"github.com/tailpath/tailpath/diag"
)

// A Pair is two series on the dates that they share.
type Pair struct {
	Dates []Date
	a, b  []float64 // the two series' prices

	// dropped holds the dates, within the span that both series cover, on which only one has a price.
	dropped []Date

	nameA, nameB string
	missingInA   int // how many of the dropped days
}

// Join matches two series by date as written. It never fills a gap: a day that either lacks
// is left out of both, so that their returns cover the same spans.
func Join(a, b *Series) *Pair {
	if slices.Equal(a.Dates, b.Dates) {
		return &Pair{Dates: append([]Date{}, a.Dates...), a: a.Prices, b: b.Prices, nameA: a.Name, nameB: b.Name}
	}
	n := min(a.Len(), b.Len())
	p := &Pair{
		Dates: make([]Date, 0, n), a: make([]float64, 0, n), b: make([]float64, 0, n),
		nameA: a.Name, nameB: b.Name,
	}
	start := max(a.First(), b.First())
	for i, j := 0, 0; i < a.Len() && j < b.Len(); {
		day := min(a.Dates[i], b.Dates[j])
		inA, inB := a.Dates[i] == day, b.Dates[j] == day
		switch {
		case inA && inB:
			p.Dates, p.a, p.b = append(p.Dates, day), append(p.a, a.Prices[i]), append(p.b, b.Prices[j])
		case day >= start:
			p.dropped = append(p.dropped, day)
			if inB {
				p.missingInA++
			}
		}
		if inA {
			i++
		}
		if inB {
			j++
		}
	}
	return p
}

// Returns returns both series' log returns; the i-th ends on Dates[i+1].
func (p *Pair) Returns() (a, b []float64) { return logReturns(p.a), logReturns(p.b) }

// Warnings words the findings of [Pair.Check].
func (p *Pair) Warnings() []string { return worded(p.Check()) }

// Check reports the days that the join dropped, if any. Its subject is the second series.
func (p *Pair) Check() diag.List {
	if len(p.dropped) == 0 {
		return nil
	}
	lacking := "one of them"
	switch p.missingInA {
	case 0:
		lacking = p.nameB
	case len(p.dropped):
		lacking = p.nameA
	}
	return diag.List{diag.New(LeftOut, p.nameB, "%s and %s: %s dropped, on which %s has no price (%s)",
		p.nameA, p.nameB, count(len(p.dropped), "day"), lacking, listDates(p.dropped))}
}
