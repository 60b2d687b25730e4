package cli

import (
	"cmp"

	"github.com/spf13/cobra"

	"github.com/tailpath/tailpath/diag"
	"github.com/tailpath/tailpath/internal/present"
	"github.com/tailpath/tailpath/internal/workbench"
)

func (a *app) holdingsCommand() *cobra.Command {
	var req workbench.HoldingsRequest
	cmd := &cobra.Command{
		Use:   "holdings FILE [PRICES...]",
		Short: "Show what was read from a file of holdings or orders, and check it",
		Long: `Show how a broker's export or a typed list was read: what each column was taken
for, every position, the rows that were passed over and why, and the file's own
totals beside the sums of its rows.

Give the prices too, as the other commands have them: they show which column names
the positions, and value shares. If a column is misread, name the right one with a
flag. Every command that takes holdings or orders has those flags.`,
		Example: `  tailpath holdings positions.csv prices.csv
  tailpath holdings depot.xlsx --name-column Titel --value-column 7
  tailpath holdings --demo`,
	}
	source := addInputFlags(cmd)
	addFlags(cmd, req.Settings())
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if len(args) > 0 {
			req.File, args = args[0], args[1:]
		}
		src := source(args)
		if req.File == "" && (!src.Demo || req.Orders) {
			return usageError("name a file of holdings or orders, or try --demo")
		}
		r, err := workbench.Holdings(cmd.Context(), src, req, a.progress())
		if r == nil {
			return err
		}
		if err != nil && diag.Of(err).Setting != "name-column" {
			err = diag.New(diag.BadInput, req.File, "%v. If a column was misread, name the right one with {name-column}, {value-column} and the like", err)
		}
		return cmp.Or(emit(a, r, &r.Warnings, present.HoldingsTable(r, true), func(p *page) { p.holdingsAsRead(r) }), err)
	}
	return cmd
}

func (p *page) holdingsAsRead(r *workbench.HoldingsResult) {
	if p.table(present.HoldingsColumns(r)); r.Refusal != "" {
		return
	}
	p.table(present.HoldingsTable(r, false))
	p.table(present.HoldingsTerms(r))
	p.facts(present.HoldingsFacts(r))
	p.table(present.HoldingsPassed(r))
	p.table(present.HoldingsTotals(r))
	switch {
	case r.Simulated && r.File == "":
		p.notes("The book is the demo's, in a simulated market.")
	case len(r.Totals) == 0 && !r.Orders:
		p.notes("The file has no total to check the rows against.")
	}
}
