package backtest

import (
	"github.com/tailpath/tailpath/diag"
	"github.com/tailpath/tailpath/finance/portfolio"
	"github.com/tailpath/tailpath/finance/risk"
)

// A Record is how each model did in past falls. Lists of models hold calibrated, dcc and shortcut, in that order.
type Record struct {
	Falls    []Fall       `json:"falls"`
	Models   []ModelScore `json:"models"` // the mean over the falls
	Warnings diag.List    `json:"warnings"`
}

// A Fall is one fall of the market, with the forecasts of its first day.
type Fall struct {
	portfolio.Span
	Days       int     `json:"days"`
	MarketLoss float64 `json:"market_loss"`

	BookLoss  *float64 `json:"book_loss,omitempty"`  // what the book really lost; nil if none of it was modelled
	BookShare float64  `json:"book_share,omitempty"` // of the book's gross exposure that was modelled, and so is in its figures
	Missing   []string `json:"missing,omitempty"`    // the other positions

	Models []ModelScore `json:"models"`
	Assets []Outcome    `json:"assets"`
}

// An Outcome is an asset's realised loss, beside each model's forecast and the calibrated model's range.
type Outcome struct {
	Name       string  `json:"name"`
	Loss       float64 `json:"loss"`
	Calibrated float64 `json:"calibrated"`
	P05        float64 `json:"calibrated_p05"`
	P95        float64 `json:"calibrated_p95"`
	DCC        float64 `json:"dcc"`
	Shortcut   float64 `json:"shortcut"`
}

// A ModelScore is a model's score on the assets, and its forecast for the book. What does not apply is nil.
type ModelScore struct {
	Name string `json:"name"`
	*Accuracy
	// The shares of the assets that lost more or less than a quantile.
	AboveP95 *float64 `json:"above_p95,omitempty"`
	BelowP05 *float64 `json:"below_p05,omitempty"`
	AboveP99 *float64 `json:"above_p99,omitempty"`

	ExpectedLoss *float64 `json:"expected_loss,omitempty"`
	LossP05      *float64 `json:"loss_p05,omitempty"`
	LossP95      *float64 `json:"loss_p95,omitempty"`
	BookError    *float64 `json:"book_error,omitempty"`    // ExpectedLoss less the realised loss
	BookInRange  *float64 `json:"book_in_range,omitempty"` // 1 if that loss was from LossP05 to LossP95, else 0
}

// score starts a model's score from its forecast for each asset.
func (f *Fall) score(name string, forecast func(i int) float64) ModelScore {
	s := ModelScore{Name: name}
	forecasts, realised := make([]float64, len(f.Assets)), make([]float64, len(f.Assets))
	for i, a := range f.Assets {
		forecasts[i], realised[i] = forecast(i), a.Loss
	}
	if len(f.Assets) > 0 {
		s.Accuracy = new(Score(forecasts, realised))
	}
	return s
}

func (f *Fall) addSimulated(r *risk.Result, book *portfolio.Book) error {
	s := f.score(string(r.LossModel), func(i int) float64 { return r.Crisis[i].Mean })
	var above, below, far average
	for i, loss := range r.Crisis {
		a := &f.Assets[i]
		above.count(a.Loss > loss.Quantile(0.95))
		below.count(a.Loss < loss.Quantile(0.05))
		far.count(a.Loss > loss.Quantile(0.99))
		if r.LossModel == risk.Calibrated {
			a.Calibrated, a.P05, a.P95 = loss.Mean, loss.Quantile(0.05), loss.Quantile(0.95)
		} else {
			a.DCC = loss.Mean
		}
	}
	s.AboveP95, s.BelowP05, s.AboveP99 = above.value(), below.value(), far.value()
	if book != nil {
		loss, err := book.Loss(r.Book)
		if err != nil {
			return err
		}
		var within average
		within.count(*f.BookLoss >= loss.LossP05 && *f.BookLoss <= loss.LossP95)
		s.ExpectedLoss, s.LossP05, s.LossP95 = new(loss.ExpectedLoss), new(loss.LossP05), new(loss.LossP95)
		s.BookError, s.BookInRange = new(loss.ExpectedLoss-*f.BookLoss), within.value()
	}
	f.Models = append(f.Models, s)
	return nil
}

func (f *Fall) addShortcut(rate func(series string) float64, book *portfolio.Book) {
	for i := range f.Assets {
		f.Assets[i].Shortcut = rate(f.Assets[i].Name)
	}
	s := f.score(Shortcut, func(i int) float64 { return f.Assets[i].Shortcut })
	if book != nil {
		s.ExpectedLoss = new(book.LossGiven(f.Days, rate))
		s.BookError = new(*s.ExpectedLoss - *f.BookLoss)
	}
	f.Models = append(f.Models, s)
}

// summarise averages each score over the falls that have it.
func (r *Record) summarise() {
	for k, first := range r.Falls[0].Models {
		var bias, rmse, rank, above, below, far, bookError, within average
		for _, f := range r.Falls {
			s := f.Models[k]
			if s.Accuracy != nil {
				bias.add(&s.MeanError)
				rmse.add(&s.RMSE)
				rank.add(s.RankCorrelation)
			}
			above.add(s.AboveP95)
			below.add(s.BelowP05)
			far.add(s.AboveP99)
			bookError.add(s.BookError)
			within.add(s.BookInRange)
		}
		mean := ModelScore{
			Name: first.Name, AboveP95: above.value(), BelowP05: below.value(), AboveP99: far.value(),
			BookError: bookError.value(), BookInRange: within.value(),
		}
		if bias.n > 0 {
			mean.Accuracy = &Accuracy{MeanError: *bias.value(), RMSE: *rmse.value(), RankCorrelation: rank.value()}
		}
		r.Models = append(r.Models, mean)
	}
}

// An average is the mean of the values that are known.
type average struct{ sum, n float64 }

func (a *average) add(x *float64) {
	if x != nil {
		a.sum, a.n = a.sum+*x, a.n+1
	}
}

// count adds 1 for a hit and 0 for a miss.
func (a *average) count(hit bool) {
	if a.n++; hit {
		a.sum++
	}
}

func (a *average) value() *float64 {
	if a.n == 0 {
		return nil
	}
	return new(a.sum / a.n)
}
