package workbench

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/tailpath/tailpath/internal/setting"
	"github.com/tailpath/tailpath/internal/study"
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

// Settings declares the request's settings.
func (r *StudyRequest) Settings() setting.List {
	size := func(least, most int) setting.Type[int] {
		return setting.Whole.Positive().Between(least, most).Or("the paper's")
	}
	cases := func(arg string, least, most float64, papers ...string) setting.Type[*float64] {
		return setting.Optional(setting.Amount.Named(arg).Between(least, most).Suggesting(papers...), strings.Join(papers, ", "))
	}
	return setting.List{
		setting.Of(&r.Y30, "y30", cases("Y", -20, 20, "1.49", "6.49"), "in the diffusion, the value observed at step 30"),
		setting.Of(&r.Sigma, "sigma", cases("S", 1e-6, 100, "0.01", "1", "2"), "in the diffusion, the noise of the observations"),
		setting.Of(&r.Alpha, "alpha", cases("A", 0, 5, "0", "0.5"), "in trading, the cost for each share"),
		setting.Of(&r.Quick, "quick", setting.Switch, "do few runs, to finish in seconds; the paper's sizes can take minutes"),
		setting.Of(&r.Runs, "runs", size(1, 10_000), "how often each method is repeated"),
		setting.Of(&r.Particles, "particles", size(10, 100_000), "the paths in a run; the methods compared keep the paper's proportions"),
		setting.Of(&r.Pilots, "pilots", size(10, 100_000), "the trial paths behind each score"),
		setting.Of(&r.Printed, "printed", setting.Switch, "use the scores as the paper prints them, without the remedies"),
		seedSetting(&r.Seed),
	}
}

// studyOf gives the study of each setting that only one has.
var studyOf = map[string]string{"y30": StudyDiffusion, "sigma": StudyDiffusion, "alpha": StudyTrading}

// Lacks reports whether a setting belongs to another study.
func (r StudyRequest) Lacks(s setting.Setting) bool {
	return cmp.Or(studyOf[s.Name], r.Study) != r.Study
}

// Args returns the study's name and the flags that reproduce the request.
func (r StudyRequest) Args() []string { return append([]string{r.Study}, r.Settings().Args()...) }

// Validate refuses an unknown study, a setting out of range, and a setting of another study.
func (r StudyRequest) Validate() error {
	if _, ok := studyDefaults[r.Study]; !ok {
		return fmt.Errorf("there is no study %q; choose lrmes, diffusion or trading", r.Study)
	}
	for _, s := range r.Settings().Changed() {
		if r.Lacks(s) {
			return badFlag(s.Name, "only the %s study has this setting; leave it out", studyOf[s.Name])
		}
	}
	return r.Settings().Check()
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
