package execution

import (
	"fmt"
	"math"
	"testing"
)

// everyCalendar returns the least cost of a basket without lots, by solving the convex problem
// that is left for each choice of the periods in which each asset trades.
func everyCalendar(t *testing.T, p Problem) float64 {
	t.Helper()
	least := math.Inf(1)
	for choice := range 1 << (len(p.Assets) * p.Periods) {
		q := Problem{Periods: p.Periods, Risk: p.Risk}
		for i, a := range p.Assets {
			caps := make(Values, p.Periods)
			for k := range caps {
				if choice>>(i*p.Periods+k)&1 == 1 {
					caps[k] = a.MaxTrade.at(k+1, math.Inf(1))
				}
			}
			a.MaxTrade, a.Fee = caps, nil
			q.Assets = append(q.Assets, a)
		}
		if q.Validate() != nil {
			continue
		}
		plan, err := Solve(t.Context(), q, Options{Particles: 1})
		if err != nil {
			t.Fatal(err)
		}
		least = min(least, p.Costs(plan.Positions).Total())
	}
	return least
}

func TestBasketsWithFeesMatchEveryCalendar(t *testing.T) {
	for i := range cases(t, 1, 40) {
		g := seeded(i)
		g.periods, g.size, g.fees, g.powers = 3, 1000, true, []float64{1.5, 2}
		p := g.problem(3+i%2).restated(0, 1, 1, 0)
		if e := excess(mustSolve(t, p).Cost, everyCalendar(t, p)); e > 1e-4 {
			t.Errorf("case %d costs %.2g too much", i, e)
		}
	}
}

// Pairs that share no risk cost the sum of their own least costs, which the solver is not told.
func TestLargeBasketsMatchTheirPairs(t *testing.T) {
	const pairs = 10
	for i := range cases(t, 1, 20) {
		g := seeded(i)
		g.periods, g.size, g.fees, g.powers = 6, 8, true, []float64{1.5, 2}
		p, least := Problem{Periods: g.periods}, 0.0
		for k := range pairs {
			pair := g.problem(2)
			least += exhaustive(pair, 2*g.size+2)
			for j, a := range pair.restated(0, 1, 1, 1).Assets {
				row := make([]float64, 2*pairs)
				copy(row[2*k:], pair.Risk[j])
				a.Name = fmt.Sprint(a.Name, "-", k)
				p.Assets, p.Risk = append(p.Assets, a), append(p.Risk, row)
			}
		}
		if e := excess(mustSolve(t, p).Cost, least); e > 1e-4 {
			t.Errorf("case %d costs %.2g too much", i, e)
		}
	}
}

func TestPolishSizesALongRunOfTickets(t *testing.T) {
	const periods, fee = 1000, 1e-3
	b, err := newBasket(Problem{Periods: periods, Assets: []Asset{{End: periods, Impact: Values{1}, Fee: Values{fee}}}})
	if err != nil {
		t.Fatal(err)
	}
	x := make([]float64, periods+1)
	for k := range x {
		x[k] = float64(k) * (0.5 + 0.5*float64(k)/periods)
	}
	l := b.legs[0].confined(0)
	x, err = l.polish(t.Context(), x, 0.01)
	if want := periods * (1 + fee); err != nil || excess(l.cost(x), want) > 1e-9 {
		t.Errorf("cost %.12g (%v), want the even pace's %g", l.cost(x), err, want)
	}
}
