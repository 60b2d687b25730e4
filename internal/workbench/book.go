package workbench

import (
	"fmt"
	"slices"
	"strings"

	"github.com/tailpath/tailpath/data"
	"github.com/tailpath/tailpath/finance/portfolio"
	"github.com/tailpath/tailpath/internal/demo"
)

// reportReplays is how many of the market's falls are replayed where none is asked for.
const reportReplays = 3

// ParseSpan reads FROM..TO.
func ParseSpan(s string) (portfolio.Span, error) {
	from, to, found := strings.Cut(s, "..")
	first, errFrom := data.ParseDate(strings.TrimSpace(from))
	last, errTo := data.ParseDate(strings.TrimSpace(to))
	switch {
	case !found || errFrom != nil || errTo != nil:
		return portfolio.Span{}, fmt.Errorf("%q is not two dates; write it like 2008-09-12..2009-03-09", s)
	case first >= last:
		return portfolio.Span{}, fmt.Errorf("%s is not before %s; put the earlier date first", first, last)
	}
	return portfolio.Span{From: first, To: last}, nil
}

func (r BookRequest) options() portfolio.Options {
	premiums := map[string]float64{}
	for _, p := range r.OptionPrices {
		premiums[p.Name] = p.Price
	}
	return portfolio.Options{NAV: r.NAV, Proxies: r.Proxies, OptionPrices: premiums, Rate: r.Rate, HeldOn: r.HeldOn, Currency: r.Currency, FX: r.FX}
}

// book values the holdings as of the fit's date. It is nil without holdings.
func (in RiskInputs) book(fit *FitResult, req RiskRequest) (*portfolio.Book, error) {
	if in.Holdings == nil {
		return nil, nil
	}
	o := req.Book.options()
	o.Groups, o.Skipped, o.LookingBack, o.Today = in.Groups, map[string]string{}, req.Fit.AsOf != 0, req.Fit.AsOf
	o.LossModel, o.Limit, o.Floor, o.Replays = req.lossModel(), req.Limit, req.Floor, req.Replays
	if in.Prices != nil && in.Prices.Simulated && req.Book.Holdings == "" {
		o.HeldOn = demo.Today
	}
	for _, s := range fit.Skipped {
		o.Skipped[s.Name] = s.Reason
	}
	var prices []*data.Series
	if in.Prices != nil {
		if prices, o.Converted = in.Prices.Series, in.Prices.converted; o.Today == 0 && in.Model == nil {
			o.Today = latestDate(prices)
		}
	}
	return portfolio.New(in.Holdings, fit.Model, prices, o)
}

// WorstReplays returns the market's deepest falls that the book's prices cover. in.Fitted must be set.
func WorstReplays(in RiskInputs, req RiskRequest) ([]portfolio.Span, error) {
	book, err := in.book(in.Fitted, req)
	if book == nil || err != nil {
		return nil, err
	}
	return book.WorstFalls(reportReplays, req.Horizon), nil
}

// Reprice returns the result for edited holdings, at once, from the paths already drawn.
func (r *RiskResult) Reprice(h *data.Holdings) (*RiskResult, error) {
	if r.Portfolio == nil {
		return nil, fmt.Errorf("the holdings: %w", portfolio.ErrNotSimulated)
	}
	book, err := r.Portfolio.Book.Revalue(h)
	if err != nil {
		return nil, err
	}
	edited := *r
	if edited.Portfolio, err = book.Loss(r.Simulation.Book); err != nil {
		return nil, err
	}
	others := r.Warnings[:len(r.Warnings)-len(r.Portfolio.Warnings)] // the book's come last
	edited.Warnings, edited.Windows = append(slices.Clip(others), edited.Portfolio.Warnings...), nil
	return &edited, nil
}

// Settled returns edited holdings with their changes from the book paid for in cash, at the book's prices, so that its NAV stays as it was.
func Settled(book *portfolio.Book, edited *data.Holdings) (*data.Holdings, error) {
	after, err := book.Revalue(edited)
	if err != nil {
		return nil, err
	}
	settled, raised := *edited, book.Net()+book.UnmodelledValue()-after.Net()-after.UnmodelledValue()
	if slices.ContainsFunc(edited.Positions, func(p data.Position) bool { return p.Measure == data.ByWeight }) {
		settled.CashWeight += raised / book.NAV
	} else {
		settled.Cash += raised
	}
	return &settled, nil
}
