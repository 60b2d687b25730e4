package fetch

import (
	"cmp"
	"fmt"
	"io"
	"net/http"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/tailpath/tailpath/data"
	"github.com/tailpath/tailpath/diag"
	"github.com/tailpath/tailpath/internal/demo"
	"github.com/tailpath/tailpath/internal/fetch/fetchtest"
	"github.com/tailpath/tailpath/internal/testenv"
)

var testTime = time.Date(2026, time.October, 1, 9, 0, 0, 0, time.UTC)

// testClient has a fixed clock, and waits only where a server asks it to.
func testClient() *Client {
	c := NewClient()
	c.patience.backoff = time.Millisecond
	c.now = func() time.Time { return testTime }
	return c
}

func day(s string) data.Date {
	d, _ := data.ParseDate(s) // "" is the zero Date
	return d
}

func span(from, to string) Span { return Span{day(from), day(to)} }

func always(status int, body string) http.HandlerFunc {
	return func(w http.ResponseWriter, _ *http.Request) {
		w.WriteHeader(status)
		_, _ = io.WriteString(w, body)
	}
}

func mustDownload(t *testing.T, c *Client, s Symbol, span Span) Result {
	t.Helper()
	got, err := c.Download(t.Context(), s, span)
	if err != nil {
		t.Fatal(err)
	}
	return got
}

func wantError(t *testing.T, err error, cause string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), cause) || strings.Contains(err.Error(), fetchtest.Key[:6]) {
		t.Errorf("error = %v, want one with %q and no key", err, cause)
	}
}

func TestEveryProviderGivesExactlyTheDaysAskedFor(t *testing.T) {
	// 599 days make two full pages and one of a single day at Coinbase.
	asked := Span{day("2020-01-06"), day("2020-01-06") + 2*daysAPage}
	want := demo.Prices()[1].Between(asked.From, asked.To)
	for _, p := range []Provider{Yahoo, Tiingo, FRED, Coinbase} {
		fetchtest.Start(t)
		got := mustDownload(t, testClient(), Symbol{p, want.Name}, asked)
		if len(got.Bars) != want.Len() || len(got.Warnings) > 0 {
			t.Fatalf("%s: %d bars and warnings %q, want %d and none", p, len(got.Bars), got.Warnings, want.Len())
		}
		for i, b := range got.Bars {
			bar := Bar{want.Dates[i], want.Close[i], want.Prices[i], want.Volume[i]}
			if p == FRED {
				bar.Volume = 0
			}
			if b != bar {
				t.Fatalf("%s: bar %d = %v, want %v", p, i, b, bar)
			}
		}
	}
}

func TestRequests(t *testing.T) {
	for s, want := range map[Symbol]string{
		{Yahoo, "^GSPC"}:      "/proxy/v8/finance/chart/%5EGSPC?events=div%7Csplit&interval=1d&period1=1577836800&period2=1578096000",
		{Yahoo, "M&M.NS"}:     "/proxy/v8/finance/chart/M%26M.NS?events=div%7Csplit&interval=1d&period1=1577836800&period2=1578096000",
		{Tiingo, "BRK-B"}:     "/proxy/tiingo/daily/BRK-B/prices?endDate=2020-01-03&startDate=2020-01-02",
		{FRED, "X&COSD=1"}:    "/proxy/graph/fredgraph.csv?coed=2020-01-03&cosd=2020-01-02&id=X%26COSD%3D1",
		{Coinbase, "BTC-USD"}: "/proxy/products/BTC-USD/candles?end=2020-01-04T00%3A00%3A00Z&granularity=86400&start=2020-01-02T00%3A00%3A00Z",
	} {
		server := fetchtest.Serve(t, http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			if r.RequestURI != want {
				t.Errorf("%s asked for %s, want %s", r.UserAgent(), r.RequestURI, want)
			}
			if sent := r.Header.Get("Authorization") != ""; sent != (s.Provider == Tiingo) {
				t.Errorf("%s: key sent = %v", s, sent)
			}
			http.NotFound(w, r)
		}))
		t.Setenv(s.Provider.URLVariable(), server.URL+"/proxy/")
		_, err := testClient().Download(t.Context(), s, span("2020-01-02", "2020-01-03"))
		wantError(t, err, "not found")
	}
}

func TestOnlySymbolsAreAccepted(t *testing.T) {
	for typed, want := range map[string]string{
		"aapl": "yahoo:AAPL", " FRED: sp500 ": "fred:SP500", "^GSPC": "yahoo:^GSPC", "EURUSD=X": "yahoo:EURUSD=X", "0700.hk": "yahoo:0700.HK",
		"": "", ".": "", "..": "", "../x": "", `a\b`: "", "a/b": "", "a?b": "", "a#b": "", "a%2Fb": "", "a b": "", "a,b": "",
		"=A1": "", "-A": "", "a\x1b": "", "stooq:A": "", "yahoo:": "", "yahoo:a:b": "", strings.Repeat("A", 65): "",
	} {
		if got, err := ParseSymbol(typed, Yahoo); (err == nil) != (want != "") || (err == nil && got.String() != want) {
			t.Errorf("ParseSymbol(%q) = %v, %v; want %q", typed, got, err, want)
		}
	}
}

func yahooBody(meta, stamps, indicators string) string {
	return fmt.Sprintf(`{"chart":{"result":[{"meta":{"dataGranularity":"1d",%s},"timestamp":[%s],"indicators":{%s}}]}}`, meta, stamps, indicators)
}

func TestYahooDatesBarsAtTheExchange(t *testing.T) {
	const two = `"quote":[{"close":[2,4],"volume":[5,null]}],"adjclose":[{"adjclose":[1,3]}]`
	bars := func(first, second string) []Bar { return []Bar{{day(first), 2, 1, 5}, {day(second), 4, 3, 0}} }
	for _, c := range []struct {
		name, zone, meta, first, second, indicators, warning string
		want                                                 []Bar
	}{
		{name: "southern summer", zone: "Australia/Sydney", first: "2021-09-30T00:00", second: "2021-10-04T23:00", want: bars("2021-09-30", "2021-10-05")},
		{name: "currency", zone: "Europe/London", first: "2021-01-05T00:00", second: "2021-07-05T23:00", want: bars("2021-01-05", "2021-07-06")},
		{name: "an hour early", zone: "America/Sao_Paulo", first: "2018-10-22T02:00", second: "2018-10-23T13:00", want: bars("2018-10-22", "2018-10-23")},
		{name: "late quote", zone: "Europe/London", first: "2021-01-04T00:00", second: "2021-01-05T23:10", want: bars("2021-01-04", "2021-01-05")},
		{name: "repeated day", zone: "America/New_York", first: "2021-01-05T14:30", second: "2021-01-05T21:00", want: []Bar{{day("2021-01-05"), 4, 3, 0}}},
		{name: "null", zone: "UTC", first: "2021-01-04T09:00", second: "2021-01-05T09:00", want: []Bar{{day("2021-01-05"), 4, 3, 0}},
			indicators: `"quote":[{"close":[2,4]}],"adjclose":[{"adjclose":[null,3]}]`},
		{name: "no adjusted close", zone: "UTC", first: "2021-01-04T09:00", second: "2021-01-05T09:00", want: []Bar{{day("2021-01-05"), 4, 4, 0}},
			indicators: `"quote":[{"close":[null,4]}]`, warning: "dividends"},
		{name: "pence", zone: "Europe/London", meta: `,"currency":"GBp"`, first: "2021-01-04T08:00", second: "2021-01-05T08:00",
			want: bars("2021-01-04", "2021-01-05"), warning: "pence"},
		{name: "live", zone: "Europe/London", first: "2026-09-30T07:00", second: "2026-10-01T08:59", want: bars("2026-09-30", "2026-10-01"),
			meta:    fmt.Sprintf(`,"currentTradingPeriod":{"regular":{"start":%d,"end":%d}}`, testTime.Unix()-7200, testTime.Unix()+7200),
			warning: "2026-10-01 was taken before"},
	} {
		t.Run(c.name, func(t *testing.T) {
			first, _ := time.Parse("2006-01-02T15:04", c.first)
			second, _ := time.Parse("2006-01-02T15:04", c.second)
			fetchtest.Serve(t, always(200, yahooBody(`"exchangeTimezoneName":"`+c.zone+`"`+c.meta, fmt.Sprint(first.Unix(), ",", second.Unix()), cmp.Or(c.indicators, two))))
			got := mustDownload(t, testClient(), Symbol{Yahoo, "X"}, Span{})
			got.Warnings = slices.DeleteFunc(got.Warnings, func(w diag.Message) bool { return w.Kind == data.Jump }) // no event explains these closes
			warnings := strings.Join(got.Warnings.Strings(), "\n")
			if !slices.Equal(got.Bars, c.want) || !strings.Contains(warnings, c.warning) || (warnings == "") != (c.warning == "") {
				t.Errorf("got %v and %q, want %v and %q", got.Bars, warnings, c.want, c.warning)
			}
		})
	}
}

func TestFREDSkipsHolidaysAndKeepsNegatives(t *testing.T) {
	want := []Bar{{day("2020-04-17"), 18.5, 18.5, 0}, {day("2020-04-21"), -3, -3, 0}}
	for _, body := range []string{
		"observation_date,X\n2020-04-17,18.5\n2020-04-20,\n2020-04-21,-3\n",
		"\ufeffDATE,X\r\n2020-04-17,18.5\r\n2020-04-20,.\r\n2020-04-21,-3",
	} {
		fetchtest.Serve(t, always(200, body))
		if got := mustDownload(t, testClient(), Symbol{FRED, "X"}, Span{}); !slices.Equal(got.Bars, want) {
			t.Errorf("%q gave %v, want %v", body, got.Bars, want)
		}
	}
}

func TestCoinbasePagesPastAnEmptyPageUntilTooOld(t *testing.T) {
	pages := []http.HandlerFunc{
		always(200, `[[1609977600,1,9,2,3,4]]`), always(200, `[]`), always(200, `[[1546300800,1,9,2,5,6]]`), always(400, `{"message":"End is too old"}`),
	}
	fetchtest.Serve(t, inTurn(t, pages...))
	got := mustDownload(t, testClient(), Symbol{Coinbase, "BTC-EUR"}, span("", "2021-01-07"))
	if want := []Bar{{day("2019-01-01"), 5, 5, 6}, {day("2021-01-07"), 3, 3, 4}}; !slices.Equal(got.Bars, want) || got.Currency != "EUR" {
		t.Errorf("got %v in %s, want %v in EUR", got.Bars, got.Currency, want)
	}
}

func TestRepliesWithoutPricesAreExplained(t *testing.T) {
	const one = `"quote":[{"close":[2]}]`
	for _, c := range []struct {
		provider    Provider
		status      int
		body, cause string
	}{
		{Yahoo, 404, `{"chart":{"result":null,"error":{"description":"may be delisted"}}}`, "delisted"},
		{Yahoo, 200, `{"chart":{"result":null,"error":{"description":"no such thing"}}}`, "no such thing"},
		{Yahoo, 200, "<html>Will be right back</html>", "outage"},
		{Yahoo, 200, `{"chart":{"result":[{"meta":`, "incomplete"},
		{Yahoo, 200, yahooBody(`"exchangeTimezoneName":"UTC"`, "", `"quote":[{}]`), "no prices from"},
		{Yahoo, 200, yahooBody(`"exchangeTimezoneName":"UTC"`, "1,2", one), "differ in length"},
		{Yahoo, 200, yahooBody(`"exchangeTimezoneName":"Mars/Olympus"`, "1", one), "time zone"},
		{Yahoo, 200, yahooBody(`"gmtoffset":0`, "1", one), "time zone"},
		{Yahoo, 200, yahooBody(`"dataGranularity":"1mo"`, "1", one), "not daily"},
		{Yahoo, 429, "Too Many Requests\r\n", "too many requests; try again later, set TAILPATH_USER_AGENT, or use Tiingo (tiingo:SYMBOL, with a free key) (HTTP 429: Too Many Requests)"},
		{Tiingo, 200, "You have run over your symbols", "run over"},
		{Tiingo, 200, `{"detail":"Error: hourly allocation"}`, "hourly allocation"},
		{Tiingo, 200, "null", "no prices"},
		{Tiingo, 403, `{"detail":"bad token ` + fetchtest.Key + `"}`, "bad token [key]"},
		{Tiingo, 200, strings.Repeat("x", maxMessage-45) + fetchtest.Key + strings.Repeat("x", 99), "[key]"},
		{Tiingo, 200, "\x1b[2Jgone", `\x1b[2Jgone`},
		{FRED, 200, "<!DOCTYPE html>", "web page"},
		{FRED, 200, "", "empty"},
		{FRED, 200, "DATE,X\n2020-01-02,1\n2020-01-0", "not a date and a number"},
		{FRED, 200, "DATE,X\n2020-01-02,NaN\n", "not a date and a number"},
		{Coinbase, 404, `{"message":"NotFound"}`, "not found"},
		{Coinbase, 200, `[[1609977600,1,2]]`, "candle"},
		{Coinbase, 200, "\xff\xfe\x00", "binary"},
	} {
		fetchtest.Serve(t, always(c.status, c.body))
		_, err := testClient().Download(t.Context(), Symbol{c.provider, "X"}, Span{})
		wantError(t, err, c.cause)
		if cached := CachedAs("X"); len(cached) > 0 {
			t.Errorf("%q was cached", c.body)
		}
	}
}

// The counts and first bars were read from the recordings with Python's json and zoneinfo.
func TestRecordedReplies(t *testing.T) {
	for _, c := range []struct {
		file  string
		rows  int
		first Bar
		last  string
	}{
		{"yahoo_aapl.json", 127, Bar{day("2025-04-30"), 212.5, 211.9811248779297, 52286500}, "2025-10-29"},
		{"yahoo_aapl_split_dividend.json", 49, Bar{day("2020-08-31"), 129.0399932861328, 125.82673645019531, 225702700}, "2020-11-06"},
		{"yahoo_london_pence.json", 1, Bar{day("2020-01-02"), 1259.5, 1259.5, 728520}, "2020-01-02"},
		{"yahoo_msft_dividends.json", 252, Bar{day("2021-02-01"), 239.64999389648438, 231.1864776611328, 33314200}, "2022-01-28"},
		{"yahoo_nulls.json", 3, Bar{day("2017-07-10"), 64.61170196533203, 64.61170196533203, 0}, "2017-07-13"},
		{"yahoo_nvda_split.json", 252, Bar{day("2021-02-01"), 13.237000465393066, 13.2034912109375, 217204000}, "2022-01-28"},
		{"yahoo_sydney.json", 64, Bar{day("2021-10-13"), 44.70088195800781, 44.43739700317383, 771128}, "2022-01-13"},
		{"tiingo_googl.json", 10, Bar{day("2018-01-05"), 1110.29, 1110.29, 1493389}, "2018-01-19"},
		{"tiingo_latest_only.json", 1, Bar{day("2018-04-12"), 1037.29, 1037.29, 1644794}, "2018-04-12"},
		{"fred_sp500.csv", 2512, Bar{day("2016-07-11"), 2137.16, 2137.16, 0}, "2026-07-08"},
		{"fred_dcoilwtico_old.csv", 9222, Bar{day("1986-01-02"), 25.56, 25.56, 0}, "2022-08-08"},
		{"coinbase_recent.json", 7, Bar{day("2021-01-01"), 24070.97, 24070.97, 1830.04655405}, "2021-01-07"},
	} {
		provider, _, _ := strings.Cut(c.file, "_")
		fetchtest.Serve(t, always(200, recording(t, c.file)))
		got := mustDownload(t, testClient(), Symbol{Provider(provider), "X"}, Span{c.first.Date - 100, day(c.last) + 100})
		if len(got.Bars) != c.rows || got.Bars[0] != c.first || got.Last() != day(c.last) {
			t.Errorf("%s: %d bars from %v to %s, want %d from %v to %s", c.file, len(got.Bars), got.Bars[0], got.Last(), c.rows, c.first, c.last)
		}
	}
}

func TestRecordedErrors(t *testing.T) {
	for _, c := range []struct {
		file   string
		status int
		cause  string
	}{
		{"yahoo_error_not_found.json", 404, "may be delisted"},
		{"yahoo_error_bad_range.json", 400, "Data doesn't exist"},
		{"yahoo_no_bars.json", 200, "no prices from"},
		{"tiingo_limit.txt", 200, "500 symbol look up"},
	} {
		provider, _, _ := strings.Cut(c.file, "_")
		fetchtest.Serve(t, always(c.status, recording(t, c.file)))
		_, err := testClient().Download(t.Context(), Symbol{Provider(provider), "X"}, Span{})
		wantError(t, err, c.cause)
	}
}

func recording(t *testing.T, name string) string {
	body, err := os.ReadFile(testenv.Shared(t, "data/replies/"+name))
	if err != nil {
		t.Fatal(err)
	}
	return string(body)
}
