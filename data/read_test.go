package data

import (
	"fmt"
	"strings"
	"testing"

	"github.com/tailpath/tailpath/diag"
)

func readText(text string, opt Options) ([]*Series, error) {
	return ReadPrices(background, "dir/file.csv", strings.NewReader(text), opt)
}

// flagged words an error as the command line does.
func flagged(err error) string { return diag.Of(err).Text(diag.Flag) }

func flaggedAll(warnings diag.List) string {
	var texts []string
	for _, w := range warnings {
		texts = append(texts, flagged(w))
	}
	return strings.Join(texts, "\n")
}

func TestMessagesAreValues(t *testing.T) {
	_, err := readText("date;A\n2024-01-15;1.234\n", Options{})
	if m := diag.Of(err); m.Kind != diag.BadInput || m.Subject != "dir/file.csv" || m.Setting != "decimal" || strings.Contains(err.Error(), "--") {
		t.Errorf("got %+v", m)
	}
	all, _ := readText("date,A\n2024-01-15,0.1\n2024-01-16,-0.1\n", Options{})
	if w := all[0].Check(); len(w) != 1 || w[0].Kind != Assumed || w[0].Subject != "A" || w[0].Setting != "returns" {
		t.Errorf("got %+v", w)
	}
}

// sketch writes series as "name<column> date=price ...", with the close and volume where they add anything.
func sketch(all []*Series) string {
	var parts []string
	for _, s := range all {
		part := fmt.Sprintf("%s<%s>", s.Name, s.Column)
		for i, day := range s.Dates {
			part += fmt.Sprintf(" %s=%.10g", strings.TrimPrefix(day.String(), "2024-"), s.Prices[i])
			if s.Close != nil && s.Close[i] != s.Prices[i] {
				part += fmt.Sprintf("c%g", s.Close[i])
			}
			if s.Volume != nil {
				part += fmt.Sprintf("v%.0f", s.Volume[i])
			}
		}
		parts = append(parts, part)
	}
	return strings.Join(parts, "; ")
}

const (
	twoSeries = "A<A> 01-15=10.5 01-16=11; B<B> 01-15=20 01-16=21.25"
	twoCloses = "A<Close> 01-15=10.5 01-16=11; B<Close> 01-15=20 01-16=21.25"
	oneClose  = "file<Close> 01-15=10.5 01-16=11"
)

var layouts = []struct{ name, text, want string }{
	{"wide", "date,A,B\n2024-01-15,10.5,20\n2024-01-16,11,21.25\n", twoSeries},
	{"newest first", "date,A,B\n2024-01-16,11,21.25\n2024-01-15,10.5,20", twoSeries},
	{"date last", "A,B,date\n10.5,20,2024-01-15\n11,21.25,2024-01-16\n", twoSeries},
	{"date unheaded", ",A,B\n2024-01-15,10.5,20\n2024-01-16,11,21.25\n", twoSeries},
	{"R row names", "\"A\" \"B\"\n\"2024-01-15\" 10.5 20\n\"2024-01-16\" 11 21.25\n", twoSeries},
	{"R row numbers", "date,A,B\n1,2024-01-15,10.5,20\n2,2024-01-16,11,21.25\n", twoSeries},
	{"row numbers", ",date,A,B\n0,2024-01-15,10.5,20\n1,2024-01-16,11,21.25\n", twoSeries},
	{"headed row numbers", "index,date,A,B\n1,2024-01-15,10.5,20\n2,2024-01-16,11,21.25\n", twoSeries},
	{"decimal commas", "Datum;A;B\r\n15.01.2024;10,5;20\r\n16.01.2024;11;21,25\r\n", twoSeries},
	{"tabs and old line ends", "date\tA\tB\r1/15/2024\t10.5\t20\r1/16/2024\t11\t21.25\r", twoSeries},
	{"aligned with spaces", "date        A     B\n2024-01-15  10.5  20\n2024-01-16  11    21.25\n", twoSeries},
	{"Markdown", "| date | A | B |\n|---|--:|--:|\n| 2024-01-15 | 10.5 | 20 |\n| 2024-01-16 | 11 | 21.25 |\n", twoSeries},
	{"named separator", "sep=|\ndate|A|B\n2024-01-15|10.5|20\n2024-01-16|11|21.25\n", twoSeries},
	{"title and footer", "Prices, daily\nFrom,2024-01-15\nTo,2024-01-16\nRows,2\n\ndate,A,B\n2024-01-15,10.5,20\n,,\n2024-01-16,11,21.25\nTotal,21.5,41.25\nSource: us, 2024\n", twoSeries},
	{"each line in quotes", "\"date,A,B\"\n\"2024-01-15,10.5,20\"\n\"2024-01-16,11,\"\"21.25\"\"\"\n", twoSeries},
	{"dated title", "As of:,\"Jan 16, 2024\",x\nEffective date,A,B\n2024-01-15,10.5,20\n2024-01-16,11,21.25\nAverage 2024,10.75,20.6\n", twoSeries},
	{"units row", "date,A,B\nyyyy-mm-dd,USD,points\n2024-01-15,10.5,20\n2024-01-16,11,21.25\n", twoSeries},
	{"group row", ",Banks,Oil\ndate,A,B\n2024-01-15,10.5,20\n2024-01-16,11,21.25\n", twoSeries},
	{"index name row", "Ticker,A,B\nDate,,\n2024-01-15,10.5,20\n2024-01-16,11,21.25\n", twoSeries},
	{"name, code and currency rows", "Name,Alpha Inc,Beta plc\nSymbol,A,B\nCurrency,U$,U$\n2024-01-15,10.5,20\n2024-01-16,11,21.25\n", twoSeries},
	{"header again", "date,A,B\n2024-01-15,10.5,20\ndate,A,B\n2024-01-16,11,21.25\n", twoSeries},
	{"column of words", "date,day name,A,B,note\n2024-01-15,Mon,10.5,20,\n2024-01-16,Tue,11,21.25,\"two\nlines\"\n", twoSeries},
	{"calendar columns", "date,year,month,A,B\n2024-01-15,2024,1,10.5,20\n2024-01-16,2024,1,11,21.25\n", twoSeries},
	{"day counts", "date,A,B\n45306,10.5,20\n45307,11,21.25\n", twoSeries},
	{"Unix time", "time,A,B\n1705276800,10.5,20\n1705363200,11,21.25\n", twoSeries},
	{"returns beside prices", "date,A,A_return,B\n2024-01-15,10.5,,20\n2024-01-16,11,0.047,21.25\n", twoSeries},
	{"short rows and markers", "date,A,B\n2024-01-12,null,#N/A\n2024-01-15,10.5\n2024-01-16,.,21.25\n", "A<A> 01-15=10.5; B<B> 01-16=21.25"},
	{"tickers that are words", "date,LOW,OPEN,NAV,DAY,7203\n2024-01-15,1,2,3,4,5\n", "LOW<LOW> 01-15=1; OPEN<OPEN> 01-15=2; NAV<NAV> 01-15=3; DAY<DAY> 01-15=4; 7203<7203> 01-15=5"},
	{"tickers in lower case", "date,c,low,var\n2024-01-15,1,2,3\n", "c<c> 01-15=1; low<low> 01-15=2; var<var> 01-15=3"},
	{"names that hold words", "date,Close Brothers,Gold Price,stock,Open Text\n2024-01-15,1.5,2.5,3.5,4.5\n", "Close Brothers<Close Brothers> 01-15=1.5; Gold Price<Gold Price> 01-15=2.5; stock<stock> 01-15=3.5; Open Text<Open Text> 01-15=4.5"},
	{"numeric tickers", "date,7203,6758\n2024-01-15,2500,13000\n2024-01-16,2510,13100\n", "7203<7203> 01-15=2500 01-16=2510; 6758<6758> 01-15=13000 01-16=13100"},
	{"total return index", "date,S&P 500 Total Return,B\n2024-01-15,10.5,20\n", "S&P 500 Total Return<S&P 500 Total Return> 01-15=10.5; B<B> 01-15=20"},
	{"side by side", "date,A,,date,B\n2024-01-15,10.5,,2024-01-16,21.25\n2024-01-16,11,,,\n", "A<A> 01-15=10.5 01-16=11; B<B> 01-16=21.25"},
	{"side by side under names", "A,,,B,\nDate,Close,,Date,Close\n2024-01-15,10.5,,2024-01-15,20\n2024-01-16,11,,2024-01-16,21.25\n", twoCloses},

	{"long", "date,ticker,Close\n2024-01-15,A,10.5\n2024-01-15,B,20\n2024-01-16,a,11\n2024-01-16,B,21.25\n", twoCloses},
	{"long, names once", "Symbol,Date,Close\nA,2024-01-15,10.5\n,2024-01-16,11\nB,2024-01-15,20\n,2024-01-16,21.25\n", twoCloses},
	{"long, unknown key", "date,variable,Close\n2024-01-15,A,10.5\n2024-01-16,A,11\n2024-01-15,B,20\n2024-01-16,B,21.25\n", twoCloses},
	{"long, unknown price", "permno,date,p\n10145,20240115,10.5\n10145,20240116,11\n", "10145<p> 01-15=10.5 01-16=11"},
	{"long, ticker NA", "date,symbol,close\n2024-01-15,NA,10.5\n2024-01-16,NA,11\n", "NA<close> 01-15=10.5 01-16=11"},
	{"long, ticker and name", "name,date,ticker,Close\nAlpha,2024-01-15,A,10.5\nAlpha,2024-01-16,A,11\n", "A<Close> 01-15=10.5 01-16=11"},
	{"long by field", "date,variable,value\n2024-01-15,Open,1\n2024-01-15,Close,10.5\n2024-01-16,Open,1\n2024-01-16,Close,11\n", oneClose},
	{"long, guarded name", "date,symbol,close\n2024-01-15,'=A,10.5\n", "=A<close> 01-15=10.5"},

	{"fields over tickers", "Price,Close,Close,Open,Open\nTicker,A,B,A,B\nDate,,,,\n2024-01-15,10.5,20,1,2\n2024-01-16,11,21.25,1,2\n", twoCloses},
	{"tickers over fields", "Ticker,A,A,B,B\nPrice,Open,Close,Open,Close\nDate,,,,\n2024-01-15,1,10.5,2,20\n2024-01-16,1,11,2,21.25\n", twoCloses},
	{"merged tickers", ",A,,B,\nDate,Open,Close,Open,Close\n2024-01-15,1,10.5,2,20\n2024-01-16,1,11,2,21.25\n", twoCloses},
	{"merged fields", ",Close,,Open,\n,A,B,A,B\nDate,,,,\n2024-01-15,10.5,20,1,2\n2024-01-16,11,21.25,1,2\n", twoCloses},
	{"one field over tickers", ",Close,Close\nDate,A,B\n2024-01-15,10.5,20\n2024-01-16,11,21.25\n", twoCloses},
	{"one merged field", ",Close,\nDate,A,B\n2024-01-15,10.5,20\n2024-01-16,11,21.25\n", twoCloses},
	{"tickers over labels over fields", ",A,B\n,Last Price,Last Price\nDates,PX_LAST,PX_LAST\n2024-01-15,10.5,20\n", "A<PX_LAST> 01-15=10.5; B<PX_LAST> 01-15=20"},
	{"ticker and field joined", "Index,A.Open,A.High,A.Low,A.Close,A.Volume,A.Adjusted\n2024-01-15,1,2,1,10.5,300,9\n", "A<A.Adjusted> 01-15=9c10.5v300"},
	{"field and ticker joined", "Date,Close_A,Close_B,Volume_A,Volume_B\n2024-01-15,10.5,20,3,4\n", "A<Close_A> 01-15=10.5v3; B<Close_B> 01-15=20v4"},
	{"tuples", "Date,\"('Adj Close', 'BRK-B')\",\"('High', 'BRK-B')\"\n2024-01-15,10.5,20\n", "BRK-B<('Adj Close', 'BRK-B')> 01-15=10.5"},

	{"adjusted", "Date,Open,High,Low,Close,Adj Close**,Volume\n2024-01-15,1,2,1,10.5,9,\"1,200\"\n", "file<Adj Close**> 01-15=9c10.5v1200"},
	{"adjusted never filled", "Date,Close,Adj Close\n2024-01-15,10.5,\n2024-01-16,11,\n", oneClose},
	{"adjusted in other words", "Date,Closing price,Close (split adjusted)\n2024-01-15,21,10.5\n", "file<Close (split adjusted)> 01-15=10.5c21"},
	{"initials", "date,o,h,l,c,v\n2024-01-15,10,11,9,10.5,5\n", "file<c> 01-15=10.5v5"},
	{"dates in the title", "Start Date,1/15/2024\nEnd Date,1/16/2024\nDate,Close\n1/15/2024,10.5\n1/16/2024,11\n", oneClose},
	{"previous close", "Date,Prev Close,Last,Close,Close Change\n2024-01-15,1,2,10.5,3\n2024-01-16,1,2,11,3\n", oneClose},
	{"second date column", "Expiry,Date,Close\n2024-03-15,2024-01-15,10.5\n2024-03-15,2024-01-16,11\n", oneClose},
	{"numbered headings", "date,1. open,4. close,5. adjusted close\n2024-01-15,1,10.5,9\n", "file<5. adjusted close> 01-15=9c10.5"},
	{"currency in heading", "Date,Open (USD),Closing Price (USD)\n2024-01-15,1,$10.50\n", "file<Closing Price (USD)> 01-15=10.5"},
	{"price with change", "Date,Price,Open,High,Low,Vol.,Change %\n\"Jan 15, 2024\",\"1,010.5\",1,2,1,1.2M,-0.5%\n", "file<Price> 01-15=1010.5v1200000"},
	{"thousands by another column", "Data,Último,Var%\n15.01.2024,114.984,\"1,96%\"\n", "file<Último> 01-15=114984"},
	{"thousands by a neighbour", "Date,Close\n2024-01-15,998\n2024-01-16,1.002\n", "file<Close> 01-15=998 01-16=1002"},
	{"three decimals", "Date,Close\n2024-01-15,1.002\n2024-01-16,1.003\n", "file<Close> 01-15=1.002 01-16=1.003"},
	{"German", "Datum;Eröffnung;Hoch;Tief;Schlusskurs;Stücke;Volumen\n15. Jan. 2024;1;2;1;1.010,50 €;1.200;1.212.600\n", "file<Schlusskurs> 01-15=1010.5v1200"},
	{"Japanese", "日付,始値,高値,安値,終値,出来高\n2024年1月15日,1,2,1,10.5,7\n", "file<終値> 01-15=10.5v7"},
	{"symbol in the title", "Symbol,A\n\nDate,Close\n2024-01-15,10.5\n2024-01-16,11\n", "A<Close> 01-15=10.5 01-16=11"},
	{"dividend row", "Date,Open,Close\n2024-01-15,1,10.5\n2024-01-16,0.2 Dividend\n2024-01-16,1,11\n", oneClose},
	{"time zones as written", "Date,Close\n2024-01-15T23:00:00-05:00,10.5\n2024-01-16 00:00:00+11:00,11\n", oneClose},
	{"equal duplicates", "Date,Close\n2024-01-15,10.5\n2024-01-15,10.5\n2024-01-16,11\n", oneClose},
	{"no header", "2024-01-15,10.5\n2024-01-16,11\n", "file<> 01-15=10.5 01-16=11"},

	{"JSON columns", `{"symbol":"A","date":["2024-01-15T00:00:00Z"],"close":[10.5],"volume":[3]}`, "A<close> 01-15=10.5v3"},
	{"JSON list of columns", `[{"symbol":"A","date":["2024-01-15"],"Close":[10.5]},{"symbol":"B","date":["2024-01-15"],"Close":[20]}]`, "A<Close> 01-15=10.5; B<Close> 01-15=20"},
	{"JSON bars", `[[1705276800000,1,2,1,10.5,3]]`, "file<close> 01-15=10.5v3"},
	{"JSON bars by symbol", `{"A":[[1705276800000,1,2,1,10.5,3]], "B":[[1705276800000,1,2,1,20,4]]}`, "A<close> 01-15=10.5v3; B<close> 01-15=20v4"},
	{"JSON records", `{"data": [{"date":"2024-01-15","Close":10.5},{"Close":"11","date":"2024-01-16"},{"date":"2024-01-17","Close":null}]}`, oneClose},
	{"JSON by date", `{"Time Series": {"2024-01-16": {"Close": "11"}, "2024-01-15": {"Close": "10.5"}}}`, oneClose},
	{"JSON frame", `{"A":{"1705276800000":10.5},"B":{"1705276800000":20}}`, "A<close> 01-15=10.5; B<close> 01-15=20"},
	{"JSON frame of fields", `{"Open":{"1705276800000":1,"1705363200000":2},"Close":{"1705276800000":10.5,"1705363200000":11}}`, oneClose},
	{"JSON records that gain a field", `[{"date":"2024-01-15","A":10.5},{"date":"2024-01-16","A":11,"B":20}]`, "A<A> 01-15=10.5 01-16=11; B<B> 01-16=20"},
}

func TestLayouts(t *testing.T) {
	for _, c := range layouts {
		all, err := readText(c.text, Options{})
		if err != nil {
			t.Errorf("%s: %v", c.name, err)
			continue
		}
		if got := sketch(all); got != c.want {
			t.Errorf("%s:\n got %s\nwant %s", c.name, got, c.want)
		}
		for _, s := range all {
			if w := s.Warnings(); len(w) > 0 {
				t.Errorf("%s: unexpected %q", c.name, w)
			}
		}
	}
}

// unknownBars has an open, a high, a low and a close under headings in no known language.
const unknownBars = `Siku,Kwanza,Juu,Chini,Mwisho
2024-01-15,10.0,10.4,9.9,10.3
2024-01-16,10.3,10.8,10.2,10.6
2024-01-17,10.6,10.7,10.1,10.2
2024-01-18,10.2,10.3,9.7,9.9
2024-01-19,9.9,10.5,9.8,10.4
`

var refusals = []struct {
	name, text, cause string
	settle            Options
	want              string
}{
	{"day or month", "date,A\n01/02/2024,1\n02/02/2024,2\n", "--date-order dmy or --date-order mdy", Options{DateOrder: "mdy"}, "A<A> 01-02=1 02-02=2"},
	{"year first or last", "date,A\n24/01/15,1\n", "--date-order ymd", Options{DateOrder: "ymd"}, "A<A> 01-15=1"},
	{"comma", "date;A\n2024-01-15;1,234\n", `file.csv:2: "1,234" is ambiguous`, Options{Decimal: "comma"}, "A<A> 01-15=1.234"},
	{"point", "date;A\n2024-01-15;1.234\n", "--decimal", Options{Decimal: "comma"}, "A<A> 01-15=1234"},
	{"point beside dotted dates", "Data,Último\n15.01.2024,114.984\n", "--decimal", Options{Decimal: "point"}, "file<Último> 01-15=114.984"},
	{"unknown language", unknownBars, `--column one of "Kwanza"`, Options{Column: "mwisho"}, "file<Mwisho> 01-15=10.3 01-16=10.6 01-17=10.2 01-18=9.9 01-19=10.4"},
	{"no close", "Date,Open,High,Low\n2024-01-15,1,2,1\n", "--column", Options{Column: "Open"}, "file<Open> 01-15=1"},
	{"no header", "2024-01-15,1,2\n", "--column one of 2, 3", Options{Column: "3"}, "file<> 01-15=2"},
	{"two closes", "Date,Close,Close\n2024-01-15,1,2\n", "2 columns are headed", Options{Column: "2"}, "file<Close> 01-15=1"},
	{name: "long with two numbers", text: "date,ticker,bid,ask\n2024-01-15,A,1,2\n2024-01-16,A,1,2\n", cause: "--column"},
	{name: "mixed orders", text: "date,A\n01/13/2024,1\n14/01/2024,2\n", cause: "month first on line 2 and day first on line 3"},
	{name: "impossible date", text: "date,A\n2024-01-15,1\n2024-02-30,2\n2024-03-01,2\n", cause: `file.csv:3: "2024-02-30" is not a date`},
	{name: "impossible first date", text: "date,A\n2024-13-15,1\n2024-01-16,2\n2024-01-17,2\n", cause: `file.csv:2: "2024-13-15"`},
	{name: "impossible last date", text: "date,A\n2024-01-15,1\n2024-01-16,2\n2024-01-32,2\n", cause: "is not a date"},
	{name: "date cut short", text: "date,A\n2024-01-15,1\n2024-01-16,2\n2024-01,2\n2024-01-18,2\n", cause: `file.csv:4:`},
	{name: "word for the first date", text: "date,A\ntoday,1\n2024-01-16,2\n2024-01-17,2\n", cause: `file.csv:2: "today"`},
	{name: "missing date", text: "date,A\n2024-01-15,1\n,2\n2024-01-17,2\n", cause: "file.csv:3: the row has numbers but no date"},
	{name: "no dates at all", text: "date,A\nsoon,1\nlater,2\n", cause: `"soon" is not a date`},
	{name: "unquoted thousands", text: "date,A\n2024-01-15,999.5\n2024-01-16,1,001.5\n", cause: "file.csv:3: the row has 3 cells and the header 2"},
	{name: "unquoted decimal commas", text: "date,A,B\n2024-01-15,10,5,20,1\n2024-01-16,10,7,20,3\n", cause: "the row has 5 cells and the header 3"},
	{name: "unquoted thousands throughout", text: ",A,B\n2024-01-15,1,010.5,20\n2024-01-16,1,011.5,20\n", cause: "the row has 4 cells"},
	{name: "spaces in headings too", text: "Date  Adj Close  Volume\n2024-01-15  10.5  5\n2024-01-16  11  5\n", cause: "file.csv:1: spaces part the columns"},
	{name: "stray quote", text: "date,A\n2024-01-15,\"1\n2024-01-16,2\n", cause: "file.csv:2: a quotation mark"},
	{name: "two stray quotes", text: "date,A\n2024-01-12,1\n\"2024-01-15,1\n2024-01-16,2\n2024-01-17\",3\n", cause: "file.csv:3: a quotation mark"},
	{name: "second table", text: "date,A\n2024-01-15,1\ndate,B\n2024-01-16,2\n", cause: "file.csv:3: a second table"},
	{name: "dates across", text: "name,2024-01-15,2024-01-16,2024-01-17\nA,1,2,3\n", cause: "transpose"},
	{name: "holdings", text: "name,value\nA,100\nB,-200\n", cause: "no table of dates"},
	{name: "undated prices", text: "Close\n10.5\n11\n", cause: "need a column of dates"},
	{name: "header only", text: "date,A\n", cause: "no table"},
	{name: "no prices", text: "date,A\n2024-01-15,0\n", cause: "no row has a price"},
	{name: "empty", text: " \n", cause: "empty"},
	{name: "web page", text: "\n<!DOCTYPE html><html><body>2024-01-15,1</body>", cause: "web page"},
	{name: "binary", text: "\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR\x00\x00\x01\x02", cause: "binary"},
	{name: "old workbook", text: "\xd0\xcf\x11\xe0\xa1\xb1", cause: "save it as .xlsx"},
	{name: "broken workbook", text: "PK\x03\x04 and no more", cause: "damaged"},
	{name: "broken JSON", text: "{\"date\": [\"2024-01-15\"],\n \"close\": [1", cause: "file.csv:2: column"},
	{name: "uneven JSON", text: `{"date": ["2024-01-15", "2024-01-16"], "close": [1]}`, cause: "differ in length"},
	{name: "deep JSON", text: strings.Repeat("[", 65) + strings.Repeat("]", 65), cause: "64 deep"},
}

func TestRefusalsNameTheCauseAndTheFlagSettlesThem(t *testing.T) {
	for _, c := range refusals {
		all, err := readText(c.text, Options{})
		if err == nil || !strings.Contains(flagged(err), c.cause) || !strings.HasPrefix(err.Error(), "dir/file.csv") {
			t.Errorf("%s: got %s, %v; want an error with %q", c.name, sketch(all), err, c.cause)
		}
		if c.want == "" {
			continue
		}
		if all, err = readText(c.text, c.settle); err != nil || sketch(all) != c.want {
			t.Errorf("%s with %+v: got %s, %v; want %s", c.name, c.settle, sketch(all), err, c.want)
		}
	}
}

func TestAFlagDoesNotOverruleWhatTheFileShows(t *testing.T) {
	all, err := readText("date,A\n01/15/2024,10.5\n01/16/2024,1.234\n", Options{DateOrder: "dmy", Decimal: "comma", Returns: "log"})
	if want := "A<A> 01-15=10.5 01-16=1.234"; err != nil || sketch(all) != want {
		t.Errorf("got %s, %v; want %s", sketch(all), err, want)
	}
}

func TestDateOrderComesFromTheWholeColumn(t *testing.T) {
	for _, c := range []struct{ name, dates, first, last string }{
		{"one day above twelve", "01/02/2024 02/02/2024 13/02/2024", "2024-02-01", "2024-02-13"},
		{"a run of weekdays", "01/02/2024 01/03/2024 01/04/2024 01/05/2024 01/08/2024 01/09/2024", "2024-01-02", "2024-01-09"},
		{"months over a new year", "10/01/2023 11/01/2023 12/01/2023 01/01/2024 02/01/2024 03/01/2024", "2023-10-01", "2024-03-01"},
		{"short years", "27/12/21 28/12/21 29/12/21 30/12/21 03/01/22 04/01/22", "2021-12-27", "2022-01-04"},
		{"short years over a century", "12/31/62 12/31/85 12/31/99 12/31/00 12/31/24", "1962-12-31", "2024-12-31"},
	} {
		all, err := readText("date,A\n"+strings.ReplaceAll(c.dates, " ", ",1\n")+",1\n", Options{})
		if err != nil {
			t.Errorf("%s: %v", c.name, err)
		} else if s := all[0]; s.First().String() != c.first || s.Last().String() != c.last {
			t.Errorf("%s: got %s to %s, want %s to %s", c.name, s.First(), s.Last(), c.first, c.last)
		}
	}
}

func TestReturnsAreCompounded(t *testing.T) {
	for _, c := range []struct{ name, text, asked, want, warning string }{
		{"headed", "date,return\n2024-01-15,0.1\n2024-01-16,-0.05\n", "", "file<return> 01-12=100 01-15=110 01-16=104.5", "simple returns as fractions"},
		{"blank first row", "date,A,B\n2024-01-14,,\n2024-01-15,0.1,-0.1\n2024-01-16,-0.05,0.1\n", "", "A<A> 01-14=100 01-15=110 01-16=104.5; B<B> 01-14=100 01-15=90 01-16=99", "--returns"},
		{"percent signs", "date,A\n2024-01-15,10%\n2024-01-16,-5%\n", "", "A<A> 01-12=100 01-15=110 01-16=104.5", "in percent"},
		{"percent by size", "date,ret\n2024-01-15,10\n2024-01-16,-5\n", "", "file<ret> 01-12=100 01-15=110 01-16=104.5", "in percent"},
		{"long", "date,ticker,ret\n2024-01-15,A,0.1\n2024-01-15,B,-0.1\n", "simple", "A<ret> 01-12=100 01-15=110; B<ret> 01-12=100 01-15=90", ""},
		{"log", "date,log_return\n2024-01-15,0.1\n", "", "file<log_return> 01-12=100 01-15=110.5170918", "log returns"},
		{"named", "date,A_ret,B_ret\n2024-01-15,0.1,-0.1\n", "simple", "A<A_ret> 01-12=100 01-15=110; B<B_ret> 01-12=100 01-15=90", ""},
		{"asked", "date,A\n2024-01-15,10\n2024-01-16,-10\n", "log-percent", "A<A> 01-12=100 01-15=110.5170918 01-16=100", ""},
		{"undated", "return\n0,1\n-0,1\n", "log", "file<return> 1999-12-31=100 2000-01-03=110.5170918 2000-01-04=100", "no dates"},
		{"total loss", "date,ret\n2024-01-15,0.1\n2024-01-16,-1\n", "simple", "file<ret> 01-12=100 01-15=110", "impossible (2024-01-16)"},
	} {
		all, err := readText(c.text, Options{Returns: c.asked})
		if err != nil {
			t.Errorf("%s: %v", c.name, err)
			continue
		}
		warnings := flaggedAll(all[0].Check())
		if got := sketch(all); got != c.want || all[0].Close != nil || !strings.Contains(warnings, c.warning) || (warnings == "") != (c.warning == "") {
			t.Errorf("%s: got %s with %q; want %s with %q", c.name, got, warnings, c.want, c.warning)
		}
	}
}

func TestPricesAmongReturnsStayPrices(t *testing.T) {
	file := "date,INDEX,A,B\n"
	for i, day := range weekdays(30) {
		file += fmt.Sprintf("%s,%d,%[3]g,%[3]g\n", day, 4000+i, float64(i%3-1)/100)
	}
	all, err := readText(file, Options{})
	if err != nil || all[0].Prices[0] != 4000 || all[1].Prices[1] != 99 {
		t.Errorf("got %s, %v", sketch(all), err)
	}
}
