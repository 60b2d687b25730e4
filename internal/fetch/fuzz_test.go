package fetch

import (
	"math"
	"net/http"
	"slices"
	"strings"
	"testing"
	"time"
	"unicode/utf8"

	"github.com/tailpath/tailpath/data"
	"github.com/tailpath/tailpath/internal/text"
)

// FuzzReplies gives the same bytes to every provider's parser and to the cache's. Each must
// refuse them in one safe line, or give finite prices that survive the cache unchanged.
func FuzzReplies(f *testing.F) {
	for _, seed := range []string{
		`{"chart":{"result":[{"meta":{"currency":"GBp","exchangeTimezoneName":"Europe/London","dataGranularity":"1d","regularMarketTime":1,` +
			`"currentTradingPeriod":{"regular":{"start":1578000000,"end":1900000000}}},"timestamp":[1577952000,1578006000,null],` +
			`"indicators":{"quote":[{"close":[10.5,11,null],"volume":[7,null,0]}],"adjclose":[{"adjclose":[10,10.5,null]}]}}],"error":null}}`,
		`{"chart":{"result":null,"error":{"code":"Not Found","description":"No data found"}}}`,
		`[{"date":"2018-01-05T00:00:00.000Z","close":12.5,"adjClose":6.25,"volume":300}]`,
		`{"detail":"Error: SECRET is over its allocation"}`,
		"observation_date,X\n2020-04-17,18.31\n2020-04-20,-36.98\n2020-04-21,\n2020-04-22,.\n",
		`[[1609977600,1,4,2,3,5.5],[1609891200,1,4,2,3.5,0]]`,
		"<html>Will be right back</html>",
		`# {"format":1,"rows":1,"asked":{"from":"2020-01-01","to":"2020-01-09"}}` + "\n" + tableHeader + "2020-01-02,X,2,1,\n",
	} {
		f.Add([]byte(seed))
	}
	parsers := []func(reply) (*History, error){
		func(r reply) (*History, error) { return parseYahoo(r, time.Unix(1600000000, 0), true) },
		parseTiingo, parseFRED, parseCoinbase,
		func(r reply) (*History, error) { return parseEntry(string(r.body)) },
	}
	f.Fuzz(func(t *testing.T, body []byte) {
		for _, parse := range parsers {
			h, err := parse(reply{http.StatusOK, body})
			if err == nil {
				checkSurvivesCache(t, h)
				continue
			}
			message := safe(err, "SECRET").Error()
			if strings.Contains(message, "SECRET") || strings.ContainsFunc(message, text.IsControl) || utf8.RuneCountInString(message) > 10*maxMessage {
				t.Errorf("unsafe message %q", message)
			}
		}
	})
}

func checkSurvivesCache(t *testing.T, h *History) {
	h.Symbol, h.Asked = Symbol{Yahoo, "X"}, Span{1, data.NewDate(9999, 12, 31)}
	if h.Bars = ordered(h.Bars); len(h.Bars) == 0 {
		return
	}
	for i, b := range h.Bars {
		if math.IsNaN(0*b.Close+0*b.Adjusted+0*b.Volume) || b.Volume < 0 || (i > 0 && b.Date <= h.Bars[i-1].Date) {
			t.Fatalf("bar %d is %+v", i, b)
		}
	}
	entry, err := formatEntry(h)
	if err != nil {
		t.Fatal(err)
	}
	if back, err := parseEntry(string(entry)); err != nil || !slices.Equal(back.Bars, h.Bars) {
		t.Fatalf("wrote %v, read %v, %v", h.Bars, back, err)
	}
}
