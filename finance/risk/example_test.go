package risk_test

import (
	"context"
	"fmt"
	"log"

	"github.com/tailpath/tailpath/finance/garch"
	"github.com/tailpath/tailpath/finance/risk"
)

func ExampleSimulate() {
	crisis := risk.Scenario{Horizon: 126, Fall: 0.4}
	result, err := risk.Simulate(context.Background(), garch.Paper(), crisis, risk.Options{Book: map[string]float64{"C": 100, "SP500": 0}})
	if err != nil {
		log.Fatal(err)
	}
	hedged, err := result.Book.Price(map[string]float64{"C": 100, "SP500": -50})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("probability %.0e, LRMES %.2f\n", result.Probability, result.Assets[0].Mean)
	fmt.Printf("100 held loses %.0f, or %.0f with 50 of the index sold short\n", result.Book.Mean, hedged.Mean)
	// Output:
	// probability 9e-05, LRMES 0.53
	// 100 held loses 53, or 31 with 50 of the index sold short
}
