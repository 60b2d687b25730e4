package study

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"runtime"

	"gonum.org/v1/gonum/stat"

	"github.com/tailpath/tailpath/finance/garch"
	"github.com/tailpath/tailpath/finance/risk"
	"github.com/tailpath/tailpath/sampler"
)

// LRMESFall is the market's fall that makes a crisis, within 126 days.
const LRMESFall = 0.4

// LRMESRepeats is how many times [LRMES] does its runs: five methods at the paper's sizes, and all but fp again at equal time.
const LRMESRepeats = 9

// An LRMESCase sizes the paper's section 5.1.
type LRMESCase struct {
	Particles int // of fp; the other sizes keep the paper's proportions to it
	Pilots    int
}

// An LRMESResult compares the five methods on the paper's model of the S&P 500 and Citigroup.
type LRMESResult struct {
	Kernel  string        `json:"kernel"`
	Truth   float64       `json:"truth"` // from one long guided run
	TruthSE float64       `json:"truth_se"`
	Methods []LRMESMethod `json:"methods"`
	// EqualTime has each method sized to take as long as fp did, up to particlesAtOnce. Its digits depend on the machine.
	EqualTime []LRMESMethod `json:"equal_time"`
	Claims    []Claim       `json:"claims"`
}

// An LRMESMethod is one method's estimates at one size.
type LRMESMethod struct {
	Name      risk.Method `json:"name"`
	Particles int         `json:"particles"` // under rejection, the accepted paths
	Mean      float64     `json:"mean"`
	SD        *float64    `json:"sd"`      // between runs; nil for a single run
	Seconds   float64     `json:"seconds"` // CPU time a run

	Estimates    []float64   `json:"-"`
	Market, Firm [][]float64 `json:"-"` // unweighted paths of simple returns; not at equal time
}

// paperSizes are the sizes at which the paper's methods took equally long. Guided is not in the paper, and gets fp's.
var paperSizes = map[risk.Method]int{
	risk.Guided: 10_000, risk.ForwardPilots: 10_000, risk.Parametric: 12_000, risk.Drift: 15_000, risk.Rejection: 5,
}

// AtPaperSizes reports whether Methods have the paper's own sizes, and not only its proportions.
func (r *LRMESResult) AtPaperSizes() bool {
	return named(r.Methods, risk.ForwardPilots).Particles == paperSizes[risk.ForwardPilots]
}

// particlesAtOnce bounds the memory, however many cores there are: a particle holds about a kilobyte of shocks and returns.
const particlesAtOnce = 50_000

type lrmes struct {
	Settings
	pilots int
	model  *garch.Model
}

// LRMES runs every method at the paper's sizes, and then at equal CPU time.
func LRMES(ctx context.Context, s Settings, c LRMESCase) (*LRMESResult, error) {
	e := lrmes{s, c.Pilots, garch.Paper()}
	long, err := e.simulate(ctx, risk.Options{Precision: 0.0001, Seed: s.stream("truth").Uint64(), Workers: s.Workers})
	if err != nil {
		return nil, err
	}
	result := &LRMESResult{Kernel: long.Kernel, Truth: long.Assets[0].Mean, TruthSE: long.Assets[0].SE}
	for _, name := range risk.Methods() {
		method, err := e.measure(ctx, name, max(1, paperSizes[name]*c.Particles/paperSizes[risk.ForwardPilots]))
		if err != nil {
			return nil, err
		}
		if err := e.drawPaths(ctx, &method); err != nil {
			return nil, err
		}
		result.Methods = append(result.Methods, method)
	}
	budget := named(result.Methods, risk.ForwardPilots).Seconds
	for _, method := range result.Methods {
		if method.Name != risk.ForwardPilots {
			if method, err = e.measureWithin(ctx, method, budget); err != nil {
				return nil, err
			}
		}
		result.EqualTime = append(result.EqualTime, method)
	}
	result.Claims = lrmesClaims(result.Methods, s.Printed)
	return result, nil
}

func (e lrmes) simulate(ctx context.Context, o risk.Options) (*risk.Result, error) {
	return risk.Simulate(ctx, e.model, risk.Scenario{Horizon: 126, Fall: LRMESFall}, o)
}

func (e lrmes) single(r *sampler.Rand, name risk.Method, particles int) risk.Options {
	return risk.Options{Method: name, Seed: r.Uint64(), Workers: 1,
		Single: &risk.Single{Particles: particles, Pilots: e.pilots, PrintedScore: e.Printed && name == risk.Parametric}}
}

func (e lrmes) measure(ctx context.Context, name risk.Method, particles int) (LRMESMethod, error) {
	e.Workers = min(cmp.Or(e.Workers, runtime.GOMAXPROCS(0)), max(1, particlesAtOnce/particles))
	start := cpuSeconds()
	estimates, err := repeat(ctx, e.Settings, string(name), func(ctx context.Context, b sampler.Block) (float64, error) {
		result, err := e.simulate(ctx, e.single(b.Rand, name, particles))
		if err != nil {
			return 0, fmt.Errorf("%s with %d particles: %w", name, particles, err)
		}
		return result.Assets[0].Mean, nil
	})
	if err != nil {
		return LRMESMethod{}, err
	}
	mean, sd := stat.MeanStdDev(estimates, nil)
	return LRMESMethod{
		Name: name, Particles: particles, Mean: mean, SD: ifFinite(sd), Estimates: estimates,
		Seconds: (cpuSeconds() - start) / float64(e.Runs),
	}, nil
}

// measureWithin resizes a measured method to take that long a run. A few trial runs correct for its fixed costs.
func (e lrmes) measureWithin(ctx context.Context, method LRMESMethod, seconds float64) (LRMESMethod, error) {
	trial := e
	trial.Runs, trial.RunDone = 2+e.Runs/10, nil
	method, err := trial.measure(ctx, method.Name, method.particlesFor(seconds))
	if err != nil {
		return method, err
	}
	return e.measure(ctx, method.Name, method.particlesFor(seconds))
}

// particlesFor scales the size by at most a factor of four, since a short time is measured coarsely.
func (m LRMESMethod) particlesFor(seconds float64) int {
	if m.Seconds <= 0 || seconds <= 0 {
		return m.Particles
	}
	scaled := float64(m.Particles) * min(max(seconds/m.Seconds, 0.25), 4)
	return min(max(1, int(math.Round(scaled))), max(m.Particles, particlesAtOnce))
}

func (e lrmes) drawPaths(ctx context.Context, method *LRMESMethod) error {
	o := e.single(e.stream("paths"), method.Name, max(method.Particles, shownPaths))
	o.FanPaths, o.Unweighted = shownPaths, true
	result, err := e.simulate(ctx, o)
	if err == nil {
		method.Market, method.Firm = result.Charts.Market, result.Charts.Asset(e.model.Assets[0].Name)
	}
	return err
}

func named(methods []LRMESMethod, name risk.Method) (found LRMESMethod) {
	for _, m := range methods {
		if m.Name == name {
			found = m
		}
	}
	return found
}

// lrmesClaims checks the paper's rankings at its sizes. One run has no spread to rank.
func lrmesClaims(methods []LRMESMethod, printed bool) []Claim {
	pairs := [][2]risk.Method{
		{risk.ForwardPilots, risk.Drift}, {risk.ForwardPilots, risk.Rejection},
		{risk.Parametric, risk.Drift}, {risk.Parametric, risk.Rejection},
	}
	if printed { // this ranking is of the paper's own parametric score
		pairs = append(pairs, [2]risk.Method{risk.ForwardPilots, risk.Parametric})
	}
	claims := []Claim{}
	for _, pair := range pairs {
		if a, b := named(methods, pair[0]).SD, named(methods, pair[1]).SD; a != nil && b != nil {
			claims = append(claims, Claim{fmt.Sprintf("%s varies less than %s", pair[0], pair[1]), fmt.Sprintf("sd %.4f against %.4f", *a, *b), *a < *b})
		}
	}
	return claims
}
