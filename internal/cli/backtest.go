package cli

import (
	"github.com/spf13/cobra"

	"github.com/tailpath/tailpath/internal/present"
	"github.com/tailpath/tailpath/internal/workbench"
)

func (a *app) backtestCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "backtest FILE...",
		Short: "How each loss model would have done in past falls",
		Long: `Backtest takes the market's deepest falls, of 5 days up to --horizon, that do not overlap
and have 500 returns before them. It forecasts each from the prices known on its first day,
given its length and depth, and compares the calibrated model, DCC and the beta shortcut
with what the assets really lost. A book is held at today's values in every fall.

--csv has a row for each fall and model; --json has every asset's forecasts too.`,
		Example: `  tailpath backtest --demo
  tailpath backtest prices.csv --holdings book.csv --least 10%`,
	}
	var req workbench.BacktestRequest
	source := addInputFlags(cmd)
	addFlags(cmd, req.Settings())
	for _, s := range append(req.Unused(), req.Risk.Settings().Only("model")...) {
		_ = cmd.Flags().MarkHidden(s.Name)
	}
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if err := req.Validate(); err != nil {
			return err
		}
		in, err := a.riskInputs(cmd, source(args), &req.Risk)
		if err != nil {
			return err
		}
		r, err := workbench.Backtest(cmd.Context(), in, req, a.progress())
		if err != nil {
			return err
		}
		return emit(a, r, &r.Warnings, present.BacktestRows(r), func(p *page) {
			p.heading(present.BacktestTitle(r), present.BacktestBasis(r)...)
			p.table(present.BacktestBook(r))
			p.table(present.BacktestScores(r))
			p.table(present.BacktestFalls(r))
			p.figure(present.BacktestFigures(r)...)
		})
	}
	return cmd
}
