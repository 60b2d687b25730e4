package risk

import (
	"context"
	"sort"

	"github.com/tailpath/tailpath/finance/garch"
	"github.com/tailpath/tailpath/internal/kernel"
	"github.com/tailpath/tailpath/sampler"
)

// assetColumns is the number of columns in a kernel.Asset.
const assetColumns = 5

// An assetModel is an asset as the kernel wants it.
type assetModel struct {
	gjr   kernel.GJR
	dcc   kernel.DCC
	start [assetColumns]float32
}

func newAssetModel(a *garch.Asset) assetModel {
	d := &a.DCC
	// The kernel's matrix is Q/a. A correlation ignores the scale of Q, and an a this small changes nothing.
	unit := 1 / max(d.A, 1e-9)
	base, q := unit*(1-d.A-d.B), d.NextQ
	const leastBase = 1e-18 // the product of two stays a normal float32
	return assetModel{
		gjr: kernelGJR(a.GJR),
		dcc: kernel.DCC{
			BaseMarket: float32(max(base*d.QBar[0][0], leastBase)), BaseAsset: float32(max(base*d.QBar[1][1], leastBase)),
			BaseCross: float32(base * d.QBar[0][1]), Decay: normalOrZero(d.B), Raw: d.Form == garch.Raw,
		},
		start: [...]float32{0, firstVariance(&a.Series), float32(unit * q[0][0]), float32(unit * q[1][1]), float32(unit * q[0][1])},
	}
}

// reset puts state, which has assetColumns columns end to end, on the evening before the first day.
func (a *assetModel) reset(state []float32) {
	n := len(state) / assetColumns
	for c, value := range a.start {
		filled(state[c*n:], n, value)
	}
}

// on returns the kernel's view of a state.
func (a *assetModel) on(state []float32) kernel.Asset {
	n := len(state) / assetColumns
	return kernel.Asset{
		GJR: a.gjr, DCC: a.dcc,
		Y: state[:n], V: state[n : 2*n], QMarket: state[2*n : 3*n], QAsset: state[3*n : 4*n], QCross: state[4*n:],
	}
}

// dccModel is the paper's loss model: each asset has its own GJR variance, and a dynamic correlation with the market.
type dccModel struct{ *problem }

func (m dccModel) assets() []modelledAsset {
	assets := make([]modelledAsset, len(m.model.Assets))
	for i := range assets {
		assets[i] = modelledAsset{m.model.Assets[i].Name, m.model.Assets[i].NextSigma}
	}
	return assets
}

func (m dccModel) maxGain() float64 { return m.options.MaxGain }

func (m dccModel) marginal() func() assetSimulator {
	return m.simulators(indices(len(m.model.Assets)), m.ownResiduals())
}

func (m dccModel) joint(assets []int) (func() assetSimulator, bool) {
	return m.simulators(assets, m.jointResiduals(assets)), m.model.Correlated()
}

func (m dccModel) simulators(assets []int, residuals func() residualSource) func() assetSimulator {
	models := make([]assetModel, len(assets))
	for k, i := range assets {
		models[k] = newAssetModel(&m.model.Assets[i])
	}
	return func() assetSimulator {
		return &dccSimulator{kernel: m.kernel, models: models, source: residuals(), underway: make([][]float32, len(models))}
	}
}

type dccSimulator struct {
	kernel   kernel.Kernel
	models   []assetModel
	source   residualSource
	underway [][]float32 // by asset, between its first and last stretch: its replicas' states, end to end
	idle     [][]float32
	observed [][][]float32 // [observed day of the stretch][asset][path]
}

func (f *dccSimulator) simulate(ctx context.Context, r *sampler.Rand, b *marketBlock, wanted []int, out []outcome, on observer) error {
	n := b.paths()
	size := assetColumns * n
	return f.source.each(r, b, wanted, func(asset, firstDay int, replicas [][]float32) error {
		if firstDay == 0 {
			f.underway[asset], out[asset].logReturns = resized(f.takeIdle(), len(replicas)*size), out[asset].logReturns[:0]
		}
		model, lastDay := &f.models[asset], firstDay+len(replicas[0])/n
		ends, days := lastDay*n == len(b.shocks), on.days[sort.SearchInts(on.days, firstDay+1):sort.SearchInts(on.days, lastDay+1)]
		for len(f.observed) < len(days) {
			f.observed = append(f.observed, make([][]float32, len(f.models)))
		}
		for i, residuals := range replicas {
			state := f.underway[asset][i*size:][:size]
			if firstDay == 0 {
				model.reset(state)
			}
			paths, day := model.on(state), firstDay
			advance := func(to int) {
				if to > day {
					f.kernel.Follow(&paths, b.shocks[day*n:], b.returns[day*n:], residuals[(day-firstDay)*n:(to-firstDay)*n])
				}
				day = to
			}
			for d, observed := range days {
				advance(observed)
				f.observed[d][asset] = append(f.observed[d][asset][:i*n], paths.Y...)
			}
			if advance(lastDay); ends {
				out[asset].logReturns = append(out[asset].logReturns, paths.Y...)
			}
		}
		if ends {
			f.idle, f.underway[asset] = append(f.idle, f.underway[asset]), nil
		}
		if asset == wanted[len(wanted)-1] {
			for d, day := range days {
				on.visit(day, f.observed[d])
			}
		}
		return ctx.Err()
	})
}

func (f *dccSimulator) takeIdle() (state []float32) {
	if n := len(f.idle); n > 0 {
		state, f.idle = f.idle[n-1], f.idle[:n-1]
	}
	return state
}
