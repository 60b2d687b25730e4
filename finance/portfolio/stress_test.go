package portfolio_test

import (
	"context"
	"fmt"
	"maps"
	"math"
	"strings"
	"testing"

	"github.com/tailpath/tailpath/data"
	"github.com/tailpath/tailpath/finance/garch"
	"github.com/tailpath/tailpath/finance/portfolio"
	"github.com/tailpath/tailpath/finance/risk"
)

// exampleModel has the paper's market, two banks that move together, a gold miner and a bill fund.
func exampleModel() *garch.Model {
	model := garch.Paper()
	like := model.Assets[0]
	model.Assets = nil
	add := func(name string, crisis garch.Crisis) {
		like.Name, like.Crisis = name, &crisis
		model.Assets = append(model.Assets, like)
	}
	add("BANK", garch.Crisis{Beta: 1.3, Sigma: 0.012, BetaSD: 0.3})
	add("BROKER", garch.Crisis{Beta: 1.5, Sigma: 0.015, BetaSD: 0.3})
	add("GOLD", garch.Crisis{Beta: 0.2, Sigma: 0.02, BetaSD: 0.4})
	add("BILLS", garch.Crisis{Sigma: 0.0002})
	model.CrisisCorrelation = &garch.Correlation{
		Names:  []string{"BANK", "BROKER", "GOLD", "BILLS"},
		Matrix: [][]float64{{1, 0.7, 0, 0}, {0.7, 1, 0, 0}, {0, 0, 1, 0}, {0, 0, 0, 1}},
	}
	return model
}

func holding(values map[string]float64) *data.Holdings {
	h := new(data.Holdings)
	for name, value := range values {
		h.Positions = append(h.Positions, data.Position{Name: name, Measure: data.ByValue, Value: value})
	}
	return h
}

// A sector's fall, and then a reverse stress test: what would cost a fifth of the NAV?
func ExampleStressTest() {
	model := exampleModel()
	book := must(portfolio.New(holding(map[string]float64{"BANK": 300, "BROKER": 300, "BILLS": 400}), model, nil, portfolio.Options{Floor: new(0.9)}))
	test := portfolio.NewStressTest(model, book, map[string]string{"BANK": "Financials", "BROKER": "Financials"})
	run := func(shock risk.Shock) *portfolio.Stress {
		return must(test.Run(context.Background(), risk.Scenario{Horizon: 21, Shocks: []risk.Shock{shock}}, risk.Options{}))
	}

	sector := run(risk.Shock{Name: "Financials", Low: -0.3, High: -0.3})
	fmt.Printf("the book loses %.0f, and touches the floor with probability %.1f\n", sector.Loss.ExpectedLoss, sector.Loss.FloorProbability)

	reverse := run(risk.Shock{Name: portfolio.WholeBook, Low: math.Inf(-1), High: -0.2})
	fmt.Printf("with probability %.4f, as the market loses %.1f\n", reverse.Probability, reverse.Market.Mean)
	// Output:
	// the book loses 180, and touches the floor with probability 1.0
	// with probability 0.0003, as the market loses 0.2
}

func exampleTest(o portfolio.Options) *portfolio.StressTest {
	model, h := exampleModel(), holding(map[string]float64{"BANK": 600, "BROKER": -200, "MINER": 100, "BILLS": 500})
	o.Proxies = []portfolio.Proxy{{Name: "MINER", Series: "GOLD"}}
	groups := map[string]string{"bank": "Financials", "BROKER": "Financials", "LEH": "Financials", "GOLD": "GOLD", "BILLS": "Cash"}
	return portfolio.NewStressTest(model, must(portfolio.New(h, model, nil, o)), groups)
}

func TestWhatAShockMayName(t *testing.T) {
	test := exampleTest(portfolio.Options{})
	for typed, want := range map[string]risk.Shock{
		"bank":       {Name: "BANK"},
		"Market":     {Name: "SP500"},
		"GOLD":       {Name: "GOLD"},
		"group:GOLD": {Name: "GOLD", Weights: map[string]float64{"GOLD": 1}},
		"financials": {Name: "Financials", Weights: map[string]float64{"BANK": 0.5, "BROKER": 0.5}},
		"miner":      {Name: "MINER", Weights: map[string]float64{"GOLD": 1}},
		"shorts":     {Name: "shorts", Weights: map[string]float64{"BROKER": 1}},
		"BOOK":       {Name: "book", Weights: map[string]float64{"BANK": 0.6, "BROKER": -0.2, "GOLD": 0.1, "BILLS": 0.5}},
	} {
		if got, err := test.Resolve(risk.Shock{Name: typed}); err != nil || got.Name != want.Name || !maps.Equal(got.Weights, want.Weights) {
			t.Errorf("%s is %s with %v, %v", typed, got.Name, got.Weights, err)
		}
	}
	for cause, shock := range map[string]risk.Shock{`"LEH" is neither`: {Name: "LEH"}, "Financials cannot fall": {Name: "Financials", Low: -1.2, High: -1.2}} {
		if _, err := test.Resolve(shock); err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("%s: got %v, want %q", shock, err, cause)
		}
	}
	if len(test.Warnings) != 1 || !strings.Contains(test.Warnings[0].Error(), "LEH") {
		t.Errorf("the warnings are %q", test.Warnings)
	}
}

func TestTheStandardSetShocksLargeGroupsButNotSteadyOnes(t *testing.T) {
	groups := map[string]string{"BANK": "Financials", "BROKER": "Financials", "GOLD": "GOLD", "BILLS": "Cash"}
	var shocks []string
	for _, s := range portfolio.NewStressTest(exampleModel(), nil, groups).Standard(63) {
		shocks = append(shocks, fmt.Sprint(s.Shocks, s.Horizon))
	}
	const want = "[SP500=-10%] 63, [SP500=-20%] 63, [SP500=-40%] 63, [SP500=-20%] 5, [SP500=15%] 21, [Financials=-30%] 63, [group:GOLD=-30%] 63"
	if got := strings.Join(shocks, ", "); got != want {
		t.Errorf("got %s", got)
	}
}

func TestACrashWithAReboundGainsAndTouchesTheFloor(t *testing.T) {
	model := exampleModel()
	book := must(portfolio.New(holding(map[string]float64{"SP500": 100}), model, nil, portfolio.Options{Floor: new(0.7)}))
	rebound := risk.Scenario{Horizon: 42, Waypoints: []risk.Waypoint{{Day: 21, Low: -0.34, High: -0.33}}, Shocks: []risk.Shock{{Name: "market", Low: 0.05, High: 0.05}}}
	loss := must(portfolio.NewStressTest(model, book, nil).Run(t.Context(), rebound, risk.Options{MaxPaths: 4096})).Loss
	if math.Abs(loss.ExpectedLoss+5) > 0.002 || loss.FloorProbability < 1-1e-9 || loss.WorstLoss < 33 {
		t.Errorf("it loses %g, and on the way %+v", loss.ExpectedLoss, loss.Drawdown)
	}
}

func TestAReplayAsAScenario(t *testing.T) {
	dates := []data.Date{data.NewDate(2020, 2, 19), data.NewDate(2020, 3, 23), data.NewDate(2020, 6, 8)}
	prices := []*data.Series{{Name: "SP500", Dates: dates, Prices: []float64{100, 66, 95}}, {Name: "BANK", Dates: dates, Prices: []float64{80, 40, 60}}}
	for floor, touched := range map[float64]float64{0.4: 1, 0.3: 0} { // the NAV of 500 falls to 170
		book := must(portfolio.New(holding(map[string]float64{"BANK": 1000, "SP500": -500}), exampleModel(), prices, portfolio.Options{Floor: &floor}))
		l := must(book.ReplayLoss(portfolio.Span{From: dates[0], To: dates[2]}))
		parts := l.Contributions[0].ExpectedLoss + l.Contributions[1].ExpectedLoss
		if got := fmt.Sprintf("%.6g %.6g %.6g %.6g", l.ExpectedLoss, parts, l.LossP95, l.WorstLoss); got != "225 225 225 330" || l.FloorProbability != touched {
			t.Errorf("at a floor of %g: %s, touched %g", floor, got, l.FloorProbability)
		}
	}
}
