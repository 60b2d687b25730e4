package portfolio

import (
	"errors"
	"fmt"
	"slices"

	"github.com/tailpath/tailpath/diag"
	"github.com/tailpath/tailpath/finance/risk"
	"github.com/tailpath/tailpath/internal/text"
)

// A Loss is a book's loss in a scenario, in the holdings' money.
type Loss struct {
	Value         float64 `json:"value"` // net, of the modelled positions
	Gross         float64 `json:"gross"`
	Cash          float64 `json:"cash"`
	NAV           float64 `json:"nav"`
	ModelledShare float64 `json:"modelled_share"` // of all positions' gross value

	ExpectedLoss float64  `json:"expected_loss"`
	SE           float64  `json:"se"`
	ShareOfNAV   *float64 `json:"share_of_nav"` // nil unless the NAV is above zero
	LossP05      float64  `json:"loss_p05"`
	LossP50      float64  `json:"loss_p50"`
	LossP95      float64  `json:"loss_p95"`
	Long         Side     `json:"long"`
	Short        Side     `json:"short"`
	Limit        *Limit   `json:"limit,omitempty"`

	Contributions []Contribution `json:"contributions"` // their losses add up to ExpectedLoss
	Unmodelled    []Unmodelled   `json:"unmodelled"`
	Replays       []Replay       `json:"replays"`

	Book         *Book             `json:"-"` // its Positions are in the order of Contributions
	Distribution risk.Distribution `json:"-"`
	Warnings     diag.List         `json:"-"` // the book's included

	paths *risk.Book
}

// A Side is all the long positions, or all the short ones.
type Side struct {
	Value        float64 `json:"value"`
	ExpectedLoss float64 `json:"expected_loss"`
}

// A Limit is the expected crisis loss that is allowed.
type Limit struct {
	Share    float64 `json:"share"` // of NAV
	Loss     float64 `json:"loss"`
	Breached bool    `json:"breached"`
}

// A Contribution is one position's part in the expected loss.
type Contribution struct {
	Name         string  `json:"name"`
	Series       string  `json:"series"` // what it is modelled by
	Value        float64 `json:"value"`
	ExpectedLoss float64 `json:"expected_loss"`
	PerShare     float64 `json:"-"` // the expected loss of one share held long; 0 without a price
}

// ErrNotSimulated says that a book holds something for which no joint paths were drawn: simulate again.
var ErrNotSimulated = errors.New("it was not in the book that was simulated")

// Options returns o with a request for the paths that price the book, and that price orders in the tradable series too.
// A name that the model lacks is passed over.
func (b *Book) Options(o risk.Options, tradable ...string) risk.Options {
	o.Book = b.values()
	for _, name := range tradable {
		if series := b.valuer.names.Find(name); series != "" && b.valuer.whyNotModelled(series) == nil {
			o.Book[series] += 0
		}
	}
	return o
}

// values returns the value that moves with each series.
func (b *Book) values() map[string]float64 {
	values := map[string]float64{}
	for _, p := range b.byName() {
		values[p.Series] += p.Value
	}
	return values
}

// lossRates returns each series' mean loss for a unit of value.
func lossRates(paths *risk.Book) map[string]float64 {
	rates := make(map[string]float64, len(paths.Contributions))
	for _, c := range paths.Contributions {
		rates[c.Name] = c.Rate
	}
	return rates
}

// Loss prices the book on paths from [risk.Simulate]. They may have been drawn for another book of the same series.
func (b *Book) Loss(paths *risk.Book) (*Loss, error) {
	if paths == nil {
		return nil, fmt.Errorf("the holdings: %w", ErrNotSimulated)
	}
	rates, values, total := lossRates(paths), b.values(), paths.BookLoss
	l := &Loss{
		Value: b.Net(), Gross: b.Gross(), Cash: b.Cash, NAV: b.NAV, ModelledShare: b.ModelledShare(),
		Unmodelled: append([]Unmodelled{}, b.Unmodelled...), Book: b, Warnings: slices.Clone(b.Warnings), paths: paths,
	}
	for _, p := range b.Positions {
		rate, drawn := rates[p.Series]
		if !drawn {
			return nil, fmt.Errorf("%s: %w", p.Name, ErrNotSimulated)
		}
		l.Contributions = append(l.Contributions, Contribution{p.Name, p.Series, p.Value, p.loss(rate), p.sized(p.Price).loss(rate)})
	}
	var err error
	if slices.ContainsFunc(total.Contributions, func(c risk.Contribution) bool { return c.Value != values[c.Name] }) {
		if total, err = paths.Price(values); err != nil {
			return nil, err
		}
	}
	l.ExpectedLoss, l.SE, l.Distribution = total.Mean, total.SE, total.Distribution
	l.LossP05, l.LossP50, l.LossP95 = total.Quantile(0.05), total.Quantile(0.5), total.Quantile(0.95)
	for _, p := range b.byName() {
		side := &l.Long
		if p.Value < 0 {
			side = &l.Short
		}
		side.Value, side.ExpectedLoss = side.Value+p.Value, side.ExpectedLoss+p.loss(rates[p.Series])
	}
	if b.NAV > 0 {
		l.ShareOfNAV = new(l.ExpectedLoss / b.NAV)
	}
	if share := b.valuer.Limit; share != 0 {
		if l.Limit = (&Limit{share, share * b.NAV, l.ExpectedLoss > share*b.NAV}); share > 1 {
			l.Warnings.Add(diag.Doubtful, "", "{limit} is %s, more than the whole NAV; a percentage needs its %% sign", text.Fraction(share))
		}
	}
	l.Replays, err = b.replays()
	for _, r := range l.Replays {
		if len(r.Missing) > 0 {
			l.Warnings.Add(diag.Doubtful, "", "the replay %s leaves out %s, with no price on %s", r.Span, text.List(r.Missing, 8), r.From)
		}
	}
	return l, err
}

// Summary returns the figures without the paths behind them, which take megabytes. It cannot be repriced.
func (l *Loss) Summary() *Loss {
	summary := *l
	summary.Distribution, summary.paths = risk.Distribution{}, nil
	return &summary
}

// Breach describes a loss above the limit, and is "" for any other, or for none.
func (l *Loss) Breach() string {
	if l == nil || l.Limit == nil || !l.Limit.Breached {
		return ""
	}
	return fmt.Sprintf("the expected crisis loss of %s is above the limit of %s (%s of NAV)",
		l.Book.Amount(l.ExpectedLoss), l.Book.Amount(l.Limit.Loss), text.Fraction(l.Limit.Share))
}
