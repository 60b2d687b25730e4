package workbench

import (
	"cmp"
	"context"
	"math"
	"slices"
	"sync/atomic"

	"gonum.org/v1/gonum/floats"

	"github.com/tailpath/tailpath/data"
	"github.com/tailpath/tailpath/diag"
	"github.com/tailpath/tailpath/finance/execution"
	"github.com/tailpath/tailpath/internal/calendar"
	"github.com/tailpath/tailpath/internal/parallel"
	"github.com/tailpath/tailpath/internal/text"
)

// planStaleDays is the calendar days by which a last price may trail the others'.
const planStaleDays = 7

// A PlanOrder is an order with what was assumed about its market. Its price is the last close.
type PlanOrder struct {
	execution.Order
	Proxy       string    `json:"proxy,omitempty"`    // the series that stands in for a holding without prices, or a contract's underlying
	Contract    bool      `json:"contract,omitempty"` // an option or a future: its shares are contracts, at the book's price of one
	Value       float64   `json:"value"`
	PriceDate   data.Date `json:"price_date"`
	ADVGiven    bool      `json:"adv_given"`              // by a setting or the orders file, and not from the prices
	Held        *float64  `json:"held,omitempty"`         // the book's shares before the order
	VolumeCurve []float64 `json:"volume_curve,omitempty"` // from its own bars

	series *data.Series // the fitted window, once there is one
	shocks execution.Shocks
	rate   float64 // the book's money for a unit of the series' own
	// With a proxy: the exposure to it for each unit of value, which is an option's elasticity, and the same in its shares for each of the order's.
	leverage, hedgeRatio float64
}

// PlanAssumptions are all that turned orders into a problem.
type PlanAssumptions struct {
	execution.Program
	Orders          []PlanOrder `json:"orders"`
	VolumeCurve     []float64   `json:"volume_curve"`   // each slice's share of a day
	VarianceCurve   []float64   `json:"variance_curve"` // each slice's share of a session
	Overnight       float64     `json:"overnight"`      // the night's share of a day's variance
	Sessions        int         `json:"intraday_sessions,omitempty"`
	VolumeDays      int         `json:"volume_days"`
	Urgency         string      `json:"urgency"`
	RiskAversion    float64     `json:"risk_aversion"` // the cost of a unit of variance, in money
	CorrelationFrom data.Date   `json:"correlation_from"`
	Market          string      `json:"market,omitempty"` // of the betas
	Simulated       bool        `json:"simulated"`
	Start           data.Date   `json:"start,omitempty"`
	Session         string      `json:"session,omitempty"`
	Time            string      `json:"now,omitempty"`

	Left    []execution.Period `json:"-"` // the periods still to come
	HasBook bool               `json:"-"`

	session  calendar.Session
	now      calendar.Time
	calendar []calendar.TradingDay
	fills    [][]execution.Fill // for each order
}

// planAssume finds each order's price, volatility and volume, their correlation, and the periods to trade them in.
func planAssume(ctx context.Context, in PlanInputs, req PlanRequest, progress Progress) (*PlanAssumptions, diag.List, error) {
	if in.Prices == nil {
		return nil, nil, diag.New(diag.BadInput, "", "orders need prices; name a price file, or try {demo}")
	}
	m := &PlanAssumptions{VolumeDays: execution.VolumeDays, Urgency: req.Urgency, Simulated: in.Prices.Simulated, Program: execution.Program{
		Days: req.Days, Slices: req.Slices, MaxParticipation: req.MaxParticipation, MinTicket: req.MinTicket,
		CostModel:    execution.CostModel{Spread: req.Spread, Impact: req.Impact, Permanent: req.Permanent, Fee: req.Fee},
		BasketLimits: execution.BasketLimits{MaxNet: req.MaxNet, MaxBeta: req.MaxBeta, MinCash: req.MinCash},
	}}
	names := newPlanNames(in, req.Fit.AsOf)
	if err := m.addOrders(names, in, req); err != nil {
		return nil, nil, err
	}
	if err := m.addSettings(names, in, req); err != nil {
		return nil, nil, err
	}
	warnings := slices.Concat(in.Prices.Warnings, in.warnings)
	for _, step := range []func() (diag.List, error){
		func() (diag.List, error) { return m.fit(ctx, req, progress) },
		func() (diag.List, error) { return m.convert(names), nil },
		func() (diag.List, error) { return m.addVolumes(names, req) },
		func() (diag.List, error) { return m.addBetas(in.Prices, req.Fit) },
		func() (diag.List, error) { return m.addCalendar(in, req) },
		func() (diag.List, error) { return m.addFills(names, in) },
		func() (diag.List, error) { return m.addProfile(in.bars, req.Fit.AsOf) },
		func() (diag.List, error) { m.state(); return m.stale(in.Prices, req.Fit.AsOf), nil },
		func() (diag.List, error) { return m.addHoldings(names.holding, in.Book.Holdings, in.target != nil) },
	} {
		found, err := step()
		if err != nil {
			return nil, nil, err
		}
		warnings = append(warnings, found...)
	}
	return m, warnings, nil
}

// state completes the program, and sets the risk aversion from the whole of it.
func (m *PlanAssumptions) state() {
	var shocks []execution.Shocks
	for _, o := range m.Orders {
		m.Program.Orders, shocks = append(m.Program.Orders, o.Order), append(shocks, o.shocks)
	}
	m.Correlation, m.CorrelationFrom = execution.Correlate(shocks)
	m.Left = m.Periods()
	firstHalf, aversion, _ := planUrgency(m.Urgency)
	if m.RiskAversion = aversion; firstHalf > 0 {
		m.RiskAversion = m.Program.RiskAversion(firstHalf)
	}
}

func errNoClose(name string) error {
	return diag.New(diag.BadInput, name, "%s: its file holds returns, and shares need a price; give a file of prices", name)
}

// fit fits each order's volatility on its own, and takes its last close.
func (m *PlanAssumptions) fit(ctx context.Context, req PlanRequest, progress Progress) (diag.List, error) {
	warnings := make([]diag.List, len(m.Orders))
	var done atomic.Int64
	err := parallel.For(ctx, req.Workers, len(m.Orders), func(i int) (err error) {
		warnings[i], err = m.Orders[i].fit(req.Fit)
		progress.report("fitting", int(done.Add(1)), len(m.Orders))
		return err
	})
	return slices.Concat(warnings...), err
}

func (o *PlanOrder) fit(req FitRequest) (diag.List, error) {
	if o.series.Close == nil && o.Proxy == "" && o.series.Len() > 0 {
		return nil, errNoClose(o.Name)
	}
	fit, prices, warnings, err := FitAlone(o.series, req)
	sigma := fit.NextSigma
	switch {
	case err == nil:
		o.shocks = execution.NewShocks(prices, fit.GJR)
	case prices == nil || prices.Len() == 0:
		return nil, err
	default:
		if sigma, o.shocks = execution.ShortHistory(prices); o.Sigma == 0 {
			warnings = diag.List{doubt(o.Name, "%s: no GARCH model fits its %s, so its daily volatility is taken as %s; a column sigma in the orders file overrides that",
				o.Name, text.Plural(prices.Len()-1, "return"), text.Percent(sigma))}
		}
	}
	if o.leverage < 0 {
		floats.Scale(-1, o.shocks.Values)
	}
	o.series, o.Sigma = prices, cmp.Or(o.Sigma, sigma*math.Abs(o.leverage))
	if o.PriceDate = prices.Last(); o.Proxy == "" {
		o.Price = prices.Close[prices.Len()-1]
	}
	o.Value = o.Shares * o.Price
	return warnings, nil
}

// planContractShare is the share of a day's volume that an order in a contract is taken for, if nothing tells.
const planContractShare = 0.01

// addVolumes gives the orders that have no volume yet that of their last days. A contract has its underlying's, by its exposure.
func (m *PlanAssumptions) addVolumes(names planNames, req PlanRequest) (warnings diag.List, err error) {
	var missing []string
	bare, used := slices.IndexFunc(req.ADV, func(a PlanAmount) bool { return a.Name == "" }), false
	for i := range m.Orders {
		o := &m.Orders[i]
		own := execution.DailyVolume(o.series.Volume)
		for _, given := range req.ADV {
			if o.Contract && given.Name != "" && names.series.Find(given.Name) == o.Proxy {
				own = given.Shares
			}
		}
		if o.Contract && !o.ADVGiven && own == 0 && bare >= 0 {
			own, used = req.ADV[bare].Shares, true
		}
		switch {
		case o.ADVGiven:
		case o.Contract && own > 0 && o.hedgeRatio > 0:
			o.ADV = own / o.hedgeRatio
			warnings = append(warnings, doubt(o.Name, "%s: it is costed as its exposure in %s, which understates an option's spread; {adv} takes its own contracts a day", o.Name, o.Proxy))
		case o.Contract:
			o.ADV = math.Abs(o.Shares) / planContractShare
			warnings = append(warnings, doubt(o.Name, "%s: neither it nor %s has a volume, so its cost is a guess, for an order of %s of a day's; {adv} takes its own contracts a day", o.Name, o.Proxy, text.Fraction(planContractShare)))
		case own > 0 && o.Proxy == "":
			o.ADV, warnings = own, append(warnings, execution.CheckVolume(o.series)...)
		case bare >= 0:
			o.ADV, o.ADVGiven, used = req.ADV[bare].Shares, true, true
		default:
			missing = append(missing, o.Name)
		}
	}
	if missing != nil {
		return nil, diag.New(diag.BadInput, "", "the prices have no recent volume for %s; give the shares traded a day with {adv} %s=SHARES, or {adv} SHARES for all that lack one",
			text.List(missing, 8), missing[0])
	}
	if bare >= 0 && !used {
		warnings = append(warnings, doubt("", "{adv} %s has no effect: without a name it is for orders that have no volume, and all have one; write {adv} %s=%[1]s", req.ADV[bare], m.Orders[0].Name))
	}
	return warnings, nil
}

// addBetas measures the orders against the market, if the prices have an index or one is named.
func (m *PlanAssumptions) addBetas(prices *Dataset, req FitRequest) (warnings diag.List, err error) {
	market, how, err := req.chooseMarket(prices)
	switch {
	case err != nil:
		return nil, err
	case how == MarketFirst && m.MaxBeta == nil:
		return nil, nil
	case how == MarketFirst:
		warnings = append(warnings, doubt(market.Name, "no series is a known index, so the betas are to %s, the first; {market} names another", market.Name))
	}
	m.Market = market.Name
	for i := range m.Orders {
		m.Orders[i].Beta = m.Orders[i].leverage * execution.Beta(m.Orders[i].series, market)
	}
	return warnings, nil
}

// stale warns of orders whose prices stop before the others'.
func (m *PlanAssumptions) stale(prices *Dataset, asOf data.Date) diag.List {
	latest := data.Date(0)
	for _, s := range prices.Series {
		latest = max(latest, s.Between(0, asOf).Last())
	}
	var warnings diag.List
	for _, o := range m.Orders {
		if latest-o.PriceDate > planStaleDays {
			warnings = append(warnings, doubt(o.Name, "%s: its last price is of %s, while others run to %s; it may no longer trade", o.Name, o.PriceDate, latest))
		}
	}
	return warnings
}
