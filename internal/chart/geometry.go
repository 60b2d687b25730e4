package chart

import "math"

// mostPaths bounds the paths of a fan that are drawn. More would not change the picture.
const mostPaths = 300

// A spot is a place in the frame: (0, 0) is the lower left corner and (1, 1) the upper right.
type spot struct{ u, v float64 }

func (f *frame) spot(x, y float64) spot { return spot{f.x.at(x), f.y.at(y)} }

func (p spot) inside() bool  { return inside(p.u) && inside(p.v) }
func (p spot) missing() bool { return math.IsNaN(p.u) || math.IsNaN(p.v) }

// strokes calls draw for each unbroken part of the line through (x, y) that lies in the frame.
// A point between two gaps is a part of its own. draw must not keep the slice.
func (f *frame) strokes(x, y []float64, draw func([]spot)) {
	n := min(len(x), len(y))
	part := make([]spot, 0, n)
	flush := func() {
		if len(part) > 0 {
			draw(part)
			part = part[:0]
		}
	}
	previous := spot{u: math.NaN()}
	for i := range n {
		p := f.spot(x[i], y[i])
		switch {
		case p.missing():
			flush()
		case p.inside() && (previous.missing() || previous.inside()):
			part = append(part, p)
		case !previous.missing():
			if a, b, ok := clip(previous, p); ok {
				if !previous.inside() {
					part = append(part, a)
				}
				part = append(part, b)
			}
			if !p.inside() {
				flush()
			}
		}
		previous = p
	}
	flush()
}

// clip returns the part of the segment from a to b that is in the frame (Liang and Barsky).
func clip(a, b spot) (from, to spot, ok bool) {
	enter, leave := 0.0, 1.0
	for _, axis := range [][2]float64{{a.u, b.u - a.u}, {a.v, b.v - a.v}} {
		start, change := axis[0], axis[1]
		if change == 0 {
			if !inside(start) {
				return a, b, false
			}
			continue
		}
		t0, t1 := -start/change, (1-start)/change
		enter, leave = max(enter, min(t0, t1)), min(leave, max(t0, t1))
	}
	along := func(t float64) spot {
		return spot{min(max(a.u+t*(b.u-a.u), 0), 1), min(max(a.v+t*(b.v-a.v), 0), 1)}
	}
	return along(enter), along(leave), enter <= leave
}

// bandAt returns the band's range of places at the place u, by linear interpolation.
// from is where to start looking, and next is where to start for any greater u.
func (f *frame) bandAt(b Band, u float64, from int) (low, high float64, next int, ok bool) {
	for i := from; i+1 < len(b.X); i++ {
		u0, u1 := f.x.at(b.X[i]), f.x.at(b.X[i+1])
		if u0 > u {
			break
		}
		if from = i; !(u0 <= u && u <= u1 && u0 < u1) {
			continue
		}
		t := (u - u0) / (u1 - u0)
		low = (1-t)*f.y.at(b.Low[i]) + t*f.y.at(b.Low[i+1])
		high = (1-t)*f.y.at(b.High[i]) + t*f.y.at(b.High[i+1])
		return min(low, high), max(low, high), i, finite(low + high)
	}
	return 0, 0, from, false
}
