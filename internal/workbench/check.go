package workbench

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/tailpath/tailpath/data"
	"github.com/tailpath/tailpath/diag"
	"github.com/tailpath/tailpath/finance/portfolio"
	"github.com/tailpath/tailpath/finance/risk"
)

// CheckInputs are what the files of a check hold.
type CheckInputs struct {
	RiskInputs
	Limits Limits
	Then   *RiskInputs // with the earlier holdings, if those were others
}

// WithCheck adds the files that check names.
func (in RiskInputs) WithCheck(ctx context.Context, src Source, req RiskRequest, check CheckRequest) (CheckInputs, error) {
	limits, err := LoadLimits(ctx, src, check.Limits)
	if err != nil {
		return CheckInputs{}, err
	}
	all := CheckInputs{RiskInputs: in, Limits: limits}
	if check.HoldingsThen != "" {
		req.Book.Holdings, req.Book.MoreHoldings, req.Book.OptionPrices, req.SRISK = check.HoldingsThen, nil, nil, DefaultRisk().SRISK
		then, err := in.WithBook(ctx, src, req)
		if all.Then, all.Files = &then, then.Files; err != nil {
			return CheckInputs{}, err
		}
	}
	all.Files = slices.Concat(all.Files, limits.Files)
	return all, nil
}

// A CheckResult is a book against its limits, after the trades if there are any.
type CheckResult struct {
	AsOf      data.Date      `json:"as_of,omitempty"`
	Since     data.Date      `json:"since,omitempty"` // the last trading day by the date asked for
	Market    string         `json:"market"`
	Simulated bool           `json:"simulated,omitempty"`
	Horizon   int            `json:"horizon"`
	Fall      *float64       `json:"fall"`
	LossModel risk.LossModel `json:"loss_model"`
	Seed      uint64         `json:"seed"`

	Portfolio *portfolio.Loss `json:"portfolio"`
	VaR       *BookTail       `json:"var"` // nil if no position has the history for it
	Judgement
	Change *portfolio.Change `json:"change,omitempty"` // in the expected crisis loss

	Trades       []Trade             `json:"trades,omitempty"`
	Before       *portfolio.Loss     `json:"before,omitempty"` // without the trades, on the same paths
	VaRBefore    *BookTail           `json:"var_before,omitempty"`
	LimitsBefore []portfolio.Verdict `json:"limits_before,omitempty"`

	SRISK    *portfolio.SystemicRisk `json:"systemic_risk,omitempty"`
	Windows  []WindowRisk            `json:"windows,omitempty"` // of the book before
	Warnings diag.List               `json:"warnings"`

	Risk    *RiskResult  `json:"-"`
	Request CheckRequest `json:"-"`
}

// A Judgement is the state of each limit, with the days to sell that some rest on.
type Judgement struct {
	Status    portfolio.Status        `json:"status,omitempty"` // the worst of the limits'
	Limits    []portfolio.Verdict     `json:"limits"`
	Liquidity []portfolio.Liquidation `json:"liquidity"`
}

// Judge holds a book against the rules, and against its own limit on the crisis loss. It simulates nothing.
// Without a tail, the limits on value at risk are undetermined.
func Judge(rules []portfolio.Rule, crisis *portfolio.Loss, tail *BookTail, req CheckRequest) (j Judgement, err error) {
	q, err := liquidity(crisis.Book, req.ADV)
	if err != nil {
		return j, err
	}
	q.Participation = req.Participation
	figures := portfolio.Figures{Crisis: crisis, Liquidity: crisis.Book.DaysToSell(q)}
	if tail != nil {
		figures.Tail = tail.Tail
	}
	if own := crisis.Limit; own != nil {
		rules = append([]portfolio.Rule{{Measure: portfolio.CrisisLoss, Limit: own.Share, OfNAV: true}}, rules...)
	}
	j.Liquidity = figures.Liquidity
	j.Limits, err = figures.Judge(rules)
	for _, v := range j.Limits {
		if j.Status == "" || j.Status == portfolio.Kept || v.Status == portfolio.Breached {
			j.Status = v.Status
		}
	}
	return j, err
}

// Check prices the book in the crisis and over the next days, and judges it. With req.SkipLRMES it is several times faster.
func Check(ctx context.Context, in CheckInputs, req RiskRequest, check CheckRequest, progress Progress) (*CheckResult, error) {
	if err := cmp.Or(check.Validate(req), in.check(req)); err != nil {
		return nil, err
	}
	if in.Holdings == nil {
		return nil, badFlag("holdings", "it is missing; name the book to check")
	}
	req.Fit.Workers, req.SkipLRMES = req.Workers, req.SkipLRMES && in.Sheets == nil
	j := &checkJob{riskJob: riskJob{in: in.RiskInputs, req: req}, check: check.withDefaults(), rules: in.Limits.Rules, progress: progress}
	if err := j.value(ctx, in.Then); err != nil {
		return nil, err
	}
	r := &CheckResult{Trades: check.Trades, Request: j.check}
	// The value at risk comes first: its paths are few, and can be let go before the crisis's are drawn.
	for _, step := range []func(context.Context, *CheckResult) error{j.valueAtRisk, j.crisis, j.judge} {
		if err := step(ctx, r); err != nil {
			return nil, err
		}
	}
	r.Warnings = append(diag.List{}, r.Risk.Warnings...)
	r.Warnings.Merge(slices.Concat(in.Limits.Warnings, j.warnings)...)
	return r, nil
}

// A checkJob is a riskJob whose book is the one after the trades.
type checkJob struct {
	riskJob
	check    CheckRequest
	rules    []portfolio.Rule
	progress Progress

	before   *portfolio.Book
	earlier  *earlierBook // nil without a date to compare with
	warnings diag.List
}

// value fits the prices and values the books. It tries the rules on them, so that a bad one is found before any path is drawn.
func (j *checkJob) value(ctx context.Context, then *RiskInputs) (err error) {
	asked := j.req
	if then != nil {
		j.req.Book.Proxies = proxiesOf(asked.Book.Proxies, j.in.Holdings, then.Holdings)
	}
	if j.fit, err = j.in.model(ctx, j.req.Fit, j.progress); err != nil {
		return err
	}
	if j.before, err = j.in.book(j.fit, j.req); err != nil {
		return err
	}
	j.book = j.before
	for _, t := range j.check.Trades {
		if err := j.trade(t); err != nil {
			return diag.New(diag.BadInput, t.Name, "{trade} %s: %v", t, err)
		}
	}
	if j.book.Cash < 0 && j.book.Cash < j.before.Cash {
		j.warnings.Add(diag.Doubtful, "", "the trades take the cash from %s to %s", j.book.Amount(j.before.Cash), j.book.Amount(j.book.Cash))
	}
	if _, err := Judge(j.rules, &portfolio.Loss{Book: j.book}, nil, j.check); err != nil || j.check.Since == 0 {
		return err
	}
	j.earlier, err = j.valueEarlier(ctx, then, asked)
	return err
}

func (j *checkJob) trade(t Trade) (err error) {
	amount := t.Amount
	switch {
	case t.OfNAV && j.book.NAV <= 0:
		return diag.New(diag.BadInput, "", "it is a share of NAV, which is not above zero; give {nav}")
	case t.OfNAV:
		amount *= j.book.NAV
	case j.book.Fractions && math.Abs(amount) > 1:
		return diag.New(diag.BadInput, "", "the holdings are weights; give {nav}, or write the trade as a percentage of NAV")
	}
	held, _ := j.book.Find(t.Name)
	if j.book, err = j.book.TradeSize(t.Name, amount); held.Size*(held.Size+amount) < -1e-6*held.Size*held.Size {
		j.warnings.Add(diag.Doubtful, held.Name, "%s: the trade is larger than the position, and turns %s into %s", held.Name, j.before.Amount(held.Size), j.before.Amount(held.Size+amount))
	}
	return err
}

func (j *checkJob) crisis(ctx context.Context, r *CheckResult) error {
	options := j.book.Options(j.req.options(), j.tradable()...)
	var compared *portfolio.Comparison
	var then *risk.Book
	if e := j.earlier; e != nil {
		var past risk.Options
		compared = j.book.Since(e.book, e.carried)
		past, options = compared.Options(j.req.options(), j.tradable()...)
		past.SkipLRMES, past.FanPaths = true, 0
		simulated, err := risk.Simulate(ctx, e.model, j.req.scenario(), j.progress.follow("simulating as of "+e.model.AsOf.String(), past))
		if err != nil {
			return fmt.Errorf("as of %s: %w", e.model.AsOf, err)
		}
		then, r.Since = &risk.Book{BookLoss: simulated.Book.BookLoss}, e.model.AsOf // the means, without the paths
	}
	simulated, err := risk.Simulate(ctx, j.fit.Model, j.req.scenario(), j.progress.follow("simulating", options))
	if err == nil {
		r.Risk, err = j.result(simulated)
	}
	if err == nil && compared != nil {
		r.Change, err = compared.Mean(then, simulated.Book)
	}
	if err == nil && j.book != j.before {
		r.Before, err = j.before.Loss(simulated.Book)
	}
	if err == nil && j.req.ByWindow {
		r.Risk.Windows, err = RiskByWindow(ctx, j.in, j.req, j.progress)
	}
	if err != nil {
		return err
	}
	k := r.Risk
	r.AsOf, r.Market, r.Simulated, r.Horizon, r.Fall, r.LossModel, r.Seed = k.AsOf, k.Market, k.Simulated, k.Horizon, k.Fall, k.LossModel, k.Seed
	r.Portfolio, r.SRISK, r.Windows = k.Portfolio, k.SRISK, k.Windows
	return nil
}

func (j *checkJob) judge(_ context.Context, r *CheckResult) (err error) {
	if r.Judgement, err = Judge(j.rules, r.Portfolio, r.VaR, j.check); err != nil || r.Before == nil {
		return err
	}
	// A rule may name a group that only the trades fill, and then there is nothing to compare with.
	if before, err := Judge(j.rules, r.Before, r.VaRBefore, j.check); err == nil {
		r.LimitsBefore = before.Limits
	}
	return nil
}
