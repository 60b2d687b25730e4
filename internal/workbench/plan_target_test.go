package workbench

import (
	"testing"

	"github.com/tailpath/tailpath/data"
)

func TestSharesToTarget(t *testing.T) {
	shares := func(n float64) data.Position { return data.Position{Measure: data.ByShares, Shares: n} }
	value := func(v float64) data.Position { return data.Position{Measure: data.ByValue, Value: v} }
	for _, c := range []struct {
		held, target data.Position
		want         float64
	}{
		{shares(10.3), shares(0.1), -10.2},
		{data.Position{Measure: data.ByValue, Value: 999, Shares: 7}, data.Position{}, -7},
		{value(1050), data.Position{}, -105},
		{shares(30), value(1520), 100},
		{value(-1000), data.Position{Measure: data.ByWeight, Weight: 0.2}, 300},
	} {
		if got := sharesToTarget(c.held, c.target, 10, 10_000, 100); got != c.want {
			t.Errorf("from %+v to %+v: %g, want %g", c.held, c.target, got, c.want)
		}
	}
}
