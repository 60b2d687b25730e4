package demo

import (
	"math"
	"testing"

	"github.com/tailpath/tailpath/finance/garch"
)

func TestFitsRecoverTheRecipes(t *testing.T) {
	all := Prices()
	fitter, err := garch.NewFitter(all[0], garch.Options{})
	if err != nil {
		t.Fatal(err)
	}
	check := func(l listing, fit *garch.Report) {
		truth := map[string]float64{"alpha": l.alpha, "gamma": l.gamma, "beta": l.beta, "a": dccA, "b": dccB}
		if fit.Capped() {
			t.Errorf("%s: persistence is on its bound", l.name)
		}
		for _, e := range fit.Estimates {
			want, known := truth[e.Name]
			if known && (e.SE == nil || math.Abs(e.Value-want) > 4**e.SE) {
				t.Errorf("%s: %+v is on a bound or over four standard errors from %v", l.name, e, want)
			}
		}
		for _, c := range fit.Checks {
			if c.P < 0.01 {
				t.Errorf("%s fails a residual check: %+v", l.name, c)
			}
		}
	}
	check(index, fitter.Market.Fit)
	for i, l := range firms {
		asset, err := fitter.Asset(all[i+1])
		if err != nil {
			t.Fatalf("%s: %v", l.name, err)
		}
		check(l, asset.Fit)
	}
}
