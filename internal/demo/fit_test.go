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
	// Twelve years leave each of these a standard error of at most 0.02.
	if got, want := fitter.Market.GJR, index.own; max(math.Abs(got.Alpha-want.alpha), math.Abs(got.Gamma-want.gamma), math.Abs(got.Beta-want.beta)) > 3*0.02 {
		t.Errorf("the index has %+v, want %+v", got, want)
	}
	for i, l := range firms {
		asset, err := fitter.Asset(all[i+1])
		if err != nil {
			t.Fatalf("%s: %v", l.name, err)
		}
		if asset.Fit.Capped() {
			t.Errorf("%s: persistence is on its bound", l.name)
		}
		if c := asset.Crisis; math.Abs(c.Beta-l.beta) > c.BetaSD {
			t.Errorf("%s has %+v, want beta %.2f", l.name, *c, l.beta)
		}
	}
}

// Under GJR-DCC they would lose about two thirds of it.
func TestTheStocksFallAsFarAsTheirIndex(t *testing.T) {
	all, mean := Prices(), 0.0
	for _, s := range all[1:] {
		crash := s.Between(CrashFrom, CrashTo)
		mean += (1 - crash.Prices[crash.Len()-1]/crash.Prices[0]) / float64(len(firms))
	}
	if math.Abs(mean-0.45) > 0.05 {
		t.Errorf("the stocks lose %.3f on average, and the index 0.45", mean)
	}
}
