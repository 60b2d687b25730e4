package garch

import (
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/tailpath/tailpath/data"
	"github.com/tailpath/tailpath/internal/testenv"
)

var typical = GJR{Omega: 3e-6, Alpha: 0.03, Gamma: 0.1, Beta: 0.9}

func seeded(seed uint64) *rand.Rand { return rand.New(rand.NewPCG(seed, 0)) }

// draws returns independent shocks of variance 1: normal if nu is 0, else t.
func draws(rng *rand.Rand, n int, nu float64) []float64 {
	shocks := make([]float64, n)
	for t := range shocks {
		if shocks[t] = rng.NormFloat64(); nu > 0 {
			shocks[t] = distuv.StudentsT{Sigma: math.Sqrt((nu - 2) / nu), Nu: nu, Src: rng}.Rand()
		}
	}
	return shocks
}

// returnsFrom runs the textbook recursion, apart from the code under test.
func returnsFrom(p GJR, shocks []float64) []float64 {
	v, returns := p.Omega/(1-p.Alpha-p.Gamma/2-p.Beta), make([]float64, len(shocks))
	for t, e := range shocks {
		r := math.Sqrt(v) * e
		returns[t], v = r, p.Omega+p.Alpha*r*r+p.Gamma*r*min(r, 0)+p.Beta*v
	}
	return returns
}

// followerShocks returns an asset's shocks under Engle's DCC with a long-run correlation of 0.5.
func followerShocks(a, b float64, market, residual []float64) []float64 {
	mm, ma, aa := 1.0, 0.5, 1.0
	shocks := make([]float64, len(market))
	for t, x := range market {
		rho := ma / math.Sqrt(mm*aa)
		y := rho*x + math.Sqrt(1-rho*rho)*residual[t]
		shocks[t], mm, ma, aa = y, 1-a-b+a*x*x+b*mm, (1-a-b)/2+a*x*y+b*ma, 1-a-b+a*y*y+b*aa
	}
	return shocks
}

func pricesFrom(name string, returns []float64) *data.Series {
	s := &data.Series{Name: name, Dates: []data.Date{data.NewDate(2000, 1, 1)}, Prices: []float64{100}}
	for t, r := range returns {
		s.Dates, s.Prices = append(s.Dates, s.Dates[t]+1), append(s.Prices, s.Prices[t]*math.Exp(r))
	}
	return s
}

func simulatedPair(seed uint64, n int, a, b float64) (market, asset *data.Series) {
	rng := seeded(seed)
	shocks := draws(rng, n, 0)
	return pricesFrom("M", returnsFrom(typical, shocks)), pricesFrom("A", returnsFrom(typical, followerShocks(a, b, shocks, draws(rng, n, 0))))
}

func withoutDays(s *data.Series, from, to int) *data.Series {
	return &data.Series{Name: s.Name, Dates: slices.Concat(s.Dates[:from], s.Dates[to:]), Prices: slices.Concat(s.Prices[:from], s.Prices[to:])}
}

func must[T any](v T, err error) func(testing.TB) T {
	return func(t testing.TB) T {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
		return v
	}
}

func sharedPrices(t testing.TB, name string) []*data.Series {
	t.Helper()
	f := must(os.Open(testenv.Shared(t, "data/prices/"+name)))(t)
	defer func() { _ = f.Close() }()
	return must(data.ReadPrices(t.Context(), name, f, data.Options{}))(t)
}

func estimateOf(t *testing.T, s *Series, name string) Estimate {
	t.Helper()
	i := slices.IndexFunc(s.Fit.Estimates, func(e Estimate) bool { return e.Name == name })
	if i < 0 {
		t.Fatalf("no estimate of %s", name)
	}
	return s.Fit.Estimates[i]
}

func wantNear(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s is %.9g, want %.9g ± %.3g", what, got, want, tolerance)
	}
}
