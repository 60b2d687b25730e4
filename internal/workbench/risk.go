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

// A RiskResult holds the losses given a crisis. Standard errors are the simulation's alone.
type RiskResult struct {
	AsOf      data.Date    `json:"as_of,omitempty"`
	From      data.Date    `json:"from,omitempty"` // the first price fitted on
	Market    string       `json:"market"`
	Simulated bool         `json:"simulated,omitempty"` // the prices are the demo's
	Shocks    garch.Shocks `json:"shocks"`

	Horizon   int            `json:"horizon"`
	Fall      *float64       `json:"fall"` // nil: no final condition
	Waypoints []Waypoint     `json:"waypoints,omitempty"`
	LossModel risk.LossModel `json:"loss_model"` // of the crisis losses and the book
	Method    risk.Method    `json:"method"`
	Kernel    string         `json:"kernel"`
	Seed      uint64         `json:"seed"`
	Paths     int            `json:"paths"`

	CrisisProbability   float64 `json:"crisis_probability"`
	CrisisProbabilitySE float64 `json:"crisis_probability_se"`
	MarketLoss          float64 `json:"market_loss"`

	Assets     []AssetRisk             `json:"assets"`
	Skipped    []Skipped               `json:"skipped"`
	CrisisOnly []SeriesLoss            `json:"crisis_only,omitempty"` // those of Skipped that have a crisis loss
	Portfolio  *portfolio.Loss         `json:"portfolio,omitempty"`
	SRISK      *portfolio.SystemicRisk `json:"systemic_risk,omitempty"`
	Windows    []WindowRisk            `json:"windows,omitempty"`
	Warnings   diag.List               `json:"warnings"`

	Request    RiskRequest  `json:"-"`
	Fit        *FitResult   `json:"-"` // of a model file, only its Model is set
	Simulation *risk.Result `json:"-"` // its Assets are in the order of Assets
}

// AssetRisk is one asset's loss in the crisis, as a share of its price.
type AssetRisk struct {
	Name        string  `json:"name"`
	LRMES       float64 `json:"lrmes"`
	SE          float64 `json:"se"`
	LossP05     float64 `json:"loss_p05"`
	LossP50     float64 `json:"loss_p50"`
	LossP95     float64 `json:"loss_p95"`
	CappedShare float64 `json:"capped_share"`
	Beta        float64 `json:"beta"`
	Shortcut    float64 `json:"lrmes_beta"`
	CrisisLoss

	// In the money of the balance sheets, where SRISK is asked for and the firm is in them.
	SRISK       *float64 `json:"srisk,omitempty"`
	MarketCap   *float64 `json:"market_cap,omitempty"`
	Liabilities *float64 `json:"liabilities,omitempty"`
}

// CrisisLoss is a series' loss under the loss model, as a share of its price.
type CrisisLoss struct {
	Crisis     float64 `json:"crisis_loss"`
	CrisisSE   float64 `json:"crisis_se"`
	CrisisP05  float64 `json:"crisis_p05"`
	CrisisP50  float64 `json:"crisis_p50"`
	CrisisP95  float64 `json:"crisis_p95"`
	CrisisBeta float64 `json:"crisis_beta"`
}

// A SeriesLoss is the crisis loss of a named series.
type SeriesLoss struct {
	Name string `json:"name"`
	CrisisLoss
}

func crisisLoss(l risk.Loss, beta float64) CrisisLoss {
	return CrisisLoss{l.Mean, l.SE, l.Quantile(0.05), l.Quantile(0.5), l.Quantile(0.95), beta}
}

// Risk fits the prices, unless the inputs hold a model, and simulates the crisis.
func Risk(ctx context.Context, in RiskInputs, req RiskRequest, progress Progress) (*RiskResult, error) {
	if err := cmp.Or(req.Validate(), in.check(req)); err != nil {
		return nil, err
	}
	req.Fit.Workers = req.Workers
	fit, err := in.model(ctx, req.Fit, progress)
	if err != nil {
		return nil, err
	}
	job := riskJob{in: in, req: req, fit: fit}
	options, err := job.prepare()
	if err != nil {
		return nil, err
	}
	if req.Partial != nil {
		options.Partial = job.reportPartial
	}
	simulated, err := risk.Simulate(ctx, fit.Model, req.scenario(), progress.follow("simulating", options))
	if err != nil {
		return nil, err
	}
	r, err := job.result(simulated)
	if err == nil && req.ByWindow {
		r.Windows, err = RiskByWindow(ctx, in, req, progress)
	}
	return r, err
}

// A riskJob is a request with its model, and its book valued on the model's date.
type riskJob struct {
	in   RiskInputs
	req  RiskRequest
	fit  *FitResult
	book *portfolio.Book // nil without holdings
}

// prepare values the book, and returns the simulation's options.
func (j *riskJob) prepare() (options risk.Options, err error) {
	switch j.book, err = j.in.book(j.fit, j.req); {
	case err != nil:
		return options, err
	case j.book != nil:
		return j.book.Options(j.req.options(), j.tradable()...), nil
	case len(j.fit.Assets) == 0:
		err = fmt.Errorf("%s is the only series, and LRMES needs a market and an asset; add the other's prices, or an asset to the model", j.fit.Market.Name)
	}
	return j.req.options(), err
}

func (j *riskJob) tradable() []string { return append([]string{j.fit.Market.Name}, j.req.Tradable...) }

func (j *riskJob) reportPartial(sofar *risk.Result) {
	if r, err := j.result(sofar); err == nil { // the final result will have the same error
		j.req.Partial(r)
	}
}

func (j *riskJob) result(s *risk.Result) (*RiskResult, error) {
	r := &RiskResult{
		AsOf: j.fit.AsOf, From: j.fit.From, Market: j.fit.Market.Name, Shocks: cmp.Or(j.fit.Shocks, garch.Normal),
		Simulated: j.fit.Simulated || j.in.Prices != nil && j.in.Prices.Simulated,
		Horizon:   j.req.Horizon, Waypoints: j.req.Waypoints, LossModel: s.LossModel, Method: s.Method, Kernel: s.Kernel, Seed: j.req.Seed, Paths: s.Paths,
		CrisisProbability: s.Probability, CrisisProbabilitySE: s.ProbabilitySE, MarketLoss: s.Market.Mean,
		Assets: make([]AssetRisk, len(j.fit.Assets)), Skipped: append([]Skipped{}, j.fit.Skipped...),
		Warnings: j.fit.warningsFor(j.book, j.req),
		Request:  j.req, Fit: j.fit, Simulation: s,
	}
	if j.req.Fall != 0 {
		r.Fall = new(j.req.Fall)
	}
	for i, a := range s.Assets {
		r.Assets[i] = AssetRisk{
			Name: a.Name, LRMES: a.Mean, SE: a.SE, LossP05: a.Quantile(0.05), LossP50: a.Quantile(0.5), LossP95: a.Quantile(0.95),
			CappedShare: a.CappedShare, Beta: a.Beta, Shortcut: a.Shortcut,
		}
	}
	for i, loss := range s.Crisis {
		crisis, _ := j.fit.Crisis(loss.Name)
		if i >= len(r.Assets) {
			r.CrisisOnly = append(r.CrisisOnly, SeriesLoss{loss.Name, crisisLoss(loss, crisis.Beta)})
			continue
		}
		if s.LossModel == risk.DCC {
			crisis.Beta = r.Assets[i].Beta
		}
		r.Assets[i].Name, r.Assets[i].CrisisLoss = loss.Name, crisisLoss(loss, crisis.Beta)
	}
	for _, w := range s.Diagnostics {
		if w.Kind != risk.Uncalibrated || j.book != nil { // without a book, LossModel says enough
			r.Warnings = append(r.Warnings, w)
		}
	}
	if j.book != nil && j.req.LossModel == risk.DCC {
		r.Warnings.Add(risk.Uncalibrated, "", "the book's loss rests on {loss-model} dcc, which understates crashes, often by a third or more; calibrated is nearly unbiased")
	}
	if j.in.Sheets == nil {
		for _, s := range j.req.SRISK.Settings().Changed() {
			r.Warnings.Add(diag.Doubtful, "", "%v has no effect without {caps}, {book-assets} and {book-equity}", diag.Setting(s.Name))
		}
	}
	if j.in.Sheets != nil && !j.req.SkipLRMES {
		if err := j.in.Sheets.addSRISK(r, j.req.SRISK); err != nil {
			return nil, err
		}
	}
	if j.book == nil {
		return r, nil
	}
	loss, err := j.book.Loss(s.Book)
	if err != nil {
		return nil, err
	}
	r.Portfolio, r.Warnings = loss, append(r.Warnings, loss.Warnings...)
	return r, nil
}

// Index returns the position in Assets of the asset with this name, or -1.
func (r *RiskResult) Index(name string) int {
	return slices.IndexFunc(r.Assets, func(a AssetRisk) bool { return a.Name == name })
}

// Series returns the figures of every series by name, the market's included. One that has only a crisis loss has NaN for the rest.
func (r *RiskResult) Series() map[string]AssetRisk {
	market, none := r.Simulation.Market, math.NaN()
	series := map[string]AssetRisk{r.Market: {Name: r.Market, LRMES: market.Mean, SE: market.SE, Beta: 1, Shortcut: r.Request.Fall, CrisisLoss: crisisLoss(market, 1)}}
	for _, a := range r.Assets {
		series[a.Name] = a
	}
	for _, a := range r.CrisisOnly {
		series[a.Name] = AssetRisk{Name: a.Name, LRMES: none, SE: none, LossP05: none, LossP50: none, LossP95: none, CappedShare: none, Beta: none, Shortcut: none, CrisisLoss: a.CrisisLoss}
	}
	return series
}
