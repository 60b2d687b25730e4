package data

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

// A sample is a long file of an index and a stock, whose cells a test can spoil.
type sample struct {
	dates        []Date
	index, stock []string
}

func newSample(n int) *sample {
	s := &sample{dates: weekdays(n)}
	index := walk(1, n)
	for i, p := range walk(2, n) {
		s.index, s.stock = append(s.index, fmt.Sprint(index[i])), append(s.stock, fmt.Sprint(p))
	}
	return s
}

// scale multiplies the stock's prices in rows from to to-1.
func (s *sample) scale(from, to int, factor float64) {
	for i, p := range walk(2, to)[from:] {
		s.stock[from+i] = fmt.Sprintf("%.4f", p*factor)
	}
}

func (s *sample) fill(from, to int, text string) {
	for i := from; i < to; i++ {
		s.stock[i] = text
	}
}

// read returns the series in a file of the rows up to a date.
func (s *sample) read(t rapid.TB, to Date) (index, stock *Series) {
	t.Helper()
	var file strings.Builder
	file.WriteString("date,INDEX,STOCK\n")
	for i, day := range s.dates {
		if day <= to {
			fmt.Fprintf(&file, "%s,%s,%s\n", day, s.index[i], s.stock[i])
		}
	}
	all, err := readText(file.String(), Options{})
	if err != nil {
		t.Fatal(err)
	}
	return all[0], all[1]
}

func TestChecks(t *testing.T) {
	const n = 400 // row 200 is 2000-10-09
	spaced := func(date func(i int) Date) func(*sample) {
		return func(s *sample) {
			for i := range s.dates {
				s.dates[i] = date(i)
			}
		}
	}
	for _, c := range []struct {
		name  string
		spoil func(*sample)
		want  string // in the only warning; "" for none
	}{
		{"ordinary", func(*sample) {}, ""},
		{"a crash", func(s *sample) { s.scale(200, n, 0.6) }, ""},
		{"a week's holiday", func(s *sample) { s.fill(200, 206, "") }, ""},
		{"a late listing", func(s *sample) { s.fill(0, 300, "") }, ""},
		{"every day of the week", spaced(func(i int) Date { return NewDate(2000, 1, 3+i) }), ""},
		{"split", func(s *sample) { s.scale(200, n, 0.5) }, "may be an unadjusted 2-for-1 split"},
		{"small split", func(s *sample) { s.scale(200, n, 2./3) }, "3-for-2"},
		{"odd split", func(s *sample) { s.scale(200, n, 0.4) }, "unadjusted"},
		{"split on the last day", func(s *sample) { s.scale(n-1, n, 0.1) }, "10-for-1"},
		{"reverse split", func(s *sample) { s.scale(200, n, 10) }, "1-for-10 reverse split"},
		{"pence", func(s *sample) { s.scale(200, n, 0.01) }, "change of unit"},
		{"bad tick", func(s *sample) { s.scale(200, 201, 1.4) }, "on 2000-10-09 and straight back"},
		{"gap", func(s *sample) { s.fill(200, 220, "") }, "20 weekdays between 2000-10-06 and 2000-11-06"},
		{"stale", func(s *sample) { s.fill(200, 215, s.stock[200]) }, "for 15 days, from 2000-10-09 to 2000-10-27"},
		{"negative", func(s *sample) { s.fill(200, 201, "-3") }, "1 day left out for a price that is zero, negative or otherwise impossible (2000-10-09)"},
		{"text", func(s *sample) { s.fill(200, 201, "#REF!") }, "not a number (2000-10-09)"},
		{"infinite", func(s *sample) { s.fill(200, 201, "1e999") }, "not a number (2000-10-09)"},
		{"duplicate", func(s *sample) { s.dates[201] = s.dates[200] }, "duplicate rows that disagree (2000-10-09)"},
		{"weekly", spaced(func(i int) Date { return NewDate(2000, 1, 3+7*i) }), "weekly, not daily"},
		{"monthly", spaced(func(i int) Date { return DateOf(NewDate(1980, 1, 1).Time().AddDate(0, i, 0)) }), "monthly, not daily"},
		{"weekly at first", spaced(func(i int) Date { return NewDate(2000, 1, 3+7*min(i, 60)+max(i-60, 0)) }), "from 2000-01-03 to 2001-02-26 are weekly"},
		{"a day early", spaced(func(i int) Date { return NewDate(2000, 1, 2+i/5*7+i%5) }), "time zone"},
		{"filled weekends", func(s *sample) {
			for i := range s.dates {
				if s.dates[i] = NewDate(2000, 1, 3+i); i%7 >= 5 {
					s.stock[i] = s.stock[i-1]
				}
			}
		}, "weekends repeat"},
		{"gross returns", func(s *sample) {
			for i, r := range logReturns(walk(2, n+1)) {
				s.stock[i] = fmt.Sprint(1 + r)
			}
		}, "may not be prices"},
		{"coarse", func(s *sample) {
			for i, p := range walk(2, n) {
				s.stock[i] = fmt.Sprint(math.Round(p))
			}
		}, "coarsely rounded"},
	} {
		s := newSample(n)
		c.spoil(s)
		_, stock := s.read(t, math.MaxInt32)
		got := stock.Warnings()
		if c.want == "" && len(got) > 0 || c.want != "" && (len(got) != 1 || !strings.Contains(got[0], c.want) || !strings.HasPrefix(got[0], "STOCK: ")) {
			t.Errorf("%s: got %q, want %q", c.name, got, c.want)
		}
	}
}

func TestUnadjustedSplitIsReportedAndNotRepaired(t *testing.T) {
	s := newSample(600)
	prices := walk(2, 600)
	s.scale(0, 299, 400/prices[298])
	s.scale(302, 600, 102/prices[301])
	copy(s.stock[298:], []string{"400", "404", "101", "102"})
	_, stock := s.read(t, math.MaxInt32)
	want := []string{"STOCK: the price goes from 404 to 101 on 2001-02-26, a ratio of 4; it may be an unadjusted 4-for-1 split"}
	if got := stock.Warnings(); !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
	if got := stock.Prices[298:302]; !slices.Equal(got, []float64{400, 404, 101, 102}) {
		t.Errorf("the prices became %v", got)
	}
}

func TestHaltGivesReturnsOverTheSameSpans(t *testing.T) {
	s := newSample(100)
	s.fill(50, 55, "")
	index, stock := s.read(t, math.MaxInt32)
	pair := Join(index, stock)
	a, b := pair.Returns()
	market, asset := walk(1, 100), walk(2, 100)
	if len(a) != 94 || len(b) != 94 || slices.Contains(b, 0) || a[49] != math.Log(market[55]/market[49]) || b[49] != math.Log(asset[55]/asset[49]) {
		t.Errorf("%d and %d returns; across the halt %g and %g", len(a), len(b), a[49], b[49])
	}
	if w := pair.Warnings(); !slices.Equal(pair.dropped, s.dates[50:55]) || len(w) != 1 || !strings.Contains(w[0], "STOCK: 5 days") || !strings.Contains(w[0], "2000-03-13") {
		t.Errorf("dropped %v with %q", pair.dropped, w)
	}
}

func TestDelistedSeriesEndsAndOthersKeepTheirHistory(t *testing.T) {
	s := newSample(300)
	s.fill(200, 300, "0")
	index, stock := s.read(t, math.MaxInt32)
	if index.Len() != 300 || stock.Last() != s.dates[199] || len(Join(index, stock).dropped) > 0 {
		t.Errorf("the index has %d prices, and the stock ends on %s", index.Len(), stock.Last())
	}
	if w := stock.Warnings(); len(w) != 1 || !strings.Contains(w[0], "100 days") || !strings.Contains(w[0], "2000-10-09") {
		t.Errorf("got %q", w)
	}
	if w := stock.Between(0, s.dates[199]).Warnings(); len(w) > 0 {
		t.Errorf("before the end: %q", w)
	}
}

func TestIntradayPricesKeepEachDaysLast(t *testing.T) {
	all, err := readText("date,time,close,volume\n2024-01-15,4:00 PM,11,5\n2024-01-15,9:30 AM,10,2\n2024-01-16,9:30 AM,12,1\n", Options{})
	if want := "file<close> 01-15=11v7 01-16=12v1"; err != nil || sketch(all) != want {
		t.Fatalf("got %s, %v; want %s", sketch(all), err, want)
	}
	if w := all[0].Warnings(); len(w) != 1 || !strings.Contains(w[0], "(2024-01-15), so the data is not daily") {
		t.Errorf("got %q", w)
	}
}

func TestAWindowEqualsAFileCutThere(t *testing.T) {
	const n = 150
	rapid.Check(t, func(t *rapid.T) {
		s := newSample(n)
		for range rapid.IntRange(1, 8).Draw(t, "faults") {
			from := rapid.IntRange(0, n-1).Draw(t, "from")
			to := min(n, from+rapid.IntRange(1, 30).Draw(t, "length"))
			if text := rapid.SampledFrom([]string{"", "0", "#REF!", "50", "split"}).Draw(t, "fault"); text == "split" {
				s.scale(from, to, 0.25)
			} else {
				s.fill(from, to, text)
			}
		}
		asOf := s.dates[rapid.IntRange(0, n-1).Draw(t, "as of")]
		index, stock := s.read(t, math.MaxInt32)
		index, stock = index.Between(0, asOf), stock.Between(0, asOf)
		if stock.Len() == 0 {
			return
		}
		cutIndex, cutStock := s.read(t, asOf)
		describe := func(index, stock *Series) string {
			return fmt.Sprint(sketch([]*Series{index, stock}), stock.Warnings(), Join(index, stock).Warnings())
		}
		if full, cut := describe(index, stock), describe(cutIndex, cutStock); full != cut {
			t.Fatalf("the window gives\n%s\nand the cut file\n%s", full, cut)
		}
	})
}

func TestRoughReturnsAreCloseToExactOnes(t *testing.T) {
	for want := -0.3; want < 0.3; want += 0.0007 {
		if got := roughLogReturns([]float64{50, 50 * math.Exp(want)})[0]; math.Abs(got-want) > 1e-7 {
			t.Errorf("got %g, want %g", got, want)
		}
	}
}
