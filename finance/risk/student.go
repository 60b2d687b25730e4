package risk

import (
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/mathext"

	"github.com/tailpath/tailpath/finance/garch"
	"github.com/tailpath/tailpath/internal/kernel"
	"github.com/tailpath/tailpath/sampler"
)

const (
	// largestShock keeps the squares of returns within float32. Even with ν near 2, fewer than 1e-9 of the shocks are cut.
	largestShock = 1e4
	// Beyond largestNu a t distribution is normal for every purpose, and its distribution function is hard to work out.
	largestNu = 1e4
)

// studentShocks is Student's t scaled to variance 1: the shock of a draw z is the t quantile of Φ(z).
type studentShocks struct{ quantiles curve }

// newStudentShocks tabulates the quantiles for draws up to reach, density of them to a unit.
func newStudentShocks(nu, reach, density float64) *studentShocks {
	nu = min(nu, largestNu)
	upper := []float64{0}
	for e, rise := 0.0, 1/density; e < largestShock && float64(len(upper)) <= reach*density; {
		next := studentQuantile(nu, sampler.NormalLogCDF(-float64(len(upper))/density), e+rise)
		upper, e, rise = append(upper, next), next, next-e
	}
	values := make([]float64, 0, 2*len(upper))
	for _, e := range slices.Backward(upper[1:]) {
		values = append(values, -e)
	}
	return &studentShocks{curve{first: -float64(len(values)) / density, density: density, values: append(values, upper...)}}
}

// studentQuantile returns the unit-variance shock above which lies the probability exp(logTail) < ½.
// It is Newton's method on the logs of both, which are nearly in proportion in a power tail.
func studentQuantile(nu, logTail, guess float64) float64 {
	logScale := -mathext.Lbeta(nu/2, 0.5) - math.Log(nu-2)/2
	e := guess
	for range 50 {
		ratio := e * e / (nu - 2)
		logAbove := math.Log(mathext.RegIncBeta(nu/2, 0.5, 1/(1+ratio)) / 2)
		logDensity := logScale - (nu+1)/2*math.Log1p(ratio)
		step := (logAbove - logTail) * math.Exp(logAbove-logDensity) / e
		if e *= math.Exp(max(-1, min(step, 1))); math.Abs(step) < 1e-4 { // the error left is about its square
			break
		}
	}
	return e
}

func (l *studentShocks) shock(draw float64) float64 {
	e := l.quantiles.at(draw)
	if math.Abs(e) > largestShock {
		return math.Copysign(largestShock, e)
	}
	return e
}

func (l *studentShocks) drawFor(shock float64) float64 {
	if math.Abs(shock) > largestShock {
		return math.Copysign(math.Inf(1), shock)
	}
	return l.quantiles.inverse(shock)
}

func (l *studentShocks) smoothDrawFor(shock float64) float64 { return l.quantiles.inverse(shock) }

func (l *studentShocks) record(b *marketBlock, at int, draws []float64) {
	shocks := b.shocks[at:][:len(draws)]
	for i, z := range draws {
		shocks[i] = float32(l.shock(z))
	}
}

// A residualTable holds a t distribution for draws from −8 to 8, as the value at the start of each piece and the rise over it.
type residualTable [residualPieces]struct{ start, rise float32 }

const residualPieces, residualReach, residualDensity = 512, 8, residualPieces / (2 * residualReach)

func newResidualTable(nu float64) *residualTable {
	distribution, table := newStudentShocks(nu, residualReach, residualDensity), new(residualTable)
	for i := range table {
		z := float64(i)/residualDensity - residualReach
		table[i].start, table[i].rise = float32(distribution.shock(z)), float32(distribution.shock(z+1./residualDensity)-distribution.shock(z))
	}
	return table
}

// apply sets dst to the shocks of the draws. A draw beyond the table, one in 1e15, wraps round.
func (t *residualTable) apply(dst, draws []float32) {
	dst = dst[:len(draws)]
	for i, z := range draws {
		place := z*residualDensity + residualPieces/2
		node := int32(place)
		piece := &t[node&(residualPieces-1)]
		dst[i] = piece.start + (place-float32(node))*piece.rise
	}
}

// studentResiduals turns a source of normal residuals into t ones, each with its asset's degrees of freedom.
// The ranks are kept, so correlated draws give t shocks with a normal copula.
type studentResiduals struct {
	kernel   kernel.Kernel
	normal   residualSource
	tables   []func() *residualTable
	replicas [][]float32
}

// withTails turns a maker of normal sources for those of the model's assets into one of t sources, if the model has t shocks.
func (p *problem) withTails(assets []int, normal func() residualSource) func() residualSource {
	if p.model.Shocks != garch.StudentT {
		return normal
	}
	var tables []func() *residualTable
	for _, i := range assets {
		tables = append(tables, sync.OnceValue(func() *residualTable { return newResidualTable(p.model.Assets[i].Nu) }))
	}
	return func() residualSource {
		return &studentResiduals{kernel: p.kernel, normal: normal(), tables: tables, replicas: make([][]float32, p.replicas())}
	}
}

func (s *studentResiduals) each(r *sampler.Rand, b *marketBlock, wanted []int, visit residualVisitor) error {
	return s.normal.each(r, b, wanted, func(asset, firstDay int, draws [][]float32) error {
		s.replicas[0] = resized(s.replicas[0], len(draws[0]))
		s.tables[asset]().apply(s.replicas[0], draws[0])
		negateReplica(s.kernel, s.replicas)
		return visit(asset, firstDay, s.replicas)
	})
}
