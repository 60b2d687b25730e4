package cli

import (
	"fmt"
	"strings"
	"testing"

	"github.com/tailpath/tailpath/data"
	"github.com/tailpath/tailpath/internal/demo"
	"github.com/tailpath/tailpath/internal/testenv"
)

// wideFile writes series that share their dates as a wide table, up to a date (0: all).
func wideFile(t testing.TB, until data.Date, series ...*data.Series) string {
	t.Helper()
	var b strings.Builder
	b.WriteString("date")
	for _, s := range series {
		fmt.Fprintf(&b, `,"%s"`, s.Name)
	}
	for i, day := range series[0].Between(0, until).Dates {
		fmt.Fprintf(&b, "\n%s", day)
		for _, s := range series {
			fmt.Fprintf(&b, ",%.4f", s.Prices[i])
		}
	}
	return testenv.File(t, "prices.csv", b.String()+"\n")
}

// demoSeries returns the demo's index and as many of its stocks, over the five years to 2019, which hold its crash.
func demoSeries(stocks int) []*data.Series {
	series := demo.Prices()[:1+stocks]
	for i, s := range series {
		series[i] = s.Between(data.NewDate(2015, 1, 1), data.NewDate(2019, 12, 31))
	}
	return series
}

func renamed(s *data.Series, name string) *data.Series {
	copied := *s
	copied.Name = name
	return &copied
}
