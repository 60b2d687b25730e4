package risk

import (
	"math"

	"github.com/tailpath/tailpath/sampler"
)

const (
	// These shares of a sum's draws are spent on the mirror image of its range, where a straddle's other side lies, and on the
	// whole line. So the weights are right wherever the range truly is, and the search costs only precision.
	mirrorShare, freeShare = 0.04, 0.04
	// The range is widened by this many standard deviations, and by more where a later condition will move the sum again.
	lastMargin, earlierMargin = 0.002, 0.15

	secantSteps, rootTolerance, farthestRoot = 8, 0.002, 30
)

// A lineSearch holds, for each path, the secant method's last point along a sum's direction.
type lineSearch struct {
	z, values, slopes, previous []float64
	ends                        [2][]float64 // the roots at the sum's low and high bound
	doubt                       []float64    // the size of the steps that would have come next
}

// drawSum redraws the normal of a condition on a sum, mostly within the range that meets it.
func (s *conditionalSimulator) drawSum(r *sampler.Rand, j int) {
	d, l, paths := &s.shared.conditions[j], &s.search, len(s.logW)
	l.z, l.slopes, l.doubt = filled(l.z, paths, 0), filled(l.slopes, paths, 0), filled(l.doubt, paths, 0)
	s.evaluate(j)
	s.step(j, func(int) float64 { return -1 })
	bounds, sides := [2]float64{d.low, d.high}, [2]int{0, 1}
	if math.IsInf(d.low, 0) { // an open end takes its side from the slope at the other
		sides = [2]int{1, 0}
	}
	for _, side := range sides {
		s.findRoots(j, side, bounds[side])
	}
	margin := earlierMargin
	if j == len(s.moves)-1 {
		margin = lastMargin
	}
	for path := range paths {
		low, high := min(l.ends[0][path], l.ends[1][path]), max(l.ends[0][path], l.ends[1][path])
		switch s.moves[j][path] = 0; {
		case s.blur != nil:
			if d.exact { // the roots of so narrow a band need not come out apart
				high = low + (d.high-d.low)/math.Abs(l.slopes[path])
			}
			z, logMass := r.TruncatedNormal(low, high)
			s.setNormal(j, path, z, logMass)
		case s.factor(path)[j*len(s.moves)+j] > 0:
			widening := margin + l.doubt[path]
			z, logW := drawDefensively(r, low-widening, high+widening)
			s.setNormal(j, path, z, logW)
		}
	}
}

// drawDefensively draws a standard normal from a defensive mixture round a range, and returns its log weight.
func drawDefensively(r *sampler.Rand, low, high float64) (z, logW float64) {
	z, logMass := r.TruncatedNormal(low, high)
	switch u := r.Float64(); {
	case u < freeShare:
		z = r.NormFloat64()
	case u < freeShare+mirrorShare:
		z = -z
	}
	share := 0.0
	if low <= z && z <= high {
		share += 1 - freeShare - mirrorShare
	}
	if low <= -z && -z <= high {
		share += mirrorShare
	}
	if share == 0 {
		return z, -math.Log(freeShare)
	}
	return z, logMass - math.Log(share+freeShare*math.Exp(logMass))
}

// findRoots finds where the sum equals a bound on each path. An open bound lies at the end of the line that the slope points to.
func (s *conditionalSimulator) findRoots(j, side int, bound float64) {
	l := &s.search
	l.ends[side] = resized(l.ends[side], len(l.z))
	if math.IsInf(bound, 0) {
		for path, slope := range l.slopes {
			l.ends[side][path] = bound * math.Copysign(1, slope)
		}
		return
	}
	next := func(path int) float64 {
		return max(-farthestRoot, min(l.z[path]+(bound-l.values[path])/l.slopes[path], farthestRoot))
	}
	for step := range secantSteps {
		unsettled := 0
		for path, z := range l.z {
			if math.Abs(next(path)-z) > rootTolerance {
				unsettled++
			}
		}
		if unsettled <= len(l.z)/50 {
			break
		}
		longest := float64(4 + 2*step)
		s.step(j, func(path int) float64 { return max(l.z[path]-longest, min(next(path), l.z[path]+longest)) })
	}
	for path, z := range l.z {
		l.ends[side][path] = next(path)
		l.doubt[path] = max(l.doubt[path], min(math.Abs(l.ends[side][path]-z), 1))
	}
}

// step moves each path to another point, and takes the slope between the two.
func (s *conditionalSimulator) step(j int, to func(path int) float64) {
	const shortestStep, leastSlope = 0.01, 1e-12 // over less, float32's rounding would show in the slope
	l := &s.search
	l.previous = resized(l.previous, 2*len(l.z))
	for path := range l.z {
		l.previous[2*path], l.previous[2*path+1] = l.z[path], l.values[path]
		l.z[path] = to(path)
	}
	s.evaluate(j)
	for path, z := range l.z {
		if run := z - l.previous[2*path]; math.Abs(run) >= shortestStep {
			if l.slopes[path] = (l.values[path] - l.previous[2*path+1]) / run; !(math.Abs(l.slopes[path]) > leastSlope) {
				l.slopes[path] = leastSlope
			}
		}
	}
}

// evaluate sets the sum's values at the search's points.
func (s *conditionalSimulator) evaluate(j int) {
	l := &s.search
	for path, z := range l.z {
		s.moves[j][path] = z - s.drawn[j][path]
	}
	s.solve()
	l.values = s.sumReturns(l.values, j)
	if s.blur != nil {
		gross := 0.0
		for _, t := range s.shared.conditions[j].terms {
			gross += math.Abs(t.weight)
		}
		for path, z := range l.z {
			l.values[path] += min(gross, 1) * s.blur[path] * z
		}
	}
}
