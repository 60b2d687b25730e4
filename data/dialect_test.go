package data

import (
	"encoding/csv"
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

// A dialect is one way to write the same prices.
type dialect struct {
	separator         rune
	dateLayout        string
	decimal, grouping string
	decimals          int
	long, newestFirst bool
	title, crlf       bool
}

func drawDialect(t *rapid.T) dialect {
	marks := rapid.SampledFrom([][2]string{{".", ""}, {".", ","}, {",", ""}, {",", "."}, {",", "\u00a0"}, {".", "'"}}).Draw(t, "marks")
	return dialect{
		separator: rapid.SampledFrom([]rune(",;\t")).Draw(t, "separator"),
		dateLayout: rapid.SampledFrom([]string{
			"2006-01-02", "20060102", "02/01/2006", "1/2/2006", "02.01.06", "1/2/06", "06-01-02", "2-Jan-06", "Jan 2, 2006", "1/2/2006 3:04 PM",
		}).Draw(t, "dates"),
		decimal: marks[0], grouping: marks[1], decimals: rapid.IntRange(0, 4).Draw(t, "decimals"),
		long: rapid.Bool().Draw(t, "long"), newestFirst: rapid.Bool().Draw(t, "newest first"),
		title: rapid.Bool().Draw(t, "title"), crlf: rapid.Bool().Draw(t, "CRLF"),
	}
}

func (d dialect) number(v float64) string {
	whole, fraction, _ := strings.Cut(strconv.FormatFloat(v, 'f', d.decimals, 64), ".")
	for i := len(whole) - 3; i > 0; i -= 3 {
		whole = whole[:i] + d.grouping + whole[i:]
	}
	return strings.TrimSuffix(whole+d.decimal+fraction, d.decimal)
}

func (d dialect) write(dates []Date, prices [2][]float64) string {
	var rows [][]string
	for i, day := range dates {
		date, a, b := day.Time().Format(d.dateLayout), d.number(prices[0][i]), d.number(prices[1][i])
		if d.long {
			rows = append(rows, []string{date, "A", a}, []string{date, "B", b})
		} else {
			rows = append(rows, []string{date, a, b})
		}
	}
	if d.newestFirst {
		slices.Reverse(rows)
	}
	if d.long {
		rows = slices.Insert(rows, 0, []string{"Date", "Symbol", "Close"})
	} else {
		rows = slices.Insert(rows, 0, []string{"Date", "A", "B"})
	}
	if d.title {
		rows = slices.Insert(rows, 0, []string{"Prices; daily, version 2.1"}, []string{"As of", dates[0].String()})
	}
	var file strings.Builder
	w := csv.NewWriter(&file)
	w.Comma, w.UseCRLF = d.separator, d.crlf
	_ = w.WriteAll(rows) // a Builder cannot fail
	return file.String()
}

// Any dialect is read exactly, or the user is told which flag settles it. A file of one
// separator and three digits throughout cannot show that its point marks thousands.
func TestNoDialectIsMisreadInSilence(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		d := drawDialect(t)
		if d.grouping == "." && d.decimals == 0 && d.separator != ';' {
			d.decimals = 2
		}
		n, start := rapid.IntRange(2, 40).Draw(t, "days"), rapid.IntRange(0, 6000).Draw(t, "start")
		dates := weekdays(start + n)[start:]
		var prices [2][]float64
		for s := range prices {
			scale := rapid.SampledFrom([]float64{0.5, 10, 50, 20_000}).Draw(t, "scale")
			for _, p := range walk(uint64(start+s), n) {
				prices[s] = append(prices[s], math.Round(p*scale*math.Pow10(d.decimals))/math.Pow10(d.decimals))
			}
		}
		file := d.write(dates, prices)
		all, err := readText(file, Options{})
		if err != nil {
			if !strings.Contains(err.Error(), "is ambiguous") && !strings.Contains(err.Error(), "are ambiguous") {
				t.Fatalf("%v:\n%s", err, file)
			}
			return
		}
		for s, name := range []string{"A", "B"} {
			got := Find(all, name)
			if got == nil || !slices.Equal(got.Dates, dates) || !slices.Equal(got.Prices, prices[s]) && !strings.Contains(flaggedAll(got.Check()), "--decimal") {
				t.Fatalf("got %s from\n%s", sketch(all), file)
			}
		}
	})
}
