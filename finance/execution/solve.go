package execution

import (
	"cmp"
	"context"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/tailpath/tailpath/diag"
	"github.com/tailpath/tailpath/sampler"
)

// Options are the choices of [Solve]. The zero value is ready to use.
type Options struct {
	Seed   uint64
	Solver Solver
	// Particles is the first stage's sample size for each asset; 0 chooses it from the number of periods.
	Particles int
	// Paths is how many of the sampled paths to return for each asset.
	Paths int
	// Tolerance, if not 0, lets a basket's search stop within that share of the least cost, or once a round gains less, which saves time.
	Tolerance float64
	// Progress, if set, is told how far the named stage has come.
	Progress func(stage string, done, total int)
}

// A Solver is a way to search. The zero value is Auto.
type Solver string

// The solvers.
const (
	Auto Solver = "auto" // one pass of cSMC, then the methods that suit the problem
	CSMC Solver = "csmc" // the paper's method alone, repeated at falling temperatures
)

// A Plan is a schedule that keeps every limit.
type Plan struct {
	Positions [][]float64 // for each asset, x₀ … x_T
	Cost      float64
	// Optimal says that no schedule is cheaper by more than a millionth. If it is false the plan is
	// the best that a search found, which may well be the best there is.
	Optimal bool
	Stages  []Stage
	Binding []Limit // those that the schedule touches, or with lots comes within one lot of
	// Particles and Pilots are the first stage's sample sizes for each asset.
	Particles, Pilots int
	Samples           []Sample // for each asset, if Options.Paths is not 0
}

// A Stage is one step of the solver, with the cost of the best plan known after it.
type Stage struct {
	Name string
	Cost float64
}

const (
	stageSample     = "cSMC-BP + Viterbi"
	stageAnneal     = "the same, at falling temperatures"
	stageInterior   = "interior point"
	stageLattice    = "Viterbi on a lattice"
	stageExhaustive = "Viterbi over every lot"
	stageSearch     = "Viterbi on finer grids"
	stageDescent    = "Viterbi by asset and group"

	// largeCells is the assets × periods past which the first stage draws few particles.
	largeCells = 10_000
	// maxDraws bounds the first stage's memory: particles × periods, and paths × periods × assets.
	maxDraws = 10_000_000
)

// Solve returns the cheapest plan that it can find. The same problem and options give the same plan.
// It fails for the faults that [Problem.Validate] finds, with [ErrInfeasible] for constraints that it cannot keep, and
// when ctx is cancelled.
func Solve(ctx context.Context, p Problem, o Options) (*Plan, error) {
	b, err := newBasket(p)
	if err != nil {
		return nil, err
	}
	if o.Solver != "" && o.Solver != Auto && o.Solver != CSMC {
		return nil, diag.New(diag.BadSetting, "", "{solver} is %q; it must be auto or csmc", o.Solver)
	}
	if most := maxDraws / p.Periods; o.Particles < 0 || o.Particles > most {
		return nil, diag.New(diag.BadInput, "", "{particles} is %d; for %d periods it must be from 1 to %d", o.Particles, p.Periods, most)
	}
	if most := maxDraws / p.Periods / len(p.Assets); o.Paths < 0 || o.Paths > most {
		return nil, diag.New(diag.BadInput, "", "paths is %d; for this problem it must be from 0 to %d", o.Paths, most)
	}
	s, err := newSolver(ctx, b, p, o)
	if err != nil {
		return nil, err
	}
	if err := s.sampleAll(ctx); err != nil {
		return nil, err
	}
	finish := s.finishTogether
	switch {
	case o.Solver == CSMC:
		finish = s.anneal
	case b.risk == nil:
		finish = s.finishApart
	}
	if err := finish(ctx); err != nil {
		return nil, err
	}
	if o.Solver != CSMC {
		s.preferEven()
	}
	s.plan.Binding = p.binding(s.plan.Positions)
	return s.plan, nil
}

// A solver takes a basket through the stages.
type solver struct {
	*basket
	problem Problem
	options Options
	paths   [][]float64 // the best so far, in the legs' units
	plan    *Plan
}

// newSolver starts from paths that keep every limit.
func newSolver(ctx context.Context, b *basket, p Problem, o Options) (s *solver, err error) {
	s = &solver{basket: b, problem: p, options: o, plan: new(Plan)}
	if b.rows != nil {
		s.begin("constraints")
	}
	b.fitFactors(p)
	if b.risk != nil && o.Tolerance > 0 {
		b.tolerance = min(o.Tolerance, 0.1)
	}
	s.paths, err = b.feasibleStart(ctx, p)
	return s, err
}

func (s *solver) report(stage string, done, total int) {
	if s.options.Progress != nil {
		s.options.Progress(stage, done, total)
	}
}

// begin reports a stage, and from then on each step of its passes.
func (s *solver) begin(stage string) {
	s.progress = func(done, total int) { s.report(stage, done, total) }
	s.tick(0, 1)
}

// record ends a stage, and takes its paths unless they are worse than the plan so far.
func (s *solver) record(stage string, paths [][]float64) {
	positions := s.positions(s.problem, paths)
	if cost := s.problem.Costs(positions).Total(); s.plan.Stages == nil || cost <= s.plan.Cost && s.violation(paths) == 0 {
		s.paths, s.plan.Positions, s.plan.Cost = paths, positions, cost
	}
	s.plan.Stages = append(s.plan.Stages, Stage{stage, s.plan.Cost})
}

// preferEven takes TWAP if it costs the same as the plan. Without impact or risk many
// schedules tie, and the sampled one would be erratic for no reason.
func (s *solver) preferEven() {
	even := newMatrix(len(s.legs), s.periods+1)
	for i, l := range s.legs {
		floats.Span(even[i], l.low[0], l.low[s.periods])
	}
	even = s.follow(even)
	positions := s.positions(s.problem, even)
	cost := s.problem.Costs(positions).Total()
	if improves(s.plan.Cost, cost, 1e-14) || s.violation(even) > 0 {
		return
	}
	s.plan.Positions, s.plan.Cost = positions, cost
	for k := range s.plan.Stages {
		s.plan.Stages[k].Cost = max(s.plan.Stages[k].Cost, cost)
	}
	s.plan.Stages[len(s.plan.Stages)-1].Cost = cost
}

// positions turns the legs' paths into the assets' positions, with no limit missed by rounding.
func (b *basket) positions(p Problem, paths [][]float64) [][]float64 {
	positions := newMatrix(len(paths), b.periods+1)
	for i, l := range b.legs {
		for t, x := range paths[i] {
			positions[i][t] = l.position(x)
		}
		positions[i] = newLeg(&p.Assets[i], b.periods).settle(positions[i])
	}
	return positions
}

// particles chooses the first stage's sample size. Few will do where the interior-point method takes over from a long pass.
func (s *solver) particles() int {
	if s.options.Solver != CSMC && (len(s.legs)*s.periods > largeCells || s.convex() && s.periods > 200) {
		return 8
	}
	return min(max(4000/s.periods, 32), 128)
}

// sampleAll is the paper's method: cSMC with backward pilots, then Viterbi over the positions drawn.
// Each asset is sampled once, against the others' paths so far.
func (s *solver) sampleAll(ctx context.Context) error {
	s.plan.Particles = cmp.Or(s.options.Particles, s.particles())
	s.plan.Pilots = min(max(s.plan.Particles/4, 8), 300)
	paths := slices.Clone(s.paths)
	if s.tolerance > 0 && s.convex() && s.options.Paths == 0 && s.options.Solver != CSMC {
		s.record("a feasible start", paths)
		return nil
	}
	s.begin(stageSample)
	for i := range s.legs {
		l, r := s.given(i, paths), sampler.NewRand(s.options.Seed).Stream(s.problem.Assets[i].Name)
		c, err := l.sample(ctx, r, s.plan.Particles, s.plan.Pilots, nil, 1)
		if err != nil {
			return err
		}
		best, err := l.through(ctx, c.candidates())
		if err != nil {
			return err
		}
		if best != nil {
			paths[i] = best
		}
		if s.options.Paths > 0 {
			s.plan.Samples = append(s.plan.Samples, c.show(r, s.options.Paths))
		}
	}
	if s.violation(paths) > 0 {
		paths = s.paths
	}
	s.record(stageSample, paths)
	return nil
}

// finishApart solves assets that do not affect each other, each by the stages that suit it.
func (s *solver) finishApart(ctx context.Context) error {
	proven := make([]bool, len(s.legs))
	if s.any((*leg).convex) {
		if err := s.relaxEach(ctx, proven); err != nil {
			return err
		}
	}
	paths, stage := slices.Clone(s.paths), ""
	if slices.Contains(proven, false) {
		s.begin(stageSearch)
	}
	for i := range s.legs {
		if proven[i] {
			continue
		}
		l, effort := s.given(i, paths), clamp(15/float64(len(s.legs)), 0.1, 1)
		var err error
		if paths[i], proven[i], err = l.improve(ctx, paths[i], effort); err != nil {
			return err
		}
		// The stage is named for the roughest method that any asset needed.
		switch {
		case !proven[i] && !l.convex():
			stage = stageSearch
		case !l.convex() && stage != stageSearch:
			stage = stageExhaustive
		case stage == "":
			stage = stageLattice
		}
	}
	if stage != "" {
		s.record(stage, paths)
	}
	s.plan.Optimal = !slices.Contains(proven, false)
	return nil
}

// relaxEach solves the convex assets by the interior-point method, and marks those that rounding to lots leaves at their bound.
func (s *solver) relaxEach(ctx context.Context, proven []bool) error {
	paths := slices.Clone(s.paths)
	for i, l := range s.legs {
		if !l.convex() {
			continue
		}
		s.report(stageInterior, i, len(s.legs))
		r, err := l.alone().convexPlan(ctx, paths[i:i+1])
		if err != nil {
			return err
		}
		paths[i] = l.cheaper(paths[i], r.paths[0])
		proven[i] = !improves(r.bound, l.cost(paths[i]), 1e-8)
	}
	s.record(stageInterior, paths)
	return nil
}

// finishTogether solves a basket whose assets share a risk.
func (s *solver) finishTogether(ctx context.Context) error {
	s.begin(stageInterior)
	r, err := s.convexPlan(ctx, s.paths)
	if err != nil {
		return err
	}
	paths, sampled := r.paths, s.paths
	if !s.convex() {
		if paths, err = s.evenlySpaced(ctx, paths); err != nil {
			return err
		}
	}
	s.record(stageInterior, paths)
	tolerance := max(enough, s.tolerance)
	if len(s.legs)*s.periods > largeCells {
		tolerance = max(tolerance, 1e-6)
	}
	if !improves(r.bound, s.cost(s.paths), tolerance) {
		s.plan.Optimal = s.tolerance == 0
		return nil
	}
	if g, ok := s.everyMix(s.paths); ok {
		s.report(stageExhaustive, 0, 1)
		if paths, err = s.jointly(ctx, s.paths, g); err != nil {
			return err
		}
		s.record(stageExhaustive, paths)
		s.plan.Optimal = true
		return nil
	}
	// A descent stops at the first plan that no small group can improve, so a small basket tries a second start.
	s.begin(stageDescent)
	starts := [][][]float64{paths}
	if len(s.legs)*s.periods <= restartCells && s.tolerance == 0 {
		starts = append(starts, sampled)
	}
	for _, start := range starts {
		found, err := s.descend(ctx, start, r.bound)
		if err != nil {
			return err
		}
		paths = s.cheaper(paths, found)
	}
	s.record(stageDescent, paths)
	s.plan.Optimal = s.tolerance == 0 && !improves(r.bound, s.cost(s.paths), 1e-6)
	return nil
}
