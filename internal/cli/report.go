package cli

import (
	"cmp"
	"strings"

	"github.com/spf13/cobra"

	"github.com/tailpath/tailpath/finance/portfolio"
	"github.com/tailpath/tailpath/internal/present"
	"github.com/tailpath/tailpath/internal/report"
	"github.com/tailpath/tailpath/internal/workbench"
)

func (a *app) reportCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "report FILE... --out PAGE",
		Short: "One page for someone else",
		Long: `Report sets a book's crisis loss out for someone who does not run tailpath: its limits,
the change --since a day, its groups and largest contributors, the crisis paths, replays of
past falls, value at risk, the trades for a --cut, every caveat and warning, the inputs'
checksums and the command that makes it again. Without --holdings it ranks the assets.

An HTML page holds its own figures, runs no script, fetches nothing, and prints on A4 or
Letter. Without --out, the report is printed as Markdown.`,
		Example: `  tailpath report --demo --cut 25% --out report.html
  tailpath report prices.csv --holdings book.csv --limits limits.csv --title "Growth fund" --out report.md`,
	}
	var req workbench.ReportRequest
	source := addInputFlags(cmd)
	addFlags(cmd, req.Settings())
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		r, err := a.report(cmd, source(args), req)
		if err != nil {
			return err
		}
		var breached error
		if r.Check != nil {
			breached = limitsError(r.Check.Limits, portfolio.Breached)
		}
		return cmp.Or(emit(a, r, &r.Warnings, riskRows(r.Risk), func(p *page) { p.report(r) }), breach(r.Risk.Portfolio), breached)
	}
	return cmd
}

func (a *app) report(cmd *cobra.Command, src workbench.Source, req workbench.ReportRequest) (*workbench.ReportResult, error) {
	if err := req.Validate(); err != nil {
		return nil, err
	}
	in, err := a.checkInputs(cmd, src, &req.Risk, req.Checks())
	if err != nil {
		return nil, err
	}
	r, err := workbench.Report(cmd.Context(), in, req, a.progress())
	if err == nil && req.Out != "" {
		err = report.Write(r)
	}
	return r, err
}

func (p *page) report(r *workbench.ReportResult) {
	if r.Out == "" {
		p.add(strings.TrimSuffix(report.Markdown(r), "\n"))
		return
	}
	p.heading(present.RiskTitle(r.Risk), present.RiskBasis(r.Risk))
	p.facts(report.Headlines(r))
	p.notes("The report is in " + r.Out + ".")
}
