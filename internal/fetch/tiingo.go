package fetch

import (
	"context"
	"encoding/json"
	"errors"
	"net/http"
	"net/url"
	"strings"

	"github.com/tailpath/tailpath/data"
)

func downloadTiingo(ctx context.Context, c *connection, name string, span Span) (*History, error) {
	r, err := c.get(ctx, "/tiingo/daily/"+url.QueryEscape(name)+"/prices", url.Values{
		"startDate": {span.From.String()}, // without it only the latest day comes
		"endDate":   {span.To.String()},
	})
	if err != nil {
		return nil, err
	}
	h, err := parseTiingo(r)
	if words := strings.ToLower(r.words()); err != nil && (r.status == http.StatusUnauthorized || r.status == http.StatusForbidden ||
		strings.Contains(words, "run over") || strings.Contains(words, "allocation") || strings.Contains(words, "limit")) {
		c.giveUp("of an earlier answer: " + r.words())
	}
	return h, err
}

// parseTiingo takes anything but an array for an error: a used-up allowance comes with HTTP 200.
func parseTiingo(r reply) (*History, error) {
	var days []struct {
		Date                    string
		Close, AdjClose, Volume *float64
	}
	if r.status != http.StatusOK || json.Unmarshal(r.body, &days) != nil || days == nil {
		return nil, r.failure()
	}
	h := &History{}
	for _, day := range days {
		written, _, _ := strings.Cut(day.Date, "T") // midnight UTC stands for the exchange's day
		date, err := data.ParseDate(written)
		if err != nil {
			return nil, errors.New("the reply has a price without a readable date; try again later")
		}
		if day.Close != nil && day.AdjClose != nil {
			h.Bars = append(h.Bars, Bar{date, *day.Close, *day.AdjClose, volume(day.Volume)})
		}
	}
	return h, nil
}
