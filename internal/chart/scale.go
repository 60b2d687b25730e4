package chart

import "math"

// huge bounds the values that are placed, and far their shares of a range, so that differences and products stay finite.
const huge, far = 1e150, 1e6

func (a *Axis) fixed() bool { return a.Min < a.Max && a.places(a.Min) && a.places(a.Max) }

// places reports whether v has a place on the axis, within its range or not.
func (a *Axis) places(v float64) bool { return finite(v) && (!a.Log || v > 0) }

// shows reports whether v has a place within whatever range the axis is held to.
func (a *Axis) shows(v float64) bool {
	return a.places(v) && (!a.fixed() || v >= a.Min && v <= a.Max)
}

// stretch maps a value to the line along which the axis is even.
func (a *Axis) stretch(v float64) float64 {
	v = min(max(v, -huge), huge)
	if a.Log {
		return math.Log10(max(v, 1/huge))
	}
	return v
}

// A scale is an axis with its range, from lo to hi in stretched values.
type scale struct {
	Axis
	lo, hi float64
}

func emptyScale(a Axis) scale { return scale{a, math.Inf(1), math.Inf(-1)} }

// cover widens the range to hold the values that have a place.
func (s *scale) cover(values ...float64) {
	for _, v := range values {
		if s.places(v) {
			v = s.stretch(v)
			s.lo, s.hi = min(s.lo, v), max(s.hi, v)
		}
	}
}

// settle applies the axis' own wishes and makes sure that the range has a width.
func (s *scale) settle() {
	if s.Zero {
		s.cover(0)
	}
	switch {
	case len(s.Names) > 0:
		s.lo, s.hi = -0.5, float64(len(s.Names))-0.5
	case s.fixed():
		s.lo, s.hi = s.stretch(s.Min), s.stretch(s.Max)
	case s.lo > s.hi:
		s.lo, s.hi = 0, 1
	}
	size := max(math.Abs(s.lo), math.Abs(s.hi))
	switch {
	case s.hi-s.lo > max(size*1e-9, 1/huge):
	case size <= 1/huge && !s.Log:
		s.lo, s.hi = 0, 1
	case s.Log || size < 1e6 && (s.Unit == Date || s.Unit == Count):
		s.lo, s.hi = s.lo-1, s.hi+1
	default:
		s.lo, s.hi = s.lo-size/10, s.hi+size/10
	}
}

// pad widens a fitted range by shares of itself, but not at an end that rests on zero.
func (s *scale) pad(below, above float64) {
	if s.fixed() || len(s.Names) > 0 {
		return
	}
	width := s.hi - s.lo
	if s.lo != 0 || s.Log {
		s.lo -= below * width
	}
	if s.hi != 0 || s.Log {
		s.hi += above * width
	}
}

// Normalize returns v's place as a share of the range, for gonum/plot, whose own scales panic or
// overflow on values that a caller may pass.
func (s *scale) Normalize(_, _, v float64) float64 {
	return min(max((s.stretch(v)-s.lo)/(s.hi-s.lo), -far), far)
}

// at returns v's place as a share of the range, or NaN if it has none.
func (s *scale) at(v float64) float64 {
	if !s.places(v) {
		return math.NaN()
	}
	return s.Normalize(0, 0, v)
}

// within is like at, but holds every value that is a number to the range.
func (s *scale) within(v float64) float64 { return min(max(s.Normalize(0, 0, v), 0), 1) }

// value is the inverse of at.
func (s *scale) value(share float64) float64 {
	if s.Log {
		return math.Pow(10, s.lo+share*(s.hi-s.lo))
	}
	return s.lo + share*(s.hi-s.lo)
}

// inside reports whether a place lies in the range, give or take rounding.
func inside(share float64) bool { return share >= -1e-9 && share <= 1+1e-9 }

// fit sets the scales to the tightest ranges around the marks, and reports whether there is anything to draw.
func (s *scene) fit() (drawn bool) {
	s.x, s.y = emptyScale(s.x.Axis), emptyScale(s.y.Axis)
	for _, m := range s.marks {
		place, value := s.scalesOf(m)
		for _, column := range m.columns {
			for x, y := range pairs(m.x, column) {
				if m.kind == rule || place.shows(x) && value.places(y) {
					place.cover(x-m.spacing/2, x+m.spacing/2)
					value.cover(y)
					drawn = drawn || m.kind != rule && m.kind != constraint
					if m.kind == bars {
						value.cover(0, y/2) // on a log scale too, the shortest bar has a length
					}
				}
			}
		}
	}
	s.x.settle()
	s.y.settle()
	if s.sideways() {
		s.y.lo, s.y.hi = s.y.hi, s.y.lo
	}
	return drawn
}
