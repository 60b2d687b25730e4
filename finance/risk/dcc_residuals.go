package risk

import (
	"github.com/tailpath/tailpath/finance/garch"
	"github.com/tailpath/tailpath/internal/kernel"
	"github.com/tailpath/tailpath/sampler"
)

// A residualSource draws the residual shocks ξ of a list of assets. It has scratch, so each worker makes its own.
type residualSource interface {
	// each hands visit the shocks of the wanted positions in the list, on b's paths. It may cut the horizon
	// into stretches of days, each of which is given to all the wanted assets in order before the next.
	// What an asset gets must depend neither on the order of the list nor on what else is wanted.
	each(r *sampler.Rand, b *marketBlock, wanted []int, visit residualVisitor) error
}

// A residualVisitor gets a matrix of shocks for each replica, with rows from firstDay on. It does not keep them.
type residualVisitor func(asset, firstDay int, replicas [][]float32) error

// ownResiduals returns a maker of sources for the model's assets, for figures that concern one asset at a time.
func (p *problem) ownResiduals() func() residualSource {
	if p.model.Shocks == garch.Empirical {
		return p.ownPastResiduals()
	}
	return p.withTails(indices(len(p.model.Assets)), func() residualSource {
		return &commonResiduals{kernel: p.kernel, replicas: make([][]float32, p.replicas())}
	})
}

// jointResiduals returns a maker of sources for those of the model's assets, correlated as the model says.
func (p *problem) jointResiduals(assets []int) func() residualSource {
	if p.model.Shocks == garch.Empirical {
		return p.jointPastResiduals(assets)
	}
	loadings := newMixture(p.model.Loadings(assets))
	return p.withTails(assets, func() residualSource {
		return &mixedResiduals{kernel: p.kernel, loadings: loadings, replicas: make([][]float32, p.replicas())}
	})
}

// commonResiduals gives every asset the same normal shocks. An asset's own figures do not depend on the others'
// shocks, so drawing once saves a third of the work, and takes noise out of the differences between assets.
type commonResiduals struct {
	kernel   kernel.Kernel
	noise    noise
	replicas [][]float32
}

func (c *commonResiduals) each(r *sampler.Rand, b *marketBlock, wanted []int, visit residualVisitor) error {
	c.replicas[0] = resized(c.replicas[0], len(b.shocks))
	if len(c.replicas) == 1 {
		c.noise.plain(c.kernel, r, c.replicas[0])
	} else {
		c.noise.paired(c.kernel, r, c.replicas[0], b.paths(), residualDimensions, 1)
	}
	negateReplica(c.kernel, c.replicas)
	for _, asset := range wanted {
		if err := visit(asset, 0, c.replicas); err != nil {
			return err
		}
	}
	return nil
}

var minusOne = []float32{-1}

// negateReplica sets the second replica, if there is one, to the negative of the first.
func negateReplica(k kernel.Kernel, replicas [][]float32) {
	if len(replicas) > 1 {
		replicas[1] = resized(replicas[1], len(replicas[0]))
		k.Mix(replicas[1], replicas[0], 0, minusOne)
	}
}

// A mixture holds, for each asset, the weights of the common factors and then that of its own shock, if it has one.
type mixture struct {
	factors int
	weights [][]float32
}

func newMixture(l garch.Loadings) mixture {
	m := mixture{factors: l.Factors, weights: make([][]float32, len(l.Own))}
	for k, own := range l.Own {
		for _, w := range l.Common[k] {
			m.weights[k] = append(m.weights[k], normalOrZero(w))
		}
		if own > 0 {
			m.weights[k] = append(m.weights[k], float32(own))
		}
	}
	return m
}

// mixedResiduals builds correlated normal shocks from factors, a few days at a time so that the factors stay in the cache.
// Its list is in the order of the names, and all of it is always wanted.
type mixedResiduals struct {
	kernel   kernel.Kernel
	loadings mixture
	noise    noise
	draws    []float32 // a stretch of each factor, and then of the current asset's own shock
	replicas [][]float32
}

func (m *mixedResiduals) each(r *sampler.Rand, b *marketBlock, wanted []int, visit residualVisitor) error {
	const cachedDraws = 1 << 16
	factors, horizon := m.loadings.factors, len(b.shocks)/b.paths()
	stretch := max(1, cachedDraws/((factors+3)*b.paths()))
	m.noise.stream.Seed(r)
	for day := 0; day < horizon; day += stretch {
		size := min(stretch, horizon-day) * b.paths()
		stride := size + 32 // rows a power of two apart would crowd the same cache sets
		m.draws, m.replicas[0] = resized(m.draws, (factors+1)*stride), resized(m.replicas[0], size)
		m.kernel.Normals(&m.noise.stream, m.draws[:factors*stride])
		for _, asset := range wanted {
			weights := m.loadings.weights[asset]
			if len(weights) > factors {
				m.kernel.Normals(&m.noise.stream, m.draws[factors*stride:][:size])
			}
			m.kernel.Mix(m.replicas[0], m.draws, stride, weights)
			negateReplica(m.kernel, m.replicas)
			if err := visit(asset, day, m.replicas); err != nil {
				return err
			}
		}
	}
	return nil
}
