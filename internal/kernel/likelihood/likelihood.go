// Package likelihood holds the inner loops of fitting: the cost (the negative log-likelihood) of a GJR-GARCH
// model with normal or t shocks and of a DCC model, each with its exact gradient and Hessian.
//
// Plain Go defines each loop. Its vector twin, which ../generate/likelihood writes, cuts the days into four
// stretches and gives each a lane. That is exact because the recursions are linear: a cheap first pass runs
// each stretch from a state of zero, and from those ends the true state at every start follows.
package likelihood

//go:generate go run -C ../generate ./likelihood ../likelihood/likelihood

import (
	"math"

	"github.com/tailpath/tailpath/internal/kernel"
	"github.com/tailpath/tailpath/internal/scratch"
)

const (
	width = 4
	// logEvery is how many factors the Go loops multiply before they take one logarithm of them all.
	// Each lies within 1e-16 and 1e16, so the product cannot overflow.
	logEvery = 16
)

type (
	lanes  [width]float64
	params [6]float64
	// A state is chains of a discounted sum followed by its derivatives in the discount.
	state [9]float64
	// sums are what the days add up to. For normal shocks the first is twice the cost.
	sums [22]float64
)

// registers are the arguments and results of the assembly, a stretch to each lane.
type registers struct {
	params [len(params{})]lanes
	state  [len(state{})]lanes
	sums   [len(sums{})]lanes
	// The products of the factors whose logarithms are summed, as a fraction in [1, 2) and a sum of biased exponents.
	fraction [2]lanes
	exponent [2][width]int64
}

// A loop is one model's code, over rows of type Row.
type loop[Row any] struct {
	chains         []int // the length of each chain in the state
	logs           []int // the sum that takes each product's logarithm
	scalar         func(p *params, s *state, total *sums, rows []Row, lane int)
	advance, score func(r *registers, rows *Row, n int) // the state alone, and the sums too
}

// days holds each stretch in a lane of the first rows. The few days left over continue in the last lane.
type days[Row any] struct {
	rows    []Row
	stretch int
	vector  bool
	spare   *scratch.Pool[Row]

	registers registers // scratch, so one goroutine at a time may score
}

func newDays[Row any](k kernel.Kernel, spare *scratch.Pool[Row], n int, set func(rows []Row, lane, firstDay int)) days[Row] {
	d := days[Row]{spare: spare, rows: spare.Get(n/width + n%width), stretch: n / width, vector: k != kernel.Go && n >= width}
	for lane := range width {
		set(d.lane(lane), lane, lane*d.stretch)
	}
	return d
}

// Release gives up the memory, after which the likelihood must not be used.
func (d *days[Row]) Release() { d.spare.Put(d.rows) }

func (d *days[Row]) lane(lane int) []Row {
	if lane == width-1 {
		return d.rows
	}
	return d.rows[:d.stretch]
}

// run sums over all days, from the first day's state. The discount is p[0].
func (l *loop[Row]) run(d *days[Row], p params, s state) (total sums) {
	if !d.vector {
		for lane := range width {
			l.scalar(&p, &s, &total, d.lane(lane), lane)
		}
		return total
	}
	r := &d.registers
	*r = registers{fraction: [2]lanes{{1, 1, 1, 1}, {1, 1, 1, 1}}}
	for i, x := range p {
		r.params[i] = lanes{x, x, x, x}
	}
	// Earlier days leave less than rounding does: their discount is under 1e-20.
	recent := d.stretch
	if p[0] >= 0 && p[0] < 1 {
		recent = int(min(3-46/math.Log(p[0]), float64(recent)))
	}
	l.advance(r, &d.rows[d.stretch-recent], recent)
	fading := fadingOf(p[0], d.stretch)
	for lane := range width {
		end := l.fade(s, fading)
		for i := range s {
			r.state[i][lane], s[i] = s[i], end[i]+r.state[i][lane]
		}
	}
	l.score(r, &d.rows[0], d.stretch)
	for lane := range width {
		const bias = 1023
		for k, i := range l.logs {
			total[i] += math.Log(r.fraction[k][lane]) + float64(r.exponent[k][lane]-bias*int64(d.stretch))*math.Ln2
		}
		for i := range total {
			total[i] += r.sums[i][lane]
		}
	}
	l.scalar(&p, &s, &total, d.rows[d.stretch:], width-1)
	return total
}

// fadingOf returns bⁿ and its first two derivatives in b.
func fadingOf(b float64, n int) [3]float64 {
	days := float64(n)
	power := func(less float64) float64 { return math.Pow(b, max(days-less, 0)) }
	return [3]float64{power(0), days * power(1), days * (days - 1) * power(2)}
}

// fade returns what is left of a state after n days with no input: bⁿ·S, and its derivatives in b.
func (l *loop[Row]) fade(s state, fading [3]float64) (faded state) {
	f0, f1, f2 := fading[0], fading[1], fading[2]
	i := 0
	for _, length := range l.chains {
		faded[i], faded[i+1] = f0*s[i], f0*s[i+1]+f1*s[i]
		if length == 3 {
			faded[i+2] = f0*s[i+2] + 2*f1*s[i+1] + f2*s[i]
		}
		i += length
	}
	return faded
}
