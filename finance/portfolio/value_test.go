package portfolio

import (
	"math"
	"reflect"
	"strings"
	"testing"

	"github.com/tailpath/tailpath/data"
	"github.com/tailpath/tailpath/diag"
	"github.com/tailpath/tailpath/finance/garch"
)

var bookDay = data.NewDate(2020, 1, 6)

// dailySeries has one price a calendar day from bookDay on, and closes of twice the price.
func dailySeries(name string, prices ...float64) *data.Series {
	s := &data.Series{Name: name, Prices: prices}
	for i, p := range prices {
		s.Dates, s.Close = append(s.Dates, bookDay+data.Date(i)), append(s.Close, 2*p)
	}
	return s
}

// smallValuer models MKT, AAA and BRK-B as of the second day; DEAD has prices but was skipped.
func smallValuer() *valuer {
	model := &garch.Model{AsOf: bookDay + 1, Market: garch.Series{Name: "MKT"}, Assets: []garch.Asset{
		{Series: garch.Series{Name: "AAA"}}, {Series: garch.Series{Name: "BRK-B"}},
	}}
	prices := []*data.Series{dailySeries("MKT", 100, 90, 50), dailySeries("AAA", 10, 20, 5), dailySeries("BRK-B", 4, 3, 6), dailySeries("DEAD", 1)}
	return newValuer(model, prices, Options{Skipped: map[string]string{"DEAD": "ended"}})
}

func (v *valuer) with(h *data.Holdings, o Options) (*Book, error) {
	v.NAV, v.Proxies = o.NAV, o.Proxies
	return v.book(h)
}

func flagged(err error) string { return diag.Of(err).Text(diag.Flag) }

func heldValue(name string, value float64) data.Position {
	return data.Position{Name: name, Kind: data.Stock, Measure: data.ByValue, Value: value}
}

func stock(name, series string, value, price float64) Position {
	return newPosition(name, &instrument{kind: Stock, price: series, scale: 1}, price).Sized(value)
}

func TestBookIsValuedAtTheCloseOfTheModelsDate(t *testing.T) {
	h := &data.Holdings{Cash: 1000, Positions: []data.Position{
		{Name: "aaa", Kind: data.Stock, Measure: data.ByShares, Shares: 10},
		{Name: "BRK.B", Kind: data.Stock, Measure: data.ByValue, Value: -70, Shares: -10},
		heldValue("FUND", 50), heldValue("DEAD", 5), heldValue("ELSEWHERE", -20),
		{Name: "AAA PUT", Kind: data.Option, Measure: data.ByValue, Value: 3},
	}}
	b, err := smallValuer().with(h, Options{Proxies: []Proxy{{Name: "fund", Series: "mkt"}}})
	if err != nil {
		t.Fatal(err)
	}
	want := []Position{stock("aaa", "AAA", 400, 40), stock("BRK.B", "BRK-B", -70, 7), stock("FUND", "MKT", 50, 0)}
	if !reflect.DeepEqual(b.Positions, want) {
		t.Errorf("positions = %v, want %v", b.Positions, want)
	}
	if b.Net() != 380 || b.Gross() != 520 || b.NAV != 380+1000+5-20+3 || b.ModelledShare() != 520.0/548 {
		t.Errorf("net %g, gross %g, NAV %g, modelled %g", b.Net(), b.Gross(), b.NAV, b.ModelledShare())
	}
	for i, cause := range []string{"skipped: ended", "--proxy", "options"} {
		if !strings.Contains(flagged(b.Unmodelled[i].Reason), cause) || !strings.Contains(flagged(b.Warnings[i]), b.Unmodelled[i].Name) {
			t.Errorf("unmodelled %v with the warning %q, want the cause %q", b.Unmodelled[i], b.Warnings[i], cause)
		}
	}
}

func TestWeightsAreSharesOfNAV(t *testing.T) {
	h := &data.Holdings{CashWeight: 0.25, Positions: []data.Position{{Name: "AAA", Measure: data.ByWeight, Weight: 0.5}}}
	for nav, want := range map[float64][3]float64{0: {0.5, 0.25, 1}, 800: {400, 200, 800}} {
		b, err := smallValuer().with(h, Options{NAV: nav})
		if err != nil {
			t.Fatal(err)
		}
		if got := [3]float64{b.Net(), b.Cash, b.NAV}; got != want || b.Fractions != (nav == 0) {
			t.Errorf("--nav %g: net, cash and NAV are %v, want %v", nav, got, want)
		}
	}
}

func TestBooksThatAreRefused(t *testing.T) {
	aaa := heldValue("AAA", 1)
	for cause, c := range map[string]struct {
		positions []data.Position
		proxy     []Proxy
	}{
		"give --nav":                  {positions: []data.Position{aaa, {Name: "MKT", Measure: data.ByWeight, Weight: 1}}},
		"no position can be modelled": {positions: []data.Position{heldValue("ZZZ", 1)}},
		"holds no position":           {},
		"above the limit":             {positions: []data.Position{heldValue("AAA", 1e300)}},
		"not among the holdings":      {[]data.Position{aaa}, []Proxy{{Name: "ZZZ", Series: "MKT"}}},
		"no series named":             {[]data.Position{aaa}, []Proxy{{Name: "AAA", Series: "ZZZ"}}},
	} {
		_, err := smallValuer().with(&data.Holdings{Positions: c.positions}, Options{Proxies: c.proxy})
		if err == nil || !strings.Contains(flagged(err), cause) {
			t.Errorf("error = %v, want one with %q", err, cause)
		}
	}
}

func TestReplayReadsPricesBeyondTheModelsDate(t *testing.T) {
	v := smallValuer()
	late := dailySeries("LATE", 1, 1)
	late.Dates = []data.Date{bookDay + 30, bookDay + 31}
	v.prices["LATE"] = late
	b := &Book{valuer: v, market: &v.model.Market, Positions: []Position{stock("AAA", "AAA", 100, 0), stock("BRK-B", "BRK-B", -40, 0), stock("LATE", "LATE", 7, 0)}}
	got, err := b.Replay(Span{bookDay, bookDay + 2})
	// AAA halves, and the short rises by half.
	if err != nil || math.Abs(got.Loss-(50+20)) > 1e-12 || got.MarketLoss != 0.5 || !reflect.DeepEqual(got.Missing, []string{"LATE"}) {
		t.Errorf("replay = %+v, %v", got, err)
	}
	for _, outside := range []Span{{bookDay - 100, bookDay + 2}, {bookDay, bookDay + 100}} {
		if _, err := b.Replay(outside); err == nil {
			t.Errorf("the replay %s, beyond the prices, was accepted", outside)
		}
	}
}

func TestSharesWithoutACloseTakeTheHoldingsPrice(t *testing.T) {
	shares := func(name string, kind data.Kind) data.Position {
		return data.Position{Name: name, Kind: kind, Measure: data.ByShares, Shares: 10, Price: 3}
	}
	h := &data.Holdings{Positions: []data.Position{shares("AAA", data.Stock), shares("FUND", data.Stock), shares("OTHER", data.Stock)}}
	b, err := smallValuer().with(h, Options{Proxies: []Proxy{{Name: "FUND", Series: "MKT"}}})
	if err != nil {
		t.Fatal(err)
	}
	if b.Net() != 400+30 || b.NAV != 460 || b.Unmodelled[0].Share != 30.0/460 || !reflect.DeepEqual(b.Proxied, []Proxy{{Name: "FUND", Series: "MKT"}}) {
		t.Errorf("book = %+v", b)
	}
}

func TestAnOldCloseIsNamedWithItsDate(t *testing.T) {
	h := &data.Holdings{Positions: []data.Position{{Name: "AAA", Measure: data.ByShares, Shares: 1}, heldValue("BRK-B", 1)}}
	for days, want := range map[data.Date]int{5: 0, 30: 1} {
		v := smallValuer()
		v.model.AsOf = bookDay + days
		b, err := v.with(h, Options{})
		if err != nil || len(b.Warnings) != want || want > 0 && !strings.Contains(flagged(b.Warnings[0]), "AAA: its shares are priced at the close of 2020-01-08") {
			t.Errorf("%d days on: %+v, %v", days, b, err)
		}
	}
}

func TestAHedgeAcrossUnequalHistoriesIsDoubted(t *testing.T) {
	for _, c := range []struct {
		returns int
		value   float64
		want    bool
	}{{400, -1, true}, {400, 1, false}, {900, -1, false}} {
		v := smallValuer()
		for i, returns := range []int{1000, c.returns} {
			v.model.Assets[i].Returns, v.model.Assets[i].Fit = returns, &garch.Report{FirstDate: bookDay - data.Date(returns)}
		}
		b, err := v.with(&data.Holdings{Positions: []data.Position{heldValue("AAA", 1), heldValue("BRK-B", c.value)}}, Options{})
		if err != nil || strings.Contains(strings.Join(b.Warnings.Texts(diag.Flag), ""), "--from 2018-12-02") != c.want {
			t.Errorf("%+v: %+v, %v", c, b, err)
		}
	}
}

func TestReplayOfASeriesWithoutPrices(t *testing.T) {
	v := smallValuer()
	v.prices["EMPTY"] = dailySeries("EMPTY")
	b, span := &Book{valuer: v, market: &v.model.Market, Positions: []Position{stock("EMPTY", "EMPTY", 1, 0)}}, Span{bookDay, bookDay + 2}
	if got, err := b.Replay(span); err != nil || len(got.Missing) != 1 {
		t.Errorf("replay = %+v, %v", got, err)
	}
	v.model.Market.Name = "EMPTY"
	if _, err := b.Replay(span); err == nil {
		t.Error("a market without prices was replayed")
	}
}

func TestOwnPricesGiveWayToTheCloseOnlyOnADateAskedFor(t *testing.T) {
	for _, c := range []struct {
		lookingBack bool
		own, want   float64 // the close is 40
	}{{false, 100, 100}, {true, 100, 40}, {true, 41, 41}} {
		v := smallValuer()
		v.LookingBack = c.lookingBack
		b, err := v.book(&data.Holdings{Positions: []data.Position{{Name: "AAA", Measure: data.ByValue, Value: 10 * c.own, Shares: 10}}})
		if err != nil || b.Positions[0].Price != c.want {
			t.Errorf("%+v: %+v, %v", c, b, err)
		}
	}
}

func TestFindKnowsEachBooksOwnNamesAndIndexesThemOnce(t *testing.T) {
	b := steadyBook(Options{}, heldValue("ACME", 1000))
	b.Find("acme")
	traded := must(b.TradeSize("SP500", 10))
	market, _ := traded.Among(func(series string) bool { return series == "SP500" })
	for i, c := range []struct {
		book        *Book
		acme, index float64
	}{{b, 1000, 0}, {traded, 1000, 10}, {market, 0, 10}, {traded.WithGARCH(), 1000, 10}} {
		acme, _ := c.book.Find("acme.us")
		if index, _ := c.book.Find("^sp500"); acme.Size != c.acme || index.Size != c.index {
			t.Errorf("book %d holds %g and %g", i, acme.Size, index.Size)
		}
	}
	if n := testing.AllocsPerRun(10, func() { b.Find(" ACME") }); n > 0 {
		t.Errorf("a search allocates %g times", n)
	}
}
