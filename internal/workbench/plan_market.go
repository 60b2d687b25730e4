package workbench

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"sync/atomic"

	"gonum.org/v1/gonum/floats"

	"github.com/tailpath/tailpath/data"
	"github.com/tailpath/tailpath/diag"
	"github.com/tailpath/tailpath/finance/garch"
	"github.com/tailpath/tailpath/internal/parallel"
	"github.com/tailpath/tailpath/internal/plansize"
	"github.com/tailpath/tailpath/internal/text"
)

const (
	planVolumeDays      = 20  // averaged for the daily volume
	planCorrelationDays = 500 // of shocks, for the correlation
	planStaleDays       = 7   // calendar days by which a last price may trail the others'
)

// A PlanOrder is an order with what was assumed about its market.
type PlanOrder struct {
	Name      string    `json:"name"`
	Proxy     string    `json:"proxy,omitempty"` // the series that stands in for a holding without prices
	Shares    float64   `json:"shares"`
	Value     float64   `json:"value"`
	Price     float64   `json:"price"` // the last close
	PriceDate data.Date `json:"price_date"`
	Sigma     float64   `json:"sigma"` // the next day's volatility
	ADV       float64   `json:"adv"`
	ADVGiven  bool      `json:"adv_given"` // by --adv, and not from the files
	Lot       float64   `json:"lot"`       // 0 for any fraction
	Blackouts []int     `json:"blackouts"`

	series *data.Series // the fitted window, once there is one
	shocks []float64    // the standardised return that ends on each of its dates but the first
}

// PlanAssumptions are all that turned orders into a problem.
type PlanAssumptions struct {
	Orders           []PlanOrder `json:"orders"`
	Days             int         `json:"days"`
	Slices           int         `json:"slices"`
	VolumeCurve      []float64   `json:"volume_curve"` // each slice's share of a day
	VolumeDays       int         `json:"volume_days"`
	MaxParticipation float64     `json:"max_participation"`
	Spread           float64     `json:"spread"`
	Impact           float64     `json:"impact"`
	Fee              float64     `json:"fee"`
	Urgency          string      `json:"urgency"`
	RiskAversion     float64     `json:"risk_aversion"` // the cost of a unit of variance, in money
	Correlation      [][]float64 `json:"correlation"`
	CorrelationFrom  data.Date   `json:"correlation_from"`
	Simulated        bool        `json:"simulated"`
}

// planAssume finds each order's price, volatility and volume, and their correlation.
func planAssume(ctx context.Context, in PlanInputs, req PlanRequest, progress Progress) (*PlanAssumptions, diag.List, error) {
	m := &PlanAssumptions{
		Days: req.Days, Slices: req.Slices, VolumeCurve: planVolumeCurve(req.Slices), VolumeDays: planVolumeDays,
		MaxParticipation: req.MaxParticipation, Spread: req.Spread, Impact: req.Impact, Fee: req.Fee, Urgency: req.Urgency,
	}
	orders := req.allOrders(in.Orders)
	switch {
	case len(orders) == 0 && req.OrdersFile != "":
		return nil, nil, fmt.Errorf("%s holds no orders, so there is nothing to plan", req.OrdersFile)
	case len(orders) == 0:
		return nil, nil, badFlag("order", "there is nothing to plan; give {order} NAME:SHARES, {orders} FILE or {problem} FILE")
	case in.Prices == nil:
		return nil, nil, diag.New(diag.BadInput, "", "orders need prices; name a price file, or try {demo}")
	}
	m.Simulated = in.Prices.Simulated
	names := newPlanNames(in)
	if err := m.addOrders(names, orders); err != nil {
		return nil, nil, err
	}
	if err := plansize.Check(req.Days*req.Slices, len(m.Orders), true); err != nil {
		return nil, nil, fmt.Errorf("the plan is too large: %w", err)
	}
	if err := m.addSettings(names, req); err != nil {
		return nil, nil, err
	}
	warnings, err := m.fit(ctx, req, progress)
	if err != nil {
		return nil, nil, err
	}
	if err := m.addVolumes(req); err != nil {
		return nil, nil, err
	}
	m.correlate()
	firstHalf, aversion, _ := planUrgency(req.Urgency)
	if m.RiskAversion = aversion; firstHalf > 0 {
		m.RiskAversion = m.aversionFor(firstHalf)
	}
	return m, slices.Concat(in.Prices.Warnings, warnings, m.stale(in.Prices, req.Fit.AsOf)), nil
}

// addOrders nets the orders by asset.
func (m *PlanAssumptions) addOrders(names planNames, orders []data.Order) error {
	index := make(map[string]int)
	for _, order := range orders {
		o, err := names.find(order.Name, "an order")
		if err != nil {
			return err
		}
		if _, ok := index[o.Name]; !ok {
			index[o.Name] = len(m.Orders)
			m.Orders = append(m.Orders, o)
		}
		m.Orders[index[o.Name]].Shares += order.Shares
	}
	if m.Orders = slices.DeleteFunc(m.Orders, func(o PlanOrder) bool { return o.Shares == 0 }); len(m.Orders) == 0 {
		return errors.New("the orders add up to no shares, so there is nothing to plan")
	}
	return nil
}

// addSettings gives each order its lot, and the volume and blackouts that name it.
func (m *PlanAssumptions) addSettings(names planNames, req PlanRequest) error {
	each := func(name, flag string, set func(*PlanOrder)) error {
		named, err := names.find(name, flag)
		if name != "" && err != nil {
			return err
		}
		for i := range m.Orders {
			if name == "" || m.Orders[i].Name == named.Name {
				set(&m.Orders[i])
			}
		}
		return nil
	}
	for _, volume := range req.ADV {
		if volume.Name == "" {
			continue
		}
		if err := each(volume.Name, "--adv", func(o *PlanOrder) { o.ADV, o.ADVGiven = volume.Shares, true }); err != nil {
			return err
		}
	}
	for _, blackout := range req.Blackouts {
		if err := each(blackout.Name, "--blackout", func(o *PlanOrder) { o.Blackouts = append(o.Blackouts, blackout.Day) }); err != nil {
			return err
		}
	}
	for i := range m.Orders {
		o := &m.Orders[i]
		slices.Sort(o.Blackouts)
		if o.Lot, o.Blackouts = req.Lot, slices.Compact(o.Blackouts); o.Lot == 0 && o.Shares == math.Round(o.Shares) {
			o.Lot = 1
		}
		if lots := o.Shares / o.Lot; o.Lot > 0 && math.Abs(lots-math.Round(lots)) > 1e-15*math.Abs(lots) {
			return diag.New(diag.BadInput, "", "%s: an order of %s is not a whole number of lots of %s; order %s or %s, or change {lot}", o.Name,
				text.Quantity(o.Shares), text.Quantity(o.Lot), text.Quantity(math.Floor(lots)*o.Lot), text.Quantity(math.Ceil(lots)*o.Lot))
		}
	}
	return nil
}

// fit fits each order's volatility on its own, and takes its last close.
func (m *PlanAssumptions) fit(ctx context.Context, req PlanRequest, progress Progress) (diag.List, error) {
	warnings := make([]diag.List, len(m.Orders))
	var done atomic.Int64
	err := parallel.For(ctx, req.Workers, len(m.Orders), func(i int) error {
		o := &m.Orders[i]
		if o.series.Close == nil && o.Proxy == "" && o.series.Len() > 0 {
			return fmt.Errorf("%s: its file holds returns, and shares need a price; give a file of prices", o.Name)
		}
		fit, prices, notes, err := FitAlone(o.series, req.Fit)
		if err != nil {
			return err
		}
		o.series, o.Sigma, o.shocks, warnings[i] = prices, fit.NextSigma, planShocks(fit.GJR, prices.Returns()), notes
		if o.PriceDate = prices.Last(); o.Proxy == "" {
			o.Price = prices.Close[prices.Len()-1]
		}
		o.Value = o.Shares * o.Price
		progress.report("fitting", int(done.Add(1)), len(m.Orders))
		return nil
	})
	return slices.Concat(warnings...), err
}

// planShocks divides returns by their fitted volatility.
func planShocks(model garch.GJR, returns []float64) []float64 {
	variance, shocks := floats.Dot(returns, returns)/float64(len(returns)), make([]float64, len(returns))
	for i, r := range returns {
		shocks[i], variance = r/math.Sqrt(variance), model.Next(variance, r)
	}
	return shocks
}

// addVolumes gives the orders that have no volume yet the mean of their last days'.
func (m *PlanAssumptions) addVolumes(req PlanRequest) error {
	var missing []string
	for i := range m.Orders {
		o := &m.Orders[i]
		if o.ADVGiven {
			continue
		}
		recent := slices.Clone(o.series.Volume[max(len(o.series.Volume)-planVolumeDays, 0):])
		if recent = slices.DeleteFunc(recent, func(v float64) bool { return !(v > 0) }); len(recent) > 0 && o.Proxy == "" {
			o.ADV = floats.Sum(recent) / float64(len(recent))
			continue
		}
		if k := slices.IndexFunc(req.ADV, func(a PlanAmount) bool { return a.Name == "" }); k >= 0 {
			o.ADV, o.ADVGiven = req.ADV[k].Shares, true
			continue
		}
		missing = append(missing, o.Name)
	}
	if missing != nil {
		return diag.New(diag.BadInput, "", "the prices have no recent volume for %s; give the shares traded a day with {adv} %s=SHARES, or {adv} SHARES for all that lack one",
			text.List(missing, 8), missing[0])
	}
	return nil
}

// correlate sets the correlation of the orders' recent shocks. A day that a series lacks counts as
// no shock, which keeps the matrix positive semi-definite.
func (m *PlanAssumptions) correlate() {
	last := data.Date(0)
	for _, o := range m.Orders {
		m.CorrelationFrom = max(m.CorrelationFrom, o.series.Dates[max(o.series.Len()-planCorrelationDays, 1)])
		last = max(last, o.series.Last())
	}
	byDay := make([][]float64, len(m.Orders))
	for i, o := range m.Orders {
		byDay[i] = make([]float64, last-m.CorrelationFrom+1)
		for k, day := range o.series.Dates[1:] {
			if day >= m.CorrelationFrom {
				byDay[i][day-m.CorrelationFrom] = o.shocks[k]
			}
		}
		if norm := floats.Norm(byDay[i], 2); norm > 0 {
			floats.Scale(1/norm, byDay[i])
		}
	}
	m.Correlation = make([][]float64, len(m.Orders))
	for i := range m.Correlation {
		m.Correlation[i] = make([]float64, len(m.Orders))
		m.Correlation[i][i] = 1
		for j := range i {
			rho := floats.Dot(byDay[i], byDay[j])
			m.Correlation[i][j], m.Correlation[j][i] = rho, rho
		}
	}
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
