package workbench

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/tailpath/tailpath/data"
	"github.com/tailpath/tailpath/diag"
	"github.com/tailpath/tailpath/finance/garch"
	"github.com/tailpath/tailpath/finance/portfolio"
	"github.com/tailpath/tailpath/finance/risk"
)

// A StressResult holds the losses in each of some scenarios.
type StressResult struct {
	AsOf      data.Date         `json:"as_of,omitempty"`
	From      data.Date         `json:"from,omitempty"`
	Market    string            `json:"market"`
	Simulated bool              `json:"simulated,omitempty"`
	Shocks    garch.Shocks      `json:"shocks"`
	LossModel risk.LossModel    `json:"loss_model"`
	Seed      uint64            `json:"seed"`
	Scenarios []*ScenarioResult `json:"scenarios"`
	Skipped   []Skipped         `json:"skipped"`
	Warnings  diag.List         `json:"warnings"`

	Request StressRequest `json:"-"`
}

// A ScenarioResult holds the losses given one scenario. Those of a replay are what happened, and have no error.
type ScenarioResult struct {
	StressScenario            // with the shocks' names as the model spells them, and the fall as one of them
	Waypoints      []Waypoint `json:"waypoints,omitempty"`
	Summary        string     `json:"summary"`
	Paths          int        `json:"paths"`

	Probability   *float64 `json:"probability"` // nil if a shock is exact, and for a replay
	ProbabilitySE *float64 `json:"probability_se"`

	Market     string  `json:"-"`
	MarketLoss float64 `json:"market_loss"`
	MarketSE   float64 `json:"market_se"`
	MarketP05  float64 `json:"market_p05"`
	MarketP95  float64 `json:"market_p95"`

	Assets    []StressedAsset       `json:"assets"`
	Groups    []portfolio.GroupMove `json:"groups,omitempty"`
	Portfolio *portfolio.Loss       `json:"portfolio,omitempty"`

	// Warnings are the scenario's own. The result of the whole job has them too, and the book's.
	Warnings diag.List `json:"-"`
	// With Charts set, a simulated scenario keeps the market's paths and equally likely losses of the book.
	MarketPaths [][]float64 `json:"-"`
	BookLosses  []float64   `json:"-"`
}

// A StressedAsset is a series' loss in a scenario, as a share of its price.
type StressedAsset struct {
	Name string  `json:"name"`
	Loss float64 `json:"crisis_loss"`
	SE   float64 `json:"crisis_se"`
	P05  float64 `json:"crisis_p05"`
	P50  float64 `json:"crisis_p50"`
	P95  float64 `json:"crisis_p95"`
}

// A StressJob is a fitted model and a valued book, on which to run scenarios. It is safe for concurrent use.
type StressJob struct {
	in   RiskInputs
	req  StressRequest
	fit  *FitResult
	book *portfolio.Book // nil without holdings
	test *portfolio.StressTest
}

// NewStressJob fits the prices, unless the inputs hold a model or a fit, and values the book.
func NewStressJob(ctx context.Context, in RiskInputs, req StressRequest, progress Progress) (j *StressJob, err error) {
	if err := cmp.Or(req.Validate(), in.check(req.Risk)); err != nil {
		return nil, err
	}
	fit := req.Risk.Fit
	fit.Workers, fit.NoResiduals, fit.CrisisOnlySuffices = req.Risk.Workers, false, true // even without a book, series move together
	if in.Model == nil && in.Fitted == nil {
		if in.Fitted, err = Fit(ctx, in.Prices, fit, progress); err != nil {
			return nil, err
		}
	}
	j = &StressJob{in: in, req: req}
	if j.fit, err = in.model(ctx, fit, progress); err != nil {
		return nil, err
	}
	if j.book, err = in.book(j.fit, req.Risk); err != nil {
		return nil, err
	}
	j.test = portfolio.NewStressTest(j.fit.Model, j.book, in.Groups)
	return j, nil
}

// Stress runs the request's shocks and the scenarios of its file, which [LoadScenarios] reads. With neither it runs the
// built-in set, and leaves out with a warning any that the model cannot meet.
func Stress(ctx context.Context, in RiskInputs, file []StressScenario, req StressRequest, progress Progress) (*StressResult, error) {
	j, err := NewStressJob(ctx, in, req, progress)
	if err != nil {
		return nil, err
	}
	scenarios := append(req.Typed(), file...)
	builtIn := len(scenarios) == 0
	if builtIn {
		scenarios = j.BuiltIn()
	}
	named := func(s StressScenario, err error) error {
		if ctx.Err() != nil || len(file) == 0 {
			return err
		}
		return diag.New(diag.BadInput, s.Name, "scenario %q: %v", s.Name, err)
	}
	for _, s := range file { // so that a slip in the last is found before the first is run
		if _, err := j.scenario(s); err != nil {
			return nil, named(s, err)
		}
	}
	r := j.Result()
	for i, s := range scenarios {
		progress.report("simulating "+s.Name, i, len(scenarios))
		switch one, err := j.Run(ctx, s); {
		case err == nil:
			r.Add(one, len(scenarios) > 1)
		case builtIn && ctx.Err() == nil && len(r.Scenarios) > 0: // what stops the first is no fault of its own
			r.Warnings.Add(diag.Doubtful, s.Name, "the scenario %q is left out: %v", s.Name, err)
		default:
			return nil, named(s, err)
		}
	}
	return r, nil
}

// Result returns one with no scenario yet.
func (j *StressJob) Result() *StressResult {
	r := &StressResult{
		AsOf: j.fit.AsOf, From: j.fit.From, Market: j.fit.Market.Name, Simulated: j.fit.Simulated || j.in.Prices != nil && j.in.Prices.Simulated,
		Shocks: cmp.Or(j.fit.Shocks, garch.Normal), LossModel: j.req.Risk.lossModel(), Seed: j.req.Risk.Seed,
		Skipped: append([]Skipped{}, j.fit.Skipped...), Warnings: append(append(diag.List{}, j.fit.Warnings...), j.test.Warnings...), Request: j.req,
	}
	if !j.fit.Calibrated() {
		r.LossModel = risk.DCC
	}
	return r
}

// Add appends a scenario and its warnings, which say whose they are if it is one of several.
func (r *StressResult) Add(s *ScenarioResult, several bool) {
	r.Scenarios = append(r.Scenarios, s)
	for _, w := range s.Warnings {
		if several && w.Kind != risk.Uncalibrated && w.Kind != risk.Uncorrelated {
			w = diag.New(w.Kind, w.Subject, "%s: %v", s.Name, w)
		}
		r.Warnings.Merge(w)
	}
	if s.Portfolio != nil {
		r.Warnings.Merge(s.Portfolio.Warnings...)
	}
}

// Worst returns the scenario in which the book loses most, or without a book the market.
func (r *StressResult) Worst() *ScenarioResult {
	return slices.MaxFunc(r.Scenarios, func(a, b *ScenarioResult) int {
		if a.Portfolio == nil {
			return cmp.Compare(a.MarketLoss, b.MarketLoss)
		}
		return cmp.Compare(a.Portfolio.ExpectedLoss, b.Portfolio.ExpectedLoss)
	})
}

// Breach describes the worst scenario if it breaks the limit, and is "" otherwise.
func (r *StressResult) Breach() string {
	worst := r.Worst()
	if worst.Portfolio.Breach() == "" {
		return ""
	}
	return fmt.Sprintf("in the scenario %q %s", worst.Name, worst.Portfolio.Breach())
}

// BuiltIn returns the usual scenarios, and then the request's replays or else the market's deepest past falls.
func (j *StressJob) BuiltIn() (scenarios []StressScenario) {
	for _, s := range j.test.Standard(j.req.Risk.Horizon) {
		scenario := StressScenario{Name: s.Name, Horizon: s.Horizon}
		for _, shock := range s.Shocks {
			scenario.Shocks = append(scenario.Shocks, Shock{shock.Name, &shock.Low, &shock.High})
		}
		if s.Shocks[0].Name == j.fit.Market.Name || j.req.Risk.lossModel() == risk.Calibrated {
			scenarios = append(scenarios, scenario)
		}
	}
	for _, span := range j.pastFalls() {
		scenarios = append(scenarios, StressScenario{Name: "replay " + span.String(), Replay: &span})
	}
	return scenarios
}

// scenario adds the request's conditions on the market to a scenario's own, and finds what its shocks name.
func (j *StressJob) scenario(s StressScenario) (risk.Scenario, error) {
	req := j.req.Risk
	if req.Horizon = cmp.Or(s.Horizon, req.Horizon); req.validateScenario() != nil {
		return risk.Scenario{}, req.validateScenario()
	}
	scenario := req.scenario()
	for _, typed := range s.Shocks {
		shock, err := j.test.Resolve(typed.bounded())
		if err != nil {
			return scenario, j.whyUnknown(typed, err)
		}
		scenario.Shocks = append(scenario.Shocks, shock)
	}
	return scenario, nil
}

// whyUnknown improves the error for a name that has prices but is not in the model.
func (j *StressJob) whyUnknown(s Shock, err error) error {
	if diag.Of(err).Kind != portfolio.UnknownName || j.in.Prices == nil {
		return err
	}
	series := j.in.Prices.Find(s.Name)
	if series == nil {
		return err
	}
	for _, skipped := range j.fit.Skipped {
		if skipped.Name == series.Name {
			return diag.New(diag.BadInput, s.Name, "{shock} %s: %s was skipped: %s", s, skipped.Name, skipped.Reason)
		}
	}
	return diag.New(diag.BadInput, s.Name, "{shock} %s: %s is not among the model's assets; add it with {asset}, or fit again", s, series.Name)
}

// Run simulates one scenario, or replays it.
func (j *StressJob) Run(ctx context.Context, s StressScenario) (*ScenarioResult, error) {
	if s.Replay != nil {
		return j.replay(s)
	}
	scenario, err := j.scenario(s)
	if err != nil {
		return nil, err
	}
	got, err := j.test.Run(ctx, scenario, j.req.Risk.options())
	if err != nil {
		return nil, err
	}
	r := &ScenarioResult{
		StressScenario: StressScenario{Name: s.Name, Shocks: []Shock{}, Horizon: scenario.Horizon}, Waypoints: j.req.Risk.Waypoints, Paths: got.Paths,
		Market: got.Market.Name, MarketLoss: got.Market.Mean, MarketSE: got.Market.SE, MarketP05: got.Market.Quantile(0.05), MarketP95: got.Market.Quantile(0.95),
		Assets: []StressedAsset{}, Groups: got.Groups, Warnings: got.Diagnostics,
	}
	for i, shock := range s.Shocks {
		r.Shocks = append(r.Shocks, Shock{got.Shocks[i].Name, shock.Low, shock.High})
	}
	if scenario.Fall != 0 {
		r.Shocks = append(r.Shocks, Shock{Name: r.Market, High: new(-scenario.Fall)})
	}
	if !slices.ContainsFunc(r.Shocks, Shock.Exact) {
		r.Probability, r.ProbabilitySE = new(got.Probability), new(got.ProbabilitySE)
	}
	for _, l := range got.Crisis {
		r.Assets = append(r.Assets, StressedAsset{l.Name, l.Mean, l.SE, l.Quantile(0.05), l.Quantile(0.5), l.Quantile(0.95)})
	}
	if got.Loss != nil {
		r.Portfolio = got.Loss.Summary()
	}
	if got.Charts != nil {
		if r.MarketPaths = got.Charts.Market; got.Loss != nil {
			r.BookLosses = got.Loss.Distribution.Points(chartedLosses)
		}
	}
	r.Summary = r.summary()
	return r, nil
}

const chartedLosses = 2000

// Loss returns a series' loss, the market's included, or NaN if the scenario has none for it.
func (r *ScenarioResult) Loss(series string) float64 {
	if series == r.Market {
		return r.MarketLoss
	}
	if at := slices.IndexFunc(r.Assets, func(a StressedAsset) bool { return a.Name == series }); at >= 0 {
		return r.Assets[at].Loss
	}
	return math.NaN()
}

// AsScenario returns the crisis in the form of a scenario, to stand among others. It has no paths.
func (r *RiskResult) AsScenario(name, summary string) *ScenarioResult {
	s := &ScenarioResult{
		StressScenario: StressScenario{Name: name, Horizon: r.Horizon}, Summary: summary, Paths: r.Paths, Portfolio: r.Portfolio,
		Probability: &r.CrisisProbability, ProbabilitySE: &r.CrisisProbabilitySE, Market: r.Market, MarketLoss: r.MarketLoss, MarketSE: r.Simulation.Market.SE,
	}
	for _, a := range r.Series() {
		if a.Name != r.Market {
			s.Assets = append(s.Assets, StressedAsset{a.Name, a.Crisis, a.CrisisSE, a.CrisisP05, a.CrisisP50, a.CrisisP95})
		}
	}
	slices.SortFunc(s.Assets, func(a, b StressedAsset) int { return cmp.Compare(a.Name, b.Name) })
	return s
}
