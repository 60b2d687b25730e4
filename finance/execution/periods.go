package execution

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// A Moment is a time within a program. The zero value is before it starts.
type Moment struct {
	Day     int     // the last that has opened, counted from 1; it may be past the program's last
	Session float64 // how much of a full session is over on that day
}

// A Period is a slice of a day, or what is left of one.
type Period struct {
	Number, Day, Slice int     // each counted from 1; Number from the program's start
	From, To           float64 // as shares of a full session

	start, length float64 // where the whole slice starts, and where its day's session ends
	night         bool    // a night that is still to come leads to it
}

// Periods lists the periods that are left. A half day has fewer, and its last is cut at the close.
// If none is left, there is one without length.
func (p Program) Periods() []Period {
	var periods []Period
	var last Period
	for day := 1; day <= p.Days; day++ {
		length := p.length(day)
		for slice := 1; float64(slice-1)/float64(p.Slices) < length; slice++ {
			start, end := float64(slice-1)/float64(p.Slices), min(float64(slice)/float64(p.Slices), length)
			last = Period{last.Number + 1, day, slice, start, end, start, length, slice == 1 && day > p.Now.Day}
			if day == p.Now.Day {
				last.From = clamp(p.Now.Session, start, end)
			}
			if day >= p.Now.Day && last.From < last.To {
				periods = append(periods, last)
			}
		}
	}
	if last.From = last.To; periods == nil {
		return []Period{last}
	}
	return periods
}

func (p Program) length(day int) float64 {
	if day <= len(p.Lengths) {
		return p.Lengths[day-1]
	}
	return 1
}

// profile is the program's own, or else the default.
func (p Program) profile() Profile {
	if p.Profile == nil {
		return DefaultProfile(p.Slices)
	}
	return *p.Profile
}

// Volumes returns the shares of each order's asset that the market trades in each period left. A half day has the whole curve
// in less time, and less volume in proportion. Within a slice the volume is even.
func (p Program) Volumes() [][]float64 {
	periods, usual := p.Periods(), p.profile().Volume
	volumes := newMatrix(len(p.Orders), len(periods))
	for i, o := range p.Orders {
		curve := o.Volume
		if curve == nil {
			curve = usual
		}
		for t, s := range periods {
			volumes[i][t] = o.ADV * curve.moments(s.start/s.length, s.To/s.length)[0] * s.length * ((s.To - s.From) / (s.To - s.start))
		}
	}
	return volumes
}

// A riskWeight gives a period's variance, in days' worth, while the remainder of an order goes evenly from a to b:
// before·a² + 2·between·a·b + after·b². Before includes the night that leads to the period.
type riskWeight struct{ before, between, after float64 }

func (p Program) riskWeights() []riskWeight {
	profile := p.profile()
	var weights []riskWeight
	for _, s := range p.Periods() {
		m, session := profile.Variance.moments(s.From/s.length, s.To/s.length), (1-profile.Overnight)*s.length
		w := riskWeight{session * (m[0] - 2*m[1] + m[2]), session * (m[1] - m[2]), session * m[2]}
		if s.night {
			w.before += profile.Overnight
		}
		weights = append(weights, w)
	}
	return weights
}

// riskScale returns the weight of each position between two periods, by the trapezoid rule, in slices' worth of variance.
// It is nil if each is 1.
func (p Program) riskScale() Values {
	weights, flat := p.riskWeights(), true
	var scale Values
	for t, w := range weights[1:] {
		scale = append(scale, float64(p.Slices)*(weights[t].after+weights[t].between+w.between+w.before))
		flat = flat && math.Abs(scale[t]-1) < 1e-12
	}
	if flat {
		return nil
	}
	return scale
}

// TimingRisk returns the standard deviation of a schedule's cost against the orders' prices, from prices moving meanwhile:
// overnight, the night before the first day included, and within each period, through which a ticket is traded evenly.
func (p Program) TimingRisk(positions [][]float64) float64 {
	n := len(p.Orders)
	left := func(t int) []float64 {
		risk := make([]float64, n)
		for i, o := range p.Orders {
			risk[i] = (o.Shares - positions[i][t]) * o.Price * o.Sigma
		}
		return risk
	}
	correlation, a := p.correlation(), left(0)
	variance, own := 0.0, quadratic(correlation, a)
	for t, w := range p.riskWeights() {
		b, cross, next := left(t+1), 0.0, 0.0
		for i, line := range correlation {
			shared := floats.Dot(line, b)
			cross, next = cross+a[i]*shared, next+b[i]*shared
		}
		variance += w.before*own + 2*w.between*cross + w.after*next
		a, own = b, next
	}
	return math.Sqrt(max(variance, 0))
}
