package portfolio

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/tailpath/tailpath/data"
	"github.com/tailpath/tailpath/diag"
	"github.com/tailpath/tailpath/finance/risk"
	"github.com/tailpath/tailpath/internal/text"
)

// CutOptions say how much of a loss to remove, and what may be traded.
type CutOptions struct {
	Measure Measure // CrisisLoss, the default, or TailLoss
	Share   float64 // of the measure, at most 1; 0 cuts it to the book's [Options.Limit]

	MaxChange float64 // the share of each position that may be traded; 0 is all of it
	Keep      []string
	Hedges    []string // may be bought or sold without bound; [Book.Options] must have named them as tradable
	Lot       float64  // shares are traded in multiples of it, but for an odd lot that closes a position; 0 is 1
	Fractions bool     // shares may be split

	// Liquidity, if set, asks for the least trading cost instead of the least value traded.
	Liquidity *Liquidity
	// Search, if set, holds other paths of the same columns, on which the orders of a tail cut are chosen. Orders fit
	// the paths that chose them, so only then do the loss's own paths judge them fairly.
	Search *risk.Book
}

// A Cut holds the orders that remove a share of the loss most cheaply.
type Cut struct {
	Share float64 `json:"cut"` // as asked, or as the limit asks
	Trades
	Alternatives []Trades  `json:"alternatives"` // other ways to the same cut
	Warnings     diag.List `json:"-"`
}

// Trades are one way to cut a book's loss.
type Trades struct {
	Approach string   `json:"approach"`
	Achieved float64  `json:"achieved"`       // the share of the measure removed
	Traded   float64  `json:"traded"`         // the orders' gross value: an option's premium, a future's notional
	Cost     *float64 `json:"cost,omitempty"` // of trading, fees included, where that was minimised and can be had
	Orders   []Order  `json:"orders"`         // the largest first
	After    *Loss    `json:"after"`          // on the same paths as the loss before
}

// The approaches of Trades.
const (
	LeastTraded = "least traded"
	LeastCost   = "least cost"
	ProRata     = "pro rata"
	HedgeAlone  = "hedge alone"
)

// An Order is in shares or contracts. Negative sells.
type Order struct {
	Name        string  `json:"name"`
	Shares      float64 `json:"shares"`
	Value       float64 `json:"value"`
	LossRemoved float64 `json:"-"` // of the expected loss
}

// ShareOrders returns the orders as a plan takes them.
func (t Trades) ShareOrders() []data.Order {
	orders := make([]data.Order, len(t.Orders))
	for i, o := range t.Orders {
		orders[i] = data.Order{Name: o.Name, Shares: o.Shares}
	}
	return orders
}

// Cut finds the orders, on paths already drawn. Positions that are not hedges move only toward zero.
func (l *Loss) Cut(ctx context.Context, o CutOptions) (*Cut, error) {
	o.Measure = cmp.Or(o.Measure, CrisisLoss)
	if err := l.checkCut(o); err != nil {
		return nil, err
	}
	c := &cutter{CutOptions: o, before: l, market: l.Book.valuer.model.Market.Name, approach: LeastTraded}
	if o.Liquidity != nil {
		c.approach = LeastCost
	}
	if err := c.findCandidates(); err != nil {
		return nil, err
	}
	if c.toLimit = o.Share == 0; c.toLimit {
		if l.Of(o.Measure) <= l.Limit.Loss {
			return &Cut{Trades: Trades{Approach: c.approach, Orders: []Order{}, After: l}, Alternatives: []Trades{}, Warnings: c.warnings}, nil
		}
		c.Share = 1 - l.Limit.Loss/l.Of(o.Measure) + 2*cutTolerance
	}
	if err := c.setTarget(); err != nil {
		return nil, err
	}
	best, err := c.best(ctx)
	if err != nil {
		return nil, err
	}
	alternatives, err := c.alternatives(ctx)
	return &Cut{c.Share, best, alternatives, append(c.warnings, c.orderWarnings(best)...)}, err
}

func (l *Loss) checkCut(o CutOptions) error {
	switch {
	case !(o.Share >= 0 && o.Share <= 1 && o.MaxChange >= 0 && o.MaxChange <= 1):
		return diag.New(diag.BadSetting, "", "{cut} and {max-change} must be shares above 0 and at most 1, not %g and %g", o.Share, o.MaxChange)
	case o.Share == 0 && l.Limit == nil:
		return diag.New(diag.BadSetting, "", "{cut}: it is missing; say how much of the loss to remove, such as 25%%, or give a {limit} to cut to")
	case o.Measure != CrisisLoss && o.Measure != TailLoss:
		return diag.New(diag.BadSetting, "", "{measure}: only the crisis loss and its tail can be cut, not %q", string(o.Measure))
	case !(o.Lot >= 0 && o.Lot <= MaxValue) || o.Lot != 0 && o.Fractions:
		return diag.New(diag.BadSetting, "", "{lot}: it must be a number of shares above 0, and excludes {fractions}")
	case l.paths == nil:
		return ErrNotSimulated
	case l.Book.Fractions:
		return errNoSize
	case o.Share == 0 || l.Of(o.Measure) > 0:
		return nil
	case l.TailLoss > 0:
		return diag.New(diag.BadInput, "", "there is no loss to cut: the book is expected to gain %s in the crisis; but in the worst 5%% of crises it loses %s, which {measure} tail cuts",
			text.Money(-l.ExpectedLoss), text.Money(l.TailLoss))
	}
	return fmt.Errorf("there is no loss to cut: the book is expected to gain %s in the crisis, and gains even in the worst 5%% of crises", text.Money(-l.ExpectedLoss))
}

type cutter struct {
	CutOptions
	before   *Loss
	market   string
	approach string
	toLimit  bool

	held     []candidate
	hedges   []candidate // those asked for, else the market for comparison, each to buy and to sell
	warnings diag.List

	// On the paths of the search:
	sample        *sample // nil for the mean
	units         []float64
	loss, allowed float64
}

func (c *cutter) setTarget() (err error) {
	if c.loss = c.before.ExpectedLoss; c.Measure == TailLoss {
		if c.sample, err = newSample(cmp.Or(c.Search, c.before.paths).Paths()); err != nil {
			return err
		}
		wanted := c.before.Book.Units()
		for _, p := range c.hedges {
			wanted[p.column] += 0
		}
		if c.units, err = c.sample.vector(wanted); err != nil {
			return err
		}
		c.loss, _ = tailMeasure(nil, c.sample, c.units)(nil)
	}
	if c.allowed = c.loss - c.Share*math.Abs(c.loss); c.toLimit {
		c.allowed = min(c.allowed, c.before.Limit.Loss)
	}
	return nil
}

func (c *cutter) search(candidates []candidate) *cutSearch {
	book := c.before.Book
	s := &cutSearch{candidates: candidates, measure: meanMeasure(candidates, c.loss), allowed: c.allowed, gross: max(book.Gross(), book.GrossExposure())}
	if c.sample != nil {
		s.measure = tailMeasure(candidates, c.sample, c.units)
	}
	if s.byCost = c.Liquidity != nil && !slices.ContainsFunc(candidates, func(p candidate) bool { return p.cost == nil }); s.byCost {
		s.fee = c.Liquidity.Costs.Fee
	}
	return s
}

// cheapest returns the lots of each candidate, and the loss that they remove on the paths of the search.
func (c *cutter) cheapest(ctx context.Context, candidates []candidate) (lots []float64, removed float64, err error) {
	s := c.search(candidates)
	if c.sample == nil && !s.byCost {
		lots = cheapestLots(candidates, c.Share*c.loss)
		return lots, lossRemoved(candidates, lots), nil
	}
	if lots, err = s.lots(ctx); err != nil {
		return nil, 0, err
	}
	after, _ := s.measure(lots)
	return lots, c.loss - after, nil
}

// best makes the cut with all that may be traded. A cut to the limit goes deeper until the loss's own paths keep the limit too.
func (c *cutter) best(ctx context.Context) (Trades, error) {
	const attempts = 6
	candidates, slack := c.held, 2*cutTolerance
	if len(c.Hedges) > 0 {
		isHedge := func(p candidate) bool {
			return slices.ContainsFunc(c.hedges, func(h candidate) bool { return h.name == p.name })
		}
		candidates = append(slices.DeleteFunc(slices.Clone(candidates), isHedge), c.hedges...)
	}
	if c.sample != nil {
		slack = 2 * planeTolerance
	}
	for attempt := 1; ; attempt++ {
		lots, removed, err := c.cheapest(ctx, candidates)
		if err != nil {
			return Trades{}, err
		}
		if removed < (c.loss-c.allowed)*(1-slack) {
			return Trades{}, c.unreachable(removed / c.loss)
		}
		t, err := c.trades(c.approach, candidates, lots)
		if err != nil || !c.toLimit || attempt == attempts || t.After.Of(c.Measure) <= c.before.Limit.Loss {
			return t, err
		}
		c.allowed = min(c.allowed, c.loss-removed) - 1.1*(t.After.Of(c.Measure)-c.before.Limit.Loss) - slack*removed
	}
}

func (c *cutter) unreachable(possible float64) error {
	remedy := diag.New(diag.BadInput, "", "allow a short with {hedge} %s", c.market)
	if len(c.Hedges) > 0 {
		remedy = diag.New(diag.BadInput, "", "add another {hedge}")
	}
	if c.MaxChange != 0 || len(c.Keep) > 0 {
		remedy = diag.New(diag.BadInput, "", "loosen {max-change} or {keep}, or %v", remedy)
	} else {
		remedy = diag.New(diag.BadInput, "", "or %v", remedy)
	}
	remedy = diag.New(diag.BadInput, "", "ask for less, %v", remedy)
	switch {
	case len(c.warnings) > 0 && len(c.held) == 0:
		remedy = c.warnings[0]
	case len(c.warnings) > 0:
		remedy = diag.New(diag.BadInput, "", "%v; %v", remedy, c.warnings[0])
	}
	loss := "expected loss"
	if c.Measure == TailLoss {
		loss = "tail loss"
	}
	return diag.New(diag.BadInput, "", "a cut of %s cannot be reached: at most %s of the %s can be cut in %s; %v",
		c.asked(), text.Percent(math.Floor(possible*1000+cutTolerance)/1000), loss, c.unit(), remedy)
}

func (c *cutter) asked() string {
	if c.toLimit {
		return text.Percent(c.Share)
	}
	return text.Fraction(c.Share)
}

func (c *cutter) unit() string {
	switch {
	case c.Fractions:
		return "shares and whole contracts"
	case c.Lot != 0:
		return "whole lots"
	}
	return "whole shares"
}

func (c *cutter) trades(approach string, candidates []candidate, lots []float64) (t Trades, err error) {
	t = Trades{Approach: approach, Orders: []Order{}}
	cost := 0.0
	for i, p := range candidates {
		if lots[i] == 0 {
			continue
		}
		shares, _ := strconv.ParseFloat(strconv.FormatFloat(lots[i]*p.lot, 'g', 15, 64), 64) // 3 lots of 0.1 are 0.3
		value := lots[i] * p.price
		t.Orders, t.Traded = append(t.Orders, Order{p.name, shares, math.Copysign(value, shares), lots[i] * p.perLot()}), t.Traded+value
		if p.cost == nil {
			cost = math.NaN()
		} else {
			cost += p.cost(value) + c.Liquidity.Costs.Fee
		}
	}
	if c.Liquidity != nil && !math.IsNaN(cost) {
		t.Cost = &cost
	}
	sortBy(t.Orders, func(o Order) float64 { return -math.Abs(o.Value) })
	if t.After, err = c.before.After(t.ShareOrders()); err == nil {
		t.Achieved = 1 - t.After.Of(c.Measure)/c.before.Of(c.Measure)
	}
	return t, err
}

func (c *cutter) alternatives(ctx context.Context) ([]Trades, error) {
	proRata, err := c.trades(ProRata, c.held, c.search(c.held).proRata())
	if err != nil || len(c.hedges) == 0 {
		return []Trades{proRata}, err
	}
	lots, _, err := c.cheapest(ctx, c.hedges)
	if err != nil {
		return nil, err
	}
	hedged, err := c.trades(HedgeAlone, c.hedges, lots)
	return []Trades{proRata, hedged}, err
}

// cutDoubt is how far the cut may be from that asked for without a warning.
const cutDoubt = 0.005

func (c *cutter) orderWarnings(t Trades) (warnings diag.List) {
	var differing []string
	v := c.before.Book.valuer
	for _, o := range t.Orders {
		if p, _ := t.After.Book.Find(o.Name); p.isUnpricedOption() {
			warnings = append(warnings, guessedPrice(p))
		}
		closing := c.before.Book.closeInHome(o.Name)
		switch stale := v.staleClose(o.Name); {
		case pricesDiffer(o.Value/o.Shares, closing):
			differing = append(differing, o.Name)
		case stale != nil && math.Abs(o.Value/o.Shares/closing-1) < 1e-12 && !slices.Contains(c.before.Warnings, stale[0]):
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
	if limit := t.After.Limit; limit != nil && limit.Status == Undetermined && c.before.Limit.Status != Undetermined {
		warnings.Add(diag.Doubtful, "", "after the orders, {limit} is undetermined: %s", limit.Reason)
	}
	switch off := t.Achieved - c.Share; {
	case c.Measure == TailLoss && math.Abs(off) > 2*cutDoubt:
		warnings.Add(diag.Doubtful, "", "in %s, and on paths that did not choose the orders, the cut is %s instead of %s", c.unit(), text.Percent(t.Achieved), c.asked())
	case c.Measure != TailLoss && off > cutDoubt:
		warnings.Add(diag.Doubtful, "", "%s make the cut %s instead of %s", c.unit(), text.Percent(t.Achieved), c.asked())
	}
	return warnings
}
