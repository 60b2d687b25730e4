package present

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/tailpath/tailpath/finance/portfolio"
	"github.com/tailpath/tailpath/finance/risk"
	"github.com/tailpath/tailpath/internal/demo"
	"github.com/tailpath/tailpath/internal/table"
	"github.com/tailpath/tailpath/internal/text"
	"github.com/tailpath/tailpath/internal/workbench"
)

// ErrorCaveat says what a standard error leaves out.
const ErrorCaveat = "± is one standard error of the simulation alone. The 5% to 95% range shows how little is known of one crisis."

// SimulatedNote marks a result from the demo's prices.
const SimulatedNote = "The prices are those of a " + demo.Label + "."

// Scenario says in words what the market is taken to do: "SP500 falls at least 40% in 126 trading days".
func Scenario(market string, req workbench.RiskRequest) string {
	days := text.Plural(req.Horizon, "trading day")
	var conditions []string
	for _, w := range req.Waypoints {
		conditions = append(conditions, fmt.Sprintf("is %s on day %d", waypointRange(w), w.Day))
	}
	switch {
	case req.Fall != 0:
		conditions = append(conditions, fmt.Sprintf("falls at least %s in %s", text.Fraction(req.Fall), days))
	case len(conditions) > 0:
		conditions = append(conditions, "ends anywhere after "+days)
	default:
		conditions = append(conditions, "moves freely for "+days)
	}
	last := len(conditions) - 1
	if last == 0 {
		return market + " " + conditions[0]
	}
	return market + " " + strings.Join(conditions[:last], ", ") + " and " + conditions[last]
}

func waypointRange(w workbench.Waypoint) string {
	switch {
	case w.Low == nil:
		return "at or below " + text.Fraction(*w.High)
	case w.High == nil:
		return "at or above " + text.Fraction(*w.Low)
	}
	return "between " + text.Fraction(*w.Low) + " and " + text.Fraction(*w.High)
}

// RiskTitle names the scenario.
func RiskTitle(r *workbench.RiskResult) string { return "Loss if " + Scenario(r.Market, r.Request) }

// RiskBasis says in one sentence what the figures rest on: the data, the window and the shocks.
func RiskBasis(r *workbench.RiskResult) string {
	basis := fmt.Sprintf("Fitted on %s to %s", r.From, r.AsOf)
	switch {
	case r.Request.Model == workbench.PaperModel && r.AsOf == 0:
		basis = "The paper's example model"
	case r.Request.Model != "" && r.AsOf == 0:
		basis = "The model in " + r.Request.Model
	case r.Request.Model != "":
		basis = fmt.Sprintf("The model in %s, as of %s", r.Request.Model, r.AsOf)
	}
	if r.Simulated {
		basis += " of the " + demo.Label
	}
	return fmt.Sprintf("%s, with %s shocks.", basis, r.Shocks)
}

// RiskFacts describes the crisis and its simulation.
func RiskFacts(r *workbench.RiskResult) []table.Fact {
	return []table.Fact{
		{Label: "Crisis probability", Value: probabilityWithOdds(r.CrisisProbability, r.CrisisProbabilitySE)},
		marketFact(r),
		{Label: "Simulation", Value: fmt.Sprintf("%s, %s, %s kernel, seed %d", r.Method, text.Plural(r.Paths, "path"), r.Kernel, r.Seed)},
	}
}

func marketFact(r *workbench.RiskResult) table.Fact {
	fact := table.Fact{Label: "Market's mean loss", Value: text.Percent(r.MarketLoss)}
	if r.Fall != nil {
		fact.Value += ", as the fall is at least " + text.Fraction(*r.Fall)
	}
	return fact
}

// BookFacts sums up a result that has a book: its loss with the market's beside it, and then the simulation.
func BookFacts(r *workbench.RiskResult) []table.Fact {
	crisis := slices.DeleteFunc(RiskFacts(r), func(f table.Fact) bool { return f == marketFact(r) })
	return append(slices.Insert(PortfolioFacts(r.Portfolio), 1, marketFact(r)), crisis...)
}

func probabilityWithOdds(p, se float64) string {
	chance := text.Probability(p)
	if se > 0 {
		chance += " ± " + probabilityError(p, se)
	}
	if odds := 1 / p; odds >= 2 && odds < 1e9 {
		unit := math.Max(1, math.Pow(10, math.Floor(math.Log10(odds))-1))
		chance += fmt.Sprintf(" (1 in %s)", text.Fixed(math.Round(odds/unit)*unit, 0))
	}
	return chance
}

// probabilityError writes se in the unit that text.Probability chooses for p.
func probabilityError(p, se float64) string {
	if p < 1e-4 {
		return text.Significant(se, 1)
	}
	return text.PercentTo(se, min(8, max(0, int(math.Ceil(-math.Log10(100*se))))))
}

// Riskiest returns the name of the asset with the highest crisis loss, or the market's if there is none.
func Riskiest(r *workbench.RiskResult) string {
	if len(r.Assets) == 0 {
		return r.Market
	}
	return slices.MaxFunc(r.Assets, func(a, b workbench.AssetRisk) int { return cmp.Compare(a.Crisis, b.Crisis) }).Name
}

// TwoFigures says in one line how the crisis loss differs from LRMES.
func TwoFigures(r *workbench.RiskResult) string {
	if r.LossModel == risk.DCC {
		return "Here the crisis loss is LRMES, the published GJR-DCC measure, which understates crashes."
	}
	return "The crisis loss is calibrated on real crashes; LRMES is the published GJR-DCC measure, which understates them."
}

// RiskTable ranks the assets by their crisis loss.
func RiskTable(r *workbench.RiskResult) table.Table {
	t := RiskRows(r)
	slices.SortStableFunc(t.Rows, func(a, b []table.Cell) int {
		at := len(a) - len(crisisLossColumns)
		return cmp.Compare(b[at].Value, a[at].Value)
	})
	t = t.Only("name", "crisis_loss", "crisis_p05", "crisis_p95", "crisis_se", "crisis_beta", "lrmes", "se", "lrmes_beta", "srisk")
	t.Notes = []string{TwoFigures(r), "Both are mean losses in the crisis; 5% and 95% are quantiles of the first. The shortcut is 1 − (1 − fall)^beta, at today's DCC beta."}
	return t
}

// RiskRows has every figure of every asset, ranked by LRMES: the form for a spreadsheet.
func RiskRows(r *workbench.RiskResult) table.Table {
	t := table.Table{Columns: append(assetRiskColumns(r.SRISK != nil), crisisLossColumns...)}
	assets, series := ranked(r.Assets, func(a workbench.AssetRisk) float64 { return a.LRMES }), r.Series()
	for _, a := range r.CrisisOnly {
		assets = append(assets, series[a.Name])
	}
	for _, a := range assets {
		t.Add(append(assetRiskCells(a, r.SRISK != nil), crisisLossCells(a.CrisisLoss)...)...)
	}
	return t
}

var crisisLossColumns = []table.Column{
	{Heading: "Crisis loss", Key: "crisis_loss"}, {Heading: "Error", Key: "crisis_se"}, {Heading: "5%", Key: "crisis_p05"},
	{Heading: "Median", Key: "crisis_p50"}, {Heading: "95%", Key: "crisis_p95"}, {Heading: "Beta", Key: "crisis_beta"},
}

func crisisLossCells(c workbench.CrisisLoss) []table.Cell {
	return []table.Cell{
		table.Percent(c.Crisis), errorCell(c.CrisisSE), table.Percent(c.CrisisP05), table.Percent(c.CrisisP50), table.Percent(c.CrisisP95), table.Fixed(c.CrisisBeta, 2),
	}
}

func assetRiskColumns(srisk bool) []table.Column {
	columns := []table.Column{
		{Heading: "Asset", Key: "name"}, {Heading: "LRMES", Key: "lrmes"}, {Heading: "Error", Key: "se"},
		{Heading: "5%", Key: "loss_p05"}, {Heading: "Median", Key: "loss_p50"}, {Heading: "95%", Key: "loss_p95"},
		{Heading: "Capped", Key: "capped_share"}, {Heading: "Beta", Key: "beta"}, {Heading: "Shortcut", Key: "lrmes_beta"},
	}
	if srisk {
		columns = append(columns, table.Column{Heading: "SRISK", Key: "srisk"})
	}
	return columns
}

func assetRiskCells(a workbench.AssetRisk, srisk bool) []table.Cell {
	cells := []table.Cell{
		table.Text(a.Name), table.Percent(a.LRMES), errorCell(a.SE), table.Percent(a.LossP05), table.Percent(a.LossP50), table.Percent(a.LossP95),
		table.Percent(a.CappedShare), table.Fixed(a.Beta, 2), shortcutCell(a.Shortcut),
	}
	if srisk {
		cells = append(cells, optionalCell(a.SRISK, sheetCell))
	}
	return cells
}

// sheetCell shows a balance-sheet figure in full: its unit is often millions, which "1.2k" would hide.
func sheetCell(v float64) table.Cell {
	if math.Abs(v) < 100 {
		return table.Fixed(v, 2)
	}
	return table.Fixed(v, 0)
}

// SRISKTable ranks the firms by the capital that they would lack. It is empty unless SRISK was asked for.
func SRISKTable(r *workbench.RiskResult) table.Table {
	t := table.Table{Title: "SRISK: the capital lacking in the crisis", Columns: []table.Column{
		{Heading: "Firm", Key: "name"}, {Heading: "SRISK", Key: "srisk"}, {Heading: "Share", Key: "share"},
		{Heading: "LRMES", Key: "lrmes"}, {Heading: "Market value", Key: "market_cap"}, {Heading: "Liabilities", Key: "liabilities"},
	}}
	if r.SRISK == nil {
		return t
	}
	firms := slices.DeleteFunc(slices.Clone(r.Assets), func(a workbench.AssetRisk) bool { return a.SRISK == nil })
	for _, a := range ranked(firms, func(a workbench.AssetRisk) float64 { return *a.SRISK }) {
		t.Add(table.Text(a.Name), sheetCell(*a.SRISK), table.Percent(max(*a.SRISK, 0)/cmp.Or(r.SRISK.Total, 1)),
			table.Percent(a.LRMES), sheetCell(*a.MarketCap), sheetCell(*a.Liabilities))
	}
	t.Total = []table.Cell{table.Text("Total"), sheetCell(r.SRISK.Total), {}, {}, {}, {}}
	t.Notes = []string{fmt.Sprintf("In the balance sheets' money, with a capital ratio of %s and %s of separate accounts counted as liabilities. "+
		"The total adds the shortfalls and ignores surpluses.", text.Fraction(r.SRISK.CapitalRatio), text.Fraction(r.SRISK.SeparateShare))}
	return t
}

// WindowTable sets the fitting windows side by side, for each asset and for the book.
func WindowTable(windows []workbench.WindowRisk) table.Table {
	t := table.Table{Title: "LRMES by fitting window", Columns: []table.Column{{Heading: "Asset", Key: "name"}}}
	if len(windows) == 0 {
		return t
	}
	longest := windows[len(windows)-1]
	var spans []string
	for _, w := range windows {
		t.Columns = append(t.Columns, table.Column{Heading: w.Window, Key: "lrmes_" + w.Window})
		spans = append(spans, fmt.Sprintf("%s from %s", w.Window, w.From))
	}
	t.Columns = append(t.Columns, table.Column{Heading: "Spread", Key: "spread"})
	row := func(name string, show func(float64) table.Cell, value func(workbench.WindowRisk) *float64) []table.Cell {
		cells, low, high := []table.Cell{table.Text(name)}, math.Inf(1), math.Inf(-1)
		for _, w := range windows {
			v := value(w)
			if v != nil {
				low, high = min(low, *v), max(high, *v)
			}
			cells = append(cells, optionalCell(v, show))
		}
		return append(cells, show(high-low))
	}
	for _, a := range ranked(longest.Assets, func(a workbench.WindowAsset) float64 { return a.LRMES }) {
		if longest.Book != nil && !slices.ContainsFunc(longest.Book.Positions, func(p portfolio.Position) bool { return p.Series == a.Name }) {
			continue
		}
		t.Add(row(a.Name, table.Percent, func(w workbench.WindowRisk) *float64 {
			if found, ok := w.Asset(a.Name); ok {
				return &found.LRMES
			}
			return nil
		})...)
	}
	t.Notes = []string{"Windows: " + strings.Join(spans, ", ") + "."}
	if longest.Book == nil {
		return t
	}
	amount := func(v float64) table.Cell { return table.Number(v, longest.Book.Amount(v)) }
	t.Total = row("The book", amount, func(w workbench.WindowRisk) *float64 { return w.ExpectedLoss })
	if len(t.Rows) == 0 { // the book holds only the market
		t.Rows, t.Total = append(t.Rows, t.Total), nil
	}
	var books []*portfolio.Book
	var shares []string
	for _, w := range windows {
		books, shares = append(books, w.Book), append(shares, modelledShare(w.Book)+" on "+w.Window)
	}
	if modelledVaries(books) {
		t.Notes = append(t.Notes, "The book's losses cover different positions: of its gross exposure, "+strings.Join(shares, ", ")+".")
	}
	return t
}
