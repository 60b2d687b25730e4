package present

import (
	"fmt"
	"math"
	"slices"

	"github.com/tailpath/tailpath/diag"
	"github.com/tailpath/tailpath/finance/portfolio"
	"github.com/tailpath/tailpath/internal/table"
	"github.com/tailpath/tailpath/internal/text"
	"github.com/tailpath/tailpath/internal/workbench"
)

// Amount formats an amount of the book: as money, or as a share of NAV if the holdings are only weights.
func Amount(p *portfolio.Loss, v float64) string { return p.Book.Amount(v) }

func amountCell(p *portfolio.Loss, v float64) table.Cell { return table.Number(v, Amount(p, v)) }

// ratioCell shows part/whole, which cannot be had for a whole of zero or less.
func ratioCell(part, whole float64) table.Cell {
	if whole <= 0 {
		return table.Missing()
	}
	return table.Percent(part / whole)
}

// PortfolioFacts sums up a book's crisis loss.
func PortfolioFacts(p *portfolio.Loss) []table.Fact {
	loss := Amount(p, p.ExpectedLoss) + " ± " + Amount(p, p.SE)
	if p.ShareOfNAV != nil && !p.Book.Fractions {
		loss += ", " + text.Percent(*p.ShareOfNAV) + " of NAV"
	}
	facts := []table.Fact{
		{Label: "Expected crisis loss", Value: loss},
		{Label: "5%, median, 95%", Value: Amount(p, p.LossP05) + ", " + Amount(p, p.LossP50) + ", " + Amount(p, p.LossP95)},
		{Label: "Tail loss", Value: Amount(p, p.TailLoss) + ", the mean of the worst 5%"},
	}
	facts = append(facts, drawdownFacts(p)...)
	if p.Limit != nil {
		state := "kept"
		if p.Limit.Breached {
			state = "BREACHED"
		}
		facts = append(facts, table.Fact{Label: "Limit", Value: fmt.Sprintf("%s: %s, %s of NAV", state, Amount(p, p.Limit.Loss), text.Fraction(p.Limit.Share))})
	}
	side := func(s portfolio.Side) string {
		if s.ExpectedLoss < 0 {
			return Amount(p, s.Value) + ", gains " + Amount(p, -s.ExpectedLoss)
		}
		return Amount(p, s.Value) + ", loses " + Amount(p, s.ExpectedLoss)
	}
	if p.Long.Value != 0 && p.Short.Value != 0 {
		facts = append(facts, table.Fact{Label: "Long side", Value: side(p.Long)}, table.Fact{Label: "Short side", Value: side(p.Short)})
	}
	return append(facts,
		table.Fact{Label: "NAV", Value: fmt.Sprintf("%s (net %s, gross %s, cash %s)", Amount(p, p.NAV), Amount(p, p.Value), Amount(p, p.Gross), Amount(p, p.Cash))},
		table.Fact{Label: "Modelled", Value: ModelledShare(p) + " of the positions' gross value"})
}

// ModelledShare shows the share of the book that is modelled, and never rounds a part up to the whole.
func ModelledShare(p *portfolio.Loss) string { return modelledShare(p.Book) }

func modelledShare(b *portfolio.Book) string {
	switch share := b.ModelledShare(); {
	case len(b.Unmodelled) == 0:
		return "100%"
	case share == 1:
		return "under 100%"
	case share > 0.999:
		return text.PercentTo(math.Floor(share*1e4)/1e4, 2)
	default:
		return text.Percent(share)
	}
}

// modelledVaries reports whether the books leave out different positions, so that their losses cannot be compared.
func modelledVaries(books []*portfolio.Book) bool {
	return slices.ContainsFunc(books, func(b *portfolio.Book) bool {
		return !slices.EqualFunc(b.Unmodelled, books[0].Unmodelled, func(u, v portfolio.Unmodelled) bool { return u.Name == v.Name })
	})
}

func modelledCell(b *portfolio.Book) table.Cell {
	return table.Number(b.ModelledShare(), modelledShare(b))
}

// ContributionTable ranks the book's positions by their part in the expected loss.
func ContributionTable(r *workbench.RiskResult) table.Table {
	t := ContributionRows(r).Only("name", "value", "crisis_loss", "crisis_p05", "crisis_p95", "expected_loss", "share", "lrmes")
	t.Notes = append([]string{TwoFigures(r)}, t.Notes...)
	return t
}

// ContributionRows has every figure of every position: the form for a spreadsheet.
func ContributionRows(r *workbench.RiskResult) table.Table {
	t := table.Table{Title: "Positions", Columns: append([]table.Column{
		{Heading: "Position", Key: "name"}, {Heading: "Value", Key: "value"}, {Heading: "LRMES", Key: "lrmes"}, {Heading: "Error", Key: "se"},
		{Heading: "Shortcut", Key: "lrmes_beta"}, {Heading: "Loses", Key: "expected_loss"}, {Heading: "Share", Key: "share"},
	}, crisisLossColumns...)}
	p := r.Portfolio
	if p == nil {
		return t
	}
	assets := r.Series()
	for _, c := range ranked(p.Contributions, func(c portfolio.Contribution) float64 { return c.ExpectedLoss }) {
		a := assets[c.Series]
		t.Add(append([]table.Cell{table.Text(c.Name), amountCell(p, c.Value), table.Percent(a.LRMES), errorCell(a.SE), shortcutCell(a.Shortcut),
			amountCell(p, c.ExpectedLoss), ratioCell(c.ExpectedLoss, p.ExpectedLoss)}, crisisLossCells(a.CrisisLoss)...)...)
	}
	t.Total = make([]table.Cell, len(t.Columns))
	t.Total[0], t.Total[1], t.Total[5] = table.Text("Total"), amountCell(p, p.Value), amountCell(p, p.ExpectedLoss)
	for _, proxy := range p.Book.Proxied {
		t.Notes = append(t.Notes, fmt.Sprintf("%s is modelled by %s.", proxy.Name, proxy.Target()))
	}
	return t
}

// UnmodelledTable lists the holdings that are in the NAV but in no loss.
func UnmodelledTable(p *portfolio.Loss) table.Table {
	t := table.Table{Title: "Not modelled", Columns: []table.Column{
		{Heading: "Position", Key: "name"}, {Heading: "Value", Key: "value"}, {Heading: "Of gross", Key: "share"}, {Heading: "Why", Key: "reason"},
	}}
	for _, u := range p.Unmodelled {
		value, share := table.Missing(), table.Missing()
		if u.Value != 0 {
			value, share = amountCell(p, u.Value), table.Number(u.Share, text.PercentTo(u.Share, 2))
		}
		t.Add(table.Text(u.Name), value, share, table.Text(u.Reason.Text(diag.Flag)))
	}
	return t
}

// ReplayTable shows what today's values would have lost in the past.
func ReplayTable(p *portfolio.Loss) table.Table {
	t := table.Table{Title: "Replays of past prices on today's values", Columns: []table.Column{
		{Heading: "From", Key: "from"}, {Heading: "To", Key: "to"}, {Heading: "Market's loss", Key: "market_loss"},
		{Heading: "Book's loss", Key: "loss"}, {Heading: "Of NAV", Key: "share_of_nav"},
	}}
	for _, r := range p.Replays {
		if len(r.Missing) > 0 {
			t.Notes = append(t.Notes, fmt.Sprintf("The replay from %s leaves out %s, with no price then.", r.From, text.List(r.Missing, 8)))
		}
		t.Add(table.Text(r.From.String()), table.Text(r.To.String()), table.Percent(r.MarketLoss), amountCell(p, r.Loss), ratioCell(r.Loss, p.NAV))
	}
	return t
}
