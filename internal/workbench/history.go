package workbench

import (
	"cmp"
	"context"
	"fmt"
	"math/bits"
	"slices"
	"sync"

	"github.com/tailpath/tailpath/data"
	"github.com/tailpath/tailpath/diag"
	"github.com/tailpath/tailpath/internal/parallel"
	"github.com/tailpath/tailpath/internal/text"
)

// A HistoryResult is the risk as it stood on each date, oldest first.
type HistoryResult struct {
	Every    string        `json:"every"`
	Dates    []HistoryDate `json:"dates"`
	Warnings diag.List     `json:"warnings"` // about the history as a whole; each date has its own
}

// A HistoryDate is what Risk gives as of one date, without the fit and the paths.
type HistoryDate struct {
	*RiskResult
	VaR   *BookTail `json:"var,omitempty"`   // of the book, as a check has it
	Score *Score    `json:"score,omitempty"` // if asked for, and the horizon has passed
}

// History runs Risk as of each period's last trading day, the dates spread over the workers.
// A date that has no result, as when the prices before it are too few, is left out with a warning.
func History(ctx context.Context, in RiskInputs, req HistoryRequest, progress Progress) (*HistoryResult, error) {
	if err := cmp.Or(req.Validate(), in.check(req.Risk)); err != nil {
		return nil, err
	}
	market, _, err := req.Risk.Fit.chooseMarket(in.Prices)
	if err != nil {
		return nil, err
	}
	if _, err := req.Risk.Fit.chooseAssets(in.Prices, market); err != nil {
		return nil, err
	}
	dates, err := req.dates(market)
	if err != nil {
		return nil, err
	}
	in.Fitted, req.Risk.Book.HeldOn = nil, cmp.Or(req.Risk.Book.HeldOn, dates[len(dates)-1])
	results, faults := make([]HistoryDate, len(dates)), make([]error, len(dates))
	var (
		mu   sync.Mutex
		done int
	)
	order, workersEach := coarseToFine(len(dates)), max(1, parallel.Workers(req.Risk.Workers)/len(dates))
	progress.report("dates", 0, len(dates))
	err = parallel.For(ctx, req.Risk.Workers, len(dates), func(k int) error {
		i := order[k]
		result, fault := req.on(ctx, in, dates[i], workersEach)
		if IsRefusal(fault) {
			return fault
		}
		mu.Lock()
		defer mu.Unlock()
		results[i], faults[i], done = result, fault, done+1
		progress.report("dates", done, len(dates))
		if req.Partial != nil && fault == nil {
			sofar := slices.DeleteFunc(slices.Clone(results), func(d HistoryDate) bool { return d.RiskResult == nil })
			req.Partial(&HistoryResult{Every: req.every(), Dates: sofar, Warnings: diag.List{}})
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	return req.collect(in.Prices, dates, results, faults)
}

// coarseToFine orders 0…n−1 so that any first few are spread over the whole, starting with the last.
func coarseToFine(n int) []int {
	order := make([]int, n)
	for i := range order {
		order[i] = i
	}
	slices.SortFunc(order, func(i, j int) int { return cmp.Compare(bits.Reverse(uint(n-1-i)), bits.Reverse(uint(n-1-j))) })
	return order
}

// on computes one date, and lets go of the paths, which would be megabytes a date.
func (r HistoryRequest) on(ctx context.Context, in RiskInputs, date data.Date, workers int) (HistoryDate, error) {
	req := r.Risk
	req.Fit.AsOf, req.Workers, req.Charts, req.Partial = date, workers, false, nil
	result, err := Risk(ctx, in, req, nil)
	if err != nil {
		return HistoryDate{}, err
	}
	d := HistoryDate{RiskResult: result}
	if result.Portfolio != nil {
		if d.VaR, err = TailOf(ctx, result, CheckRequest{Level: r.Level, Days: r.Days}); err != nil {
			return HistoryDate{}, err
		}
		if result.Portfolio = result.Portfolio.Summary(); d.VaR != nil {
			d.VaR.paths = nil
		}
	}
	for i := range result.Fit.Assets { // the book keeps the model, whose residuals are as large as the prices
		result.Fit.Assets[i].Past, result.Fit.Assets[i].CrisisPast = nil, nil
	}
	if result.Fit, result.Simulation = nil, nil; r.Score {
		d.Score = result.score(in.Prices)
	}
	return d, nil
}

func (r HistoryRequest) collect(prices *Dataset, dates []data.Date, results []HistoryDate, faults []error) (*HistoryResult, error) {
	h := &HistoryResult{Every: r.every(), Warnings: append(diag.List{}, prices.Warnings...)}
	for i := 0; i < len(dates); i++ {
		if faults[i] == nil {
			h.Dates = append(h.Dates, results[i])
			continue
		}
		first := i
		for i+1 < len(dates) && faults[i+1] != nil {
			i++
		}
		span := dates[i].String()
		if i > first {
			span = fmt.Sprintf("the %s from %s to %s", text.Plural(i-first+1, "date"), dates[first], dates[i])
		}
		h.Warnings = append(h.Warnings, doubt("", "no result for %s: %v", span, faults[i]))
	}
	if last := len(dates) - 1; len(h.Dates) == 0 {
		return nil, fmt.Errorf("no date has a result; as of %s: %w", dates[last], faults[last])
	}
	h.Warnings = append(h.Warnings, h.dateWarnings(len(prices.Warnings))...)
	return h, nil
}

// dateWarnings sums up the dates' own warnings, beyond those that all share.
func (h *HistoryResult) dateWarnings(shared int) diag.List {
	warned, example := 0, diag.Message{}
	for _, d := range h.Dates {
		if len(d.Warnings) > shared {
			warned++
			example = doubt("", "as of %s: %s", d.AsOf, d.Warnings[len(d.Warnings)-1])
		}
	}
	if warned == 0 {
		return nil
	}
	return diag.List{doubt("", "%d of %s have warnings of their own, which {json} and risk {as-of} list; the last is %s", warned, text.Plural(len(h.Dates), "date"), example)}
}

// Scored reports whether any date has a score.
func (h *HistoryResult) Scored() bool { return h.Dates[0].Score != nil } // the oldest horizon passes first

// WorstFollowed returns the scored date after which the market fell most, or else the last date.
func (h *HistoryResult) WorstFollowed() HistoryDate {
	worst := h.Dates[len(h.Dates)-1]
	for _, d := range h.Dates {
		if d.Score != nil && (worst.Score == nil || d.Score.MarketReturn < worst.Score.MarketReturn) {
			worst = d
		}
	}
	return worst
}
