package garch

import (
	"fmt"
	"math"
)

// lockstep is the 1 − ρ² below which an asset is the market under another name.
const lockstep = 1e-9

func (l *dccLikelihood) problem() *problem {
	return &problem{
		evaluate:      func(x vector) point { return l.evaluate(x, nil) },
		hi:            vector{iA: 1, iB: 1},
		weights:       vector{iA: 1, iB: 1},
		memory:        iB,
		furtherStarts: l.furtherStarts,
	}
}

// furtherStarts tries weak reactions if a constant correlation fits nearly as well as the best
// so far, since the maxima are then too shallow for the ladder to see. It tries strong ones if one
// of the days that drive Q stands out.
func (l *dccLikelihood) furtherStarts(best *point) []vector {
	var starts []vector
	var market, asset, squares, product float64
	for _, day := range l.days {
		market, asset = max(market, day.market), max(asset, day.asset)
		squares, product = squares+day.squares, product+day.product
	}
	n, rho := float64(len(l.days)), l.qBar.Rho()
	if constant := (n*math.Log(1-rho*rho) + (squares-2*rho*product)/(1-rho*rho) - squares) / 2; constant < best.cost+rough {
		for _, b := range []float64{0.15, 0.45, 0.65, 0.8, 0.93} {
			starts = append(starts, vector{iA: 0.03 * (1 - b), iB: b})
		}
	}
	if dominated(max(market/l.qBar[0][0], asset/l.qBar[1][1]), n) {
		starts = append(starts, vector{iA: 0.0098, iB: 0.99}, vector{iA: 0.1, iB: 0.8998}, vector{iA: 0.4, iB: 0.3})
	}
	return starts
}

// fitDCC fits a and b. Their errors take the volatilities and Q̄ as known.
func fitDCC(shocks, drivers [2][]float64, form Form) (DCC, []Estimate, error) {
	if form == "" {
		form = Standardized
	}
	l := newDCCLikelihood(shocks, drivers)
	p := l.problem()
	var best point
	var scores matrix
	if rho := l.qBar.Rho(); 1-rho*rho > lockstep {
		var ok bool
		if best, ok = p.minimize(vector{iA: 0.03, iB: firstRung}); !ok {
			return DCC{}, nil, fmt.Errorf("%w for the correlation", errNoMaximum)
		}
		if best.x[iA] == 0 {
			best.x[iB] = 0 // the correlation is constant whatever b is
		}
		best = l.evaluate(best.x, &scores)
	}
	d := DCC{Form: form, A: best.x[iA], B: best.x[iB], QBar: l.qBar}
	u := newUncertainty(p, &best, &scores)
	return d, []Estimate{u.estimate("a", d.A, iA, vector{iA: 1}), u.estimate("b", d.B, iB, vector{iB: 1})}, nil
}

// filter returns each day's correlation, as known the evening before, and the next day's matrix.
func (d *DCC) filter(drivers [2][]float64) ([]float64, Q) {
	rho, q := make([]float64, len(drivers[0])), d.QBar
	for t := range rho {
		rho[t], q = q.Rho(), d.Next(q, drivers[0][t], drivers[1][t])
	}
	return rho, q
}
