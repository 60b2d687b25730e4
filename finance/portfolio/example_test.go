package portfolio_test

import (
	"context"
	"fmt"
	"log"
	"strings"

	"github.com/tailpath/tailpath/data"
	"github.com/tailpath/tailpath/finance/garch"
	"github.com/tailpath/tailpath/finance/portfolio"
	"github.com/tailpath/tailpath/finance/risk"
)

func must[T any](v T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return v
}

// A book's loss in the paper's crisis, and the order that halves it.
func Example() {
	model := garch.Paper()
	holdings := &data.Holdings{Cash: 2000, Positions: []data.Position{{Name: "C", Measure: data.ByShares, Shares: 100, Price: 80}}}
	book := must(portfolio.New(holdings, model, nil, portfolio.Options{}))
	crisis := must(risk.Simulate(context.Background(), model, risk.Scenario{Horizon: 126, Fall: 0.4}, book.Options(risk.Options{})))

	loss := must(book.Loss(crisis.Book))
	cut := must(loss.Cut(context.Background(), portfolio.CutOptions{Share: 0.5}))
	fmt.Printf("loses %.1f of a NAV of %.0f; trade %.0f shares of %s\n", *loss.ShareOfNAV, loss.NAV, cut.Orders[0].Shares, cut.Orders[0].Name)
	// Output: loses 0.4 of a NAV of 10000; trade -50 shares of C
}

func ExampleBook_Replay() {
	fall := portfolio.Span{From: data.NewDate(2020, 2, 19), To: data.NewDate(2020, 3, 23)}
	dates := []data.Date{fall.From, fall.To}
	prices := []*data.Series{{Name: "SP500", Dates: dates, Prices: []float64{100, 66}}, {Name: "C", Dates: dates, Prices: []float64{80, 36}}}
	holdings := &data.Holdings{Positions: []data.Position{{Name: "C", Measure: data.ByValue, Value: 1000}, {Name: "SP500", Measure: data.ByValue, Value: -500}}}

	book := must(portfolio.New(holdings, garch.Paper(), prices, portfolio.Options{}))
	fmt.Printf("%.0f\n", must(book.Replay(fall)).Loss)
	// Output: 380
}

// A put on the index, in a book of London shares and dollars.
func ExampleConvertPrices() {
	fall := portfolio.Span{From: data.NewDate(2020, 2, 19), To: data.NewDate(2020, 3, 23)}
	series := func(name string, closes ...float64) *data.Series {
		return &data.Series{Name: name, Dates: []data.Date{fall.From, fall.To}, Prices: closes, Close: closes}
	}
	prices := []*data.Series{series("SP500", 3400, 2200), series("C", 400, 200), series("GBPUSD", 1.3, 1.15)}
	put, _ := data.ParseContract("SPX 03/23/2020 2500 P")
	put.Measure, put.Shares, put.Price = data.ByShares, 1, 2
	holdings := &data.Holdings{Positions: []data.Position{{Name: "C", Measure: data.ByShares, Shares: 20_000, Currency: "GBX"}, put}}

	o := portfolio.Options{Currency: "USD"}
	prices, converted, err := portfolio.ConvertPrices(holdings, prices, "SP500", o)
	if err != nil {
		log.Fatal(err)
	}
	model := garch.Paper() // in earnest, fit it to the converted prices
	model.AsOf, o.Converted = fall.From, converted
	book := must(portfolio.New(holdings, model, prices, o))
	fmt.Printf("loses %.0f of %.0f\n", must(book.Replay(fall)).Loss, book.NAV)
	// Output: loses 28200 of 104200
}

func ExampleBalanceSheets_SRISK() {
	table := func(figure string) *data.Table {
		return must(data.ReadTable(context.Background(), "table", strings.NewReader("date,BANK\n2020-03-31,"+figure+"\n"), data.Options{}))
	}
	sheets := portfolio.BalanceSheets{Caps: table("100"), BookAssets: table("1100"), BookEquity: table("100"), CapitalRatio: 0.08}
	fmt.Printf("%.0f\n", must(sheets.SRISK(map[string]float64{"BANK": 0.5}, 0)).Total)
	// Output: 34
}
