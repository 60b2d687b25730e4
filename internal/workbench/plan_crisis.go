package workbench

import (
	"context"
	"sort"

	"github.com/tailpath/tailpath/data"
	"github.com/tailpath/tailpath/diag"
	"github.com/tailpath/tailpath/finance/execution"
	"github.com/tailpath/tailpath/finance/portfolio"
	"github.com/tailpath/tailpath/internal/text"
	"github.com/tailpath/tailpath/internal/ticker"
)

// planRisk returns the crisis to price the orders in: the one given, or a new one if there is a book. Otherwise it is nil.
func planRisk(ctx context.Context, in PlanInputs, req PlanRequest, progress Progress) (*RiskResult, error) {
	if in.Risk != nil || req.Risk == nil || in.Book.Holdings == nil {
		return in.Risk, nil
	}
	crisis := req.crisis()
	for _, order := range req.allOrders(in.Orders) {
		crisis.Tradable = append(crisis.Tradable, order.Name)
	}
	if in.target != nil {
		for _, p := range in.target.Positions {
			crisis.Tradable = append(crisis.Tradable, p.Name)
		}
	}
	return Risk(ctx, in.Book, crisis, progress)
}

// crisis returns the request's Risk, with the settings that it shares with the plan.
func (r PlanRequest) crisis() RiskRequest {
	crisis := *r.Risk
	crisis.Fit, crisis.Seed, crisis.Workers, crisis.Tradable = r.Fit, r.Seed, r.Workers, nil
	return crisis
}

// addCrisisLoss prices the book as it stands after each day.
func (r *PlanResult) addCrisisLoss(crisis *RiskResult) (err error) {
	m := r.Assumptions
	orders, filled := make([]data.Order, len(m.Orders)), make([][]float64, len(m.Orders))
	for i, o := range m.Orders {
		orders[i] = data.Order{Name: o.Name, Shares: o.Shares}
		for day := range m.Days + 1 {
			over := sort.Search(len(m.Left), func(t int) bool { return m.Left[t].Day > day })
			filled[i] = append(filled[i], r.Assets[i].Positions[over])
		}
	}
	if r.After, r.CrisisLoss, err = crisis.Portfolio.During(orders, filled); err != nil {
		if err = diag.New(diag.Doubtful, "", "the crisis loss cannot be priced: %v", err); crisis.Portfolio.Limit != nil {
			return err
		}
		r.After, r.CrisisLoss, r.Warnings = nil, nil, append(r.Warnings, diag.Of(err))
	}
	r.Before = crisis.Portfolio
	r.Warnings.Merge(crisis.Warnings...)
	return nil
}

// planNames finds what an order's name means: a series, or a holding that a proxy stands in for.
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

// isContract reports whether a name is an option's or a future's, and no series'.
func (n planNames) isContract(name string) bool {
	if n.holding == nil || n.series.Find(name) != "" {
		return false
	}
	p, err := n.holding.Open(name)
	return err == nil && (p.Kind == portfolio.Option || p.Kind == portfolio.Future)
}

// find returns an order for no shares of the named asset. use says who asks, for the error.
func (n planNames) find(name, use string) (PlanOrder, error) {
	if own := n.series.Find(name); own != "" {
		return PlanOrder{Order: execution.Order{Name: own, Blackouts: []int{}}, series: n.prices.Find(own)}, nil
	}
	if n.holding != nil {
		if p, held := n.holding.Find(name); held && p.Price > 0 && n.prices.Find(p.Series) != nil {
			s := n.prices.Find(p.Series)
			return PlanOrder{Order: execution.Order{Name: p.Name, Price: p.Price, Blackouts: []int{}}, Proxy: s.Name, series: s}, nil
		}
	}
	return PlanOrder{}, diag.New(diag.BadInput, name, use+" %q, which is not among the prices; they have %s", name, text.List(n.names, 8))
}
