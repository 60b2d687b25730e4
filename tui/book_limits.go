package tui

import (
	"context"
	"fmt"

	"github.com/tailpath/tailpath/internal/present"
	"github.com/tailpath/tailpath/internal/table"
	"github.com/tailpath/tailpath/internal/text"
	"github.com/tailpath/tailpath/internal/workbench"
	"github.com/tailpath/tailpath/tui/internal/task"
	"github.com/tailpath/tailpath/tui/internal/widget"
)

// addLimits makes the panels of the limits and of the change since a date.
func (b *bookView) addLimits() {
	a, j := b.a, &b.a.jobs
	b.limits = &panel{name: "Limits", least: leastWidth, keys: b.limitKeys, awaits: j.toRisk(&j.limits.State, &j.tail.State, &j.standing.State), sources: []*task.State{&j.risk.State, &j.tail.State},
		offered: func() bool { return a.hasBook() && a.analysis.Check.Limits != "" },
		export:  func() table.Table { return present.LimitsSheet(j.priced.Value.Portfolio, a.verdicts()) },
		fill: from(&j.standing, func(s *standing) content {
			return tableContent(present.LimitRows(j.priced.Value.Portfolio, s.now, s.before))
		})}
	b.limits.table.Priority = []string{"use", "status", "use_before", "value", "limit"}
	b.change = &panel{name: "Change", least: leastWidth, awaits: j.toRisk(&j.change.State), offered: func() bool { return a.analysis.hasBookFile() && a.analysis.Risk.Model == "" },
		fill: from(&j.change, func(r *workbench.CheckResult) content {
			if r.Change == nil {
				return idleContent("There is no earlier day to compare with.")
			}
			return tableContent(present.ChangeRows(r))
		})}
	b.change.table.Priority = []string{"change", "model", "prices", "trades"}
}

// limitKeys leads from a limit to the positions behind it.
func (b *bookView) limitKeys() []widget.Action {
	return []widget.Action{{Keys: "enter", Hint: "its positions", Help: "show the positions behind this limit", Do: func() {
		subject := ""
		for _, v := range b.a.verdicts() {
			if present.LimitName(v) == b.limits.table.Current() {
				subject = text.Clean(v.Subject)
			}
		}
		b.positions.table.Filter(subject)
		b.focus = nil
	}}}
}

// check is the request for the change, which without a date is since the trading day before.
func (b *bookView) check() workbench.CheckRequest {
	req := b.a.analysis.checkRequest()
	if fit := b.a.jobs.fit.Value; req.Since == 0 && fit != nil && b.a.analysis.Risk.Model == "" {
		req.Since = fit.Prices(fit.Market.Name).Between(0, fit.AsOf-1).Last()
	}
	return req
}

// keepChange follows the holdings as they are in their file, since the edits have a column of their own.
func (b *bookView) keepChange(shown bool) {
	a, j := b.a, &b.a.jobs
	in, ready := a.fitted()
	req, check, src, asked := a.request(), b.check(), a.source(), a.analysis.checkRequest().Since != 0
	req.SkipLRMES, req.Floor, req.Replays, req.Limit, check.Limits = true, nil, nil, 0, ""
	keep(a, &j.change, shown && ready && b.change.applies() && j.risk.Done() && !j.atRisk.Running(), fmt.Sprint(j.fittedKey(), keyOf(req), keyOf(check)),
		func(ctx context.Context, run *task.Run[workbench.CheckResult]) (*workbench.CheckResult, error) {
			inputs, err := in.WithCheck(ctx, src, req, check)
			if err != nil {
				return nil, err
			}
			r, err := workbench.Check(ctx, inputs, req, check, run.Progress)
			if err != nil && !asked {
				return &workbench.CheckResult{}, nil // the day before need not have enough prices
			}
			return r, err
		})
}
