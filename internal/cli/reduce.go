package cli

import (
	"cmp"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/tailpath/tailpath/internal/atomicfile"
	"github.com/tailpath/tailpath/internal/present"
	"github.com/tailpath/tailpath/internal/workbench"
)

func (a *app) reduceCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "reduce FILE... --holdings FILE --cut F | --limit F",
		Short: "The orders that cut a book's crisis loss",
		Long: `Reduce finds the orders that cut the book's expected crisis loss, or its tail, by a given
share or down to a limit, with the least value traded or at the least cost. Positions move
only toward zero; a hedge may be bought or sold. Beside the orders it shows cutting pro
rata and hedging alone.

The file that --out writes goes straight into plan --orders.`,
		Example: `  tailpath reduce --demo --cut 25% --out orders.csv
  tailpath reduce prices.csv --holdings book.csv --cut 25% --max-change 30% --keep AAPL
  tailpath reduce prices.csv --holdings book.csv --limit 20% --hedge SPY --hedge TLT
  tailpath reduce prices.csv --holdings book.csv --measure tail --cut 30% --minimise cost --lot 100`,
	}
	var (
		riskReq = workbench.DefaultRisk()
		req     workbench.ReduceRequest
		out     string
	)
	source := addInputFlags(cmd)
	addFlags(cmd, riskReq.Settings(), req.Settings(), req.CostSettings())
	cmd.Flags().StringVar(&out, "out", "", "write the orders to this CSV `FILE`")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		r, err := a.reduce(cmd, source(args), riskReq, req, out)
		if err != nil {
			return err
		}
		return cmp.Or(emit(a, r, &r.Warnings, present.OrdersFile(r), func(p *page) { p.reduce(r, out) }), breach(r.After))
	}
	return cmd
}

func (a *app) reduce(cmd *cobra.Command, src workbench.Source, riskReq workbench.RiskRequest, req workbench.ReduceRequest, out string) (*workbench.ReduceResult, error) {
	if err := req.ValidateWith(riskReq); err != nil {
		return nil, err
	}
	a.warnings.Merge(req.IdleCosts()...)
	if out == "-" || slices.Contains([]string{".xlsx", ".xls", ".json"}, strings.ToLower(filepath.Ext(out))) {
		return nil, usageError("--out: the orders are written to a CSV file, such as orders.csv; --csv or --json prints them")
	}
	in, err := a.riskInputs(cmd, src, &riskReq)
	if err != nil {
		return nil, err
	}
	if in.Holdings == nil {
		return nil, usageError("--holdings is missing; name the book to cut")
	}
	if err := atomicfile.CheckNotInput(out, in.Paths()...); err != nil {
		return nil, err
	}
	riskReq.SkipLRMES = !riskReq.ByWindow
	before, err := workbench.Risk(cmd.Context(), in, req.Risk(riskReq), a.progress())
	if err != nil {
		return nil, err
	}
	r, err := workbench.Reduce(cmd.Context(), before, req, a.progress())
	if err == nil && out != "" {
		err = atomicfile.Write(out, present.OrdersFile(r).WriteCSV)
	}
	return r, err
}

func (p *page) reduce(r *workbench.ReduceResult, out string) {
	p.heading(present.RiskTitle(r.Risk), present.RiskBasis(r.Risk))
	p.notes(present.ReduceSummary(r))
	p.table(present.OrdersTable(r))
	p.table(present.ReduceComparison(r))
	p.table(present.WindowTable(r.Windows))
	if out != "" {
		p.notes("The orders are in " + out + "; plan --orders schedules them.")
	}
}
