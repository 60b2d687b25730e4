package workbench

import (
	"math"
	"slices"
	"testing"

	"github.com/tailpath/tailpath/finance/portfolio"
)

func TestEditsAndOrdersAreRepricedOnTheSamePaths(t *testing.T) {
	req := DefaultRisk()
	req.Fit.Window, req.Precision = "4y", 0.01
	in, err := LoadRiskInputs(t.Context(), Source{Demo: true}, req, nil)
	if err != nil {
		t.Fatal(err)
	}
	r, err := Risk(t.Context(), in, req, nil)
	if err != nil {
		t.Fatal(err)
	}
	doubled := *in.Holdings
	doubled.Positions = slices.Clone(doubled.Positions)
	for i := range doubled.Positions {
		doubled.Positions[i].Shares *= 2
	}
	edited, err := r.Reprice(&doubled)
	if err != nil {
		t.Fatal(err)
	}
	if p, q := r.Portfolio, edited.Portfolio; q.ExpectedLoss != 2*p.ExpectedLoss || q.LossP95 != 2*p.LossP95 {
		t.Errorf("twice the book loses %g (95%%: %g), and the book %g (%g)", q.ExpectedLoss, q.LossP95, p.ExpectedLoss, p.LossP95)
	}

	cut, err := Reduce(t.Context(), r, ReduceRequest{Cut: 0.5}, nil)
	if err != nil {
		t.Fatal(err)
	}
	for _, way := range append(cut.Alternatives, cut.Trades) {
		if math.Abs(way.Achieved-0.5) > 0.001 || math.Abs(way.After.Value+way.After.Cash-r.Portfolio.NAV) > 1e-6 {
			t.Errorf("%s cuts %g and leaves %g of a NAV of %g", way.Approach, way.Achieved, way.After.Value+way.After.Cash, r.Portfolio.NAV)
		}
	}
	if hedge, want := cut.Alternatives[1].Traded, 0.5*r.Portfolio.ExpectedLoss/r.MarketLoss; math.Abs(hedge/want-1) > 0.02 {
		t.Errorf("the hedge sells %g, and the market's own loss asks for %g", hedge, want)
	}
}

func TestParseProxyKeepsTickersWithAnEqualsSign(t *testing.T) {
	for typed, want := range map[string]portfolio.Proxy{"VOO=SP500": {Name: "VOO", Series: "SP500"}, "GLD=GC=F": {Name: "GLD", Series: "GC=F"}, "GC=F=NEM": {Name: "GC=F", Series: "NEM"}, "GM=F": {Name: "GM", Series: "F"}} {
		if got, err := ParseProxy(typed); err != nil || got != want {
			t.Errorf("ParseProxy(%q) = %v, %v; want %v", typed, got, err, want)
		}
	}
}
