package backtest_test

import (
	"context"
	"fmt"
	"log"

	"github.com/tailpath/tailpath/data"
	"github.com/tailpath/tailpath/finance/backtest"
	"github.com/tailpath/tailpath/finance/garch"
	"github.com/tailpath/tailpath/internal/demo"
)

func ExampleCrisisTest() {
	prices := demo.Prices() // or data.ReadPrices
	market, bank := prices[0], prices[1]
	record, err := backtest.CrisisTest{
		Falls:  backtest.Falls(market, 126, 0.3),
		Prices: func(name string) *data.Series { return data.Find(prices, name) },
		Fit: func(_ context.Context, asOf data.Date) (*garch.Model, error) {
			fitter, err := garch.NewFitter(market.Between(0, asOf), garch.Options{})
			if err != nil {
				return nil, err
			}
			asset, err := fitter.Asset(bank.Between(0, asOf))
			return fitter.Model([]garch.Asset{asset}), err
		},
	}.Run(context.Background())
	if err != nil {
		log.Fatal(err)
	}
	fall := record.Falls[0]
	fmt.Printf("%s: lost %.1f; calibrated %.1f, DCC %.1f\n", fall.Span, fall.Assets[0].Loss, fall.Assets[0].Calibrated, fall.Assets[0].DCC)
	// Output: 2018-09-11..2019-03-13: lost 0.7; calibrated 0.5, DCC 0.3
}
