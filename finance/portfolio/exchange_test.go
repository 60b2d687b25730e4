package portfolio

import (
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/tailpath/tailpath/data"
	"github.com/tailpath/tailpath/finance/garch"
)

// abroad values holdings as the program does, on a model that has every series, converted or not.
func abroad(h *data.Holdings, o Options, convert bool, rates ...*data.Series) (b *Book, err error) {
	prices, model := slices.Concat(steadyPrices, rates), steadyModel()
	if convert {
		if prices, o.Converted, err = ConvertPrices(h, prices, "SP500", o); err != nil {
			return nil, err
		}
	}
	for _, s := range prices[2:] {
		model.Assets = append(model.Assets, garch.Asset{Series: garch.Series{Name: s.Name}, DCC: model.Assets[0].DCC})
	}
	return New(h, model, prices, o)
}

func inPence(p data.Position) data.Position {
	p.Currency = "GBX"
	return p
}

var londonShares = inPence(data.Position{Name: "ACME", Measure: data.ByShares, Shares: 1000})

func TestEveryWayToGiveARateGivesTheSameLoss(t *testing.T) {
	// The pound falls from 1.25 to 1, and ACME from 50 pence to 30. The put is exercised for 15 pence a share.
	future, put := inPence(heldContract("/ACMEH0", 2, 50)), inPence(heldContract("ACME 01/07/2020 45 P", 1, 2))
	future.Terms.Underlying, future.Terms.Multiplier, put.Terms.Multiplier = "ACME", 1000, 1000
	h := &data.Holdings{Currency: "USD", Cash: 70, Positions: []data.Position{londonShares, future, put}, Balances: []data.Balance{{Currency: "GBP", Amount: 100}}}
	const want = (625 - 300) + 400 + (25 - 150) + (125 - 100)
	for name, c := range map[string]struct {
		rates []*data.Series
		fx    []FX
	}{
		"direct":  {rates: []*data.Series{quotedSeries("GBPUSD=X", 1.25, 1)}},
		"inverse": {rates: []*data.Series{quotedSeries("USD/GBP", 0.8, 1)}},
		"crossed": {rates: []*data.Series{quotedSeries("EURGBP", 0.88, 1.2), quotedSeries("EURUSD", 1.1, 1.2)}},
		"named":   {[]*data.Series{quotedSeries("CABLE", 0.8, 1), quotedSeries("GBPUSD", 9, 9)}, []FX{{"GBP", "cable", true}}},
	} {
		for _, convert := range []bool{true, name == "crossed"} {
			b := must(abroad(h, Options{FX: c.fx}, convert, c.rates...))
			wantNear(t, name+": loss", must(b.Replay(Span{bookDay, bookDay + 1})).Loss, want, 1e-6)
			wantNear(t, name+": cash", b.Cash, 195, 1e-9)
			wantNear(t, name+": NAV", b.NAV, 625+25+195, 1e-9)
			if cash := b.Positions[3]; cash.Kind != Currency || convert != (b.Positions[0].Column == "ACME") {
				t.Errorf("%s: positions = %+v", name, b.Positions)
			}
		}
	}
}

func TestWithoutASeriesTheFilesRateIsHeldStill(t *testing.T) {
	rated, converted := londonShares, inPence(data.Position{Name: "ACME", Measure: data.ByValue, Value: 625, Converted: true})
	rated.Rate = 1.25
	for _, held := range []data.Position{rated, converted} {
		b := must(abroad(&data.Holdings{Currency: "USD", Positions: []data.Position{held}}, Options{}, true))
		wantNear(t, "loss", must(b.Replay(Span{bookDay, bookDay + 1})).Loss, 250, 1e-9)
		wantWarning(t, b.Warnings, "held still")
	}
}

func TestAMissingRateSaysHowToGiveIt(t *testing.T) {
	_, err := abroad(&data.Holdings{Currency: "GBP", Positions: []data.Position{londonShares}}, Options{Currency: "USD"}, true)
	if err == nil || !strings.Contains(flagged(err), "GBPUSD=X") || !strings.Contains(flagged(err), "--fx GBP=SERIES") {
		t.Errorf("error = %v", err)
	}
}

func TestDomesticPricesAreNotTouched(t *testing.T) {
	prices := append(slices.Clone(steadyPrices), quotedSeries("GBPUSD", 1.25, 1))
	got, converted, err := ConvertPrices(&data.Holdings{Currency: "GBP", Positions: []data.Position{londonShares}}, prices, "SP500", Options{})
	if err != nil || converted != nil || !slices.Equal(got, prices) {
		t.Errorf("%v, %v, %v", got, converted, err)
	}
}

func TestGroupsShareAPositionAndAddUp(t *testing.T) {
	in := func(group string, p data.Position) data.Position {
		p.Group = group
		return p
	}
	h := []data.Position{in("B", heldValue("ACME", 300)), in("A", heldValue("ACME", -300)), in("A", heldValue("SP500", 50)), heldContract("ESH0", 1, 0)}
	b := steadyBook(Options{}, h...)
	r := must(b.Replay(Span{bookDay, bookDay + 1}))
	var names []string
	for i, want := range []float64{-120 + 10, 120, 30_000} {
		names = append(names, r.Groups[i].Name)
		wantNear(t, r.Groups[i].Name, r.Groups[i].Loss, want, 1e-9)
	}
	if len(b.Positions) != 3 || !slices.Equal(names, []string{"A", "B", Ungrouped}) {
		t.Errorf("positions %+v in %v", b.Positions, names)
	}

	listed := steadyBook(Options{Groups: map[string]string{"acme": "Tools"}}, heldValue("ACME", 1), heldContract("ACME 12/18/2020 60 C", 1, 1))
	if groups := listed.Groups(); len(groups) != 1 || math.Abs(groups[0].Value()-101) > 1e-9 || steadyBook(Options{}, h[3]).Groups() != nil {
		t.Errorf("an option is not in its underlying's group: %+v", groups)
	}
}

func TestAReplayFillsANameFromItsBetaUntilItHasAPrice(t *testing.T) {
	market, late := quotedSeries("SP500", slices.Concat([]float64{100}, slices.Repeat([]float64{80}, 11))...), quotedSeries("ACME", 10, 5)
	late.Dates = []data.Date{bookDay + 10, bookDay + 11}
	b := must(New(&data.Holdings{Positions: []data.Position{heldValue("ACME", 100)}}, steadyModel(), []*data.Series{market, late}, Options{}))
	r := must(b.Replay(Span{bookDay, bookDay + 11}))
	if wantNear(t, "loss", r.Loss, 100-100*(1-0.5*0.2)*0.5, 1e-9); !reflect.DeepEqual(r.Filled, []string{"ACME"}) || r.Missing != nil {
		t.Errorf("replay = %+v", r)
	}
}
