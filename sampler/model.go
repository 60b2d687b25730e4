package sampler

// A Batch holds the particles' states as [column][particle]: either several columns of numbers,
// which suits vector code, or one column of structs.
type Batch[E any] [][]E

// Len returns the number of particles.
func (x Batch[E]) Len() int {
	if len(x) == 0 {
		return 0
	}
	return len(x[0])
}

// resized returns a batch of the given shape, in x's memory where that is large enough.
func (x Batch[E]) resized(columns, n int) Batch[E] {
	x = resized(x, columns)
	for c := range x {
		x[c] = resized(x[c], n)
	}
	return x
}

// copyTo returns a copy of x in dst's memory.
func (x Batch[E]) copyTo(dst Batch[E]) Batch[E] {
	dst = dst.resized(len(x), x.Len())
	for c := range x {
		copy(dst[c], x[c])
	}
	return dst
}

// pickTo returns the indexed particles of x in dst's memory.
func (x Batch[E]) pickTo(dst Batch[E], index []int) Batch[E] {
	dst = dst.resized(len(x), len(index))
	for c, from := range x {
		to := dst[c]
		for i, j := range index {
			to[i] = from[j]
		}
	}
	return dst
}

// resized returns a slice of length n with unspecified contents, in s's memory where that is large enough.
func resized[T any](s []T, n int) []T {
	if cap(s) < n {
		return make([]T, n)
	}
	return s[:n]
}

// A Move advances every particle of x from step t−1 to step t, in place, by drawing from a proposal q,
// and adds log(p(x_t | past)·p(constraint_t | x_t) / q(x_t | past)) to logW. At t = 0 it starts from zero values.
// To pin a step to a point, set the state and add its log density; to rule a particle out, add −Inf.
// It must not keep x or logW after it returns.
type Move[E any] func(r *Rand, t int, x Batch[E], logW []float64)

// Each makes a Move for a one-column model from a function that advances one particle and returns its log weight increment.
func Each[S any](f func(r *Rand, t int, s *S) (logW float64)) Move[S] {
	if f == nil {
		return nil
	}
	return func(r *Rand, t int, x Batch[S], logW []float64) {
		states := x[0]
		for i := range states {
			logW[i] += f(r, t, &states[i])
		}
	}
}

// A Model is a random process together with its constraints.
type Model[E any] struct {
	Steps   int // the last step T: Move is called for t = 0…T
	Columns int // columns of the state; 0 means 1
	Move    Move[E]
}

// A Score sets logP[i] to the log of the probability, up to a constant, that particle i at step t meets the constraints after t.
// It only decides which particles are resampled, so it may be rough, and even −Inf where it should not be:
// see [Options.Floor]. It must not change x.
type Score[E any] func(t int, x Batch[E], logP []float64)

// EachScore makes a Score for a one-column model from a function of one particle.
func EachScore[S any](f func(t int, s S) (logP float64)) Score[S] {
	if f == nil {
		return nil
	}
	return func(t int, x Batch[S], logP []float64) {
		for i, s := range x[0] {
			logP[i] = f(t, s)
		}
	}
}
