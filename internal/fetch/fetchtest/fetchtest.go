// Package fetchtest keeps tests away from the real providers and from the user's cache.
package fetchtest

import (
	"encoding/json"
	"fmt"
	"net/http"
	"net/http/httptest"
	"slices"
	"strconv"
	"sync/atomic"
	"testing"
	"time"

	"github.com/tailpath/tailpath/data"
	"github.com/tailpath/tailpath/internal/demo"
)

// Key is the Tiingo key that Serve puts in the environment.
const Key = "0123secret4567"

// A Server stands in for all the providers.
type Server struct {
	URL      string
	Requests atomic.Int64
}

// Serve sends every provider's requests to h on a loopback port, and gives the test an empty
// cache. It sets environment variables, so the test cannot be parallel.
func Serve(t testing.TB, h http.Handler) *Server {
	t.Helper()
	s := &Server{}
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		s.Requests.Add(1)
		h.ServeHTTP(w, r)
	}))
	t.Cleanup(server.Close)
	s.URL = server.URL
	for _, provider := range []string{"YAHOO", "TIINGO", "FRED", "COINBASE", "FRANKFURTER"} {
		t.Setenv("TAILPATH_"+provider+"_URL", s.URL)
	}
	t.Setenv("TIINGO_API_TOKEN", Key)
	t.Setenv("XDG_CACHE_HOME", t.TempDir())
	return s
}

// Start serves the demo market, so that yahoo:INDEX and tiingo:PIGGYBANK can be downloaded.
func Start(t testing.TB) *Server {
	t.Helper()
	return Serve(t, Market(demo.Prices))
}

// Market answers as the four providers do, from the series that prices returns at the time.
func Market(prices func() []*data.Series) http.Handler {
	mux := http.NewServeMux()
	for pattern, answer := range map[string]func(http.ResponseWriter, *http.Request, *data.Series){
		"/v8/finance/chart/{id}":    yahoo,
		"/tiingo/daily/{id}/prices": tiingo,
		"/graph/fredgraph.csv":      fred,
		"/products/{id}/candles":    coinbase,
	} {
		mux.HandleFunc("GET "+pattern, func(w http.ResponseWriter, r *http.Request) {
			if s := data.Find(prices(), r.PathValue("id")+r.FormValue("id")); s != nil {
				answer(w, r, s)
				return
			}
			http.Error(w, `{"message":"NotFound"}`, http.StatusNotFound)
		})
	}
	return mux
}

func yahoo(w http.ResponseWriter, r *http.Request, s *data.Series) {
	day := func(key string) data.Date {
		seconds, _ := strconv.ParseInt(r.FormValue(key), 10, 64)
		return data.DateOf(time.Unix(seconds, 0).UTC())
	}
	s = s.Between(day("period1"), day("period2")-1)
	var stamps []int64
	for _, d := range s.Dates {
		stamps = append(stamps, d.Time().Add(14*time.Hour+30*time.Minute).Unix())
	}
	fmt.Fprintf(w, `{"chart":{"result":[{"meta":{"currency":"USD","exchangeTimezoneName":"America/New_York","dataGranularity":"1d"},`+
		`"timestamp":%s,"indicators":{"quote":[{"close":%s,"volume":%s}],"adjclose":[{"adjclose":%s}]}}],"error":null}}`,
		list(stamps), list(s.Close), list(s.Volume), list(s.Prices))
}

func tiingo(w http.ResponseWriter, r *http.Request, s *data.Series) {
	if r.Header.Get("Authorization") != "Token "+Key {
		http.Error(w, `{"detail":"Please supply a token"}`, http.StatusForbidden)
		return
	}
	s = between(s, r.FormValue("startDate"), r.FormValue("endDate"))
	days := []json.RawMessage{}
	for i, d := range s.Dates {
		days = append(days, fmt.Appendf(nil, `{"date":"%sT00:00:00.000Z","close":%v,"adjClose":%v,"volume":%v}`, d, s.Close[i], s.Prices[i], volume(s, i)))
	}
	fmt.Fprint(w, list(days))
}

func fred(w http.ResponseWriter, r *http.Request, s *data.Series) {
	s = between(s, r.FormValue("cosd"), r.FormValue("coed"))
	fmt.Fprintf(w, "observation_date,%s\n", s.Name)
	for i, d := range s.Dates {
		fmt.Fprintf(w, "%s,%v\n", d, s.Close[i])
	}
}

func coinbase(w http.ResponseWriter, r *http.Request, s *data.Series) {
	start, _ := time.Parse(time.RFC3339, r.FormValue("start"))
	end, _ := time.Parse(time.RFC3339, r.FormValue("end"))
	if !start.Before(end) || end.Sub(start) >= 300*24*time.Hour {
		http.Error(w, `{"message":"start must be before end, by under 300 candles"}`, http.StatusBadRequest)
		return
	}
	s = s.Between(data.DateOf(start), data.DateOf(end))
	candles := [][6]float64{}
	for i, d := range slices.Backward(s.Dates) {
		price := s.Close[i]
		candles = append(candles, [6]float64{float64(d.Time().Unix()), 0.9 * price, 1.1 * price, 0.99 * price, price, volume(s, i)})
	}
	fmt.Fprint(w, list(candles))
}

func between(s *data.Series, from, to string) *data.Series {
	first, _ := data.ParseDate(from)
	last, _ := data.ParseDate(to)
	return s.Between(first, last)
}

func volume(s *data.Series, i int) float64 {
	if s.Volume == nil {
		return 0
	}
	return s.Volume[i]
}

func list[T any](values []T) string {
	encoded, _ := json.Marshal(values)
	return string(encoded)
}
