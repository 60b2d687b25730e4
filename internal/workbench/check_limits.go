package workbench

import (
	"context"
	"fmt"
	"os"
	"slices"
	"strings"

	"github.com/tailpath/tailpath/diag"
	"github.com/tailpath/tailpath/finance/portfolio"
	"github.com/tailpath/tailpath/internal/read/header"
	"github.com/tailpath/tailpath/internal/read/records"
	"github.com/tailpath/tailpath/internal/text"
)

// Limits are the rules of a limits file.
type Limits struct {
	Rules    []portfolio.Rule
	Warnings diag.List
	Files    []Input
}

// DemoLimits is the name for a limits file that means the built-in example, of which the demo's book breaches one.
const DemoLimits = "demo"

var demoRules = []portfolio.Rule{
	{Measure: portfolio.CrisisLoss, Limit: 0.3, OfNAV: true}, {Measure: portfolio.TailLoss, Limit: 0.6, OfNAV: true},
	{Measure: portfolio.ExpectedShortfall, Limit: 0.04, OfNAV: true}, {Measure: portfolio.GrossExposure, Limit: 1.5, OfNAV: true},
	{Measure: portfolio.PositionExposure, Limit: 0.2, OfNAV: true}, {Measure: portfolio.DaysToSell, Limit: 5},
}

// LoadLimits reads a table of measure, limit and subject. Without a file there are none.
func LoadLimits(ctx context.Context, src Source, path string) (Limits, error) {
	if path == "" {
		return Limits{}, nil
	}
	if _, err := os.Stat(path); err != nil && path == DemoLimits {
		return Limits{Rules: slices.Clone(demoRules)}, nil
	}
	t, input, err := LoadRecords(ctx, src, path, "measure|metric|limit type|type|kind", "limit|max|maximum|threshold|value",
		"subject|name|symbol|ticker|position|group|applies to|scope?")
	if err != nil {
		return Limits{}, err
	}
	limits := Limits{Files: []Input{input}}
	for _, row := range t.Rows {
		rule, err := limits.read(row, fmt.Sprintf("%s:%d", input.Path, row.Line))
		if err != nil {
			return Limits{}, err
		}
		limits.Rules = append(limits.Rules, rule)
	}
	for _, note := range t.Footnotes {
		if start, _, _ := strings.Cut(note, ":"); measureNamed(start) != "" || strings.Contains(note, "%") {
			return Limits{}, fmt.Errorf("%s: %q looks like a limit, but is not in the columns; split it, or start a comment with #", input.Path, note)
		}
	}
	if len(limits.Rules) == 0 {
		return Limits{}, fmt.Errorf("%s holds no limit; add a row like crisis_loss,25%%", input.Path)
	}
	if len(t.Unread) > 0 {
		limits.Warnings.Add(diag.Doubtful, input.Path, "%s: only measure, limit and subject are read, and not %s", input.Path, text.List(t.Unread, 4))
	}
	return limits, nil
}

// otherMeasureNames are the names that people write for a measure, beside its own in any spelling.
var otherMeasureNames = map[portfolio.Measure][]string{
	portfolio.CrisisLoss: {"expected crisis loss", "expected loss"}, portfolio.TailLoss: {"crisis tail loss", "tail"},
	portfolio.ValueAtRisk: {"value at risk"}, portfolio.ExpectedShortfall: {"expected shortfall", "shortfall", "cvar"},
	portfolio.GrossExposure: {"gross exposure"}, portfolio.NetExposure: {"net exposure"},
	portfolio.PositionExposure: {"position size", "position exposure"}, portfolio.GroupExposure: {"group exposure"},
	portfolio.DaysToSell: {"days to sell", "days to liquidate"},
}

// measureNamed returns "" for what is no measure.
func measureNamed(written string) portfolio.Measure {
	for _, m := range portfolio.Measures() {
		if slices.ContainsFunc(append([]string{string(m)}, otherMeasureNames[m]...), func(name string) bool { return header.Key(name) == header.Key(written) }) {
			return m
		}
	}
	return ""
}

func (l *Limits) read(row records.Row, source string) (portfolio.Rule, error) {
	rule := portfolio.Rule{Measure: measureNamed(row.Text("measure")), Subject: row.Text("subject"), Source: source}
	if rule.Measure == "" {
		return rule, row.Errorf("%q is not a measure; use one of %s", row.Text("measure"), strings.Trim(fmt.Sprint(portfolio.Measures()), "[]"))
	}
	if rule.Subject == "*" {
		rule.Subject = ""
	}
	n, err := row.Number("limit")
	if rule.Limit, rule.OfNAV = n.Value, n.Percent; err != nil || !n.Mark.IsNumber() {
		if rule.Limit, rule.OfNAV, err = parseLimit(row.Text("limit"), rule.Measure); err != nil {
			return rule, row.Errorf("%q is not a limit; write a share of NAV like 25%%, an amount like 2.5m, or a number of days", row.Text("limit"))
		}
	}
	switch {
	case rule.Measure == portfolio.DaysToSell:
		if !strings.Contains(row.Text("limit"), "%") && rule.OfNAV { // only the heading says percent
			rule.Limit, rule.OfNAV = 100*rule.Limit, false
		}
	case !rule.OfNAV && n.Mark.IsNumber() && n.Currency == "" && row.Headed("limit", "bp bps"):
		rule.Limit, rule.OfNAV = rule.Limit/1e4, true
	case !rule.OfNAV && rule.Limit > 0 && rule.Limit < 1:
		rule.OfNAV = true
		l.Warnings.Add(diag.Doubtful, source, "%s: %s is read as %s of NAV", source, text.Exact(rule.Limit), text.Fraction(rule.Limit))
	case !rule.OfNAV && rule.Limit >= 1 && rule.Limit <= 100:
		l.Warnings.Add(diag.Doubtful, source, "%s: %s is read as an amount of money; a share of NAV needs its %% sign", source, text.Exact(rule.Limit))
	}
	return rule, nil
}

// parseLimit reads what is not a plain number: 2.5m, 25% of NAV, 50bp, 3x, 5 days.
func parseLimit(written string, m portfolio.Measure) (limit float64, ofNAV bool, err error) {
	s := strings.ToLower(written)
	without := func(suffixes ...string) (found bool) {
		for _, suffix := range suffixes {
			rest, cut := strings.CutSuffix(s, suffix)
			s, found = strings.TrimSpace(rest), found || cut
		}
		return found
	}
	if m == portfolio.DaysToSell {
		without("days", "day", "d")
	}
	if without("nav", "of"); strings.HasSuffix(s, "%") || strings.HasSuffix(s, "bp") {
		limit, err = text.ParseFraction(s)
		return limit, true, err
	}
	ofNAV = without("x", "×")
	limit, err = text.ParseAmount(strings.TrimLeft(s, "$€£¥ "))
	return limit, ofNAV, err
}
