package tui

import (
	"encoding/csv"
	"fmt"
	"math"
	"strconv"
	"strings"
	"testing"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/tailpath/tailpath/data"
	"github.com/tailpath/tailpath/internal/text"
	"github.com/tailpath/tailpath/internal/workbench"
	"github.com/tailpath/tailpath/tui/internal/layout"
)

func near(x, y float64) bool { return math.Abs(x-y) <= 1e-9*max(math.Abs(x), math.Abs(y)) }

func csvRows(t *testing.T, path string) (rows []map[string]string) {
	t.Helper()
	records, err := csv.NewReader(strings.NewReader(read(t, path))).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	for _, record := range records[1:] {
		row := map[string]string{}
		for i, key := range records[0] {
			row[key] = record[i]
		}
		rows = append(rows, row)
	}
	return rows
}

func TestFromABreachToTicketsInUnderTwentyKeys(t *testing.T) {
	inScratchFolder(t)
	d, pressed := start(t, Options{Flags: map[string][]string{"precision": {"0.004"}}}).rest(), 0
	press := func(keys string) *driver {
		for key := range strings.FieldsSeq(keys) {
			d.keys(key)
			pressed++
		}
		return d
	}
	d.wantShown("BREACHED: Crisis loss", "loses most")
	before := d.jobs.priced.Value.Portfolio
	press("-").wantShown(text.Money(before.ExpectedLoss)+" → ", "Change")
	press("u C").wantShown("[5 Trade]", "limits kept", text.Money(before.ExpectedLoss)+" → ")
	orders := d.jobs.proposal.Value.orders
	press("A T enter").wantShown("Wrote tickets.csv")
	press("1").wantShown("Kept")

	after := d.jobs.priced.Value.Portfolio
	if share := after.ExpectedLoss / before.NAV; pressed >= 20 || share > 0.3 || share < 0.299 || !near(after.NAV, before.NAV) {
		t.Errorf("after %d keys the loss is %g of the NAV, which went from %g to %g", pressed, share, before.NAV, after.NAV)
	}
	ticketed := map[string]float64{}
	for _, ticket := range csvRows(t, "tickets.csv") {
		shares, _ := strconv.ParseFloat(ticket["shares"], 64)
		ticketed[ticket["name"]] += shares
	}
	for _, o := range orders {
		if ticketed[o.Name] != o.Shares {
			t.Errorf("the tickets trade %g of %s, and the cut %g", ticketed[o.Name], o.Name, o.Shares)
		}
	}
}

func TestEditsSettleInCashWhateverTheBooksMeasure(t *testing.T) {
	inScratchFolder(t)
	for _, book := range []string{
		bookCSV,
		"name,shares\nPIGGYBANK,10000\nBYTEMILL,300\n",
		"name,weight\nPIGGYBANK,70%\nBYTEMILL,20%\ncash,10%\n",
	} {
		write(t, "book.csv", book)
		d := start(t, small("book.csv")).rest()
		before := d.jobs.priced.Value.Portfolio
		after := d.keys("x").wantShown("→").jobs.priced.Value.Portfolio
		if !near(after.NAV, before.NAV) || !near(after.Cash, before.Cash+before.Contributions[0].Value) {
			t.Errorf("%q: closing %g took the NAV from %g to %g, and cash from %g to %g", book, before.Contributions[0].Value, before.NAV, after.NAV, before.Cash, after.Cash)
		}
	}
}

func TestATradeIsTriedByAmountOrShareAndScheduled(t *testing.T) {
	inScratchFolder(t)
	d := start(t, small("book.csv")).rest()
	d.keys("t", "-400k", "enter").wantShown("600.0k").keys("t", "-50%", "enter").wantShown("300.0k")
	d.keys("T").wantShown("[5 Trade]", "sell", "-700.0k")
	if got := d.jobs.plan.Value.After.Contributions[0].Value; math.Abs(got-300_000) > 100 { // within a share
		t.Errorf("the plan leaves %g", got)
	}
}

func TestUndoGoesBackOneStep(t *testing.T) {
	inScratchFolder(t)
	d := start(t, small("book.csv")).rest().keys("+", "+", "[").wantShown("1.21m", "2020-05-29")
	d.keys("u").wantShown("1.21m", "2020-06-30").keys("u").wantShown("1.10m").keys("ctrl+r").wantShown("1.21m")
	d.keys("u", "-", "ctrl+r").wantShown("990.0k", "nothing to do again")
	if d.keys("u", "u", "u").wantShown("nothing to undo").unsaved() {
		t.Error("undoing everything has left a change")
	}
}

func TestThePaletteReachesActionsSettingsAndPanelsByName(t *testing.T) {
	inScratchFolder(t)
	d := start(t, small("book.csv")).rest()
	d.keys(":", "tenth off", "enter").wantShown("edited: PIGGYBANK")
	d.keys(":", "set horizon", "enter", "30", "enter").wantShown("[3 Scenario]", "in 30d")
	d.keys(":", "set limit", "enter", "1%", "enter", "1").wantShown("BREACHED")
	d.keys(":", "residual", "enter").wantShown("[2 Asset]", "[Residual checks")
	d.keys(":", "no such thing").wantShown("No action")
}

func TestTheStripNamesTheHiddenPanelsAndTabShowsThem(t *testing.T) {
	inScratchFolder(t)
	d := start(t, small("book.csv")).rest().keys("z").wantShown("tab Change · Book's loss")
	d.keys("tab").wantShown("[Change since", "tab Book's loss").wantHidden("Change ·")
}

func TestAnErrorIsOneBannerOverTheLastResultWithAKeyToItsField(t *testing.T) {
	inScratchFolder(t)
	d := start(t, small("book.csv")).rest().resize(160, 48).keys("d", "2016", "enter")
	screen := d.wantShown("choose a later As of", "last result", "PIGGYBANK", "E set As of").screen()
	if strings.Count(screen, "Error") != 1+strings.Count(screen, "Error  ") || strings.Contains(screen, "--as-of") { // a column is headed Error
		t.Errorf("the error is told twice, or as a flag:\n%s", screen)
	}
	d.keys("e", "enter").wantShown("no final result").keys("esc")
	d.keys("E", "2020", "enter").wantShown("›PIGGYBANK").wantHidden("last result")
}

// click presses a mouse button on the first place where the text is shown.
func (d *driver) click(button tea.MouseButton, shown string) *driver {
	d.Helper()
	for y, line := range strings.Split(d.wantShown(shown).screen(), "\n") {
		if before, _, found := strings.Cut(line, shown); found {
			d.handle(tea.MouseMsg{X: layout.Width(before), Y: y, Button: button, Action: tea.MouseActionPress})
			break
		}
	}
	return d.rest()
}

func TestTheMouseWorksOnceItIsTurnedOn(t *testing.T) {
	inScratchFolder(t)
	d := start(t, small("book.csv")).rest().click(tea.MouseButtonLeft, "CHIPFORGE").wantShown("›PIGGYBANK")
	d.keys(",", "tab", "tab", "yes", "tab", "the look", "enter")
	d = start(t, small("book.csv")).rest().click(tea.MouseButtonLeft, "CHIPFORGE").wantShown("›CHIPFORGE")
	d.click(tea.MouseButtonWheelUp, "CHIPFORGE").wantHidden("›CHIPFORGE")
	d.keys("z").click(tea.MouseButtonLeft, "Replays").wantShown("[Replays")
	d.click(tea.MouseButtonLeft, "3 Scenario").keys("i").click(tea.MouseButtonLeft, "Horizon").wantShown("›Horizon")
}

func TestEachKindOfBreachLeadsToItsPositionsAndIsCutToItsLimit(t *testing.T) {
	inScratchFolder(t)
	for _, limit := range []string{"tail_loss,25%,", "position,50%,", "group,60%,Banks", "es,2%,"} {
		write(t, "limits.csv", "measure,limit,subject\n"+limit+"\n")
		write(t, "book.csv", "name,value,sector\nPIGGYBANK,1000000,Banks\nBYTEMILL,400000,Tech\nCHIPFORGE,-200000,Tech\ncash,300000,\n")
		options := small("book.csv")
		options.Flags["group-by"] = []string{"sector"}
		d := start(t, options).keys("o", "limits", "enter").wantShown("BREACHED", "by group and contribution", "Banks loses most")
		if d.keys("tab", "enter").wantShown("›", "PIGGYBANK"); strings.HasPrefix(limit, "group") {
			d.wantHidden("BYTEMILL")
		}
		d.keys("C").wantShown("limits kept").keys("A", "1").wantShown("Kept")
		if use := *d.verdicts()[0].Use; use < 0.98 {
			t.Errorf("%s: the cut leaves only %g of the limit used", limit, use)
		}
	}
}

func TestTheChangeSinceADateIsThatOfTheCrisisLoss(t *testing.T) {
	inScratchFolder(t)
	d := start(t, small("book.csv")).rest().wantShown("Since 29 Jun").keys("D", "2020-03", "enter").wantShown("Since 31 Mar")
	then := byJob(t, "book.csv", func(req *workbench.RiskRequest) { req.Fit.AsOf = data.NewDate(2020, 3, 31) }).Portfolio
	now, change := d.jobs.priced.Value.Portfolio, d.jobs.change.Value.Change.Total()
	if want := now.ExpectedLoss - then.ExpectedLoss; math.Abs(change-want) > 6*math.Hypot(now.SE, then.SE) {
		t.Errorf("the change is %g, want %g", change, want)
	}
	d.wantShown(text.Money(change))
}

func TestScenariosAreListedStatedAndReversed(t *testing.T) {
	inScratchFolder(t)
	d := start(t, small("book.csv")).rest().resize(160, 48).keys("3").wantShown("›the crisis", "Worst:", "replay")
	d.keys("n", "PIGGYBANK=-30%, BYTEMILL=-10%, CHIPFORGE=-20%", "enter").wantShown("›PIGGYBANK=-30%", "300.0k") // 300 + 40 − 40
	d.keys("B", "10%", "enter").wantShown("›book loses 10% or more", "What happens")
	d.keys("n", "NOSUCH=-5%", "enter").wantShown("No result:", "NOSUCH").keys("x").wantHidden("NOSUCH")
	d.keys("w", "enter")
	if again := start(t, Options{Workspace: "workspace.json"}); len(again.analysis.Scenarios) != 2 {
		t.Errorf("the workspace holds the scenarios %v", again.analysis.Scenarios)
	}
}

func TestAnOptionWithoutAnyVolumeGetsTickets(t *testing.T) {
	inScratchFolder(t)
	const put = "INDEX 18DEC20 2000 P"
	write(t, "prices.csv", strings.ReplaceAll(strings.ReplaceAll(read(t, "prices.csv"), ",1000000", ""), ",volume", ""))
	write(t, "book.csv", "name,shares,price\nPIGGYBANK,100,\n"+put+",20,90\n")
	d := start(t, small("book.csv")).rest()
	d.book.positions.table.Choose(put)
	d.keys("x", "T").keys("T", "enter").wantShown("Wrote tickets.csv")
	contracts, value := 0.0, 0.0
	for _, ticket := range csvRows(t, "tickets.csv") {
		n, _ := strconv.ParseFloat(ticket["shares"], 64)
		v, _ := strconv.ParseFloat(ticket["value"], 64)
		contracts, value = contracts+n, value+v
	}
	if contracts != -20 || !near(value, -20*100*90) {
		t.Errorf("the tickets trade %g contracts for %g", contracts, value)
	}
	d.keys("!").wantShown("neither it nor INDEX has a volume")
}

func TestACutIsHedgedWithAPutAndPlannedOnFromItsFills(t *testing.T) {
	inScratchFolder(t)
	d := start(t, small("book.csv")).rest().resize(160, 50).keys("5")
	d.set("Option price", "INDEX 18DEC20 2000 P=90").set("Hedge", "INDEX 18DEC20 2000 P").rest().wantShown("INDEX 18DEC20 2000 P", "buy", "1 Jul").wantHidden("Error")
	d.set("Trade", "orders").set("Order", "PIGGYBANK:-1000").set("Start", "2020-07-01").set("Now", "2020-07-01T12:00").rest()
	write(t, "fills.csv", fmt.Sprintf("name,shares,price\nPIGGYBANK,-400,%.4f\n", d.jobs.plan.Value.Assumptions.Orders[0].Price-0.5))
	d.set("Fills", "fills.csv").keys("esc").wantShown("Shortfall so far", "200.00") // 400 shares, each sold 0.50 lower
}
