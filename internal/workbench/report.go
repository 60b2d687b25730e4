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
	Out       string        `json:"out,omitempty"`
	Command   string        `json:"command"`
	Inputs    []Input       `json:"inputs"`
	Simulated bool          `json:"simulated,omitempty"`
	Risk      *RiskResult   `json:"risk"`
	Stress    *StressResult `json:"stress"`
	VaR       *VaRResult    `json:"var"`
	Reduce    *ReduceResult `json:"reduce,omitempty"`
	Warnings  diag.List     `json:"warnings"` // of all its parts, each once

	Request ReportRequest `json:"-"`
}

// Report runs Risk, Stress, VaR and, if a cut is asked for, Reduce, all on one fit. A book with no
// replays of its own is given the market's worst falls. It writes nothing.
func Report(ctx context.Context, in RiskInputs, req ReportRequest, progress Progress) (*ReportResult, error) {
	if err := cmp.Or(req.Validate(), in.check(req.Risk), atomicfile.CheckNotInput(req.Out, in.Paths()...)); err != nil {
		return nil, err
	}
	if req.wantsCut() && in.Holdings == nil {
		return nil, badFlag("cut", "it needs a book; add {holdings} FILE")
	}
	riskReq := req.Reduce.Risk(req.Risk)
	riskReq.Charts, riskReq.Partial, riskReq.Fit.Workers = true, nil, riskReq.Workers
	var err error
	if in.Fitted, err = in.model(ctx, riskReq.Fit, progress); err != nil {
		return nil, err
	}
	if len(riskReq.Replays) == 0 {
		if riskReq.Replays, err = WorstReplays(in, riskReq); err != nil {
			return nil, err
		}
	}
	r := &ReportResult{Out: req.Out, Command: reportCommand(in, req), Inputs: append([]Input{}, in.Files...), Request: req}
	if r.Risk, err = Risk(ctx, in, riskReq, progress); err != nil {
		return nil, err
	}
	r.Simulated, r.Warnings = r.Risk.Simulated, append(diag.List{}, r.Risk.Warnings...)
	builtIn := riskReq.Stress()
	builtIn.Risk.Limit, builtIn.Risk.Charts = 0, false // the limit is on the report's own crisis
	if r.Stress, err = Stress(ctx, in, nil, builtIn, progress); err != nil {
		return nil, err
	}
	r.Warnings.Merge(r.Stress.Warnings...)
	if req.wantsCut() {
		if r.Reduce, err = Reduce(ctx, r.Risk, req.Reduce, progress); err != nil {
			return nil, err
		}
		r.Warnings.Merge(r.Reduce.Warnings...)
	}
	if r.VaR, err = VaR(ctx, in, req.valueAtRisk(), progress); err != nil {
		return nil, err
	}
	r.Warnings.Merge(r.VaR.Warnings...)
	if req.Edited {
		r.Warnings.Add(diag.Doubtful, "", "the holdings were edited after they were read: the command and the checksums describe the book before those edits")
	}
	return r, nil
}

func reportCommand(in RiskInputs, req ReportRequest) string {
	words := []string{"tailpath", "report"}
	if in.Prices != nil {
		words = append(words, in.Prices.Source.Args()...)
	}
	return text.ShellLine(append(words, req.Args()...)...)
}
