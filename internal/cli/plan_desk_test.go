package cli

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/tailpath/tailpath/data"
	"github.com/tailpath/tailpath/finance/execution"
	"github.com/tailpath/tailpath/internal/demo"
	"github.com/tailpath/tailpath/internal/testenv"
	"github.com/tailpath/tailpath/internal/workbench"
)

type deskOutput struct {
	Tickets     []workbench.PlanTicket
	Exposure    []workbench.PlanExposure
	Shortfall   []execution.Shortfall
	Expected    struct{ Impact, Permanent float64 }
	Assumptions struct {
		Orders       []workbench.PlanOrder
		RiskAversion float64   `json:"risk_aversion"`
		VolumeCurve  []float64 `json:"volume_curve"`
	}
	Warnings []string
}

// desk plans on a year and a half of three demo series, and a new listing, that end on 2024-03-26.
type desk struct {
	*testing.T
	prices string
}

func newDesk(t *testing.T) desk {
	var file strings.Builder
	file.WriteString("date,symbol,close,volume\n")
	for name, days := range map[string]int{demo.Index: 400, "PIGGYBANK": 400, "NUGGET": 400, "CHIPFORGE": 12} {
		s := data.Find(demo.Prices(), name).Between(0, data.NewDate(2024, 3, 26))
		for i := s.Len() - days; i < s.Len(); i++ {
			fmt.Fprintf(&file, "%s,%s,%.4f,1000000\n", s.Dates[i], name, 50*s.Prices[i]/s.Prices[s.Len()-1])
		}
	}
	return desk{t, testenv.File(t, "prices.csv", file.String())}
}

func (d desk) file(content string) string { return testenv.File(d.T, "file.csv", content) }

func (d desk) args(flags string, more ...string) []string {
	args := slices.Concat([]string{"plan", d.prices, "--frontier=false", "--particles", "8"}, strings.Fields(flags), more)
	if slices.Contains(args, "--holdings") {
		args = append(args, "--precision", "0.02", "--horizon", "21", "--fall", "10%")
	}
	return args
}

func (d desk) plan(flags string, more ...string) deskOutput {
	d.Helper()
	return runJSON[deskOutput](d.T, d.args(flags, more...)...)
}

func (o deskOutput) warns(of string) bool {
	return strings.Contains(strings.Join(o.Warnings, "\n"), of)
}

func (o deskOutput) shares() map[string]float64 {
	sums := make(map[string]float64)
	for _, k := range o.Tickets {
		sums[k.Name] += k.Shares
	}
	return sums
}

func TestPlanDatesItsTickets(t *testing.T) {
	d := newDesk(t)
	for flags, want := range map[string]string{
		"--start 2024-03-28 --days 2":                                                        "03-28T09:30-16:00 04-01T09:30-16:00",
		"--start next --days 1":                                                              "03-27T09:30-16:00",
		"--start 2024-07-03 --days 2 --slices 2":                                             "07-03T09:30-12:45 07-03T12:45-13:00 07-05T09:30-12:45 07-05T12:45-16:00",
		"--start 2024-03-29 --days 2 --holidays none --session 08:00..16:30":                 "03-29T08:00-16:30 04-01T08:00-16:30",
		"--start 2024-03-27 --days 2 --holidays " + d.file("2024-03-27\n2024-03-29,12:00\n"): "03-28T09:30-16:00 03-29T09:30-12:00",
	} {
		var got []string
		for _, k := range d.plan("--order NUGGET:90000 " + flags).Tickets {
			got = append(got, k.Start[5:]+"-"+k.End[11:])
		}
		if strings.Join(got, " ") != want {
			t.Errorf("%s: got %v", flags, got)
		}
	}
}

func TestPlanWritesTicketsWithSidesHoldingsAndCents(t *testing.T) {
	d, out := newDesk(t), filepath.Join(t.TempDir(), "tickets.csv")
	book := d.file("name,shares\nPIGGYBANK,10800\nNUGGET,1000\n")
	flags := "--order PIGGYBANK:-6291 --order NUGGET:-3000 --days 4 --start 2024-03-25 --holdings"
	page, got := mustRun(t, d.args(flags, book, "--out", out)...), d.plan(flags, book)
	file, err := os.ReadFile(out)
	if err != nil || !regexp.MustCompile(`Holding(?s:.*) 4,509 `).MatchString(page) {
		t.Fatalf("%v\n%s", err, page)
	}
	lines := strings.Split(strings.TrimSpace(string(file)), "\n")
	if lines[0] != "period,day,name,shares,position,value,participation,side,start,end,holding,short_shares" {
		t.Fatal(lines[0])
	}
	short := 0.0
	for i, k := range got.Tickets {
		if cells := strings.Split(lines[i+1], ","); !regexp.MustCompile(`^-\d+(\.\d\d?)?$`).MatchString(cells[5]) || cells[7] != k.Side || (k.Side == "short") != (*k.Holding < 0) {
			t.Errorf("%+v is written as %s", k, lines[i+1])
		}
		short += k.ShortShares
	}
	if short != 2000 || !got.warns("more than the position of 1,000") || got.Assumptions.Orders[0].PriceDate != data.NewDate(2024, 3, 22) {
		t.Errorf("%g shares are sold short, in %+v", short, got)
	}
	wantRefusal(t, exitFailure, filepath.Base(book), d.args(flags, book, "--out", book)...)
}

func TestPlanTradesToATarget(t *testing.T) {
	d := newDesk(t)
	want := map[string]float64{"PIGGYBANK": -10_000, "NUGGET": 8000, "CHIPFORGE": 2000}
	for _, held := range []string{"name,shares\nPIGGYBANK,10000\nNUGGET,10000\n", "name,value\nPIGGYBANK,500000\nNUGGET,500000\n"} {
		for _, target := range []string{"name,shares\nnugget,18000\nCHIPFORGE,2000\n", "name,value\nNUGGET,900000\nCHIPFORGE,100000\n", "name,weight\nNUGGET,90%\nCHIPFORGE,10%\n"} {
			got := d.plan("--max-net 1000 --min-cash -500", "--holdings", d.file(held), "--target", d.file(target))
			if !reflect.DeepEqual(got.shares(), want) || !got.warns("CHIPFORGE: no GARCH model") {
				t.Errorf("from %q to %q: %v, %v", held, target, got.shares(), got.Warnings)
			}
			for _, e := range got.Exposure {
				if e.Net < -1000.01 || *e.Cash < -500.01 || *e.Cash != -e.Net || e.Beta == nil {
					t.Errorf("the exposure is %+v", e)
				}
			}
		}
	}
}

func TestPlanTakesSettingsForEachName(t *testing.T) {
	d := newDesk(t)
	got := d.plan("--min-ticket 100k --orders", d.file("name,shares,adv,spread,lot,max_participation,sigma\nNUGGET,20000,100000,10bp,500,5%,3%\nPIGGYBANK,-900,,,,,\n"))
	for _, k := range got.Tickets {
		if k.Name == "NUGGET" && (k.Shares > 5000 || k.Shares < 2000 || math.Mod(k.Shares, 500) != 0) || k.Name == "PIGGYBANK" && k.Shares != -900 {
			t.Errorf("ticket %+v", k)
		}
	}
	if o := got.Assumptions.Orders[0]; o.ADV != 1e5 || o.Sigma != 0.03 || o.Spread != 0.001 {
		t.Errorf("got %+v", o)
	}
}

func TestPlanShowsPermanentImpactWhichWaitingDoesNotLower(t *testing.T) {
	d := newDesk(t)
	fast, slow := d.plan("--order NUGGET:2m --permanent 0.5 --days 2"), d.plan("--order NUGGET:2m --permanent 0.5 --days 50")
	if want := 0.5 * fast.Assumptions.Orders[0].Sigma * 1e8; math.Abs(fast.Expected.Permanent/want-1) > 1e-12 || slow.Expected.Permanent != fast.Expected.Permanent || slow.Expected.Impact > fast.Expected.Impact/4 {
		t.Errorf("%+v and %+v, want %g", fast.Expected, slow.Expected, want)
	}
}

func TestPlanFollowsIntradayBars(t *testing.T) {
	d, bars := newDesk(t), "date,time,open,close,volume\n"
	for day := 1; day <= 25; day++ {
		bars += fmt.Sprintf("2024-03-%02d,09:30,50,51,100\n2024-03-%02[1]d,12:45,51,50,900\n", day)
	}
	got := d.plan("--order NUGGET:100k --days 1 --slices 2 --urgency 0 --intraday", "nugget="+d.file(bars))
	if want := (25*0.1 + 2*0.5) / 27; math.Abs(got.Tickets[0].Shares/1e5-want) > 1e-4 || got.warns("bars") {
		t.Errorf("got %+v, want %.3f first", got, want)
	}
}

func TestReplanningOnScheduleGivesTheSameTickets(t *testing.T) {
	d := newDesk(t)
	for _, costs := range []string{"", "--lot 100 --fee 20 --max-net 200k"} {
		flags := "--order NUGGET:90000 --order PIGGYBANK:-70000 --days 2 --slices 3 --start 2024-03-28 " + costs
		first := d.plan(flags)
		for now, done := range map[string]int{"2024-03-28T08:00": 0, "2024-03-28T11:40": 1, "2024-03-30T12:00": 3, "2024-04-01T17:00": 6} {
			fills, rest := "name,shares,price\n", []workbench.PlanTicket{}
			for _, k := range first.Tickets {
				if k.Period <= done {
					fills += fmt.Sprintf("%s,%g,50.05\n", k.Name, k.Shares)
				} else {
					rest = append(rest, k)
				}
			}
			got := d.plan(flags, "--fills", d.file(fills), "--now", now)
			if !reflect.DeepEqual(got.Tickets, rest) {
				t.Errorf("%s at %s: got %+v, want %+v", costs, now, got.Tickets, rest)
			}
			if bought, sold := got.Shortfall[0], got.Shortfall[1]; done > 0 && (math.Abs(bought.CostBP-10) > 1e-9 || math.Abs(sold.Cost-0.05*sold.Filled) > 1e-6 || sold.Planned != sold.Filled) {
				t.Errorf("at %s the shortfall is %+v", now, got.Shortfall)
			}
		}
	}
}

func TestReplanningCatchesUpFromWithinAPeriod(t *testing.T) {
	d := newDesk(t)
	flags := "--order NUGGET:-90000 --lot 100 --days 2 --slices 2 --start 2024-03-27"
	first, got := d.plan(flags), d.plan(flags, "--now", "2024-03-27T14:07", "--fills", d.file("symbol,side,qty,price\nnugget,SLD,250,49\n"))
	if k := got.Tickets[0]; k.Start != "2024-03-27T14:07" || k.Period != 2 || got.shares()["NUGGET"] != -89_750 || got.Shortfall[0].Cost != 250 ||
		got.Assumptions.RiskAversion != first.Assumptions.RiskAversion || got.Tickets[1].Shares > first.Tickets[2].Shares {
		t.Errorf("got %+v", got)
	}
	mustRun(t, d.args(flags, "--frontier", "--now", "2024-04-02T09:00", "--fills", d.file("name,shares,price\nNUGGET,-90000,49\n"))...)
}

func TestPlanWarnsOfOrdersOutOfProportion(t *testing.T) {
	d := newDesk(t)
	book := " --holdings " + d.file("name,value\nNUGGET,50000\nCASH,100000\n")
	for flags, want := range map[string]string{
		"--order NUGGET:-10000" + book:  "10 times the position of 1,000",
		"--order NUGGET:2100" + book:    "beyond the cash of 100",
		"--order NUGGET:2100 --adv 500": "--adv 500 has no effect",
	} {
		if got := d.plan(flags); !got.warns(want) {
			t.Errorf("%s: got %v", flags, got.Warnings)
		}
	}
	if got := d.plan("--order NUGGET:1900" + book); got.warns("cash") || got.warns("position") {
		t.Errorf("got %v", got.Warnings)
	}
}

func TestDeskRefusals(t *testing.T) {
	d := newDesk(t)
	fills := func(rows string) string {
		return "--start 2024-03-27 --now 2024-03-27T12:00 --fills " + d.file("name,shares,price\n"+rows)
	}
	for _, c := range []struct {
		status      int
		cause, args string
	}{
		{exitFailure, ":3: NUGGET: the fills come to 1,001 shares, beyond", fills("NUGGET,600,50\nNUGGET,401,50\n")},
		{exitFailure, "wrong side", fills("NUGGET,-1,50\n")},
		{exitFailure, `no order for "PIGGYBANK"`, fills("PIGGYBANK,1,50\n")},
		{exitFailure, `no order for "NOPE"`, fills("NOPE,1,50\n")},
		{exitFailure, "a price above 0", fills("NUGGET,1,\n")},
		{exitFailure, "no time to trade them; --days", "--start 2024-03-27 --now 2024-05-01T10:00"},
		{exitFailure, "is not a date", "--start 2024-03-27 --holidays " + d.file("2024-03-28\nsoon\n")},
		{exitFailure, "several bars a day", "--intraday " + d.prices},
		{exitWrongCall, "add --now", "--fills f.csv"},
		{exitWrongCall, "add --start", "--now 2024-03-27T12:00"},
		{exitWrongCall, "--session", "--session 16:00..09:30"},
		{exitWrongCall, "--min-cash", "--min-cash 0"},
		{exitWrongCall, "--max-net", "--max-net -1"},
		{exitWrongCall, "--solver", "--solver best"},
		{exitWrongCall, "--target", "--target t.csv"},
	} {
		wantRefusal(t, c.status, c.cause, d.args("--order NUGGET:1000 "+c.args)...)
	}
}

func TestFillsAreHeldToTheirTimes(t *testing.T) {
	d := newDesk(t)
	const flags = "--order NUGGET:1000 --start 2024-04-02 --now 2024-04-02T12:00"
	fills := func(columns, cells string) string {
		return d.file("name,shares,price," + columns + "\nNUGGET,100,50," + cells + "\n")
	}
	for columns, cells := range map[string]string{
		"time": "12:01", "Date/Time": "2024-04-02T12:01:00", "date": "3/4/2024", "Trade Date,Exec Time": "20240402,120100",
		"Fill Time": "4/2/24 1:15 PM", "filled_at": "2024-04-03T14:00:00Z",
	} {
		wantRefusal(t, exitFailure, "after --now 2024-04-02T12:00", d.args(flags, "--fills", fills(columns, cells))...)
	}
	wantRefusal(t, exitFailure, `:2: "soon" is not a time`, d.args(flags, "--fills", fills("date", "soon"))...)
	// 15:59 UTC is 11:59 in New York.
	for _, cells := range []string{",", "2024-04-02,12:00:59", "2/4/2024,9:31", "4/2/2024,", ",2024-04-02T15:59:00Z", "2024-04-01,15:00"} {
		got := d.plan(flags, "--fills", fills("date,time", cells))
		if got.shares()["NUGGET"] != 900 || got.warns("before the start") != strings.HasPrefix(cells, "2024-04-01") {
			t.Errorf("%s leaves %v, and warns %q", cells, got.shares(), got.Warnings)
		}
	}
}

// A call this deep in the money has a delta of 1: a contract is 100 shares at 50, for a premium of 4,000.
func TestContractsAreScheduledAsTheirExposure(t *testing.T) {
	d := newDesk(t)
	const call, put, future = "NUGGET 19APR24 10 C", "NUGGET 19APR24 90 P", "NUGGET future"
	book := "--days 2 --holdings " + d.file("name,type,shares,price,underlying,multiplier\nNUGGET,stock,1000,50,,\n"+
		call+",option,10,40,,\n"+put+",option,10,40,,\n"+future+",future,10,50,NUGGET,100\nCASH,cash,1000000,1,,\n")
	stock := d.plan(book + " --order NUGGET:20000")
	for name, want := range map[string]struct{ paid, delta float64 }{call: {800_000, 1}, put: {800_000, -1}, future: {0, 1}} {
		got := d.plan(book+" --lot 300", "--order", name+":200")
		last := got.Exposure[1]
		wantWithin(t, name+": the contracts", got.shares()[name], 200, 0)
		wantWithin(t, name+": the volume", got.Assumptions.Orders[0].ADV, 10_000, 50)
		wantWithin(t, name+": the cash", *last.Cash, 1e6-want.paid, 0.01)
		wantWithin(t, name+": the exposure by beta", *last.Beta / *stock.Exposure[1].Beta, want.delta, 0.005)
		wantWithin(t, name+": the impact", got.Expected.Impact/stock.Expected.Impact, 1, 0.005)
	}
	rest := d.plan(book+" --start 2024-03-27 --now 2024-03-27T12:00", "--order", put+":200", "--adv", put+"=5000", "--fills", d.file("name,shares,price\n"+put+",30,40.1\n"))
	if rest.shares()[put] != 170 || rest.Assumptions.Orders[0].ADV != 5000 || rest.warns("costed as") {
		t.Errorf("got %+v", rest)
	}
	if got := d.plan(book, "--order", "NUGGET 19APR24 45 P:5"); !got.warns("no price is given") {
		t.Errorf("an option at the model's price warns %q", got.Warnings)
	}
	wantRefusal(t, exitFailure, "add --holdings", d.args("", "--order", put+":1")...)
}

func TestAScaledProxyScalesTheVolatility(t *testing.T) {
	d := newDesk(t)
	orders := d.plan("--order NUGGET:100 --order BEAR:100 --proxy BEAR=-2*NUGGET --adv 1m --holdings", d.file("name,shares,price\nNUGGET,1000,50\nBEAR,100,20\n")).Assumptions.Orders
	wantWithin(t, "the ratio of volatilities", orders[1].Sigma/orders[0].Sigma, 2, 1e-12)
	wantWithin(t, "the ratio of betas", orders[1].Beta/orders[0].Beta, -2, 1e-12)
}
