package data

import (
	"bytes"
	"fmt"
	"math"
	"math/rand/v2"
	"strconv"
	"testing"
)

// BenchmarkReadPrices reads twenty years of prices: as a wide table, as a wide one ten times
// the size, and as a long table of whole bars.
func BenchmarkReadPrices(b *testing.B) {
	const days = 20 * 252
	for _, c := range []struct {
		name   string
		series int
		write  func(series, days int) []byte
	}{{"wide", 500, wideFile}, {"wide", 5000, wideFile}, {"long", 500, longFile}} {
		b.Run(fmt.Sprintf("%s-%d", c.name, c.series), func(b *testing.B) {
			file := c.write(c.series, days)
			b.SetBytes(int64(len(file)))
			b.ReportAllocs()
			for b.Loop() {
				all, err := ReadPrices(b.Context(), "prices.csv", bytes.NewReader(file), Options{})
				if err != nil || len(all) != c.series || all[0].Len() != days {
					b.Fatalf("read %d series: %v", len(all), err)
				}
			}
		})
	}
}

// walk returns n prices that move about 1% a day.
func walk(seed uint64, n int) []float64 {
	r := rand.New(rand.NewPCG(seed, 0))
	prices, price := make([]float64, n), 100.0
	for i := range prices {
		price *= math.Exp(0.01 * r.NormFloat64())
		prices[i] = math.Round(price*1e4) / 1e4
	}
	return prices
}

// weekdays returns n weekdays from Monday 2000-01-03.
func weekdays(n int) []Date {
	dates := make([]Date, n)
	for i := range dates {
		dates[i] = NewDate(2000, 1, 3+i/5*7+i%5)
	}
	return dates
}

func wideFile(series, days int) []byte {
	file := []byte("date")
	prices := make([][]float64, series)
	for s := range prices {
		file, prices[s] = fmt.Appendf(file, ",S%d", s), walk(uint64(s), days)
	}
	for i, day := range weekdays(days) {
		file = append(append(file, '\n'), day.String()...)
		for s := range prices {
			file = strconv.AppendFloat(append(file, ','), prices[s][i], 'f', 4, 64)
		}
	}
	return file
}

func longFile(series, days int) []byte {
	file := []byte("symbol,date,open,high,low,close,adj_close,volume")
	dates := weekdays(days)
	for s := range series {
		for i, p := range walk(uint64(s), days) {
			file = fmt.Appendf(file, "\nS%d,%s,%.2f,%.2f,%.2f,%.2[3]f,%.4[3]f,%[6]d", s, dates[i], p, p*1.01, p*0.99, 1_000_000+i)
		}
	}
	return file
}

// BenchmarkReadOneSeries reads twenty years of bars, as each file in a folder has them.
func BenchmarkReadOneSeries(b *testing.B) {
	file := longFile(1, 20*252)
	b.SetBytes(int64(len(file)))
	for b.Loop() {
		if _, err := ReadPrices(b.Context(), "prices.csv", bytes.NewReader(file), Options{}); err != nil {
			b.Fatal(err)
		}
	}
}

// BenchmarkReadHoldings reads 200,000 rows: as a typed list of different names, and as a broker's export of the lots of 5,000.
func BenchmarkReadHoldings(b *testing.B) {
	const rows = 200_000 - 1
	typed, export := []byte("name,value"), []byte("Account,Symbol,Description,Quantity,Price,Market Value,Cost Basis,Currency,Asset Class")
	for i := range rows {
		typed = fmt.Appendf(typed, "\nS%d,%d.50", i, 1000+i%977)
		export = fmt.Appendf(export, "\nX%d,S%d,Company %[2]d Inc,%d,25.50,%.2f,%.2f,USD,Equity", i%7, i%5000, 10+i%90, 25.5*float64(10+i%90), 21.25*float64(10+i%90))
	}
	for _, c := range []struct {
		name      string
		file      []byte
		positions int
	}{{"typed", typed, rows}, {"export", export, 5000}} {
		b.Run(c.name, func(b *testing.B) {
			b.SetBytes(int64(len(c.file)))
			b.ReportAllocs()
			for b.Loop() {
				if h, err := ReadHoldings(b.Context(), "book.csv", bytes.NewReader(c.file), Options{}); err != nil || len(h.Positions) != c.positions {
					b.Fatal(err)
				}
			}
		})
	}
}
