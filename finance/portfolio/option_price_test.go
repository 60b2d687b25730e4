package portfolio

import (
	"context"
	"math"
	"strings"
	"testing"

	"github.com/tailpath/tailpath/data"
	"github.com/tailpath/tailpath/diag"
)

const farPut = "SPX 01/05/2021 1500 P" // a year from bookDay, at half the index

func wantRefusal(t *testing.T, err error, part string) {
	t.Helper()
	if err == nil || !strings.Contains(diag.Of(err).Text(diag.Flag), part) {
		t.Errorf("the error is %v, want one with %q", err, part)
	}
}

func TestAnOptionTradedAtTheModelsPriceGetsAWarning(t *testing.T) {
	for _, b := range []*Book{steadyBook(Options{}, heldValue("ACME", 1e6)), steadyBook(Options{}, heldValue("ACME", 1e6), heldContract(farPut, 1, 0))} {
		wantWarning(t, must(b.TradeSize(farPut, 1e5)).Warnings, "--option-price '"+farPut+"=")
	}
}

func TestAnOptionIsTradedAtItsGivenPrice(t *testing.T) {
	premium := textbookPut(3000, 1500, 0.4)
	b := steadyBook(Options{OptionPrices: map[string]float64{"SPX210105P01500000": premium}}, heldValue("ACME", 1e6))
	c := pinned(must(b.TradeSize(farPut, 1e5))).Contributions[1]
	wantNear(t, "contracts", c.Quantity, 1e5/(100*premium), 1e-4)
	wantNear(t, "loss", c.ExpectedLoss, 1e5*(1-textbookPut(2100, 1500, 0.4*math.Sqrt(0.5))/premium), 50) // the market is pinned to 1e-5
}

func TestNoLimitIsKeptOnAGuessedOptionPrice(t *testing.T) {
	rules := []Rule{
		{Measure: CrisisLoss}, {Measure: TailLoss}, {Measure: GrossExposure}, {Measure: NetExposure},
		{Measure: PositionExposure, Subject: farPut}, {Measure: PositionExposure, Subject: "ACME"},
	}
	for i := range rules {
		rules[i].Limit = 1e9
	}
	for _, c := range []struct {
		contracts, own float64
		given          map[string]float64
		want           Status
	}{
		{1, 0, nil, Undetermined}, {-1, 0, nil, Undetermined}, {0, 0, nil, Kept}, {1, 12, nil, Kept}, {1, 0, map[string]float64{farPut: 12}, Kept},
	} {
		l := pinned(steadyBook(Options{Limit: 0.9, OptionPrices: c.given}, heldValue("ACME", 1e6), heldContract(farPut, c.contracts, c.own)))
		if l.Limit.Status != c.want {
			t.Errorf("%+v: the book's own limit is %+v", c, l.Limit)
		}
		for _, v := range must(Figures{Crisis: l}.Judge(rules)) {
			want := c.want
			if v.Subject == "ACME" {
				want = Kept
			}
			if v.Status != want || want == Undetermined && !strings.Contains(v.Reason, farPut) {
				t.Errorf("%+v: %+v", c, v)
			}
		}
	}
}

func TestASmallUnpricedOptionLeavesALimitKept(t *testing.T) {
	for stock, want := range map[float64]Status{2.9e6: Undetermined, 3.1e6: Kept} { // a contract is 150,000 at its strike
		if l := pinned(steadyBook(Options{Limit: 0.9}, heldValue("ACME", stock), heldContract(farPut, 1, 0))); l.Limit.Status != want {
			t.Errorf("beside %g the limit is %+v", stock, l.Limit)
		}
	}
}

func TestACutThatKeepsAnUnpricedOptionDoubtsItsLimit(t *testing.T) {
	l := pinned(steadyBook(Options{Limit: 0.05}, heldValue("ACME", 1e6), heldContract(farPut, -5, 0)))
	cut := must(l.Cut(context.Background(), CutOptions{Keep: []string{farPut}}))
	if len(cut.Orders) != 1 || cut.Orders[0].Name != "ACME" {
		t.Errorf("the orders are %+v", cut.Orders)
	}
	wantWarning(t, cut.Warnings, "--limit is undetermined")
}

func TestGivenOptionPricesAreChecked(t *testing.T) {
	holdings := &data.Holdings{Positions: []data.Position{heldValue("ACME", 1e6), heldContract(farPut, 2, 10)}}
	for part, prices := range map[string]map[string]float64{
		"neither an option": {"ACME": 1}, "nor a symbol": {"ESH0": 1}, "above 0": {farPut: math.NaN()}, "choose one": {farPut: 1, "SPX210105P01500000": 2},
	} {
		_, err := New(holdings, steadyModel(), steadyPrices, Options{OptionPrices: prices})
		wantRefusal(t, err, part)
	}
	b := steadyBook(Options{OptionPrices: map[string]float64{farPut: 99}}, holdings.Positions...)
	wantNear(t, "value", b.Positions[1].Value, 2*100*10, 1e-9)
	wantWarning(t, b.Warnings, "own price counts")
}
