package workbench

import (
	"context"
	"errors"
	"slices"

	"github.com/tailpath/tailpath/data"
	"github.com/tailpath/tailpath/diag"
	"github.com/tailpath/tailpath/finance/portfolio"
)

// WindowRisk is the result from a fit on one span of prices. The spread between windows
// shows the model's uncertainty, which the standard errors leave out.
type WindowRisk struct {
	Window            string        `json:"window"`
	From              data.Date     `json:"from"`
	CrisisProbability float64       `json:"crisis_probability"`
	MarketLoss        float64       `json:"market_loss"`
	Assets            []WindowAsset `json:"assets"`
	Skipped           []Skipped     `json:"skipped"`
	ExpectedLoss      *float64      `json:"expected_loss,omitempty"` // of the book
	Warnings          diag.List     `json:"warnings"`

	Book *portfolio.Book `json:"-"` // as this window models it
}

// A WindowAsset is an asset's LRMES and crisis loss on one window.
type WindowAsset struct {
	Name   string  `json:"name"`
	LRMES  float64 `json:"lrmes"`
	SE     float64 `json:"se"`
	Crisis float64 `json:"crisis_loss"`
}

// RiskByWindow repeats the request with fits on the last 2, 5 and 10 years and on all prices.
// A window that would hold all the prices, or too few to fit, is left out.
func RiskByWindow(ctx context.Context, in RiskInputs, req RiskRequest, progress Progress) ([]WindowRisk, error) {
	req.ByWindow = true
	if err := req.Validate(); err != nil {
		return nil, err
	}
	market, _, err := req.Fit.chooseMarket(in.Prices)
	if err != nil {
		return nil, err
	}
	in.Fitted, in.Sheets = nil, nil
	req.Fit.From, req.ByWindow, req.Charts, req.Partial, req.Limit, req.Replays = 0, false, false, nil, 0, nil
	if in.Holdings == nil {
		req.Book = BookRequest{}
	}
	var results []WindowRisk
	windows := []string{"2y", "5y", "10y", "all"}
	for i, window := range windows {
		progress.report("fitting other windows", i, len(windows))
		req.Fit.Window = window
		if used, _ := req.Fit.cut(market); window != "all" && used.First() == market.First() {
			continue
		}
		r, err := Risk(ctx, in, req, nil)
		if _, tooFew := errors.AsType[*NothingFittedError](err); tooFew && window != "all" {
			continue
		}
		if err != nil {
			return nil, err
		}
		results = append(results, r.asWindow(window))
	}
	return results, nil
}

func (r *RiskResult) asWindow(window string) WindowRisk {
	w := WindowRisk{
		Window: window, From: r.From, CrisisProbability: r.CrisisProbability, MarketLoss: r.MarketLoss,
		Assets: []WindowAsset{}, Skipped: r.Skipped, Warnings: r.Warnings,
	}
	for _, a := range r.Assets {
		w.Assets = append(w.Assets, WindowAsset{a.Name, a.LRMES, a.SE, a.Crisis})
	}
	if r.Portfolio != nil {
		w.ExpectedLoss, w.Book = new(r.Portfolio.ExpectedLoss), r.Portfolio.Book
	}
	return w
}

// Asset returns the named asset's result, unless the window skipped it.
func (w WindowRisk) Asset(name string) (WindowAsset, bool) {
	if i := slices.IndexFunc(w.Assets, func(a WindowAsset) bool { return a.Name == name }); i >= 0 {
		return w.Assets[i], true
	}
	return WindowAsset{}, false
}
