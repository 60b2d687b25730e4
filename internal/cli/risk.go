package cli

import (
	"cmp"

	"github.com/spf13/cobra"

	"github.com/tailpath/tailpath/internal/present"
	"github.com/tailpath/tailpath/internal/table"
	"github.com/tailpath/tailpath/internal/workbench"
)

func (a *app) riskCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "risk FILE... | --model FILE",
		Short: "The crisis loss of each asset and of a book, with LRMES and SRISK",
		Long: `Risk fits the prices and simulates a crisis: by default, a fall of the market by at
least 40% in 126 trading days. It gives each asset's crisis loss with its 5% to 95%
range, and beside it the published measure, LRMES. With --holdings it gives the loss
of the whole book.`,
		Example: `  tailpath risk --demo
  tailpath risk prices.csv --holdings book.csv --limit 25% --replay 2008-09-12..2009-03-09
  tailpath risk prices.csv --waypoint 21:..-25% --fall 10% --horizon 63
  tailpath risk --model paper --method fp`,
	}
	req := workbench.DefaultRisk()
	source := addInputFlags(cmd)
	addFlags(cmd, req.Settings())
	cmd.Flags().BoolVar(&req.Charts, "chart", false, "also draw the crisis paths and the spread of the loss")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		in, err := a.riskInputs(cmd, source(args), &req)
		if err != nil {
			return err
		}
		r, err := workbench.Risk(cmd.Context(), in, req, a.progress())
		if err != nil {
			return err
		}
		return cmp.Or(emit(a, r, &r.Warnings, riskRows(r), func(p *page) { p.risk(r) }), breach(r.Portfolio))
	}
	return cmd
}

// riskRows is the table for --csv: of the positions, or without a book of the assets.
func riskRows(r *workbench.RiskResult) table.Table {
	if r.Portfolio != nil {
		return present.ContributionRows(r)
	}
	return present.RiskRows(r)
}

func (p *page) risk(r *workbench.RiskResult) {
	p.heading(present.RiskTitle(r), present.RiskBasis(r))
	if book := r.Portfolio; book == nil {
		p.facts(present.RiskFacts(r))
		p.table(present.RiskTable(r))
	} else {
		p.facts(present.BookFacts(r))
		p.table(present.ContributionTable(r))
		p.table(present.GroupTable(book))
		p.table(present.OptionTable(book))
		p.table(present.UnmodelledTable(book))
		p.table(present.ReplayTable(book))
	}
	p.table(present.SRISKTable(r))
	p.table(present.WindowTable(r.Windows))
	switch {
	case r.Request.Charts && r.Portfolio != nil:
		p.figure(present.CrisisFan(r, r.Market), present.BookHistogram(r.Portfolio))
	case r.Request.Charts:
		p.figure(present.CrisisFan(r, r.Market), present.LossHistogram(r, present.Riskiest(r)))
	}
	p.notes(present.ErrorCaveat)
}
