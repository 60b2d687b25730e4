package garch

import (
	"errors"
	"fmt"
	"math"
	"strings"
)

const (
	// A daily volatility outside these limits was typed in other units, and would overflow a simulation.
	minSigma, maxSigma = 1e-8, 10.0
	// roundingSlack lets through a matrix that was valid before its digits were cut.
	roundingSlack = 1e-6
)

// Validate returns an error that names the first field that cannot be simulated.
func (m *Model) Validate() error {
	if err := checkFormat(m.Format); err != nil {
		return err
	}
	if err := m.Shocks.Validate(); err != nil {
		return err
	}
	if err := m.Market.validate(m.Shocks); err != nil {
		return fmt.Errorf("market.%w", err)
	}
	if m.Shocks == Empirical && m.Market.Past.known() != len(m.Market.Past) {
		return errors.New("market.past_shocks has missing days; fit the model again")
	}
	seen := make(map[string]bool, len(m.Assets))
	for i := range m.Assets {
		a := &m.Assets[i]
		if seen[a.Name] {
			return fmt.Errorf("assets[%d].name %q is used twice; rename or remove one", i, a.Name)
		}
		seen[a.Name] = true
		if err := a.validate(m.Shocks); err != nil {
			return fmt.Errorf("assets[%d].%w (asset %q)", i, err, a.Name)
		}
		if err := a.DCC.validate(); err != nil {
			return fmt.Errorf("assets[%d].dcc.%w (asset %q)", i, err, a.Name)
		}
		if m.Shocks == Empirical && len(a.Past) > len(m.Market.Past) {
			return fmt.Errorf("assets[%d].past_shocks has more days than the market's; fit the model again", i)
		}
	}
	if m.Correlation != nil {
		if err := m.Correlation.validate(m.names(indices(len(m.Assets))), "residual_correlation"); err != nil {
			return fmt.Errorf("residual_correlation.%w", err)
		}
	}
	return m.validateCrisis(seen)
}

func checkFormat(format int) error {
	switch {
	case format > Format:
		return fmt.Errorf("format %d is newer than this program reads (%d); upgrade tailpath", format, Format)
	case format < 0:
		return fmt.Errorf("format %d does not exist; use %d", format, Format)
	}
	return nil
}

// Validate refuses a distribution that is not known.
func (s Shocks) Validate() error {
	if s != "" && s != Normal && s != StudentT && s != Empirical {
		return fmt.Errorf("shocks %q is not known; use normal, t or empirical", string(s))
	}
	return nil
}

// Validate refuses a form that is not known.
func (f Form) Validate() error {
	if f != "" && f != Standardized && f != Raw {
		return fmt.Errorf("form %q is not known; use standardized or raw", string(f))
	}
	return nil
}

// Conditions below are written so that NaN fails them.
func (s *Series) validate(shocks Shocks) error {
	switch {
	case strings.TrimSpace(s.Name) == "":
		return errors.New("name is empty")
	case !(s.Omega >= minSigma*minSigma*minSigma && s.Omega <= maxSigma*maxSigma):
		return fmt.Errorf("omega is %g; it must be a daily variance above 0, such as 3e-6", s.Omega)
	case !(s.Alpha >= 0):
		return fmt.Errorf("alpha is %g; it must be 0 or more", s.Alpha)
	case !(s.Alpha+s.Gamma >= 0):
		return fmt.Errorf("gamma is %g; alpha + gamma must be 0 or more", s.Gamma)
	case !(s.Beta >= 0):
		return fmt.Errorf("beta is %g; it must be 0 or more", s.Beta)
	case !(s.Persistence() < 1):
		return fmt.Errorf("beta + alpha + gamma/2 is %.6g; this persistence must be below 1", s.Persistence())
	case !(s.NextSigma >= minSigma && s.NextSigma <= maxSigma):
		return fmt.Errorf("next_sigma is %g; it must be a daily volatility from %g to %g, such as 0.012 for 1.2%%", s.NextSigma, minSigma, maxSigma)
	case shocks == StudentT && s.Nu == 0:
		return errors.New("nu is missing; t shocks need degrees of freedom above 2")
	case shocks == StudentT && (!(s.Nu > 2) || math.IsInf(s.Nu, 0)):
		return fmt.Errorf("nu is %g; t shocks need degrees of freedom above 2", s.Nu)
	case shocks == Empirical && s.Past.known() < minOverlap:
		return fmt.Errorf("past_shocks has %d days and empirical shocks need %d; fit the model again with empirical shocks", s.Past.known(), minOverlap)
	}
	return nil
}

func (d *DCC) validate() error {
	if err := d.Form.Validate(); err != nil {
		return err
	}
	switch {
	case !(d.A >= 0):
		return fmt.Errorf("a is %g; it must be 0 or more", d.A)
	case !(d.B >= 0):
		return fmt.Errorf("b is %g; it must be 0 or more", d.B)
	case !(d.A+d.B < 1):
		return fmt.Errorf("a + b is %.6g; it must be below 1", d.A+d.B)
	}
	if err := d.QBar.validate(); err != nil {
		return fmt.Errorf("q_bar %w", err)
	}
	if err := d.NextQ.validate(); err != nil {
		return fmt.Errorf("next_q %w", err)
	}
	return nil
}

func (q Q) validate() error {
	const least, most = minSigma * minSigma, 1e6
	if !(q[0][0] >= least && q[0][0] <= most && q[1][1] >= least && q[1][1] <= most) {
		return fmt.Errorf("has %g and %g on its diagonal; both must be from %g to %g", q[0][0], q[1][1], least, most)
	}
	scale := math.Sqrt(q[0][0] * q[1][1])
	if !(math.Abs(q[0][1]-q[1][0]) <= roundingSlack*scale) {
		return fmt.Errorf("has %g and %g off its diagonal; it must be symmetric", q[0][1], q[1][0])
	}
	if rho := q[0][1] / scale; math.Abs(rho) > 1+roundingSlack {
		return fmt.Errorf("implies a correlation of %.6g; it must be from -1 to 1", rho)
	}
	return nil
}
