package garch

import (
	"math"

	"github.com/tailpath/tailpath/data"
)

// A Report says how well a series' parameters are known and how well they fit.
// It is for people: nothing is simulated from it, and reading a model file leaves it out.
type Report struct {
	FirstDate    data.Date  `json:"first_date,omitempty"` // of the prices used
	LastDate     data.Date  `json:"last_date,omitempty"`
	Persistence  float64    `json:"persistence"`
	LongRunSigma float64    `json:"long_run_sigma"`
	Estimates    []Estimate `json:"estimates"` // an asset's end with DCC's a and b
	Checks       []Check    `json:"checks"`
}

// Capped reports whether persistence is on its bound, so that the long-run volatility means little.
func (r *Report) Capped() bool { return r.Persistence > MaxPersistence-1e-9 }

// An Estimate is a fitted parameter. Its errors are nil where they cannot be had: on a bound,
// or where the likelihood is flat. The others' errors take such a parameter as known.
type Estimate struct {
	Name     string   `json:"name"`
	Value    float64  `json:"value"`
	SE       *float64 `json:"se"`        // from the Hessian
	RobustSE *float64 `json:"robust_se"` // Bollerslev and Wooldridge's sandwich
	OnBound  bool     `json:"on_bound"`
}

// An uncertainty gives standard errors at a minimum, along the bounds that hold there.
type uncertainty struct {
	bound     [maxParams]bool
	dependent int    // on the persistence cap, the parameter that the others then decide; else -1
	follows   vector // how far it moves with each of them
	hessian   *cholesky
	scores    matrix
}

func newUncertainty(p *problem, at *point, scores *matrix) *uncertainty {
	u := &uncertainty{dependent: -1}
	for i, x := range at.x {
		u.bound[i] = x == p.lo[i] || x == p.hi[i]
		if !u.bound[i] && p.weights[i] > 0 && p.capped(&at.x) {
			u.dependent = i
		}
	}
	if u.dependent >= 0 {
		u.bound[u.dependent] = true
		for i, w := range p.weights {
			u.follows[i] = -w / p.weights[u.dependent]
		}
	}
	hessian := u.restrictBoth(at.hessian)
	if factor := new(cholesky); factor.factorize(&hessian, u.bound) {
		u.hessian, u.scores = factor, u.restrictBoth(*scores)
	}
	return u
}

// restrict turns a gradient into one along the persistence cap.
func (u *uncertainty) restrict(v vector) vector {
	if u.dependent >= 0 {
		along := v[u.dependent]
		for i := range v {
			v[i] += u.follows[i] * along
		}
	}
	return v
}

func (u *uncertainty) restrictBoth(m matrix) matrix {
	var turned matrix
	for i := range m {
		for j, x := range u.restrict(m[i]) {
			turned[j][i] = x
		}
	}
	for i := range turned {
		turned[i] = u.restrict(turned[i])
	}
	return turned
}

// estimate describes a function of the parameters with this gradient, which is on a bound if parameter i is.
func (u *uncertainty) estimate(name string, value float64, i int, gradient vector) Estimate {
	e := Estimate{Name: name, Value: value, OnBound: u.bound[i]}
	if e.OnBound || u.hessian == nil {
		return e
	}
	gradient = u.restrict(gradient)
	solved := u.hessian.solve(gradient)
	spread := u.scores.times(&solved)
	e.SE, e.RobustSE = standardError(gradient.dot(&solved)), standardError(spread.dot(&solved))
	return e
}

func standardError(variance float64) *float64 {
	if !(variance > 0) || math.IsInf(variance, 0) {
		return nil
	}
	return new(math.Sqrt(variance))
}
