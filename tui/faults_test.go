package tui

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/charmbracelet/x/ansi"

	"github.com/tailpath/tailpath/internal/table"
	"github.com/tailpath/tailpath/internal/workbench"
)

// longBook writes a market of so many stocks, and a book that is short every third.
func longBook(t testing.TB, stocks int) Options {
	prices, book := pricesCSV("INDEX"), "name,value,sector\ncash,1000000,\n"
	_, stock, _ := strings.Cut(pricesCSV("PIGGYBANK"), "\n")
	for i := range stocks {
		name := fmt.Sprintf("STOCK%02d", i)
		prices += strings.ReplaceAll(stock, "PIGGYBANK", name)
		book += fmt.Sprintf("%s,%d,Sector %d\n", name, (100_000+1000*i)*[]int{1, 1, -1}[i%3], i%4)
	}
	write(t, "prices.csv", prices)
	write(t, "book.csv", book)
	return small("book.csv")
}

// mainTable counts the stocks and the headings that the view's main table shows.
func (d *driver) mainTable() (rows, columns int) {
	lines, main := strings.Split(d.screen(), "\n"), d.view().main()
	at := d.view().placed[slices.IndexFunc(d.view().placed, func(at placement) bool { return at.panel == main })]
	for _, line := range lines[at.y+2 : at.y+at.h] {
		rows += strings.Count(ansi.Truncate(line, at.w, ""), "STOCK")
	}
	for _, column := range main.content.table.Columns {
		if column.Key == "group" || strings.Contains(ansi.Truncate(lines[at.y+1], at.w, ""), column.Heading) { // subtotals may stand for the column
			columns++
		}
	}
	return rows, columns
}

func TestALargerWindowNeverShowsLessOfTheMainTable(t *testing.T) {
	inScratchFolder(t)
	d := start(t, longBook(t, 30)).rest()
	d.analysis.Reduce = workbench.ReduceRequest{Cut: 0.25, MaxChange: 0.13}
	for _, view := range []string{"1", "2", "5"} {
		leastRows, leastColumns := d.resize(80, 24).keys(view).mainTable()
		if leastRows < 12 {
			t.Errorf("view %s shows %d rows at 80×24:\n%s", view, leastRows, d.screen())
		}
		for _, w := range []int{80, 100, 119, 120, 136, 160, 200} {
			for _, h := range []int{24, 25, 36, 42, 55} {
				if rows, columns := d.resize(w, h).mainTable(); rows < leastRows || columns < leastColumns {
					t.Fatalf("%d rows and %d columns, against %d and %d at 80×24:\n%s", rows, columns, leastRows, leastColumns, d.screen())
				}
			}
		}
	}
	d.resize(80, 24).keys("1").wantShown("STOCK29", "-129.0k") // the largest short
}

func TestWithoutAnIndexTheMarketIsAskedFor(t *testing.T) {
	inScratchFolder(t)
	write(t, "prices.csv", pricesCSV("PIGGYBANK", "BYTEMILL", "CHIPFORGE"))
	write(t, "index.csv", pricesCSV("INDEX"))
	d := start(t, small("")).rest().wantShown("Which series is the market?")
	d.keys("esc").wantShown("PIGGYBANK stands in for the market").keys("[").wantHidden("Which series")
	start(t, small("")).rest().keys("k").wantHidden("stands in")
	start(t, small("")).rest().keys("o", "index", "enter").keys("a").wantShown("INDEX -20%").wantHidden("stands in")
}

func TestAFileThatCannotBeFittedIsRefusedAndTheSessionKept(t *testing.T) {
	inScratchFolder(t)
	write(t, "bad.csv", "date,MARKET,B\n2020-01-02,1,2\n2020-01-03,1.1,2.1\n")
	d := start(t, small("book.csv")).rest()
	before := d.jobs.priced.Value
	for _, how := range []string{"r", "a"} {
		d.keys("o", "bad", "enter").keys(how).wantShown("Error while opening bad.csv", "Nothing was opened").keys("esc")
		if d.unsaved() || d.jobs.priced.Value != before {
			t.Fatalf("%s has changed the session:\n%s", how, d.screen())
		}
	}
}

func TestTablesOfMarketValuesAndBooksAreOfferedForSRISK(t *testing.T) {
	inScratchFolder(t)
	for file, figure := range map[string]string{"one.csv": "1000", "two.csv": "21000", "three.csv": "-100"} {
		write(t, file, "date,PIGGYBANK\n2020-03-31,"+figure+"\n2020-06-30,"+figure+"\n")
	}
	d := start(t, small("")).rest().resize(160, 48).keys("o", "one", "enter").wantShown("market values, for SRISK")
	d.keys("m").wantShown("also needs Book assets and Book equity").keys("o", "two", "enter").keys("a", "o", "three", "enter").keys("e")
	if d.wantShown("SRISK: the capital").jobs.priced.Value.Index("PIGGYBANK (2)") >= 0 || len(d.analysis.Source.Files) != 1 {
		t.Error("a table was read as prices")
	}
	write(t, "more.csv", pricesCSV("PIGGYBANK", "NUGGET"))
	d.keys("o", "more", "enter").wantShown("Prices are already open")
}

func TestTheSecondWriterOfAWorkspaceIsAsked(t *testing.T) {
	inScratchFolder(t)
	options := small("book.csv")
	options.Workspace = "shared.json"
	first, second := start(t, options).rest(), start(t, options).rest()
	first.keys("+", "w", "+", "w").wantShown("Saved")
	saved := read(t, "shared.json")
	second.keys("-", "w").wantShown("The workspace has changed").keys("n", "enter").wantShown("exists").keys("esc")
	if read(t, "shared.json") != saved {
		t.Fatal("the first one's edits are lost")
	}
	second.keys("w", "r").wantShown("Saved")
	first.keys("w", "l").wantShown("900.0k")
}

func TestTheChartFollowsTheOrderUnderTheCursor(t *testing.T) {
	inScratchFolder(t)
	d := start(t, longBook(t, 6)).rest().resize(160, 48).keys("5").set("Max change", "20%").rest().keys("esc")
	for _, order := range d.jobs.proposal.Value.orders[:2] {
		d.wantShown("›"+order.Name, " in "+order.Name).keys("down")
	}
}

func TestGoingToADateKeepsTheWholeHistoryAndMarksIt(t *testing.T) {
	inScratchFolder(t)
	d := start(t, small("book.csv")).rest().resize(160, 48).hurry("4").set("Start", "2020-02").rest()
	whole := d.jobs.history.Value
	d.keys(":", "show dates", "enter", "down", "enter").wantShown("[1 Book]", "as of 2020-03-31")
	if d.hurry("4").wantShown("2020-06-30", "›2020-03-31").jobs.history.Value != whole || strings.Count(d.screen(), "as of 2020-03-31") < 2 {
		t.Errorf("the history was computed again, or the date is not marked:\n%s", d.screen())
	}
}

func TestUnsavedShowsWhateverTheWorkspacesName(t *testing.T) {
	inScratchFolder(t)
	options := small("book.csv")
	options.Workspace = strings.Repeat("long-name-", 12) + ".json"
	d := start(t, options).rest().keys("+")
	for _, w := range []int{80, 120, 200} {
		d.resize(w, 36).wantShown("(unsaved)")
	}
}

func TestTheTitleFollowsTheSort(t *testing.T) {
	inScratchFolder(t)
	d := start(t, small("book.csv")).rest().wantShown("Positions by contribution")
	d.keys("s").wantShown("Positions by position").keys("s").wantShown("Positions by value")
}

func TestADataWarningCountsAmongTheFlags(t *testing.T) {
	inScratchFolder(t)
	flags := func() float64 {
		list := start(t, small("")).rest().keys("2").asset.list.content.table
		row := list.Rows[slices.IndexFunc(list.Rows, func(row []table.Cell) bool { return row[0].Text == "PIGGYBANK" })]
		return row[slices.IndexFunc(list.Columns, func(c table.Column) bool { return c.Key == "flags" })].Value
	}
	clean := flags()
	write(t, "prices.csv", regexp.MustCompile(`2017-0[34]-..,PIGGYBANK.*\n`).ReplaceAllString(read(t, "prices.csv"), ""))
	if gapped := flags(); gapped <= clean {
		t.Errorf("%g flags with a gap of two months, and %g without", gapped, clean)
	}
}

func TestThePartsOfTheNAVAddUp(t *testing.T) {
	inScratchFolder(t)
	write(t, "book.csv", bookCSV+"PRIVATE,500000\n")
	d := start(t, small("book.csv")).rest().wantShown("only 76.2%").keys(":", "show nav", "enter")
	if shown := strings.Join(strings.Fields(strings.ReplaceAll(d.screen(), "│", "")), " "); !strings.Contains(shown, "net 1.20m Cash 300.0k Not modelled 500.0k NAV 2.00m") {
		t.Errorf("the parts are not shown:\n%s", d.screen())
	}
}

func TestTicketsFollowTheHoldingAndAreExportedDatedAndToTheCent(t *testing.T) {
	inScratchFolder(t)
	write(t, "book.csv", "name,shares\nPIGGYBANK,10800\n")
	d := start(t, small("book.csv")).rest().keys("enter", "tab", "4509", "enter").keys("T").keys("T", "enter", ":", "show tickets", "enter")
	d.wantShown("Holding", "4,509")
	for _, ticket := range csvRows(t, "tickets.csv") {
		if !regexp.MustCompile(`^-?\d+(\.\d\d?)?$`).MatchString(ticket["value"]) || ticket["side"] != "sell" || !strings.HasPrefix(ticket["start"], "2020-07-") {
			t.Errorf("a ticket reads %v", ticket)
		}
	}
}

func TestWithoutABookTheFanAndTheHistogramBothShow(t *testing.T) {
	inScratchFolder(t)
	d := start(t, small("")).rest()
	for _, size := range [][2]int{{80, 24}, {100, 30}, {90, 34}, {120, 36}} {
		d.resize(size[0], size[1]).wantShown("INDEX in the crisis", "Crisis loss of PIGGYBANK")
	}
}
