package workbench

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/tailpath/tailpath/data"
	"github.com/tailpath/tailpath/diag"
	"github.com/tailpath/tailpath/finance/execution"
	"github.com/tailpath/tailpath/finance/portfolio"
	"github.com/tailpath/tailpath/internal/plansize"
	"github.com/tailpath/tailpath/internal/text"
	"github.com/tailpath/tailpath/internal/ticker"
)

// planNames finds what an order's name means: a series, a holding that a proxy stands in for, or a contract.
type planNames struct {
	prices  *Dataset
	asOf    data.Date
	names   []string
	series  ticker.Index
	holding *portfolio.Book          // nil without a book
	rows    map[string]data.Position // the book's, as its file has them, by series
}

func newPlanNames(in PlanInputs, asOf data.Date) planNames {
	n := planNames{prices: in.Prices, asOf: asOf}
	for _, s := range in.Prices.Series {
		n.names = append(n.names, s.Name)
	}
	n.series = ticker.NewIndex(n.names)
	if in.Risk != nil && in.Risk.Portfolio != nil {
		n.holding = in.Risk.Portfolio.Book
	}
	if n.holding != nil && in.Book.Holdings != nil {
		n.rows = make(map[string]data.Position)
		for _, p := range in.Book.Holdings.Positions {
			n.rows[n.series.Find(p.Name)] = p
		}
	}
	return n
}

// find returns an order for no shares of the named asset. use says who asks, for the error.
func (n planNames) find(name, use string) (PlanOrder, error) {
	o := PlanOrder{Order: execution.Order{Name: n.series.Find(name), Blackouts: []int{}}, leverage: 1}
	if o.Name != "" {
		o.series = n.prices.Find(o.Name)
		return o, nil
	}
	_, isContract := data.ParseContract(name)
	if n.holding == nil && isContract {
		return o, diag.New(diag.BadInput, name, use+" %q, and an option or a future is priced with a book; add {holdings} FILE", name)
	}
	if n.holding != nil {
		p, err := n.holding.Open(name)
		if err != nil && isContract {
			return o, diag.New(diag.BadInput, name, use+" a contract that cannot be priced: %v", err)
		}
		if o.series = n.prices.Find(p.Series); err == nil && p.Price > 0 && o.series != nil {
			o.Name, o.Price, o.Proxy, o.leverage = p.Name, p.Price, o.series.Name, p.Sized(1).Exposure
			o.Contract, o.Margined = p.Kind == portfolio.Option || p.Kind == portfolio.Future, p.Kind == portfolio.Future
			if underlying, err := n.holding.Open(p.Series); err == nil && underlying.Price > 0 {
				o.hedgeRatio = max(math.Abs(o.leverage), 1e-6) * p.Price / underlying.Price // a delta may round to 0
			}
			return o, nil
		}
	}
	return PlanOrder{}, diag.New(diag.BadInput, name, use+" %q, which is not among the prices; they have %s", name, text.List(n.names, 8))
}

// addOrders nets the orders by asset.
func (m *PlanAssumptions) addOrders(names planNames, in PlanInputs, req PlanRequest) (err error) {
	orders := req.allOrders(in.Orders)
	switch {
	case in.target != nil:
		if orders, err = names.targetOrders(in.Book.Holdings, in.target, req.Lot); err != nil {
			return err
		}
	case len(orders) == 0 && req.OrdersFile != "":
		return fmt.Errorf("%s holds no orders, so there is nothing to plan", req.OrdersFile)
	case len(orders) == 0:
		return badFlag("order", "there is nothing to plan; give {order} NAME:SHARES, {orders} FILE, {target} FILE or {problem} FILE")
	}
	index := make(map[string]int)
	for _, order := range orders {
		o, err := names.find(order.Name, "an order names")
		if err != nil {
			return err
		}
		if _, ok := index[o.Name]; !ok {
			index[o.Name] = len(m.Orders)
			m.Orders = append(m.Orders, o)
		}
		own := &m.Orders[index[o.Name]]
		c := in.conditions[order.Name]
		own.Shares, own.ADV, own.Sigma, own.Lot = own.Shares+order.Shares, cmp.Or(c.ADV, own.ADV), cmp.Or(c.Sigma, own.Sigma), cmp.Or(c.Lot, own.Lot)
		own.Spread, own.MaxParticipation, own.ADVGiven = cmp.Or(c.Spread, own.Spread), cmp.Or(c.MaxParticipation, own.MaxParticipation), own.ADV > 0
	}
	m.Orders = slices.DeleteFunc(m.Orders, func(o PlanOrder) bool { return o.Shares == 0 })
	switch {
	case len(m.Orders) == 0 && in.target != nil:
		return fmt.Errorf("the holdings are already those of %s, so there is nothing to plan", req.Target)
	case len(m.Orders) == 0:
		return errors.New("the orders add up to no shares, so there is nothing to plan")
	}
	if err := plansize.Check(req.Days*req.Slices, len(m.Orders), true); err != nil {
		return fmt.Errorf("the plan is too large: %w", err)
	}
	return nil
}

// addSettings gives each order its lot, and the volume and blackouts that name it.
func (m *PlanAssumptions) addSettings(names planNames, in PlanInputs, req PlanRequest) error {
	each := func(name, use string, set func(*PlanOrder)) error {
		named, err := names.find(name, use)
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
		if err := each(volume.Name, "{adv} names", func(o *PlanOrder) { o.ADV, o.ADVGiven = volume.Shares, true }); err != nil {
			return err
		}
	}
	for _, blackout := range req.Blackouts {
		if err := each(blackout.Name, "{blackout} names", func(o *PlanOrder) { o.Blackouts = append(o.Blackouts, blackout.Day) }); err != nil {
			return err
		}
	}
	for i := range m.Orders {
		o := &m.Orders[i]
		slices.Sort(o.Blackouts)
		if o.Contract {
			o.Spread = cmp.Or(o.Spread, req.Spread*max(math.Abs(o.leverage), 1))
		} else {
			o.Lot = cmp.Or(o.Lot, req.Lot)
		}
		if o.Blackouts = slices.Compact(o.Blackouts); o.Lot == 0 && o.Shares == math.Round(o.Shares) {
			o.Lot = 1
		}
		// A typed order that is no whole number of lots is likely a slip. A target's difference has its odd lot.
		if lots := o.Shares / o.Lot; o.Lot > 0 && math.Abs(lots-math.Round(lots)) > 1e-15*math.Abs(lots) && in.target == nil {
			return diag.New(diag.BadInput, o.Name, "%s: an order of %s is not a whole number of lots of %s; order %s or %s, or change {lot}", o.Name,
				text.Quantity(o.Shares), text.Quantity(o.Lot), text.Quantity(math.Floor(lots)*o.Lot), text.Quantity(math.Ceil(lots)*o.Lot))
		}
	}
	return nil
}
