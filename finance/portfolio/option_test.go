package portfolio

import (
	"context"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/tailpath/tailpath/data"
	"github.com/tailpath/tailpath/diag"
	"github.com/tailpath/tailpath/finance/garch"
	"github.com/tailpath/tailpath/finance/risk"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func wantNear(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s = %.9g, want %.9g ± %.2g", what, got, want, tolerance)
	}
}

func wantWarning(t *testing.T, warnings diag.List, part string) {
	t.Helper()
	if all := strings.Join(warnings.Texts(diag.Flag), "\n"); !strings.Contains(all, part) {
		t.Errorf("no warning has %q:\n%s", part, all)
	}
}

// textbookPut is Black's formula on a forward price, undiscounted, written apart from the code under test.
func textbookPut(forward, strike, deviation float64) float64 {
	d1 := math.Log(forward/strike)/deviation + deviation/2
	return (strike*math.Erfc((d1-deviation)/math.Sqrt2) - forward*math.Erfc(d1/math.Sqrt2)) / 2
}

// steadyModel has the market SP500 and a stock ACME, each with a constant volatility of 20%, as of bookDay.
func steadyModel() *garch.Model {
	series := func(name string) garch.Series {
		return garch.Series{Name: name, GJR: garch.GJR{Omega: 0.04 / 252}, NextSigma: math.Sqrt(0.04 / 252)}
	}
	q := garch.Q{{1, 0.5}, {0.5, 1}}
	return &garch.Model{Format: 1, AsOf: bookDay, Market: series("SP500"), Assets: []garch.Asset{{Series: series("ACME"), DCC: garch.DCC{QBar: q, NextQ: q}}}}
}

// quotedSeries has a close for each calendar day from bookDay on.
func quotedSeries(name string, closes ...float64) *data.Series {
	s := dailySeries(name, closes...)
	s.Close = s.Prices
	return s
}

var steadyPrices = []*data.Series{quotedSeries("SP500", 3000, 2400, 2700, 3300), quotedSeries("ACME", 50, 30, 45, 60)}

func heldContract(symbol string, contracts, price float64) data.Position {
	p, ok := data.ParseContract(symbol)
	if !ok {
		panic(symbol)
	}
	p.Measure, p.Shares, p.Price = data.ByShares, contracts, price
	return p
}

func steadyBook(o Options, held ...data.Position) *Book {
	return must(New(&data.Holdings{Positions: held}, steadyModel(), steadyPrices, o))
}

// pinned prices a book on paths on which the market loses exactly 30% in 126 days.
func pinned(b *Book, tradable ...string) *Loss {
	scenario := risk.Scenario{Horizon: 126, Shocks: []risk.Shock{{Name: "SP500", Low: -0.3, High: -0.3}}}
	return must(b.Loss(must(risk.Simulate(context.Background(), b.valuer.model, scenario, b.Options(risk.Options{Seed: 1}, tradable...))).Book))
}

func TestAnOptionThatOutlivesAPinnedFallMatchesBlackScholes(t *testing.T) {
	const rate, sigma = 0.03, 0.25
	put := func(spot, years float64) float64 {
		return math.Exp(-rate*years) * textbookPut(spot*math.Exp(rate*years), 2400, sigma*math.Sqrt(years))
	}
	l := pinned(steadyBook(Options{Rate: rate}, heldContract("SPX 01/05/2021 2400 P", 2, put(3000, 1)))) // 365 days, of which 252 trade
	c := l.Contributions[0]
	wantNear(t, "implied volatility", c.ImpliedVolatility, sigma, 1e-8)
	wantNear(t, "exposure", c.Exposure, 200*3000*(put(3000.01, 1)-put(2999.99, 1))/0.02, 0.01)
	wantNear(t, "loss", l.ExpectedLoss, 200*(put(3000, 1)-put(2100, 0.5)), 200*3000*1e-5) // the market is pinned to 1e-5
}

func TestAnOptionThatExpiresOnTheWayPaysOffOnTheBridge(t *testing.T) {
	l := pinned(steadyBook(Options{}, heldContract("SPX 02/03/2020 2900 P", 1, 20))) // in 20 trading days
	mean, variance := math.Log(0.7)*20/126, 0.04/252*20*(1-20.0/126)
	wantNear(t, "loss", l.ExpectedLoss, 100*(20-textbookPut(3000*math.Exp(mean+variance/2), 2900, math.Sqrt(variance))), 4*l.SE)
	wantWarning(t, l.Warnings, "lapses")
}

func TestALongCallAndAShortPutAreAFuture(t *testing.T) {
	model := garch.Paper() // whose volatility moves
	model.AsOf = bookDay
	priced := func(held ...data.Position) *Loss {
		return pinned(must(New(&data.Holdings{Positions: held}, model, steadyPrices, Options{Replays: []Span{{bookDay, bookDay + 2}}})))
	}
	future := priced(heldContract("ESH0", 2, 0))
	synthetic := priced(heldContract("SPX 12/18/2020 2900 C", 1, 290), heldContract("SPX 12/18/2020 2900 P", -1, 190))
	if future.NAV != 0 || future.NetExposure != 300_000 {
		t.Errorf("the future has a NAV of %g and an exposure of %g", future.NAV, future.NetExposure)
	}
	for _, l := range []*Loss{future, synthetic} {
		wantNear(t, "exposure", l.NetExposure, 300_000, 1e-3)
		wantNear(t, "5% loss", l.LossP05, 90_000, 4)
		wantNear(t, "95% loss", l.LossP95, 90_000, 4)
		wantNear(t, "replay", l.Replays[0].Loss, 30_000, 1e-3)
		wantNear(t, "its worst", l.Replays[0].WorstLoss, 60_000, 1e-3)
		if l.Replays[0].WorstDate != bookDay+1 {
			t.Errorf("the worst date is %s", l.Replays[0].WorstDate)
		}
	}
}

func TestImpliedVarianceFollowsTheMarketsForecast(t *testing.T) {
	model := garch.Paper()
	model.AsOf = bookDay
	forecast := func(variance float64, days int) (mean float64) { // by the recursion, a day at a time
		for range days {
			mean, variance = mean+252*variance/float64(days), model.Market.Omega+model.Market.Persistence()*variance
		}
		return mean
	}
	premium := textbookPut(3000, 2800, 0.2*math.Sqrt(28.0/365))
	b := must(New(&data.Holdings{Positions: []data.Position{heldContract("SPX 02/03/2020 2800 P", -1, premium)}}, model, steadyPrices, Options{}))
	now, prices := 0.0113*0.0113, []float64{3000, 2900, 2900, 2900, 2900, 2900, 2900, 2700}
	then := now
	for i := range prices[1:] {
		then = model.Market.Next(then, math.Log(prices[i+1]/prices[i]))
	}
	b.valuer.prices["SP500"] = quotedSeries("SP500", prices...)
	variance := 0.04 + forecast(then, 15) - forecast(now, 20)
	wantNear(t, "loss", must(b.Replay(Span{bookDay, bookDay + 7})).Loss, 100*(textbookPut(2700, 2800, math.Sqrt(variance*21/365))-premium), 1e-4)
}

func TestAReplaySettlesAnOptionOnItsDay(t *testing.T) {
	r := must(steadyBook(Options{}, heldContract("ACME 01/07/2020 45 P", 1, 0.1)).Replay(Span{bookDay, bookDay + 3}))
	wantNear(t, "loss", r.Loss, 10-1500, 1e-6)
	if r.WorstLoss != 0 || r.WorstDate != bookDay {
		t.Errorf("a replay that never loses has %+v", r)
	}
}

func TestPricesStayWithinTheirBoundsAndImplyTheirVolatility(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for range 2000 {
		o := blackScholes{side: -1, strike: math.Exp(r.NormFloat64() / 2), years: 3 * r.Float64(), interest: 0.1 * r.Float64(), american: r.IntN(2) == 0}
		sigma, spot := 0.05+r.Float64(), math.Exp(r.NormFloat64())
		want := textbookPut(spot, o.presentStrike(), sigma*math.Sqrt(o.years))
		if o.american {
			want = max(want, o.strike-spot)
		}
		wantNear(t, "price", o.price(spot, o.presentStrike(), sigma*sigma), want, 2e-11*(spot+o.strike))
		premium, _ := o.valueAndDelta(sigma * sigma)
		if variance, ok := o.impliedVariance(premium); ok {
			wantNear(t, "implied volatility", math.Sqrt(variance), sigma, 1e-5)
		} else if o.price(1, o.presentStrike(), 0) < premium-1e-6 {
			t.Errorf("%+v at %g implies no volatility", o, premium)
		}
	}
}

func TestAPriceThatImpliesNoVolatilityTakesTheModels(t *testing.T) {
	for price, cause := range map[float64]string{0: "no price is given", 9: "implies no volatility", 10: "implies no volatility", 70: "implies no volatility"} {
		b := steadyBook(Options{}, heldContract("ACME 12/18/2020 60 P", 3, price))
		if c := b.Positions[0].contribution(0); math.Abs(c.ImpliedVolatility-0.2) > 1e-12 || c.VolatilityFrom != FromModel || price > 0 && c.Value != 300*price {
			t.Errorf("at %g: %+v", price, c)
		}
		wantNear(t, "notional", b.Positions[0].Units, 300*50, 1e-6)
		wantWarning(t, b.Warnings, cause)
	}
}

func TestAContractFindsItsUnderlyingAtItsOwnLevel(t *testing.T) {
	premium := textbookPut(80, 75, 0.2)
	for _, c := range []struct {
		held     data.Position
		proxy    Proxy
		notional float64
	}{
		{held: heldContract("SPXW210105P02800000", 1, 90), notional: 300_000},
		{held: heldContract("XSP 01/05/2021 280 P", 1, 9), notional: 30_000},
		{held: heldContract("SPY 01/05/2021 280 P", 1, 9), notional: 30_000},
		{held: heldContract("/MES", -4, 3010), notional: -4 * 5 * 3010},
		{heldContract("ACME 01/05/2021 45 P", 1, 2), Proxy{Name: "ACME", Series: "SP500"}, 5000},                   // its own close
		{heldContract("BIG 01/05/2021 2800 P", 1, 150), Proxy{Name: "BIG", Series: "SP500"}, 300_000},              // the proxy's
		{heldContract("ZZ 01/05/2021 75 P", 1, premium), Proxy{Name: "ZZ 01/05/2021 75 P", Series: "SP500"}, 8000}, // from the premium
		{heldContract("ZZ 01/05/2021 75 P", 1, 0), Proxy{Name: "zz", Series: "SP500"}, 7500},                       // the strike
	} {
		var o Options
		if c.proxy.Name != "" {
			o.Proxies = []Proxy{c.proxy}
		}
		b := steadyBook(o, c.held)
		wantNear(t, c.held.Name, b.Positions[0].Units, c.notional, 1e-4)
		if loss := must(b.Replay(Span{bookDay, bookDay + 1})).Loss; b.Positions[0].Series != "SP500" || loss >= 0 {
			t.Errorf("%s on %s loses %g in a crash", c.held.Name, b.Positions[0].Series, loss)
		}
	}
}

func TestContractsThatAreNotModelledGiveTheReasonAndTheirSize(t *testing.T) {
	for cause, c := range map[string]struct {
		held data.Position
		size float64
	}{
		"expired on 2020-01-03":            {heldContract("ACME 01/03/2020 45 P", -2, 1), -9000},
		"no series of its underlying, ZZ":  {heldContract("ZZ 06/19/2020 20 C", 5, 1), 10_000},
		"multiplier of this future":        {heldContract("CLH0", 2, 60), 120_000},
		"options on futures":               {heldContract("/ESH20 1/50 20 MAR 20 3000 PUT", 1, 40), 150_000},
		"so it may be another contract":    {heldContract("MES MAR2020", 1, 1100), 5500},
		"no series of its underlying, NDX": {heldContract("NQH0", 1, 9000), 180_000},
	} {
		b := steadyBook(Options{}, heldValue("ACME", 1000), c.held)
		if len(b.Unmodelled) != 1 || b.Unmodelled[0].Exposure != c.size || c.held.Kind == data.Future && b.NAV != 1000 {
			t.Fatalf("%s: %+v", cause, b)
		}
		wantWarning(t, b.Warnings, cause)
		wantNear(t, "modelled share", b.ModelledShare(), 1000/(1000+math.Abs(c.size)), 1e-12)
	}
}

func TestScaledProxiesServeBondsAndFutures(t *testing.T) {
	oil, bond := heldContract("CLH0", 2, 60), data.Position{Name: "NOTE", Kind: data.Bond, Measure: data.ByValue, Value: 1000}
	oil.Terms.Multiplier = 1000
	b := steadyBook(Options{Proxies: []Proxy{{"CL", "ACME", 0.5}, {"NOTE", "SP500", -0.25}}}, oil, bond)
	wantNear(t, "loss", must(b.Replay(Span{bookDay, bookDay + 1})).Loss, 120_000*0.5*0.4-1000*0.25*0.2, 1e-8)
}

func TestContractsAreTradedBySymbol(t *testing.T) {
	const put = "SPX 12/18/2020 2700 P"
	before := pinned(steadyBook(Options{}, heldValue("ACME", 1e6), heldContract("ACME 12/18/2020 60 C", -3, 1)), put, "ESH0")
	after := must(before.After([]data.Order{{Name: put, Shares: 2}, {Name: "ESH0", Shares: -1}, {Name: "ACME  201218C00060000", Shares: 3}}))
	if c := after.Contributions; len(c) != 4 || c[1].Value != 0 {
		t.Fatalf("contributions = %+v", c)
	}
	premium := 200 * textbookPut(3000, 2700, 0.2*math.Sqrt(347.0/365))
	wantNear(t, "cash", after.Cash, -300-premium, 1e-4)
	wantNear(t, "NAV", after.Value+after.Cash, before.NAV, 1e-6)
	wantNear(t, "the future's loss", after.Contributions[3].ExpectedLoss, -45_000, 2)
}

func TestAnOptionIsMovedBackWithItsMoneynessAndLife(t *testing.T) {
	b := steadyBook(Options{HeldOn: bookDay + 3, LookingBack: true}, heldContract("SPX 01/08/2021 2970 P", 1, textbookPut(3300, 2970, 0.3)))
	wantNear(t, "value", b.Positions[0].Value, 110*textbookPut(3000, 2700, 0.3), 1e-4) // on the same notional
	wantWarning(t, b.Warnings, "moved from 2020-01-09")
}

func TestOptionsOnAStockSettleEachOnItsOwnDay(t *testing.T) {
	model := steadyModel()
	model.Assets[0].Crisis = &garch.Crisis{Sigma: 0.02} // with no beta, it is a plain lognormal
	held := []data.Position{heldContract("ACME 02/03/2020 50 P", 1, 1), heldContract("SPX 01/21/2020 2900 P", 1, 9), heldContract("ACME 01/13/2020 50 P", 1, 1)}
	l := pinned(must(New(&data.Holdings{Positions: held}, model, steadyPrices, Options{LossModel: risk.Calibrated})))
	for i, days := range map[int]float64{0: 20, 2: 5} {
		alone := must(l.paths.Price(map[string]float64{l.Book.Positions[i].Column: 5000}))
		wantNear(t, held[i].Name, l.Contributions[i].ExpectedLoss, 100*(1-textbookPut(50, 50, 0.02*math.Sqrt(days))), 4*alone.SE)
	}
}
