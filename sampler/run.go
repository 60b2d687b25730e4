package sampler

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// Keep says how much of its past a [Sample] holds. Each level includes the one before.
type Keep int

// The levels of Keep.
const (
	KeepFinal    Keep = iota // the final states and weights
	KeepAncestry             // who descends from whom: one index a particle for each resampling
	KeepPaths                // every step's states, stored once and shared by all descendants
)

// Options are the choices of a run. Only Particles is required.
type Options[E any] struct {
	Particles int
	Score     Score[E] // nil resamples by weight alone, as a standard particle filter does
	// Floor raises every score to at least this share of the weighted mean score; 0 means 20%. See also [NoFloor].
	// A score far below the truth kills paths, or gives a rare survivor a huge weight: a bias that the error bar hides.
	// The floor bounds those weights, and spends at most this share of the particles on doing so.
	Floor    float64
	Resample Schedule
	Scheme   Scheme
	Keep     Keep
	// TraceESS measures the effective sample size at every step, not only where the schedule looks.
	TraceESS bool
	// Observe, if set, sees each step's particles before they are resampled, weighted for the constraints so far.
	// It must neither change nor keep its arguments.
	Observe func(t int, x Batch[E], logW []float64)
	// Reuse, if set, is an earlier sample that this run overwrites and returns, so as to allocate nothing.
	Reuse *Sample[E]
}

// Run draws weighted paths of the model by constrained sequential Monte Carlo. At each step it moves the particles and,
// when the schedule says so, resamples them by priority = weight × score, giving each the weight mean priority / score.
//
// A step at which every weight is zero, or at which a weight, a score or a float64 state is NaN, gives a [*StepError].
// The context is checked before each step. Steps, Columns and Particles may each be at most 2²⁸.
func Run[E any](ctx context.Context, r *Rand, m Model[E], o Options[E]) (*Sample[E], error) {
	if err := validate(r, m, o); err != nil {
		return nil, err
	}
	s := o.Reuse
	if s == nil {
		s = new(Sample[E])
	}
	s.reset(m, o)
	for t := 0; t <= m.Steps; t++ {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		m.Move(r, t, s.X, s.LogW)
		if err := s.check(t); err != nil {
			return nil, err
		}
		if o.Keep == KeepPaths {
			s.drawn[t] = s.X.copyTo(s.drawn[t])
		}
		if o.Observe != nil {
			o.Observe(t, s.X, s.LogW)
		}
		if t == m.Steps {
			break
		}
		if err := s.selectParticles(r, t, &o); err != nil {
			return nil, err
		}
	}
	s.LogEvidence, s.ESS[m.Steps] = exponentiate(s.priority, s.LogW)
	return s, nil
}

func validate[E any](r *Rand, m Model[E], o Options[E]) error {
	switch {
	case m.Move == nil:
		return errors.New("sampler: the model has no Move")
	case o.Floor != NoFloor && !(o.Floor >= 0 && o.Floor < math.Inf(1)):
		return fmt.Errorf("sampler: Floor is %v; it must be a share of the mean score, or NoFloor", o.Floor)
	case !o.Scheme.known():
		return fmt.Errorf("sampler: unknown Scheme %d", o.Scheme)
	case o.Keep < KeepFinal || o.Keep > KeepPaths:
		return fmt.Errorf("sampler: unknown Keep %d", o.Keep)
	}
	return cmp.Or(r.check(), checkSize("Steps", m.Steps, 0), checkSize("Columns", m.Columns, 0),
		checkSize("Particles", o.Particles, 1), o.Resample.err)
}

func (s *Sample[E]) reset(m Model[E], o Options[E]) {
	s.X = s.X.resized(max(m.Columns, 1), o.Particles)
	for _, column := range s.X {
		clear(column)
	}
	s.LogW, s.priority = resized(s.LogW, o.Particles), resized(s.priority, o.Particles)
	s.ESS = resized(s.ESS, m.Steps+1)
	clear(s.LogW)
	clear(s.ESS)
	s.Resampled, s.parents, s.drawn = s.Resampled[:0], s.parents[:0], s.drawn[:0]
	s.keep, s.alive = o.Keep, 0
	if o.Keep == KeepPaths {
		s.drawn = resized(s.drawn, m.Steps+1)
	}
}

// check finds a column of the wrong length, a NaN, or that every weight is zero, at the cost of a vector sum:
// one particle that was alive before and still is proves that not all are dead.
func (s *Sample[E]) check(t int) error {
	for c, column := range s.X {
		if len(column) != len(s.LogW) {
			return &StepError{t, fmt.Errorf("the move left %d states in column %d for %d particles; set them in place", len(column), c, len(s.LogW))}
		}
	}
	if i := firstNotFinite(s.LogW); i >= 0 {
		return notFinite(t, "log weight", i, s.LogW[i])
	}
	if math.IsInf(s.LogW[s.alive], -1) {
		if s.alive = slices.IndexFunc(s.LogW, isPossible); s.alive < 0 {
			return &StepError{t, ErrZeroWeight}
		}
	}
	if x, ok := any(&s.X).(*Batch[float64]); ok {
		return checkStates(t, *x, s.LogW)
	}
	return nil
}

func checkStates(t int, x Batch[float64], logW []float64) error {
	for _, column := range x {
		if !math.IsNaN(floats.Sum(column)) {
			continue
		}
		for i, v := range column {
			if math.IsNaN(v) && isPossible(logW[i]) {
				return notFinite(t, "state", i, v)
			}
		}
	}
	return nil
}

func isPossible(logP float64) bool { return logP > math.Inf(-1) }

// firstNotFinite returns the index of the first NaN or +Inf, or −1.
func firstNotFinite(logs []float64) int {
	if floats.Sum(logs) < math.Inf(1) {
		return -1
	}
	return slices.IndexFunc(logs, func(v float64) bool { return !(v < math.Inf(1)) })
}
