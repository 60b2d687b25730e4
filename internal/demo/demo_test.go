package demo

import (
	"fmt"
	"hash/crc32"
	"math"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/tailpath/tailpath/data"
)

// The docs quote results from the demo, so any change to it must be deliberate.
func TestPricesAreTheSameEverywhere(t *testing.T) {
	sum := crc32.NewIEEE()
	for _, s := range Prices() {
		fmt.Fprintln(sum, s.Name, s.First(), s.Last(), s.Prices, s.Volume)
	}
	if got, want := sum.Sum32(), uint32(3891500638); got != want {
		t.Errorf("checksum = %d, want %d", got, want)
	}
}

func TestPricesAreLabelledAndClean(t *testing.T) {
	all := Prices()
	for _, s := range all {
		if s.Source != Label {
			t.Errorf("%s comes from %q, want %q", s.Name, s.Source, Label)
		}
		if w := append(s.Warnings(), data.Join(all[0], s).Warnings()...); len(w) > 0 {
			t.Errorf("%s warns: %q", s.Name, w)
		}
	}
}

func TestIndexCrashes(t *testing.T) {
	crash := Prices()[0].Between(CrashFrom, CrashTo)
	if crash.First() != CrashFrom || crash.Last() != CrashTo {
		t.Fatalf("the crash trades from %s to %s, want %s to %s", crash.First(), crash.Last(), CrashFrom, CrashTo)
	}
	if fall := 1 - crash.Prices[crash.Len()-1]/crash.Prices[0]; math.Abs(fall-0.45) > 0.005 {
		t.Errorf("the index falls %.3f, want 0.45", fall)
	}
}

func TestReturnsLookLikeAMarket(t *testing.T) {
	all := Prices()
	market := all[0].Returns()
	noise := 4 / math.Sqrt(float64(len(market))) // four standard errors of a zero correlation
	residuals := make([][]float64, len(firms))
	for i, l := range firms {
		r := all[i+1].Returns()
		size := make([]float64, len(r))
		_, beta := stat.LinearRegression(market, r, nil, true)
		for d := range r {
			size[d] = math.Abs(r[d])
			residuals[i] = append(residuals[i], r[d]-beta*market[d])
		}
		if math.Abs(beta-l.beta) > math.Abs(l.crashBeta-l.beta)+noise*l.own.volatility/index.own.volatility {
			t.Errorf("%s has beta %.2f, want %.2f", l.name, beta, l.beta)
		}
		if c := stat.Correlation(size, all[i+1].Volume[1:], nil); c < noise {
			t.Errorf("%s: volume follows the size of returns by only %.2f", l.name, c)
		}
		for j, other := range firms[:i] {
			if c := stat.Correlation(residuals[i], residuals[j], nil); other.sector == l.sector && c < sectorShare/2 {
				t.Errorf("%s and %s share a sector, but their residuals correlate at %.2f", l.name, other.name, c)
			}
		}
	}
}

func TestBookIsLongShortAndTradable(t *testing.T) {
	all := Prices()
	var long, short float64
	for _, p := range Book().Positions {
		if p.Kind != data.Stock {
			continue
		}
		s := data.Find(all, p.Name)
		share := math.Abs(p.Shares) / stat.Mean(s.Volume[s.Len()-60:], nil)
		if p.Shares != math.Round(p.Shares) || share < 0.03 || share > 0.15 {
			t.Errorf("%s: %v shares are %.2f of a day's volume", p.Name, p.Shares, share)
		}
		value := p.Shares * s.Close[s.Len()-1]
		long, short = long+max(value, 0), short+max(-value, 0)
	}
	if short < long/5 || short > long/2 {
		t.Errorf("the book is %.0f long and %.0f short", long, short)
	}
}

func BenchmarkPrices(b *testing.B) {
	for b.Loop() {
		Prices()
	}
}
