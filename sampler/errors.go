package sampler

import (
	"errors"
	"fmt"
)

// The causes of a [StepError].
var (
	// ErrZeroWeight means that no particle met the constraints. To [Pool], such a run is a Part whose LogEvidence is −Inf.
	ErrZeroWeight = errors.New("every weight is zero: no particle meets the constraints")
	// ErrNotFinite means that the model gave NaN, or a log weight or log score of +Inf.
	ErrNotFinite = errors.New("not a finite number")
)

var errNoRand = errors.New("sampler: no random stream; make one with NewRand")

// maxSize bounds every count, so that a slip such as math.MaxInt is refused before anything is allocated.
const maxSize = 1 << 28

func checkSize(name string, size, least int) error {
	if size < least || size > maxSize {
		return fmt.Errorf("sampler: %s is %d; it must be at least %d and at most %d", name, size, least, maxSize)
	}
	return nil
}

// A StepError names the step at which sampling had to stop.
type StepError struct {
	Step int
	Err  error
}

func (e *StepError) Error() string { return fmt.Sprintf("step %d: %v", e.Step, e.Err) }

// Unwrap returns the cause.
func (e *StepError) Unwrap() error { return e.Err }

func notFinite(t int, what string, particle int, value float64) error {
	return &StepError{t, fmt.Errorf("the %s of particle %d is %v, %w", what, particle, value, ErrNotFinite)}
}
