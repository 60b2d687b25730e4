package workbench

import (
	"compress/gzip"
	"context"
	"encoding/csv"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/tailpath/tailpath/data"
	"github.com/tailpath/tailpath/finance/portfolio"
	"github.com/tailpath/tailpath/internal/demo"
	"github.com/tailpath/tailpath/internal/testenv"
)

// bookRisk runs a request, roughly, on holdings files with these contents.
func bookRisk(t *testing.T, src Source, req RiskRequest, holdings ...string) *RiskResult {
	t.Helper()
	for _, content := range holdings {
		if err := req.Book.Settings().Only("holdings")[0].Set(testenv.File(t, "book.csv", content)); err != nil {
			t.Fatal(err)
		}
	}
	req.Precision = 0.05
	in, err := LoadRiskInputs(t.Context(), src, req, nil)
	if err != nil {
		t.Fatal(err)
	}
	r, err := Risk(t.Context(), in, req, nil)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

var fallOf2020 = portfolio.Span{From: data.NewDate(2020, 2, 19), To: data.NewDate(2020, 3, 23)}

func TestShortPutsAndFuturesLoseMoreThanTheNAVIn2020(t *testing.T) {
	req := DefaultRisk()
	req.Fit.AsOf, req.Fit.Assets, req.Replays = fallOf2020.From, []string{"JPM"}, []portfolio.Span{fallOf2020}
	r := bookRisk(t, Source{Files: []string{testenv.Shared(t, "data/prices/panel_2000_2020.csv")}}, req,
		"Symbol,Quantity,Price\nJPM,20000,\nSPX 06/19/2020 3000.00 P,-100,30\nESH0,60,\nCash,7550200,1\n")
	if loss := r.Portfolio.Replays[0].Loss; loss < 11.9e6 || loss > 15e6 || r.Portfolio.ModelledShare != 1 { // the puts' intrinsic value gives the lower bound
		t.Errorf("the replay loses %.0f: %v", loss, r.Warnings)
	}
}

func TestEveryQuoteOfAPanicHasAVolatility(t *testing.T) {
	file, err := os.Open(testenv.Shared(t, "data/prices/spy_options_2020-03-16.csv.gz"))
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = file.Close() }()
	unzipped, err := gzip.NewReader(file)
	if err != nil {
		t.Fatal(err)
	}
	rows, err := csv.NewReader(unzipped).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	book, expiring := []string{"symbol,expiry,strike,right,price,quantity"}, 0
	for _, row := range rows[1:] {
		if book = append(book, strings.Join([]string{"SPY", row[1], row[2], row[3], row[6], "1"}, ",")); row[0] == row[1] {
			expiring++
		}
	}
	req := DefaultRisk()
	req.Fit.AsOf, req.Book.Holdings = data.NewDate(2020, 3, 16), testenv.File(t, "book.csv", strings.Join(book, "\n"))
	in, err := LoadRiskInputs(t.Context(), Source{Files: []string{testenv.Shared(t, "data/prices/sp500_citi_2000_2020.csv")}}, req, nil)
	if err != nil {
		t.Fatal(err)
	}
	fit, err := in.model(t.Context(), req.Fit, nil)
	if err != nil {
		t.Fatal(err)
	}
	b, err := in.book(fit, req)
	if err != nil || len(b.Unmodelled) != expiring || len(b.Positions) != len(rows)-1-expiring {
		t.Fatalf("%v; %d of %d quotes are modelled", err, len(b.Positions), len(rows)-1)
	}
	replay, err := b.Replay(portfolio.Span{From: req.Fit.AsOf, To: fallOf2020.To})
	if sum := replay.Loss + b.GrossExposure() + b.NAV; err != nil || math.IsNaN(sum) || math.IsInf(sum, 0) {
		t.Errorf("replay = %+v, %v", replay, err)
	}
}

func TestLondonStocksAgreeWithPricesConvertedByHand(t *testing.T) {
	var files []string
	for _, name := range []string{"sp500_citi_2000_2020.csv", "london_pence.csv.gz", "fx.csv.gz"} {
		files = append(files, testenv.Shared(t, "data/prices/"+name))
	}
	req := DefaultRisk()
	req.Fit.AsOf, req.Fit.Assets, req.Replays = fallOf2020.From, []string{"BP.L", "AZN.L"}, []portfolio.Span{fallOf2020}
	prices, err := Load(t.Context(), Source{Files: files}, nil)
	if err != nil {
		t.Fatal(err)
	}
	byHand, rate := "date,name,close\n", prices.Find("GBPUSD")
	for _, name := range req.Fit.Assets {
		var rows strings.Builder
		for s, i := prices.Find(name), 0; i < s.Len(); i++ {
			fmt.Fprintf(&rows, "%s,%s,%.12f\n", s.Dates[i], name, s.Prices[i]/100*rate.Prices[rate.Index(s.Dates[i])])
		}
		byHand += rows.String()
	}
	want := bookRisk(t, Source{Files: []string{files[0], testenv.File(t, "usd.csv", byHand)}}, req, "Symbol,Quantity\nBP.L,90000\nAZN.L,-2000\n").Portfolio
	req.Book.Currency = "USD"
	got := bookRisk(t, Source{Files: files}, req, "Symbol,Quantity,Currency\nBP.L,90000,GBp\nAZN.L,-2000,GBp\n").Portfolio
	for _, pair := range [][2]float64{{got.NAV, want.NAV}, {got.ExpectedLoss, want.ExpectedLoss}, {got.LossP95, want.LossP95}, {got.Replays[0].Loss, want.Replays[0].Loss}} {
		if math.Abs(pair[0]/pair[1]-1) > 1e-4 {
			t.Errorf("%.2f, and by hand %.2f", pair[0], pair[1])
		}
	}
}

func TestHoldingsFilesAreAddedUpInOneCurrency(t *testing.T) {
	req := DefaultRisk()
	req.Fit.Assets, req.Fit.Window, req.Book.GroupBy = []string{"BROLLY", "CUCKOO", "EURUSD"}, "2y", "account"
	r := bookRisk(t, Source{Demo: true}, req,
		"Account,Symbol,Quantity,Currency\nHome,BROLLY,10,USD\nHome,CUCKOO,1,EUR\n",
		"Account,Symbol,Value,Currency\nAway,CUCKOO,746,EUR\nAway,Cash,1000,EUR\n")
	p, euros := r.Portfolio, 1.175
	if want := 1186.2 + (74.6+746+1000)*euros; math.Abs(p.NAV-want) > 1e-6 || math.Abs(p.Cash-1000*euros) > 1e-6 || len(p.Contributions) != 3 {
		t.Errorf("NAV %g, want %g: %+v", p.NAV, want, p)
	}
	sum := 0.0
	for _, g := range p.Groups {
		sum += g.ExpectedLoss
	}
	if len(p.Groups) != 3 || math.Abs(sum/p.ExpectedLoss-1) > 1e-12 || !strings.Contains(fmt.Sprint(r.Warnings), "are added up") {
		t.Errorf("groups %+v; warnings %v", p.Groups, r.Warnings)
	}
}

func TestAFitMadeBeforeTheBookWasReadIsConvertedToo(t *testing.T) {
	req, src := DefaultRisk(), Source{Demo: true}
	req.Fit.Window = "2y"
	in, err := LoadMarketInputs(t.Context(), src, "", nil)
	if err != nil {
		t.Fatal(err)
	}
	early, err := Fit(t.Context(), in.Prices, req.Fit, nil)
	if err != nil {
		t.Fatal(err)
	}
	if in, err = in.WithBook(t.Context(), src, req); err != nil {
		t.Fatal(err)
	}
	want, _ := in.model(t.Context(), req.Fit, nil)
	in.Fitted = early
	got, _ := in.model(t.Context(), req.Fit, nil)
	if at := want.Index("CUCKOO"); got.Assets[at].GJR != want.Assets[at].GJR || early.Assets[at].GJR == want.Assets[at].GJR {
		t.Errorf("before %v, refitted %v, want %v", early.Assets[at].GJR, got.Assets[at].GJR, want.Assets[at].GJR)
	}
}

func BenchmarkRiskOf500StocksAnd500Options(b *testing.B) {
	index := demo.Prices()[0]
	r, prices, held := rand.New(rand.NewPCG(1, 1)), &Dataset{Series: []*data.Series{index}}, &data.Holdings{}
	for i := range 500 {
		s := &data.Series{Name: fmt.Sprint("S", string(rune('A'+i/26)), string(rune('A'+i%26))), Dates: index.Dates, Prices: []float64{1}}
		beta := 0.5 + r.Float64()
		for t, m := range index.Returns() {
			s.Prices = append(s.Prices, s.Prices[t]*math.Exp(beta*m+0.015*r.NormFloat64()))
		}
		s.Close, prices.Series = s.Prices, append(prices.Series, s)
		expiry := demo.Today + data.Date(2+7*r.IntN(52))
		option, _ := data.ParseContract(fmt.Sprintf("%s %s 1 %c", s.Name, expiry, "PC"[i%2]))
		option.Measure, option.Shares, option.Terms.Strike = data.ByShares, 1e3/s.Close[s.Len()-1], s.Close[s.Len()-1]*(0.8+0.4*r.Float64())
		held.Positions = slices.Concat(held.Positions, []data.Position{{Name: s.Name, Measure: data.ByValue, Value: 1e5}, option})
	}
	b.ReportAllocs()
	for b.Loop() {
		if r, err := Risk(context.Background(), RiskInputs{Prices: prices, Holdings: held}, DefaultRisk(), nil); err != nil || r.Portfolio.ModelledShare != 1 {
			b.Fatal(err)
		}
	}
}

func TestNamingARateAsAnAssetLeavesForeignCashAlone(t *testing.T) {
	req := DefaultRisk()
	req.Fit.Assets, req.Book.Currency = []string{"EURUSD"}, "EUR"
	r := bookRisk(t, Source{Demo: true}, req, "Symbol,Quantity,Price,Currency\nUSD,1000,1,USD\nTEAPOT,1,,EUR\n")
	if !slices.ContainsFunc(r.Portfolio.Contributions, func(c portfolio.Contribution) bool { return c.Kind == portfolio.Currency && c.Series == "1/EURUSD" }) {
		t.Errorf("the dollars do not move with the inverted rate: %+v", r.Portfolio.Contributions)
	}
}
