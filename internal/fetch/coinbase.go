package fetch

import (
	"context"
	"encoding/json"
	"errors"
	"net/http"
	"net/url"
	"strings"
	"time"

	"github.com/tailpath/tailpath/data"
)

// A request spans at most 300 candles, counting those at both its ends. Pages share an end.
const daysAPage = 299

// firstCoin bounds the paging: nothing can have traded earlier.
var firstCoin = data.NewDate(2009, time.January, 1)

// downloadCoinbase pages back from the newest day. An empty page does not end the history,
// since trading in a pair may have been suspended for years.
func downloadCoinbase(ctx context.Context, c *connection, name string, span Span) (*History, error) {
	h := &History{Live: data.DateOf(c.now().UTC())}
	if _, quote, found := strings.Cut(name, "-"); found {
		h.Currency = currencyPattern().FindString(quote)
	}
	from := max(span.From, firstCoin)
	for end := span.To + 1; end > from; end -= daysAPage {
		start := max(end-daysAPage, from)
		r, err := c.get(ctx, "/products/"+url.QueryEscape(name)+"/candles", url.Values{
			"granularity": {"86400"},
			"start":       {start.Time().Format(time.RFC3339)},
			"end":         {end.Time().Format(time.RFC3339)},
		})
		if err != nil {
			return nil, err
		}
		if r.status == http.StatusBadRequest && strings.Contains(strings.ToLower(r.words()), "too old") {
			break
		}
		page, err := parseCoinbase(r)
		if err != nil {
			return nil, err
		}
		h.Bars = ordered(append(h.Bars, page.within(span).Bars...))
	}
	return h, nil
}

func parseCoinbase(r reply) (*History, error) {
	const stamp, closing, traded = 0, 4, 5 // of time, low, high, open, close, volume
	var candles [][]*float64
	if r.status != http.StatusOK || json.Unmarshal(r.body, &candles) != nil || candles == nil {
		return nil, r.failure()
	}
	h := &History{}
	for _, c := range candles {
		if len(c) <= traded || c[stamp] == nil || !plausibleUnix(*c[stamp]) {
			return nil, errors.New("the reply has a candle that is not a time and five numbers; try again later")
		}
		if price := c[closing]; price != nil {
			date := data.DateOf(time.Unix(int64(*c[stamp]), 0).UTC())
			h.Bars = append(h.Bars, Bar{date, *price, *price, volume(c[traded])})
		}
	}
	return h, nil
}
