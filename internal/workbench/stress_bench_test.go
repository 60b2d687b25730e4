package workbench

import (
	"fmt"
	"testing"

	"github.com/tailpath/tailpath/data"
	"github.com/tailpath/tailpath/internal/testenv"
)

// fittedBook holds the first stocks of a file that can be fitted, a third of them short.
func fittedBook(b *testing.B, file string, stocks int) RiskInputs {
	b.Helper()
	prices, err := Load(b.Context(), Source{Files: []string{testenv.Shared(b, "data/prices/"+file)}}, nil)
	if err != nil {
		b.Fatal(err)
	}
	in := RiskInputs{Prices: prices, Holdings: new(data.Holdings)}
	if in.Fitted, err = Fit(b.Context(), prices, FitRequest{Window: "10y"}, nil); err != nil {
		b.Fatal(err)
	}
	for i, a := range in.Fitted.Assets[:min(stocks, len(in.Fitted.Assets))] {
		in.Holdings.Positions = append(in.Holdings.Positions, data.Position{Name: a.Name, Measure: data.ByValue, Value: []float64{1e6, 2e6, -1e6}[i%3]})
	}
	return in
}

// BenchmarkStress runs one scenario on a model that is already fitted.
func BenchmarkStress(b *testing.B) {
	for _, size := range []struct {
		file   string
		stocks int
	}{{"panel_2000_2020.csv", 15}, {"us_stocks_1985_2012.csv.gz", 500}} {
		b.Run(fmt.Sprint(size.stocks), func(b *testing.B) {
			in := fittedBook(b, size.file, size.stocks)
			for _, typed := range []string{"SP500=-20%", "JPM=..-30%", "longs=-30%", "book=..-15%"} {
				for _, floor := range []*float64{nil, new(0.8)} {
					b.Run(fmt.Sprintf("%s,floor=%t", typed, floor != nil), func(b *testing.B) {
						req, paths := DefaultStress(), 0
						shock, _ := ParseShock(typed)
						req.Shocks, req.Risk.Floor = []Shock{shock}, floor
						for b.ReportAllocs(); b.Loop(); {
							r, err := Stress(b.Context(), in, nil, req, nil)
							if err != nil {
								b.Fatal(err)
							}
							paths = r.Scenarios[0].Paths
						}
						b.ReportMetric(float64(paths), "paths")
					})
				}
			}
		})
	}
}
