package portfolio

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/tailpath/tailpath/data"
	"github.com/tailpath/tailpath/diag"
	"github.com/tailpath/tailpath/internal/text"
	"github.com/tailpath/tailpath/internal/ticker"
)

// CutOptions say how much of a loss to remove, and what may be traded.
type CutOptions struct {
	Share     float64 // of the expected loss; above 0 and at most 1
	MaxChange float64 // the share of each position that may be traded; 0 is all of it
	Keep      []string
	Hedge     string // a series that may be sold short; [Book.Options] must have named it as tradable
}

// A Cut holds the orders that remove a share of the loss with the least value traded.
type Cut struct {
	Trades
	Alternatives []Trades  `json:"alternatives"` // other ways to the same cut, to compare tails with
	Warnings     diag.List `json:"-"`
}

// Trades are one way to cut a book's loss.
type Trades struct {
	Approach string  `json:"approach"`
	Achieved float64 `json:"achieved"` // the share of the expected loss removed
	Traded   float64 `json:"traded"`   // the orders' gross value
	Orders   []Order `json:"orders"`   // the largest first
	After    *Loss   `json:"after"`    // on the same paths
}

// The approaches of Trades.
const (
	LeastTraded = "least traded"
	ProRata     = "pro rata"
	HedgeAlone  = "hedge alone"
)

// An Order is in whole shares. Negative sells.
type Order struct {
	Name        string  `json:"name"`
	Shares      float64 `json:"shares"`
	Value       float64 `json:"value"`
	LossRemoved float64 `json:"-"`
}

// ShareOrders returns the orders as a plan takes them.
func (t Trades) ShareOrders() []data.Order {
	orders := make([]data.Order, len(t.Orders))
	for i, o := range t.Orders {
		orders[i] = data.Order{Name: o.Name, Shares: o.Shares}
	}
	return orders
}

// Cut finds the orders, on the paths already drawn. Positions move only toward zero.
func (l *Loss) Cut(o CutOptions) (*Cut, error) {
	switch {
	case !(o.Share > 0 && o.Share <= 1 && o.MaxChange >= 0 && o.MaxChange <= 1):
		return nil, diag.New(diag.BadSetting, "", "{cut} and {max-change} must be shares above 0 and at most 1, not %g and %g", o.Share, o.MaxChange)
	case l.paths == nil:
		return nil, ErrNotSimulated
	case l.Book.Fractions:
		return nil, errNoSize
	case l.ExpectedLoss <= 0:
		return nil, fmt.Errorf("there is no loss to cut: the book is expected to gain %s in the crisis", text.Money(-l.ExpectedLoss))
	}
	c := &cutter{CutOptions: o, before: l, market: l.Book.valuer.model.Market.Name, target: o.Share * l.ExpectedLoss}
	if err := c.findCandidates(); err != nil {
		return nil, err
	}
	candidates := c.held
	if o.Hedge != "" {
		candidates = append(slices.DeleteFunc(slices.Clone(candidates), func(p candidate) bool { return p.name == c.hedge.name }), c.hedge)
	}
	shares := cheapestShares(candidates, c.target)
	if removed := lossRemoved(candidates, shares); removed < c.target*(1-2*cutTolerance) {
		return nil, c.unreachable(removed / l.ExpectedLoss)
	}
	best, err := c.trades(LeastTraded, candidates, shares)
	if err != nil {
		return nil, err
	}
	alternatives, err := c.alternatives()
	return &Cut{best, alternatives, append(c.warnings, c.orderWarnings(best)...)}, err
}

type cutter struct {
	CutOptions
	before   *Loss
	market   string
	target   float64 // the expected loss to remove
	held     []candidate
	hedge    candidate // the one asked for, else the market for comparison; without a name if it cannot be sold
	warnings diag.List
}

func (c *cutter) findCandidates() error {
	rates := lossRates(c.before.paths)
	kept, err := c.kept()
	if err != nil {
		return err
	}
	var unpriced []string
	for _, p := range c.before.Book.byName() {
		switch {
		case kept[p.Name] || p.Size == 0 || p.Kind == Currency:
		case p.Price == 0:
			unpriced = append(unpriced, p.Name)
		default:
			side := math.Copysign(1, p.Size)
			most := math.Floor(cmp.Or(c.MaxChange, 1) * math.Abs(p.Size) / p.Price * (1 + 1e-13)) // 30% of 100 shares is 30
			c.held = append(c.held, candidate{p.Name, -side, p.Price, most, p.Sized(side).loss(rates[p.Column])})
		}
	}
	if len(unpriced) > 0 {
		c.warnings.Add(diag.Doubtful, "", "%s cannot be traded without a price for a share: give the shares beside the value, or the prices", text.List(unpriced, 8))
	}
	c.hedge, err = c.hedgeCandidate(cmp.Or(c.Hedge, c.market), kept, rates)
	switch {
	case c.Hedge == "" || err == nil:
		return nil
	case errors.Is(err, ErrNotSimulated):
		return fmt.Errorf("%s: %w", c.Hedge, err)
	}
	return diag.New(diag.BadInput, c.Hedge, "{hedge} %s: %v", c.Hedge, err)
}

func (c *cutter) kept() (map[string]bool, error) {
	var names []string
	for _, p := range c.before.Book.Positions {
		names = append(names, p.Name)
	}
	for _, u := range c.before.Unmodelled {
		names = append(names, u.Name)
	}
	index, kept := ticker.NewIndex(names), map[string]bool{}
	for _, asked := range c.Keep {
		name := index.Find(asked)
		if name == "" {
			return nil, diag.New(diag.BadInput, asked, "{keep}: %q is not among the holdings, which are %s", asked, text.List(names, 12))
		}
		kept[name] = true
	}
	return kept, nil
}

func (c *cutter) hedgeCandidate(name string, kept map[string]bool, rates map[string]float64) (candidate, error) {
	book := c.before.Book.clone()
	at, err := book.place(book.names().Find(name), name)
	if err != nil {
		return candidate{}, err
	}
	p := book.Positions[at]
	rate, drawn := rates[p.Column]
	rate = p.Sized(1).loss(rate)
	switch {
	case !drawn:
		return candidate{}, ErrNotSimulated
	case kept[p.Name]:
		return candidate{}, diag.New(diag.BadInput, name, "it is also named by {keep}; choose one")
	case p.Price == 0:
		return candidate{}, errors.New("there is no price for its shares; add its prices")
	case rate <= 0:
		return candidate{}, fmt.Errorf("it gains %s in the crisis, so selling it adds to the loss; choose another", text.Percent(-rate))
	}
	return candidate{p.Name, -1, p.Price, math.Inf(1), rate}, nil
}

func (c *cutter) unreachable(possible float64) error {
	remedy := diag.New(diag.BadInput, "", "ask for less, or allow a short with {hedge} %s", c.market)
	if c.MaxChange != 0 || len(c.Keep) > 0 {
		remedy = diag.New(diag.BadInput, "", "ask for less, loosen {max-change} or {keep}, or allow a short with {hedge} %s", c.market)
	}
	switch {
	case len(c.warnings) > 0 && len(c.held) == 0:
		remedy = c.warnings[0]
	case len(c.warnings) > 0:
		remedy = diag.New(diag.BadInput, "", "%v; %v", remedy, c.warnings[0])
	}
	return diag.New(diag.BadInput, "", "a cut of %s cannot be reached: at most %s of the expected loss can be cut in whole shares; %v",
		text.Fraction(c.Share), text.Percent(math.Floor(possible*1000+cutTolerance)/1000), remedy)
}

func (c *cutter) trades(approach string, candidates []candidate, shares []float64) (t Trades, err error) {
	t = Trades{Approach: approach, Orders: []Order{}}
	for i, p := range candidates {
		if shares[i] > 0 {
			t.Orders = append(t.Orders, Order{p.name, p.direction * shares[i], p.direction * shares[i] * p.price, shares[i] * p.perShare()})
			t.Traded += shares[i] * p.price
		}
	}
	slices.SortStableFunc(t.Orders, func(a, b Order) int { return cmp.Compare(math.Abs(b.Value), math.Abs(a.Value)) })
	if t.After, err = c.before.After(t.ShareOrders()); err == nil {
		t.Achieved = 1 - t.After.ExpectedLoss/c.before.ExpectedLoss
	}
	return t, err
}

func (c *cutter) alternatives() ([]Trades, error) {
	proRata, err := c.trades(ProRata, c.held, proRataShares(c.held, c.target))
	if err != nil || c.hedge.name == "" {
		return []Trades{proRata}, err
	}
	hedge := []candidate{c.hedge}
	hedged, err := c.trades(HedgeAlone, hedge, cheapestShares(hedge, c.target))
	return []Trades{proRata, hedged}, err
}

// cutDoubt is how far whole shares may overshoot the cut without a warning.
const cutDoubt = 0.005

func (c *cutter) orderWarnings(t Trades) (warnings diag.List) {
	var differing []string
	v := c.before.Book.valuer
	for _, o := range t.Orders {
		closing, _ := v.close(v.names.Find(o.Name))
		switch stale := v.staleClose(o.Name); {
		case pricesDiffer(o.Value/o.Shares, closing):
			differing = append(differing, o.Name)
		case stale != nil && o.Value == o.Shares*closing && !slices.Contains(c.before.Warnings, stale[0]):
			warnings = append(warnings, stale...)
		}
	}
	if len(differing) > 0 {
		warnings.Add(diag.Doubtful, "", "%s: the shares are counted at the holdings' own prices, which differ by more than %s from the close of %s",
			text.List(differing, 8), text.Fraction(priceDoubt), v.model.AsOf)
	}
	if c.before.Book.recounted {
		warnings.Add(diag.Doubtful, "", "the orders are in shares at the closes of %s, not at the holdings' own prices; for orders to place today, leave out the as-of date", v.model.AsOf)
	}
	if t.Achieved > c.Share+cutDoubt {
		warnings.Add(diag.Doubtful, "", "whole shares make the cut %s instead of %s", text.Percent(t.Achieved), text.Fraction(c.Share))
	}
	return warnings
}
