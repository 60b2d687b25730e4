package sampler

import (
	"errors"
	"fmt"
)

// A Schedule says when to resample. The zero value is BelowESS(0.5). No run resamples at its last step.
type Schedule struct {
	due   func(t int) bool // nil: every step
	share float64          // of the particles, that the effective sample size must be under
	gated bool             // whether share applies
	err   error            // a bad argument, for Run to report
}

// Never is the schedule of plain importance sampling.
func Never() Schedule { return When(func(int) bool { return false }) }

// Every resamples at steps k, 2k, 3k and so on; never if k is 0.
func Every(k int) Schedule {
	if k < 0 {
		return Schedule{err: fmt.Errorf("sampler: Every(%d) must not be negative", k)}
	}
	return When(func(t int) bool { return k > 0 && t > 0 && t%k == 0 })
}

// When resamples at the steps for which due is true.
func When(due func(t int) bool) Schedule {
	if due == nil {
		return Schedule{err: errors.New("sampler: When needs a function")}
	}
	return Schedule{due: due}
}

// BelowESS resamples whenever the effective sample size of the priorities is under that share of the particles.
func BelowESS(share float64) Schedule { return Schedule{}.BelowESS(share) }

// BelowESS narrows s to those of its steps at which the effective sample size is under that share of the particles.
// The score is not computed at the other steps.
func (s Schedule) BelowESS(share float64) Schedule {
	if s.share, s.gated = share, true; !(share >= 0 && share <= 1) {
		s.err = fmt.Errorf("sampler: BelowESS(%v) must be a share of the particles, from 0 to 1", share)
	}
	return s
}

func (s Schedule) looksAt(t int) bool { return s.due == nil || s.due(t) }

func (s Schedule) resamplesAt(essShare float64) bool {
	if s.gated {
		return essShare < s.share
	}
	return s.due != nil || essShare < 0.5
}
