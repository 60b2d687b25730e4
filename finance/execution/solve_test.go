package execution

import (
	"context"
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
)

func TestReferenceProblems(t *testing.T) {
	for name, c := range referenceProblems(t) {
		plan := mustSolve(t, c.Problem)
		if math.Abs(excess(plan.Cost, c.Cost)) > 1e-6 || !plan.Optimal {
			t.Errorf("%s: cost %.10g (optimal: %v), want %.10g", name, plan.Cost, plan.Optimal, c.Cost)
		}
	}
}

// The file is written by bench/peers/cvxpy_plan.py random --save.
func TestRandomProblemsSolvedByCvxpy(t *testing.T) {
	for name, c := range readSolved(t, "testdata/random.json") {
		if plan := mustSolve(t, c.Problem); math.Abs(excess(plan.Cost, c.Cost)) > 1e-6 {
			t.Errorf("%s: cost %.10g, want %.10g", name, plan.Cost, c.Cost)
		}
	}
}

func TestPaperPassAloneIsWithinATenthOfAPercent(t *testing.T) {
	for alpha, least := range map[float64]float64{0: 20.972726, 0.5: 34.728945} {
		plan, err := Solve(t.Context(), PaperProblem(alpha), Options{Particles: 500})
		if err != nil {
			t.Fatal(err)
		}
		if first := plan.Stages[0].Cost; excess(first, least) > 1e-3 || math.Abs(plan.Cost-least) > 1e-6 || first <= plan.Cost {
			t.Errorf("α = %g: stages %v, want a first within 0.1%% above %g", alpha, plan.Stages, least)
		}
	}
}

// With α = 0 the sampled distribution is normal. At temperature 1 the Kalman smoother gives x₁₀ a mean of 3.4439 and
// a standard deviation of 0.4925, and the variance is proportional to the temperature.
func TestSampledPathsFollowThePosterior(t *testing.T) {
	const paths = 400
	plan, err := Solve(t.Context(), PaperProblem(0), Options{Particles: 2000, Paths: paths})
	if err != nil {
		t.Fatal(err)
	}
	sample := plan.Samples[0]
	sd, z := 0.4925*math.Sqrt(sample.Temperature), make([]float64, paths)
	for k, path := range sample.Paths {
		z[k] = (path[10] - 3.4439) / sd
	}
	se := math.Sqrt(1.0/paths + 1.0/600) // the effective sample is kept above 30% of the particles
	if mean, square := floats.Sum(z)/paths, floats.Dot(z, z)/paths; math.Abs(mean) > 4*se || math.Abs(square-1) > 4*math.Sqrt2*se {
		t.Errorf("standardised x₁₀ has mean %.3f and mean square %.3f, want 0 and 1", mean, square)
	}
	if !(sample.Low[10] < 3.4439-sd && 3.4439+sd < sample.High[10]) {
		t.Errorf("the band %g to %g is too narrow for a standard deviation of %g", sample.Low[10], sample.High[10], sd)
	}
}

func TestLotsAndFees(t *testing.T) {
	plan := mustSolve(t, mustRead(t, `{"periods": 5, "start": 1000, "end": 0, "lot": 100, "fee": 120, "impact": 0.001}`))
	var tickets []float64
	for k, x := range plan.Positions[0][1:] {
		if sold := plan.Positions[0][k] - x; sold != 0 {
			tickets = append(tickets, sold)
		}
	}
	if slices.Sort(tickets); !slices.Equal(tickets, []float64{300, 300, 400}) || math.Abs(plan.Cost-700) > 1e-9 {
		t.Errorf("tickets %v cost %g, want 300, 300 and 400 for 700", tickets, plan.Cost)
	}
}

// Almgren and Chriss: x_t = X·sinh(κ(T−t))/sinh(κT), with 2(cosh κ − 1) = tracking/impact.
func TestExtremeUrgency(t *testing.T) {
	const periods, size = 100, 1e6
	for _, kappa := range []float64{0, 0.01, 8.24} {
		plan := mustSolve(t, Problem{Periods: periods, Assets: []Asset{{
			Start: size, Impact: Values{1e-6}, Tracking: Values{2e-6 * (math.Cosh(kappa) - 1)},
		}}})
		for k, x := range plan.Positions[0] {
			left := float64(periods - k)
			want := size * left / periods
			if kappa > 0 {
				want = size * math.Exp(-kappa*float64(k)) * math.Expm1(-2*kappa*left) / math.Expm1(-2*kappa*periods)
			}
			if math.Abs(x-want) > 1e-6*size {
				t.Fatalf("κT = %g: position %d is %g, want %g", kappa*periods, k, x, want)
			}
		}
	}
}

// Without tracking, k equal tickets cost k·fee + k·impact·(size/k)^power, and the cap sets the least k.
func TestEqualTicketsUnderAFee(t *testing.T) {
	for i := range cases(t, 6, 150) {
		g := seeded(i)
		periods := []int{3, 26, 78, 390}[g.IntN(cases(t, 3, 4))]
		size, power, tickets := 1e3*g.spread(6), []float64{1.5, 2}[g.IntN(2)], 1+g.Float64()*float64(periods-1)
		a := Asset{Start: size, Power: power, Impact: Values{1}, Fee: Values{(power - 1) * math.Pow(size/tickets, power)}}
		fewest := 1
		if g.chance(0.5) {
			fewest = min(int(tickets)+g.IntN(3), periods)
			a.MaxTrade = Values{size / float64(fewest) * (1 + 1e-4*float64(g.IntN(2)))}
		}
		least := math.Inf(1)
		for k := float64(fewest); k <= float64(periods); k++ {
			least = min(least, k*a.Fee[0]+k*math.Pow(size/k, power))
		}
		p := Problem{Periods: periods, Assets: []Asset{a}}
		if got := mustSolve(t, p).Cost; math.Abs(excess(got, least)) > 1e-5 {
			t.Errorf("case %d: cost is %.2g above the least, with about %.1f tickets\n%s", i, excess(got, least), tickets, p.file())
		}
	}
}

func TestTiesGoToAnEvenPace(t *testing.T) {
	plan := mustSolve(t, mustRead(t, `{"periods": 3, "start": 0, "end": 60, "linear": 0.1}`))
	if !slices.Equal(plan.Positions[0], []float64{0, 20, 40, 60}) {
		t.Errorf("got %v", plan.Positions[0])
	}
}

func TestSameSeedSamePlan(t *testing.T) {
	first := func(seed uint64) float64 {
		plan, err := Solve(t.Context(), PaperProblem(0.5), Options{Seed: seed})
		if err != nil {
			t.Fatal(err)
		}
		return plan.Stages[0].Cost
	}
	if a, again, b := first(1), first(1), first(2); a != again || a == b {
		t.Errorf("the first stage costs %v and %v with seed 1, and %v with seed 2", a, again, b)
	}
}

func TestCancelStopsEveryStage(t *testing.T) {
	for stage, p := range map[string]Problem{
		stageSample: PaperProblem(0), stageInterior: PaperProblem(0),
		stageSearch: tradingDay(1, 20, 0, 1000), stageDescent: tradingDay(3, 20, 0, 1000),
	} {
		ctx, cancel := context.WithCancel(t.Context())
		_, err := Solve(ctx, p, Options{Progress: func(now string, _, _ int) {
			if now == stage {
				cancel()
			}
		}})
		if cancel(); !errors.Is(err, context.Canceled) {
			t.Errorf("%s: got %v", stage, err)
		}
	}
}

func TestInfeasibleOrdersAreToldWhatWouldDo(t *testing.T) {
	for fields, want := range map[string]string{
		`"start": 10000, "end": 0, "max_trade": 1500`:                           "only 7,500 of the 10,000 can be sold in 5 periods within max_trade; 7 periods or a max_trade of 2,000 would do",
		`"start": 0, "end": 1000, "max_trade": 190, "lot": 100`:                 "only 500 of the 1,000 can be bought in 5 periods in lots of 100 within max_trade; 10 periods or a max_trade of 200 would do",
		`"start": 0, "end": 1, "max_trade": [0.3, 0, 0, 0.1, 0.1]`:              "only 0.5 of the 1 can be bought in 5 periods within max_trade; 10 periods or a max_trade of 0.3334 would do",
		`"start": 1e9, "end": 0, "max_trade": 199999999.9999`:                   "all but 0.0005 of the 1,000,000,000 can be sold",
		`"start": 0, "end": 9, "max_trade": 0`:                                  "lift a blackout",
		`"start": 0, "end": 9, "max_trade": 2, "min_position": [0, 6, 0, 0]`:    "only 4 of the 6 can be bought from start (0) to min_position in period 2 (6) within max_trade; a max_trade of 3 would do",
		`"start": 0, "end": 9, "max_trade": 2, "max_position": [9, 9, 1, 9]`:    "only 4 of the 8 can be bought from max_position in period 3 (1) to end (9) within max_trade; 7 periods or a max_trade of 4 would do",
		`"start": 0, "end": 9, "one_way": true, "min_position": [0, 12, 0, 0]`:  "3 must be sold from min_position in period 2 (12) to end (9), which one_way forbids",
		`"start": 0, "end": 0, "one_way": true, "min_position": 1`:              "one_way forbids",
		`"start": 1050, "end": 0, "lot": 100`:                                   "not a whole number of lots of 100; an end of -50 or 50 would be",
		`"start": 0, "end": 9, "min_position": 5, "max_position": [9, 9, 4, 9]`: "in period 3 min_position (5) is above max_position (4)",
		`"start": 0, "end": 0, "lot": 10, "min_position": 1, "max_position": 9`: "widen them to 0 or 10",
	} {
		err := mustRead(t, `{"periods": 5, `+fields+`}`).Validate()
		if !errors.Is(err, ErrInfeasible) || !strings.Contains(err.Error(), want) {
			t.Errorf("%s:\ngot  %v\nwant %s", fields, err, want)
		}
	}
}

func TestRoundingAloneIsNotInfeasible(t *testing.T) {
	for _, file := range []string{
		`{"periods": 10, "start": 0, "end": 1, "max_trade": 0.1, "impact": 1}`,
		`{"periods": 390, "start": 0.39, "end": 0, "max_trade": 0.001, "impact": 1, "fee": 1}`,
		`{"periods": 3, "start": 0.1, "end": 1, "max_trade": 0.3, "lot": 0.1, "impact": 1}`,
	} {
		mustSolve(t, mustRead(t, file))
	}
}

func TestFollowAndBinding(t *testing.T) {
	p := mustRead(t, `{"periods": 4, "start": 0, "end": 8, "max_trade": [1, 0, 9, 9], "min_position": [0, 0, 7]}`)
	got, err := p.Follow([][]float64{{0, 2, 4, 6, 8}})
	if err != nil || !slices.Equal(got[0], []float64{0, 1, 1, 7, 8}) {
		t.Fatalf("Follow gives %v, %v", got, err)
	}
	want := []Limit{{0, "max_trade", []int{1}}, {0, "blackout", []int{2}}, {0, "min_position", []int{3}}}
	same := func(a, b Limit) bool { return a.Field == b.Field && slices.Equal(a.Periods, b.Periods) }
	if limits := p.binding(got); !slices.EqualFunc(limits, want, same) {
		t.Errorf("Binding gives %v, want %v", limits, want)
	}
}

// A grid over this order has a dozen points a ticket, too few to tell 83 tickets from 84.
func TestManyTicketsAreCountedRight(t *testing.T) {
	if testing.Short() {
		t.Skip("takes a second")
	}
	const size, fee = 18_649_011, 53e6
	plan := mustSolve(t, Problem{Periods: 390, Assets: []Asset{{Start: size, Power: 1.5, Impact: Values{1}, Fee: Values{fee}}}})
	if want := 83*fee + 83*math.Pow(size/83.0, 1.5); math.Abs(excess(plan.Cost, want)) > 1e-8 {
		t.Errorf("cost %.10g, want %.10g", plan.Cost, want)
	}
}

func TestALoneOrderReportsFromWithinItsPasses(t *testing.T) {
	furthest := map[string]float64{}
	p := Problem{Periods: 200, Assets: []Asset{{End: 20, Lot: 1, Fee: Values{1}, Impact: Values{1}}}}
	_, err := Solve(t.Context(), p, Options{Progress: func(stage string, done, total int) {
		furthest[stage] = max(furthest[stage], float64(done)/float64(total))
	}})
	for _, stage := range []string{stageSample, stageSearch} {
		if err != nil || furthest[stage] < 0.5 || furthest[stage] > 1 {
			t.Errorf("%s came to %g: %v", stage, furthest[stage], err)
		}
	}
}
