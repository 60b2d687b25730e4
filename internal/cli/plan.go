package cli

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/tailpath/tailpath/diag"
	"github.com/tailpath/tailpath/internal/chart"
	"github.com/tailpath/tailpath/internal/present"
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

With --holdings and the flags of risk it also gives the book's crisis loss by day.
--csv prints the tickets.`,
		Example: `  tailpath plan --demo --order PIGGYBANK:-150000 --days 5 --max-participation 10%
  tailpath plan prices.csv --orders orders.csv --days 3 --slices 13 --holdings book.csv
  tailpath plan --problem order.json
  tailpath plan --paper --alpha 0.5`,
	}
	req, crisis := workbench.DefaultPlan(), workbench.DefaultRisk()
	source := addInputFlags(cmd)
	addPlanFlags(cmd, &req)
	addRiskFlags(cmd, &crisis)
	printProblem := cmd.Flags().Bool("print-problem", false, "print the problem file instead of solving it")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		src := source(args)
		if err := a.completePlan(cmd, src, &req, crisis); err != nil {
			return err
		}
		in, err := workbench.LoadPlanInputs(cmd.Context(), src, req, a.progress())
		if err != nil {
			return err
		}
		if *printProblem {
			return a.printProblem(cmd, in, req)
		}
		r, err := workbench.Plan(cmd.Context(), in, req, a.progress())
		if err != nil {
			return err
		}
		return cmp.Or(emit(a, r, r.Warnings, present.PlanTickets(r), func(p *page) { p.plan(r) }), breach(r.After))
	}
	return cmd
}

func addPlanFlags(cmd *cobra.Command, req *workbench.PlanRequest) {
	flags := cmd.Flags()
	flags.StringVar(&req.Problem, "problem", "", "solve the problem stated in this JSON `FILE`")
	flags.BoolVar(&req.Paper, "paper", false, "solve the paper's trading problem")
	flags.Float64Var(&req.Alpha, "alpha", 0, "the weight `A` of the linear cost in the paper's problem")
	flags.Var(repeated(&req.Orders, "NAME:SHARES", workbench.ParseOrder), "order", "shares to buy, or if negative to sell; repeatable")
	flags.StringVar(&req.OrdersFile, "orders", "", "`FILE` of orders, such as reduce writes")
	flags.IntVar(&req.Days, "days", req.Days, "fill the orders within `N` trading days")
	flags.IntVar(&req.Slices, "slices", req.Slices, "trade in `N` periods a day, with more volume at the open and close")
	flags.Var(parsed(&req.MaxParticipation, "F", "", workbench.ParseOrNone), "max-participation", "the most that a ticket may be of its period's volume")
	flags.Var(repeated(&req.ADV, "NAME=SHARES", workbench.ParseADV), "adv", "daily volume, instead of the files'; without NAME=, for all that lack one; repeatable")
	flags.Var(parsed(&req.Spread, "F", "2bp", text.ParseFraction), "spread", "from bid to ask, as a share of the price; a trade pays half")
	flags.Float64Var(&req.Impact, "impact", req.Impact, "the `FACTOR` of the impact cost, σ·price·shares^1.5/√volume")
	flags.StringVar(&req.Urgency, "urgency", req.Urgency, "`LEVEL` low, medium or high, or the risk aversion for each unit of money")
	flags.Var(parsed(&req.Lot, "N", "", positive(text.ParseAmount)), "lot", "trade multiples of this many shares (default: whole shares)")
	flags.Var(amount(&req.Fee), "fee", "the fee for each ticket")
	flags.Var(repeated(&req.Blackouts, "[NAME:]DAY", workbench.ParseBlackout), "blackout", "a day without trades, counted from 1; repeatable")
	flags.BoolVar(&req.Frontier, "frontier", false, "also solve at other urgencies (default: true for orders from prices)")
	flags.IntVar(&req.Particles, "particles", 0, "draw `N` paths in the first stage (default: 32 to 128, by the periods)")
	_ = cmd.RegisterFlagCompletionFunc("urgency", cobra.FixedCompletions([]string{"low", "medium", "high"}, cobra.ShellCompDirectiveNoFileComp))
}

// completePlan fills in what depends on several flags, and refuses flags that would have no effect.
func (a *app) completePlan(cmd *cobra.Command, src workbench.Source, req *workbench.PlanRequest, crisis workbench.RiskRequest) error {
	req.Seed, req.Workers, req.Fit = a.seed, a.workers, crisis.Fit
	if !cmd.Flags().Changed("frontier") {
		req.Frontier = !req.Stated() && !a.csv
	}
	if req.Stated() {
		return refuseBesideProblem(cmd, src)
	}
	crisis.Fit = workbench.FitRequest{}
	hasBook := crisis.Book.Holdings != workbench.NoHoldings && (crisis.Book.Holdings != "" || src.Demo)
	if hasBook {
		req.Risk = &crisis
	}
	switch unused := slices.DeleteFunc(crisis.Args(), func(arg string) bool { return arg == "--holdings" || arg == workbench.NoHoldings }); {
	case len(req.Orders) == 0 && req.OrdersFile == "":
		return usageError("say what to plan with --order NAME:SHARES, --orders FILE or --problem FILE")
	case len(src.Files) == 0 && !src.Demo:
		return usageError("orders need prices; name a price file, or try --demo")
	case !hasBook && len(unused) > 0:
		return usageError(unused[0] + " is for the crisis loss, which needs a book; add --holdings FILE")
	}
	return nil
}

func refuseBesideProblem(cmd *cobra.Command, src workbench.Source) (err error) {
	if len(src.Files) > 0 {
		return usageError(fmt.Sprintf("a stated problem needs no prices, and %s would not be read; leave it out", src.Files[0]))
	}
	cmd.Flags().Visit(func(f *pflag.Flag) {
		own := []string{"problem", "paper", "alpha", "frontier", "particles", "print-problem"}
		if !slices.Contains(own, f.Name) && cmd.InheritedFlags().Lookup(f.Name) == nil {
			err = usageError(fmt.Sprintf("--%s is for orders from prices; a stated problem holds all its own settings", f.Name))
		}
	})
	return err
}

func (a *app) printProblem(cmd *cobra.Command, in workbench.PlanInputs, req workbench.PlanRequest) error {
	if a.csv {
		return usageError("--print-problem prints JSON; leave out --csv")
	}
	if req.Risk != nil && len(req.Risk.Book.Proxies) == 0 {
		req.Risk = nil // the book matters to the problem only for the price of a holding with a proxy
	}
	r, err := workbench.PlanProblem(cmd.Context(), in, req, a.progress())
	if err != nil {
		return err
	}
	a.meter.stop()
	for _, w := range r.Warnings {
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
	p.table(present.PlanCosts(r))
	p.table(present.PlanLimits(r))
	figures := []chart.Figure{present.PlanScheduleFigure(r), present.PlanPathsFigure(r, present.PlanLargest(r))}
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
