package workbench

import (
	"context"
	"sort"

	"github.com/tailpath/tailpath/data"
	"github.com/tailpath/tailpath/diag"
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
	if r.Warnings.Merge(crisis.Warnings...); r.After != nil {
		r.Warnings.Merge(r.After.Book.Warnings...) // of the contracts that the orders open
	}
	return nil
}
