package fetch

import (
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/tailpath/tailpath/data"
	"github.com/tailpath/tailpath/internal/demo"
	"github.com/tailpath/tailpath/internal/fetch/fetchtest"
)

// An exchange serves one stock whose history a test can change.
type exchange struct {
	*fetchtest.Server
	stock atomic.Pointer[data.Series]
}

func serveStock(t *testing.T) *exchange {
	e := &exchange{}
	stock := demo.Prices()[1].Between(day("2020-01-01"), day("2020-12-31"))
	stock.Name = "X"
	e.stock.Store(stock)
	e.Server = fetchtest.Serve(t, fetchtest.Market(func() []*data.Series { return []*data.Series{e.stock.Load()} }))
	return e
}

// payDividend lowers every adjusted close, as a dividend after the last day does.
func (e *exchange) payDividend(yield float64) {
	s := *e.stock.Load()
	s.Prices = slices.Clone(s.Prices)
	for i := range s.Prices {
		s.Prices[i] *= 1 - yield
	}
	e.stock.Store(&s)
}

func mustCached(t *testing.T, s Symbol) Result {
	t.Helper()
	got, err := testClient().Cached(s, Span{})
	if err != nil {
		t.Fatal(err)
	}
	return got
}

func entryFile(t *testing.T, s Symbol) (path, content string) {
	path, err := cachePath(s)
	if err != nil {
		t.Fatal(err)
	}
	read, _ := os.ReadFile(path) // empty if there is none
	return path, string(read)
}

func TestTheCacheOnlyGrowsAndKeepsTrueReturns(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for _, p := range []Provider{Yahoo, Tiingo, FRED} {
		for range 4 {
			e, s := serveStock(t), Symbol{p, "X"}
			all := Span{math.MaxInt32, 0}
			for range 6 {
				from := day("2020-01-01") + data.Date(r.IntN(300))
				asked := Span{from, from + 5 + data.Date(r.IntN(90))}
				all = all.union(asked)
				if got := mustDownload(t, testClient(), s, asked); len(got.Warnings) > 0 || got.First() < asked.From || got.Last() > asked.To {
					t.Fatalf("%s %v: got %s to %s with %q", p, asked, got.First(), got.Last(), got.Warnings)
				}
				want := e.stock.Load().Between(all.From, all.To)
				prices := want.Prices
				if p == FRED {
					prices = want.Close
				}
				if !slices.EqualFunc(mustCached(t, s).Bars, prices, func(b Bar, price float64) bool { return b.Adjusted == price }) {
					t.Fatalf("%s: after %v the cache is not the provider's prices for %v", p, asked, all)
				}
				if r.IntN(2) == 0 {
					e.payDividend(1e-4)
				}
			}
		}
	}
}

func TestAProviderWithAShorterHistoryCostsNoCachedPrice(t *testing.T) {
	for _, dividend := range []float64{0, 0.01} {
		e, s := serveStock(t), Symbol{Yahoo, "X"}
		before := mustDownload(t, testClient(), s, Span{})
		e.payDividend(dividend)
		e.stock.Store(e.stock.Load().Between(day("2020-07-01"), 0))
		got := mustDownload(t, testClient(), s, Span{})
		if !slices.Equal(mustCached(t, s).Bars, before.Bars) || (len(got.Warnings) > 0) != (dividend > 0) {
			t.Errorf("dividend %v: the entry changed, or the warnings %q are wrong", dividend, got.Warnings)
		}
	}
}

func TestAFailedPageLeavesTheEntryAlone(t *testing.T) {
	page, s := always(200, `[[1609977600,1,9,2,3,4]]`), Symbol{Coinbase, "X"}
	fetchtest.Serve(t, inTurn(t, page, always(200, `[[1609977600,1,9,2,8,8]]`), always(200, `[[16`)))
	mustDownload(t, testClient(), s, span("2021-01-01", "2021-01-07"))
	_, before := entryFile(t, s)
	_, err := testClient().Download(t.Context(), s, span("2020-01-01", "2021-01-07"))
	wantError(t, err, "incomplete")
	if _, after := entryFile(t, s); after != before {
		t.Errorf("the entry became %q, was %q", after, before)
	}
}

func TestALivePriceIsReplacedByTheClose(t *testing.T) {
	s := Symbol{Yahoo, "X"}
	cached := &History{Symbol: s, Asked: Span{1, 3}, Live: 3, Bars: []Bar{{1, 10, 10, 0}, {2, 11, 11, 0}, {3, 11.5, 11.5, 0}}}
	fresh := &History{Symbol: s, Asked: Span{2, 4}, Bars: []Bar{{2, 11, 11, 0}, {3, 12, 12, 0}, {4, 13, 13, 0}}}
	merged, ok := merge(cached, fresh)
	if want := slices.Concat(cached.Bars[:1], fresh.Bars); !ok || !slices.Equal(merged.Bars, want) || merged.Live != 0 {
		t.Errorf("merged to %+v, %v; want %v", merged, ok, want)
	}
	if _, ok := merge(cached, fresh.within(Span{3, 4})); ok {
		t.Error("a live price was taken as proof that no dividend came between")
	}
}

func TestClosesAloneDoNotReplaceAdjustedCloses(t *testing.T) {
	s := Symbol{Yahoo, "X"}
	cached := &History{Symbol: s, Asked: Span{1, 1}, Bars: []Bar{{1, 10, 9, 0}}}
	if merged, ok := merge(cached, &History{Symbol: s, Asked: Span{1, 1}, Unadjusted: true, Bars: []Bar{{1, 10, 10, 0}}}); ok {
		t.Errorf("the entry became %v", merged.Bars)
	}
}

func TestCurrentPrefersARecentEntryAndFallsBackOnAnOldOne(t *testing.T) {
	e, s := serveStock(t), Symbol{Yahoo, "X"}
	current := func(later time.Duration, requests int64, warning string) {
		t.Helper()
		c := testClient()
		c.now = func() time.Time { return testTime.Add(later) }
		e.Requests.Store(0)
		got, err := c.Current(t.Context(), s)
		warnings := strings.Join(got.Warnings.Strings(), "\n")
		if err != nil || e.Requests.Load() != requests || got.First() != day("2020-01-02") || !strings.Contains(warnings, warning) {
			t.Errorf("after %v: %d requests, warnings %q, error %v; want %d and %q", later, e.Requests.Load(), warnings, err, requests, warning)
		}
	}
	mustDownload(t, testClient(), s, span("2020-06-01", ""))
	current(0, 1, "") // the entry is not a whole history
	current(time.Hour, 0, "")
	current(freshFor, 1, "")
	e.stock.Store(&data.Series{Name: "OTHER"})
	current(freshFor+72*time.Hour, 1, "downloaded 3 days ago (2026-10-01)")
}

func TestRefreshingOldDatesDoesNotMakeAnEntryYounger(t *testing.T) {
	serveStock(t)
	c, s := testClient(), Symbol{Yahoo, "X"}
	mustDownload(t, c, s, Span{})
	c.now = func() time.Time { return testTime.AddDate(0, 1, 0) }
	mustDownload(t, c, s, span("2020-02-01", "2020-03-01"))
	if got := mustCached(t, s).Downloaded; !got.Equal(testTime) {
		t.Errorf("downloaded %v, want %v", got, testTime)
	}
}

func TestStoredFormats(t *testing.T) {
	sample, err := os.ReadFile("testdata/cache-format-1.csv")
	if err != nil {
		t.Fatal(err)
	}
	plant := func(content string) string {
		fetchtest.Serve(t, oneDay)
		path, _ := entryFile(t, oneDaySymbol)
		if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
			t.Fatal(err)
		}
		if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
			t.Fatal(err)
		}
		return content
	}

	plant(string(sample))
	want := []Bar{{day("2020-01-02"), 10.5, 9.25, 300}, {day("2020-01-03"), 11, 9.75, 0}}
	if got := mustCached(t, oneDaySymbol); !slices.Equal(got.Bars, want) || got.Currency != "USD" {
		t.Errorf("format 1 gives %v in %s, want %v in USD", got.Bars, got.Currency, want)
	}

	newer := plant(`# {"format":2,"rows":"many"}` + "\n")
	_, err = testClient().Cached(oneDaySymbol, Span{})
	wantError(t, err, "upgrade tailpath")
	got := mustDownload(t, testClient(), oneDaySymbol, Span{})
	if _, after := entryFile(t, oneDaySymbol); after != newer || len(got.Warnings) != 1 {
		t.Errorf("a newer entry became %q, with warnings %q", after, got.Warnings)
	}

	whole := strings.ReplaceAll(string(sample), "\r\n", "\n")
	for cut := range len(whole) {
		if _, err := parseEntry(whole[:cut]); err == nil {
			t.Errorf("an entry cut at byte %d was accepted", cut)
		}
	}
	plant(whole[:len(whole)-5])
	mustDownload(t, testClient(), oneDaySymbol, Span{})
	if got := mustCached(t, oneDaySymbol); len(got.Bars) != 1 {
		t.Errorf("a damaged entry was replaced by %v, want one bar", got.Bars)
	}
}

func TestAnUnwritableCacheDoesNotLoseTheDownload(t *testing.T) {
	fetchtest.Serve(t, oneDay)
	file := filepath.Join(t.TempDir(), "file")
	if err := os.WriteFile(file, nil, 0o600); err != nil {
		t.Fatal(err)
	}
	t.Setenv("XDG_CACHE_HOME", file)
	if got := mustDownload(t, testClient(), oneDaySymbol, Span{}); len(got.Bars) != 1 || len(got.Warnings) != 1 {
		t.Errorf("got %v with warnings %q, want one bar and one warning", got.Bars, got.Warnings)
	}
}

func TestAnEntryKeepsItsCaveats(t *testing.T) {
	sample, err := os.ReadFile("testdata/cache-format-1-caveats.csv")
	if err != nil {
		t.Fatal(err)
	}
	h, err := parseEntry(string(sample))
	if err != nil {
		t.Fatal(err)
	}
	if h.Unpriced != day("2020-01-06") || h.Redated != day("2020-01-02") || !slices.Equal(h.Misadjusted, []data.Date{day("2020-01-03")}) {
		t.Errorf("got %+v", h)
	}
	h.Symbol = oneDaySymbol
	if again, _ := formatEntry(h); string(again) != strings.ReplaceAll(string(sample), "\r\n", "\n") {
		t.Errorf("it is written back as\n%s", again)
	}
}
