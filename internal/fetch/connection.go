package fetch

import (
	"cmp"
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
	"unicode"

	"github.com/hashicorp/go-retryablehttp"

	"github.com/tailpath/tailpath/diag"
)

const (
	// KeyVariable names the environment variable that holds the user's Tiingo key.
	KeyVariable = "TIINGO_API_TOKEN"

	// AgentVariable names the one that holds the User-Agent to send to Yahoo.
	AgentVariable = "TAILPATH_USER_AGENT"

	// Yahoo refuses Go's default agent, and FRED stalls on any other.
	userAgent = "tailpath/1.0"

	maxReply      = 16 << 20 // bytes, unpacked; sixty years from Tiingo take a quarter of it
	maxRetries    = 3
	maxRetryAfter = time.Minute
	maxRedirects  = 5

	// After this many refusals in a row, a provider is not asked for further symbols.
	maxRefusals = 8
	// Yahoo answers 429 to some addresses and agents whatever the pace, so after this many it is not asked again.
	mostLimited = 2
)

// patience says how long to wait: for one whole reply, and before the first retry.
type patience struct{ timeout, backoff time.Duration }

// A connection makes the requests to one provider, at a pace that it accepts.
type connection struct {
	provider Provider
	agent    string // "" is Go's own
	pace     time.Duration
	http     *http.Client
	backoff  time.Duration
	origin   string
	key      string
	now      func() time.Time

	mu       sync.Mutex
	next     time.Time // of the next request, at the earliest
	refusals int
	limited  int    // requests in a row that Yahoo has ended with 429
	givenUp  string // why no more requests are made
}

func connect(p Provider, wait patience, now func() time.Time) (*connection, error) {
	c := &connection{provider: p, agent: userAgent, origin: services[p].origin, pace: services[p].pace, now: now}
	if origin := strings.TrimSpace(os.Getenv(p.URLVariable())); origin != "" {
		u, err := url.Parse(origin)
		if err != nil || u.Host == "" || (u.Scheme != "http" && u.Scheme != "https") || strings.ContainsAny(origin, "?#") {
			return nil, fmt.Errorf("%s is not an address; write it like http://localhost:8080", p.URLVariable())
		}
		c.origin = strings.TrimRight(origin, "/")
	}
	switch p {
	case FRED:
		c.agent = ""
	case Yahoo:
		if c.agent = cmp.Or(strings.TrimSpace(os.Getenv(AgentVariable)), userAgent); strings.ContainsFunc(c.agent, unicode.IsControl) {
			return nil, fmt.Errorf("%s holds a control character; write it on one line", AgentVariable)
		}
	case Tiingo:
		c.key = strings.TrimSpace(os.Getenv(KeyVariable))
		if c.key == "" || strings.ContainsFunc(c.key, func(r rune) bool { return r <= ' ' || r > '~' }) {
			return nil, fmt.Errorf("tiingo needs a key; set %s to the one from your account at tiingo.com", KeyVariable)
		}
	}
	c.http, c.backoff = &http.Client{Timeout: wait.timeout, CheckRedirect: c.checkRedirect}, wait.backoff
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
	if err := c.checkGivenUp(); err != nil {
		return reply{}, err
	}
	request, err := retryablehttp.NewRequestWithContext(ctx, http.MethodGet, c.origin+path+"?"+query.Encode(), nil)
	if err != nil {
		return reply{}, c.describe(err)
	}
	if c.agent != "" {
		request.Header.Set("User-Agent", c.agent)
	}
	if c.key != "" {
		request.Header.Set("Authorization", "Token "+c.key)
	}
	var r reply
	request.SetResponseHandler(func(response *http.Response) (err error) {
		r.body, err = readBody(response) // here, so that a reply that breaks off is retried
		return err
	})
	if err := cmp.Or(c.awaitTurn(ctx), c.checkGivenUp()); err != nil {
		return reply{}, err
	}
	response, err := c.retrier().Do(request)
	if response != nil {
		defer func() { _ = response.Body.Close() }()
		r.status = response.StatusCode
	}
	c.count(r.status)
	if err != nil {
		return reply{}, c.describe(err)
	}
	if transient(r.status) && r.body == nil { // the handler did not run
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
		return fmt.Errorf("timed out after %v; try again later", c.http.Timeout)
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
		if c.refusals++; c.provider == Yahoo && status == http.StatusTooManyRequests {
			c.limited++
		}
	default:
		c.refusals, c.limited = 0, 0
	}
	switch {
	case c.limited >= mostLimited:
		c.givenUp = "of earlier answers: " + yahooRefuses
	case c.refusals >= maxRefusals:
		c.givenUp = fmt.Sprintf("%d requests in a row were refused or got no answer; try again later", maxRefusals)
	}
}

func (c *connection) giveUp(why string) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.givenUp = why
}

func (c *connection) checkGivenUp() error {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.givenUp == "" {
		return nil
	}
	return errors.New("not asked for, because " + c.givenUp)
}
