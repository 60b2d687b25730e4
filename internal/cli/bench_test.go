package cli

import (
	"slices"
	"testing"

	"github.com/tailpath/tailpath/internal/testenv"
)

// BenchmarkBookFromCSV reads 25 series of 21 years and a broker's export of 15 stocks, fits and simulates.
func BenchmarkBookFromCSV(b *testing.B) {
	prices, holdings := realPrices(b, "panel_2000_2020"), testenv.Shared(b, "data/holdings/schwab.csv")
	for b.Loop() {
		mustRun(b, "risk", prices, "--holdings", holdings)
	}
}

// BenchmarkHistory computes 20 firms at every month end for 15 years, the crisis of 2008 among them.
func BenchmarkHistory(b *testing.B) {
	prices := realPrices(b, "financials_prices")
	for b.Loop() {
		mustRun(b, "history", prices, "--start", "2005-01-01", "--json")
	}
}

// BenchmarkWalkThrough runs the guide's commands on the demo.
func BenchmarkWalkThrough(b *testing.B) {
	commands := walkThrough(b)
	b.Chdir(b.TempDir())
	for b.Loop() {
		for _, args := range commands {
			if comment := slices.Index(args, "#"); comment >= 0 { // it gives an exit status that is not 0
				runCommand(b, args[:comment]...)
			} else {
				mustRun(b, args...)
			}
		}
	}
}
