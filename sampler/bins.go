package sampler

import (
	"errors"
	"fmt"
	"math"
	"slices"
)

// maxAxes bounds a summary's size: beyond it, pilots would seldom share a bin.
const maxAxes = 4

// An Axis is one number that summarises a state, cut into bins at the multiples of Width.
type Axis[E any] struct {
	Column int
	Value  func(E) float64 // of that column; may be nil if E is float64, float32 or int
	Width  float64
}

// Bins smooth pilots into a score by a histogram over one to four summaries of the state.
type Bins[E any] []Axis[E]

// A cell is a bin's place along each axis.
type cell [maxAxes]int32

// prepared checks the bins against a state of that many columns and fills in their defaults.
func (b Bins[E]) prepared(columns int) (Bins[E], error) {
	if len(b) < 1 || len(b) > maxAxes {
		return b, fmt.Errorf("sampler: Bins has %d axes; give 1 to %d", len(b), maxAxes)
	}
	var ready Bins[E]
	for k, a := range b {
		if a.Value == nil {
			a.Value = asNumber[E]()
		}
		switch {
		case a.Column < 0 || a.Column >= max(columns, 1):
			return b, fmt.Errorf("sampler: axis %d reads column %d, which the state does not have", k, a.Column)
		case !(a.Width > 0 && a.Width < math.Inf(1)):
			return b, fmt.Errorf("sampler: axis %d has Width %v; it must be above zero", k, a.Width)
		case a.Value == nil:
			return b, fmt.Errorf("sampler: axis %d needs a Value, since the state is not a number", k)
		}
		ready = append(ready, a)
	}
	return ready, nil
}

// asNumber returns the conversion of E to float64, or nil if there is none.
func asNumber[E any]() (convert func(E) float64) {
	switch f := any(&convert).(type) {
	case *func(float64) float64:
		*f = func(v float64) float64 { return v }
	case *func(float32) float64:
		*f = func(v float32) float64 { return float64(v) }
	case *func(int) float64:
		*f = func(v int) float64 { return float64(v) }
	}
	return convert
}

// cell returns particle i's bin. The outermost of an axis's 2³² bins take all that lies beyond.
func (b Bins[E]) cell(x Batch[E], i int) (c cell) {
	for k := range b {
		a := &b[k]
		switch place := math.Floor(a.Value(x[a.Column][i]) / a.Width); {
		case place > math.MaxInt32:
			c[k] = math.MaxInt32
		case place > math.MinInt32:
			c[k] = int32(place)
		default:
			c[k] = math.MinInt32
		}
	}
	return c
}

func (b Bins[E]) cells(x Batch[E]) []cell {
	cells := make([]cell, x.Len())
	for i := range cells {
		cells[i] = b.cell(x, i)
	}
	return cells
}

// score reads each step's histogram. Steps past the histograms have nothing to look ahead to.
func (b Bins[E]) score(byStep []histogram, unvisited func(histogram, cell) float64) Score[E] {
	return func(t int, x Batch[E], logP []float64) {
		if t < 0 || t >= len(byStep) {
			clear(logP)
			return
		}
		if slices.ContainsFunc(b, func(a Axis[E]) bool { return a.Column >= len(x) }) {
			copy(logP, nans(len(logP))) // the model has fewer columns than the pilots had
			return
		}
		h := byStep[t]
		for i := range logP {
			c := b.cell(x, i)
			if k, ok := h.index[c]; ok {
				logP[i] = h.bins[k].logP
			} else {
				logP[i] = unvisited(h, c)
			}
		}
	}
}

// A histogram holds the bins that pilots reached, in the order reached.
type histogram struct {
	index map[cell]int
	bins  []bin
}

type bin struct {
	at     cell
	pilots int
	logP   float64
}

// newHistogram sums the pilots' weights by bin.
func newHistogram(cells []cell, logW []float64) histogram {
	h := histogram{index: map[cell]int{}}
	for j, c := range cells {
		k, ok := h.index[c]
		if !ok {
			k = len(h.bins)
			h.index[c], h.bins = k, append(h.bins, bin{at: c, logP: math.Inf(-1)})
		}
		h.bins[k].pilots++
		h.bins[k].logP = logAdd(h.bins[k].logP, logW[j])
	}
	return h
}

// nearest returns the value of the closest bin that a pilot reached.
func (h histogram) nearest(c cell) float64 {
	logP, least := math.Inf(-1), math.Inf(1)
	for _, b := range h.bins {
		distance := 0.0
		for k := range c {
			d := float64(b.at[k]) - float64(c[k])
			distance += d * d
		}
		if distance < least {
			logP, least = b.logP, distance
		}
	}
	return logP
}

// A segment runs from just after one strong constraint, or from the start, to the next.
// Its score serves the steps from…to−1.
type segment struct{ from, to int }

func segments(strong []int) ([]segment, error) {
	if len(strong) == 0 {
		return nil, errors.New("sampler: Strong is empty; list the steps of the strong constraints, such as the last step")
	}
	var all []segment
	from := 0
	for _, to := range strong {
		if to <= from {
			return nil, fmt.Errorf("sampler: Strong is %v; its steps must rise from 1", strong)
		}
		all, from = append(all, segment{from, to}), to
	}
	return all, checkSize("the last of Strong", from, 1)
}

// renumbered gives a step error from a run of pilots the step that it has in the model.
func renumbered(err error, step func(int) int) error {
	if e, ok := errors.AsType[*StepError](err); ok {
		return &StepError{step(e.Step), fmt.Errorf("pilots: %w", e.Err)}
	}
	return err
}
