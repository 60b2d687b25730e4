package portfolio

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/tailpath/tailpath/diag"
	"github.com/tailpath/tailpath/finance/risk"
	"github.com/tailpath/tailpath/internal/text"
)

// A Loss is a book's loss in a scenario, in the holdings' money.
type Loss struct {
	Value         float64 `json:"value"` // net, of the modelled positions
	Gross         float64 `json:"gross"`
	NetExposure   float64 `json:"net_exposure"`
	GrossExposure float64 `json:"gross_exposure"`
	Cash          float64 `json:"cash"`
	Currency      string  `json:"currency,omitempty"`
	NAV           float64 `json:"nav"`
	ModelledShare float64 `json:"modelled_share"` // of all positions' gross exposure

	ExpectedLoss float64  `json:"expected_loss"`
	SE           float64  `json:"se"`
	ShareOfNAV   *float64 `json:"share_of_nav"` // nil unless the NAV is above zero
	LossP05      float64  `json:"loss_p05"`
	LossP50      float64  `json:"loss_p50"`
	LossP95      float64  `json:"loss_p95"`
	TailLoss     float64  `json:"tail_loss"` // the mean of the worst 5% of the losses
	Long         Side     `json:"long"`
	Short        Side     `json:"short"`
	Limit        *Limit   `json:"limit,omitempty"`
	*Drawdown             // nil without a floor

	Contributions []Contribution `json:"contributions"`       // their losses add up to ExpectedLoss
	Groups        []GroupLoss    `json:"groups,omitempty"`    // and so do these
	Converted     []string       `json:"converted,omitempty"` // the series that were fitted in the book's currency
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
	Status   Status  `json:"status"`
	Reason   string  `json:"reason,omitempty"` // why the loss cannot be trusted
}

// A Contribution is one position's part in the expected loss.
type Contribution struct {
	Name              string  `json:"name"`
	Series            string  `json:"series"` // what it is modelled by
	Kind              Kind    `json:"kind"`
	Group             string  `json:"group,omitempty"`
	Value             float64 `json:"value"`
	Exposure          float64 `json:"exposure"`
	ImpliedVolatility float64 `json:"implied_volatility,omitempty"` // of an option, a year
	VolatilityFrom    string  `json:"volatility_from,omitempty"`    // FromPrice or FromModel
	ExpectedLoss      float64 `json:"expected_loss"`
	Quantity          float64 `json:"-"`
	PerShare          float64 `json:"-"` // the expected loss of one share or contract held long; 0 without a price
}

// Where an option's volatility comes from.
const (
	FromPrice = "price"
	FromModel = "model"
)

func (p Position) contribution(rate float64) Contribution {
	c := Contribution{
		Name: p.Name, Series: p.Series, Kind: p.Kind, Group: p.Group, Value: p.Value, Exposure: p.Exposure,
		Quantity: p.Quantity(), ExpectedLoss: p.loss(rate), PerShare: p.Sized(p.Price).loss(rate),
	}
	if o := p.instrument.option; o != nil {
		if c.ImpliedVolatility, c.VolatilityFrom = math.Sqrt(o.variance), FromModel; o.quoted {
			c.VolatilityFrom = FromPrice
		}
	}
	return c
}

// ErrNotSimulated says that a book holds something for which no joint paths were drawn: simulate again.
var ErrNotSimulated = errors.New("it was not in the book that was simulated")

// Options returns o with a request for the paths that price the book, and that price orders in the tradable names too.
// A name that [Book.Open] refuses is passed over.
func (b *Book) Options(o risk.Options, tradable ...string) risk.Options {
	o.LossModel = cmp.Or(o.LossModel, b.valuer.LossModel)
	o.Book, o.Payoffs = b.Units(), map[string]risk.Payoff{}
	o.WorstLoss = o.WorstLoss || b.valuer.Floor != nil
	wanted := b.byName()
	for _, name := range tradable {
		if p, err := b.Open(name); err == nil {
			wanted = append(wanted, p)
		}
	}
	b.request(o, wanted)
	return o
}

// request adds the positions' columns to those that o asks for.
func (b *Book) request(o risk.Options, wanted positions) {
	for _, p := range wanted {
		if o.Book[p.Column] += 0; !p.instrument.isSeries() {
			o.Payoffs[p.Column] = p.instrument.payoff(b.market)
		}
	}
}

// lossRates returns each column's mean loss for a unit.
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
	rates, values, total := lossRates(paths), b.Units(), paths.BookLoss
	l := &Loss{
		Value: b.Net(), Gross: b.Gross(), NetExposure: b.NetExposure(), GrossExposure: b.GrossExposure(),
		Currency: b.Currency, Converted: slices.Sorted(maps.Keys(b.valuer.Converted)), Cash: b.Cash, NAV: b.NAV, ModelledShare: b.ModelledShare(),
		Unmodelled: append([]Unmodelled{}, b.Unmodelled...), Book: b, Warnings: slices.Clone(b.Warnings), paths: paths,
	}
	for _, p := range b.Positions {
		rate, drawn := rates[p.Column]
		if !drawn {
			return nil, fmt.Errorf("%s: %w", p.Name, ErrNotSimulated)
		}
		l.Contributions = append(l.Contributions, p.contribution(rate))
	}
	var err error
	if slices.ContainsFunc(total.Contributions, func(c risk.Contribution) bool { return c.Value != values[c.Name] }) {
		if total, err = paths.Price(values); err != nil {
			return nil, err
		}
	}
	l.ExpectedLoss, l.SE, l.Distribution = total.Mean, total.SE, total.Distribution
	l.LossP05, l.LossP50, l.LossP95 = total.Quantile(0.05), total.Quantile(0.5), total.Quantile(0.95)
	l.TailLoss, l.Drawdown = total.Shortfall(tailLevel), b.drawdown(paths)
	for _, p := range b.byName() {
		side := &l.Long
		if p.Size < 0 {
			side = &l.Short
		}
		side.Value, side.ExpectedLoss = side.Value+p.invested(), side.ExpectedLoss+p.loss(rates[p.Column])
	}
	for _, g := range b.Groups() {
		l.Groups = append(l.Groups, GroupLoss{Name: g.Name, Value: g.Value(), Exposure: g.Exposure(), ExpectedLoss: g.loss(rates)})
	}
	if b.NAV > 0 {
		l.ShareOfNAV = new(l.ExpectedLoss / b.NAV)
	}
	if share := b.valuer.Limit; share != 0 {
		if l.Limit = l.limit(share); share > 1 {
			l.Warnings.Add(diag.Doubtful, "", "{limit} is %s, more than the whole NAV; a percentage needs its %% sign", text.Fraction(share))
		}
		if l.Limit.Status == Undetermined {
			l.Warnings.Add(diag.Doubtful, "", "{limit} is undetermined: %s", l.Limit.Reason)
		}
	}
	l.Warnings = append(l.Warnings, b.expiries(paths.Horizon())...)
	l.Replays, err = b.replays()
	for _, r := range l.Replays {
		if len(r.Filled) > 0 {
			l.Warnings.Add(diag.Doubtful, "", "the replay %s fills in %s, with no price on %s, as beta times the market's daily returns", r.Span, text.List(r.Filled, 8), r.From)
		}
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

// LossGiven returns the book's loss if each series has lost a given share of its price after some trading days.
// With no path to go by, the market's variance stays today's, and an option that expires sooner does so at those prices.
func (b *Book) LossGiven(days int, rate func(series string) float64) float64 {
	return b.byName().sum(func(p Position) float64 {
		in, years, s := p.instrument, 0.0, state{variance: b.market.NextSigma * b.market.NextSigma}
		if o := in.option; o != nil {
			years = o.years * min(1, float64(days)/float64(o.days))
		}
		if in.price != "" {
			s.priceLoss = rate(in.price)
		}
		if in.rate != "" {
			s.rateLoss = rate(in.rate)
		}
		v := in.after(years, b.market)
		return p.loss(v.loss(s))
	})
}

// Of returns the expected loss, or the tail loss for that measure.
func (l *Loss) Of(m Measure) float64 {
	if m == TailLoss {
		return l.TailLoss
	}
	return l.ExpectedLoss
}
