package risk

import (
	"math"

	"github.com/tailpath/tailpath/internal/kernel"
)

// With d the market's simple daily loss, Σ log(1 − β·d) = −Σ_k βᵏ/k · Σ dᵏ, so a few power sums of a path serve every beta.
// Days beyond largeMove are multiplied out instead, as is every day for a beta beyond largeBeta.
// The series is then within 4e-4 on the worst day possible, and 1e-7 at a beta of 1.5.
const (
	powers               = 8
	largeMove, largeBeta = 0.15, 3.2
	wipedOut             = 2 * lowestLogReturn
)

// Where volatility feeds on itself, GJR has rare paths with days of hundreds of percent. No market does that, yet they would
// decide every mean: the market's own has no finite value, and a beta under 1 gains without end from such swings.
// So a positive beta's log growth is at most β·min(M, rise) + swings. An ordinary crash comes nowhere near that.
type runawayBounds struct{ rise, swings float64 }

func newRunawayBounds(freeVariance float64) runawayBounds {
	return runawayBounds{rise: max(math.Log(3), 6*math.Sqrt(freeVariance)), swings: 0.5 + freeVariance/8}
}

// compounding follows a block's market paths, for the growth of anything that moves β times the market each day.
type compounding struct {
	kernel     kernel.Kernel
	bounds     runawayBounds
	day, paths int
	returns    []float32 // a matrix of log returns
	losses     []float32 // and of simple losses
	sums       []float32 // each path's log return so far
	powerSums  []float32 // [power][path]
	large      []largeDay
	products   []float64 // by path; 1 between uses
}

type largeDay struct {
	path int
	loss float64
}

func (c *compounding) start(k kernel.Kernel, bounds runawayBounds, b *marketBlock) {
	c.bounds = bounds
	c.kernel, c.day, c.paths, c.returns, c.large = k, 0, b.paths(), b.returns, c.large[:0]
	c.sums, c.powerSums, c.products = filled(c.sums, c.paths, 0), filled(c.powerSums, powers*c.paths, 0), filled(c.products, c.paths, 1)
	c.losses = resized(c.losses, len(b.returns))
	k.Losses(c.losses, b.returns, highestLogReturn)
}

func (c *compounding) advance(day int) {
	n := c.paths
	for i := range n {
		var sum, p1, p2, p3, p4, p5, p6, p7, p8 float32
		for at := c.day*n + i; at < day*n; at += n {
			d := c.losses[at]
			if sum += c.returns[at]; d*d > largeMove*largeMove {
				c.large = append(c.large, largeDay{i, float64(d)})
				continue
			}
			d2 := d*d + 1e-9 // keeps the high powers from being subnormal, and many times slower
			d3, d4 := d2*d, d2*d2
			p1, p2, p3, p4, p5, p6, p7, p8 = p1+d, p2+d2, p3+d3, p4+d4, p5+d4*d, p6+d4*d2, p7+d4*d3, p8+d4*d4
		}
		c.sums[i] += sum
		for k, p := range [powers]float32{p1, p2, p3, p4, p5, p6, p7, p8} {
			c.powerSums[k*n+i] += p
		}
	}
	c.day = day
}

// logGrowth returns Σ log(1 + β·(eᵐ − 1)) on each path so far, within the bounds.
func (c *compounding) logGrowth(dst []float32, beta float64) []float32 {
	dst = c.compound(resized(dst, c.paths), beta)
	if beta > 0 {
		slope, rise, swings := float32(beta), float32(c.bounds.rise), float32(c.bounds.swings)
		for i, sum := range c.sums[:len(dst)] {
			if sum > rise {
				sum = rise
			}
			if most := slope*sum + swings; dst[i] > most {
				dst[i] = max(most, wipedOut)
			}
		}
	}
	return dst
}

// compound is that sum itself. A day that takes the argument to zero wipes the asset out.
func (c *compounding) compound(dst []float32, beta float64) []float32 {
	settle := func(path int) {
		if p := c.products[path]; p != 1 {
			dst[path], c.products[path] = float32(max(wipedOut, min(float64(dst[path])+math.Log(p), highestLogReturn))), 1
		}
	}
	multiply := func(path int, loss float64) {
		if c.products[path] *= 1 - beta*loss; !(c.products[path] > 0) {
			c.products[path] = 0
		}
	}
	if math.Abs(beta) > largeBeta {
		clear(dst)
		for row := 0; row < c.day*c.paths; row += c.paths {
			for path, loss := range c.losses[row:][:c.paths] {
				multiply(path, float64(loss))
			}
		}
		for path := range dst {
			settle(path)
		}
		return dst
	}
	var weights [powers]float32
	for k, power := 0, beta; k < powers; k, power = k+1, power*beta {
		weights[k] = normalOrZero(-power / float64(k+1))
	}
	c.kernel.Mix(dst, c.powerSums, c.paths, weights[:])
	for _, day := range c.large {
		multiply(day.path, day.loss)
	}
	for _, day := range c.large {
		settle(day.path)
	}
	return dst
}
