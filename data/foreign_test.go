package data

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/japanese"
)

// tableOf writes twenty days from 2024-01-08 under a header. In the row, {d} is the date; {c} is a
// close that starts at 50, with its {o}, {h}, {l} and adjusted {a}; {x} and {y} are other prices,
// from 200 and 900; {r} is a change and {v} a volume.
func tableOf(head, row string) string {
	text := head + "\n"
	for i := range 20 {
		day := time.Date(2024, 1, 8+i/5*7+i%5, 0, 0, 0, 0, time.UTC)
		c, n := 50+float64(i*i%7)*0.31, func(v float64) string { return fmt.Sprintf("%.2f", v) }
		text += strings.NewReplacer("{d}", day.Format(time.DateOnly), "{Y}", "2024", "{M}", day.Format("1"), "{D}", day.Format("2"),
			"{c}", n(c), "{o}", n(c+0.1), "{h}", n(c+0.4), "{l}", n(c-0.3), "{a}", n(0.8*c), "{x}", n(200+float64(i)*1.01), "{y}", n(900-float64(i)*2.03),
			"{r}", n(float64(i%2)-0.4), "{v}", fmt.Sprint(1000+i%3*700)).Replace(row) + "\n"
	}
	return text
}

func TestWhichColumnsAreRead(t *testing.T) {
	for _, c := range []struct{ head, row, want, warning string }{
		{"Year,Month,Day,A,B", "{Y},{M},{D},{c},{x}", "A=50 B=200", ""},
		{"year,month,day,close", "{Y}.0,{M}.0,{D}.0,{c}", "file=50", ""},
		{"Tag;Monat;Jahr;Schluss", "{D};{M};{Y};{c}", "file=50", ""},
		{"Date,Year,Month,Day,Close", "{d},1999,1,1,{c}", "file=50", ""},
		{"Date,SPY,LOW,OPEN,MAX", "{d},{y},{c},{x},{a}", "SPY=900 LOW=50 OPEN=200 MAX=40", ""},
		{"Date,SPY,A,PRC", "{d},{y},{x},{c}", "SPY=900 A=200 PRC=50", ""},
		{"Date,Growth,Small,Value,Dividend,Low Vol", "{d},{y},{x},{c},{a},{c}", "Growth=900 Small=200 Value=50 Dividend=40 Low Vol=50", ""},
		{"Date,A.Close,KR.Close,DAY.Close,COST.Close", "{d},{c},{x},{y},{a}", "A=50 KR=200 DAY=900 COST=40", ""},
		{"Date,Close USD,Adj Close USD,PREV CLOSE", "{d},{c},{a},{o}", "file=40", ""},
		{"Date,Close,SPX Close", "{d},{c},{y}", "file=50 SPX=900", ""},
		{"Date,Close,SPX", "{d},{c},{y}", "file=50", `and not "SPX"`},
		{"Price,Adj Close,Close,Close\nTicker,A,A,B\nDate,,,", "{d},{a},{c},{x}", "A=40 B=200", ""},
		{",SPX,FUND\nDates,PX_LAST,NAV", "{d},{y},{c}", "SPX=900 FUND=50", ""},
		{",Unadjusted,Adjusted\nDate,Close,Adj Close", "{d},{c},{a}", "file=40", ""},
		{"Datum;Kurs;Bewegung;Handel", "{d};{c};{r};{v}", "file=50", ""},
		{"Data;Último (R$);Variação (%)", "{d};{c};{r}", "file=50", ""},
		{"Datum;Slot;Aangepast slot", "{d};{c};{a}", "file=40", ""},
		{"Date,Open,High,Low,Close,Korrigiert", "{d},{o},{h},{l},{c},{a}", "file=50", "may be the adjusted close"},
		{"Date,Open,High,Low,Close,Average", "{d},{o},{h},{l},{c},{o}", "file=50", ""},
		{"", "{d},{o},{h},{l},{c},{v}", "file=50", "no header"},
		{";EXR\nEinheit;USD\nDimension;Eins", "{d};{c}", "EXR=50", ""},
		{"Fecha,IPSA", "{d},5.0{M}{M}", "IPSA=5.011", "--decimal comma"},
	} {
		all, err := readText(tableOf(c.head, c.row), Options{})
		if err != nil {
			t.Errorf("%q: %v", c.head, err)
			continue
		}
		var got, warnings []string
		for _, s := range all {
			got, warnings = append(got, fmt.Sprintf("%s=%g", s.Name, s.Prices[0])), append(warnings, strings.FieldsFunc(flaggedAll(s.Check()), func(r rune) bool { return r == '\n' })...)
			if s.Len() != 20 || s.First().String() != "2024-01-08" {
				t.Errorf("%q: %s has %d prices from %s", c.head, s.Name, s.Len(), s.First())
			}
		}
		warned := strings.Join(warnings, "\n")
		if strings.Join(got, " ") != c.want || !strings.Contains(warned, c.warning) || c.warning == "" && warned != "" {
			t.Errorf("%q: got %q with %q; want %s with %q", c.head, got, warnings, c.want, c.warning)
		}
	}
}

func TestOneSymbolMayLackWhatOthersHave(t *testing.T) {
	all, err := readText("date,symbol,close,adj_close,volume\n2024-01-15,A,10,9,5\n2024-01-15,B,20,,\n", Options{})
	if want := "A<adj_close> 01-15=9c10v5; B<close> 01-15=20"; err != nil || sketch(all) != want {
		t.Errorf("got %s, %v; want %s", sketch(all), err, want)
	}
}

func TestDatesAndMoneyOfManyCountries(t *testing.T) {
	for _, row := range []string{
		"lundi 15 janvier 2024;10,5 €", "lunes, 15 de enero de 2024;10,5", "15 stycznia 2024 r.;10,5 zł", "15 Ocak 2024;10,5 TL",
		"15. tammikuuta 2024;SFr. 10.50", "2024/01/15(月);10.5p", "113/01/15;NT$10.5", "15/01/2567;R 10.50", "15012024;RM10.50",
		"Mon Jan 15 16:00:00 EST 2024;10.5", "15JAN2024:00:00:00;10.5", "٢٠٢٤/٠١/١٥;١٠.٥",
	} {
		if all, err := readText("Date;Close\n"+row+"\n", Options{}); err != nil || sketch(all) != "file<Close> 01-15=10.5" {
			t.Errorf("%s: got %s, %v", row, sketch(all), err)
		}
	}
}

func TestFurtherCodePages(t *testing.T) {
	for head, page := range map[string]encoding.Encoding{
		"תאריך\tנעילה": charmap.Windows1255, "تاريخ\tإغلاق": charmap.Windows1256, "วันที่\tราคาปิด": charmap.Windows874, "基準日\t基準価額": japanese.ShiftJIS,
	} {
		text, _ := page.NewEncoder().String(head + "\n2024-01-15\t10.5\n")
		if all, err := readText(text, Options{}); err != nil || all[0].Name != "file" || !strings.HasSuffix(head, all[0].Column) {
			t.Errorf("%s: got %s, %v", head, sketch(all), err)
		}
	}
}

func TestSidesUnitsAndLotsInHoldings(t *testing.T) {
	const hedged = "A=1850 B=-1700"
	for _, c := range []struct{ text, want, warning string }{
		{"Ticker,Position,Value\nA,Long,1850\nB,Short,1700", hedged, ""},
		{"Ticker,Long/Short Indicator,Value\nA,L,1850\nB,S,1700", hedged, ""},
		{"Ticker,Book,Value\nA,Long,1850\nB,Short,1700", hedged, "read as the side"},
		{"Ticker,Value,Short?\nA,1850,No\nB,1700,Yes", hedged, ""},
		{"Ticker,Quantity,Value\nA,10,1850\nB,10S,1700", hedged, ""},
		{"Ticker,Long Market Value,Short Market Value\nA,1850,\nB,,1700", hedged, ""},
		{"Ticker,Quantity,Short Quantity\nA,1850,0\nB,0,1700", hedged, ""},
		{"Ticker,Value\nShort positions\nB,1700\nLong positions\nA,1850", "B=-1700 A=1850", "read as short"},
		{"Ticker,Value,Holding Period\nA,1850,Long\nB,1700,Short", "A=1850 B=1700", ""},
		{"Ticker,Value,Rating\nA,1850,Buy\nB,1700,Sell", "A=1850 B=1700", ""},
		{"Ticker,Value ($bn)\nA,2", "A=2e+09", ""},
		{"Ticker;Marktwert (TEUR)\nA;2", "A=2000", ""},
		{"Ticker,Value\n,($000)\nA,2", "A=2000", ""},
		{"USD in thousands\nTicker,Value\nA,2", "A=2000", "in thousands"},
		{"Ticker,Weight (bps)\nA,250", "A=0.025", ""},
		{"Security,Cost,Market\nSymbol,Value,Value\nA,1000,1850", "A=1850", ""},
		{"Symbol,Value,Value\nA,1000,1850", "A=1000", "only the first"},
		{"Row Labels,Sum of Market Value\nA,1850\nB,▲1700\nGrand Total,150", hedged, ""},
		{"Ticker,Value,Put/Call\nA,1850,\nA,900,Put", "A=1850 A (option)=900", ""},
		{"Symbol,Quantity,Value\nA,20,1850\n01/02/2020,5,462.5\n01/03/2021,15,1387.5\nB,-5,-1700\nLot 1,-5,-1700", hedged, ""},
		{"Total cash:,500\n\nCode,Value\nA,1850", "A=1850 cash=500", ""},
		{"Coin,Balance,Price\nA,2,40000", "A=2", ""},
	} {
		h, err := readBook(c.text)
		if err != nil {
			t.Errorf("%q: %v", c.text, err)
			continue
		}
		var got []string
		for _, p := range h.Positions {
			got = append(got, fmt.Sprintf("%s=%g", p.Name, map[Measure]float64{ByValue: p.Value, ByShares: p.Shares, ByWeight: p.Weight}[p.Measure]))
			if strings.HasPrefix(c.text, "Coin") && p.Measure != ByShares {
				t.Errorf("a balance beside a price was taken for %s", p.Measure)
			}
		}
		if h.Cash != 0 {
			got = append(got, fmt.Sprintf("cash=%g", h.Cash))
		}
		warned := strings.Join(h.Warnings, "\n")
		if strings.Join(got, " ") != c.want || !strings.Contains(warned, c.warning) || c.warning == "" && warned != "" {
			t.Errorf("%q: got %q with %q; want %s with %q", c.text, got, h.Warnings, c.want, c.warning)
		}
	}
}

func TestCurrenciesAreFoundWithoutAHeading(t *testing.T) {
	for _, text := range []string{
		"Ticker,Value,\nA,1,USD\nB,1,JPY", "Ticker,Denominated,Shares,Value\nA,USD,1,1\nB,JPY,1,1", "USD\nTicker,Value\nA,1\nJPY\nTicker,Value\nB,1",
	} {
		if _, err := readBook(text); err == nil || !strings.Contains(err.Error(), "different currencies") {
			t.Errorf("%q: got %v", text, err)
		}
	}
}

func TestASaleIsNeverReadAsAPurchase(t *testing.T) {
	for _, text := range []string{
		"Symbol,Transaction,Quantity\nA,Buy,100\nB,Sell,200",
		"Symbol,Order Type,What,Quantity\nA,LMT,BUY,100\nB,MKT,SELL_SHORT,200",
		"Trade,Symbol,Way,Qty\n1,A,B,100\n2,B,S,200",
		"Wertpapier;Kauf/Verkauf;Stück\nA;K;100\nB;V;200",
		"銘柄コード,売買,数量\nA,買,100\nB,売,200",
		"Symbol,Side,OrderQty\nA,1,100\nB,2,200",
		"Symbol,Action,Qty\nA,Close Short,100\nB,Close Long,200",
		"Ticker,Buy,Sell\nA,100,\nB,,200",
		"Ticker,Shares,Shares to buy,Shares to sell\nA,5000,100,\nB,5000,,200",
		"Symbol,Shares,Order Qty\nA,5000,100\nB,5000,-200",
		"Symbol,Position,Trade\nA,5000,100\nB,5000,-200",
		"Buys\nSymbol,Qty\nA,100\nSells\nSymbol,Qty\nB,200",
	} {
		got, err := ReadOrders(background, "orders.csv", strings.NewReader(text), Options{})
		if want := []Order{{"A", 100}, {"B", -200}}; err != nil || !slices.Equal(got, want) {
			t.Errorf("%q: got %v, %v", text, got, err)
		}
	}
}
