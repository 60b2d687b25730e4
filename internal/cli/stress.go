package cli

import (
	"slices"

	"github.com/spf13/cobra"

	"github.com/tailpath/tailpath/internal/present"
	"github.com/tailpath/tailpath/internal/workbench"
)

func (a *app) stressCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "stress FILE... | --model FILE",
		Short: "Losses given moves in any series, a group or the book",
		Long: `Stress gives the losses if some series, groups or the book itself move as you say.
Everything else, the market included, moves as the model says it would. A range has
a probability, and --shock book=..-15% asks what would cost 15% of NAV.

With no shock it compares a built-in set: the market down 10%, 20% and 40%, down 20%
in a week, a squeeze, each large group down 30%, and the deepest past falls.`,
		Example: `  tailpath stress --demo --floor 80% --chart
  tailpath stress --demo --shock book=..-15%
  tailpath stress funds.csv --shock SP500=-20% --shock TLT=..-15% --horizon 63
  tailpath stress prices.csv --holdings book.csv --groups sectors.csv --shock Banks=-30%
  tailpath stress prices.csv --holdings book.csv --scenarios scenarios.csv`,
	}
	req := workbench.DefaultStress()
	source := addInputFlags(cmd)
	addFlags(cmd, req.Settings())
	cmd.Flags().BoolVar(&req.Risk.Charts, "chart", false, "also draw the scenarios' losses, and the market's paths in the worst")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		req.Risk.Seed, req.Risk.Workers = a.seed, a.workers
		if err := req.Validate(); err != nil {
			return err
		}
		file, err := workbench.LoadScenarios(cmd.Context(), source(args), req.Scenarios)
		if err != nil {
			return err
		}
		in, err := a.riskInputs(cmd, source(args), new(req.Inputs()))
		if err != nil {
			return err
		}
		r, err := workbench.Stress(cmd.Context(), in, file, req, a.progress())
		if err != nil {
			return err
		}
		if err := emit(a, r, &r.Warnings, present.StressTable(r), func(p *page) { p.stress(r) }); err != nil || r.Breach() == "" {
			return err
		}
		return breachError(r.Breach())
	}
	return cmd
}

const chartedPositions = 12

func (p *page) stress(r *workbench.StressResult) {
	p.heading(present.StressTitle(r), present.StressBasis(r))
	s := r.Scenarios[0]
	if len(r.Scenarios) == 1 {
		p.notes(s.Summary)
		p.facts(present.ScenarioFacts(s))
		p.table(present.ScenarioGroups(s))
		if p.table(present.ScenarioPositions(s)); s.Portfolio == nil {
			p.table(present.ScenarioAssets(s))
		}
	} else {
		s = r.Worst()
		p.table(present.StressTable(r))
		p.heading("The worst: "+s.Name, s.Summary)
	}
	if book := s.Portfolio; book != nil {
		p.table(present.UnmodelledTable(book))
		if !slices.ContainsFunc(r.Scenarios, func(s *workbench.ScenarioResult) bool { return s.Replay != nil }) {
			p.table(present.ReplayTable(book))
		}
	}
	if r.Request.Risk.Charts {
		if len(r.Scenarios) > 1 {
			p.tallFigure(present.StressBars(r), len(r.Scenarios))
		}
		p.figure(present.ScenarioFan(s), present.ScenarioBars(s, chartedPositions))
	}
	if len(r.Scenarios) == 1 {
		p.notes(present.ErrorCaveat)
	}
}
