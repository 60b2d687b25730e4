package tui

import (
	"bytes"
	"reflect"
	"strings"
	"testing"

	"github.com/tailpath/tailpath/data"
	"github.com/tailpath/tailpath/finance/garch"
	"github.com/tailpath/tailpath/finance/portfolio"
)

func TestASavedBookKeepsItsContractsAndCurrencies(t *testing.T) {
	model := garch.Paper()
	model.AsOf = data.NewDate(2020, 2, 19)
	valued := func(file string) (*data.Holdings, []float64) {
		h, err := data.Reader{}.Holdings(t.Context(), "book.csv", strings.NewReader(file))
		if err != nil {
			t.Fatalf("%v in\n%s", err, file)
		}
		b, err := portfolio.New(h, model, nil, portfolio.Options{})
		if err != nil {
			t.Fatalf("%v in\n%s", err, file)
		}
		return h, []float64{b.NAV, b.Cash, b.GrossExposure(), b.ModelledShare()}
	}
	h, want := valued("Symbol,Quantity,Price,Currency,FX Rate To Base,Underlying,Strike,Expiry,Right,Multiplier\n" +
		"C,1000,400,GBp,1.25,,,,,\nHEDGE,2,30,USD,1,SPX,3000,2020-06-19,put,100\nMINE,1,3300,USD,1,SP500,,,,20\nCash,800,1,GBP,1.25,,,,,\nCash,50,1,USD,1,,,,,\n")
	var saved bytes.Buffer
	if err := holdingsTable(h).WriteCSV(&saved); err != nil {
		t.Fatal(err)
	}
	if _, got := valued(saved.String()); !reflect.DeepEqual(got, want) || want[0] != 5000+6000+1050 {
		t.Errorf("NAV, cash, exposure and share modelled were %v, and are %v from\n%s", want, got, &saved)
	}
}
