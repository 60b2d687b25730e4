package cli

import (
	"github.com/spf13/cobra"

	"github.com/tailpath/tailpath/internal/present"
	"github.com/tailpath/tailpath/internal/workbench"
)

func (a *app) varCommand() *cobra.Command {
	req := workbench.DefaultVaR()
	cmd := &cobra.Command{
		Use:   "var FILE... | --model FILE",
		Short: "Value at risk and expected shortfall, and their backtest",
		Long: `Show the loss that is exceeded only 1% of the time over the next days (value at risk), and
the mean loss when it is (expected shortfall), for the market, each asset and the book.
Beside normal shocks it shows filtered historical simulation (FHS).

--backtest makes the same forecast on past days, from the prices known then, and
tests how often it was exceeded.`,
		Example: `  tailpath var --demo
  tailpath var prices.csv --holdings book.csv --days 10 --level 97.5%
  tailpath var prices.csv --shocks t --backtest`,
	}
	source := addInputFlags(cmd)
	addFlags(cmd, req.Settings())
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		req.Seed, req.Workers = a.seed, a.workers
		if err := req.Validate(); err != nil {
			return err
		}
		in, err := a.riskInputs(cmd, source(args), new(req.Inputs()))
		if err != nil {
			return err
		}
		r, err := workbench.VaR(cmd.Context(), in, req, a.progress())
		if err != nil {
			return err
		}
		return emit(a, r, &r.Warnings, present.VaRSheet(r), func(p *page) {
			p.heading(present.VaRTitle(r), present.VaRSummary(r)...)
			p.facts(present.VaRFacts(r))
			p.table(present.VaRTable(r))
			p.table(present.BacktestTable(r))
			if figure, ok := present.BacktestFigure(r); ok {
				p.figure(figure)
			}
		})
	}
	return cmd
}
