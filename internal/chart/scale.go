package chart

import "math"

// huge bounds the values that are placed, so that differences and products stay finite.
const huge = 1e150

func (a *Axis) fixed() bool {
	return a.Min < a.Max && finite(a.Min) && finite(a.Max) && (!a.Log || a.Min > 0)
}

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

func (s *scale) empty() bool { return s.lo > s.hi }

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
	case s.empty():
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

// at returns v's place as a share of the range, or NaN if it has none.
func (s *scale) at(v float64) float64 {
	if !s.places(v) {
		return math.NaN()
	}
	const far = 1e12
	return min(max((s.stretch(v)-s.lo)/(s.hi-s.lo), -far), far)
}

// within is like at, but holds every value that is a number to the range.
func (s *scale) within(v float64) float64 {
	return min(max((s.stretch(v)-s.lo)/(s.hi-s.lo), 0), 1)
}

// value is the inverse of at.
func (s *scale) value(share float64) float64 {
	v := s.lo + share*(s.hi-s.lo)
	if s.Log {
		return math.Pow(10, v)
	}
	return v
}

// inside reports whether a place lies in the range, give or take rounding.
func inside(share float64) bool { return share >= -1e-9 && share <= 1+1e-9 }

// A frame is the pair of scales that a scene is drawn on.
type frame struct {
	x, y  scale
	blank bool // there is nothing to draw
}

// fit returns the tightest frame around the scene. Histograms count once they are binned.
func (s *scene) fit() frame {
	f := frame{x: emptyScale(s.x), y: emptyScale(s.y)}
	place, length := &f.x, &f.y
	if s.sideways() {
		place, length = length, place
	}
	for _, layer := range s.layers {
		switch l := layer.(type) {
		case line:
			f.cover(l.X, l.Y)
		case points:
			f.cover(l.X, l.Y)
		case Band:
			f.cover(l.X, l.Low)
			f.cover(l.X, l.High)
		case Fan:
			f.coverFan(l)
		case bars:
			l.cover(place, length)
		case boxes:
			l.cover(place, length)
		case *histogram:
			l.cover(&f)
		case heat:
			f.x.cover(outerEdges(l.X)...)
			f.y.cover(outerEdges(l.Y)...)
		}
	}
	f.blank = f.x.empty() || f.y.empty()
	for _, r := range layersOf[rule](s) {
		if r.vertical {
			f.x.cover(r.at)
		} else {
			f.y.cover(r.at)
		}
	}
	for _, c := range layersOf[Constraint](s) {
		f.x.cover(c.X)
		f.y.cover(c.Low, c.High)
	}
	f.x.settle()
	f.y.settle()
	if s.sideways() {
		f.y.lo, f.y.hi = f.y.hi, f.y.lo
	}
	return f
}

func (f *frame) cover(x, y []float64) {
	for i := range min(len(x), len(y)) {
		if f.x.shows(x[i]) && f.y.places(y[i]) {
			f.x.cover(x[i])
			f.y.cover(y[i])
		}
	}
}

// coverFan covers the paths, except that a few which run far from the rest leave the frame.
func (f *frame) coverFan(fan Fan) {
	var lows, highs []float64
	for _, path := range thinned(fan.Paths, mostPaths) {
		one := frame{x: f.x, y: emptyScale(f.y.Axis)}
		if one.cover(fan.X, path); !one.y.empty() {
			f.x, lows, highs = one.x, append(lows, one.y.lo), append(highs, one.y.hi)
		}
	}
	if n := len(lows); n > 0 {
		lows, highs = sortedFinite(lows), sortedFinite(highs)
		lo, hi := lows[n/20], highs[n-1-n/20]
		slack := (hi - lo) / 4
		f.y.lo, f.y.hi = min(f.y.lo, max(lows[0], lo-slack)), max(f.y.hi, min(highs[n-1], hi+slack))
	}
}

func (b bars) cover(place, length *scale) {
	for i, x := range b.X {
		if place.shows(x) && length.places(b.Y[i]) {
			place.cover(x-b.spacing/2, x+b.spacing/2)
			length.cover(0, b.Y[i])
			if length.Log {
				length.cover(b.Y[i] / 2) // so that the shortest bar has a length
			}
		}
	}
}
