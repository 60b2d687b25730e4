package present

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/tailpath/tailpath/finance/garch"
	"github.com/tailpath/tailpath/internal/table"
	"github.com/tailpath/tailpath/internal/text"
	"github.com/tailpath/tailpath/internal/workbench"
)

// fitCheckLevel is the p-value below which a residual check is flagged. With three checks a
// series, the usual 5% would flag one sound fit in seven.
const fitCheckLevel = 0.01

// FitSummary says which market and prices a fit used.
func FitSummary(r *workbench.FitResult) []string {
	market := r.Market.Name
	switch r.MarketChoice {
	case workbench.MarketIndex:
		market += " (a known index)"
	case workbench.MarketFirst:
		market += " (the first series; --market chooses another)"
	}
	lines := []string{fmt.Sprintf("Market %s, %s to %s, %s, %s shocks.", market, r.From, r.AsOf, text.Plural(r.Market.Returns, "return"), r.Shocks)}
	if r.Simulated {
		lines = append(lines, SimulatedNote)
	}
	return lines
}

// FitTable has a row for the market and each asset. With all, it has every number of the model.
func FitTable(r *workbench.FitResult, all bool) table.Table {
	t := table.Table{Notes: []string{"Volatility is the next day's, and daily. Correlation and market beta are the next day's too."}}
	for i := -1; i < len(r.Assets); i++ {
		s, dcc := &r.Market, slices.Repeat([]table.Cell{blankCell}, 4)
		if i >= 0 {
			a := &r.Assets[i]
			s, dcc = &a.Series, []table.Cell{table.Fixed(a.DCC.A, 3), table.Fixed(a.DCC.B, 3), table.Fixed(a.DCC.NextQ.Rho(), 2), table.Fixed(r.Beta(i), 2)}
		}
		var row []table.Cell
		t.Columns = nil
		add := func(shown bool, heading, key string, cell table.Cell) {
			if shown {
				t.Columns, row = append(t.Columns, table.Column{Heading: heading, Key: key}), append(row, cell)
			}
		}
		paired := len(r.Assets) > 0
		add(true, "Series", "name", table.Text(s.Name))
		add(all, "Returns", "returns", table.Count(s.Returns))
		add(all && r.Market.Mu != 0, "μ", "mu", fitNumber(s.Mu))
		add(true, "ω", "omega", table.Number(s.Omega, fmt.Sprintf("%.2e", s.Omega)))
		add(true, "α", "alpha", table.Fixed(s.Alpha, 3))
		add(true, "γ", "gamma", table.Fixed(s.Gamma, 3))
		add(true, "β", "beta", table.Fixed(s.Beta, 3))
		add(r.Shocks == garch.StudentT, "ν", "nu", table.Fixed(s.Nu, 1))
		add(true, "Volatility", "next_sigma", table.Number(s.NextSigma, text.PercentTo(s.NextSigma, 2)))
		add(paired, "a", "a", dcc[0])
		add(paired, "b", "b", dcc[1])
		add(paired, "Corr.", "next_correlation", dcc[2])
		add(paired, "Mkt beta", "market_beta", dcc[3])
		add(all, "Persistence", "persistence", table.Fixed(s.Persistence(), 4))
		add(all, "Log-likelihood", "loglik", table.Fixed(s.LogLik, 2))
		add(true, "Flags", "flags", table.Text(strings.Join(FitFlags(s), ", ")))
		crisis, _ := r.Crisis(s.Name)
		for k, cell := range crisisCells(crisis) {
			add(all && paired, crisisColumns[k].Heading, crisisColumns[k].Key, cell)
		}
		t.Add(row...)
	}
	return t
}

var crisisColumns = []table.Column{
	{Heading: "Crisis beta", Key: "crisis_beta"}, {Heading: "±", Key: "crisis_beta_sd"}, {Heading: "Residual volatility", Key: "crisis_sigma"},
}

func crisisCells(c garch.Crisis) []table.Cell {
	return []table.Cell{table.Fixed(c.Beta, 2), table.Fixed(c.BetaSD, 2), table.Number(c.Sigma, text.PercentTo(c.Sigma, 2))}
}

// FitCrisisTable lists the calibrated model's parameters, also of the series that GJR-DCC skips.
func FitCrisisTable(m *garch.Model) table.Table {
	t := table.Table{
		Title:   "Calibrated loss model",
		Columns: slices.Concat([]table.Column{{Heading: "Series", Key: "name"}}, crisisColumns, []table.Column{{Heading: "Returns", Key: "returns"}}),
		Notes:   []string{"Crisis losses rest on these. ± is the standard deviation of the beta that a crisis turns out to have. Volatility is daily."},
	}
	add := func(name string, c garch.Crisis, returns int) {
		t.Add(slices.Concat([]table.Cell{table.Text(name)}, crisisCells(c), []table.Cell{table.Count(returns)})...)
	}
	for _, a := range m.Assets {
		if a.Crisis != nil {
			add(a.Name, *a.Crisis, a.Returns)
		}
	}
	for _, s := range m.CrisisOnly {
		add(s.Name, s.Crisis, s.Returns)
	}
	return t
}

// FitFlags returns a few words for each weakness of a fitted series.
func FitFlags(s *garch.Series) []string {
	if s.Fit == nil {
		return nil
	}
	var flags []string
	if s.Returns < workbench.FirmReturns {
		flags = append(flags, "short")
	}
	if s.Fit.Capped() {
		flags = append(flags, "persistence on bound")
	}
	for _, c := range s.Fit.Checks {
		if flag := fitChecks[c.Name].flag; c.P < fitCheckLevel && !slices.Contains(flags, flag) {
			flags = append(flags, flag)
		}
	}
	return flags
}

var fitChecks = map[string]struct{ title, flag string }{
	"ljung_box":         {"Ljung-Box, shocks", "autocorrelated"},
	"ljung_box_squared": {"Ljung-Box, squares", "clustering left"},
	"arch_lm":           {"ARCH-LM", "clustering left"},
}

// FitSeries returns the model of the market or of the asset with this name, or nil.
func FitSeries(m *garch.Model, name string) *garch.Series {
	if i := m.Index(name); i >= 0 {
		return &m.Assets[i].Series
	}
	if name == m.Market.Name {
		return &m.Market
	}
	return nil
}

// FitFacts returns the headline figures of a series' model.
func FitFacts(s *garch.Series) []table.Fact {
	const tradingDays = 252
	volatility := func(sigma float64) string {
		return fmt.Sprintf("%s a day, %s a year", text.PercentTo(sigma, 2), text.Percent(sigma*math.Sqrt(tradingDays)))
	}
	longRun, persistence := volatility(math.Sqrt(s.LongRunVariance())), text.Fixed(s.Persistence(), 4)
	if s.Fit != nil && s.Fit.Capped() {
		longRun, persistence = text.Unavailable, persistence+", on its bound"
	} else {
		persistence += fmt.Sprintf(", half-life %s days", text.Fixed(math.Log(0.5)/math.Log(s.Persistence()), 1))
	}
	facts := []table.Fact{
		{Label: "Volatility", Value: volatility(s.NextSigma)},
		{Label: "Long-run", Value: longRun},
		{Label: "Persistence", Value: persistence},
	}
	if s.Returns > 0 {
		facts = append(facts, table.Fact{Label: "Log-likelihood", Value: text.Fixed(s.LogLik, 2) + " on " + text.Plural(s.Returns, "return")})
	}
	return facts
}

// FitEstimates lists a fitted series' parameters with their standard errors.
func FitEstimates(s *garch.Series) table.Table {
	t := table.Table{Columns: []table.Column{
		{Heading: "Parameter", Key: "name"}, {Heading: "Estimate", Key: "value"},
		{Heading: "Std error", Key: "se"}, {Heading: "Robust", Key: "robust_se"}, {Heading: "", Key: "note"},
	}}
	if s.Fit == nil {
		return t
	}
	for _, e := range s.Fit.Estimates {
		name, note := e.Name, ""
		if name == "a" || name == "b" {
			name = "DCC " + name
		}
		if e.OnBound {
			note = "on bound"
		}
		t.Add(table.Text(name), fitNumber(e.Value), optionalCell(e.SE, fitNumber), optionalCell(e.RobustSE, fitNumber), table.Text(note))
	}
	return t
}

// FitChecks lists the tests of a fitted series' standardised shocks.
func FitChecks(s *garch.Series) table.Table {
	t := table.Table{Columns: []table.Column{
		{Heading: "Residual check", Key: "name"}, {Heading: "Lags", Key: "lags"},
		{Heading: "Statistic", Key: "statistic"}, {Heading: "p", Key: "p_value"}, {Heading: "", Key: "verdict"},
	}}
	if s.Fit == nil {
		return t
	}
	for _, c := range s.Fit.Checks {
		verdict := "ok"
		if c.P < fitCheckLevel {
			verdict = fitChecks[c.Name].flag
		}
		t.Add(table.Text(fitChecks[c.Name].title), table.Count(c.Lags), table.Fixed(c.Statistic, 1), table.Fixed(c.P, 3), table.Text(verdict))
	}
	return t
}

func fitNumber(v float64) table.Cell { return table.Number(v, text.Significant(v, 4)) }
