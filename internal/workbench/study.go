package workbench

import (
	"context"
	"encoding/json"
	"fmt"
	"math"
	"sync/atomic"

	"github.com/tailpath/tailpath/diag"
	"github.com/tailpath/tailpath/internal/study"
)

// A StudyResult holds the results of the one study that it names, with an entry for each case.
type StudyResult struct {
	StudySummary
	LRMES     *study.LRMESResult
	Diffusion []*study.DiffusionResult
	Trading   []*study.TradingResult
}

// A StudySummary is what every study's result has.
type StudySummary struct {
	Study    string    `json:"study"`
	Runs     int       `json:"runs"`
	Printed  bool      `json:"printed"`
	Seed     uint64    `json:"seed"`
	Warnings diag.List `json:"warnings"`
}

// MarshalJSON lists the cases, and repeats the first at the top level so that a single case can be read directly.
func (r StudyResult) MarshalJSON() ([]byte, error) {
	switch {
	case len(r.Diffusion) > 0:
		return json.Marshal(struct {
			StudySummary
			*study.DiffusionResult
			Cases []*study.DiffusionResult `json:"cases"`
		}{r.StudySummary, r.Diffusion[0], r.Diffusion})
	case len(r.Trading) > 0:
		return json.Marshal(struct {
			StudySummary
			*study.TradingResult
			Cases []*study.TradingResult `json:"cases"`
		}{r.StudySummary, r.Trading[0], r.Trading})
	}
	return json.Marshal(struct {
		StudySummary
		*study.LRMESResult
	}{r.StudySummary, r.LRMES})
}

// Study runs one of the paper's experiments.
func Study(ctx context.Context, request StudyRequest, progress Progress) (*StudyResult, error) {
	if err := request.Validate(); err != nil {
		return nil, err
	}
	job := studyJob{request, progress, &StudyResult{StudySummary: StudySummary{
		Study: request.Study, Runs: request.runs(), Printed: request.Printed, Seed: request.Seed, Warnings: diag.List{},
	}}}
	run := job.lrmes
	switch request.Study {
	case StudyDiffusion:
		run = job.diffusion
	case StudyTrading:
		run = job.trading
	}
	if err := run(ctx); err != nil {
		return nil, err
	}
	return job.result, nil
}

type studyJob struct {
	StudyRequest
	progress Progress
	result   *StudyResult
}

// settings reports progress over that many repeats of the runs.
func (j studyJob) settings(repeats int) study.Settings {
	var done atomic.Int64
	stage, total := j.Study+" runs", repeats*j.runs()
	j.progress.report(stage, 0, total)
	return study.Settings{Runs: j.runs(), Printed: j.Printed, Seed: j.Seed, Workers: j.Workers,
		RunDone: func() { j.progress.report(stage, int(done.Add(1)), total) }}
}

func (j studyJob) warn(format string, args ...any) {
	j.result.Warnings.Add(diag.Doubtful, "", format, args...)
}

func (j studyJob) warnOfClaims(subject string, claims []study.Claim) {
	for _, c := range claims {
		if !c.Reproduced {
			j.warn("%s: the paper finds that %s, but these runs do not (%s)", subject, c.Claim, c.Found)
		}
	}
}

func (j studyJob) lrmes(ctx context.Context) error {
	result, err := study.LRMES(ctx, j.settings(study.LRMESRepeats), study.LRMESCase{Particles: j.particles(), Pilots: j.pilots()})
	if err != nil {
		return err
	}
	j.result.LRMES = result
	j.warnOfClaims("lrmes", result.Claims)
	const leastRuns = 10 // with fewer, the spread is too uncertain to tell a bias by
	for _, m := range result.Methods {
		bias := m.Mean - result.Truth
		if n := float64(j.runs()); n >= leastRuns && math.Abs(bias) > 4*math.Hypot(*m.SD/math.Sqrt(n), result.TruthSE) {
			j.warn("%s: its runs average %+.4f off the true LRMES, which is more than chance explains", m.Name, bias)
		}
	}
	return nil
}

func (j studyJob) diffusion(ctx context.Context) error {
	cases := j.diffusionCases()
	settings := j.settings(len(cases))
	for _, c := range cases {
		result, err := study.Diffusion(ctx, settings, c)
		if err != nil {
			return err
		}
		j.result.Diffusion = append(j.result.Diffusion, result)
		if off := result.LogEvidence - result.Exact.LogEvidence; math.Abs(off) > 1 {
			remedy := doubt("", "raise {particles}, {pilots} or {runs}")
			if j.Printed {
				remedy = doubt("", "leave out {printed}")
			}
			j.warn("diffusion with y30 %v and sigma %v: the log evidence is %+.1f off the exact value; %s", c.Y30, c.Sigma, off, remedy)
		}
	}
	return nil
}

func (j studyJob) trading(ctx context.Context) error {
	alphas := givenOr(j.Alpha, 0, 0.5)
	settings := j.settings(study.TradingRepeats * len(alphas))
	for _, alpha := range alphas {
		result, err := study.Trading(ctx, settings, study.TradingCase{Alpha: alpha, Particles: j.particles(), Pilots: j.pilots()})
		if err != nil {
			return err
		}
		j.result.Trading = append(j.result.Trading, result)
		j.warnOfClaims(fmt.Sprint("trading with alpha ", alpha), result.Claims)
	}
	return nil
}
