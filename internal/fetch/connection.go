package fetch

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/url"
	"os"
	"strings"
	"sync"
	"time"

	"github.com/hashicorp/go-retryablehttp"

	"github.com/tailpath/tailpath/diag"
)

const (
	// KeyVariable names the environment variable that holds the user's Tiingo key.
	KeyVariable = "TIINGO_API_TOKEN"

	// Yahoo refuses Go's default agent, and FRED ignores one that imitates a browser.
	userAgent = "tailpath/1.0"

	maxReply      = 16 << 20 // bytes, unpacked; sixty years from Tiingo take a quarter of it
	maxRetries    = 3
	maxRetryAfter = time.Minute
	maxRedirects  = 5

	// After this many refusals in a row, a provider is not asked for further symbols.
	maxRefusals = 8
)

// patience says how long to wait: for one whole reply, and before the first retry.
type patience struct{ timeout, backoff time.Duration }

// A connection makes the requests to one provider, at a pace that it accepts.
type connection struct {
	pace   time.Duration
	origin string
	key    string
	now    func() time.Time
	client *retryablehttp.Client

	mu       sync.Mutex
	next     time.Time // of the next request, at the earliest
	refusals int
}

func connect(p Provider, wait patience, now func() time.Time) (*connection, error) {
	c := &connection{origin: services[p].origin, pace: services[p].pace, now: now}
	if origin := strings.TrimSpace(os.Getenv(p.URLVariable())); origin != "" {
		u, err := url.Parse(origin)
		if err != nil || u.Host == "" || (u.Scheme != "http" && u.Scheme != "https") || strings.ContainsAny(origin, "?#") {
			return nil, fmt.Errorf("%s is not an address; write it like http://localhost:8080", p.URLVariable())
		}
		c.origin = strings.TrimRight(origin, "/")
	}
	if p == Tiingo {
		c.key = strings.TrimSpace(os.Getenv(KeyVariable))
		if c.key == "" || strings.ContainsFunc(c.key, func(r rune) bool { return r <= ' ' || r > '~' }) {
			return nil, fmt.Errorf("tiingo needs a key; set %s to the one from your account at tiingo.com", KeyVariable)
		}
	}
	c.client = &retryablehttp.Client{
		HTTPClient:   &http.Client{Timeout: wait.timeout, CheckRedirect: c.checkRedirect},
		RetryMax:     maxRetries,
		RetryWaitMin: wait.backoff,
		RetryWaitMax: maxRetryAfter,
		CheckRetry:   worthRetrying,
		Backoff:      c.backOff,
		PrepareRetry: func(r *http.Request) error { return c.awaitTurn(r.Context()) },
		ErrorHandler: retryablehttp.PassthroughErrorHandler,
	}
	return c, nil
}

// A reply is a whole answer, with any status.
type reply struct {
	status int
	body   []byte
}

// A finalError is a failure that a retry would only repeat.
type finalError string

func (e finalError) Error() string { return string(e) }

// get requests an escaped path. What the reply's status means is left to the caller.
func (c *connection) get(ctx context.Context, path string, query url.Values) (reply, error) {
	if c.givenUp() {
		return reply{}, fmt.Errorf("not asked for, since %d requests in a row were refused or got no answer; try again later", maxRefusals)
	}
	request, err := retryablehttp.NewRequestWithContext(ctx, http.MethodGet, c.origin+path+"?"+query.Encode(), nil)
	if err != nil {
		return reply{}, c.describe(err)
	}
	request.Header.Set("User-Agent", userAgent)
	if c.key != "" {
		request.Header.Set("Authorization", "Token "+c.key)
	}
	var r reply
	request.SetResponseHandler(func(response *http.Response) (err error) {
		r.body, err = readBody(response) // here, so that a reply that breaks off is retried
		return err
	})
	if err := c.awaitTurn(ctx); err != nil {
		return reply{}, err
	}
	response, err := c.client.Do(request)
	if response != nil {
		defer func() { _ = response.Body.Close() }()
		r.status = response.StatusCode
	}
	c.count(r.status)
	if err != nil {
		return reply{}, c.describe(err)
	}
	if transient(r.status) { // the handler did not run
		r.body, _ = readBody(response) // the status is message enough
	}
	return r, nil
}

func readBody(response *http.Response) ([]byte, error) {
	tooLarge := finalError(fmt.Sprintf("the reply is over the limit of %d MiB; ask for fewer years", maxReply>>20))
	if response.ContentLength > maxReply {
		return nil, tooLarge
	}
	body, err := io.ReadAll(io.LimitReader(response.Body, maxReply+1))
	if len(body) > maxReply {
		return nil, tooLarge
	}
	return body, err
}

// describe words a failed request without its URL, which may hold a proxy's password.
func (c *connection) describe(err error) error {
	if final, ok := errors.AsType[finalError](err); ok {
		return final
	}
	if timedOut(err) {
		return fmt.Errorf("timed out after %v; try again later", c.client.HTTPClient.Timeout)
	}
	if errors.Is(err, io.ErrUnexpectedEOF) || errors.Is(err, io.EOF) {
		return errors.New("the reply broke off; try again later")
	}
	if inner, ok := errors.AsType[*url.Error](err); ok {
		err = inner.Err
	}
	return diag.New(diag.BadInput, "", "cannot reach the provider; check the network, or use {offline} (%v)", err)
}

func timedOut(err error) bool {
	e, ok := errors.AsType[net.Error](err)
	return ok && e.Timeout()
}

// checkRedirect is stricter than net/http, which passes a key on to other ports and subdomains.
func (c *connection) checkRedirect(r *http.Request, via []*http.Request) error {
	first := via[0].URL
	switch {
	case len(via) > maxRedirects:
		return finalError("the provider redirects without end; try again later")
	case first.Scheme == "https" && r.URL.Scheme != "https":
		return finalError("the provider redirects to an unencrypted address, which is not followed")
	case c.key != "" && (r.URL.Host != first.Host || r.URL.Scheme != first.Scheme):
		return finalError("the provider redirects to another host, which is not trusted with the key")
	}
	return nil
}

// count keeps track of failures that are about the provider or the user, not the symbol.
func (c *connection) count(status int) {
	c.mu.Lock()
	defer c.mu.Unlock()
	switch status {
	case 0, http.StatusUnauthorized, http.StatusTooManyRequests, http.StatusServiceUnavailable:
		c.refusals++
	default:
		c.refusals = 0
	}
}

func (c *connection) givenUp() bool {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.refusals >= maxRefusals
}
