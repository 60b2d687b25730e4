package portfolio

import (
	"strings"
	"testing"

	"github.com/tailpath/tailpath/data"
	"github.com/tailpath/tailpath/finance/garch"
)

func TestABookThatLeansOnAnInverseFundIsWarned(t *testing.T) {
	for _, c := range []struct {
		beta, value float64
		warned      bool
	}{{-2, 20, true}, {-2, 4, false}, {-2, -20, false}, {-0.3, 100, false}} {
		model := garch.Paper()
		model.Assets[0].Crisis = &garch.Crisis{Beta: c.beta}
		book, err := New(&data.Holdings{Positions: []data.Position{
			{Name: "SP500", Kind: data.Stock, Measure: data.ByValue, Value: 100}, {Name: "C", Kind: data.Stock, Measure: data.ByValue, Value: c.value},
		}}, model, nil, Options{})
		if err != nil {
			t.Fatal(err)
		}
		if warnings := strings.Join(book.Warnings.Strings(), "\n"); strings.Contains(warnings, "inverse fund") != c.warned {
			t.Errorf("%+v: got %q", c, warnings)
		}
	}
}
