package garch

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/tailpath/tailpath/internal/kernel"
	"github.com/tailpath/tailpath/internal/kernel/likelihood"
	"github.com/tailpath/tailpath/internal/scratch"
)

// lockstep is the 1 − ρ² below which an asset is the market under another name.
const lockstep = 1e-9

// The parameters of a correlation fit.
const (
	iA = iota
	iB
)

// A dccLikelihood scores (a, b), with Q̄ the mean outer product of what drives Q.
type dccLikelihood struct {
	*likelihood.DCC
	drivers [2][]float64
	qBar    Q
}

// newDCCLikelihood takes the two series' standardised shocks and what drives Q: those again, or the returns.
func newDCCLikelihood(k kernel.Kernel, shocks, drivers [2][]float64) *dccLikelihood {
	mean := func(i, j int) float64 { return floats.Dot(drivers[i], drivers[j]) / float64(len(drivers[i])) }
	q := likelihood.Symmetric{Market: mean(0, 0), Cross: mean(0, 1), Asset: mean(1, 1)}
	return &dccLikelihood{likelihood.NewDCC(k, shocks, drivers, q), drivers, Q{{q.Market, q.Cross}, {q.Cross, q.Asset}}}
}

// evaluate also returns the sum of the outer products of the days' gradients.
func (l *dccLikelihood) evaluate(x vector) (p point, scores matrix) {
	cost, gradient, hessian, outer := l.Cost(x[iA], x[iB])
	for i := range gradient {
		p.gradient[i] = gradient[i]
		copy(p.hessian[i][:], hessian[i][:])
		copy(scores[i][:], outer[i][:])
	}
	p.x, p.cost = x, cost
	return p, scores
}

func (l *dccLikelihood) problem() *problem {
	return &problem{
		evaluate: func(x vector) point {
			p, _ := l.evaluate(x)
			return p
		},
		hi:            vector{iA: 1, iB: 1},
		weights:       vector{iA: 1, iB: 1},
		memory:        iB,
		furtherStarts: l.furtherStarts,
	}
}

// furtherStarts tries weak reactions if a constant correlation fits nearly as well as the best
// so far, since the maxima are then too shallow for the grid to see. It tries strong ones if one
// of the days that drive Q stands out.
func (l *dccLikelihood) furtherStarts(best *point) []vector {
	var starts []vector
	if l.ConstantCost() < best.cost+rough {
		for _, b := range []float64{0.15, 0.45, 0.65, 0.8, 0.93} {
			starts = append(starts, vector{iA: 0.03 * (1 - b), iB: b})
		}
	}
	largestSquare := func(x []float64) (largest float64) {
		for _, v := range x {
			if v*v > largest {
				largest = v * v
			}
		}
		return largest
	}
	if dominated(max(largestSquare(l.drivers[0])/l.qBar[0][0], largestSquare(l.drivers[1])/l.qBar[1][1]), float64(len(l.drivers[0]))) {
		starts = append(starts, vector{iA: 0.0098, iB: 0.99}, vector{iA: 0.1, iB: 0.8998}, vector{iA: 0.4, iB: 0.3})
	}
	return starts
}

// fitDCC fits a and b. Their errors take the volatilities and Q̄ as known.
func fitDCC(shocks, drivers [2][]float64, form Form, last *Asset) (DCC, []Estimate, error) {
	if form == "" {
		form = Standardized
	}
	k, err := kernel.Choose()
	if err != nil {
		return DCC{}, nil, err
	}
	l := newDCCLikelihood(k, shocks, drivers)
	defer l.Release()
	p := l.problem()
	var best point
	var scores matrix
	if rho := l.qBar.Rho(); 1-rho*rho > lockstep {
		var near *vector
		if last != nil {
			near = &vector{iA: last.DCC.A, iB: last.DCC.B}
		}
		var ok bool
		if best, ok = p.minimizeNear(near, vector{iA: 0.03, iB: firstMemory}); !ok {
			return DCC{}, nil, fmt.Errorf("%w for the correlation", errNoMaximum)
		}
		if best.x[iA] == 0 {
			best.x[iB] = 0 // the correlation is constant whatever b is
		}
		best, scores = l.evaluate(best.x)
	}
	d := DCC{Form: form, A: best.x[iA], B: best.x[iB], QBar: l.qBar}
	u := newUncertainty(p, &best, &scores)
	return d, []Estimate{u.estimate("a", d.A, iA, vector{iA: 1}), u.estimate("b", d.B, iB, vector{iB: 1})}, nil
}

// filter returns each day's correlation, as known the evening before, and the next day's matrix.
func (d *DCC) filter(drivers [2][]float64) ([]float64, Q) {
	rho := scratch.Floats.Get(len(drivers[0]))
	// This is Next, on plain numbers: Go keeps no array in registers.
	rest, market, cross, asset := 1-d.A-d.B, d.QBar[0][0], d.QBar[0][1], d.QBar[1][1]
	for t, x := range drivers[0] {
		y := drivers[1][t]
		rho[t] = cross / math.Sqrt(market*asset)
		market = rest*d.QBar[0][0] + d.A*x*x + d.B*market
		cross = rest*d.QBar[0][1] + d.A*x*y + d.B*cross
		asset = rest*d.QBar[1][1] + d.A*y*y + d.B*asset
	}
	return rho, Q{{market, cross}, {cross, asset}}
}
