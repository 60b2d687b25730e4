package backtest_test

import (
	"context"
	"fmt"
	"log"

	"github.com/tailpath/tailpath/finance/backtest"
	"github.com/tailpath/tailpath/finance/garch"
)

func ExampleVaR() {
	forecast, err := backtest.VaR(context.Background(), garch.Paper(), nil, backtest.Options{Level: 0.99, Days: 1})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("VaR %.3f, ES %.3f\n", forecast.Series["C"].VaR, forecast.Series["C"].ES)
	// Output: VaR 0.067, ES 0.077
}
