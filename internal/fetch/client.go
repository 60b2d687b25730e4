package fetch

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"sync"
	"time"

	"github.com/tailpath/tailpath/data"
	"github.com/tailpath/tailpath/diag"
	"github.com/tailpath/tailpath/internal/text"
)

// freshFor is how long a whole history in the cache stands in for a download.
const freshFor = 6 * time.Hour

// A Client gets prices from the providers and the cache. It is safe for concurrent use on
// different symbols. Its errors and warnings are single lines that never hold a key.
type Client struct {
	patience    patience
	now         func() time.Time
	connections map[Provider]func() (*connection, error)
}

// NewClient returns a client that takes addresses, keys and the cache's folder from the environment.
func NewClient() *Client {
	c := &Client{
		patience:    patience{timeout: 30 * time.Second, backoff: 500 * time.Millisecond},
		now:         time.Now,
		connections: map[Provider]func() (*connection, error){},
	}
	for _, p := range Providers() {
		c.connections[p] = sync.OnceValues(func() (*connection, error) { return connect(p, c.patience, c.now) })
	}
	return c
}

// A Result is a history with at least one price, and what its user should know about it.
type Result struct {
	*History
	Cached   bool // read from the cache, not just downloaded
	Warnings diag.List
}

// Download gets a symbol's prices from its provider and adds them to the cache. A zero date
// leaves that end of the span open.
func (c *Client) Download(ctx context.Context, s Symbol, span Span) (Result, error) {
	h, err := c.download(ctx, s, c.closed(s, span))
	if err != nil {
		return Result{}, err
	}
	result := Result{History: h, Warnings: h.caveats()}
	if err := c.store(ctx, h); err != nil {
		result.Warnings.Add(diag.Doubtful, s.Name, "%s: downloaded, but not cached: %v", s.Name, err)
	}
	return result, ctx.Err()
}

// Cached gets a symbol's prices from the cache alone, with a warning that gives their age.
func (c *Client) Cached(s Symbol, span Span) (Result, error) {
	entry, err := readCache(s)
	if err != nil {
		return Result{}, err
	}
	h := entry.within(Span{span.From, cmp.Or(span.To, entry.Asked.To)})
	if len(h.Bars) == 0 {
		return Result{}, diag.New(diag.BadInput, s.Name, "the cache has prices only from %s to %s; fetch the other dates without {offline}", entry.First(), entry.Last())
	}
	warnings := diag.List{diag.New(diag.Doubtful, s.Name, "%s: from the cache, downloaded %s (%s); the last price is of %s",
		s.Name, ago(c.now().Sub(h.Downloaded)), data.DateOf(h.Downloaded), h.Last())}
	if (span.From != 0 && span.From < entry.Asked.From) || span.To > entry.Asked.To {
		warnings.Add(diag.Doubtful, s.Name, "%s: the cache covers only %s to %s of the dates asked for", s.Name, h.First(), h.Last())
	}
	return Result{h, true, append(warnings, h.caveats()...)}, nil
}

// Current gets a symbol's whole history: from the cache if that is recent, else from the
// provider, and if that fails, from the cache after all.
func (c *Client) Current(ctx context.Context, s Symbol) (Result, error) {
	if h, err := readCache(s); err == nil && c.recent(h) {
		return Result{h.within(Span{services[s.Provider].start, h.Asked.To}), true, h.caveats()}, nil
	}
	result, err := c.Download(ctx, s, Span{})
	if err == nil || ctx.Err() != nil {
		return result, err
	}
	result, cacheErr := c.Cached(s, Span{})
	if cacheErr != nil {
		return Result{}, err
	}
	result.Warnings = append(diag.List{diag.New(diag.Doubtful, s.Name, "%s: the download failed: %v", s.Name, err)}, result.Warnings...)
	return result, nil
}

func (c *Client) recent(h *History) bool {
	whole := Span{services[h.Symbol.Provider].start, data.DateOf(h.Downloaded)}
	return h.Asked.covers(whole) && h.Last() >= whole.From && c.now().Sub(h.Downloaded).Abs() < freshFor
}

// closed fills in a span's open ends. It is already tomorrow at some exchanges.
func (c *Client) closed(s Symbol, span Span) Span {
	latest := data.DateOf(c.now().UTC().Add(14 * time.Hour))
	return Span{cmp.Or(span.From, services[s.Provider].start), min(cmp.Or(span.To, latest), latest)}
}

func (c *Client) download(ctx context.Context, s Symbol, span Span) (*History, error) {
	if span.From > span.To {
		return nil, diag.New(diag.BadInput, s.Name, "no prices from %s to %s; check {from} and {to}", span.From, span.To)
	}
	conn, err := c.connections[s.Provider]()
	if err != nil {
		return nil, err
	}
	h, err := services[s.Provider].download(ctx, conn, s.Name, span)
	if err != nil {
		return nil, cmp.Or(ctx.Err(), safe(err, conn.key))
	}
	h.Symbol, h.Asked, h.Downloaded = s, span, c.now().UTC().Truncate(time.Second)
	h.Bars = ordered(h.within(span).Bars)
	if len(h.Bars) == 0 {
		return nil, fmt.Errorf("no prices from %s to %s; check the symbol and the dates", span.From, span.To)
	}
	return h, nil
}

// store adds a download to the cache. If it cannot be joined to the entry there, the span
// of both is downloaded in one piece; if that does not help, the entry stays as it is.
func (c *Client) store(ctx context.Context, fresh *History) error {
	cached, err := readCache(fresh.Symbol)
	if errors.Is(err, errNotCached) || errors.Is(err, errDamaged) {
		return writeCache(fresh)
	}
	if err != nil {
		return err
	}
	merged, ok := merge(cached, fresh)
	if !ok && !fresh.Asked.covers(cached.Asked) {
		whole, err := c.download(ctx, fresh.Symbol, fresh.Asked.union(cached.Asked))
		if err != nil {
			return fmt.Errorf("the cached prices had to be downloaded again to match, which failed: %w", err)
		}
		if latest, err := readCache(fresh.Symbol); err == nil {
			cached = latest // another process may have added to it during that download
		}
		merged, ok = merge(cached, whole)
	}
	if !ok {
		path, _ := cachePath(fresh.Symbol) // it has just been read
		return fmt.Errorf("the cache has prices from %s to %s that the provider no longer gives; to start afresh, delete %s", cached.First(), cached.Last(), path)
	}
	return writeCache(merged)
}

func ago(age time.Duration) string {
	switch {
	case age < time.Minute:
		return "less than a minute ago"
	case age < time.Hour:
		return text.Plural(int(age.Minutes()), "minute") + " ago"
	case age < 48*time.Hour:
		return text.Plural(int(age.Hours()), "hour") + " ago"
	}
	return text.Plural(int(age.Hours()/24), "day") + " ago"
}
