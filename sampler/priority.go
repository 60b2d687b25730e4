package sampler

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// NoFloor is the [Options.Floor] that uses the score as it is. That suits a score known to be close to the truth.
const NoFloor = -1

const defaultFloor = 0.2

// selectParticles measures the priorities and resamples, as far as the options ask for either at step t.
func (s *Sample[E]) selectParticles(r *Rand, t int, o *Options[E]) error {
	looks := o.Resample.looksAt(t)
	if !looks && !o.TraceESS {
		return nil
	}
	if err := s.prioritise(t, o.Score, cmp.Or(o.Floor, defaultFloor)); err != nil {
		return err
	}
	var logMean float64
	logMean, s.ESS[t] = exponentiate(s.priority, s.priority)
	if !looks || !o.Resample.resamplesAt(s.ESS[t]/float64(len(s.LogW))) {
		return nil
	}
	parents := s.nextParents()
	o.Scheme.draw(r, s.priority, parents)
	s.X, s.spare = s.X.pickTo(s.spare, parents), s.X
	for i, j := range parents {
		s.LogW[i] = logMean - s.logScore[j]
	}
	s.Resampled = append(s.Resampled, t)
	return nil
}

// prioritise sets the log scores and the log priorities. A score that rules out every particle says nothing
// about which to prefer, so the weights alone decide.
func (s *Sample[E]) prioritise(t int, score Score[E], floor float64) error {
	s.logScore = resized(s.logScore, len(s.LogW))
	clear(s.logScore)
	if score != nil {
		score(t, s.X, s.logScore)
		if i := firstNotFinite(s.logScore); i >= 0 {
			return notFinite(t, "log score", i, s.logScore[i])
		}
		if slices.ContainsFunc(floats.AddTo(s.priority, s.LogW, s.logScore), isPossible) {
			if floor != NoFloor {
				s.raiseScores(math.Log(floor) + logSumExp(s.priority) - logSumExp(s.LogW))
			}
			return nil
		}
		clear(s.logScore)
	}
	copy(s.priority, s.LogW)
	return nil
}

func (s *Sample[E]) raiseScores(logFloor float64) {
	for i, v := range s.logScore {
		if v < logFloor {
			s.logScore[i], s.priority[i] = logFloor, s.LogW[i]+logFloor
		}
	}
}

// nextParents returns room for one resampling's parents, which is its own only if the ancestry is kept.
func (s *Sample[E]) nextParents() []int {
	k := len(s.parents)
	if s.keep == KeepFinal {
		k = 0
	}
	s.parents = slices.Grow(s.parents[:k], 1)[:k+1]
	s.parents[k] = resized(s.parents[k], len(s.LogW))
	return s.parents[k]
}

// exponentiate sets w to exp(logW) scaled so that the largest is 1, and returns the log of the true mean
// and the effective sample size (Σw)²/Σw². The two slices may be the same.
func exponentiate(w, logW []float64) (logMean, ess float64) {
	top := largest(logW)
	if !isPossible(top) {
		clear(w)
		return top, 0
	}
	var sum, squares float64
	for i, v := range logW {
		e := expNegative(v - top)
		w[i], sum, squares = e, sum+e, squares+e*e
	}
	return top + math.Log(sum/float64(len(w))), sum * sum / squares
}
