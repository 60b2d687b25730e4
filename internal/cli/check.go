package cli

import (
	"cmp"
	"fmt"
	"math"

	"github.com/spf13/cobra"

	"github.com/tailpath/tailpath/finance/portfolio"
	"github.com/tailpath/tailpath/internal/present"
	"github.com/tailpath/tailpath/internal/text"
	"github.com/tailpath/tailpath/internal/workbench"
)

func (a *app) checkCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "check FILE... --holdings FILE",
		Short: "A book against its limits, and what changed",
		Long: `Check shows a book's exposures, crisis loss and tail, value at risk and expected shortfall,
the days to sell each position, and each limit with its use.

A limits file has the columns measure, limit and, optionally, subject. The measures are
crisis_loss, tail_loss, var, es, gross, net, position, group and days. The exit status
is 3 if a limit is breached, else 4 if one cannot be judged.`,
		Example: `  tailpath check --demo --limits demo
  tailpath check prices.csv --holdings book.csv --limits limits.csv
  tailpath check prices.csv --holdings book.csv --since 2024-03-07 --holdings-then yesterday.csv
  tailpath check prices.csv --holdings book.csv --trade AAPL=-2m --trade TLT=2m`,
	}
	var (
		req   = workbench.DefaultRisk()
		check workbench.CheckRequest
	)
	source := addInputFlags(cmd)
	addFlags(cmd, req.Settings(), check.Settings())
	cmd.Flags().BoolVar(&req.Charts, "chart", false, "also draw the crisis paths and the spread of the loss")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		in, err := a.checkInputs(cmd, source(args), &req, check)
		if err != nil {
			return err
		}
		req.SkipLRMES = true
		r, err := workbench.Check(cmd.Context(), in, req, check, a.progress())
		if err != nil {
			return err
		}
		main := present.LimitsSheet(r.Portfolio, r.Limits)
		if len(r.Limits) == 0 {
			main = present.CheckPositions(r, math.MaxInt32)
		}
		return cmp.Or(emit(a, r, &r.Warnings, main, func(p *page) { p.check(r) }), limitsError(r.Limits, portfolio.Breached), limitsError(r.Limits, portfolio.Undetermined))
	}
	return cmd
}

func (a *app) checkInputs(cmd *cobra.Command, src workbench.Source, req *workbench.RiskRequest, check workbench.CheckRequest) (workbench.CheckInputs, error) {
	if check.Days == 0 {
		return workbench.CheckInputs{}, usageError("--days: it must be at least 1")
	}
	if err := check.Validate(*req); err != nil {
		return workbench.CheckInputs{}, err
	}
	in, err := a.riskInputs(cmd, src, req)
	if err != nil {
		return workbench.CheckInputs{}, err
	}
	return in.WithCheck(cmd.Context(), src, *req, check)
}

// limitsError returns the error that follows the output if some limits are in that state, or nil.
func limitsError(verdicts []portfolio.Verdict, status portfolio.Status) error {
	var names []string // one for each rule, as the title counts them
	for i := 0; i < len(verdicts); {
		var subjects []string
		rule := verdicts[i]
		for ; i < len(verdicts) && verdicts[i].Rule == rule.Rule; i++ {
			if verdicts[i].Status == status {
				subjects = append(subjects, verdicts[i].Subject)
			}
		}
		switch {
		case subjects == nil:
		case subjects[0] == "":
			names = append(names, string(rule.Measure))
		case len(subjects) == 1:
			names = append(names, fmt.Sprintf("%s of %s", rule.Measure, subjects[0]))
		default:
			names = append(names, fmt.Sprintf("%s (%s)", rule.Measure, text.List(subjects, 3)))
		}
	}
	message := fmt.Sprintf("%s %s: %s", text.Plural(len(names), "limit"), status, text.List(names, 6))
	switch {
	case names == nil:
		return nil
	case status == portfolio.Breached:
		return breachError(message)
	}
	return statusError{exitUndetermined, message}
}

func (p *page) check(r *workbench.CheckResult) {
	const movers, largest = 3, 10
	p.heading(present.CheckTitle(r), present.RiskTitle(r.Risk)+". "+present.RiskBasis(r.Risk))
	p.table(present.LimitsTable(r.Portfolio, r.Limits, r.LimitsBefore))
	p.table(present.CheckFigures(r))
	p.table(present.ChangeTable(r, movers))
	p.table(present.CheckGroups(r, largest))
	p.table(present.CheckPositions(r, largest))
	p.table(present.UnmodelledTable(r.Portfolio))
	p.table(present.ReplayTable(r.Portfolio))
	p.table(present.SRISKTable(r.Risk))
	p.table(present.WindowTable(r.Windows))
	if r.Risk.Request.Charts {
		p.figure(present.CrisisFan(r.Risk, r.Market), present.BookHistogram(r.Portfolio))
	}
}
