package cli

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/tailpath/tailpath/internal/testenv"
	"github.com/tailpath/tailpath/internal/workbench"
)

func realPrices(t testing.TB, name string) string {
	t.Helper()
	if testing.Short() {
		t.Skip("skipped: real prices take seconds")
	}
	return testenv.Shared(t, "data/prices/"+name+".csv")
}

func TestCitigroupFromRealPrices(t *testing.T) {
	// An independent fit and importance sampler give 0.33591 ± 0.00012.
	a := runJSON[riskJSON](t, "risk", realPrices(t, "sp500_citi_2012_2017")).Assets[0]
	if math.Abs(a.LRMES-0.33591) > 4*math.Hypot(a.SE, 0.00012) {
		t.Errorf("LRMES = %g ± %g", a.LRMES, a.SE)
	}
}

func TestFourLayoutsOfOneBookAgree(t *testing.T) {
	prices, loss := realPrices(t, "panel_2000_2020"), 0.0
	for _, layout := range []string{"plain", "schwab", "fidelity", "ibkr"} {
		holdings := testenv.Shared(t, "data/holdings/"+layout+".csv")
		p := runJSON[riskJSON](t, "risk", prices, "--holdings", holdings, "--window", "3y", "--precision", "0.01").Portfolio
		option := 1280.0
		if layout == "plain" {
			loss, option = p.ExpectedLoss, 0
		} else if len(p.Unmodelled) != 0 {
			t.Errorf("%s: unmodelled %v", layout, p.Unmodelled)
		}
		stocks := p.ExpectedLoss
		for _, c := range p.Contributions {
			if c.Kind == "option" {
				stocks -= c.ExpectedLoss
			}
		}
		if p.Value != 5_017_454+option || p.Gross != 15_016_490+option || p.Cash != 5e6 || p.NAV != 10_017_454+option || math.Abs(stocks/loss-1) > 1e-12 {
			t.Errorf("%s: value %f, gross %f, cash %f, NAV %f, loss %f (plain: %f)", layout, p.Value, p.Gross, p.Cash, p.NAV, p.ExpectedLoss, loss)
		}
	}
}

func TestReduceTradesTheLeastOnARealBook(t *testing.T) {
	checkQuarterCut(t, "AAPL", realPrices(t, "panel_2000_2020"), "--holdings", testenv.Shared(t, "data/holdings/schwab.csv"))
}

func TestSRISKOfTheFinancials(t *testing.T) {
	asOf := func(date string) riskJSON {
		return runJSON[riskJSON](t, "risk", realPrices(t, "financials_prices"), "--as-of", date, "--precision", "0.005",
			"--caps", realPrices(t, "financials_market_caps"), "--book-assets", realPrices(t, "financials_assets"),
			"--book-equity", realPrices(t, "financials_equity"), "--separate-accounts", realPrices(t, "financials_separate_accounts"))
	}
	// Brownlees and Engle (2017) name these among the top contributors of early 2005.
	firms := asOf("2005-03-31").Assets
	slices.SortFunc(firms, func(a, b workbench.AssetRisk) int { return int(*b.SRISK - *a.SRISK) })
	for _, name := range []string{"FNMA", "FMCC", "MS"} {
		if !slices.ContainsFunc(firms[:5], func(a workbench.AssetRisk) bool { return a.Name == name }) {
			t.Errorf("%s is not in the top five", name)
		}
	}
	r := asOf("2009-03-09")
	if len(r.Assets) != 19 || len(r.Skipped) != 1 || r.Skipped[0].Name != "LEH" || !strings.Contains(strings.Join(r.Warnings.Strings(), "\n"), "capped") {
		t.Errorf("%d firms, skipped %v, warnings %q", len(r.Assets), r.Skipped, r.Warnings)
	}
}

func TestAugust2008RanksTheLossesThatFollowed(t *testing.T) {
	h := runJSON[workbench.HistoryResult](t, "history", realPrices(t, "panel_2000_2020"), "--start", "2008-08-01", "--as-of", "2008-08-29", "--score")
	// Independent code gives 0.82 and 0.77. Among 24 stocks, one swap of near-equal forecasts moves the first by up to 0.02.
	s := h.Dates[0].Score
	if !s.Crisis || math.Abs(*s.RankCorrelation-0.82) > 0.03 || math.Abs(*s.RankCorrelationBeta-0.77) > 0.005 {
		t.Errorf("crisis %t, rank correlations %g and %g", s.Crisis, *s.RankCorrelation, *s.RankCorrelationBeta)
	}
}
