package garch

import (
	"fmt"
	"math"
	"slices"
	"strings"
)

// Crisis holds a series' parameters in the calibrated loss model. With m the market's daily log return
// and M(t) their sum, the series' log return is
//
//	X(t) = Σ log(1 + Beta·(eᵐ − 1)) + Sigma·W(t) + BetaSD·Z·M(t) − (Sigma²·t + BetaSD²·M(t)²)/2
//
// W is a standard random walk, and Z one standard normal draw for the whole path. They are
// independent, and each is correlated across series as [Model.CrisisLoadings] says.
type Crisis struct {
	Beta   float64 `json:"beta"`
	Sigma  float64 `json:"sigma"`   // daily volatility of the residual
	BetaSD float64 `json:"beta_sd"` // of the beta that a crisis turns out to have
}

// A CrisisSeries is a series that only the calibrated model takes: it has no GJR-DCC fit, and so no LRMES.
type CrisisSeries struct {
	Name       string `json:"name"`
	Returns    int    `json:"returns,omitempty"` // how many were fitted
	Crisis     Crisis `json:"crisis"`
	CrisisPast Past   `json:"crisis_residuals,omitempty"` // as an [Asset]'s
}

// Calibrated reports whether every asset has a [Crisis]. A fitted model is calibrated; one from an older file is not.
func (m *Model) Calibrated() bool {
	return !slices.ContainsFunc(m.Assets, func(a Asset) bool { return a.Crisis == nil })
}

// Crisis returns the parameters of an asset, of a series in CrisisOnly or of the market, which has beta 1 and no residual.
func (m *Model) Crisis(name string) (Crisis, bool) {
	if i := m.Index(name); i >= 0 && m.Assets[i].Crisis != nil {
		return *m.Assets[i].Crisis, true
	}
	if i := slices.IndexFunc(m.CrisisOnly, func(s CrisisSeries) bool { return s.Name == name }); i >= 0 {
		return m.CrisisOnly[i].Crisis, true
	}
	if name == m.Market.Name {
		return Crisis{Beta: 1}, true
	}
	return Crisis{}, false
}

// crisisSeries returns the assets that have a Crisis, and then CrisisOnly.
func (m *Model) crisisSeries() []CrisisSeries {
	all := make([]CrisisSeries, 0, len(m.Assets)+len(m.CrisisOnly))
	for i := range m.Assets {
		if a := &m.Assets[i]; a.Crisis != nil {
			all = append(all, CrisisSeries{a.Name, a.Returns, *a.Crisis, a.CrisisPast})
		}
	}
	return append(all, m.CrisisOnly...)
}

// validateCrisis takes the assets' names, and adds to them.
func (m *Model) validateCrisis(seen map[string]bool) error {
	for i := range m.Assets {
		if a := &m.Assets[i]; a.Crisis != nil {
			if err := a.Crisis.validate(); err != nil {
				return fmt.Errorf("assets[%d].crisis.%w (asset %q)", i, err, a.Name)
			}
		}
	}
	for i, s := range m.CrisisOnly {
		switch err := s.Crisis.validate(); {
		case strings.TrimSpace(s.Name) == "":
			return fmt.Errorf("crisis_only[%d].name is empty", i)
		case seen[s.Name] || s.Name == m.Market.Name:
			return fmt.Errorf("crisis_only[%d].name %q is used twice; rename or remove one", i, s.Name)
		case err != nil:
			return fmt.Errorf("crisis_only[%d].crisis.%w (series %q)", i, err, s.Name)
		}
		seen[s.Name] = true
	}
	if c := m.CrisisCorrelation; c != nil {
		if err := c.validateCrisis(namesOf(m.crisisSeries())); err != nil {
			return fmt.Errorf("crisis_correlation.%w", err)
		}
	}
	return nil
}

func namesOf(series []CrisisSeries) []string {
	names := make([]string, len(series))
	for i := range series {
		names[i] = series[i].Name
	}
	return names
}

// Past these limits a value was typed in other units, and would overflow a simulation.
const maxCrisisBeta, maxCrisisSigma = 50.0, 1.0

func (c Crisis) validate() error {
	switch {
	case !(math.Abs(c.Beta) <= maxCrisisBeta):
		return fmt.Errorf("beta is %g; it must be from %g to %g, such as 1.2", c.Beta, -maxCrisisBeta, maxCrisisBeta)
	case !(c.Sigma >= 0 && c.Sigma <= maxCrisisSigma):
		return fmt.Errorf("sigma is %g; it must be a daily volatility from 0 to %g, such as 0.012 for 1.2%%", c.Sigma, maxCrisisSigma)
	case !(c.BetaSD >= 0 && c.BetaSD <= maxCrisisBeta):
		return fmt.Errorf("beta_sd is %g; it must be from 0 to %g, such as 0.3", c.BetaSD, maxCrisisBeta)
	}
	return nil
}
