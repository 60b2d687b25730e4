package garch

import (
	"fmt"
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/tailpath/tailpath/internal/kernel"
)

// wantExactDerivatives compares the gradient and Hessian with central differences.
func wantExactDerivatives(t *testing.T, p *problem, x vector) {
	t.Helper()
	const h = 1e-6
	at := p.evaluate(x)
	for i := range x {
		if p.lo[i] == p.hi[i] {
			continue
		}
		up, down := x, x
		up[i], down[i] = x[i]+h, x[i]-h
		above, below := p.evaluate(up), p.evaluate(down)
		wantNear(t, fmt.Sprint("gradient ", i), at.gradient[i], (above.cost-below.cost)/(2*h), 1e-5*(1+math.Abs(at.gradient[i])))
		for j := range x {
			if p.lo[j] < p.hi[j] {
				wantNear(t, fmt.Sprint("hessian ", i, j), at.hessian[i][j], (above.gradient[j]-below.gradient[j])/(2*h), 1e-5*(1+math.Abs(at.hessian[i][j])))
			}
		}
	}
}

func TestVolatilityDerivativesAreExact(t *testing.T) {
	returns := returnsFrom(GJR{0.05, 0.05, 0.1, 0.85}, draws(seeded(1), 303, 6))
	for mask := range 8 {
		options := Options{Shocks: []Shocks{Normal, StudentT}[mask&1], Mean: mask&2 != 0, Symmetric: mask&4 != 0}
		t.Run(fmt.Sprintf("%+v", options), func(t *testing.T) {
			for _, k := range kernel.Available() {
				l := newGJRLikelihood(k, returns, options)
				x := l.start()
				x[iTail] *= 1.1 // gonum's digamma steps by 1e-10 at whole numbers, which a difference magnifies
				wantExactDerivatives(t, l.problem(), x)
				var want matrix
				at, scores := l.withScores(x)
				wantNear(t, "cost", l.evaluate(x).cost, l.general(x, &want).cost, 1e-9)
				wantNear(t, "cost with scores", at.cost, l.evaluate(x).cost, 1e-9)
				for i := range want {
					if !floats.EqualApprox(scores[i][:], want[i][:], 1e-9) {
						t.Errorf("%v: scores %v, want %v", k, scores[i], want[i])
					}
				}
			}
		})
	}
}

func TestCorrelationDerivativesAreExact(t *testing.T) {
	rng := seeded(2)
	market := draws(rng, 300, 0)
	shocks := [2][]float64{market, followerShocks(0.05, 0.9, market, draws(rng, 300, 0))}
	for _, drivers := range [][2][]float64{shocks, {returnsFrom(typical, shocks[0]), returnsFrom(typical, shocks[1])}} {
		wantExactDerivatives(t, newDCCLikelihood(kernel.Go, shocks, drivers).problem(), vector{iA: 0.07, iB: 0.8})
	}
}

func TestLogLikIsTheSumOfGonumsDensities(t *testing.T) {
	returns := returnsFrom(typical, draws(seeded(3), 600, 5))
	for _, shocks := range []Shocks{Normal, StudentT} {
		s, sum := must(FitReturns(returns, Options{Shocks: shocks}))(t), 0.0
		for day, sigma := range s.filter(returns)[:len(returns)] {
			if shocks == Normal {
				sum += distuv.Normal{Sigma: sigma}.LogProb(returns[day])
			} else {
				sum += distuv.StudentsT{Sigma: sigma * math.Sqrt((s.Nu-2)/s.Nu), Nu: s.Nu}.LogProb(returns[day])
			}
		}
		wantNear(t, string(shocks), s.LogLik, sum, 1e-7)
	}
}

// Short windows with jumps have several maxima. None of many random starts may find a better one.
func TestSearchFindsTheBestOfSeveralMaxima(t *testing.T) {
	rng := seeded(4)
	for trial := range 30 {
		returns := returnsFrom(GJR{0.1, 0.03, 0.06, 0.84}, draws(rng, 300, 4))
		returns[rng.IntN(len(returns))] = 8 * rng.NormFloat64()
		l := newGJRLikelihood(kernel.Go, returns, Options{})
		p := l.problem()
		best, ok := p.minimize(l.start())
		for range 20 {
			beta, share := 0.999*rng.Float64(), rng.Float64()
			reaction := (MaxPersistence - beta) * rng.Float64()
			start := vector{1 - beta - reaction, 2 * reaction * share, 2 * reaction * (1 - share), beta}
			if other, converged := p.descend(start, func(float64) float64 { return tolerance }); !ok || converged && other.cost < best.cost-1e-3 {
				t.Fatalf("trial %d: found %.4f at %.4f, but %.4f gives %.4f", trial, best.cost, best.x, other.x, other.cost)
			}
		}
	}
}

func TestASearchThatCannotMoveReportsFailure(t *testing.T) {
	for name, cost := range map[string]float64{"flat despite its gradient": 1, "not a number": math.NaN()} {
		p := &problem{
			evaluate: func(x vector) point {
				return point{x: x, cost: cost, gradient: vector{-1e3}, hessian: matrix{{1e6}, {0, 1}}}
			},
			hi:            vector{1e3, 1},
			memory:        iB,
			furtherStarts: func(*point) []vector { return nil },
		}
		if at, ok := p.minimize(vector{0.03, firstMemory}); ok {
			t.Errorf("%s: reported a minimum at %v", name, at.x)
		}
	}
}
