package data

import "fmt"

// A Pair is two series on the dates that they share.
type Pair struct {
	Dates []Date
	A, B  []float64 // the two series' prices

	// Dropped holds the dates, within the span that both series cover, on which only one has a price.
	Dropped []Date

	nameA, nameB string
	missingInA   int // how many of the dropped days
}

// Join matches two series by date as written. It never fills a gap: a day that either lacks
// is left out of both, so that their returns cover the same spans.
func Join(a, b *Series) *Pair {
	n := min(a.Len(), b.Len())
	p := &Pair{
		Dates: make([]Date, 0, n), A: make([]float64, 0, n), B: make([]float64, 0, n),
		nameA: a.Name, nameB: b.Name,
	}
	start := max(a.First(), b.First())
	for i, j := 0, 0; i < a.Len() && j < b.Len(); {
		day := min(a.Dates[i], b.Dates[j])
		inA, inB := a.Dates[i] == day, b.Dates[j] == day
		switch {
		case inA && inB:
			p.Dates, p.A, p.B = append(p.Dates, day), append(p.A, a.Prices[i]), append(p.B, b.Prices[j])
		case day >= start:
			p.Dropped = append(p.Dropped, day)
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
func (p *Pair) Returns() (a, b []float64) { return logReturns(p.A), logReturns(p.B) }

// Warnings reports the days that the join dropped, if any.
func (p *Pair) Warnings() []string {
	if len(p.Dropped) == 0 {
		return nil
	}
	lacking := "one of them"
	switch p.missingInA {
	case 0:
		lacking = p.nameB
	case len(p.Dropped):
		lacking = p.nameA
	}
	return []string{fmt.Sprintf("%s and %s: %s dropped, on which %s has no price (%s)",
		p.nameA, p.nameB, count(len(p.Dropped), "day"), lacking, listDates(p.Dropped))}
}
