package workbench

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"sync/atomic"

	"github.com/tailpath/tailpath/data"
	"github.com/tailpath/tailpath/diag"
	"github.com/tailpath/tailpath/finance/execution"
	"github.com/tailpath/tailpath/internal/parallel"
	"github.com/tailpath/tailpath/internal/plansize"
	"github.com/tailpath/tailpath/internal/text"
)

// planStaleDays is the calendar days by which a last price may trail the others'.
const planStaleDays = 7

// A PlanOrder is an order with what was assumed about its market. Its price is the last close.
type PlanOrder struct {
	execution.Order
	Proxy     string    `json:"proxy,omitempty"` // the series that stands in for a holding without prices
	Value     float64   `json:"value"`
	PriceDate data.Date `json:"price_date"`
	ADVGiven  bool      `json:"adv_given"` // by --adv, and not from the files

	series *data.Series // the fitted window, once there is one
	shocks execution.Shocks
}

// PlanAssumptions are all that turned orders into a problem.
type PlanAssumptions struct {
	execution.Program
	Orders          []PlanOrder `json:"orders"`
	VolumeCurve     []float64   `json:"volume_curve"` // each slice's share of a day
	VolumeDays      int         `json:"volume_days"`
	Urgency         string      `json:"urgency"`
	RiskAversion    float64     `json:"risk_aversion"` // the cost of a unit of variance, in money
	CorrelationFrom data.Date   `json:"correlation_from"`
	Simulated       bool        `json:"simulated"`
}

// planAssume finds each order's price, volatility and volume, and their correlation.
func planAssume(ctx context.Context, in PlanInputs, req PlanRequest, progress Progress) (*PlanAssumptions, diag.List, error) {
	m := &PlanAssumptions{VolumeDays: execution.VolumeDays, Urgency: req.Urgency, Program: execution.Program{Days: req.Days, Slices: req.Slices,
		MaxParticipation: req.MaxParticipation, CostModel: execution.CostModel{Spread: req.Spread, Impact: req.Impact, Fee: req.Fee}}}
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
	var shocks []execution.Shocks
	for _, o := range m.Orders {
		m.Program.Orders, shocks = append(m.Program.Orders, o.Order), append(shocks, o.shocks)
	}
	m.Correlation, m.CorrelationFrom = execution.Correlate(shocks)
	m.VolumeCurve = m.Program.VolumeCurve()
	firstHalf, aversion, _ := planUrgency(req.Urgency)
	if m.RiskAversion = aversion; firstHalf > 0 {
		m.RiskAversion = m.Program.RiskAversion(firstHalf)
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
		o.series, o.Sigma, o.shocks, warnings[i] = prices, fit.NextSigma, execution.NewShocks(prices, fit.GJR), notes
		if o.PriceDate = prices.Last(); o.Proxy == "" {
			o.Price = prices.Close[prices.Len()-1]
		}
		o.Value = o.Shares * o.Price
		progress.report("fitting", int(done.Add(1)), len(m.Orders))
		return nil
	})
	return slices.Concat(warnings...), err
}

// addVolumes gives the orders that have no volume yet the mean of their last days'.
func (m *PlanAssumptions) addVolumes(req PlanRequest) error {
	var missing []string
	for i := range m.Orders {
		o := &m.Orders[i]
		if o.ADVGiven {
			continue
		}
		if o.ADV = execution.DailyVolume(o.series.Volume); o.ADV > 0 && o.Proxy == "" {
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
