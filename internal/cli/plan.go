package cli

import (
	"cmp"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/tailpath/tailpath/diag"
	"github.com/tailpath/tailpath/internal/atomicfile"
	"github.com/tailpath/tailpath/internal/chart"
	"github.com/tailpath/tailpath/internal/present"
	"github.com/tailpath/tailpath/internal/setting"
	"github.com/tailpath/tailpath/internal/text"
	"github.com/tailpath/tailpath/internal/workbench"
)

// planShownTickets is the most tickets that the page lists one by one.
const planShownTickets = 40

func (a *app) planCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "plan FILE... --order NAME:SHARES | --problem FILE",
		Short: "A trading schedule",
		Long: `Plan finds the schedule that trades an order, or a basket, at the least cost for the
risk of waiting, within limits on volume, lots and days. Costs come from the prices'
volatility and volume, or from a problem file that states them in full.

--start puts the tickets on the exchange's clock, and --fills with --now plans what is left.
With --holdings and the flags of risk it also gives the book's crisis loss by day.
--csv prints the tickets, and --out writes them.`,
		Example: `  tailpath plan --demo --order PIGGYBANK:-150000 --days 5 --max-participation 10%
  tailpath plan prices.csv --orders orders.csv --days 3 --slices 13 --holdings book.csv
  tailpath plan prices.csv --holdings book.csv --target model.csv --max-net 1m --start 2024-03-27 --out tickets.csv
  tailpath plan prices.csv --orders orders.csv --slices 13 --start 2024-03-27 --fills fills.csv --now 2024-03-27T12:30
  tailpath plan --problem order.json
  tailpath plan --paper --alpha 0.5`,
	}
	req, crisis := workbench.DefaultPlan(), workbench.DefaultRisk()
	source := addInputFlags(cmd)
	addFlags(cmd, req.Settings(), crisis.Settings())
	printProblem := cmd.Flags().Bool("print-problem", false, "print the problem file instead of solving it")
	out := cmd.Flags().String("out", "", "write the tickets to this CSV `FILE`")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		src := source(args)
		if err := a.completePlan(cmd, src, &req, crisis); err != nil {
			return err
		}
		if crisis.Floor != nil {
			a.warnings.Add(diag.Doubtful, "", "{floor} has no effect on a plan")
		}
		in, err := workbench.LoadPlanInputs(cmd.Context(), src, req, a.progress())
		if err != nil {
			return err
		}
		if err := checkOut(*out, "tickets", in.Files); err != nil {
			return err
		}
		if *printProblem {
			return a.printProblem(cmd, in, req)
		}
		r, err := workbench.Plan(cmd.Context(), in, req, a.progress())
		if err != nil {
			return err
		}
		tickets := present.PlanTicketsFile(r)
		if *out != "" {
			if err := atomicfile.Write(*out, tickets.WriteCSV); err != nil {
				return err
			}
		}
		return cmp.Or(emit(a, r, &r.Warnings, tickets, func(p *page) { p.plan(r) }), breach(r.After))
	}
	return cmd
}

// checkOut refuses a place for a CSV file that is an input, or whose name promises another format.
func checkOut(path, what string, inputs []workbench.Input) error {
	if path == "-" || slices.Contains([]string{".xlsx", ".xls", ".json"}, strings.ToLower(filepath.Ext(path))) {
		return usageError(fmt.Sprintf("--out: the %s are written to a CSV file, such as %[1]s.csv; --csv or --json prints them", what))
	}
	return atomicfile.CheckNotInput(path, workbench.RiskInputs{Files: inputs}.Paths()...)
}

// completePlan fills in what depends on several flags, and refuses flags that would have no effect.
func (a *app) completePlan(cmd *cobra.Command, src workbench.Source, req *workbench.PlanRequest, crisis workbench.RiskRequest) error {
	req.Seed, req.Workers, req.Fit = a.seed, a.workers, crisis.Fit
	if !cmd.Flags().Changed("frontier") {
		req.Frontier = !req.Stated() && !a.csv
	}
	if req.Stated() {
		return refuseBesideProblem(cmd, src, req.ProblemSettings())
	}
	crisis.Fit = workbench.FitRequest{}
	hasBook := crisis.Book.Holdings != workbench.NoHoldings && (crisis.Book.Holdings != "" || src.Demo)
	if hasBook {
		req.Risk = &crisis
	}
	switch unused := crisis.Settings().Except("holdings").Args(); {
	case len(req.Orders) == 0 && req.OrdersFile == "" && req.Target == "":
		return usageError("say what to plan with --order NAME:SHARES, --orders FILE, --target FILE or --problem FILE")
	case len(src.Files) == 0 && !src.Demo:
		return usageError("orders need prices; name a price file, or try --demo")
	case !hasBook && len(unused) > 0:
		return usageError(unused[0] + " is for the crisis loss, which needs a book; add --holdings FILE")
	}
	return nil
}

func refuseBesideProblem(cmd *cobra.Command, src workbench.Source, own setting.List) (err error) {
	if len(src.Files) > 0 {
		return usageError(fmt.Sprintf("a stated problem needs no prices, and %s would not be read; leave it out", src.Files[0]))
	}
	cmd.Flags().Visit(func(f *pflag.Flag) {
		if own.Only(f.Name) == nil && f.Name != "print-problem" && f.Name != "out" && cmd.InheritedFlags().Lookup(f.Name) == nil {
			err = usageError(fmt.Sprintf("--%s is for orders from prices; a stated problem holds all its own settings", f.Name))
		}
	})
	return err
}

func (a *app) printProblem(cmd *cobra.Command, in workbench.PlanInputs, req workbench.PlanRequest) error {
	if a.csv || cmd.Flags().Changed("out") {
		return usageError("--print-problem prints JSON; leave out --csv and --out")
	}
	r, err := workbench.PlanProblem(cmd.Context(), in, req, a.progress())
	if err != nil {
		return err
	}
	a.meter.stop()
	for _, w := range append(r.Warnings, a.warnings...) {
		a.say("warning: " + w.Text(diag.Flag))
	}
	return r.Problem.Write(a.stdout)
}

func (p *page) plan(r *workbench.PlanResult) {
	p.heading(present.PlanTitle(r))
	p.facts(present.PlanFacts(r))
	if len(r.Tickets) <= planShownTickets {
		p.table(present.PlanTickets(r))
	} else {
		schedule := present.PlanSchedule(r, max((p.width-16)/15, 1))
		schedule.Notes = []string{fmt.Sprintf("--csv lists all %s tickets.", text.Count(len(r.Tickets)))}
		p.table(schedule)
	}
	p.table(present.PlanShortfall(r))
	p.table(present.PlanCosts(r))
	p.table(present.PlanLimits(r))
	figures := []chart.Figure{present.PlanScheduleFigure(r), present.PlanPathsFigure(r, present.PlanLargest(r))}
	if len(r.Assets) > 1 && r.Exposure != nil {
		figures = append(figures, present.PlanExposureFigure(r))
	}
	if len(r.Frontier) > 0 {
		figures = append(figures, present.PlanFrontierFigure(r))
	}
	if r.CrisisLoss != nil {
		figures = append(figures, present.PlanCrisisFigure(r))
	}
	p.figure(figures...)
	p.table(present.PlanCrisisTable(r))
	p.table(present.PlanFrontierTable(r))
	p.table(present.PlanAssumptions(r))
	p.table(present.PlanStages(r))
}
