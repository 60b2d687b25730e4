package backtest

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/tailpath/tailpath/data"
	"github.com/tailpath/tailpath/diag"
	"github.com/tailpath/tailpath/finance/garch"
	"github.com/tailpath/tailpath/finance/portfolio"
	"github.com/tailpath/tailpath/finance/risk"
	"github.com/tailpath/tailpath/internal/text"
)

// Shortcut names the forecast 1 − (1 − fall)^β, with DCC's beta, beside those of the two loss models.
const Shortcut = "shortcut"

// depthBand is how near a simulated market ends to the real one, as a share of its price.
const depthBand = 0.001

// A CrisisTest forecasts past falls of the market, each as of its first day and given only its length and depth.
type CrisisTest struct {
	Falls  []portfolio.Span // between trading days of the market, as [Falls] finds them
	Prices func(series string) *data.Series
	// Fit returns the model as of a date, or nil if the prices until then are too few.
	Fit func(ctx context.Context, asOf data.Date) (*garch.Model, error)
	// Book, if set, is held at its own values on the first day of every fall.
	Book     *portfolio.Book
	Sampling risk.Options // its loss model and its book are set for each forecast
	// Progress, if set, is told how many falls are done.
	Progress func(done int)
}

// Run scores the calibrated model, DCC and the shortcut on the same series: those with a GJR-DCC fit on a fall's first day.
// One whose prices end during the fall is taken at its last.
func (t CrisisTest) Run(ctx context.Context) (*Record, error) {
	r := &Record{Falls: []Fall{}, Warnings: diag.List{}}
	var untested []string
	for i, span := range t.Falls {
		if t.Progress != nil {
			t.Progress(i)
		}
		model, err := t.Fit(ctx, span.From)
		var fall *Fall
		if model != nil && err == nil {
			fall, err = t.forecast(ctx, model, span, &r.Warnings)
		}
		switch {
		case err != nil:
			return nil, fmt.Errorf("the fall of %s: %w", span, err)
		case fall == nil:
			untested = append(untested, span.String())
		default:
			r.Falls = append(r.Falls, *fall)
		}
	}
	if len(r.Falls) == 0 {
		return nil, diag.New(NothingToTest, "", "no fall can be tested: no asset or position has %d returns before one; add assets, longer prices, or a smaller {least}", garch.MinReturns)
	}
	if untested != nil {
		r.Warnings.Add(diag.Doubtful, "", "not tested, as nothing could be fitted on the prices before: %s", text.List(untested, 8))
	}
	r.summarise()
	return r, nil
}

// NothingToTest is the kind of error of prices that hold no fall with enough history before it.
const NothingToTest diag.Kind = "nothing_to_test"

// forecast returns nil if the model has nothing to score.
func (t CrisisTest) forecast(ctx context.Context, fitted *garch.Model, span portfolio.Span, warnings *diag.List) (*Fall, error) {
	model, market := *fitted, t.Prices(fitted.Market.Name)
	fall := &Fall{Span: span, Assets: []Outcome{}}
	var known bool
	if fall.MarketLoss, known = span.Loss(market); !known || !model.Calibrated() {
		return nil, fmt.Errorf("it needs the prices of %s, and a model with crisis parameters", model.Market.Name)
	}
	fall.Days, model.Assets, model.CrisisOnly = market.Index(span.To)-market.Index(span.From), nil, nil
	shortcuts := map[string]float64{model.Market.Name: fall.MarketLoss}
	for i, a := range fitted.Assets {
		if loss, ok := span.Loss(t.Prices(a.Name)); ok && t.Prices(a.Name).Last() > span.From {
			shortcuts[a.Name] = 1 - math.Pow(1-fall.MarketLoss, fitted.Beta(i))
			model.Assets, fall.Assets = append(model.Assets, a), append(fall.Assets, Outcome{Name: a.Name, Loss: loss})
		}
	}
	book, err := t.heldIn(fall, fitted, func(series string) bool { _, ok := shortcuts[series]; return ok })
	if err != nil || book == nil && len(fall.Assets) == 0 {
		return nil, err
	}
	for _, lossModel := range []risk.LossModel{risk.Calibrated, risk.DCC} {
		result, err := t.simulate(ctx, &model, fall, lossModel, book)
		if err != nil {
			return nil, err
		}
		if err := fall.addSimulated(result, book); err != nil {
			return nil, err
		}
		for _, w := range slices.DeleteFunc(result.Diagnostics, func(w diag.Message) bool { return w.Kind == risk.GainsCapped }) {
			warnings.Add(w.Kind, w.Subject, "the fall of %s, under %s: %v", span, lossModel, w)
		}
	}
	fall.addShortcut(func(series string) float64 { return shortcuts[series] }, book)
	return fall, nil
}

// heldIn returns the part of the book that is modelled, or nil, and notes in the fall what that part really lost.
func (t CrisisTest) heldIn(fall *Fall, model *garch.Model, modelled func(series string) bool) (book *portfolio.Book, err error) {
	if t.Book == nil {
		return nil, nil
	}
	if book, fall.Missing = t.Book.Under(model).Among(modelled); book.GrossExposure() == 0 {
		return nil, nil
	}
	replay, err := book.Replay(fall.Span)
	fall.BookLoss, fall.BookShare = &replay.Loss, book.GrossExposure()/t.Book.GrossExposure()
	return book, err
}

func (t CrisisTest) simulate(ctx context.Context, model *garch.Model, fall *Fall, lossModel risk.LossModel, book *portfolio.Book) (*risk.Result, error) {
	options, left := t.Sampling, 1-fall.MarketLoss
	options.LossModel, options.SkipLRMES, options.Seed = lossModel, lossModel == risk.Calibrated, options.Seed+uint64(fall.From)<<32
	if book != nil {
		options = book.Options(options)
	}
	end := risk.Waypoint{Day: fall.Days, Low: left*(1-depthBand) - 1, High: left*(1+depthBand) - 1}
	return risk.Simulate(ctx, model, risk.Scenario{Horizon: fall.Days, Waypoints: []risk.Waypoint{end}}, options)
}
