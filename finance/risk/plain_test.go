package risk

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/tailpath/tailpath/finance/garch"
)

var allShocks = []garch.Shocks{garch.Normal, garch.StudentT, garch.Empirical}

const banksCorrelation = 0.7

// twoBanks returns a lively market and two assets. On its past days the shocks are skewed,
// and the residuals are correlated and lean down with the market's worst.
func twoBanks(shocks garch.Shocks) *garch.Model {
	bank := func(name string, sigma, nu, rho float64) garch.Asset {
		q := garch.Q{{1, rho}, {rho, 1}}
		series := garch.Series{Name: name, GJR: garch.GJR{Omega: 1e-5, Alpha: 0.04, Gamma: 0.1, Beta: 0.89}, NextSigma: sigma, Nu: nu}
		return garch.Asset{Series: series, DCC: garch.DCC{A: 0.04, B: 0.93, QBar: q, NextQ: q}}
	}
	m := &garch.Model{
		Format: garch.Format, Shocks: shocks,
		Market:      garch.Series{Name: "M", GJR: garch.GJR{Omega: 2e-6, Alpha: 0.01, Gamma: 0.18, Beta: 0.89}, NextSigma: 0.015, Nu: 4},
		Assets:      []garch.Asset{bank("A", 0.025, 4, 0.7), bank("B", 0.02, 7, 0.5)},
		Correlation: &garch.Correlation{Names: []string{"A", "B"}, Matrix: [][]float64{{1, banksCorrelation}, {banksCorrelation, 1}}},
	}
	r := rand.New(rand.NewPCG(3, 4))
	for range 500 {
		e, common := r.NormFloat64()-0.4*math.Pow(r.ExpFloat64(), 1.5), r.NormFloat64()
		m.Market.Past = append(m.Market.Past, float32(e))
		for i := range m.Assets {
			m.Assets[i].Past = append(m.Assets[i].Past, float32(common+0.6*r.NormFloat64()+min(e+2, 0)))
		}
	}
	return m
}

// A plainSample is what plain rejection finds for twoBanks, in float64 and with none of the code under test.
type plainSample struct {
	probability, probabilitySE float64
	losses                     [3][]float64 // of the market and the two assets, by accepted path
}

func plainRejection(m *garch.Model, s Scenario, paths int) (sample plainSample) {
	r := rand.New(rand.NewPCG(5, 6))
	past, residuals := m.PastDays([]int{0, 1})
	shocks, days := make([]float64, s.Horizon), make([]int, s.Horizon)
	lows, highs := make([]float64, s.Horizon), make([]float64, s.Horizon)
	for day := range lows {
		lows[day], highs[day] = allowed(s, day+1)
	}
	for range paths {
		x, v, met := 0.0, m.Market.NextSigma*m.Market.NextSigma, true
		for day := 0; day < s.Horizon && met; day++ {
			switch m.Shocks {
			case garch.StudentT:
				shocks[day] = unitT(m.Market.Nu, r).Rand()
			case garch.Empirical:
				days[day] = r.IntN(len(past))
				shocks[day] = float64(past[days[day]])
			default:
				shocks[day] = r.NormFloat64()
			}
			step := math.Sqrt(v) * shocks[day]
			x, v = x+step, m.Market.Next(v, step)
			met = lows[day] <= x && x <= highs[day]
		}
		if !met {
			continue
		}
		ends := followPlainly(m, shocks, func(day int) [2]float64 {
			if m.Shocks == garch.Empirical {
				return [2]float64{float64(residuals[0][days[day]]), float64(residuals[1][days[day]])}
			}
			return plainResiduals(m, r)
		})
		for i, y := range []float64{x, ends[0], ends[1]} {
			sample.losses[i] = append(sample.losses[i], 1-min(math.Exp(y), 2))
		}
	}
	sample.probability = float64(len(sample.losses[0])) / float64(paths)
	sample.probabilitySE = math.Sqrt(sample.probability * (1 - sample.probability) / float64(paths))
	return sample
}

func unitT(nu float64, r rand.Source) distuv.StudentsT {
	return distuv.StudentsT{Sigma: math.Sqrt((nu - 2) / nu), Nu: nu, Src: r}
}

func plainResiduals(m *garch.Model, r *rand.Rand) [2]float64 {
	first := r.NormFloat64()
	pair := [2]float64{first, banksCorrelation*first + math.Sqrt(1-banksCorrelation*banksCorrelation)*r.NormFloat64()}
	if m.Shocks == garch.StudentT {
		for i, z := range pair {
			pair[i] = unitT(m.Assets[i].Nu, nil).Quantile(cdf(z))
		}
	}
	return pair
}

// followPlainly returns the two assets' log returns, given the market's shocks.
func followPlainly(m *garch.Model, shocks []float64, residualsOn func(day int) [2]float64) (ends [2]float64) {
	var (
		variances [2]float64
		qs        [2]garch.Q
	)
	for i, a := range m.Assets {
		variances[i], qs[i] = a.NextSigma*a.NextSigma, a.DCC.NextQ
	}
	for day, market := range shocks {
		for i, residual := range residualsOn(day) {
			a, rho := &m.Assets[i], qs[i].Rho()
			e := rho*market + math.Sqrt(1-rho*rho)*residual
			step := math.Sqrt(variances[i]) * e
			ends[i], variances[i], qs[i] = ends[i]+step, a.Next(variances[i], step), a.DCC.Next(qs[i], market, e)
		}
	}
	return ends
}

func meanAndError(values []float64) (mean, se float64) {
	mean, sd := stat.MeanStdDev(values, nil)
	return mean, sd / math.Sqrt(float64(len(values)))
}

// shareBelow returns the share of the values that are under a bound.
func shareBelow(values []float64, bound float64) float64 {
	below, _ := slices.BinarySearch(slices.Sorted(slices.Values(values)), bound)
	return float64(below) / float64(len(values))
}
