package cli

import (
	"bufio"
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"

	"github.com/tailpath/tailpath/finance/garch"
	"github.com/tailpath/tailpath/internal/present"
	"github.com/tailpath/tailpath/internal/workbench"
)

func (a *app) fitCommand() *cobra.Command {
	var req workbench.FitRequest
	var details bool
	cmd := &cobra.Command{
		Use:   "fit FILE...",
		Short: "Fit volatilities, correlations and crisis betas",
		Long: `Fit a GJR-GARCH(1,1) volatility to the market and to each asset, and a DCC correlation
between each asset and the market, by maximum likelihood on daily log returns. Beside
them, estimate the calibrated model on which crisis losses rest.

With one asset, or with --details, it also shows standard errors and residual checks.
--json prints a model file, which risk and var read with --model.`,
		Example: `  tailpath fit --demo
  tailpath fit prices.csv --asset C --window 5y --shocks t
  tailpath fit prices.csv --as-of 2008-09-12 --json > model.json`,
	}
	source := addPriceFlags(cmd)
	addFlags(cmd, req.Settings())
	cmd.Flags().BoolVar(&details, "details", false, "show every series' standard errors and residual checks")
	cmd.Flags().BoolVar(&req.NoResiduals, "no-residuals", false, "leave out the residual correlation, which only a book needs, for a smaller model file")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if err := req.Validate(); err != nil {
			return err
		}
		prices, err := a.load(cmd, source(args))
		if err != nil {
			return err
		}
		req.Workers, req.NoResiduals = a.workers, req.NoResiduals || !a.json
		r, err := workbench.Fit(cmd.Context(), prices, req, a.progress())
		if err != nil {
			return err
		}
		if a.json {
			a.meter.stop()
			r.Warnings.Merge(a.warnings...)
			return writeModel(a.stdout, r.Stored())
		}
		return emit(a, r, &r.Warnings, present.FitTable(r, true), func(p *page) { writeFit(p, r, details) })
	}
	return cmd
}

// writeModel prints what writeJSON would, an asset at a time, since the past shocks of thousands
// are too large to hold several copies of.
func writeModel(w io.Writer, r *workbench.FitResult) error {
	const opening = `"assets": [`
	frame, model := *r, *r.Model
	frame.Model, model.Assets = &model, []garch.Asset{}
	var encoded strings.Builder
	if err := writeJSON(&encoded, frame); err != nil {
		return err
	}
	before, after, _ := strings.Cut(encoded.String(), opening)
	out := bufio.NewWriter(w)
	fmt.Fprint(out, before, opening)
	for i := range r.Assets {
		encoded.Reset()
		if err := writeJSON(&encoded, r.Assets[i]); err != nil {
			return err
		}
		end := ","
		if i == len(r.Assets)-1 {
			end = "\n  "
		}
		fmt.Fprint(out, strings.ReplaceAll("\n"+strings.TrimSpace(encoded.String()), "\n", "\n    "), end)
	}
	fmt.Fprint(out, after)
	return out.Flush()
}

func writeFit(p *page, r *workbench.FitResult, details bool) {
	p.heading("Volatility and correlation", present.FitSummary(r)...)
	p.table(present.FitTable(r, false))
	p.table(present.FitCrisisTable(r.Model))
	if len(r.Assets) > 1 && !details {
		p.notes("--details or --asset NAME shows standard errors and residual checks.")
		return
	}
	describe := func(s *garch.Series) {
		p.heading(s.Name)
		p.facts(present.FitFacts(s))
		p.table(present.FitEstimates(s))
		p.table(present.FitChecks(s))
	}
	describe(&r.Market)
	for i := range r.Assets {
		describe(&r.Assets[i].Series)
	}
	switch len(r.Assets) {
	case 0:
		p.figure(present.FitHistory(r, r.Market.Name).Volatility)
	case 1:
		history := present.FitHistory(r, r.Assets[0].Name)
		p.figure(history.Volatility, history.Correlation)
	}
}
