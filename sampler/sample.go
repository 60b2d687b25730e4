package sampler

import (
	"iter"
	"slices"
)

// A Sample is the weighted particles that a run ends with, and as much of their past as [Options.Keep] asked for.
// Methods return nil when they need more than was kept, or are asked for a step, column or particle that it does not have.
type Sample[E any] struct {
	X Batch[E] // the final states
	// LogW holds the final log weights, not normalised: the mean of their exponentials is the evidence.
	LogW []float64
	// LogEvidence is the log of an unbiased estimate of the constraints' probability, or of their density.
	LogEvidence float64
	// ESS is the effective sample size of the priorities at each step, before resampling, and 0 where it was not measured.
	// The last is that of the final weights.
	ESS []float64
	// Resampled lists the steps after which the particles were resampled.
	Resampled []int

	keep    Keep
	drawn   []Batch[E] // by step
	parents [][]int    // by resampling

	alive              int // a particle whose weight is not zero
	spare              Batch[E]
	priority, logScore []float64 // after the run, priority holds the weights, scaled so that the largest is 1
}

// Weights returns the final weights, scaled to sum to 1.
func (s *Sample[E]) Weights() []float64 { return Normalize(s.LogW) }

// Part returns the run's evidence and its weighted mean of value(i) over the final particles i, ready for [Pool].
// Particles of zero weight are passed over.
func (s *Sample[E]) Part(value func(i int) float64) Part {
	var sum, total float64
	for i, w := range s.priority {
		if w > 0 {
			sum, total = sum+w*value(i), total+w
		}
	}
	return Part{LogEvidence: s.LogEvidence, Mean: sum / total}
}

// Lineage yields each step, from the last down to 0, with the index of every final particle's ancestor among the
// particles that Move drew at that step. The slice is overwritten between steps. It needs [KeepAncestry].
func (s *Sample[E]) Lineage() iter.Seq2[int, []int] {
	return func(yield func(int, []int) bool) {
		if s.keep == KeepFinal {
			return
		}
		index := make([]int, len(s.LogW))
		for i := range index {
			index[i] = i
		}
		k := len(s.Resampled) - 1
		for t := len(s.ESS) - 1; t >= 0; t-- {
			if k >= 0 && s.Resampled[k] == t {
				parents := s.parents[k]
				for i, j := range index {
					index[i] = parents[j]
				}
				k--
			}
			if !yield(t, index) {
				return
			}
		}
	}
}

// DistinctAncestors counts, for each step, the particles that have a descendant in the final sample. It needs [KeepAncestry].
func (s *Sample[E]) DistinctAncestors() []int {
	var counts []int
	seen := make([]bool, len(s.LogW))
	for _, index := range s.Lineage() {
		clear(seen)
		count := 0
		for _, j := range index {
			if !seen[j] {
				seen[j] = true
				count++
			}
		}
		counts = append(counts, count)
	}
	slices.Reverse(counts)
	return counts
}

// Drawn returns all the states that Move drew at step t, with or without descendants. They are the sample's own memory.
// It needs [KeepPaths].
func (s *Sample[E]) Drawn(t int) Batch[E] {
	if t < 0 || t >= len(s.drawn) {
		return nil
	}
	return s.drawn[t]
}

// At returns the states that the final particles' paths had at step t. With the final weights, they are a sample of
// that step given all the constraints. It needs [KeepPaths].
func (s *Sample[E]) At(t int) Batch[E] {
	if drawn := s.Drawn(t); drawn != nil {
		for step, index := range s.Lineage() {
			if step == t {
				return drawn.pickTo(nil, index)
			}
		}
	}
	return nil
}

// Path returns one column of final particle i's path, for steps 0…T. It needs [KeepPaths].
func (s *Sample[E]) Path(column, i int) []E {
	if s.keep != KeepPaths || column < 0 || column >= len(s.X) || i < 0 || i >= len(s.LogW) {
		return nil
	}
	path := make([]E, len(s.drawn))
	k := len(s.Resampled) - 1
	for t, x := range slices.Backward(s.drawn) {
		if k >= 0 && s.Resampled[k] == t {
			i = s.parents[k][i]
			k--
		}
		path[t] = x[column][i]
	}
	return path
}

// Normalize returns exp(logW) scaled to sum to 1, without underflow; all zeros if every weight is zero,
// and all NaN if one of logW is NaN or +Inf.
func Normalize(logW []float64) []float64 {
	if firstNotFinite(logW) >= 0 {
		return nans(len(logW))
	}
	w := make([]float64, len(logW))
	exponentiate(w, logW)
	total := 0.0
	for _, v := range w {
		total += v
	}
	for i := range w {
		w[i] /= max(total, 1)
	}
	return w
}
