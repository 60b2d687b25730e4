package fetch

import (
	"cmp"
	"fmt"
	"net/http"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/tailpath/tailpath/internal/fetch/fetchtest"
)

// londonDays are Monday 2021-01-04 to Friday, at midnight.
const londonDays = "1609718400,1609804800,1609891200,1609977600,1610064000"

func TestWhatIsWrongInYahoosReplies(t *testing.T) {
	const plain, events = `"quote":[{"close":[100,100,95,95,95]}],"adjclose":[{"adjclose":[%s]}]`, `},"events":{"%s":{"1":{"date":1609891200,%s}}`
	dividend := fmt.Sprintf(events, "dividends", `"amount":5`)
	for _, c := range []struct{ name, symbol, meta, stamps, indicators, first, last, warning string }{
		{name: "a dividend explains the adjustment", indicators: fmt.Sprintf(plain, "95,95,95,95,95") + dividend},
		{name: "nothing explains it", indicators: fmt.Sprintf(plain, "95,95,95,95,95"), warning: "on 2021-01-06 the adjusted close"},
		{name: "the dividend is left out", indicators: fmt.Sprintf(plain, "100,100,95,95,95") + dividend, warning: "on 2021-01-06 the adjusted close"},
		{name: "a split is left in", warning: "on 2021-01-06 the adjusted close",
			indicators: `"quote":[{"close":[4,4,2,2,2]}],"adjclose":[{"adjclose":[4,4,2,2,2]}]` + fmt.Sprintf(events, "splits", `"numerator":2,"denominator":1`)},
		{name: "a last day with only a volume", last: "2021-01-07", warning: "2021-01-08 has a volume and no price",
			indicators: `"quote":[{"close":[1,1,1,1,null],"volume":[5,5,5,5,5]}],"adjclose":[{"adjclose":[1,1,1,1,null]}]`},
		{name: "stamps at 22:00", stamps: "1609711200,1609797600,1609884000,1609970400,1610056800", indicators: fmt.Sprintf(plain, "100,100,95,95,95")},
		{name: "fils", meta: `,"currency":"KWF"`, indicators: fmt.Sprintf(plain, "100,100,95,95,95"), warning: "1,000 to the KWD"},
		{name: "a pair's closes are its opens", symbol: "EURUSD=X", first: "2021-01-01", last: "2021-01-07", warning: "a day earlier",
			indicators: `"quote":[{"close":[1.1,1.2,1.1,1.3,1.2],"open":[1.1,1.2001,1.1,1.3,1.2]}],"adjclose":[{"adjclose":[1.1,1.2,1.1,1.3,1.2]}]`},
		{name: "a pair's closes are true", symbol: "EURUSD=X",
			indicators: `"quote":[{"close":[1.1,1.2,1.1,1.3,1.2],"open":[1,1.1,1.2,1.1,1.3]}],"adjclose":[{"adjclose":[1.1,1.2,1.1,1.3,1.2]}]`},
	} {
		t.Run(c.name, func(t *testing.T) {
			or := cmp.Or[string]
			fetchtest.Serve(t, always(200, yahooBody(`"exchangeTimezoneName":"Europe/London"`+c.meta, or(c.stamps, londonDays), c.indicators)))
			s := Symbol{Yahoo, or(c.symbol, "X")}
			got := mustDownload(t, testClient(), s, Span{})
			warnings := strings.Join(got.Warnings.Strings(), "\n")
			if got.First() != day(or(c.first, "2021-01-04")) || got.Last() != day(or(c.last, "2021-01-08")) || !strings.Contains(warnings, c.warning) || (warnings == "") != (c.warning == "") {
				t.Errorf("got %s to %s and %q", got.First(), got.Last(), warnings)
			}
			if cached, err := testClient().Cached(s, Span{}); err != nil || !slices.Equal(cached.Warnings[1:], got.Warnings) {
				t.Errorf("the cache warns %q, %v", cached.Warnings, err)
			}
		})
	}
}

func TestARefusalStopsTheRemainingRequests(t *testing.T) {
	for _, c := range []struct {
		provider Provider
		handler  http.HandlerFunc
		requests int64
		cause    string
	}{
		{Tiingo, always(403, `{"detail":"Please supply a token"}`), 1, "Please supply a token"},
		{Tiingo, always(200, "You have run over your 500 symbol look up for this month."), 1, "run over"},
		{Tiingo, always(200, `{"detail":"Error: You have run over your hourly request allocation."}`), 1, "run over"},
		{Tiingo, always(404, `{"detail":"Error: Ticker 'X' not found"}`), 4, "not found"},
		{Yahoo, always(429, "Too Many Requests"), 4, "tiingo"},
	} {
		server, client := fetchtest.Serve(t, c.handler), testClient()
		for _, name := range []string{"A", "B", "C", "D"} {
			_, err := client.Download(t.Context(), Symbol{c.provider, name}, Span{})
			wantError(t, err, c.cause)
		}
		if got := server.Requests.Load(); got != c.requests {
			t.Errorf("%s: %d requests, want %d", c.cause, got, c.requests)
		}
	}
}

func TestEachProviderGetsItsAgent(t *testing.T) {
	t.Setenv(AgentVariable, "mine/2")
	for p, want := range map[Provider]string{Yahoo: "mine/2", FRED: "Go-http-client/1.1", Coinbase: userAgent} {
		fetchtest.Serve(t, http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) { http.Error(w, r.UserAgent(), http.StatusNotFound) }))
		_, err := testClient().Download(t.Context(), Symbol{p, "X"}, Span{})
		wantError(t, err, want)
	}
}

func TestFrankfurter(t *testing.T) {
	fetchtest.Serve(t, http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if r.RequestURI != "/v2/rates?base=USD&from=2020-01-02&quotes=JPY&to=2020-01-03" {
			http.Error(w, `{"message":"invalid currency"}`, http.StatusUnprocessableEntity)
			return
		}
		fmt.Fprint(w, `[{"date":"2020-01-03","base":"USD","quote":"JPY","rate":108.1},{"date":"2020-01-02","base":"USD","quote":"JPY","rate":108.5},
			{"date":"2020-01-02","base":"USD","quote":"GBP","rate":0.76}]`)
	}))
	asked := span("2020-01-02", "2020-01-03")
	for _, name := range []string{"USDJPY", "USD-JPY", "USDJPY=X"} {
		got := mustDownload(t, testClient(), Symbol{Frankfurter, name}, asked)
		if want := []Bar{{asked.From, 108.5, 108.5, 0}, {asked.To, 108.1, 108.1, 0}}; !slices.Equal(got.Bars, want) || got.Currency != "JPY" {
			t.Errorf("%s: got %v in %s", name, got.Bars, got.Currency)
		}
	}
	for name, cause := range map[string]string{"JPY": "write it like USDJPY", "USDXXX": "invalid currency"} {
		_, err := testClient().Download(t.Context(), Symbol{Frankfurter, name}, asked)
		wantError(t, err, cause)
	}
}

func TestARelativeCacheHomeIsIgnored(t *testing.T) {
	t.Setenv("XDG_CACHE_HOME", "here")
	if dir, err := CacheDir(); err == nil && !filepath.IsAbs(dir) {
		t.Errorf("got %s", dir)
	}
}
