package workbench

import (
	"cmp"
	"math"
	"slices"

	"github.com/tailpath/tailpath/data"
)

// A report replays up to this many falls, of at least this size, and only those for which this
// share of the book's gross value has prices.
const (
	reportReplays     = 3
	leastReplayedFall = 0.1
	leastReplayedBook = 0.75
)

// WorstReplays returns the market's deepest falls up to the as-of date, the deepest first. None
// is longer than the horizon, and none starts or ends within a horizon of a deeper one, so that
// one crisis is not counted twice. in.Fitted must be set.
func WorstReplays(in RiskInputs, req RiskRequest) ([]Span, error) {
	model := in.Fitted.Model
	if in.Holdings == nil || in.Prices == nil || in.Prices.Find(model.Market.Name) == nil {
		return nil, nil
	}
	book, err := valueBook(in.Holdings, req.Book, model, in.Prices, in.Fitted.Skipped)
	if err != nil {
		return nil, err
	}
	market := in.Prices.Find(model.Market.Name).Between(0, model.AsOf)
	var chosen []marketFall
	var spans []Span
	for _, fall := range marketFalls(market, req.Horizon) {
		near := func(other marketFall) bool {
			return fall.from < other.to+req.Horizon && other.from < fall.to+req.Horizon
		}
		span := Span{market.Dates[fall.from], market.Dates[fall.to]}
		if len(chosen) < reportReplays && !slices.ContainsFunc(chosen, near) && book.replayable(in.Prices, span) {
			chosen, spans = append(chosen, fall), append(spans, span)
		}
	}
	return spans, nil
}

// A marketFall is the loss between two positions among a series' dates.
type marketFall struct {
	from, to int
	loss     float64
}

// marketFalls returns each day's fall to the lowest price of the next days, the deepest first.
func marketFalls(s *data.Series, days int) []marketFall {
	var falls []marketFall
	for from, price := range s.Prices {
		ahead := s.Prices[from:min(from+days+1, s.Len())]
		lowest := slices.Min(ahead)
		if loss := 1 - lowest/price; loss >= leastReplayedFall {
			falls = append(falls, marketFall{from, from + slices.Index(ahead, lowest), loss})
		}
	}
	slices.SortStableFunc(falls, func(a, b marketFall) int { return cmp.Compare(b.loss, a.loss) })
	return falls
}

func (b *Book) replayable(prices *Dataset, span Span) bool {
	priced := 0.0
	for _, p := range b.byName() {
		if _, ok := lossOver(prices.Find(p.Series), span); ok {
			priced += math.Abs(p.Value)
		}
	}
	return priced >= leastReplayedBook*b.Gross()
}
