package workbench

import (
	"github.com/tailpath/tailpath/data"
	"github.com/tailpath/tailpath/finance/portfolio"
)

// mostPastFalls bounds those of the built-in set.
const mostPastFalls = 6

// pastFalls returns the request's replays, or else the market's deepest falls that the prices cover.
func (j *StressJob) pastFalls() []portfolio.Span {
	if len(j.req.Risk.Replays) > 0 || j.in.Prices == nil {
		return j.req.Risk.Replays
	}
	book, err := j.replayedBook()
	if err != nil {
		return nil
	}
	return book.WorstFalls(mostPastFalls, j.req.Risk.Horizon)
}

// replayedBook returns the book, or one that holds the market alone.
func (j *StressJob) replayedBook() (*portfolio.Book, error) {
	if j.book != nil {
		return j.book, nil
	}
	market := &data.Holdings{Positions: []data.Position{{Name: j.fit.Market.Name, Measure: data.ByValue, Value: 1}}}
	return portfolio.New(market, j.fit.Model, j.in.Prices.Series, portfolio.Options{})
}

// replay gives a span of the past the form of a scenario. A series with no price at its start is left out of the assets.
func (j *StressJob) replay(s StressScenario) (*ScenarioResult, error) {
	if j.in.Prices == nil {
		return nil, badFlag("replay", "it needs past prices; name the price files beside {model}")
	}
	book, err := j.replayedBook()
	if err != nil {
		return nil, err
	}
	loss, err := book.ReplayLoss(*s.Replay)
	if err != nil {
		return nil, err
	}
	fell := loss.Replays[0].MarketLoss
	r := &ScenarioResult{StressScenario: s, Market: j.fit.Market.Name, MarketLoss: fell, MarketP05: fell, MarketP95: fell, Assets: []StressedAsset{}}
	if r.Shocks = []Shock{}; j.book != nil {
		r.Portfolio = loss
	}
	market := j.in.Prices.Find(r.Market)
	first, last := max(0, market.Index(s.Replay.From)), market.Index(s.Replay.To)
	if r.Horizon = last - first; j.req.Risk.Charts {
		r.MarketPaths = [][]float64{nil}
		for _, price := range market.Prices[first : last+1] {
			r.MarketPaths[0] = append(r.MarketPaths[0], price/market.Prices[first]-1)
		}
	}
	losses := map[string]float64{r.Market: fell}
	add := func(name string) {
		if lost, ok := s.Replay.Loss(j.in.Prices.Find(name)); ok {
			losses[name], r.Assets = lost, append(r.Assets, StressedAsset{Name: name, Loss: lost, P05: lost, P50: lost, P95: lost})
		}
	}
	for _, a := range j.fit.Assets {
		add(a.Name)
	}
	for _, a := range j.fit.CrisisOnly {
		add(a.Name)
	}
	r.Groups = j.test.GroupMoves(losses)
	r.Summary = r.summary()
	return r, nil
}
