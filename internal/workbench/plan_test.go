package workbench

import (
	"errors"
	"math"
	"reflect"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/tailpath/tailpath/data"
	"github.com/tailpath/tailpath/diag"
	"github.com/tailpath/tailpath/finance/execution"
	"github.com/tailpath/tailpath/internal/demo"
)

// planOnDemo plans orders on the demo's last three years, which fit quickly.
func planOnDemo(t *testing.T, change func(*PlanRequest), orders ...PlanAmount) (*PlanResult, error) {
	t.Helper()
	req := DefaultPlan()
	req.Orders, req.Frontier, req.Fit.Window = orders, false, "3y"
	change(&req)
	return Plan(t.Context(), PlanInputs{Prices: &Dataset{Series: demo.Prices(), Simulated: true}}, req, nil)
}

func mustPlanOnDemo(t *testing.T, change func(*PlanRequest), orders ...PlanAmount) *PlanResult {
	t.Helper()
	r, err := planOnDemo(t, change, orders...)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func TestPlanUrgencySetsTheFirstHalf(t *testing.T) {
	for urgency, want := range map[string]float64{"0": 0.5, "low": 0.55, "Medium": 0.7, "high": 0.9} {
		for _, shape := range [][2]int{{2, 1}, {10, 1}, {1, 78}, {4, 13}} {
			order := PlanAmount{"PIGGYBANK", -20_000 * float64(shape[0]*shape[1])}
			r := mustPlanOnDemo(t, func(req *PlanRequest) { req.Urgency, req.Days, req.Slices = urgency, shape[0], shape[1] }, order)
			if got := r.Assets[0].Positions[r.Periods/2] / order.Shares; math.Abs(got-want) > 0.001 {
				t.Errorf("urgency %s over %v does %.4f in the first half, want %g", urgency, shape, got, want)
			}
		}
	}
}

func TestPlanCostsFollowTheStatedFormulas(t *testing.T) {
	r := mustPlanOnDemo(t, func(req *PlanRequest) {
		req.Days, req.Slices, req.Fee, req.Spread, req.Urgency = 2, 3, 7, 0.001, "1e-6"
	},
		PlanAmount{"PIGGYBANK", -30_000}, PlanAmount{"moattrust", 50_000}, PlanAmount{"PiggyBank", -10_000})
	m := r.Assumptions
	if len(m.Orders) != 2 || m.Orders[0].Shares != -40_000 {
		t.Fatalf("orders are %+v, want them netted by series", m.Orders)
	}
	var spread, impact, variance float64
	returns := make([][]float64, 2)
	for i, o := range m.Orders {
		s := data.Find(demo.Prices(), o.Name)
		n := s.Len()
		if o.Price != s.Close[n-1] || math.Abs(o.ADV/stat.Mean(s.Volume[n-20:], nil)-1) > 1e-12 {
			t.Errorf("%s has price %g and volume %g", o.Name, o.Price, o.ADV)
		}
		returns[i] = s.Returns()[n-501:]
		for p := range 6 {
			q := math.Abs(r.Assets[i].Positions[p+1] - r.Assets[i].Positions[p])
			volume := o.ADV * []float64{17, 9, 17}[p%3] / 43
			spread, impact = spread+q*o.Price*0.0005, impact+0.7*o.Sigma*o.Price*math.Pow(q, 1.5)/math.Sqrt(volume)
		}
	}
	rho := m.Correlation[0][1]
	if plain := stat.Correlation(returns[0], returns[1], nil); math.Abs(rho-plain) > 0.1 {
		t.Errorf("the shocks correlate at %.2f, but the returns at %.2f", rho, plain)
	}
	for p := 1; p < 6; p++ {
		// By the trapezoid rule a position bears the variance around it, in proportion to its nearness, and the night that follows.
		weight := 0.0
		for minute, share := range execution.DefaultProfile(3).Variance {
			for day := range 2 {
				weight += 2.0 / 3 * share * max(1-math.Abs((float64(minute)+0.5)/130+float64(3*day-p)), 0)
			}
		}
		if p == 3 {
			weight += 1.0 / 3
		}
		left := func(i int) float64 {
			return (m.Orders[i].Shares - r.Assets[i].Positions[p]) * m.Orders[i].Price * m.Orders[i].Sigma
		}
		variance += (left(0)*left(0) + 2*rho*left(0)*left(1) + left(1)*left(1)) * weight
	}
	fees, c := 7*float64(len(r.Tickets)), r.Expected
	got := []float64{c.Spread, c.Impact, c.Fees, c.RiskCharge, r.Cost, c.SpreadBP}
	want := []float64{spread, impact, fees, 1e-6 * variance, spread + impact + fees + 1e-6*variance, 5}
	if !floats.EqualApprox(got, want, 1e-9) {
		t.Errorf("costs are %v, want %v", got, want)
	}
	if !(r.Cost < r.WithVolume.Cost && r.WithVolume.Impact < r.EvenPace.Impact) {
		t.Errorf("the plan costs %g, trading with volume %+v, an even pace %+v", r.Cost, *r.WithVolume, r.EvenPace)
	}
}

func TestPlanKeepsLimitsAndNamesThoseThatBind(t *testing.T) {
	r := mustPlanOnDemo(t, func(req *PlanRequest) {
		req.MaxParticipation, req.Lot, req.Urgency, req.Frontier = 0.1, 100, "high", true
		req.ADV, req.Blackouts = []PlanAmount{{"PIGGYBANK", 25_500}}, []PlanBlackout{{"piggybank", 2}}
	}, PlanAmount{"PIGGYBANK", -8000})
	for _, ticket := range r.Tickets {
		if ticket.Day == 2 || ticket.Shares < -2500 || ticket.Shares > 0 || math.Mod(ticket.Shares, 100) != 0 || ticket.Participation != -ticket.Shares/25_500 {
			t.Errorf("ticket %+v", ticket)
		}
	}
	if len(r.Binding) != 2 || r.Binding[0].Periods[0] != 1 || !reflect.DeepEqual(r.Binding[1], PlanLimit{"PIGGYBANK", "blackout", []int{2}}) {
		t.Errorf("the binding limits are %+v", r.Binding)
	}
	for i, p := range r.Frontier[1:] {
		if calmer := r.Frontier[i]; p.Trading < calmer.Trading || p.Risk > calmer.Risk || p.Chosen != (p.Urgency == "high") {
			t.Errorf("the frontier goes from %+v to %+v", calmer, p)
		}
	}
}

func TestPlanOfAnInfeasibleOrderSaysWhatWouldDo(t *testing.T) {
	plan := func(days int, participation float64) error {
		_, err := planOnDemo(t, func(req *PlanRequest) {
			req.Days, req.MaxParticipation, req.ADV = days, participation, []PlanAmount{{"PIGGYBANK", 15_000}}
		}, PlanAmount{"PIGGYBANK", -10_000})
		return err
	}
	err := plan(5, 0.1)
	for _, want := range []string{"only 7,500 of the 10,000", "7 days", "2,000 a day", "--max-participation 13.34%"} {
		if !errors.Is(err, execution.ErrInfeasible) || !strings.Contains(flagged(err), want) {
			t.Errorf("got %v, want %q in it", err, want)
		}
	}
	if err := errors.Join(plan(7, 0.1), plan(5, 0.1334)); err != nil || plan(6, 0.1) == nil || plan(5, 0.1333) == nil {
		t.Errorf("the remedies are not the least that work: %v", err)
	}
}

func TestPlanWarnsOfHeavyTickets(t *testing.T) {
	index, req := demo.Prices()[0], DefaultPlan()
	index.Volume = nil
	req.Orders, req.Days, req.ADV, req.Fit.Window = []PlanAmount{{demo.Index, 600}}, 1, []PlanAmount{{"", 1000}}, "3y"
	r, err := Plan(t.Context(), PlanInputs{Prices: &Dataset{Series: []*data.Series{index}}}, req, nil)
	if err != nil {
		t.Fatal(err)
	}
	if all := strings.Join(r.Warnings.Texts(diag.Flag), "\n"); !strings.Contains(all, demo.Index+": the plan takes 60.0% of the volume on day 1") {
		t.Errorf("warnings: %s", all)
	}
}

func TestPlanReadsNoPriceAfterItsDate(t *testing.T) {
	asOf, order := data.NewDate(2020, 6, 30), PlanAmount{"PIGGYBANK", 1e5}
	whole := mustPlanOnDemo(t, func(req *PlanRequest) { req.Fit.AsOf = asOf }, order)
	req := DefaultPlan()
	req.Orders, req.Fit.Window = []PlanAmount{order}, "3y"
	series := []*data.Series{data.Find(demo.Prices(), order.Name).Between(0, asOf)}
	cut, err := Plan(t.Context(), PlanInputs{Prices: &Dataset{Series: series}}, req, nil)
	if err != nil || cut.Cost != whole.Cost {
		t.Errorf("on a file cut at the date: %v, %v; want a cost of %v", cut, err, whole.Cost)
	}
}
