package sampler

// A Schedule says when to resample. The zero value is BelowESS(0.5). No run resamples at its last step.
type Schedule struct {
	due   func(t int) bool // nil: every step
	share float64          // of the particles, that the effective sample size must be under
	gated bool             // whether share applies
}

// Never is the schedule of plain importance sampling.
func Never() Schedule { return When(func(int) bool { return false }) }

// Every resamples at steps k, 2k, 3k and so on; never if k is not positive.
func Every(k int) Schedule { return When(func(t int) bool { return k > 0 && t > 0 && t%k == 0 }) }

// When resamples at the steps for which due is true.
func When(due func(t int) bool) Schedule { return Schedule{due: due} }

// BelowESS resamples whenever the effective sample size of the priorities is under that share of the particles.
func BelowESS(share float64) Schedule { return Schedule{share: share, gated: true} }

// BelowESS narrows s to those of its steps at which the effective sample size is under that share of the particles.
// The score is not computed at the other steps.
func (s Schedule) BelowESS(share float64) Schedule {
	return Schedule{due: s.due, share: share, gated: true}
}

func (s Schedule) looksAt(t int) bool { return s.due == nil || s.due(t) }

func (s Schedule) resamplesAt(essShare float64) bool {
	if s.gated {
		return essShare < s.share
	}
	return s.due != nil || essShare < 0.5
}
