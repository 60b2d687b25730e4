package portfolio

import (
	"context"
	"math"
	"os"
	"testing"

	"github.com/tailpath/tailpath/data"
	"github.com/tailpath/tailpath/finance/garch"
	"github.com/tailpath/tailpath/internal/testenv"
)

func sharedPrices(t *testing.T, name string) []*data.Series {
	file := must(os.Open(testenv.Shared(t, "data/prices/"+name)))
	defer func() { _ = file.Close() }()
	return must(data.ReadPrices(context.Background(), name, file, data.Options{}))
}

// The manual's figures are the ones that this logs. Each fall is forecast from a fit as of its first day, for a life of a month.
func TestTheVolatilityRuleAgainstRealFalls(t *testing.T) {
	testenv.Long(t)
	implied := sharedPrices(t, "implied_volatility.csv.gz")
	for _, c := range []struct {
		file   string
		stocks bool
	}{{"etfs_1993_2026.csv.gz", false}, {"panel_2000_2020.csv", true}} {
		prices := sharedPrices(t, c.file)
		market := data.Find(prices, "SP500")
		whole := &Book{valuer: newValuer(&garch.Model{Market: garch.Series{Name: "SP500"}}, prices, Options{})}
		var cases, rule, bias, unchanged float64
		for _, fall := range whole.WorstFalls(100, 126) {
			if market.Index(fall.From) < 500 {
				continue
			}
			fitter := must(garch.NewFitter(market.Between(0, fall.From), garch.Options{}))
			past := (&Book{valuer: whole.valuer, market: &fitter.Market}).newPastPath(fall, market)
			for _, quotes := range implied {
				own, beta := data.Find(prices, quotes.Name), 1.0
				if first, quoted := fall.start(quotes); !quoted || quotes.Last() < fall.To || c.stocks != (own != nil) || !c.stocks && quotes.Name != "VIX" {
					continue
				} else if c.stocks {
					beta = must(fitter.Asset(own.Between(0, fall.From))).Crisis.Beta
				} else if quotes.Dates[first] != fall.From {
					t.Errorf("there is no VIX on %s", fall.From)
				}
				now, then := quotes.Prices[quotes.Index(fall.From)]/100, quotes.Prices[quotes.Index(fall.To)]/100
				p := (&option{blackScholes: blackScholes{years: 30 / calendarDays}, days: 21, variance: now * now, beta: beta}).after(0, &fitter.Market)
				forecast := math.Sqrt(max(p.intercept+p.slope*past.variances[len(past.days)-1], p.floor))
				cases, rule, bias, unchanged = cases+1, rule+math.Pow(math.Log(forecast/then), 2), bias+math.Log(forecast/then), unchanged+math.Pow(math.Log(now/then), 2)
				if !c.stocks {
					t.Logf("%s: VIX %.0f to %.0f, forecast %.0f", fall, 100*now, 100*then, 100*forecast)
				}
			}
		}
		t.Logf("%s: %g cases; log error %.3f RMS and %+.3f on average; unchanged volatility %.3f", c.file, cases, math.Sqrt(rule/cases), bias/cases, math.Sqrt(unchanged/cases))
		if !(rule < unchanged/4) {
			t.Error("the rule does not halve the error of an unchanged volatility")
		}
	}
}
