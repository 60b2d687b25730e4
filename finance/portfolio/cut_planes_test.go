package portfolio

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/tailpath/tailpath/finance/risk"
)

// factorPaths are unequally weighted losses of some stocks, from a market, three sectors and noise. The last column is the market.
func factorPaths(seed uint64, stocks, paths int) risk.Paths {
	r := rand.New(rand.NewPCG(seed, 1))
	p, total := risk.Paths{Losses: make([][]float32, stocks+1)}, 0.0
	for range paths {
		market, sectors := 0.4+0.2*r.Float64(), [3]float64{r.Float64() - 0.5, r.Float64() - 0.5, r.Float64() - 0.5}
		for i := range stocks {
			p.Losses[i] = append(p.Losses[i], float32((0.6+0.1*float64(i%7))*market+0.4*sectors[i%3]+0.8*(r.Float64()-0.5)))
		}
		p.Losses[stocks], p.Weights = append(p.Losses[stocks], float32(market)), append(p.Weights, 0.5+r.Float64())
		total += p.Weights[len(p.Weights)-1]
	}
	for i := range p.Weights {
		p.Weights[i] /= total
	}
	for i := range p.Losses {
		p.Names = append(p.Names, fmt.Sprint(i))
	}
	return p
}

// neutralSearch cuts the tail of a book that is long and short a million by turns, in shares of 1. The market is a hedge.
// Trading x of stock i costs x·(0.0001 + 0.00001·(1 + i mod 5)·√x).
func neutralSearch(t testing.TB, paths risk.Paths, cut float64, byCost bool) *cutSearch {
	t.Helper()
	s, err := newSample(slices.Values([]risk.Paths{paths}))
	if err != nil {
		t.Fatal(err)
	}
	stocks := len(paths.Names) - 1
	held, candidates := make([]float64, stocks+1), []candidate{}
	for i, name := range paths.Names {
		side, cost := float64(1-2*(i%2)), func(x float64) float64 { return x * (1e-4 + 1e-5*float64(1+i%5)*math.Sqrt(x)) }
		if i < stocks {
			held[i], candidates = side*1e6, append(candidates, candidate{name: name, price: 1, most: 1e6, stub: 1, column: name, units: -side, cost: cost})
			continue
		}
		for _, side := range []float64{-1, 1} {
			candidates = append(candidates, candidate{name: name, price: 1, most: math.Inf(1), column: name, units: side, cost: cost})
		}
	}
	measure := tailMeasure(candidates, s, held)
	before, _ := measure(make([]float64, len(candidates)))
	return &cutSearch{candidates: candidates, measure: measure, allowed: (1 - cut) * before, gross: 1e6 * float64(stocks), byCost: byCost}
}

// The optima are those of cvxpy (Clarabel) for Rockafellar and Uryasev's whole programme on the same paths.
func TestTheTailCutIsCvxpysOptimum(t *testing.T) {
	for _, c := range []struct {
		stocks  int
		cut     float64
		byCost  bool
		optimum float64
	}{
		{4, 0.3, false, 420148.45},
		{40, 0.3, false, 1424123.8},
		{40, 0.9, false, 4673945.5},
		{40, 0.6, true, 27355.623},
	} {
		s := neutralSearch(t, factorPaths(1, c.stocks, 2000), c.cut, c.byCost)
		lots, err := s.lots(t.Context())
		if err != nil {
			t.Fatal(err)
		}
		if loss, _ := s.measure(lots); loss > s.allowed || math.Abs(s.total(lots)/c.optimum-1) > 0.002 {
			t.Errorf("%+v: the price is %.8g, and the loss %g where %g is allowed", c, s.total(lots), loss, s.allowed)
		}
	}
}

func TestFeesMakeFewerOrders(t *testing.T) {
	s := neutralSearch(t, factorPaths(2, 20, 1000), 0.3, true)
	free, _ := s.lots(t.Context())
	s.fee = 300
	charged, err := s.lots(t.Context())
	if loss, _ := s.measure(charged); err != nil || loss > s.allowed || s.total(charged) >= s.total(free) {
		t.Errorf("with fees the orders cost %g, and those found without them %g (%v)", s.total(charged), s.total(free), err)
	}
}

func TestACutOutOfReachGoesAsFarAsItCan(t *testing.T) {
	s := neutralSearch(t, factorPaths(3, 2, 1000), 0.99, false)
	s.candidates[1].most, s.candidates[2].most, s.candidates[3].most = 0, 0, 0
	least := math.Inf(1)
	for sold := 0.0; sold <= 1e6; sold += 1e4 {
		loss, _ := s.measure([]float64{sold, 0, 0, 0})
		least = min(least, loss)
	}
	s.allowed = least - 1e5
	lots, err := s.lots(t.Context())
	if loss, _ := s.measure(lots); err != nil || loss > least+0.003*1e6 {
		t.Errorf("the loss is %g, and a grid finds %g (%v)", loss, least, err)
	}
}

func TestTheTailIsThatOfTheSortedPaths(t *testing.T) {
	r := rand.New(rand.NewPCG(4, 4))
	for trial := range 200 {
		paths, level := factorPaths(uint64(trial), 1, 1+r.IntN(60)), 0.5+0.49*r.Float64()
		order := make([]int, len(paths.Weights))
		for i := range order {
			order[i], paths.Losses[0][i] = i, float32(r.IntN(12)) // with ties
		}
		sortBy(order, func(i int) float64 { return -float64(paths.Losses[0][i]) })
		left, wantVaR, wantES := 1-level, 0.0, 0.0
		for _, i := range order {
			if w := min(left, paths.Weights[i]); w > 0 {
				wantVaR, left = float64(paths.Losses[0][i]), left-w
				wantES += w * wantVaR / (1 - level)
			}
		}
		s, _ := newSample(slices.Values([]risk.Paths{paths}))
		if got, rates := s.tail([]float64{2, 0}, level); got != 2*wantVaR || math.Abs(rates[0]-wantES) > 1e-9 {
			t.Fatalf("trial %d: VaR %g and ES %g, want %g and %g", trial, got/2, rates[0], wantVaR, wantES)
		}
	}
}

func TestNoStubIsLeft(t *testing.T) {
	// Closing A and selling one dear share of B overshoots by one share of A.
	candidates := []candidate{{name: "A", price: 10, most: 100, stub: 1, reduction: 0.5}, {name: "B", price: 100, most: 50, stub: 1, reduction: 0.4}}
	for target := 480.0; target < 560; target++ {
		if lots := cheapestLots(candidates, target); lots[0] == 99 || lossRemoved(candidates, lots) < target-1e-6 {
			t.Errorf("a target of %g sells %v", target, lots)
		}
	}
}

// BenchmarkTailCut is the search alone at its hardest: a neutral book of 500, where no position stands out.
func BenchmarkTailCut(b *testing.B) {
	paths := factorPaths(1, 500, 1<<15)
	for _, byCost := range []bool{false, true} {
		b.Run(fmt.Sprint("cost=", byCost), func(b *testing.B) {
			for b.Loop() {
				if _, err := neutralSearch(b, paths, 0.5, byCost).lots(b.Context()); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}

// A few contracts of a hedge stand among many shares. However they round, the shares make up the difference.
func TestProRataReachesTheCutInWholeLots(t *testing.T) {
	r := rand.New(rand.NewPCG(5, 1))
	for range 500 {
		contracts, cut := float64(2+r.IntN(12)), 0.05+0.6*r.Float64()
		candidates := []candidate{{price: 100, most: 60000, reduction: 0.5}, {price: 40, most: 90000, reduction: 0.3}, {price: 1e4, most: contracts, reduction: -8}}
		before := 0.5*100*60000 + 0.3*40*90000 - 8e4*contracts
		s := &cutSearch{candidates: candidates, measure: meanMeasure(candidates, before), allowed: (1 - cut) * before}
		lots := s.proRata()
		achieved := (50*lots[0] + 12*lots[1] - 8e4*lots[2]) / before
		if achieved < cut-1e-8 || achieved > cut+(50+12)/before {
			t.Fatalf("%g contracts: %v cut %.6f, not %.6f", contracts, lots, achieved, cut)
		}
		for i, p := range candidates {
			if lots[i] != math.Round(lots[i]) || math.Abs(lots[i]-lots[0]/60000*p.most) > 1.25 {
				t.Fatalf("%v are not one share of each position, in whole lots", lots)
			}
		}
	}
}
