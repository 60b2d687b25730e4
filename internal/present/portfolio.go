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
		facts = append(facts, table.Fact{Label: "Limit", Value: fmt.Sprintf("%s: %s, %s of NAV", statusWord(p.Limit.Status), Amount(p, p.Limit.Loss), text.Fraction(p.Limit.Share))})
	}
	parts := "net " + Amount(p, p.Value)
	for _, part := range navParts(p) {
		parts += ", " + part.Label + " " + part.Value
	}
	nav := Amount(p, p.NAV)
	if len(p.Converted) > 0 || holds(p, portfolio.Currency) {
		nav += " " + p.Currency
	}
	facts = append(append(facts, sideFacts(p)...), table.Fact{Label: "NAV", Value: fmt.Sprintf("%s (%s); gross value %s", nav, parts, Amount(p, p.Gross))})
	if exposureDiffers(p) {
		facts = append(facts, table.Fact{Label: "Exposure", Value: fmt.Sprintf("net %s, gross %s", Amount(p, p.NetExposure), Amount(p, p.GrossExposure))})
	}
	return append(facts, table.Fact{Label: "Modelled", Value: ModelledShare(p) + " of the gross exposure"})
}

// sideFacts says what the longs and the shorts lose, if there are both.
func sideFacts(p *portfolio.Loss) []table.Fact {
	side := func(s portfolio.Side) string {
		if s.ExpectedLoss < 0 {
			return Amount(p, s.Value) + ", gains " + Amount(p, -s.ExpectedLoss)
		}
		return Amount(p, s.Value) + ", loses " + Amount(p, s.ExpectedLoss)
	}
	if p.Long.Value == 0 || p.Short.Value == 0 {
		return nil
	}
	return []table.Fact{{Label: "Long side", Value: side(p.Long)}, {Label: "Short side", Value: side(p.Short)}}
}

func holds(p *portfolio.Loss, kind portfolio.Kind) bool {
	return slices.ContainsFunc(p.Contributions, func(c portfolio.Contribution) bool { return c.Kind == kind })
}

func exposureDiffers(p *portfolio.Loss) bool {
	return slices.ContainsFunc(p.Contributions, func(c portfolio.Contribution) bool { return c.Exposure != c.Value })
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
	keys := []string{"name", "value", "crisis_loss", "crisis_p05", "crisis_p95", "expected_loss", "share", "lrmes"}
	if p := r.Portfolio; p != nil && exposureDiffers(p) {
		keys = []string{"name", "value", "exposure", "crisis_loss", "expected_loss", "share", "lrmes"}
	}
	t := ContributionRows(r).Only(keys...)
	t.Notes = append([]string{TwoFigures(r)}, t.Notes...)
	return t
}

// ContributionRows has every figure of every position: the form for a spreadsheet.
func ContributionRows(r *workbench.RiskResult) table.Table {
	t := table.Table{Title: "Positions", Columns: slices.Concat([]table.Column{
		{Heading: "Position", Key: "name"}, {Heading: "Value", Key: "value"}, {Heading: "LRMES", Key: "lrmes"}, {Heading: "Error", Key: "se"},
		{Heading: "Shortcut", Key: "lrmes_beta"}, {Heading: "Loses", Key: "expected_loss"}, {Heading: "Share", Key: "share"},
	}, crisisLossColumns, []table.Column{
		{Heading: "Kind", Key: "kind"}, {Heading: "Group", Key: "group"}, {Heading: "Implied vol", Key: "implied_volatility"}, {Heading: "Exposure", Key: "exposure"},
	})}
	p := r.Portfolio
	if p == nil {
		return t
	}
	assets, value := r.Series(), 0.0
	for _, c := range byExpectedLoss(p) {
		a := assets[c.Series]
		t.Add(slices.Concat([]table.Cell{table.Text(c.Name), amountCell(p, c.Value), table.Percent(a.LRMES), errorCell(a.SE), shortcutCell(a.Shortcut),
			amountCell(p, c.ExpectedLoss), ratioCell(c.ExpectedLoss, p.ExpectedLoss)}, crisisLossCells(a.CrisisLoss),
			[]table.Cell{table.Text(string(c.Kind)), table.Text(c.Group), volatilityCell(c), amountCell(p, c.Exposure)})...)
		value += c.Value
	}
	t.Total = make([]table.Cell, len(t.Columns))
	t.Total[0], t.Total[1], t.Total[5] = table.Text("Total"), amountCell(p, value), amountCell(p, p.ExpectedLoss)
	t.Total[len(t.Total)-1] = amountCell(p, p.NetExposure)
	t.Notes = positionNotes(p)
	return t
}

func volatilityCell(c portfolio.Contribution) table.Cell {
	if c.Kind != portfolio.Option {
		return table.Missing()
	}
	return table.Percent(c.ImpliedVolatility)
}

func positionNotes(p *portfolio.Loss) (notes []string) {
	if holds(p, portfolio.Option) || holds(p, portfolio.Future) {
		notes = append(notes, "Beside an option or a future, the crisis loss and LRMES are its underlying's.")
	}
	if len(p.Converted) > 0 {
		notes = append(notes, fmt.Sprintf("%s: fitted in %s, so the figures include the currency's move.", text.List(p.Converted, 8), p.Currency))
	}
	for _, proxy := range p.Book.Proxied {
		notes = append(notes, fmt.Sprintf("%s is modelled by %s.", proxy.Name, proxy.Target()))
	}
	return notes
}

// OptionTable shows the book's options, the largest exposure first.
func OptionTable(p *portfolio.Loss) table.Table {
	t := table.Table{Title: "Options", Columns: []table.Column{
		{Heading: "Option", Key: "name"}, {Heading: "Contracts", Key: "contracts"}, {Heading: "Implied vol", Key: "implied_volatility"},
		{Heading: "From", Key: "volatility_from"}, {Heading: "Exposure", Key: "exposure"}, {Heading: "Loses", Key: "expected_loss"},
	}}
	for _, c := range ranked(p.Contributions, func(c portfolio.Contribution) float64 { return math.Abs(c.Exposure) }) {
		if c.Kind != portfolio.Option {
			continue
		}
		contracts := table.Missing()
		if !p.Book.Fractions {
			contracts = table.Number(c.Quantity, text.Exact(math.Round(100*c.Quantity)/100))
		}
		t.Add(table.Text(c.Name), contracts, volatilityCell(c), table.Text(c.VolatilityFrom), amountCell(p, c.Exposure), amountCell(p, c.ExpectedLoss))
	}
	return t
}

// GroupTable has the groups' subtotals: of the positions, of the crisis loss and of each replay.
func GroupTable(p *portfolio.Loss) table.Table {
	t := table.Table{Title: "Groups", Columns: []table.Column{
		{Heading: "Group", Key: "name"}, {Heading: "Value", Key: "value"}, {Heading: "Exposure", Key: "exposure"},
		{Heading: "Loses", Key: "expected_loss"}, {Heading: "Share", Key: "share"},
	}}
	value := 0.0
	for _, g := range ranked(p.Groups, func(g portfolio.GroupLoss) float64 { return g.ExpectedLoss }) {
		row := []table.Cell{table.Text(g.Name), amountCell(p, g.Value), amountCell(p, g.Exposure), amountCell(p, g.ExpectedLoss), ratioCell(g.ExpectedLoss, p.ExpectedLoss)}
		for _, r := range p.Replays {
			row = append(row, amountCell(p, r.Groups[slices.Index(p.Groups, g)].Loss))
		}
		t.Rows, value = append(t.Rows, row), value+g.Value
	}
	t.Total = []table.Cell{table.Text("Total"), amountCell(p, value), amountCell(p, p.NetExposure), amountCell(p, p.ExpectedLoss), {}}
	for _, r := range p.Replays {
		t.Columns, t.Total = append(t.Columns, table.Column{Heading: r.From.String(), Key: r.String()}), append(t.Total, amountCell(p, r.Loss))
		t.Notes = []string{"Under a date is the loss in the replay that starts on it."}
	}
	return t
}

// UnmodelledTable lists the holdings that are in the NAV but in no loss.
func UnmodelledTable(p *portfolio.Loss) table.Table {
	t := table.Table{Title: "Not modelled", Columns: []table.Column{
		{Heading: "Position", Key: "name"}, {Heading: "Value", Key: "value"}, {Heading: "Likely size", Key: "exposure"},
		{Heading: "Of gross", Key: "share"}, {Heading: "Why", Key: "reason"},
	}}
	for _, u := range p.Unmodelled {
		value, size, share := table.Missing(), table.Missing(), table.Missing()
		if u.Exposure != 0 {
			value, size, share = amountCell(p, u.Value), amountCell(p, u.Exposure), table.Number(u.Share, text.PercentTo(u.Share, 2))
		}
		t.Add(table.Text(u.Name), value, size, share, table.Text(u.Reason.Text(diag.Flag)))
	}
	if !slices.ContainsFunc(p.Unmodelled, func(u portfolio.Unmodelled) bool { return u.Exposure != u.Value }) {
		return t.Only("name", "value", "share", "reason")
	}
	return t
}

// ReplayTable shows what today's values would have lost in the past.
func ReplayTable(p *portfolio.Loss) table.Table {
	t := table.Table{Title: "Replays of past prices on today's values", Columns: []table.Column{
		{Heading: "From", Key: "from"}, {Heading: "To", Key: "to"}, {Heading: "Market's loss", Key: "market_loss"},
		{Heading: "Book's loss", Key: "loss"}, {Heading: "Of NAV", Key: "share_of_nav"},
		{Heading: "Worst loss", Key: "worst_loss"}, {Heading: "On", Key: "worst_date"},
	}}
	for _, r := range p.Replays {
		if len(r.Filled) > 0 {
			t.Notes = append(t.Notes, fmt.Sprintf("The replay from %s fills in %s from the market and a beta, with no price then.", r.From, text.List(r.Filled, 8)))
		}
		if len(r.Missing) > 0 {
			t.Notes = append(t.Notes, fmt.Sprintf("The replay from %s leaves out %s, with no price then.", r.From, text.List(r.Missing, 8)))
		}
		t.Add(table.Text(r.From.String()), table.Text(r.To.String()), table.Percent(r.MarketLoss), amountCell(p, r.Loss), ratioCell(r.Loss, p.NAV),
			amountCell(p, r.WorstLoss), table.Text(r.WorstDate.String()))
	}
	return t
}
