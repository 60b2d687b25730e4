package workbench

import (
	"slices"
	"testing"

	"github.com/tailpath/tailpath/data"
	"github.com/tailpath/tailpath/finance/garch"
	"github.com/tailpath/tailpath/finance/portfolio"
)

func TestWorstReplaysAreSeparateCrisesThatTheBookLivedThrough(t *testing.T) {
	// Day 1 has the first price. The falls: 50% on days 2-4, 30% on days 11-12 with an
	// aftershock on days 14-15, 5% on days 19-20, 20% on days 24-25, and 90% on days 29-30.
	prices := []float64{
		99, 100, 70, 50, 60, 61, 62, 63, 64, 65,
		100, 70, 79, 80, 60, 61, 62, 63, 100, 95,
		96, 97, 98, 100, 80, 81, 82, 83, 100, 10,
	}
	market := &data.Series{Name: "SP500", Prices: prices}
	for i := range prices {
		market.Dates = append(market.Dates, data.Date(i+1))
	}
	for _, c := range []struct {
		listed, asOf data.Date
		want         []portfolio.Span
	}{
		{1, 28, []portfolio.Span{{From: 2, To: 4}, {From: 11, To: 12}, {From: 24, To: 25}}},
		{1, 30, []portfolio.Span{{From: 29, To: 30}, {From: 2, To: 4}, {From: 11, To: 12}}},
		{10, 28, []portfolio.Span{{From: 11, To: 12}, {From: 24, To: 25}}},
		{1, 1, nil},
	} {
		model := garch.Paper()
		model.AsOf = c.asOf
		held := *market.Between(c.listed, 0)
		held.Name = "C"
		in := RiskInputs{
			Prices: &Dataset{Series: []*data.Series{market, &held}}, Fitted: &FitResult{Model: model},
			Holdings: &data.Holdings{Positions: []data.Position{{Name: "C", Measure: data.ByValue, Value: 1}}},
		}
		if got, err := WorstReplays(in, RiskRequest{Horizon: 3}); err != nil || !slices.Equal(got, c.want) {
			t.Errorf("listed on day %d, as of day %d: got %d, %v; want %d", c.listed, c.asOf, got, err, c.want)
		}
	}
}
