package workbench

import (
	"cmp"
	"context"

	"github.com/tailpath/tailpath/diag"
	"github.com/tailpath/tailpath/internal/atomicfile"
	"github.com/tailpath/tailpath/internal/text"
)

// A ReportResult holds what a report says. Package report sets it out and writes it.
type ReportResult struct {
	Out       string          `json:"out,omitempty"`
	Command   string          `json:"command"`
	Inputs    []Input         `json:"inputs"`
	Simulated bool            `json:"simulated,omitempty"`
	Risk      *RiskResult     `json:"risk"`
	Stress    *StressResult   `json:"stress"`
	Backtest  *BacktestResult `json:"backtest,omitempty"` // of the book, where the prices hold a fall
	VaR       *VaRResult      `json:"var"`
	Check     *CheckResult    `json:"check,omitempty"` // with a book
	Reduce    *ReduceResult   `json:"reduce,omitempty"`
	Warnings  diag.List       `json:"warnings"` // of all its parts, each once

	Request ReportRequest `json:"-"`
}

// Report runs VaR, Stress, BookBacktest, Check (Risk without a book) and, if a cut is asked for, Reduce, all on one fit. A book with no
// replays of its own is given the market's worst falls. It writes nothing.
func Report(ctx context.Context, in CheckInputs, req ReportRequest, progress Progress) (*ReportResult, error) {
	if err := cmp.Or(req.Validate(), in.check(req.Risk), atomicfile.CheckNotInput(req.Out, in.Paths()...)); err != nil {
		return nil, err
	}
	if req.wantsCut() && in.Holdings == nil {
		return nil, badFlag("cut", "it needs a book; add {holdings} FILE")
	}
	if asked := req.Check.Settings().Except("level", "days").Changed(); len(asked) > 0 && in.Holdings == nil {
		return nil, badFlag(asked[0].Name, "it needs a book; add {holdings} FILE")
	}
	riskReq, today := req.Reduce.Risk(req.Risk), req // the second is without the proxies of earlier holdings
	if in.Then != nil {
		today.Risk.Book.Proxies = proxiesOf(req.Risk.Book.Proxies, in.Holdings, in.Then.Holdings)
	}
	riskReq.Charts, riskReq.Partial, riskReq.Fit.Workers = true, nil, riskReq.Workers
	riskReq.Fit.keepPast = true
	var err error
	if in.Fitted, err = in.model(ctx, riskReq.Fit, progress); err != nil {
		return nil, err
	}
	if len(riskReq.Replays) == 0 {
		if riskReq.Replays, err = WorstReplays(in.RiskInputs, today.Risk); err != nil {
			return nil, err
		}
	}
	r := &ReportResult{Out: req.Out, Command: reportCommand(in.RiskInputs, req), Inputs: append([]Input{}, in.Files...), Request: req}
	// The value at risk and the stress come first, so that their paths are let go before the crisis's are drawn.
	if r.VaR, err = reportVaR(ctx, in.RiskInputs, today, progress); err != nil {
		return nil, err
	}
	builtIn := riskReq.Stress()
	builtIn.Risk.Limit, builtIn.Risk.Charts, builtIn.Risk.Book = 0, false, today.Risk.Book // the limit is on the report's own crisis
	if r.Stress, err = Stress(ctx, in.RiskInputs, nil, builtIn, progress); err != nil {
		return nil, err
	}
	var untested error
	if r.Backtest, untested = BookBacktest(ctx, in.RiskInputs, today.Risk, progress); ctx.Err() != nil {
		return nil, ctx.Err()
	}
	if in.Holdings == nil {
		r.Risk, err = Risk(ctx, in.RiskInputs, riskReq, progress)
	} else if r.Check, err = Check(ctx, in, riskReq, req.Checks(), progress); err == nil {
		r.Risk = r.Check.Risk
	}
	if err != nil {
		return nil, err
	}
	if r.Simulated, r.Warnings = r.Risk.Simulated, append(diag.List{}, r.Risk.Warnings...); r.Check != nil {
		r.Warnings.Merge(r.Check.Warnings...)
	}
	r.Warnings.Merge(r.Stress.Warnings...)
	if untested != nil {
		r.Warnings.Add(diag.Doubtful, "", "the forecasts of past falls are left out: %v", untested)
	}
	if req.wantsCut() {
		if r.Reduce, err = Reduce(ctx, r.Risk, req.cut(), progress); err != nil {
			return nil, err
		}
		r.Warnings.Merge(r.Reduce.Warnings...)
	}
	r.Warnings.Merge(r.VaR.Warnings...)
	if req.Edited {
		r.Warnings.Add(diag.Doubtful, "", "the holdings were edited after they were read: the command and the checksums describe the book before those edits")
	}
	return r, nil
}

// reportVaR leaves out a book in which no position has the history for value at risk.
func reportVaR(ctx context.Context, in RiskInputs, req ReportRequest, progress Progress) (*VaRResult, error) {
	book, err := in.book(in.Fitted, req.Risk)
	if err != nil {
		return nil, err
	}
	asked := req.valueAtRisk()
	if book != nil && len(book.WithGARCH().Positions) == 0 {
		in.Holdings, asked.Book = nil, BookRequest{}
	}
	return VaR(ctx, in, asked, progress)
}

func reportCommand(in RiskInputs, req ReportRequest) string {
	words := []string{"tailpath", "report"}
	if in.Prices != nil {
		words = append(words, in.Prices.Source.Args()...)
	}
	return text.ShellLine(append(words, req.Args()...)...)
}
