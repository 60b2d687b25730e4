package tui

import (
	"context"
	"fmt"
	"slices"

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

	atRisk  task.Task[workbench.VaRResult]
	windows task.Task[[]workbench.WindowRisk]
	pinned  task.Task[workbench.RiskResult]
	history task.Task[workbench.HistoryResult]
	reduce  task.Task[workbench.ReduceResult]
	plan    task.Task[workbench.PlanResult]
	study   task.Task[labResult]

	errand  task.Task[func()] // the first of errands; its result is what to do next
	errands []errand

	stdin *replayed
}

type labResult struct {
	present.StudyView
	warnings diag.List
}

func (j *jobs) all() []*task.State {
	return []*task.State{&j.errand.State, &j.prices.State, &j.fit.State, &j.inputs.State, &j.risk.State, &j.priced.State, &j.reduce.State,
		&j.plan.State, &j.pinned.State, &j.history.State, &j.study.State, &j.windows.State, &j.atRisk.State}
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

	prices, sheets := j.prices.Value, req.SRISK
	files := []string{req.Book.Holdings, sheets.Caps, sheets.BookAssets, sheets.BookEquity, sheets.SeparateAccounts}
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
			fit.Workers = req.Workers
			return workbench.Fit(ctx, prices.Prices, fit, run.Progress)
		})

	a.simulate(&j.risk, true, a.withReplays(req))
	edits := a.analysis.Edits
	j.priced.Derive(fmt.Sprint(j.risk.Revision, keyOf(edits)), func() (*workbench.RiskResult, error) { return a.reprice(j.risk.Value) })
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
		if in.Holdings != nil && indexOfPosition(in.Holdings, edit.Name) < 0 {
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
	return r.Reprice(a.holdings())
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

func (a *app) reload() {
	a.jobs.prices.Clear()
	a.jobs.plan.Clear() // it has files of its own
}
