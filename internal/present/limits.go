package present

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/tailpath/tailpath/finance/portfolio"
	"github.com/tailpath/tailpath/internal/table"
	"github.com/tailpath/tailpath/internal/text"
)

// LimitsSummary counts the limits in each state. A rule for each position counts once, in its worst.
func LimitsSummary(verdicts []portfolio.Verdict) string {
	counts, rules := map[portfolio.Status]int{}, byRule(verdicts)
	for _, rule := range rules {
		counts[rule[0].Status]++
	}
	var parts []string
	for _, status := range statuses {
		if counts[status] > 0 {
			parts = append(parts, fmt.Sprintf("%d %s", counts[status], statusWord(status)))
		}
	}
	switch len(parts) {
	case 0:
		return "no limits"
	case 1:
		return text.Plural(len(rules), "limit") + " " + statusWord(rules[0][0].Status)
	}
	return "of " + text.Plural(len(rules), "limit") + ", " + strings.Join(parts, ", ")
}

var statuses = []portfolio.Status{portfolio.Breached, portfolio.Undetermined, portfolio.Kept}

func statusWord(s portfolio.Status) string {
	if s == portfolio.Kept {
		return string(s)
	}
	return strings.ToUpper(string(s))
}

// byRule returns each rule's verdicts, the worst first.
func byRule(verdicts []portfolio.Verdict) (rules [][]portfolio.Verdict) {
	for i, v := range verdicts {
		if i == 0 || v.Rule != verdicts[i-1].Rule {
			rules = append(rules, nil)
		}
		rules[len(rules)-1] = append(rules[len(rules)-1], v)
	}
	for _, rule := range rules {
		slices.SortStableFunc(rule, func(a, b portfolio.Verdict) int {
			return cmp.Or(slices.Index(statuses, a.Status)-slices.Index(statuses, b.Status), cmp.Compare(orNaN(b.Value), orNaN(a.Value)))
		})
	}
	return rules
}

var measureNames = map[portfolio.Measure]string{
	portfolio.CrisisLoss: "Crisis loss", portfolio.TailLoss: "Tail loss", portfolio.ValueAtRisk: "VaR", portfolio.ExpectedShortfall: "ES",
	portfolio.GrossExposure: "Gross", portfolio.NetExposure: "Net", portfolio.PositionExposure: "Position", portfolio.GroupExposure: "Group",
	portfolio.DaysToSell: "Days to sell",
}

func measureCell(p *portfolio.Loss, m portfolio.Measure, v *float64) table.Cell {
	switch {
	case v == nil:
		return table.Missing()
	case m != portfolio.DaysToSell:
		return amountCell(p, *v)
	case *v > 0 && *v < 0.05:
		return table.Number(*v, "<0.1")
	}
	return table.Fixed(*v, 1)
}

func useCell(use *float64) table.Cell {
	if use == nil {
		return table.Missing()
	}
	return table.Number(*use, text.PercentTo(*use, 0))
}

var limitColumns = []table.Column{
	{Heading: "Measure", Key: "measure"}, {Heading: "Subject", Key: "subject"}, {Heading: "Value", Key: "value"},
	{Heading: "Limit", Key: "limit"}, {Heading: "Use", Key: "use"}, {Heading: "Status", Key: "status"},
}

// LimitsSheet has every verdict, in the JSON's words.
func LimitsSheet(p *portfolio.Loss, verdicts []portfolio.Verdict) table.Table {
	t := table.Table{Columns: append(slices.Clone(limitColumns), table.Column{Key: "reason"})}
	for _, v := range verdicts {
		t.Add(table.Text(string(v.Measure)), table.Text(v.Subject), measureCell(p, v.Measure, v.Value), measureCell(p, v.Measure, &v.Limit),
			useCell(v.Use), table.Text(string(v.Status)), table.Text(v.Reason))
	}
	return t
}

// LimitsTable shows each limit with its use, and with that before some trades if before is not nil.
// Of a limit on each subject it shows the nearest, and the first few that are not kept.
func LimitsTable(p *portfolio.Loss, verdicts, before []portfolio.Verdict) table.Table {
	const mostRows = 5
	t := table.Table{Title: "Limits", Columns: slices.Clone(limitColumns)}
	if before != nil {
		t.Columns = append(t.Columns, table.Column{Heading: "Use before", Key: "use_before"})
	}
	note := func(s string) {
		if !slices.Contains(t.Notes, s) {
			t.Notes = append(t.Notes, s)
		}
	}
	for _, rule := range byRule(verdicts) {
		open := slices.IndexFunc(append(slices.Clip(rule), portfolio.Verdict{Status: portfolio.Kept}), func(v portfolio.Verdict) bool { return v.Status == portfolio.Kept })
		for _, v := range rule[:max(1, min(open, mostRows))] {
			subject := v.Subject
			if open == 0 && len(rule) > 1 {
				subject += fmt.Sprintf(" (largest of %s)", text.Count(len(rule)))
			}
			row := []table.Cell{
				table.Text(measureNames[v.Measure]), table.Text(subject), measureCell(p, v.Measure, v.Value), measureCell(p, v.Measure, &v.Limit),
				useCell(v.Use), table.Text(statusWord(v.Status)),
			}
			if at := slices.IndexFunc(before, func(b portfolio.Verdict) bool { return b.Rule == v.Rule && b.Subject == v.Subject }); at >= 0 {
				row = append(row, useCell(before[at].Use))
			} else if before != nil {
				row = append(row, useCell(new(0.0)))
			}
			if t.Add(row...); v.Status == portfolio.Undetermined {
				note("Undetermined: " + v.Reason + ".")
			}
		}
		if open > mostRows {
			note(fmt.Sprintf("%s: %s more are not kept; --csv lists them all.", measureNames[rule[0].Measure], text.Count(open-mostRows)))
		}
	}
	return t
}

// WorstLimit returns the verdict that most needs attention: by its status, and then by its use.
func WorstLimit(verdicts []portfolio.Verdict) (portfolio.Verdict, bool) {
	if len(verdicts) == 0 {
		return portfolio.Verdict{}, false
	}
	return slices.MinFunc(verdicts, worseLimit), true
}

func worseLimit(a, b portfolio.Verdict) int {
	return cmp.Or(slices.Index(statuses, a.Status)-slices.Index(statuses, b.Status), cmp.Compare(orNaN(b.Use), orNaN(a.Use)))
}

// LimitName says what a limit is on, as in "Position ACME".
func LimitName(v portfolio.Verdict) string {
	return text.Clean(strings.TrimSpace(measureNames[v.Measure] + " " + v.Subject))
}

// Standing says in a word how a book stands against its limits, of which there must be some, and in a sentence why.
func Standing(p *portfolio.Loss, verdicts []portfolio.Verdict) (word, why string) {
	worst, _ := WorstLimit(verdicts)
	show := func(v *float64) string {
		if v == nil || worst.Measure == portfolio.DaysToSell || !(p.NAV > 0) {
			return measureCell(p, worst.Measure, v).Text
		}
		return text.Percent(*v / p.NAV)
	}
	word, why = statusWord(worst.Status), fmt.Sprintf("%s %s, limit %s", LimitName(worst), show(worst.Value), show(&worst.Limit))
	others := slices.DeleteFunc(slices.Clone(verdicts), func(v portfolio.Verdict) bool { return v.Status != worst.Status })
	switch {
	case worst.Status == portfolio.Undetermined:
		why = LimitName(worst) + ": " + worst.Reason
	case worst.Status == portfolio.Breached && len(others) > 1:
		word = fmt.Sprint(len(others), " ", word)
	}
	return text.Capital(word), why + "."
}

// LimitRows is LimitsTable for a narrow panel: the worst limit first, and of those that are kept only each rule's nearest.
func LimitRows(p *portfolio.Loss, verdicts, before []portfolio.Verdict) table.Table {
	var shown []portfolio.Verdict
	for _, rule := range byRule(verdicts) {
		shown = append(append(shown, rule[0]), slices.DeleteFunc(slices.Clone(rule[1:]), func(v portfolio.Verdict) bool { return v.Status != portfolio.Breached })...)
	}
	slices.SortStableFunc(shown, worseLimit)
	t := table.Table{Title: "Limits"}
	for _, v := range shown {
		one := LimitsTable(p, []portfolio.Verdict{v}, before).Only("measure", "use", "use_before", "status", "value", "limit")
		one.Rows[0][0] = table.Text(LimitName(v))
		if t.Columns, t.Rows = one.Columns, append(t.Rows, one.Rows[0]); t.Notes == nil {
			t.Notes = one.Notes
		}
	}
	return t
}
