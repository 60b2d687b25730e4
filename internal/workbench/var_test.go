package workbench

import (
	"math"
	"slices"
	"testing"

	"github.com/tailpath/tailpath/data"
	"github.com/tailpath/tailpath/diag"
)

func varNear(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s is %.8g, want %.8g ± %.2g", what, got, want, tolerance)
	}
}

func varOrFail(t *testing.T, in RiskInputs, req VaRRequest) *VaRResult {
	t.Helper()
	r, err := VaR(t.Context(), in, req, nil)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func varHoldings(values ...float64) *data.Holdings {
	h := &data.Holdings{}
	for i, value := range values {
		h.Positions = append(h.Positions, data.Position{Name: string(rune('A' + i)), Kind: data.Stock, Measure: data.ByValue, Value: value})
	}
	return h
}

func TestBacktestForecastsUseOnlyWhatWasKnown(t *testing.T) {
	prices, req := fitPrices(560), DefaultVaR()
	dates := prices.Series[0].Dates
	b := prices.Series[2]
	prices.Series[2] = &data.Series{Name: "B", Dates: slices.Concat(b.Dates[:505], b.Dates[508:]), Prices: slices.Concat(b.Prices[:505], b.Prices[508:])}
	req.Backtest, req.Start, req.Level, req.Workers = true, dates[501], 0.95, 2
	full := varOrFail(t, RiskInputs{Prices: prices, Holdings: varHoldings(1000, -500)}, req)
	fitWantWarning(t, full.Warnings.Texts(diag.Flag), "B: the backtest covers 55 of 59 periods")

	req.Workers = 1
	cut := varOrFail(t, RiskInputs{Prices: fitCutAt(prices, dates[530]), Holdings: varHoldings(1000, -500)}, req)
	if !slices.Equal(cut.Portfolio.Backtest.Trials, full.Portfolio.Backtest.Trials[:26]) || !slices.Equal(cut.Assets[0].Backtest.Trials, full.Assets[0].Backtest.Trials[:30]) {
		t.Error("later prices changed earlier forecasts")
	}

	refitted, plain := full.Assets[0].Backtest.Trials[21], DefaultVaR()
	plain.Level, plain.Fit.AsOf = 0.95, dates[521]
	varNear(t, "the forecast on a day of refitting", refitted.VaR, varOrFail(t, RiskInputs{Prices: prices}, plain).Assets[0].VaR, 0)
	varNear(t, "its loss", refitted.Loss, 1-prices.Series[1].Prices[522]/prices.Series[1].Prices[521], 0)
}
