package present

import (
	"fmt"
	"math"
	"slices"

	"github.com/tailpath/tailpath/finance/portfolio"
	"github.com/tailpath/tailpath/internal/table"
	"github.com/tailpath/tailpath/internal/text"
	"github.com/tailpath/tailpath/internal/workbench"
)

// StressTitle names the one scenario, or says how many there are.
func StressTitle(r *workbench.StressResult) string {
	if len(r.Scenarios) == 1 {
		return "Loss if " + r.Scenarios[0].Condition()
	}
	return "Loss in " + text.Plural(len(r.Scenarios), "scenario")
}

// StressBasis says what the figures rest on.
func StressBasis(r *workbench.StressResult) string {
	return RiskBasis(&workbench.RiskResult{AsOf: r.AsOf, From: r.From, Simulated: r.Simulated, Shocks: r.Shocks, LossModel: r.LossModel, Request: r.Request.Risk})
}

// A scenarioColumn is one of the comparison's.
type scenarioColumn struct {
	table.Column
	cell func(*workbench.ScenarioResult) table.Cell
}

func probabilityCell(p float64) table.Cell { return table.Number(p, text.Probability(p)) }

// StressTable compares the scenarios, one in each row and in their order.
func StressTable(r *workbench.StressResult) table.Table {
	type scenario = *workbench.ScenarioResult
	t, columns := table.Table{}, []scenarioColumn{}
	add := func(heading, key string, cell func(scenario) table.Cell) {
		columns = append(columns, scenarioColumn{table.Column{Heading: heading, Key: key}, cell})
	}
	some := func(has func(scenario) bool) bool { return slices.ContainsFunc(r.Scenarios, has) }
	add("Scenario", "name", func(s scenario) table.Cell { return table.Text(s.Name) })
	add("Days", "horizon", func(s scenario) table.Cell { return table.Count(s.Horizon) })
	if some(func(s scenario) bool { return s.Probability != nil }) {
		add("Probability", "probability", func(s scenario) table.Cell { return optionalCell(s.Probability, probabilityCell) })
	}
	add("Market", "market_loss", func(s scenario) table.Cell { return table.Percent(s.MarketLoss) })
	if some(func(s scenario) bool { return s.Portfolio != nil }) {
		add("Book", "expected_loss", func(s scenario) table.Cell { return amountCell(s.Portfolio, s.Portfolio.ExpectedLoss) })
		add("Of NAV", "share_of_nav", func(s scenario) table.Cell { return optionalCell(s.Portfolio.ShareOfNAV, table.Percent) })
		add("95%", "loss_p95", func(s scenario) table.Cell {
			if s.Replay != nil {
				return table.Missing()
			}
			return amountCell(s.Portfolio, s.Portfolio.LossP95)
		})
		if some(func(s scenario) bool { return s.Portfolio.Drawdown != nil }) {
			add("Worst", "worst_loss", func(s scenario) table.Cell { return amountCell(s.Portfolio, s.Portfolio.WorstLoss) })
			add("Floor", "floor_probability", func(s scenario) table.Cell { return table.Percent(s.Portfolio.FloorProbability) })
			t.Notes = append(t.Notes, "Worst is the largest loss on the way, on average. "+floorNote(r.Scenarios[0].Portfolio.Floor))
		}
		if some(func(s scenario) bool { return s.Portfolio.Limit != nil }) {
			add("Limit", "limit", func(s scenario) table.Cell {
				return table.Text(statusWord(s.Portfolio.Limit.Status))
			})
		}
		add("Loses most", "loses_most", losesMost)
	} else {
		add("Mean series", "mean_loss", meanAssetLoss)
		add("Loses most", "loses_most", func(s scenario) table.Cell { return table.Text(hardestHit(s).Name) })
		add("Its loss", "largest_loss", func(s scenario) table.Cell { return knownPercent(hardestHit(s).Loss) })
	}
	for _, c := range columns {
		t.Columns = append(t.Columns, c.Column)
	}
	for _, s := range r.Scenarios {
		var row []table.Cell
		for _, c := range columns {
			row = append(row, c.cell(s))
		}
		t.Add(row...)
	}
	t.Notes = slices.Insert(t.Notes, 0, "Each figure is a mean loss, so a gain is negative. What is not shocked moves as the model says it would.")
	for _, s := range r.Scenarios {
		if p := s.Portfolio; p != nil && s.Replay != nil && p.Replays[0].WorstLoss > max(p.ExpectedLoss, 0)+0.005*math.Abs(p.NAV) {
			t.Notes = append(t.Notes, fmt.Sprintf("In the %s the trough is a loss of %s, on %s.", s.Name, Amount(p, p.Replays[0].WorstLoss), p.Replays[0].WorstDate))
		}
	}
	return t
}

func knownPercent(v float64) table.Cell {
	if math.IsNaN(v) {
		return table.Missing()
	}
	return table.Percent(v)
}

func byExpectedLoss(p *portfolio.Loss) []portfolio.Contribution {
	return ranked(p.Contributions, func(c portfolio.Contribution) float64 { return c.ExpectedLoss })
}

func losesMost(s *workbench.ScenarioResult) table.Cell {
	if first := byExpectedLoss(s.Portfolio)[0]; first.ExpectedLoss > 0 {
		return table.Text(first.Name)
	}
	return table.Text("")
}

func meanAssetLoss(s *workbench.ScenarioResult) table.Cell {
	sum := 0.0
	for _, a := range byLoss(s) { // in an order that the files' does not affect
		sum += a.Loss
	}
	return knownPercent(sum / float64(len(s.Assets)))
}

func byLoss(s *workbench.ScenarioResult) []workbench.StressedAsset {
	return ranked(s.Assets, func(a workbench.StressedAsset) float64 { return a.Loss })
}

func hardestHit(s *workbench.ScenarioResult) workbench.StressedAsset {
	return append(byLoss(s), workbench.StressedAsset{Loss: math.NaN()})[0]
}

// ScenarioFacts gives a scenario's probability, the market's loss and the book's.
func ScenarioFacts(s *workbench.ScenarioResult) (facts []table.Fact) {
	if s.Probability != nil {
		facts = append(facts, table.Fact{Label: "Probability", Value: probabilityWithOdds(*s.Probability, *s.ProbabilitySE)})
	}
	market := text.Percent(s.MarketLoss)
	if s.MarketSE > 0 {
		market += " ± " + text.PercentTo(s.MarketSE, 2)
	}
	facts = append(facts, table.Fact{Label: "Market's mean loss", Value: market})
	if s.Portfolio != nil {
		facts = append(facts, PortfolioFacts(s.Portfolio)...)
	}
	return facts
}

func floorNote(floor float64) string {
	return "Floor is the probability that NAV closes at or below " + text.Fraction(floor) + " of today's on some day."
}

// drawdownFacts says what happens on the way, if a floor was given.
func drawdownFacts(p *portfolio.Loss) []table.Fact {
	if p.Drawdown == nil {
		return nil
	}
	touched := text.Percent(p.FloorProbability)
	if p.FloorSE > 0 {
		touched = text.Probability(p.FloorProbability) + " ± " + probabilityError(p.FloorProbability, p.FloorSE)
	}
	return []table.Fact{
		{Label: "Worst loss on the way", Value: Amount(p, p.WorstLoss) + " on average; 95%: " + Amount(p, p.WorstLossP95)},
		{Label: "Touches the floor", Value: fmt.Sprintf("%s (NAV at or below %s, %s of today's)", touched, Amount(p, p.Floor*p.NAV), text.Fraction(p.Floor))},
	}
}

// ScenarioAssets ranks the series by their loss.
func ScenarioAssets(s *workbench.ScenarioResult) table.Table {
	t := table.Table{Title: "Series", Columns: []table.Column{
		{Heading: "Series", Key: "name"}, {Heading: "Loss", Key: "crisis_loss"}, {Heading: "Error", Key: "crisis_se"},
		{Heading: "5%", Key: "crisis_p05"}, {Heading: "Median", Key: "crisis_p50"}, {Heading: "95%", Key: "crisis_p95"},
	}}
	for _, a := range byLoss(s) {
		t.Add(table.Text(a.Name), table.Percent(a.Loss), errorCell(a.SE), table.Percent(a.P05), table.Percent(a.P50), table.Percent(a.P95))
	}
	return t
}

// ScenarioGroups ranks the groups by their members' loss, with what the book holds of each.
func ScenarioGroups(s *workbench.ScenarioResult) table.Table {
	t := table.Table{Title: "Groups", Columns: []table.Column{{Heading: "Group", Key: "name"}, {Heading: "Members", Key: "members"}, {Heading: "Their loss", Key: "crisis_loss"}}}
	p := s.Portfolio
	if p != nil {
		t.Columns = append(t.Columns, table.Column{Heading: "Exposure", Key: "exposure"}, table.Column{Heading: "Book's loss", Key: "expected_loss"})
	}
	for _, g := range ranked(s.Groups, func(g portfolio.GroupMove) float64 { return g.Loss }) {
		row := []table.Cell{table.Text(g.Name), table.Count(g.Members), table.Percent(g.Loss)}
		if p != nil {
			held := append(slices.DeleteFunc(slices.Clone(p.Groups), func(h portfolio.GroupLoss) bool { return h.Name != g.Name }), portfolio.GroupLoss{})[0]
			row = append(row, amountCell(p, held.Exposure), amountCell(p, held.ExpectedLoss))
		}
		t.Add(row...)
	}
	return t
}

// ScenarioPositions ranks the book's positions by their loss. It is empty without a book.
func ScenarioPositions(s *workbench.ScenarioResult) table.Table {
	t := table.Table{Title: "Positions", Columns: []table.Column{
		{Heading: "Position", Key: "name"}, {Heading: "Value", Key: "value"}, {Heading: "Exposure", Key: "exposure"},
		{Heading: "Series' loss", Key: "crisis_loss"}, {Heading: "Book's loss", Key: "expected_loss"}, {Heading: "Of NAV", Key: "share_of_nav"},
	}}
	p := s.Portfolio
	if p == nil {
		return t
	}
	for _, c := range byExpectedLoss(p) {
		t.Add(table.Text(c.Name), amountCell(p, c.Value), amountCell(p, c.Exposure), knownPercent(s.Loss(c.Series)), amountCell(p, c.ExpectedLoss), ratioCell(c.ExpectedLoss, p.NAV))
	}
	t.Total = []table.Cell{table.Text("Total"), amountCell(p, p.Value), amountCell(p, p.NetExposure), {}, amountCell(p, p.ExpectedLoss), ratioCell(p.ExpectedLoss, p.NAV)}
	return t
}
