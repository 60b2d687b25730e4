package workbench

import (
	"cmp"
	"fmt"
	"strconv"

	"github.com/tailpath/tailpath/internal/study"
	"github.com/tailpath/tailpath/internal/text"
)

// The paper's three experiments.
const (
	StudyLRMES     = "lrmes"
	StudyDiffusion = "diffusion"
	StudyTrading   = "trading"
)

// Studies lists the experiments in the paper's order.
func Studies() []string { return []string{StudyLRMES, StudyDiffusion, StudyTrading} }

// A StudyRequest names an experiment. A setting left at zero or nil is the paper's.
type StudyRequest struct {
	Study     string   `json:"study"`
	Runs      int      `json:"runs,omitempty"`
	Particles int      `json:"particles,omitempty"` // of fp or bp, with the other methods in proportion
	Pilots    int      `json:"pilots,omitempty"`
	Y30       *float64 `json:"y30,omitempty"`     // diffusion only; nil runs both of the paper's
	Sigma     *float64 `json:"sigma,omitempty"`   // diffusion only; nil runs all three
	Alpha     *float64 `json:"alpha,omitempty"`   // trading only; nil runs both
	Printed   bool     `json:"printed,omitempty"` // the scores as the paper prints them
	Quick     bool     `json:"quick,omitempty"`   // fewer runs and particles, where those are not set: a few seconds
	Seed      uint64   `json:"seed"`
	Workers   int      `json:"-"`
}

// Args returns the study's name and the flags that reproduce the request.
func (r StudyRequest) Args() []string {
	args := []string{r.Study}
	for _, s := range r.counts() {
		if s.value != 0 {
			args = append(args, "--"+s.flag, strconv.Itoa(s.value))
		}
	}
	for _, s := range r.parameters() {
		if s.value != nil {
			args = append(args, "--"+s.flag, text.Exact(*s.value))
		}
	}
	if r.Printed {
		args = append(args, "--printed")
	}
	if r.Quick {
		args = append(args, "--quick")
	}
	if r.Seed != 1 {
		args = append(args, "--seed", strconv.FormatUint(r.Seed, 10))
	}
	return args
}

type studyCount struct {
	flag               string
	value, least, most int
}

func (r StudyRequest) counts() []studyCount {
	return []studyCount{{"runs", r.Runs, 1, 10_000}, {"particles", r.Particles, 10, 100_000}, {"pilots", r.Pilots, 10, 100_000}}
}

type studyParameter struct {
	flag, study string
	value       *float64
	least, most float64
}

func (r StudyRequest) parameters() []studyParameter {
	return []studyParameter{
		{"y30", StudyDiffusion, r.Y30, -20, 20},
		{"sigma", StudyDiffusion, r.Sigma, 1e-6, 100},
		{"alpha", StudyTrading, r.Alpha, 0, 5},
	}
}

// Validate refuses an unknown study, a setting out of range, and a setting of another study.
func (r StudyRequest) Validate() error {
	if _, ok := studyDefaults[r.Study]; !ok {
		return fmt.Errorf("there is no study %q; choose lrmes, diffusion or trading", r.Study)
	}
	for _, s := range r.counts() {
		if s.value != 0 && (s.value < s.least || s.value > s.most) {
			return badFlag(s.flag, "%d is not between %d and %s", s.value, s.least, text.Count(s.most))
		}
	}
	for _, s := range r.parameters() {
		switch {
		case s.value == nil:
		case s.study != r.Study:
			return badFlag(s.flag, "only the %s study has this setting; leave it out", s.study)
		case !(*s.value >= s.least && *s.value <= s.most):
			return badFlag(s.flag, "%v is not between %s and %s", *s.value, text.Exact(s.least), text.Exact(s.most))
		}
	}
	return nil
}

// studyDefaults are the paper's sizes. It runs the diffusion once; ten runs give that an error bar.
var studyDefaults = map[string]struct{ runs, quickRuns, particles, pilots int }{
	StudyLRMES:     {100, 10, 10_000, 1000},
	StudyDiffusion: {10, 3, 1000, 300},
	StudyTrading:   {1000, 100, 2000, 300},
}

func (r StudyRequest) runs() int {
	if r.Quick {
		return cmp.Or(r.Runs, studyDefaults[r.Study].quickRuns)
	}
	return cmp.Or(r.Runs, studyDefaults[r.Study].runs)
}

func (r StudyRequest) particles() int { return cmp.Or(r.Particles, studyDefaults[r.Study].particles) }
func (r StudyRequest) pilots() int    { return cmp.Or(r.Pilots, studyDefaults[r.Study].pilots) }

// diffusionCases gives 5,000 particles, as the paper does, where y₃₀ lies two stable levels or more from y₆₀.
func (r StudyRequest) diffusionCases() (cases []study.DiffusionCase) {
	for _, y30 := range givenOr(r.Y30, 1.49, 6.49) {
		particles := r.particles()
		if r.Particles == 0 && !r.Quick && (y30 > 3 || y30 < -15) {
			particles = 5000
		}
		for _, sigma := range givenOr(r.Sigma, 0.01, 1, 2) {
			cases = append(cases, study.DiffusionCase{Y30: y30, Sigma: sigma, Particles: particles, Pilots: r.pilots()})
		}
	}
	return cases
}

func givenOr(given *float64, defaults ...float64) []float64 {
	if given != nil {
		return []float64{*given}
	}
	return defaults
}
