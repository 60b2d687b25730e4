package tui

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/tailpath/tailpath/finance/portfolio"
	"github.com/tailpath/tailpath/internal/present"
	"github.com/tailpath/tailpath/internal/setting"
	"github.com/tailpath/tailpath/internal/workbench"
	"github.com/tailpath/tailpath/tui/internal/look"
	"github.com/tailpath/tailpath/tui/internal/task"
	"github.com/tailpath/tailpath/tui/internal/widget"
)

// checkSettings are those of a check that the screens offer. Edits stand for its trades.
func (an *analysis) checkSettings() setting.List {
	settings := an.Check.Settings().Except("trade", "level", "days")
	settings[slices.IndexFunc(settings, func(s setting.Setting) bool { return s.Name == "since" })].Empty = "the day before"
	return settings
}

// checkRequest is the check as it is run. A date to compare with counts only while it is before the as-of date.
func (an *analysis) checkRequest() workbench.CheckRequest {
	req := an.Check
	req.Level, req.Days = an.VaR.Level, an.VaR.Days
	if asOf := an.Risk.Fit.AsOf; an.Risk.Model != "" || asOf != 0 && req.Since > asOf {
		req.Since, req.HoldingsThen = 0, ""
	}
	return req
}

// A standing is the state of each limit, before the edits too if there are any.
type standing struct{ now, before []portfolio.Verdict }

func needsTail(r portfolio.Rule) bool {
	return r.Measure == portfolio.ValueAtRisk || r.Measure == portfolio.ExpectedShortfall
}

// keepLimits reads the limits, and judges the book whenever it changes.
func (a *app) keepLimits() {
	j, req, src := &a.jobs, a.analysis.checkRequest(), a.source()
	keep(a, &j.limits, j.inputs.Done(), fmt.Sprint(j.inputs.Revision, req.Limits), func(ctx context.Context, _ *task.Run[workbench.Limits]) (*workbench.Limits, error) {
		limits, err := workbench.LoadLimits(ctx, src, req.Limits)
		return &limits, err
	})
	r := j.risk.Value
	wanted := j.risk.Done() && r.Portfolio != nil && j.limits.Done() && slices.ContainsFunc(j.limits.Value.Rules, needsTail)
	keep(a, &j.tail, wanted, fmt.Sprint(j.risk.Revision, wanted, req.Level, req.Days), func(ctx context.Context, _ *task.Run[workbench.BookTail]) (*workbench.BookTail, error) {
		return workbench.TailOf(ctx, r, req)
	})
	j.standing.Derive(fmt.Sprint(j.priced.Revision, j.limits.Revision, j.tail.Revision, keyOf(req)), func() (s *standing, err error) {
		if j.priced.Value == nil || j.priced.Value.Portfolio == nil || !j.limits.Done() {
			return nil, nil
		}
		s = &standing{}
		if s.now, err = a.judge(j.priced.Value.Portfolio); err != nil {
			return nil, err
		}
		if before := a.before(); before != nil {
			s.before, _ = a.judge(before) // a limit may name what only the edits add
		}
		return s, nil
	})
}

// judge holds a state of the book against the limits. Those on the value at risk are left out until that is known.
func (a *app) judge(p *portfolio.Loss) ([]portfolio.Verdict, error) {
	j := &a.jobs
	if !j.limits.Done() {
		return nil, nil
	}
	rules, tail := j.limits.Value.Rules, j.tail.Value
	if tail != nil {
		var err error
		if tail, err = tail.Reprice(p.Book); err != nil {
			tail = nil // its limits are then undetermined
		}
	} else if j.risk.Running() || j.tail.Running() {
		rules = slices.DeleteFunc(slices.Clone(rules), needsTail)
	}
	judged, err := workbench.Judge(rules, p, tail, a.analysis.checkRequest())
	return judged.Limits, err
}

func (a *app) verdicts() []portfolio.Verdict {
	if s := a.jobs.standing.Value; s != nil {
		return s.now
	}
	return nil
}

func (a *app) styleOf(status portfolio.Status) look.Style {
	return map[portfolio.Status]look.Style{portfolio.Kept: a.theme.Good, portfolio.Breached: a.theme.Bad, portfolio.Undetermined: a.theme.Warn}[status]
}

// crisisLimit returns the least share of NAV that any limit allows of the crisis loss, or 0.
func (a *app) crisisLimit() float64 {
	limit := a.request().Limit
	if limits := a.jobs.limits.Value; limits != nil && a.hasBook() {
		for _, r := range limits.Rules {
			if r.Measure == portfolio.CrisisLoss && r.OfNAV && (limit == 0 || r.Limit < limit) {
				limit = r.Limit
			}
		}
	}
	return limit
}

// limitOn returns the tightest limit on a measure.
func (a *app) limitOn(measure portfolio.Measure) (portfolio.Verdict, bool) {
	return present.WorstLimit(slices.DeleteFunc(slices.Clone(a.verdicts()), func(v portfolio.Verdict) bool { return v.Measure != measure }))
}

func (a *app) cutAction() widget.Action {
	cut := widget.Action{Keys: "C", Help: "cut the book to its limit", Do: a.cutToLimit}
	if worst, _ := present.WorstLimit(a.verdicts()); worst.Status == portfolio.Breached {
		cut.Hint = "cut to limit"
	}
	return cut
}

// cutToLimit proposes the trades that mend the worst breach: the cheapest cut of a crisis or tail loss,
// or for any other limit the same share of each position that it is about.
func (a *app) cutToLimit() {
	worst, limited := present.WorstLimit(a.verdicts())
	switch an := &a.analysis; {
	case a.jobs.standing.Value == nil:
		a.fail(errors.New("there is no book to cut yet"))
		return
	case !limited:
		a.openDialog(bookDialog, "Limit")
		return
	case worst.Status != portfolio.Breached:
		a.say("No limit is breached.")
		return
	case worst.Measure == portfolio.CrisisLoss:
		an.Trade, an.Reduce.Cut, an.Reduce.Measure = tradeCut, 0, workbench.CutMean
	case worst.Measure == portfolio.TailLoss:
		an.Trade, an.Reduce.Cut, an.Reduce.Measure = tradeCut, 0, workbench.CutTail
	default:
		const margin = 0.999 // for whole shares
		for _, c := range a.jobs.priced.Value.Portfolio.Contributions {
			if worst.Subject == "" || worst.Subject == c.Name || worst.Measure == portfolio.GroupExposure && worst.Subject == c.Group {
				a.scalePosition(c.Name, max(margin*worst.Limit / *worst.Value, 0))
			}
		}
		an.Trade = tradeEdits
		a.say("Scaled down to the limit; u takes that back.")
	}
	a.trade.focus = nil
	a.goTo(&a.trade.view)
}

// cutWithin cuts a loss to its limit, and gives no orders if it is within it. The orders of a tail cut are
// chosen on other paths than it is judged on, so it asks for a little more until the limit holds.
func cutWithin(ctx context.Context, r *workbench.RiskResult, req workbench.ReduceRequest, limit portfolio.Verdict, progress workbench.Progress) (*workbench.ReduceResult, error) {
	if *limit.Value <= limit.Limit {
		return &workbench.ReduceResult{Before: r.Portfolio, Trades: portfolio.Trades{After: r.Portfolio}}, nil
	}
	wanted := min(1 - limit.Limit / *limit.Value, 1)
	req.Cut = wanted
	for try := 0; ; try++ {
		req.Cut = min(math.Ceil(1e4*req.Cut)/1e4, 1)
		cut, err := workbench.Reduce(ctx, r, req, progress)
		if err != nil || cut.Achieved >= wanted || try == 3 {
			return cut, err
		}
		req.Cut += 1.5 * (wanted - cut.Achieved)
	}
}
