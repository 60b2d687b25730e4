package risk

import (
	"math"
	"slices"
	"testing"

	"github.com/tailpath/tailpath/finance/garch"
)

// putOnTheIndex pays what the index has lost beyond a share of its price, on a day.
func putOnTheIndex(day int, beyond float32) Payoff {
	return Payoff{Series: []string{"INDEX"}, Day: day, Loss: func(dst []float32, p Paths) {
		for i, loss := range p.Losses[0] {
			dst[i] = -max(loss-beyond, 0)
		}
	}}
}

// Short puts that settle on day 10 lose 15% just where the market is down 25% on that day, which a waypoint asks directly.
func TestReverseStressFindsACrashThatIsOverByTheHorizon(t *testing.T) {
	ref, open := readStress(t), math.Inf(-1)
	o := Options{LossModel: Calibrated, SkipLRMES: true, Precision: 0.003, Payoffs: map[string]Payoff{"put": putOnTheIndex(10, 0.1)}}
	want := simulate(t, ref.model, Scenario{Horizon: 63, Waypoints: []Waypoint{{10, open, -0.25}}}, o)
	got := simulate(t, ref.model, Scenario{Horizon: 63, Shocks: []Shock{{Name: "book", Weights: map[string]float64{"put": -1}, Low: open, High: -0.15}}}, o)
	near(t, "the probability", got.Probability, want.Probability, got.ProbabilitySE, want.ProbabilitySE)
	near(t, "the market's loss", got.Market.Mean, want.Market.Mean, got.Market.SE, want.Market.SE)
	if want.Probability > 1e-4 || got.ProbabilitySE > 0.01*got.Probability || got.Paths > 1<<16 {
		t.Errorf("%g ± %g took %d paths", got.Probability, got.ProbabilitySE, got.Paths)
	}
}

// Plain sampling, keeping what meets the shock, checks a book that can lose on three days, under each distribution of shocks.
func TestScoresOnSeveralDaysMatchRejection(t *testing.T) {
	const paths = 1 << 17
	shock := Shock{Name: "book", Weights: map[string]float64{"soon": -3, "later": -1, "BANK": 0.4}, Low: math.Inf(-1), High: -0.12}
	for _, shocks := range allShocks {
		t.Run(string(shocks), func(t *testing.T) {
			m := twoBanks(shocks)
			m.Market.Name, m.Assets[0].Name, m.Assets[0].Crisis = "INDEX", "BANK", &garch.Crisis{Beta: 1.3, Sigma: 0.012, BetaSD: 0.3}
			m.Assets, m.Correlation = m.Assets[:1], nil
			o := Options{LossModel: Calibrated, SkipLRMES: true, Precision: 0.002, Payoffs: map[string]Payoff{"soon": putOnTheIndex(4, 0.03), "later": putOnTheIndex(16, 0.05)}}
			got := simulate(t, m, Scenario{Horizon: 40, Shocks: []Shock{shock}}, o)
			o.Book, o.MinPaths, o.Seed = shock.Weights, paths, 99
			var kept []float64
			for p := range simulate(t, m, Scenario{Horizon: 40}, o).Book.Paths() {
				for i := range p.Weights {
					if shock.metOn(p, i) {
						kept = append(kept, float64(p.Losses[slices.Index(p.Names, "BANK")][i]))
					}
				}
			}
			want, se := meanAndError(kept)
			near(t, "BANK's loss", crisisOf(got, "BANK").Mean, want, crisisOf(got, "BANK").SE, math.Sqrt2*se) // paths come in pairs
			near(t, "the probability", got.Probability, float64(len(kept))/paths, got.ProbabilitySE, math.Sqrt(2*float64(len(kept)))/paths)
		})
	}
}
