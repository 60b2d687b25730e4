package present

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/tailpath/tailpath/finance/portfolio"
	"github.com/tailpath/tailpath/internal/table"
	"github.com/tailpath/tailpath/internal/text"
	"github.com/tailpath/tailpath/internal/workbench"
)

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

// ChangeRows is ChangeTable for a narrow panel, with the names under their figure.
func ChangeRows(r *workbench.CheckResult) table.Table {
	t := ChangeTable(r, 3)
	t.Notes = nil
	for _, row := range t.Rows {
		if row[0].Text == "" {
			row[0].Text = " " + row[1].Text
		}
	}
	return t.Only("figure", "change", "trades", "prices", "model", "from", "to")
}
