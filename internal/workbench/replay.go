package workbench

import (
	"fmt"
	"strings"

	"github.com/tailpath/tailpath/data"
	"github.com/tailpath/tailpath/diag"
	"github.com/tailpath/tailpath/internal/text"
)

// A Span is the time from one day's close to another's.
type Span struct {
	From data.Date `json:"from"`
	To   data.Date `json:"to"`
}

// ParseSpan reads FROM..TO.
func ParseSpan(s string) (Span, error) {
	from, to, found := strings.Cut(s, "..")
	first, errFrom := data.ParseDate(strings.TrimSpace(from))
	last, errTo := data.ParseDate(strings.TrimSpace(to))
	switch {
	case !found || errFrom != nil || errTo != nil:
		return Span{}, fmt.Errorf("%q is not two dates; write it like 2008-09-12..2009-03-09", s)
	case first >= last:
		return Span{}, fmt.Errorf("%s is not before %s; put the earlier date first", first, last)
	}
	return Span{first, last}, nil
}

func (s Span) String() string { return s.From.String() + ".." + s.To.String() }

// A Replay is what today's values would have lost over a span of the past.
type Replay struct {
	Span
	Loss       float64  `json:"loss"`
	MarketLoss float64  `json:"market_loss"`
	Missing    []string `json:"missing,omitempty"` // positions without prices for the span, counted as losing nothing
}

// staleDays is how far a price may lie before the date that it stands for: a week of closed markets.
const staleDays = 7

// lossOver returns 1 − P(to)/P(from), from the last prices on or before those dates. A series
// that ended on the way is taken at its last price; one with no price at the start gives false.
func lossOver(s *data.Series, span Span) (float64, bool) {
	if s == nil || s.Len() == 0 {
		return 0, false
	}
	first := s.Index(span.From)
	if first < 0 && s.First()-span.From <= staleDays && s.First() < span.To {
		first = 0 // the span starts on a holiday just before the prices do
	}
	if first < 0 || span.From-s.Dates[first] > staleDays {
		return 0, false
	}
	return 1 - s.Prices[s.Index(span.To)]/s.Prices[first], true
}

// replay applies a span's returns to the book.
func (b *Book) replay(prices *Dataset, market string, span Span) (Replay, error) {
	index := prices.Find(market)
	if index == nil || index.Len() == 0 {
		return Replay{}, diag.New(diag.BadInput, "", "{replay} %s: the prices do not hold the model's market %s", span, market)
	}
	marketLoss, ok := lossOver(index, span)
	if !ok || span.To-index.Last() > staleDays {
		return Replay{}, diag.New(diag.BadInput, "", "{replay} %s: the prices of %s run from %s to %s; choose dates between those", span, market, index.First(), index.Last())
	}
	r := Replay{Span: span, MarketLoss: marketLoss}
	for _, p := range b.byName() {
		if loss, ok := lossOver(prices.Find(p.Series), span); ok {
			r.Loss += p.Value * loss
		} else if p.Value != 0 {
			r.Missing = append(r.Missing, p.Name)
		}
	}
	return r, nil
}

func (r Replay) warnings() diag.List {
	if len(r.Missing) == 0 {
		return nil
	}
	return diag.List{doubt("", "the replay %s leaves out %s, with no price on %s", r.Span, text.List(r.Missing, 8), r.From)}
}

func (b *Book) replays(v *valuer, spans []Span) ([]Replay, error) {
	replays := make([]Replay, len(spans))
	for i, span := range spans {
		var err error
		if replays[i], err = b.replay(v.prices, v.model.Market.Name, span); err != nil {
			return nil, err
		}
	}
	return replays, nil
}
