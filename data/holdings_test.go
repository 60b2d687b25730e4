package data

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

func TestBrokersExportsGiveOneBook(t *testing.T) {
	for name, options := range map[string]int{"plain.csv": 0, "schwab.csv": 1, "fidelity.csv": 1, "ibkr.csv": 1} {
		text, err := os.ReadFile(filepath.Join("testdata", name))
		if err != nil {
			t.Fatal(err)
		}
		h, err := readBook(string(text))
		if err != nil {
			t.Fatalf("%s: %v", name, err)
		}
		var net, gross, other float64
		for _, p := range h.Positions {
			if p.Kind == Option {
				other += p.Value
			} else {
				net, gross = net+p.Value, gross+math.Abs(p.Value)
			}
		}
		if net != 5_017_454 || gross != 15_016_490 || h.Cash != 5e6 || other != 1280*float64(options) || len(h.Positions) != 15+options || len(h.Warnings) > 0 {
			t.Errorf("%s: net %.2f, gross %.2f, options %.2f in %+v", name, net, gross, other, h)
		}
		if jpm := h.Positions[0]; jpm.Value != 1_403_237 || jpm.Shares != 12_100*float64(options) || jpm.Price != 115.97*float64(options) {
			t.Errorf("%s: lots were not merged: %+v", name, jpm)
		}
	}
}

func readBook(text string) (*Holdings, error) {
	return ReadHoldings(background, "book.csv", strings.NewReader(text), Options{})
}

func sketchBook(h *Holdings) string {
	var parts []string
	for _, p := range h.Positions {
		size := map[Measure]float64{ByValue: p.Value, ByShares: p.Shares, ByWeight: p.Weight}[p.Measure]
		parts = append(parts, strings.TrimSuffix(fmt.Sprintf("%s %.10g %s %s", p.Name, size, p.Measure, p.Kind), " stock"))
	}
	if h.Cash != 0 || h.CashWeight != 0 {
		parts = append(parts, fmt.Sprintf("cash %g %g", h.Cash, h.CashWeight))
	}
	return strings.Join(append(parts, h.Warnings...), "; ")
}

const (
	twoValues  = "A 1200 value; B -300 value"
	twoShares  = "A 1200 shares; B -300 shares"
	twoWeights = "A 0.9 weight; B -0.1 weight; cash 0 0.2"
)

var books = []struct{ name, text, want string }{
	{"typed", "Ticker, Shares\nA, 1200\nB, -300\n", twoShares},
	{"typed with spaces", "name shares\nA 1,200\nB -300\n", twoShares},
	{"pasted", "Stock\tQty\nA\t1,200\nB\t(300)\n", twoShares},
	{"unheaded names", ",value\nA,1200\nB,-300\n", twoValues},
	{"no header", "A,$1200\nB,-$300\n", twoValues},
	{"suffixes", "name,amount\nA,1.2k\nB,−0.3k\n", twoValues},
	{"in thousands", "name,Value ($000)\nA,1.2\nB,-0.3\n", twoValues},
	{"German", "Wertpapier;Stück;Kurswert in EUR\nA;10;1.200,00\nB;-3;300,00-\nSumme;;900,00\n", twoValues},
	{"value before shares", "symbol,quantity,cost basis,market value,% of account\nA,10,5,1200,133%\nB,-3,5,-300,-33%\n", twoValues},
	{"value unsigned", "symbol,quantity,value\nA,10,1200\nB,-3,300\n", twoValues},
	{"side", "symbol,long/short,value\nA,Long,1200\nB,Short,300\n", twoValues},
	{"lots in any case", "name,value\nA,1000\nB,-300\na,200\n", twoValues},
	{"mixed measures", "name,value,shares\nA,1200,\nB,,-300\n", "A 1200 value; B -300 shares"},
	{"position heads names", "Position,Value\nA,1200\nB,-300\n", twoValues},
	{"position heads shares", "Financial Instrument,Position\nA,1200\nB,-300\n", twoShares},
	{"position heads money", "Ticker,Position (USD)\nA,1200\nB,-300\n", twoValues},
	{"allocation in money", "Ticker,Allocation\nA,\"$1,200\"\nB,-$300\n", twoValues},
	{"size in percent", "Ticker,Size\nA,90%\nB,-10%\ncash,20%\n", twoWeights},
	{"amount beside a price", "ticker,amount,price\nA,1200,10.5\nB,-300,20\n", twoShares},
	{"subtotals", "name,value\nLongs\nA,1200\nBanks total,1200\nB,-300\nTotal short,-300\n,900\n", twoValues},
	{"total first", "name,value\nTotal,900\nA,1200\nB,-300\n", twoValues},
	{"summary rows", "name,value\nA,1200\nB,-300\nLong,1200\nShort,-300\nNet,900\nGross exposure,1500\n", twoValues},
	{"comments", "# my book, as of today\nname,value\nA,1200\n# hedges, mostly\nB,-300\n", twoValues},
	{"an account each", "Account one\nsymbol,value\nA,1000\nTotal,1000\nAccount two\nvalue,symbol\n200,A\n-300,B\n-100,Total\n", twoValues},
	{"trades below", "Symbol,Shares,Total Value\nA,1,1200\nB,-1,-300\n\nTrade Date,Transaction Type,Symbol,Shares\n2024-01-15,Buy,A,5\n", twoValues},
	{"statement", "Trades,Header,Symbol,Quantity\nTrades,Data,A,5\nOpen Positions,Header,Symbol,Value\nOpen Positions,Data,A,1200\nOpen Positions,Data,B,-300\n", twoValues},
	{"base currency", "symbol,currency,value,value (USD)\nA,EUR,1000,1200\nB,USD,-300,-300\n", twoValues},
	{"dollars two ways", "name,value\nA,$1200\nB,-300 USD\n", twoValues},
	{"JSON", `[{"symbol":"A","value":1200},{"symbol":"B","value":-300}]`, twoValues},
	{"fractions", "name,weight\nA,0.9\nB,-0.1\ncash,0.2\n", twoWeights},
	{"percent signs", "name,weight\nA,90%\nB,-10%\nCash,20%\nTotal,100%\n", twoWeights},
	{"percent by sum", "name,weight\nA,90\nB,-10\nUSD,20\n", twoWeights},
	{"percent by heading", "name,Weight (%)\nA,3\nB,-1\n", "A 0.03 weight; B -0.01 weight"},
	{"percent guessed", "name,weight\nA,30\n", "A 0.3 weight; holdings, line 2: the weights add up to 30 and were read as percent; write a % sign after each to say so"},
	{"cash among shares", "name,shares\nA,1200\nB,-300\ncash,500\n", twoShares + "; cash 500 0"},
	{"asterisks", "name,shares,value\n**A**,,1200\nB**,-300,\nC**,2,50\nCORE**,,70\n", "**A** 1200 value; B** -300 shares; C** 50 value; cash 70 0"},
	{"cash account", "Symbol,Quantity,Value,Type\nA,1,1200,Cash\nB,-1,-300,Short\nPending Activity,,-20,\n", twoValues + "; cash -20 0"},
	{"accruals", "name,value\nA,1200\nB,-300\nAccrued dividends,12\nInterest receivable,3\nFees payable,-5\nOther assets less liabilities,10\n", twoValues + "; cash 20 0"},
	{"firms named like accruals", "name,value\nReceivables Corp,5\nDividend Income Fund,7\n", "Receivables Corp 5 value; Dividend Income Fund 7 value"},
	{"tickers that are words", "symbol,shares,price,value\nCASH,10,50,500\nTOTAL,10,50,500\nNA,1,5,5\nNET,1,5,5\n", "CASH 500 value; TOTAL 500 value; NA 5 value; NET 5 value"},
	{"typed tickers that are words", "name,value\nA,1200\nNET,700\nSUM,50\nCOP,20\nNOK,5\n", "A 1200 value; NET 700 value; SUM 50 value; COP 20 value; NOK 5 value"},
	{"fund named Total", "name,value\nA,1200\nTotal Market Fund X,50\n", "A 1200 value; Total Market Fund X 50 value"},
	{"kinds", "symbol,value,asset class\nA 18JUN21 100 P,1,\nESZ4,2,Futures\n912828YK0,3,Fixed Income\nAGG,4,Fixed Income\n7203,5,Equity\n", "A 18JUN21 100 P 1 value option; ESZ4 2 value future; 912828YK0 3 value bond; AGG 4 value; 7203 5 value"},
	{"wrong total", "name,value\nA,1200\nB,-300\nTotal,1000\n", twoValues + "; holdings, line 4: the total is 1000.00 but the rows add up to 900.00; a row may be missing or misread"},
	{"fund that equals the rows above", "name,value\nA,1200\nB,-300\nTotal Bond Fund,900\n", twoValues + "; holdings, line 4: Total Bond Fund equals the sum of rows above it, and was taken for their total"},
	{"equal weights", "name,weight\nAcme Total Stock Fund,50%\nAcme Total Bond Fund,50%\n", "Acme Total Stock Fund 0.5 weight; Acme Total Bond Fund 0.5 weight"},
	{"history", "date,name,value\n2024-01-15,A,1\n2024-01-16,A,2\n", "A 3 value; holdings, line 3: A has values on several dates, which were added up as lots; if they are a history, keep only one date"},
	{"no size", "name,value\nA,1200\nC,\nB,-300\n", twoValues + "; holdings, line 3: C has no value, shares or weight, and was left out"},
}

func TestHoldingsAsPeopleWriteThem(t *testing.T) {
	for _, c := range books {
		if h, err := readBook(c.text); err != nil {
			t.Errorf("%s: %v", c.name, err)
		} else if got := sketchBook(h); got != c.want {
			t.Errorf("%s:\n got %s\nwant %s", c.name, got, c.want)
		}
	}
}

func TestHoldingsRefused(t *testing.T) {
	for text, cause := range map[string]string{
		"name,value,currency\nA,1,USD\nB,1,EUR\n":  `book.csv:3: "B" is in EUR and the rows above are in USD`,
		"name,value\nA,$1\ncash,£1\n":              "different currencies",
		"name,allocation\nA,60000\n":               "head the column Value",
		"name,value\nA,lots\n":                     `book.csv:2: "lots" under "value"`,
		"name,value\nA,1\nBig Oil Company plc,x\n": `book.csv:3: "x"`,
		"name,value\nA,1,200\n":                    "put quotes around",
		"name;value\nA;1.200\n":                    "--decimal",
		"name,value\nA,1\n,5\n":                    "no name",
		"name,value,shares\nA,1,\nA,,5\n":          "sized in different ways",
		"name,side,value\nA,maybe,1\n":             `the side "maybe"`,
		"name,side,value\nA,long,-1\n":             "size is negative",
		"A,100\nB,200\n":                           "name,value is needed",
		"date,A\n2024-01-15,1\n":                   "no header with a name column",
		"name,value\ncash,5\n":                     "no positions",
	} {
		if h, err := readBook(text); err == nil || !strings.Contains(flagged(err), cause) {
			t.Errorf("%q: got %+v, %v; want an error with %q", text, h, err, cause)
		}
	}
}

func TestAFileOfCashAloneCanBeAddedToABook(t *testing.T) {
	cash, err := Reader{}.Holdings(background, "cash.csv", strings.NewReader("name,currency,value\nCash,USD,500\nCash,GBP,100\n"))
	if err != nil {
		t.Fatal(err)
	}
	stocks, _ := readBook("name,value\nA,1200 USD\n")
	sum := AddHoldings(stocks, cash)
	if i := slices.IndexFunc(sum.Balances, func(b Balance) bool { return b.Currency == "GBP" }); sum.Cash != 500 || i < 0 || sum.Balances[i].Amount != 100 {
		t.Errorf("got %+v", sum)
	}
}

func TestOrders(t *testing.T) {
	want := []Order{{"=A", 1200}, {"B", -300}}
	for _, text := range []string{
		"name,shares,value\n'=A,1200,12000.5\nB,-300,-900\n",
		"Side,Symbol,Qty\nBUY,=A,\"1,200\"\nSell short,B,300\n",
		"symbol,action,quantity,type\n=A,Buy to cover,1000,limit\nB,S,300,market\n=a,buy,200,limit\nC,hold,0,\n",
	} {
		if got, err := ReadOrders(background, "orders.csv", strings.NewReader(text), Options{}); err != nil || !slices.Equal(got, want) {
			t.Errorf("%q: got %v, %v", text, got, err)
		}
	}
	for text, cause := range map[string]string{"name,value\nA,5\n": "orders.csv:2: an order needs", "name,shares\n": "no orders"} {
		if _, err := ReadOrders(background, "orders.csv", strings.NewReader(text), Options{}); err == nil || !strings.Contains(flagged(err), cause) {
			t.Errorf("%q: got %v, want an error with %q", text, err, cause)
		}
	}
}

func TestAmbiguousSharesAreSettledByPriceAndValue(t *testing.T) {
	h, err := readBook("symbol,quantity,price,value\nA,1.200,$2.00,$2400.00\nB,1.200,$2.00,$2.40\n")
	if err != nil || h.Positions[0].Shares != 1200 || h.Positions[1].Shares != 1.2 {
		t.Errorf("got %+v, %v", h, err)
	}
}
