package fetch

import (
	"context"
	"encoding/json"
	"errors"
	"net/http"
	"net/url"
	"regexp"
	"strings"
	"sync"

	"github.com/tailpath/tailpath/data"
)

var pairPattern = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`^([A-Z]{3})[._-]?([A-Z]{3})(?:=X)?$`) })

// downloadFrankfurter gets central banks' rates for a pair such as USDJPY: the second currency for one of the first.
func downloadFrankfurter(ctx context.Context, c *connection, name string, span Span) (*History, error) {
	pair := pairPattern().FindStringSubmatch(name)
	if pair == nil || pair[1] == pair[2] {
		return nil, errors.New("not a pair of currencies; write it like USDJPY, for the yen in a dollar")
	}
	r, err := c.get(ctx, "/v2/rates", url.Values{"from": {span.From.String()}, "to": {span.To.String()}, "base": {pair[1]}, "quotes": {pair[2]}})
	if err != nil {
		return nil, err
	}
	return parseFrankfurter(r, pair[1], pair[2])
}

func parseFrankfurter(r reply, base, quote string) (*History, error) {
	var rates []struct {
		Date, Base, Quote string
		Rate              *float64
	}
	if r.status != http.StatusOK || json.Unmarshal(r.body, &rates) != nil || rates == nil {
		return nil, r.failure()
	}
	h := &History{Currency: quote}
	for _, day := range rates {
		date, err := data.ParseDate(day.Date)
		if err != nil {
			return nil, errors.New("the reply has a rate without a readable date; try again later")
		}
		if day.Rate != nil && *day.Rate > 0 && strings.EqualFold(day.Base, base) && strings.EqualFold(day.Quote, quote) {
			h.Bars = append(h.Bars, Bar{Date: date, Close: *day.Rate, Adjusted: *day.Rate})
		}
	}
	return h, nil
}
