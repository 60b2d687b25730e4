package cli

import (
	"github.com/spf13/cobra"

	"github.com/tailpath/tailpath/internal/present"
	"github.com/tailpath/tailpath/internal/workbench"
)

func (a *app) historyCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "history FILE...",
		Short: "Risk as it stood on each past date",
		Long: `History runs risk as of each period's last trading day, fitting only on the prices
known by then. --as-of ends the dates. With --score it reads the later prices, and
compares the crisis loss, LRMES and the beta shortcut with the losses that followed.

With --holdings it has the book's crisis loss, its share of NAV, and its value at risk.
The table averages over the assets; --csv and --json have every asset on every date.`,
		Example: `  tailpath history --demo --every quarter --score
  tailpath history prices.csv --asset C --start 2006-01-01 --as-of 2009-12-31 --csv`,
	}
	var req workbench.HistoryRequest
	source := addInputFlags(cmd)
	addFlags(cmd, req.Risk.Settings(), req.Settings())
	_ = cmd.Flags().MarkHidden("model") // refused with its reason
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if err := req.Validate(); err != nil {
			return err
		}
		in, err := a.riskInputs(cmd, source(args), &req.Risk)
		if err != nil {
			return err
		}
		h, err := workbench.History(cmd.Context(), in, req, a.progress())
		if err != nil {
			return err
		}
		if err := emit(a, h, &h.Warnings, present.HistoryRows(h), func(p *page) { p.history(h) }); err != nil {
			return err
		}
		return breach(h.Dates[len(h.Dates)-1].Portfolio)
	}
	return cmd
}

func (p *page) history(h *workbench.HistoryResult) {
	p.heading(present.RiskTitle(h.Dates[0].RiskResult), present.HistoryBasis(h))
	p.table(present.HistoryTable(h))
	p.table(present.HistoryVerdict(h))
	if len(h.Dates) > 1 {
		if present.HasAssets(h) {
			p.figure(present.HistoryLines(h, ""))
		}
		for _, f := range present.HistoryTotals(h) {
			p.figure(f)
		}
	}
	if worst := h.WorstFollowed(); worst.Score != nil && worst.Score.RankCorrelation != nil {
		p.figure(present.ForecastAgainstRealised(worst))
	}
}
