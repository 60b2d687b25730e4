package garch

import "fmt"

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

// furtherStarts tries strong reactions, if one of the days that drive Q stands out.
func (l *dccLikelihood) furtherStarts(vector) []vector {
	var market, asset float64
	for t := range l.days {
		market, asset = max(market, l.days[t].market), max(asset, l.days[t].asset)
	}
	if !dominated(max(market/l.qBar[0][0], asset/l.qBar[1][1]), float64(len(l.days))) {
		return nil
	}
	return []vector{{iA: 0.0098, iB: 0.99}, {iA: 0.1, iB: 0.8998}, {iA: 0.4, iB: 0.3}}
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
			return DCC{}, nil, fmt.Errorf("%w of its correlation", errNoMaximum)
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
