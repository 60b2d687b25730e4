package risk

import (
	"math"

	"github.com/tailpath/tailpath/sampler"
)

// closedForm makes a score of Φ(−z), where zOn(days left) gives z from the distance above the threshold and the variance.
func (s *normalSampler) closedForm(zOn func(left float64) func(distance, v float64) float64) sampler.Score[float32] {
	return func(day int, x sampler.Batch[float32], logP []float64) {
		z := zOn(float64(s.horizon - day))
		for i := range logP {
			logP[i] = logCDF(-z(float64(x[xColumn][i])-s.threshold, float64(x[vColumn][i])))
		}
	}
}

// printedScore is the paper's: the rest of the path is normal with the long-run variance.
func (s *normalSampler) printedScore() sampler.Score[float32] {
	return s.closedForm(func(left float64) func(distance, v float64) float64 {
		sd := math.Sqrt(left * s.market.LongRunVariance())
		return func(distance, _ float64) float64 { return distance / sd }
	})
}

// frozenScore takes the rest of the path to be normal with the particle's own variance.
func (s *normalSampler) frozenScore() sampler.Score[float32] {
	return s.closedForm(func(left float64) func(distance, v float64) float64 {
		return func(distance, v float64) float64 { return distance / math.Sqrt(left*v) }
	})
}

// skewedScore measures the distance against the variance expected over the days left, and then shortens it,
// because volatility rises on the way down. The shortening is the distance of the SABR model,
//
//	z = log((√(1 + 2ρνu + ν²u²) + νu + ρ) / (1 + ρ)) / ν,
//
// where u is the plain distance in standard deviations, ν is the volatility of the volatility over the days
// left, and ρ is its correlation with a fall. Both follow from the moments of the day's news (α + γ·1[e<0])·e².
func (s *normalSampler) skewedScore() sampler.Score[float32] {
	p := s.market.GJR
	up, down := p.Alpha, p.Alpha+p.Gamma
	newsSD := math.Sqrt(1.5*(up*up+down*down) - (up+down)*(up+down)/4)
	rho := p.Gamma * math.Sqrt(2/math.Pi) / max(newsSD, 1e-12)
	return s.closedForm(func(left float64) func(distance, v float64) float64 {
		// Over k days, today's variance counts Σ persistenceʲ times; the ω of each later day counts likewise.
		var ofToday, ofOmega float64
		for range int(left) {
			ofToday, ofOmega = 1+p.Persistence()*ofToday, ofOmega+ofToday
		}
		nu := max(newsSD*ofOmega/(left*math.Sqrt(left)), 1e-6)
		return func(distance, v float64) float64 {
			u := nu * distance / math.Sqrt(ofToday*v+ofOmega*p.Omega)
			if u < 0 { // the same formula, in the form that does not cancel
				return -math.Log((math.Sqrt(1+2*rho*u+u*u)-u-rho)/(1-rho)) / nu
			}
			return math.Log((math.Sqrt(1+2*rho*u+u*u)+u+rho)/(1+rho)) / nu
		}
	})
}
