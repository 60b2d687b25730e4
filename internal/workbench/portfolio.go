package workbench

import (
	"errors"
	"fmt"
	"slices"

	"github.com/tailpath/tailpath/data"
	"github.com/tailpath/tailpath/diag"
	"github.com/tailpath/tailpath/finance/risk"
	"github.com/tailpath/tailpath/internal/text"
)

// A Portfolio is a book's loss in the crisis, in the holdings' money.
type Portfolio struct {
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
	Rate         float64 `json:"-"` // the series' mean loss on the book's paths
}

// lossRates returns each series' mean loss for a unit of value.
func lossRates(loss risk.BookLoss) map[string]float64 {
	rates := make(map[string]float64, len(loss.Contributions))
	for _, c := range loss.Contributions {
		rates[c.Name] = c.Rate
	}
	return rates
}

func (r *RiskResult) portfolio(b *Book, loss risk.BookLoss) (*Portfolio, error) {
	replays, err := b.replays(r.valuer, r.Request.Replays)
	if err != nil {
		return nil, err
	}
	p := &Portfolio{
		Value: b.Net(), Gross: b.Gross(), Cash: b.Cash, NAV: b.NAV, ModelledShare: b.ModelledShare(),
		ExpectedLoss: loss.Mean, SE: loss.SE, LossP05: loss.Quantile(0.05), LossP50: loss.Quantile(0.5), LossP95: loss.Quantile(0.95),
		Unmodelled: append([]Unmodelled{}, b.Unmodelled...), Replays: replays, Book: b, Distribution: loss.Distribution,
	}
	rates := lossRates(loss)
	for _, held := range b.Positions {
		rate := rates[held.Series]
		p.Contributions = append(p.Contributions, Contribution{held.Name, held.Series, held.Value, held.Value * rate, rate})
	}
	for _, held := range b.byName() {
		side := &p.Long
		if held.Value < 0 {
			side = &p.Short
		}
		side.Value += held.Value
		side.ExpectedLoss += held.Value * rates[held.Series]
	}
	if b.NAV > 0 {
		p.ShareOfNAV = new(p.ExpectedLoss / b.NAV)
	}
	if share := r.Request.Limit; share != 0 {
		p.Limit = &Limit{share, share * b.NAV, p.ExpectedLoss > share*b.NAV}
	}
	return p, nil
}

func (p *Portfolio) warnings() diag.List {
	warnings := slices.Clone(p.Book.Warnings)
	if p.Limit != nil && p.Limit.Share > 1 {
		warnings = append(warnings, doubt("", "{limit} is %s, more than the whole NAV; a percentage needs its %% sign", text.Fraction(p.Limit.Share)))
	}
	for _, r := range p.Replays {
		warnings = append(warnings, r.warnings()...)
	}
	return warnings
}

// Breach describes a loss above the limit, and is "" for any other.
func (p *Portfolio) Breach() string {
	if p == nil || p.Limit == nil || !p.Limit.Breached {
		return ""
	}
	return fmt.Sprintf("the expected crisis loss of %s is above the limit of %s (%s of NAV)",
		p.Book.Amount(p.ExpectedLoss), p.Book.Amount(p.Limit.Loss), text.Fraction(p.Limit.Share))
}

// ErrNotSimulated says that a book holds a series for which no joint paths were drawn: run Risk again.
var ErrNotSimulated = errors.New("it was not in the book that was simulated")

// price returns a book's loss on the paths already drawn.
func (r *RiskResult) price(b *Book) (*Portfolio, error) {
	if r.Simulation.Book == nil {
		return nil, fmt.Errorf("the holdings: %w", ErrNotSimulated)
	}
	drawn := lossRates(r.Simulation.Book.BookLoss)
	for _, p := range b.Positions {
		if _, ok := drawn[p.Series]; !ok {
			return nil, fmt.Errorf("%s: %w", p.Name, ErrNotSimulated)
		}
	}
	loss, err := r.Simulation.Book.Price(b.Values())
	if err != nil {
		return nil, err
	}
	return r.portfolio(b, loss)
}

// Reprice returns the result for edited holdings, at once, from the paths already drawn.
func (r *RiskResult) Reprice(h *data.Holdings) (*RiskResult, error) {
	book, err := r.valuer.book(h, r.Request.Book)
	if err != nil {
		return nil, err
	}
	edited := *r
	if edited.Portfolio, err = r.price(book); err != nil {
		return nil, err
	}
	others := r.Warnings[:len(r.Warnings)-len(r.Portfolio.warnings())] // the book's come last
	edited.Warnings, edited.Windows = append(slices.Clip(others), edited.Portfolio.warnings()...), nil
	return &edited, nil
}

// AfterOrders returns the book's loss on the same paths once the orders are filled against cash.
// A name that the book does not hold must be the market or among the request's Tradable.
func (r *RiskResult) AfterOrders(orders []data.Order) (*Portfolio, error) {
	if err := r.checkTradable(); err != nil {
		return nil, err
	}
	book := *r.Portfolio.Book
	book.Positions = slices.Clone(book.Positions)
	held := book.names()
	for _, o := range orders {
		at, err := book.place(held.find(o.Name), o.Name, r.valuer)
		if err != nil {
			return nil, err
		}
		p := &book.Positions[at]
		if p.Price == 0 {
			return nil, fmt.Errorf("the order for %s cannot be valued: there is no price for its shares", o.Name)
		}
		traded := o.Shares * p.Price
		book.Cash -= traded
		p.Value = withoutDust(p.Value+traded, traded)
	}
	return r.price(&book)
}

func (r *RiskResult) checkTradable() error {
	switch {
	case r.Portfolio == nil:
		return badFlag("holdings", "it is missing; orders need a book to change")
	case r.Portfolio.Book.Fractions:
		return badFlag("nav", "it is missing; the holdings are weights, and orders in shares need the book's size")
	}
	return nil
}

// withoutDust returns 0 for what rounding leaves of a position that a trade has closed.
func withoutDust(left, traded float64) float64 {
	if left*left < 1e-24*traded*traded {
		return 0
	}
	return left
}

func (b *Book) names() nameIndex {
	names := make([]string, len(b.Positions))
	for i, p := range b.Positions {
		names[i] = p.Name
	}
	return newNameIndex(names)
}

// place returns the index of the position that is named held, or else of one in the series
// that is named asked, which it opens if need be.
func (b *Book) place(held, asked string, v *valuer) (int, error) {
	if held == "" {
		if held = v.names.find(asked); held == "" {
			return 0, fmt.Errorf("%q is neither a modelled holding nor a series of the prices", asked)
		}
	}
	if at := slices.IndexFunc(b.Positions, func(p BookPosition) bool { return p.Name == held }); at >= 0 {
		return at, nil
	}
	if reason := v.whyNotModelled(held); reason != "" {
		return 0, errors.New(reason)
	}
	price, _ := v.close(held)
	b.Positions = append(b.Positions, BookPosition{Name: held, Series: held, Price: price})
	return len(b.Positions) - 1, nil
}
