package execution

import (
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/tailpath/tailpath/data"
	"github.com/tailpath/tailpath/diag"
)

// switchProgram sells a liquid stock and buys as much of one that is not.
func switchProgram(days, slices int) Program {
	return Program{CostModel: DefaultCosts(), Days: days, Slices: slices, Correlation: [][]float64{{1, 0.5}, {0.5, 1}}, Orders: []Order{
		{Name: "A", Shares: -200_000, Price: 50, Sigma: 0.03, ADV: 2e7, Beta: 1.5, Lot: 1},
		{Name: "B", Shares: 500_000, Price: 20, Sigma: 0.015, ADV: 1e6, Beta: 0.6, Lot: 1},
	}}
}

func mustSchedule(t *testing.T, p Program) *Plan {
	t.Helper()
	plan, err := p.Solve(t.Context(), p.RiskAversion(MediumUrgency), Options{Particles: 8})
	if err != nil {
		t.Fatal(err)
	}
	return plan
}

func TestTimingRiskAtAnEvenPaceIsTheSameForAnySlices(t *testing.T) {
	flat := &Profile{Volume: Curve{1}, Variance: Curve{1}, Overnight: 0.25}
	for _, days := range []int{1, 2, 5} {
		// The nights meet remainders of 1, 1 − 1/days, …, and the sessions ∫(1 − u)² = 1/3 of the whole span.
		n := float64(days)
		want, usual := math.Sqrt(0.25*(n+1)*(2*n+1)/(6*n)+0.75*n/3), 0.0
		for _, slices := range []int{1, 7, 390} {
			p := Program{Days: days, Slices: slices, Orders: []Order{{Shares: 50, Price: 1, Sigma: 0.02, ADV: 1e3}}}
			even, _ := p.TWAP()
			if usual == 0 {
				usual = p.TimingRisk(even)
			}
			got := p.TimingRisk(even)
			if p.Profile = flat; math.Abs(got/usual-1) > 1e-12 || math.Abs(p.TimingRisk(even)/want-1) > 1e-12 {
				t.Errorf("%d days of %d slices: %g for %g, and on a flat curve %g for %g", days, slices, got, usual, p.TimingRisk(even), want)
			}
		}
	}
}

func TestTimingRiskMatchesSimulatedPrices(t *testing.T) {
	p := switchProgram(3, 2)
	p.Lengths, p.Profile = []float64{1, 0.75}, &Profile{Volume: Curve{1}, Variance: Curve{0.7, 0.2, 0.1}, Overnight: 0.4}
	x, g := mustSchedule(t, p).Positions, seeded(1)
	const paths, steps = 4000, 24
	sum := 0.0
	for range paths {
		var price [2]float64
		move := func(variance float64) {
			z := g.NormFloat64()
			price[0] += 50 * 0.03 * math.Sqrt(variance) * z
			price[1] += 20 * 0.015 * math.Sqrt(variance) * (0.5*z + math.Sqrt(0.75)*g.NormFloat64())
		}
		cost := 0.0
		for k, s := range p.Periods() {
			if s.Slice == 1 {
				move(0.4)
			}
			for step := range steps {
				width := (s.To - s.From) / steps
				variance := 0.6 * 3 * p.Profile.Variance[int(3*(s.From+(float64(step)+0.5)*width)/p.length(s.Day))] * width
				move(variance / 2)
				cost += ((x[0][k+1]-x[0][k])*price[0] + (x[1][k+1]-x[1][k])*price[1]) / steps
				move(variance / 2)
			}
		}
		sum += cost * cost
	}
	if ratio := math.Sqrt(sum/paths) / p.TimingRisk(x); math.Abs(ratio-1) > 4/math.Sqrt(2*paths) {
		t.Errorf("simulated over forecast risk is %.3f", ratio)
	}
}

func TestBasketLimitsAreKept(t *testing.T) {
	for _, change := range []func(*Program){
		func(*Program) {},
		func(p *Program) { p.Orders[0].Lot, p.Orders[1].Lot, p.Fee = 1000, 2000, 300 },
		func(p *Program) { p.MinTicket = new(2e6) },
		func(p *Program) {
			p.Orders[0].Lot, p.Orders[0].Blackouts, p.Orders[0].Shares = 7000, []int{1}, -200_001
		},
	} {
		p := switchProgram(3, 2)
		change(&p)
		free := mustSchedule(t, p)
		p.BasketLimits = BasketLimits{MaxNet: new(2e5), MaxBeta: new(1e6), MinCash: new(9e5), Cash: 1e6}
		plan, strayed := mustSchedule(t, p), false
		for k := range 7 {
			a, b := 50*plan.Positions[0][k], 20*plan.Positions[1][k]
			if beta := 1.5*a + 0.6*b; a+b < -2e5-50.1 || a+b > 1e5+0.1 || beta > 1e6 || beta < -1e7-75.1 {
				t.Errorf("after period %d the net is %.0f, and by beta %.0f", k, a+b, beta)
			}
			strayed = strayed || math.Abs(50*free.Positions[0][k]+20*free.Positions[1][k]) > 2e5
		}
		if !strayed || plan.Positions[0][0] != 0 || plan.Positions[0][6] != p.Orders[0].Shares {
			t.Errorf("without limits %v, and with them %v", free.Positions, plan.Positions)
		}
	}
}

func TestLimitsThatCannotBeMetSayWhatWouldDo(t *testing.T) {
	for want, change := range map[string]func(*Program){
		// B must do 400,000 shares on the first two days, while A cannot trade.
		"keeps --max-net 1000000; --max-net 6000000 would do":      func(p *Program) { p.MaxNet = new(1e6) },
		"keeps --min-cash 0; --min-cash -5000000 would do":         func(p *Program) { p.MinCash, p.Cash = new(0.0), 1e6 },
		"below --min-cash 7 on any schedule; --min-cash 5 would":   func(p *Program) { p.MinCash, p.Cash = new(7.0), 5 },
		"--min-ticket 3200000 would do":                            func(p *Program) { p.MinTicket = new(5e6) },
		"5 days (--days 5) or a max_participation of 16.67% for B": func(p *Program) { p.Orders[1].MaxParticipation = 0.1 },
		"4 days (--days 4)": func(p *Program) { p.Lengths = []float64{1, 0.25} },
	} {
		p := switchProgram(3, 1)
		p.MaxParticipation, p.Orders[0].Blackouts = 0.2, []int{1, 2}
		change(&p)
		_, err := p.Solve(t.Context(), 1e-6, Options{})
		if !errors.Is(err, ErrInfeasible) || diag.Of(err).Kind != infeasibleKind || !strings.Contains(diag.Of(err).Text(diag.Flag), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestATinyOrderIsOneTicket(t *testing.T) {
	p := switchProgram(5, 13)
	p.Orders[0].Shares, p.Orders[0].Blackouts = -40, []int{1}
	count := func() int { return len(slices.Compact(mustSchedule(t, p).Positions[0])) - 1 }
	if n := count(); n != 1 {
		t.Errorf("%d tickets", n)
	}
	if p.MinTicket = new(0.0); count() == 1 {
		t.Error("a minimum of 0 does not lift the rule")
	}
	if p.MinTicket, p.Slices = new(1e4), 2; count() != 1 {
		t.Error("an order below the minimum is split")
	}
}

// The best schedule's tail is the best schedule of what it leaves (Bellman), so this holds without the shortcut of Replan.
func TestSolvingWhatIsLeftGivesTheSameTail(t *testing.T) {
	p := switchProgram(3, 4)
	p.Orders[0].Lot, p.Orders[1].Lot, p.MaxNet, p.Lengths = 0, 0, new(3e5), []float64{1, 0.6}
	aversion, first := p.RiskAversion(MediumUrgency), mustSchedule(t, p)
	for k, period := range p.Periods() {
		q := p.AtStart()
		q.Now, q.Orders[0].Filled, q.Orders[1].Filled = Moment{period.Day, period.From}, first.Positions[0][k], first.Positions[1][k]
		rest, err := q.Solve(t.Context(), q.RiskAversion(MediumUrgency), Options{Particles: 8})
		if err != nil || q.RiskAversion(MediumUrgency) != aversion || farthest(rest.Positions[1], first.Positions[1][k:]) > 5 {
			t.Fatalf("from period %d: %v, %v; want %v", k+1, rest, err, first.Positions)
		}
	}
}

func TestReplanningKeepsLotsAndCaps(t *testing.T) {
	for i := range cases(t, 20, 200) {
		g, p := seeded(i), switchProgram(3, 3)
		p.Orders[0].Lot, p.Orders[1].Lot, p.MaxParticipation = 4000, 10_000, 0.5
		first := mustSchedule(t, p)
		p.Now = Moment{1 + g.IntN(2), g.Float64()}
		p.Orders[0].Filled, p.Orders[1].Filled = -float64(g.IntN(200_001)), float64(200_000+g.IntN(300_001))
		rest, err := p.Replan(t.Context(), first, 1e-7, Options{Particles: 8})
		if err != nil {
			t.Fatal(err)
		}
		for k, o := range p.Orders {
			x, odd := rest.Positions[k], 0
			for period, volume := range p.Volumes()[k] {
				trade := x[period+1] - x[period]
				if math.Mod(trade, o.Lot) != 0 {
					odd++
				}
				if trade*o.Shares < 0 || math.Abs(trade) > 0.5*volume || odd > 1 || x[0] != o.Filled || x[len(x)-1] != o.Shares {
					t.Fatalf("case %d: %s goes %v", i, o.Name, x)
				}
			}
		}
	}
}

func TestCostOfAnOrder(t *testing.T) {
	// 10 + 40,000·50·0.0005 + 0.5·0.02·2m·√(40,000/4m) + 0.3·0.02·2m·(40,000/1m)/2
	c := CostModel{Spread: 0.001, Impact: 0.5, Permanent: 0.3, Fee: 10}
	if got := c.Cost(-40_000, 50, 0.02, 1e6, 4); math.Abs(got-(10+1000+2000+240)) > 1e-9 {
		t.Errorf("got %g", got)
	}
}

func TestDailyVolumeCountsZerosAndNotBlocks(t *testing.T) {
	for _, c := range []struct {
		last     []float64
		want     float64
		warnings int
	}{
		{[]float64{300}, 110, 0},
		{append(make([]float64, 19), 100), 5, 1},
		{[]float64{100_000}, 120, 1},
		{append(make([]float64, 19), 100_000), 25, 2},
		{slices.Repeat([]float64{5000}, 20), 5000, 0},
		{make([]float64, 20), 0, 1},
	} {
		s := &data.Series{Volume: append(slices.Repeat([]float64{100}, 30), c.last...)}
		s.Dates = make([]data.Date, len(s.Volume))
		if got, warnings := DailyVolume(s.Volume), CheckVolume(s); got != c.want || len(warnings) != c.warnings {
			t.Errorf("after %v: %g with %v, want %g", c.last, got, warnings, c.want)
		}
	}
}

// oneFactor draws the shocks of series that all correlate at 0.4.
func oneFactor(n int) []Shocks {
	g, series := seeded(n), make([]Shocks, n)
	for day := range data.Date(correlationDays) {
		common := g.NormFloat64()
		for i := range series {
			s := &series[i]
			s.Dates, s.Values = append(s.Dates, 7e5+day), append(s.Values, math.Sqrt(0.4)*common+math.Sqrt(0.6)*g.NormFloat64())
		}
	}
	return series
}

func TestANewListingKeepsTheOthersCorrelations(t *testing.T) {
	series := oneFactor(6)
	whole, from := Correlate(series)
	series[5] = Shocks{series[5].Dates[400:], series[5].Values[400:]}
	got, since := Correlate(append(series, Shocks{}))
	if mean := floats.Sum(got[5][:5]) / 5; since != from || got[0][1] != whole[0][1] || math.Abs(mean-0.4) > 3*0.84/math.Sqrt(100) || got[6][0] != 0 {
		t.Errorf("since %v the correlations are %v", since, got)
	}
}
