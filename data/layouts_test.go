package data

import (
	"cmp"
	"fmt"
	"strings"
	"testing"
)

// evidence has the last closes of the troubles' prices.
var evidence = func() (all []*Series) {
	for name, closing := range map[string]float64{"SP500": 5000, "ACME": 50, "GLBX": 20, "INIT": 100, "ZETA-B": 200, "FNDX": 400, "PENY.L": 250, "ACME AG": 50, "7203": 3000} {
		all = append(all, &Series{Name: name, Dates: []Date{NewDate(2024, 6, 28)}, Prices: []float64{closing}, Close: []float64{closing}})
	}
	return all
}()

// sketchMoney writes each position's size, and after it whatever else is not plain.
func sketchMoney(h *Holdings) string {
	var parts []string
	for _, p := range h.Positions {
		part := fmt.Sprintf("%s=%.8g%s", p.Name, map[Measure]float64{ByValue: p.Value, ByShares: p.Shares, ByWeight: p.Weight}[p.Measure], map[Measure]string{ByShares: "sh", ByWeight: "w"}[p.Measure])
		switch t := p.Terms; {
		case p.Kind == Option:
			part += fmt.Sprintf("[%s %s %g %s x%g]", t.Underlying, t.Expiry, t.Strike, t.Right, t.Multiplier)
		case p.Kind == Future:
			part += fmt.Sprintf("[%s x%g]", cmp.Or(t.Underlying, t.Root), t.Multiplier)
		case p.Kind == Bond:
			part += "[bond]"
		case p.Converted:
			part += fmt.Sprintf("[%s@%.4g]", p.Currency, p.Rate)
		case p.Currency != "" && p.Currency != h.Currency && p.Currency != "$":
			part += "[" + p.Currency + "]"
		}
		parts = append(parts, part)
	}
	if h.Cash != 0 || h.CashWeight != 0 {
		parts = append(parts, fmt.Sprintf("cash=%.8g", h.Cash+h.CashWeight))
	}
	for _, b := range h.Balances {
		if b.Currency != h.Currency {
			parts = append(parts, fmt.Sprintf("%s=%g/%g", b.Currency, b.Amount, b.Value))
		}
	}
	return strings.TrimSpace(strings.Join(parts, " ") + " " + h.Currency)
}

const plainBook = "ACME=6000 GLBX=2000"

// exports are invented, after the layouts of brokers, banks and funds.
var exports = []struct{ name, text, want, warning string }{
	{"a Dutch broker", "Product,Symbool/ISIN,Aantal,Slotkoers,Lokale waarde,,Waarde in EUR\nCASH & CASH FUND & FTX CASH (EUR),,,,EUR,\"150,25\",\"150,25\"\n" +
		"ACME AG,DE0000000001,120,\"50,00\",EUR,\"6000,00\",\"6000,00\"\nGLBX,US0000000002,100,\"20,00\",USD,\"2000,00\",\"1800,00\"", "ACME AG=6000 GLBX=1800[USD@0.9] cash=150.25 EUR", ""},
	{"a British platform", "Client Name:,A Person\nStock value:,\"5,000.00\"\nTotal cash:,700.00\n\nCode,Stock,Units held,Price (pence),Value (£),Cost (£),Gain/loss (£),Gain/loss (%)\n" +
		"PENY.L,Penny plc Ord 5p,\"2,000\",250.00,\"5,000.00\",\"4,000.00\",\"1,000.00\",25.00\n,Totals,,,\"5,000.00\",\"4,000.00\",\"1,000.00\",25.00", "PENY.L=5000[GBX] cash=700 GBP", ""},
	{"money among quantities", "Symbol,Quantity\nACME,\"$6,000\"\nGLBX,100", "ACME=6000 GLBX=100sh $", "ACME: the quantity is money"},
	{"a total of every column", "Symbol,Quantity,Price,Value\nACME,120,50,6000\nGLBX,-200,20,-4000\nTotal,-80,70,2000", "ACME=6000 GLBX=-4000", ""},
	{"a wrong total of every column", "Symbol,Quantity,Price,Value\nACME,120,50,6000\nGLBX,100,20,2000\nTotal,220,70,7000", plainBook, "the total is 7000.00 but"},
	{"a TOTAL of every column", "Symbol,Quantity,Price,Value\nACME,120,50,6000\nGLBX,100,20,2000\nTOTAL,220,70,8000", plainBook, "taken for their total"},
	{"a short in TOTAL", "Symbol,Quantity,Price,Value\nACME,120,50,6000\nGLBX,100,20,2000\nTOTAL,-200,40,8000", plainBook + " TOTAL=-8000", ""},
	{"a subtotal that is short in shares and long in value", "Symbol,Quantity,Price,Value\nTech sector,-80,,2000\nACME,120,50,6000\nGLBX,-200,20,-4000\nTotal,-80,,2000", "ACME=6000 GLBX=-4000", ""},
	{"pence under GBP", "Symbol,Qty,Price,Market Value,Currency\nPENY.L,2000,250,5000,GBP", "PENY.L=5000[GBX] GBP", ""},
	{"a value in pence", "Symbol,Qty,Price,Market Value,Currency\nPENY.L,2000,250,500000,GBX", "PENY.L=5000[GBX] GBP", ""},
	{"a value in pounds beside GBX", "Symbol,Qty,Price,Market Value,Currency\nPENY.L,2000,250,5000,GBX\nACME,120,50,6000,GBP", "PENY.L=5000[GBX] ACME=6000 GBP", ""},
	{"a French bank", "name;isin;quantity;buyingPrice;lastPrice;intradayVariation;amount;amountVariation;variation\nACME;FR0000000001;120;48,00;50,00;0,5;6 000,00;240,00;4,17\n" +
		"GLBX;FR0000000002;100;19,00;20,00;0,1;2 000,00;100,00;5,26", plainBook, ""},
	{"no heading is known", "Arvopaperi;Määrä;Keskihinta;Kurssi;Hankinta;Markkina-arvo\nACME;120;41,50;50,00;4980,00;6000,00\nGLBX;100;23,25;20,00;2325,00;2000,00\nYhteensä;;;;7305,00;8000,00", plainBook, "Yhteensä equals"},
	{"no header", "ACME,Acme Corp,120,50.00,6000.00\nGLBX,Globex Inc,100,20.00,2000.00", plainBook, ""},
	{"a quantity and a value tied by the close", "Papel,Qtd,Financeiro\nACME,120,6000\nGLBX,100,2000", plainBook, ""},
	{"weights by their sum", "Titolo,Quota\nACME,75%\nGLBX,25%", "ACME=0.75w GLBX=0.25w", ""},
	{"target weights", "Ticker,Target Weight\nACME,30%\nGLBX,25%", "ACME=0.3w GLBX=0.25w", ""},
	{"current before target", "Ticker,Target Weight,Current Weight,Benchmark Weight\nACME,30%,75%,1%\nGLBX,70%,25%,2%", "ACME=0.75w GLBX=0.25w", ""},
	{"a thematic fund", "date,fund,company,ticker,cusip,shares,market value ($),weight (%)\n06/28/2024,FNDX,ACME CORP,ACME,000000AA1,120,\"$6,000.00\",75.00%\n" +
		"06/28/2024,FNDX,GLOBEX INC,GLBX,000000BB2,100,\"$2,000.00\",25.00%\n\"Investors should read the prospectus, which has more, before they invest.\"", plainBook + " $", ""},
	{"the fund's ticker comes first", "Ticker,Constituent,Security Name,Market Value\nFNDX,ACME,Acme Corp,6000\nFNDX,GLBX,Globex Inc,2000", plainBook, ""},
	{"a class without its separator", "Issuer,Kürzel intern,Value\nZeta Holdings,ZETAB,6000\nGlobex,GLBX,2000", "ZETAB=6000 GLBX=2000", ""},
	{"numbers for tickers", "銘柄名,コード,保有株数,現在値,評価額\nトヨタ,7203,100,\"3,000\",\"300,000\"", "7203=300000", ""},
	{"a ticker within the name", "Investment,Units,Value\nAcme Corp (ACME),120,6000\nGlobex Inc (GLBX),100,2000", plainBook, ""},
	{"sectors above their rows", "Name,Value\nIndustrials,7000\nACME,6000\nINIT,1000\nHealth Care,2000\nGLBX,2000\nPortfolio,9000", "ACME=6000 INIT=1000 GLBX=2000", ""},
	{"sectors below their rows", "Symbol,Description,Shares,Value\nACME,Acme,120,6000\nINIT,Initech,10,1000\n,Industrials,,7000\nGLBX,Globex,100,2000\n,Health Care,,2000", "ACME=6000 INIT=1000 GLBX=2000", ""},
	{"nested subtotals", "Name,Shares,Value\nEquities,,9000\nAmerica,,7000\nACME,120,6000\nINIT,10,1000\nEurope,,2000\nGLBX,100,2000\nCash,,500\nTotal,,9500", "ACME=6000 INIT=1000 GLBX=2000 cash=500", ""},
	{"accounts in capitals above their rows", "Row Labels,Sum of Value\nIRA,7000\nACME,5000\nGLBX,2000\nTFSA,1000\nACME,1000\nGrand Total,8000", plainBook, ""},
	{"tickers that add up beside a wrong total", "name,value\nXYZ,200\nACME,100\nGLBX,100\nTotal,500", "XYZ=200 ACME=100 GLBX=100", "the total is 500"},
	{"a journal with dates of sale", "Symbol,Shares,Buy Date,Sell Date\nACME,120,2023-06-01,\nGLBX,100,2023-07-03,2024-02-01\nINIT,-10,,2024-03-01", "ACME=120sh INIT=-10sh", `not held, by "Sell Date": GLBX`},
	{"a journal with a status", "Symbol,Side,Status,Quantity\nACME,Long,Open,120\nACME,Long,Closed,50\nGLBX,Short,Closed,100", "ACME=120sh", "2 rows left out as not held"},
	{"trades, one cancelled", "Symbol,Action,Quantity,Status\nACME,Buy,120,Filled\nACME,Sell,50,Cancelled", "ACME=120sh", "1 row left out as not held"},
	{"closed on every row", "Symbol,Value,Status\nACME,6000,Closed\nGLBX,2000,Closed", plainBook, "all were counted"},
	{"a fund that is closed to buyers", "Symbol,Value,Fund Status,Close Date\nACME,6000,Open,2024-06-28\nGLBX,2000,Closed,", plainBook, ""},
	{"shares bought and sold", "Symbol,Shares Bought,Shares Sold\nACME,150,30\nGLBX,100,", "ACME=120sh GLBX=100sh", ""},
	{"shares beside those sold", "Symbol,Shares,Qty Sold\nACME,150,30", "ACME=150sh", `"Qty Sold" was not subtracted`},
	{"shares beside both", "Symbol,Qty Bought,Qty Sold,Shares\nACME,170,50,120", "ACME=120sh", ""},
	{"tables side by side", "Ticker,Value,,Ticker,Value\nACME,6000,,INIT,1000\nGLBX,2000,,,", plainBook, "column 4 begins a second table"},
	{"tickers that happen to add up", "name,value\nACME,100\nGLBX,100\nXYZ,200", "ACME=100 GLBX=100 XYZ=200", ""},
	{"a holding that the total counts", "name,shares,value\nACME,120,6000\nGLBX,100,2000\nPrivate loan,,8000\nTotal,,16000", plainBook + " Private loan=8000", ""},
	{"a holding as large as its neighbour", "name,shares,value\nACME,120,6000\nGold bars,,6000", "ACME=6000 Gold bars=6000", ""},
	{"figures after the total", "Symbol,Qty,Value\nACME,120,6000\nGLBX,100,2000\nTotal,,8000\nMargin available,,16000", plainBook, "Margin available follows the total"},
	{"figures in a typed list", "name,value\nACME,6000\nGLBX,2000\nBuying power,16000", plainBook, "Buying power was taken for a figure"},
	{"a summary above its lots", "Symbol,Acquired,Quantity,Value\nACME,,120,6000\nACME,01/15/2021,20,1000\nACME,03/16/2022,100,5000\nGLBX,,100,2000\nGLBX,05/17/2023,100,2000", plainBook, ""},
	{"a bank's summary and positions", "Account Summary\nAccount,Net Account Value,Total Gain $,Day's Gain $,Cash Purchasing Power\nBrokerage -0001,8500.00,340.00,12.00,500.00\n\nView Summary - All Positions\n" +
		"Symbol,Last Price $,Change $,Change %,Quantity,Price Paid $,Day's Gain $,Total Gain $,Value $\nACME,50.00,0.1,0.2,120,48.00,12.00,240.00,6000.00\nGLBX,20.00,0,0,100,19.00,0,100.00,2000.00\n" +
		"CASH,,,,,,,,500.00,\nTOTAL,,,,,7660.00,12.00,340.00,8500.00,\n\nGenerated at Jun 28 2024 04:10 PM ET", plainBook + " cash=500 $", ""},
	{"a later table in other words", "Symbol,Qty,Price,Value\nACME,120,50,6000\nGLBX,100,20,2000\n\nUpcoming\nWhen,What,Who,How much\n2024-07-01,Payout,ACME,12", plainBook, "another table"},
	{"a later table by class", "Symbol,Qty,Value\nACME,120,6000\nGLBX,100,2000\n\nName,Value,Weight\nLarge caps,6000,75%\nSmall caps,2000,25%", plainBook, ""},
	{"a statement with its history", "Cash Balance\nDATE,TIME,TYPE,REF #,DESCRIPTION,AMOUNT,BALANCE\n6/28/24,01:00:00,BAL,,Cash balance at the start,,500.00\n\nAccount Trade History\n" +
		",Exec Time,Spread,Side,Qty,Symbol,Price\n,6/28/24 10:00:00,STOCK,BUY,+20,ACME,49.00\n\nEquities\nSymbol,Description,Qty,Trade Price,Mark,Mark Value\nACME,ACME CORP,+120,48,50,$6000.00\n\n" +
		"Account Summary\nNet Liquidating Value,\"$6,500.00\"\nStock Buying Power,$500.00", "ACME=6000 $", ""},
	{"headings in capitals, in a code fence", "```\nQTY,SYMBOL,CURRENCY,VALUE,FXRATETOBASE\n120,ACME,EUR,6000,1\n100,GLBX,USD,2000,0.9\n```", "ACME=6000 GLBX=1800[USD@0.9] EUR", ""},
	{"a total that sums the prices too", "Date,Symbol,Qty,Price,Value\n,ACME,120,50,6000\n,GLBX,100,20,2000\nTotal,,220,70,8000", plainBook, ""},
	{"a money fund", "Account Number,Investment Name,Symbol,Shares,Share Price,Total Value\n1,Acme Corp,ACME,120,50,6000\n1,Federal Settlement Portfolio,VMFXX,500,1,500", "ACME=6000 cash=500", ""},
	{"a deposit by its price", "Symbol,Quantity,Price,Value\nACME,120,50,6000\nQACDS,500,1.00,500", "ACME=6000 cash=500", "QACDS has a price of 1"},
	{"a sweep by its class", "Symbol,Asset Class,Value\nACME,Equity,6000\n990156937,Bank Deposit,500", "ACME=6000 cash=500", ""},
	{"a stock at 1", "Symbol,Asset Class,Quantity,Price,Value\nTINY,Equity,500,1.00,500", "TINY=500", ""},
	{"trades and dividends", "Date,Ticker,Type,Shares,Price\n2024-01-15,ACME,Buy,150,48\n2024-02-15,ACME,Dividend,150,0.2\n2024-03-15,ACME,Sell,30,49", "ACME=120sh", "Dividend"},
	{"options by columns", "underlying,strike,expiry,right,multiplier,quantity,price\nACME,45,2024-07-19,P,100,-2,1.5\nACME,55,2024-07-19,C,100,1,0.5\nSP500,,,,50,3,5010",
		"ACME 2024-07-19 45 P=-300[ACME 2024-07-19 45 put x100] ACME 2024-07-19 55 C=50[ACME 2024-07-19 55 call x100] SP500=3sh[SP500 x50]", ""},
	{"an option by its description", "Symbol,Description,Quantity,Value\nACME,ACME CORP,120,6000\nACME,ACME JUL 19 2024 45 PUT,2,200", "ACME=6000 ACME 2024-07-19 45 P=200[ACME 2024-07-19 45 put x0]", ""},
	{"a strike settled by the close", "Symbol,Qty,Price\nGLBX240719C9500,1,11", "GLBX240719C9500=1100[GLBX 2024-07-19 9.5 call x0]", ""},
	{"an options broker", "Account,Symbol,Type,Quantity,Exp Date,DTE,Strike Price,Call/Put,Underlying Last Price,Mark,Net Liq\n1,ACME,STOCK,120,,,,,50,50,6000\n" +
		"1,ACME  240719P00045000,OPTION,-2,\"Jul 19, 2024\",21d,45,Put,50,1.00,-200\n1,/ESU4,FUTURES,1,,,,,5010,5010,0",
		"ACME=6000 ACME 240719P00045000=-200[ACME 2024-07-19 45 put x100] /ESU4=0[ES x0]", ""},
	{"one root, two contracts", "Symbol,AssetClass,Multiplier,Quantity,MarkPrice,PositionValue\nDAX,FUT,25,1,18000,450000\nDAX,FUT,5,-2,18000,-180000", "DAX=450000[DAX x25] DAX (future)=-180000[DAX x5]", ""},
	{"a future at its notional", "Symbol,Quantity,Price,Value\nMESU4,2,5000,50000\nABEV3,100,12,1200", "MESU4=50000[MES x5] ABEV3=1200", ""},
	{"a bond by face value", "Symbol,Type,Quantity,Price\n912828YK0,Bond,10000,95.5", "912828YK0=9550[bond]", ""},
	{"a named spread", "Symbol,Qty,Price,Value\nINIT Vertical,1,11,1100\n.INIT250117C90,1,16,1600\n.INIT250117C110,-1,5,-500",
		".INIT250117C90=1600[INIT 2025-01-17 90 call x100] .INIT250117C110=-500[INIT 2025-01-17 110 call x100]", ""},
	{"converted, as the prices show", "Namn;Valuta;Antal;Senast;Värde\nACME;SEK;120;50,00;6000\nGLBX;USD;10;20,00;2100", "ACME=6000 GLBX=2100[USD@10.5] SEK", ""},
	{"converted, as the weights show", "Ticker,Currency,Market Value,Weight\nACME,USD,6000,75%\nSONY,JPY,2000,25%", "ACME=6000[USD@0] SONY=2000[JPY@0]", ""},
	{"converted, as the total shows", "Ticker,Currency,Value\nACME,USD,6000\nSONY,JPY,2000\nTotal,,8000", "ACME=6000[USD@0] SONY=2000[JPY@0]", "adds up their values"},
	{"rates by the weights", "Ticker,Currency,Market Value,Weight\nACME,USD,6000,60%\nGLBX,USD,2000,20%\nSONY,JPY,320000,20%", plainBook + " SONY=2000[JPY@0.00625] USD", ""},
	{"a rate the other way up", "Titel;Währung;Stück;Kurs;Devisenkurs;Wert\nACME;EUR;120;50,00;1,00;6000,00\nGLBX;USD;100;20,00;1,25;1600,00", "ACME=6000 GLBX=1600[USD@0.8] EUR", ""},
	{"a rate, and foreign cash", "Symbol,Currency,Quantity,Price,Value,FX Rate\nACME,EUR,120,50,6000,1\nGLBX,USD,100,20,2000,0.9\nCash,USD,,,1000,0.9",
		"ACME=6000 GLBX=1800[USD@0.9] cash=900 USD=1000/900 EUR", "read as EUR for one USD"},
	{"no rate", "Symbol,Currency,Quantity,Price,Value\nACME,USD,120,50,6000\nGLBX,USD,100,20,2000\nSONY,JPY,10,3000,30000\nCash,EUR,,,500", plainBook + " SONY=30000[JPY] EUR=500/0 USD", ""},
	{"old prices are no rate", "Symbol,Currency,Quantity,Price,Value\nACME,USD,120,41,6000\nGLBX,EUR,100,23,2000", "ACME=6000 GLBX=2000[EUR] USD", ""},
	{"one name in two currencies", "Symbol,Currency,Value\nACME,USD,6000\nACME,CAD,2000", "ACME=6000 ACME (CAD)=2000[CAD] USD", "kept apart"},
	{"the foreign namesake first", "Ticker,Name,Shares,Price,Value\nACME,Acmetall AG,10,150,1500\nACME,Acme Corp,120,50,6000", "ACME (Acmetall AG)=1500 ACME=6000", "kept apart"},
	{"lots bought at different prices", "Ticker,Name,Shares,Price\nACME,Acme Corp,20,30\nACME,Acme Corp,100,48", "ACME=120sh", ""},
	{"fractions under a percent heading", "Ticker,% of NAV\nACME,0.3\nGLBX,0.15", "ACME=0.003w GLBX=0.0015w", "if they are fractions"},
}

func TestLayoutsOfExports(t *testing.T) {
	for _, c := range exports {
		h, err := Reader{Prices: evidence}.Holdings(background, "book.csv", strings.NewReader(c.text))
		if err != nil {
			t.Errorf("%s: %v", c.name, err)
			continue
		}
		if got, warned := sketchMoney(h), flaggedAll(h.Findings); got != c.want || !strings.Contains(warned, c.warning) || c.warning == "" && warned != "" {
			t.Errorf("%s:\n got %s, %q\nwant %s, %q", c.name, got, warned, c.want, c.warning)
		}
	}
}

func TestNamedColumnsOverruleTheRules(t *testing.T) {
	const odd = "Wer,Was,Soll,Ist\nfoo,bar,1,2\nbaz,qux,3,4\n"
	for _, c := range []struct {
		text    string
		columns Columns
		want    string
	}{
		{odd, Columns{}, "--name-column"},
		{odd, Columns{Name: "was", Value: "Ist"}, "bar=2 qux=4"},
		{odd, Columns{Name: "1", Shares: "3"}, "foo=1sh baz=3sh"},
		{"foo,5\nbar,6\n", Columns{Name: "1", Value: "2"}, "foo=5 bar=6"},
		{"name,shares,value\nA,1,2\n", Columns{Value: "none"}, "A=1sh"},
		{"name,value,Model\nA,1,20%\n", Columns{Weight: "Model"}, "A=0.2w"},
		{"name,value,Book\nA,1,Long\nB,2,Short\n", Columns{Side: "none"}, "A=1 B=2"},
		{"name,value\nA,1\n", Columns{Value: "Worth"}, `A=1holdings, line 1: there is no column "Worth" for --value-column, so "value" was read`},
	} {
		h, err := Reader{Columns: c.columns}.Holdings(background, "book.csv", strings.NewReader(c.text))
		if err != nil && !strings.Contains(flagged(err), c.want) || err == nil && sketchMoney(h)+flaggedAll(h.Findings) != c.want {
			t.Errorf("%+v: got %+v, %v; want %s", c.columns, h, err, c.want)
		}
	}
}

func TestOnlyWhatRemainsIsOrdered(t *testing.T) {
	for text, want := range map[string]string{
		"Symbol,Side,Qty,Filled\nA,Sell,1000,600\nB,Buy,50,50":                                 "[{A -400}] only what is not yet filled",
		"Symbol,Side,OrderQty,CumQty,LeavesQty,OrdStatus\nA,2,1000,600,400,PartiallyFilled":    "[{A -400}] only what",
		"Symbol,Qty,Status\nA,-5,Working\nB,7,Pending Cancel\nC,9,REJECTED\nD,1,Not filled":    "[{A -5} {D 1}] B, C",
		"Symbol,Side,Qty,Status\nA,Buy,10,Partially filled":                                    "no column says how far",
		"Symbol,Side,Filled/Total Qty,Status\nA,Buy,40/100,Partial\nB,Sell,0 / 200,Working":    "[{A 60} {B -200}] only what is not yet filled",
		"Symbol,Qty / Filled,Side\nA,\"1,000/400\",Sell\nB,5/5,Buy":                            "[{A -600}] only what is not yet filled",
		"Symbol,Side,Remaining/Ordered\nA,Buy,40/100":                                          "[{A 40}] only what is not yet filled",
		"Symbol,Side,Filled/Total Qty\nA,Buy,40":                                               `orders.csv:2: "40" shares are filled, and the row does not say of how many`,
		"Symbol,Side,Qty,Filled\nA,Buy,40,50":                                                  "orders.csv:2: more shares are filled than were ordered",
		"Symbol,Side,Qty\nA,Buy,10\nB,Sell,\"$5,000\"":                                         "orders.csv:3: the order is sized in",
		"Symbol,Side,Quantity,Quantity Type\nA,Buy,10,Shares\nB,Sell,5000,Dollars":             `orders.csv:3: the order is sized in "Dollars"`,
		"Symbol,Side,Qty,Unit\nA,Buy,5000,EUR":                                                 `sized in "EUR"`,
		"Symbol,Side,Qty,QtyType\nA,Sell,50,%":                                                 `sized in "%"`,
		"Symbol,Qty,Qty Type,Status,Account Type\nA,10,Shares,Open,Cash\nB,9,Cash,Filled,Cash": "[{A 10}] left out",
		"Symbol,Side,Qty,Status\nA,Buy,10,Maybe":                                               `the status "Maybe"`,
		"Ticker,Current Shares,Target Shares\nA,1000,400\nB,,50\nC,7,":                         `[{A -600} {B 50}] "Target Shares" less "Current Shares"`,
		"Ticker,Current Shares,Target Shares,Action\nA,1000,400,Sell":                          "[{A -600}] less",
		"Ticker,Shares,Target,Trade\nA,1000,400,-600":                                          `[{A -600}] not read: "Target"`,
		"Ticker,Side,Shares,Target\nA,Buy,1000,55.5":                                           `[{A 1000}] not read: "Target"`,
		"Ticker,Shares,Target Weight\nA,1000,5%":                                               "plan from holdings with --target",
		"Ticker,Shares,Limit Price,Account,Algo\nA,1000,49.5,X1,VWAP":                          `[{A 1000}] not read: "Limit Price", "Algo"`,
		"name,shares,adv,spread,lot,max_participation,sigma\nA,10,1.5m,5bp,100,10%,0.02\nB,1,": "[{A 10} {B 1}] map[A:{1.5e+06 0.0005 100 0.1 0.02}]",
		"name;shares;Spread (bps);ADV\nA;10;2,5;1.200.000":                                     "[{A 10}] map[A:{1.2e+06 0.00025 0 0 0}]",
	} {
		list, err := Reader{}.Orders(background, "orders.csv", strings.NewReader(text))
		orders, rest, _ := strings.Cut(want, "] ")
		if err != nil && !strings.Contains(flagged(err), want) ||
			err == nil && (fmt.Sprint(list.Orders) != orders+"]" || !strings.Contains(fmt.Sprint(flaggedAll(list.Findings), list.Conditions), rest)) {
			t.Errorf("%q: got %+v, %v; want %s", text, list, err, want)
		}
	}
}

func TestANameInTwoAccountsSplits(t *testing.T) {
	h, err := readBook("Account,Symbol,Sector,Value\nIRA,A,Banks,1000\nJoint,A,Banks,-400\nira,B,,200\nIRA,Cash,,50\n")
	if err != nil {
		t.Fatal(err)
	}
	for heading, want := range map[string]string{"account": "A IRA 1000, A Joint -400, B IRA 200, ", "Sector": "A Banks 600, B  200, "} {
		split, err := h.Split(heading)
		got := ""
		for i := 0; err == nil && i < len(split.Positions); i++ {
			p := split.Positions[i]
			got += fmt.Sprintf("%s %s %g, ", p.Name, p.Group, p.Value)
		}
		if got != want {
			t.Errorf("%s: got %s%v, want %s", heading, got, err, want)
		}
	}
	if _, err := h.Split("Desk"); err == nil || !strings.Contains(err.Error(), "Account, Symbol, Sector") {
		t.Errorf("got %v", err)
	}
}
