package tui

import (
	"context"
	"fmt"
	"slices"

	"github.com/tailpath/tailpath/data"
	"github.com/tailpath/tailpath/diag"
	"github.com/tailpath/tailpath/finance/portfolio"
	"github.com/tailpath/tailpath/internal/present"
	"github.com/tailpath/tailpath/internal/workbench"
	"github.com/tailpath/tailpath/tui/internal/task"
)

// jobs holds every result. Each job's key holds the revisions of those that feed it, so a
// change drops all that follows from it.
type jobs struct {
	prices task.Task[workbench.RiskInputs] // or a model file
	inputs task.Task[workbench.RiskInputs] // prices, with the holdings and balance sheets
	fit    task.Task[workbench.FitResult]
	worst  task.Task[[]portfolio.Span]     // the market's worst falls
	risk   task.Task[workbench.RiskResult] // of the holdings as they are in their file
	priced task.Task[workbench.RiskResult] // risk, with the edited positions

	atRisk       task.Task[workbench.VaRResult]
	limits       task.Task[workbench.Limits]
	tail         task.Task[workbench.BookTail] // for the limits on it
	standing     task.Task[standing]
	change       task.Task[workbench.CheckResult]
	resized      task.Task[data.Holdings] // the holdings with the edits made
	edited       task.Task[data.Holdings] // likewise, and settled in cash
	windows      task.Task[[]workbench.WindowRisk]
	pinned       task.Task[workbench.RiskResult]
	own, builtIn task.Task[scenarioList]
	record       task.Task[record]
	history      task.Task[workbench.HistoryResult]
	reduce       task.Task[workbench.ReduceResult]
	proposal     task.Task[proposal]
	plan         task.Task[workbench.PlanResult]
	study        task.Task[labResult]

	errand  task.Task[func()] // the first of errands; its result is what to do next
	errands []errand

	stdin *replayed
}

type labResult struct {
	present.StudyView
	warnings diag.List
}

func (j *jobs) all() []*task.State {
	return []*task.State{&j.errand.State, &j.prices.State, &j.fit.State, &j.inputs.State, &j.edited.State, &j.risk.State, &j.priced.State, &j.limits.State, &j.tail.State, &j.standing.State, &j.reduce.State,
		&j.plan.State, &j.pinned.State, &j.own.State, &j.builtIn.State, &j.record.State, &j.history.State, &j.study.State, &j.windows.State, &j.atRisk.State, &j.change.State}
}

// toFitted lists the jobs that lead to the fitted inputs, and then some more.
func (j *jobs) toFitted(then ...*task.State) []*task.State {
	return append([]*task.State{&j.prices.State, &j.inputs.State, &j.fit.State}, then...)
}

// toRisk lists the jobs that lead to the book's result, and then some more.
func (j *jobs) toRisk(then ...*task.State) []*task.State {
	return append(j.toFitted(&j.risk.State, &j.priced.State), then...)
}

// fittedKey changes whenever the fitted inputs do.
func (j *jobs) fittedKey() string { return fmt.Sprint(j.inputs.Revision, j.fit.Revision) }

// running returns the job whose progress matters most, or nil.
func (j *jobs) running() *task.State {
	all := j.all()
	if i := slices.IndexFunc(all, (*task.State).Running); i >= 0 {
		return all[i]
	}
	return nil
}

// keep makes t hold the result for key, or nothing. It starts the job only if start is set.
func keep[T any](a *app, t *task.Task[T], start bool, key string, job task.Job[T]) {
	t.Expect(key)
	if start {
		a.run(t.Want(a.ctx, key, job))
	}
}

// reconcile keeps the results that every view rests on.
func (a *app) reconcile() {
	j, req := &a.jobs, a.request()
	src, stdin := a.analysis.Source, j.stdin
	keep(a, &j.prices, true, keyOf(src)+req.Model, func(ctx context.Context, run *task.Run[workbench.RiskInputs]) (*workbench.RiskInputs, error) {
		return stdin.load(src, func(src workbench.Source) (workbench.RiskInputs, error) {
			return workbench.LoadMarketInputs(ctx, src, req.Model, run.Progress)
		})
	})

	prices := j.prices.Value
	files := slices.Concat(req.Book.Settings().Except("nav", "rate", "held-on"), req.SRISK.Settings().Except("book-lag", "capital-ratio", "separate-share")).Args()
	keep(a, &j.inputs, j.prices.Done(), fmt.Sprint(j.prices.Revision, keyOf(files)),
		func(ctx context.Context, _ *task.Run[workbench.RiskInputs]) (*workbench.RiskInputs, error) {
			return stdin.load(src, func(src workbench.Source) (workbench.RiskInputs, error) { return prices.WithBook(ctx, src, req) })
		})

	keep(a, &j.fit, j.prices.Done(), fmt.Sprint(j.prices.Revision, keyOf(req.Fit)),
		func(ctx context.Context, run *task.Run[workbench.FitResult]) (*workbench.FitResult, error) {
			if prices.Model != nil {
				return &workbench.FitResult{Model: prices.Model}, nil
			}
			fit := req.Fit
			fit.Workers, fit.CrisisOnlySuffices = req.Workers, true
			return workbench.Fit(ctx, prices.Prices, fit, run.Progress)
		})

	j.resized.Derive(fmt.Sprint(j.inputs.Revision, keyOf(a.analysis.Edits)), func() (*data.Holdings, error) {
		if j.inputs.Value == nil {
			return nil, nil
		}
		return edited(j.inputs.Value.Holdings, a.analysis.Edits), nil
	})
	a.simulate(&j.risk, true, a.withReplays(req))
	j.edited.Derive(fmt.Sprint(j.fittedKey(), keyOf(req.Book), keyOf(a.analysis.Edits), j.risk.Value == nil), a.settleEdits)
	j.priced.Derive(fmt.Sprint(j.risk.Revision, j.edited.Revision), func() (*workbench.RiskResult, error) { return a.reprice(j.risk.Value) })
	a.keepLimits()
}

// simulate keeps in t the result of req for the holdings in their file. Edited positions are
// priced on its paths afterwards, so only a new name makes it run again.
func (a *app) simulate(t *task.Task[workbench.RiskResult], start bool, req workbench.RiskRequest) {
	in, ready := a.fitted()
	req = a.analysis.Reduce.Risk(req)
	req.Charts = true
	var typed []positionEdit
	if in.Holdings == nil {
		typed = a.analysis.Edits
		in.Holdings = edited(nil, typed)
	}
	for _, edit := range a.analysis.Edits {
		if in.Holdings != nil && !slices.ContainsFunc(in.Holdings.Positions, func(p data.Position) bool { return p.Name == edit.Name }) {
			req.Tradable = append(req.Tradable, edit.Name)
		}
	}
	if keyOf(req.Fit) != keyOf(a.analysis.Risk.Fit) {
		in.Fitted = nil
	}
	keep(a, t, start && ready, fmt.Sprint(a.jobs.fittedKey(), keyOf(req), keyOf(req.Tradable), keyOf(typed)),
		func(ctx context.Context, run *task.Run[workbench.RiskResult]) (*workbench.RiskResult, error) {
			req.Partial = run.Partial
			return workbench.Risk(ctx, in, req, run.Progress)
		})
}

func (a *app) reprice(r *workbench.RiskResult) (*workbench.RiskResult, error) {
	if r == nil || len(a.analysis.Edits) == 0 {
		return r, nil
	}
	if a.jobs.edited.Err != nil {
		return nil, a.jobs.edited.Err
	}
	return r.Reprice(a.holdings())
}

// settleEdits pays for the edited positions in cash. A book that was typed in has no cash to pay with.
func (a *app) settleEdits() (*data.Holdings, error) {
	in, ready := a.fitted()
	if !ready || in.Holdings == nil || a.jobs.risk.Value == nil || len(a.analysis.Edits) == 0 {
		return nil, nil
	}
	return workbench.Settled(a.jobs.risk.Value.Portfolio.Book, a.jobs.resized.Value)
}

// fitted returns the inputs with their fit, and whether both are there.
func (a *app) fitted() (in workbench.RiskInputs, ready bool) {
	if !a.jobs.fit.Done() || !a.jobs.inputs.Done() {
		return in, false
	}
	in = *a.jobs.inputs.Value
	in.Fitted = a.jobs.fit.Value
	return in, true
}

// currentInputs is fitted with the edited positions.
func (a *app) currentInputs() (in workbench.RiskInputs, ready bool) {
	if in, ready = a.fitted(); ready {
		in.Holdings = a.holdings()
	}
	return in, ready
}

// settled reports whether the book's result is final. Lesser jobs wait for that.
func (j *jobs) settled() bool { return j.risk.Done() && j.priced.Done() }

// idle reports whether the book's simulation has ended, well or not, so that the edits are settled if they can be.
func (j *jobs) idle() bool { return j.risk.Done() || j.risk.Err != nil }

func (a *app) reload() {
	a.jobs.prices.Clear()
	a.jobs.plan.Clear() // it has files of its own
}
