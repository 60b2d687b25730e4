package cli

import (
	"strings"
	"testing"
)

// foreignBook is in dollars, with NUGGET in pence at 1.25 dollars a pound: a share is worth 0.625.
const foreignBook = "name,shares,price,currency,fx rate\nPIGGYBANK,1000,50,USD,1\nNUGGET,80000,50,GBp,1.25\n"

func TestPlanTakesCurrenciesFromTheHoldings(t *testing.T) {
	d := newDesk(t)
	book := "--days 1 --holdings " + d.file(foreignBook)
	wantWithin(t, "the ticket's value", d.plan(book + " --order NUGGET:-8000").Tickets[0].Value, -5000, 0.01)
	for _, target := range []string{"PIGGYBANK,50000,USD\nNUGGET,10000,GBP\n", "PIGGYBANK,50000,USD\nNUGGET,12500,USD\n"} {
		wantWithin(t, "the order toward "+target, d.plan(book, "--target", d.file("name,value,currency\n"+target)).shares()["NUGGET"], -60000, 0)
	}
	for price, doubted := range map[string]bool{"49": false, "0.49": true} {
		got := d.plan(book+" --order NUGGET:-8000 --start 2024-03-27 --now 2024-03-27T12:00", "--fills", d.file("name,shares,price\nNUGGET,-800,"+price+"\n"))
		if got.warns("far from the arrival") != doubted {
			t.Errorf("a fill at %s warns %q", price, got.Warnings)
		}
		if !doubted {
			wantWithin(t, "the shortfall", got.Shortfall[0].Cost, 10, 1e-6)
		}
	}
	unheld := d.args("--holdings "+d.file("name,shares,currency\nPIGGYBANK,1000,USD\n"), "--target", d.file("name,weight,currency\nNUGGET,50%,GBp\n"))
	if got := runCommand(t, unheld...); got.status != exitFailure || !strings.Contains(got.stderr, "0 shares") {
		t.Errorf("a target in a currency that the book does not know: status %d, %s", got.status, got.stderr)
	}
}

func TestReduceComparesPricesInOneCurrency(t *testing.T) {
	d := newDesk(t)
	for book, doubted := range map[string]bool{foreignBook: false, "name,shares,value\nPIGGYBANK,1000,60000\n": true} {
		got := runCommand(t, "reduce", d.prices, "--holdings", d.file(book), "--cut", "20%", "--max-change", "20.5%", "--horizon", "21", "--fall", "10%", "--hedge", "INDEX", "--minimise", "cost")
		if got.status != 0 || strings.Contains(got.stderr, "own prices") != doubted {
			t.Errorf("%s: status %d, %s", book, got.status, got.stderr)
		}
	}
}

func TestFillsInAListOfOrdersAreWhatWasTraded(t *testing.T) {
	d := newDesk(t)
	for _, file := range []string{
		"Symbol,Side,Qty,Filled Qty,Price,Avg Price,Status\nNUGGET,SELL,5000,800,45,49,Cancelled\nNUGGET,SELL,3000,0,45,,Working\n",
		"name,shares,filled,price\nNUGGET,-8000,800,49\n",
		"Symbol,Side,LastQty,LastPx,Filled,AvgPx\nNUGGET,S,400,48,400,48\nNUGGET,S,400,50,800,49\n",
		"name,filled,avg price\nNUGGET,-800,49\n",
		"Symbol,Side,Qty,Price,Status\nNUGGET,SELL,800,49,Filled\nNUGGET,SELL,900,52,Cancelled\n",
	} {
		got := d.plan("--days 1 --order NUGGET:-8000 --start 2024-03-27 --now 2024-03-27T12:00", "--fills", d.file(file))
		wantWithin(t, "the shares left by "+file, got.shares()["NUGGET"], -7200, 0)
		wantWithin(t, "the shortfall of "+file, got.Shortfall[0].Cost, 800, 1e-6)
	}
}

func TestAStraySignDoesNotChangeACurrency(t *testing.T) {
	d := newDesk(t)
	for file, stray := range map[string]bool{
		"name,shares,price,currency\nA,1,5,EUR\nB,200,$20,EUR\n":                 true,
		"name,shares,price,value,currency\nA,1,5,5,EUR\nB,200,$20,4000,EUR\n":    true,
		"name,shares,price,value,currency\nA,1,5,5,EUR\nB,200,20,$4000,EUR\n":    true,
		"name,shares,price (EUR),value (EUR)\nA,1,5,5\nB,200,$20,$4000\n":        true,
		"name,shares,price,value\nA,1,€5,€5\nB,200,$20,€4000\n":                  true,
		"name,shares,price,value,currency\nA,1,€5,€5,EUR\nB,200,$20,€3700,EUR\n": false,
	} {
		got := runCommand(t, "holdings", d.file(file), "--csv")
		if got.status != 0 || strings.Contains(got.stderr, "marked $") != stray || strings.Contains(got.stdout, "$") == stray {
			t.Errorf("%s: status %d, %s%s", file, got.status, got.stdout, got.stderr)
		}
	}
}

func TestTheErrorCountsLimitsAsTheTitleDoes(t *testing.T) {
	limits := newDesk(t).file("measure,limit\nposition,5%\ngross,10%\nnet,500%\n")
	got := runCommand(t, morning(t, "check", valuedBook, "--limits", limits)...)
	if !strings.Contains(got.stdout, "of 3 limits, 2 BREACHED") || !strings.Contains(got.stderr, "2 limits breached: position (PIGGYBANK") {
		t.Errorf("%s%s", got.stdout, got.stderr)
	}
}
