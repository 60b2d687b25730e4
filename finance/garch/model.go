// Package garch fits GJR-GARCH(1,1) volatilities and DCC correlations by maximum likelihood,
// and reads and writes the model file that holds them. Returns are daily log returns as fractions.
//
// The market's return is σ_m·ε_m. An asset's is σ·(ρ·ε_m + √(1−ρ²)·ξ), where ρ is its
// correlation with the market on that day and ξ is its residual shock. ε_m and ξ have mean 0
// and variance 1, and are independent from one day to the next.
//
// Beside them it estimates the calibrated loss model, [Crisis], whose betas do not fade in a crash.
package garch

import (
	"math"
	"slices"

	"github.com/tailpath/tailpath/data"
)

// Format is the version of the model file that this package writes, and the newest that it reads.
const Format = 1

// Shocks names the distribution of ε_m and of each ξ.
type Shocks string

// The distributions of shocks. The empty string means Normal.
const (
	Normal    Shocks = "normal"
	StudentT  Shocks = "t"         // with each series' Nu degrees of freedom, scaled to variance 1
	Empirical Shocks = "empirical" // filtered historical simulation: see [Model.PastDays]
)

// A Model is a market and the assets that move with it, as of the evening before the first
// simulated day. Its JSON form is the model file. Its methods do not change it.
type Model struct {
	Format    int       `json:"format"`
	AsOf      data.Date `json:"as_of,omitempty"`     // of the last price used
	Simulated bool      `json:"simulated,omitempty"` // the prices were not real ones
	Shocks    Shocks    `json:"shocks"`
	Market    Series    `json:"market"`
	Assets    []Asset   `json:"assets"`
	// Correlation of the assets' residual shocks. If nil, it comes from the assets' Past.
	// Use [Model.Loadings] rather than either.
	Correlation *Correlation `json:"residual_correlation,omitempty"`

	// CrisisOnly holds the series that the calibrated model takes and GJR-DCC does not.
	CrisisOnly []CrisisSeries `json:"crisis_only,omitempty"`
	// CrisisCorrelation is that of the calibrated model's residuals. If nil, it comes from each
	// series' CrisisPast. Use [Model.CrisisLoadings] rather than either.
	CrisisCorrelation *Correlation `json:"crisis_correlation,omitempty"`
	// CrisisPairwise holds the estimates behind CrisisCorrelation, where they had to be mended to make it positive
	// semi-definite. With them a book's correlation depends on no other series. An edit of CrisisCorrelation voids them.
	CrisisPairwise [][]float64 `json:"crisis_pairwise,omitempty"`
}

// A Series is the volatility model of one price series.
type Series struct {
	Name string `json:"name"`
	GJR
	NextSigma float64 `json:"next_sigma"`   // volatility of the first simulated day
	Nu        float64 `json:"nu,omitempty"` // degrees of freedom of t shocks, above 2
	Mu        float64 `json:"mu,omitempty"` // the mean that was taken off the returns; simulations have no drift
	LogLik    float64 `json:"loglik,omitempty"`
	Returns   int     `json:"returns,omitempty"` // how many were fitted
	Fit       *Report `json:"fit,omitempty"`
	Past      Past    `json:"past_shocks,omitempty"`
}

// An Asset is a series with its correlation to the market.
type Asset struct {
	Series
	DCC    DCC     `json:"dcc"`
	Crisis *Crisis `json:"crisis,omitempty"` // nil in a model from an older file
	// CrisisPast holds the weighted 5-day residuals of the calibrated model.
	CrisisPast Past `json:"crisis_residuals,omitempty"`
}

// Index returns the position in m.Assets of the asset with this name, or -1.
func (m *Model) Index(name string) int {
	return slices.IndexFunc(m.Assets, func(a Asset) bool { return a.Name == name })
}

// Beta returns asset i's beta on the first simulated day, ρ·σ/σ_m.
func (m *Model) Beta(i int) float64 {
	a := &m.Assets[i]
	return a.DCC.NextQ.Rho() * a.NextSigma / m.Market.NextSigma
}

// GJR holds the parameters of a GJR-GARCH(1,1) variance (Glosten, Jagannathan and Runkle, 1993).
type GJR struct {
	Omega float64 `json:"omega"`
	Alpha float64 `json:"alpha"`
	Gamma float64 `json:"gamma"`
	Beta  float64 `json:"beta"`
}

// Next returns tomorrow's variance, ω + (α + γ·1[r<0])·r² + β·v, from today's variance and return.
func (p GJR) Next(v, r float64) float64 {
	if r < 0 {
		return p.Omega + (p.Alpha+p.Gamma)*r*r + p.Beta*v
	}
	return p.Omega + p.Alpha*r*r + p.Beta*v
}

// Persistence returns α + γ/2 + β, the share of a day's excess variance that is left the next day.
func (p GJR) Persistence() float64 { return p.Alpha + p.Gamma/2 + p.Beta }

// LongRunVariance returns ω/(1 − persistence). It is finite and positive in a valid model.
func (p GJR) LongRunVariance() float64 { return p.Omega / (1 - p.Persistence()) }

// Form says what drives a DCC recursion. Parameters of one form do not suit the other.
type Form string

// The forms of DCC. The empty string means Standardized.
const (
	Standardized Form = "standardized" // returns divided by their volatility, as in Engle (2002)
	Raw          Form = "raw"          // the returns themselves, as in the paper
)

// DCC is the dynamic conditional correlation of an asset with the market.
type DCC struct {
	Form  Form    `json:"form"`
	A     float64 `json:"a"`
	B     float64 `json:"b"`
	QBar  Q       `json:"q_bar"`
	NextQ Q       `json:"next_q"` // of the first simulated day
}

// Next returns tomorrow's matrix, (1 − a − b)·Q̄ + a·xxᵀ + b·q, where x = (market, asset) holds
// today's standardised shocks or returns, as the form says.
func (d *DCC) Next(q Q, market, asset float64) Q {
	c := 1 - d.A - d.B
	cross := c*d.QBar[0][1] + d.A*market*asset + d.B*q[0][1]
	return Q{
		{c*d.QBar[0][0] + d.A*market*market + d.B*q[0][0], cross},
		{cross, c*d.QBar[1][1] + d.A*asset*asset + d.B*q[1][1]},
	}
}

// Q is a symmetric 2×2 matrix, market first.
type Q [2][2]float64

// Rho returns the correlation that q implies, within [−1, 1].
func (q Q) Rho() float64 { return max(-1, min(1, q[0][1]/math.Sqrt(q[0][0]*q[1][1]))) }

// Paper returns the model of the S&P 500 and Citigroup that Cai, Chen and Lin print in
// "Resampling Strategy in Sequential Monte Carlo for Constrained Sampling Problems".
// It is an example, and not the maximum-likelihood fit of their period.
func Paper() *Model {
	q := Q{{0.00012769, 0.000238995}, {0.000238995, 0.0009}}
	return &Model{
		Format: Format,
		Shocks: Normal,
		Market: Series{Name: "SP500", GJR: GJR{Omega: 3.35e-6, Alpha: 3.35e-6, Gamma: 0.152, Beta: 0.858}, NextSigma: 0.0113},
		Assets: []Asset{{
			Series: Series{Name: "C", GJR: GJR{Omega: 4.22e-6, Alpha: 0.0148, Gamma: 0.0542, Beta: 0.935}, NextSigma: 0.03},
			DCC:    DCC{Form: Raw, A: 0.0755, B: 0.862, QBar: q, NextQ: q},
		}},
	}
}
