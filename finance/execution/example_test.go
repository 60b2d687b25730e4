package execution_test

import (
	"context"
	"fmt"

	"github.com/tailpath/tailpath/finance/execution"
)

// Sell 1,000 shares in lots of 100 over five periods, of which the second is closed.
func ExampleSolve() {
	problem := execution.Problem{Periods: 5, Assets: []execution.Asset{{
		Start: 1000, End: 0, Lot: 100, OneWay: true,
		Fee:      execution.Values{120},
		Impact:   execution.Values{0.001},
		Tracking: execution.Values{0.0001},
		MaxTrade: execution.Values{500, 0, 500, 500, 500},
	}}}
	plan, err := execution.Solve(context.Background(), problem, execution.Options{})
	if err != nil {
		fmt.Println(err)
		return
	}
	fmt.Printf("%v costs %.0f\n", plan.Positions[0], plan.Cost)
	// Output: [1000 600 600 300 0 0] costs 781
}

// Sell a tenth of a day's volume over four days, 70% of it in the first two.
func ExampleProgram() {
	program := execution.Program{
		Orders: []execution.Order{{Name: "ACME", Shares: -100_000, Price: 50, Sigma: 0.02, ADV: 1e6, Lot: 1000}},
		Days:   4, Slices: 1, CostModel: execution.DefaultCosts(),
	}
	plan, err := program.Solve(context.Background(), program.RiskAversion(execution.MediumUrgency), execution.Options{})
	if err != nil {
		fmt.Println(err)
		return
	}
	fmt.Println(plan.Positions[0][2])
	// Output: -70000
}
