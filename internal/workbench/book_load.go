package workbench

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/tailpath/tailpath/data"
	"github.com/tailpath/tailpath/finance/portfolio"
	"github.com/tailpath/tailpath/internal/demo"
)

// loadBook reads the holdings that req names, and adds them up. Without any it returns the demo's, or nil.
func loadBook(ctx context.Context, src Source, req BookRequest) (*data.Holdings, []Input, error) {
	switch {
	case req.Holdings == "" && src.Demo && req.GroupBy != "" && !strings.EqualFold(req.GroupBy, "sector"):
		return nil, nil, badFlag("group-by", "the demo's book has no column %q; its one column of text is Sector", req.GroupBy)
	case req.Holdings == "" && src.Demo:
		return demo.Book(), nil, nil
	case req.Holdings == "" || req.Holdings == NoHoldings:
		return nil, nil, nil
	}
	var books []*data.Holdings
	var inputs []Input
	for _, path := range append([]string{req.Holdings}, req.MoreHoldings...) {
		holdings, input, err := LoadHoldings(ctx, src, path)
		if inputs = append(inputs, input); err == nil && req.GroupBy != "" {
			holdings, err = holdings.Split(req.GroupBy)
		}
		if err != nil {
			return nil, inputs, err
		}
		books = append(books, holdings)
	}
	return data.AddHoldings(books...), inputs, nil
}

// loadGroups reads a table of names and their groups. Without a path it returns nil.
func loadGroups(ctx context.Context, src Source, path string) (map[string]string, []Input, error) {
	if path == "" {
		return nil, nil, nil
	}
	t, input, err := LoadRecords(ctx, src, path, "name|symbol|ticker|asset|security|series|position|holding|stock",
		"group|sector|gics sector|industry|account|strategy|category|class|asset class|country|region|desk|book")
	if err != nil {
		return nil, nil, err
	}
	groups, spellings := map[string]string{}, map[string]string{}
	for _, row := range t.Rows {
		name, group := row.Text("name"), row.Text("group")
		if name == "" || group == "" {
			continue
		}
		key := strings.ToUpper(group)
		spellings[key] = cmp.Or(spellings[key], group)
		if earlier := groups[name]; earlier != "" && earlier != spellings[key] {
			return nil, nil, row.Errorf("%s is in both %s and %s, and subtotals need it in one; delete a row", name, earlier, group)
		}
		groups[name] = spellings[key]
	}
	if len(groups) == 0 {
		return nil, nil, fmt.Errorf("%s lists no group; add rows with a name and its group", path)
	}
	return groups, []Input{input}, nil
}

// inCurrencyOf returns the prices with the holdings' foreign stocks in the book's currency.
// A fault in the request changes nothing here: the fit or the valuation reports it.
func (d *Dataset) inCurrencyOf(h *data.Holdings, req RiskRequest) *Dataset {
	d = cmp.Or(d.quoted, d)
	market, _, err := req.Fit.chooseMarket(d)
	if h == nil || err != nil {
		return d
	}
	series, converted, err := portfolio.ConvertPrices(h, d.Series, market.Name, req.Book.options())
	if err != nil || slices.Equal(series, d.Series) {
		return d
	}
	inBooks := *d
	inBooks.Series, inBooks.quoted, inBooks.converted = series, d, converted
	return &inBooks
}

// inCurrencyOf returns the fit that req gives on prices which may have been converted since it was made.
// Where it can, it fits only the series that changed.
func (r *FitResult) inCurrencyOf(ctx context.Context, prices *Dataset, req FitRequest, progress Progress) (*FitResult, error) {
	if prices == nil || r.source == nil || maps.Equal(r.source.converted, prices.converted) && len(r.source.Series) == len(prices.Series) {
		return r, nil
	}
	if r.source != prices.quoted || len(req.Assets) > 0 || prices.converted[r.Market.Name] != "" {
		return Fit(ctx, prices, req, progress)
	}
	refitted, model := *r, *r.Model
	refitted.Model, refitted.source, refitted.prices, refitted.Warnings = &model, prices, slices.Clone(r.prices), slices.Clone(r.Warnings)
	model.Assets, model.CrisisOnly, refitted.Skipped = slices.Clone(r.Assets), slices.Clip(r.CrisisOnly), slices.Clip(r.Skipped)
	market, from := req.cut(prices.Find(r.Market.Name))
	for _, s := range prices.listedBy(req.AsOf) {
		if slices.Contains(r.source.Series, s) {
			continue
		}
		known := s.Between(0, market.Last())
		switch o, at := req.fitSeries(r.fitter, market, known.Between(min(from, known.Last()), 0)), r.Index(s.Name); {
		case prices.converted[s.Name] == "":
			refitted.add(o)
		case o.err != nil || at < 0:
			return Fit(ctx, prices, req, progress)
		default:
			model.Assets[at], refitted.prices[slices.Index(r.prices, r.Prices(s.Name))] = o.asset, o.prices
		}
	}
	return &refitted, nil
}
