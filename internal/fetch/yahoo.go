package fetch

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"regexp"
	"strconv"
	"strings"
	"sync"
	"time"
	_ "time/tzdata" // Windows and small containers have no zone files

	"github.com/tailpath/tailpath/data"
)

const yahooRefuses = "too many requests; try again later, set " + AgentVariable + ", or use Tiingo (tiingo:SYMBOL, with a free key)"

func downloadYahoo(ctx context.Context, c *connection, name string, span Span) (*History, error) {
	unix := func(d data.Date) string { return strconv.FormatInt(d.Time().Unix(), 10) }
	isPair := strings.HasSuffix(name, "=X")
	if isPair {
		span.To += 3 // its close may come with the next weekday's date
	}
	r, err := c.get(ctx, "/v8/finance/chart/"+url.QueryEscape(name), url.Values{
		"period1":  {unix(span.From - 1)}, // east of Greenwich, a day starts on the UTC day before
		"period2":  {unix(span.To + 1)},
		"interval": {"1d"},
		"events":   {"div|split"},
	})
	if err != nil {
		return nil, err
	}
	if r.status == http.StatusTooManyRequests {
		return nil, fmt.Errorf("%s (HTTP 429: %s)", yahooRefuses, r.words())
	}
	return parseYahoo(r, c.now(), isPair)
}

type yahooChart struct {
	Meta struct {
		Currency, ExchangeTimezoneName, DataGranularity string
		RegularMarketTime                               int64
		CurrentTradingPeriod                            struct{ Regular struct{ Start, End int64 } }
	}
	Timestamp []*int64
	Events    struct {
		Dividends, CapitalGains, Splits map[string]struct {
			Date                           int64
			Amount, Numerator, Denominator float64
		}
	}
	Indicators struct {
		Quote    []struct{ Open, Close, Volume []*float64 }
		AdjClose []struct{ AdjClose []*float64 }
	}
}

var currencyPattern = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`^[A-Za-z]{3,5}$`) })

func parseYahoo(r reply, now time.Time, isPair bool) (*History, error) {
	var body struct{ Chart struct{ Result []yahooChart } }
	if r.status != http.StatusOK || json.Unmarshal(r.body, &body) != nil || len(body.Chart.Result) == 0 {
		return nil, r.failure()
	}
	chart := &body.Chart.Result[0]
	if len(chart.Timestamp) == 0 {
		return &History{}, nil
	}
	if chart.Meta.DataGranularity != "1d" {
		return nil, fmt.Errorf("the reply's prices are not daily; ask for fewer years (its interval is %q)", chart.Meta.DataGranularity)
	}
	name := chart.Meta.ExchangeTimezoneName
	zone, err := time.LoadLocation(name)
	if err != nil || name == "" || name == "Local" {
		return nil, fmt.Errorf("the prices cannot be dated, since the exchange's time zone is unknown (%q)", name)
	}
	return chart.history(zone, now, isPair)
}

func (c *yahooChart) history(zone *time.Location, now time.Time, isPair bool) (*History, error) {
	h := &History{Currency: currencyPattern().FindString(c.Meta.Currency)}
	var opens, closes, adjusted, volumes []*float64
	if q := c.Indicators.Quote; len(q) > 0 {
		opens, closes, volumes = q[0].Open, q[0].Close, q[0].Volume
	}
	if a := c.Indicators.AdjClose; len(a) > 0 {
		adjusted = a[0].AdjClose
	}
	if len(adjusted) == 0 {
		adjusted, h.Unadjusted = closes, true
	}
	n := len(c.Timestamp)
	if len(volumes) == 0 {
		volumes = make([]*float64, n)
	}
	if len(closes) != n || len(adjusted) != n || len(volumes) != n {
		return nil, errors.New("the reply's lists of dates and prices differ in length; try again later")
	}
	session := c.Meta.CurrentTradingPeriod.Regular
	openOn := map[data.Date]float64{}
	for i, stamp := range c.Timestamp {
		if stamp == nil || !plausibleUnix(float64(*stamp)) {
			continue
		}
		date := c.date(*stamp, zone)
		if closes[i] == nil || adjusted[i] == nil {
			if volume(volumes[i]) > 0 {
				h.Unpriced = date
			}
			continue // a close in place of a missing adjusted close would invent a jump
		}
		if isPair && len(opens) == n && opens[i] != nil {
			openOn[date] = *opens[i]
		}
		h.Bars = append(h.Bars, Bar{date, *closes[i], *adjusted[i], volume(volumes[i])})
		if *stamp >= session.Start && now.Unix() < session.End {
			h.Live = date
		}
	}
	if h.Bars = ordered(h.Bars); !h.Unadjusted {
		h.Misadjusted = c.wrongAdjustments(h.Bars, zone)
	}
	h.Redated = redate(h.Bars, openOn, h.Live)
	return h, nil
}

// date returns a bar's day at its exchange. Around changes of summer time, a bar that is
// meant for midnight is stamped 22:00 or 23:00 of the day before; a live quote has its true time.
func (c *yahooChart) date(stamp int64, zone *time.Location) data.Date {
	t := time.Unix(stamp, 0).In(zone)
	if hour, minute, second := t.Clock(); hour >= 22 && minute == 0 && second == 0 && stamp != c.Meta.RegularMarketTime {
		return data.DateOf(t) + 1
	}
	return data.DateOf(t)
}

// plausibleUnix reports whether a Unix time lies within about 300 years of 1970.
func plausibleUnix(seconds float64) bool { return -1e10 < seconds && seconds < 1e10 }

func volume(v *float64) float64 {
	if v == nil || *v <= 0 {
		return 0
	}
	return *v
}
