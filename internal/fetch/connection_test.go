package fetch

import (
	"compress/gzip"
	"context"
	"errors"
	"fmt"
	"net/http"
	"net/http/httptest"
	"sync/atomic"
	"testing"
	"time"

	"github.com/tailpath/tailpath/internal/fetch/fetchtest"
)

var (
	oneDay       = always(200, `[{"date":"2020-01-02T00:00:00.000Z","close":2,"adjClose":1,"volume":3}]`)
	oneDaySymbol = Symbol{Tiingo, "X"}
)

// inTurn answers each request with the next handler, and fails the test on one too many.
func inTurn(t *testing.T, handlers ...http.HandlerFunc) http.HandlerFunc {
	var n atomic.Int64
	return func(w http.ResponseWriter, r *http.Request) {
		if i := int(n.Add(1)) - 1; i < len(handlers) {
			handlers[i](w, r)
			return
		}
		t.Errorf("more than %d requests", len(handlers))
	}
}

func busy(retryAfter string) http.HandlerFunc {
	return func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Retry-After", retryAfter)
		w.WriteHeader(http.StatusTooManyRequests)
	}
}

func brokenOff(w http.ResponseWriter, _ *http.Request) {
	w.Header().Set("Content-Length", "1000")
	fmt.Fprint(w, "[")
}

func hang(_ http.ResponseWriter, r *http.Request) { <-r.Context().Done() }

func TestPassingFailuresAreRetried(t *testing.T) {
	fetchtest.Serve(t, inTurn(t, always(502, ""), brokenOff, always(429, ""), oneDay))
	if got := mustDownload(t, testClient(), oneDaySymbol, Span{}); len(got.Bars) != 1 {
		t.Errorf("got %v, want one bar", got.Bars)
	}
}

func TestRetryAfterIsHonoured(t *testing.T) {
	fetchtest.Serve(t, inTurn(t, busy("1"), oneDay))
	start := time.Now()
	mustDownload(t, testClient(), oneDaySymbol, Span{})
	if waited := time.Since(start); waited < time.Second {
		t.Errorf("retried after %v, want a second or more", waited)
	}
}

func TestFailuresAreBounded(t *testing.T) {
	bomb := func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Content-Encoding", "gzip")
		packer, _ := gzip.NewWriterLevel(w, gzip.BestSpeed)
		_, _ = packer.Write(make([]byte, maxReply+1))
		_ = packer.Close()
	}
	for _, c := range []struct {
		handler  http.HandlerFunc
		requests int64
		cause    string
	}{
		{always(500, "oops"), 1 + maxRetries, "HTTP 500: oops"},
		{brokenOff, 1 + maxRetries, "broke off"},
		{always(404, ""), 1, "not found"},
		{busy("3600"), 1, "try again in 1h0m0s"},
		{busy("99999999999999999999"), 1, "limits requests"},
		{busy(time.Now().Add(time.Hour).UTC().Format(http.TimeFormat)), 1, "limits requests"},
		{bomb, 1, "limit of 16 MiB"},
		{http.RedirectHandler("/again", http.StatusFound).ServeHTTP, 1 + maxRedirects, "without end"},
	} {
		server := fetchtest.Serve(t, c.handler)
		_, err := testClient().Download(t.Context(), oneDaySymbol, Span{})
		wantError(t, err, c.cause)
		if got := server.Requests.Load(); got != c.requests {
			t.Errorf("%s: %d requests, want %d", c.cause, got, c.requests)
		}
	}
}

func TestSilenceTimesOut(t *testing.T) {
	stall := func(w http.ResponseWriter, r *http.Request) {
		fmt.Fprint(w, "[")
		_ = http.NewResponseController(w).Flush()
		hang(w, r)
	}
	for _, handler := range []http.HandlerFunc{hang, stall} {
		fetchtest.Serve(t, inTurn(t, handler))
		c := testClient()
		c.patience.timeout = 100 * time.Millisecond
		_, err := c.Download(t.Context(), oneDaySymbol, Span{})
		wantError(t, err, "timed out")
	}
}

func TestCancellingEndsARequestOrAWait(t *testing.T) {
	for _, handler := range []http.HandlerFunc{hang, busy("50")} {
		ctx, cancel := context.WithCancel(t.Context())
		fetchtest.Serve(t, inTurn(t, func(w http.ResponseWriter, r *http.Request) {
			time.AfterFunc(50*time.Millisecond, cancel)
			handler(w, r)
		}))
		if _, err := testClient().Download(ctx, oneDaySymbol, Span{}); !errors.Is(err, context.Canceled) {
			t.Errorf("error = %v, want a cancellation", err)
		}
		cancel()
	}
}

func TestAProviderThatKeepsRefusingIsLeftAlone(t *testing.T) {
	server := fetchtest.Serve(t, busy("3600"))
	c := testClient()
	for range 2 * maxRefusals {
		_, err := c.Download(t.Context(), oneDaySymbol, Span{})
		wantError(t, err, "try again")
	}
	if got := server.Requests.Load(); got != maxRefusals {
		t.Errorf("%d requests, want %d", got, maxRefusals)
	}
}

func TestTheKeyFollowsNoRedirectToAnotherHost(t *testing.T) {
	other := httptest.NewServer(inTurn(t))
	defer other.Close()
	fetchtest.Serve(t, http.RedirectHandler(other.URL+"/?token="+fetchtest.Key, http.StatusFound))
	_, err := testClient().Download(t.Context(), oneDaySymbol, Span{})
	wantError(t, err, "another host")
}

func TestBadSettingsAreNamedButNotQuoted(t *testing.T) {
	for _, c := range [][2]string{
		{KeyVariable, ""}, {KeyVariable, fetchtest.Key + "\nmore"}, {Tiingo.URLVariable(), fetchtest.Key},
	} {
		fetchtest.Serve(t, inTurn(t))
		t.Setenv(c[0], c[1])
		_, err := testClient().Download(t.Context(), oneDaySymbol, Span{})
		wantError(t, err, c[0])
	}
}
