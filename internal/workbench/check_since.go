package workbench

import (
	"context"
	"slices"

	"github.com/tailpath/tailpath/data"
	"github.com/tailpath/tailpath/diag"
	"github.com/tailpath/tailpath/finance/garch"
	"github.com/tailpath/tailpath/finance/portfolio"
	"github.com/tailpath/tailpath/internal/text"
	"github.com/tailpath/tailpath/internal/ticker"
)

// An earlierBook is what Risk values as of the date to compare with.
type earlierBook struct {
	model   *garch.Model
	book    *portfolio.Book
	carried *portfolio.Book // today's valuation of the same holdings; nil if they were others
}

func (j *checkJob) valueEarlier(ctx context.Context, then *RiskInputs, req RiskRequest) (*earlierBook, error) {
	if j.check.Since > j.fit.AsOf {
		return nil, diag.New(diag.BadInput, "", "{since} %s is after the last price, of %s; choose an earlier day", j.check.Since, j.fit.AsOf)
	}
	in, e := j.in, &earlierBook{carried: j.before}
	if then != nil {
		in, e.carried, req.Book.HeldOn, req.Book.OptionPrices = *then, nil, 0, nil
		req.Book.Proxies = proxiesOf(req.Book.Proxies, in.Holdings, j.in.Holdings)
	}
	in.Fitted, req.Fit.AsOf, req.Fit.Market, req.Limit, req.Floor, req.Replays = nil, j.check.Since, j.fit.Market.Name, 0, nil, nil
	fit, err := in.model(ctx, req.Fit, j.progress)
	if err == nil {
		e.model = fit.Model
		e.book, err = in.book(fit, req)
	}
	if err != nil {
		return nil, diag.New(diag.BadInput, "", "{since} %s: %v", j.check.Since, err)
	}
	if e.book.Fractions != j.book.Fractions {
		return nil, diag.New(diag.BadInput, "", "only one of {holdings} and {holdings-then} is weights; give {nav}")
	}
	var names []string
	for _, u := range e.book.Unmodelled {
		if !slices.ContainsFunc(j.book.Unmodelled, func(v portfolio.Unmodelled) bool { return v.Name == u.Name }) {
			names = append(names, u.Name)
		}
	}
	if names != nil {
		j.warnings.Add(diag.Doubtful, "", "the figures of %s leave out %s, which could not be modelled then; what is held today counts as a change of the model", fit.AsOf, text.List(names, 8))
	}
	return e, nil
}

// proxiesOf leaves out the proxies that are meant for the other holdings alone.
func proxiesOf(proxies []portfolio.Proxy, own, other *data.Holdings) []portfolio.Proxy {
	index := func(h *data.Holdings) ticker.Index {
		var names []string
		for _, p := range h.Positions {
			names = append(names, p.Name)
		}
		return ticker.NewIndex(names)
	}
	here, there := index(own), index(other)
	return slices.DeleteFunc(slices.Clone(proxies), func(p portfolio.Proxy) bool { return here.Find(p.Name) == "" && there.Find(p.Name) != "" })
}
