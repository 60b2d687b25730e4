package portfolio

import (
	"cmp"
	"math"
	"slices"

	"github.com/tailpath/tailpath/data"
	"github.com/tailpath/tailpath/diag"
)

// A Span is the time from one day's close to another's.
type Span struct {
	From data.Date `json:"from"`
	To   data.Date `json:"to"`
}

func (s Span) String() string { return s.From.String() + ".." + s.To.String() }

// Loss returns 1 − P(to)/P(from), from the last prices on or before those dates. A series
// that ended on the way is taken at its last price; one with no price at the start gives false.
func (s Span) Loss(series *data.Series) (float64, bool) {
	first, ok := s.start(series)
	if !ok {
		return 0, false
	}
	return 1 - series.Prices[series.Index(s.To)]/series.Prices[first], true
}

// start returns the position of the price that the span starts from.
func (s Span) start(series *data.Series) (int, bool) {
	if series == nil || series.Len() == 0 {
		return 0, false
	}
	first := series.Index(s.From)
	if first < 0 && series.First()-s.From <= staleDays && series.First() < s.To {
		first = 0 // the span starts on a holiday just before the prices do
	}
	return first, first >= 0 && s.From-series.Dates[first] <= staleDays
}

// A Replay is what today's positions would have lost over a span of the past: a historical scenario.
type Replay struct {
	Span
	Loss       float64   `json:"loss"`
	MarketLoss float64   `json:"market_loss"`
	WorstLoss  float64   `json:"worst_loss"` // at any close on the way; 0 on the first date, if it never loses
	WorstDate  data.Date `json:"worst_date"`

	Groups  []GroupReplay `json:"groups,omitempty"`
	Filled  []string      `json:"filled,omitempty"`  // positions without a price at the start, moved by their beta until they have one
	Missing []string      `json:"missing,omitempty"` // those with neither a price nor a beta, whose price is held still
}

// A GroupReplay is a group's part in a replay's loss.
type GroupReplay struct {
	Name string  `json:"name"`
	Loss float64 `json:"loss"`
}

// Replay applies a span's daily returns to the book, starting from today's volatility. It reads the prices whatever the model's date.
func (b *Book) Replay(span Span) (Replay, error) {
	market, err := b.valuer.marketOver(span)
	if err != nil {
		return Replay{}, err
	}
	r, past := Replay{Span: span, WorstDate: span.From}, b.newPastPath(span, market)
	r.MarketLoss, _ = span.Loss(market)
	total, unit, rates := make([]float64, len(past.days)), make([]float64, len(past.days)), map[string]float64{}
	for _, p := range b.byName() {
		source := past.value(unit, p.instrument)
		for t, rate := range unit {
			total[t] += p.loss(rate)
		}
		switch rates[p.Column] = unit[len(unit)-1]; {
		case p.Size == 0:
		case source == fromBeta:
			r.Filled = append(r.Filled, p.Name)
		case source == fromNothing:
			r.Missing = append(r.Missing, p.Name)
		}
	}
	for t, loss := range total {
		if r.Loss = loss; loss > r.WorstLoss {
			r.WorstLoss, r.WorstDate = loss, past.days[t]
		}
	}
	for _, g := range b.Groups() {
		r.Groups = append(r.Groups, GroupReplay{g.Name, g.loss(rates)})
	}
	return r, nil
}

// marketOver returns the market's prices, if they cover the span.
func (v *valuer) marketOver(span Span) (*data.Series, error) {
	name := v.model.Market.Name
	market := v.prices[name]
	if market == nil || market.Len() == 0 {
		return nil, diag.New(diag.BadInput, name, "{replay} %s: the prices do not hold the model's market %s", span, name)
	}
	if _, ok := span.start(market); !ok || span.To-market.Last() > staleDays {
		return nil, diag.New(diag.BadInput, name, "{replay} %s: the prices of %s run from %s to %s; choose dates between those", span, name, market.First(), market.Last())
	}
	return market, nil
}

func (b *Book) replays() (replays []Replay, err error) {
	replays = make([]Replay, len(b.valuer.Replays))
	for i, span := range b.valuer.Replays {
		if replays[i], err = b.Replay(span); err != nil {
			return nil, err
		}
	}
	return replays, nil
}

// WorstFalls returns up to count of the market's falls of 10% or more before the model's date, the deepest first,
// for which three quarters of the gross exposure have prices. None is longer than the given days, and none starts
// or ends within as many of a deeper one, so that one crisis is not counted twice.
func (b *Book) WorstFalls(count, days int) (spans []Span) {
	const leastFall, leastPriced = 0.1, 0.75
	market := b.valuer.prices[b.valuer.model.Market.Name]
	if market == nil {
		return nil
	}
	market = market.Between(0, b.valuer.model.AsOf)
	var chosen []marketFall
	for _, fall := range marketFalls(market, days, leastFall) {
		near := func(other marketFall) bool { return fall.from < other.to+days && other.from < fall.to+days }
		span := Span{market.Dates[fall.from], market.Dates[fall.to]}
		if len(chosen) < count && !slices.ContainsFunc(chosen, near) && b.pricedGross(span) >= leastPriced*b.GrossExposure() {
			chosen, spans = append(chosen, fall), append(spans, span)
		}
	}
	return spans
}

// A marketFall is the loss between two positions among a series' dates.
type marketFall struct {
	from, to int
	loss     float64
}

// marketFalls returns each day's fall to the lowest price of the next days, the deepest first.
func marketFalls(s *data.Series, days int, least float64) (falls []marketFall) {
	for from, price := range s.Prices {
		ahead := s.Prices[from:min(from+days+1, s.Len())]
		lowest := slices.Min(ahead)
		if loss := 1 - lowest/price; loss >= least {
			falls = append(falls, marketFall{from, from + slices.Index(ahead, lowest), loss})
		}
	}
	slices.SortStableFunc(falls, func(a, b marketFall) int { return cmp.Compare(b.loss, a.loss) })
	return falls
}

func (b *Book) pricedGross(span Span) (priced float64) {
	for _, p := range b.byName() {
		if _, ok := span.Loss(b.valuer.prices[p.Series]); ok {
			priced += math.Abs(p.Exposure)
		}
	}
	return priced
}
