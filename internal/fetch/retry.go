package fetch

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"strconv"
	"time"

	"github.com/hashicorp/go-retryablehttp"
)

func transient(status int) bool {
	return status == http.StatusTooManyRequests || status >= http.StatusInternalServerError
}

// retrier returns the client for one request. A 429 from Yahoo that names no time to wait is seldom about the pace,
// and is tried only once more.
func (c *connection) retrier() *retryablehttp.Client {
	limited := 0
	return &retryablehttp.Client{
		HTTPClient:   c.http,
		RetryMax:     maxRetries,
		RetryWaitMin: c.backoff,
		RetryWaitMax: maxRetryAfter,
		CheckRetry: func(ctx context.Context, r *http.Response, err error) (bool, error) {
			if c.provider == Yahoo && err == nil && r.StatusCode == http.StatusTooManyRequests && r.Header.Get("Retry-After") == "" {
				limited++
				return limited == 1, nil
			}
			return worthRetrying(ctx, r, err)
		},
		Backoff:      c.backOff,
		PrepareRetry: func(r *http.Request) error { return c.awaitTurn(r.Context()) },
		ErrorHandler: retryablehttp.PassthroughErrorHandler,
	}
}

// worthRetrying leaves out time-outs: the user has waited long enough by then.
func worthRetrying(ctx context.Context, response *http.Response, err error) (bool, error) {
	if _, final := errors.AsType[finalError](err); final || timedOut(err) {
		return false, nil
	}
	if err != nil {
		return retryablehttp.DefaultRetryPolicy(ctx, response, err)
	}
	if !transient(response.StatusCode) {
		return false, nil
	}
	if wait := retryAfter(response); wait > maxRetryAfter {
		return false, finalError(fmt.Sprintf("the provider limits requests (HTTP %d); try again in %v", response.StatusCode, wait.Round(time.Second)))
	}
	return true, nil
}

// retryAfter returns the wait that a response asks for, in seconds or as a time; else 0.
func retryAfter(response *http.Response) time.Duration {
	if response == nil {
		return 0
	}
	header := response.Header.Get("Retry-After")
	if seconds, err := strconv.ParseUint(header, 10, 32); err == nil || errors.Is(err, strconv.ErrRange) {
		return time.Duration(seconds) * time.Second
	}
	if t, err := http.ParseTime(header); err == nil {
		return max(time.Until(t), 0)
	}
	return 0
}

// backOff doubles the wait with each attempt. A wait that the provider asks for holds
// back the requests for other symbols too.
func (c *connection) backOff(first, _ time.Duration, attempt int, response *http.Response) time.Duration {
	asked := min(retryAfter(response), maxRetryAfter)
	c.mu.Lock()
	defer c.mu.Unlock()
	if until := time.Now().Add(asked); until.After(c.next) {
		c.next = until
	}
	return max(asked, first<<attempt)
}

// awaitTurn returns when the next request may be sent.
func (c *connection) awaitTurn(ctx context.Context) error {
	for {
		c.mu.Lock()
		wait := time.Until(c.next)
		if wait <= 0 {
			c.next = time.Now().Add(c.pace)
			c.mu.Unlock()
			return ctx.Err()
		}
		c.mu.Unlock()
		select {
		case <-ctx.Done():
			return ctx.Err()
		case <-time.After(wait):
		}
	}
}
