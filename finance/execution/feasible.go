package execution

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/tailpath/tailpath/internal/text"
)

// An unmetError says which constraints no schedule was found to keep.
type unmetError struct {
	error
	widen  []float64 // for each constraint, by how much wider bounds would do; 0 if it can stay
	proven bool      // no schedule keeps them, even in fractions of a lot
}

func (e *unmetError) Unwrap() error { return e.error }

// feasibleStart returns paths that keep every limit, or else an unmetError.
func (b *basket) feasibleStart(ctx context.Context, p Problem) ([][]float64, error) {
	paths, proven, err := b.leastViolation(ctx)
	if err != nil || b.violation(paths) == 0 {
		return paths, err
	}
	unmet := &unmetError{widen: make([]float64, len(b.rows)), proven: proven}
	// The search in lots is a heuristic, so the wider bounds are tried before they are offered.
	for wider, tries := b, 0; wider.violation(paths) > 0 && tries < 8; tries++ {
		widened := p
		widened.Constraints = slices.Clone(p.Constraints)
		for k, r := range wider.rows {
			if miss := r.worst(paths); miss > rowTolerance {
				unmet.widen[k] = roundUp(unmet.widen[k] + miss*r.size*(1+0.2*float64(tries)))
			}
			c := &widened.Constraints[k]
			c.Min, c.Max = c.Min.plus(-unmet.widen[k]), c.Max.plus(unmet.widen[k])
		}
		if wider, err = newBasket(widened); err == nil {
			wider.factors = b.factors
			paths, _, err = wider.leastViolation(ctx)
		}
		if err != nil {
			return nil, err
		}
	}
	var names, remedies []string
	for k, by := range unmet.widen {
		if label := p.Constraints[k].label(k); by > 0 {
			names, remedies = append(names, label), append(remedies, fmt.Sprintf("the min and max of %s by %s", label, text.Quantity(by)))
		}
	}
	unmet.error = infeasible("", "%s %s; widening %s would do", unmet.verdict(), strings.Join(names, " and "), strings.Join(remedies, ", and "))
	return nil, unmet
}

func (e *unmetError) verdict() string {
	if e.proven {
		return "no schedule within the other limits keeps"
	}
	return "in whole lots and tickets, no schedule was found that keeps"
}

// roundUp rounds a positive amount up to three digits.
func roundUp(v float64) float64 {
	exponent := math.Floor(math.Log10(v)) - 2
	if exponent < 0 {
		return math.Ceil(v*math.Pow(10, -exponent)) / math.Pow(10, -exponent)
	}
	return math.Ceil(v/math.Pow(10, exponent)) * math.Pow(10, exponent)
}

// leastViolation returns paths that keep each leg's limits and miss the rows by as little as it can find.
// If they do miss, it reports whether that is known to be unavoidable.
func (b *basket) leastViolation(ctx context.Context) (paths [][]float64, proven bool, err error) {
	for _, l := range b.legs {
		paths = append(paths, newProposal(l.confined(0)).path())
	}
	if b.violation(paths) == 0 {
		return paths, false, nil
	}
	if paths = b.follow(paths); b.violation(paths) == 0 {
		return paths, false, nil
	}
	// Phase I: without costs the interior-point method minimises the violation, and ends far inside the bounds if it can.
	free := b.with(func(_ int, l *leg) *leg {
		l = l.clone()
		for _, cost := range [][]float64{l.fee, l.linear, l.impact, l.weight} {
			clear(cost)
		}
		l.power = 2
		return l
	})
	if free.risk = nil; b.factors != nil {
		free.factors = &factorModel{common: make([]float64, len(b.legs))}
	}
	centre, _, err := free.relax(ctx, paths)
	if err != nil {
		return nil, false, err
	}
	proven = b.violation(centre) > 100*rowTolerance
	if paths = b.cheaper(paths, b.follow(centre)); proven || b.violation(paths) == 0 {
		return paths, proven, nil
	}
	r, err := b.convexPlan(ctx, paths)
	if paths = b.cheaper(paths, r.paths); err != nil || b.violation(paths) == 0 {
		return paths, false, err
	}
	if g, ok := b.everyMix(paths); ok {
		paths, err = b.jointly(ctx, paths, g)
		return paths, false, err
	}
	if !b.convex() {
		if paths, err = b.evenlySpaced(ctx, paths); err != nil {
			return nil, false, err
		}
	}
	for before := math.Inf(1); err == nil && b.violation(paths) > 0 && b.violation(paths) < 0.9*before; {
		before = b.violation(paths)
		paths, err = b.round(ctx, paths, float64(len(b.legs)*b.periods))
	}
	return paths, false, err
}
