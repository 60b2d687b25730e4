package tui

import (
	"cmp"
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/tailpath/tailpath/data"
	"github.com/tailpath/tailpath/finance/portfolio"
	"github.com/tailpath/tailpath/internal/setting"
	"github.com/tailpath/tailpath/internal/workbench"
)

// An analysis is all that results depend on, and what a workspace stores. Its slices and
// pointers are replaced and never changed, so a copy is safe to hand to a job.
type analysis struct {
	Source    workbench.Source           `json:"source"`
	Risk      workbench.RiskRequest      `json:"risk"`
	Edits     []positionEdit             `json:"edits,omitempty"`
	Pinned    *pin                       `json:"pinned,omitempty"`
	Check     workbench.CheckRequest     `json:"check,omitzero"`
	Scenarios []workbench.StressScenario `json:"scenarios,omitempty"` // the user's own
	Stress    workbench.StressRequest    `json:"stress,omitzero"`     // only its file
	VaR       workbench.VaRRequest       `json:"var"`
	History   historySettings            `json:"history"`
	Trade     string                     `json:"trade,omitempty"` // what to schedule; empty is a cut if there is a book
	Reduce    workbench.ReduceRequest    `json:"reduce"`
	Plan      workbench.PlanRequest      `json:"plan"`
	Study     workbench.StudyRequest     `json:"study"`
}

type historySettings struct {
	Asset string  `json:"asset,omitempty"` // the one that is drawn; empty is the mean of all
	Least float64 `json:"least,omitempty"` // of the falls that are tested
	// Until is the as-of date before the user went back to one of the dates; the history still runs to it.
	Until *data.Date `json:"until,omitempty"`
	workbench.HistoryRequest
}

func defaultAnalysis() analysis {
	atRisk := workbench.DefaultVaR()
	return analysis{
		Risk:    workbench.DefaultRisk(),
		VaR:     workbench.VaRRequest{Level: atRisk.Level, Days: atRisk.Days},
		History: historySettings{Least: workbench.DefaultBacktest().Least, HistoryRequest: workbench.HistoryRequest{Every: "month", Score: true}},
		Reduce:  workbench.ReduceRequest{Cut: 0.25},
		Plan:    workbench.DefaultPlan(),
		Study:   workbench.StudyRequest{Study: workbench.StudyLRMES, Quick: true, Seed: 1},
	}
}

// keyOf spells out a value, so that equal values have equal keys.
func keyOf[T any](value T) string {
	key, err := json.Marshal(value)
	if err != nil { // a number that is not finite, which no valid setting is
		return fmt.Sprintf("%+v", value)
	}
	return string(key)
}

// override applies the options. With nothing else to show, the source is the demo, whose book starts with limits of its own.
func (an *analysis) override(options Options, fresh bool) error {
	if err := an.apply(options); err != nil {
		return err
	}
	an.Source.Demo = an.Source.Demo || len(an.Source.Files) == 0 && an.Risk.Model == ""
	if fresh && an.Source.Demo && an.Risk.Book.Holdings == "" && an.Risk.Limit == 0 {
		an.Check.Limits = cmp.Or(an.Check.Limits, workbench.DemoLimits)
	}
	return an.validate()
}

// apply sets what the options give, in place of the stored settings that it would add to or clash with.
func (an *analysis) apply(options Options) error {
	given := func(name string) bool { return len(options.Flags[name]) > 0 }
	if given("demo") || len(options.Files) > 0 {
		an.Source = workbench.Source{Files: options.Files}
	}
	switch fit := &an.Risk.Fit; {
	case given("model"):
		*fit = workbench.FitRequest{}
	case given("from") || given("window"):
		fit.From, fit.Window = 0, ""
	}
	settings := slices.Concat(an.Source.Settings(), an.Risk.Settings(), an.checkSettings())
	for _, name := range slices.Sorted(maps.Keys(options.Flags)) {
		found := settings.Only(name)
		if found == nil {
			return setting.Refuse(name, "the workbench has no such setting")
		}
		found.Reset()
		for _, value := range options.Flags[name] {
			if err := found[0].Set(value); err != nil {
				return setting.Refuse(name, "%v", err)
			}
		}
	}
	return nil
}

func (an *analysis) validate() error {
	err := cmp.Or(an.Risk.Validate(), an.varRequest(an.Risk).Validate(), an.Reduce.Validate(), an.tradeSetting().Check(), an.History.Settings().Check(), an.leastFall().Check(), an.checkScenarios(), an.checkRequest().Validate(an.Risk),
		an.planRequest(tradeOrders).Validate(), an.planRequest(tradePaper).Validate(), an.Study.Validate())
	if an.Pinned != nil {
		err = cmp.Or(err, an.Pinned.over(workbench.DefaultRisk()).Validate())
	}
	for _, edit := range an.Edits {
		err = cmp.Or(err, edit.validate())
	}
	return err
}

func (an *analysis) varRequest(risk workbench.RiskRequest) workbench.VaRRequest {
	req := an.VaR
	req.Fit, req.Model, req.Book, req.Seed, req.Workers = risk.Fit, risk.Model, risk.Book, risk.Seed, risk.Workers
	req.Refit = workbench.DefaultVaR().Refit
	return req
}

// paths returns the places that name files, after making them the analysis' own to change.
func (an *analysis) paths() []*string {
	an.Source.Files = slices.Clone(an.Source.Files)
	var paths []*string
	for i := range an.Source.Files {
		paths = append(paths, &an.Source.Files[i])
	}
	if an.Plan.HolidaysFile() != "" {
		paths = append(paths, &an.Plan.Holidays)
	}
	return append(paths, slices.Concat(an.Risk.Settings(), an.Plan.Settings(), an.Stress.OwnSettings(), an.Check.Settings()).Paths()...)
}

// files lists the files and symbols that are open.
func (a *app) files() []string {
	var files []string
	an := a.analysis
	for _, path := range an.paths() {
		if *path != "" && *path != workbench.NoHoldings && (path != &an.Check.Limits || *path != workbench.DemoLimits) {
			files = append(files, *path)
		}
	}
	return files
}

func (an *analysis) hasBookFile() bool {
	file := an.Risk.Book.Holdings
	return file != workbench.NoHoldings && (file != "" || an.Source.Demo)
}

func (a *app) hasBook() bool { return a.analysis.hasBookFile() || len(a.analysis.Edits) > 0 }

// source is the analysis' for reading small files, none of which may be the terminal.
func (a *app) source() workbench.Source {
	src := a.analysis.Source
	src.Stdin = strings.NewReader("")
	return src
}

// request is the analysis' risk request as it is run.
func (a *app) request() workbench.RiskRequest {
	req := a.analysis.Risk
	req.Workers, req.ByWindow = a.options.Workers, false // the Asset view fits other windows by itself
	if !a.hasBook() {
		req.BookSettings().Except("holdings").Reset()
	}
	return req
}

// withReplays gives a book that has no replays of its own those that its report would have.
func (a *app) withReplays(req workbench.RiskRequest) workbench.RiskRequest {
	in, ready := a.currentInputs()
	if len(req.Replays) > 0 || !ready {
		return req
	}
	worst := &a.jobs.worst
	worst.Derive(fmt.Sprint(a.jobs.fittedKey(), req.Horizon, keyOf(req.Book), in.Holdings == nil), func() (*[]portfolio.Span, error) {
		in.Holdings = cmp.Or(a.jobs.inputs.Value.Holdings, in.Holdings)
		spans, err := workbench.WorstReplays(in, req) // the simulation reports the same error
		return &spans, err
	})
	req.Replays = *worst.Value
	return req
}
