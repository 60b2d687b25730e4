package workbench

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/tailpath/tailpath/data"
	"github.com/tailpath/tailpath/diag"
	"github.com/tailpath/tailpath/internal/text"
)

// A ReduceResult holds the orders that make a cut, and the book before and after on the same paths.
type ReduceResult struct {
	Cut       float64    `json:"cut"` // as asked
	AsOf      data.Date  `json:"as_of,omitempty"`
	Simulated bool       `json:"simulated,omitempty"`
	Before    *Portfolio `json:"before"`
	Trades
	Alternatives []Trades     `json:"alternatives"`      // other ways to the same cut, to compare tails with
	Windows      []WindowRisk `json:"windows,omitempty"` // of the book before
	Warnings     diag.List    `json:"warnings"`

	Risk    *RiskResult   `json:"-"`
	Request ReduceRequest `json:"-"`
}

// Trades are one way to cut a book's loss.
type Trades struct {
	Approach string       `json:"approach"`
	Achieved float64      `json:"achieved"` // the share of the expected loss removed
	Traded   float64      `json:"traded"`   // the orders' gross value
	Orders   []ValueOrder `json:"orders"`   // the largest first
	After    *Portfolio   `json:"after"`
}

// The approaches of Trades.
const (
	LeastTraded = "least traded"
	ProRata     = "pro rata"
	HedgeAlone  = "hedge alone"
)

// A ValueOrder is an order in whole shares with its value. Negative sells.
type ValueOrder struct {
	Name   string  `json:"name"`
	Shares float64 `json:"shares"`
	Value  float64 `json:"value"`
}

// ShareOrders returns the orders as a plan takes them.
func (t Trades) ShareOrders() []data.Order {
	orders := make([]data.Order, len(t.Orders))
	for i, o := range t.Orders {
		orders[i] = data.Order{Name: o.Name, Shares: o.Shares}
	}
	return orders
}

// Reduce finds the orders that make the cut with the least value traded. It simulates nothing:
// r must come from the request that req.Risk returns, or else a hedge gives ErrNotSimulated.
func Reduce(r *RiskResult, req ReduceRequest) (*ReduceResult, error) {
	if err := cmp.Or(req.Validate(), r.checkTradable()); err != nil {
		return nil, err
	}
	before := r.Portfolio
	if before.ExpectedLoss <= 0 {
		return nil, fmt.Errorf("there is no loss to cut: the book is expected to gain %s in the crisis", text.Money(-before.ExpectedLoss))
	}
	job := &reduceJob{risk: r, req: req, target: req.Cut * before.ExpectedLoss}
	if err := job.findLevers(); err != nil {
		return nil, err
	}
	levers := job.held
	if req.Hedge != "" {
		levers = append(slices.DeleteFunc(slices.Clone(levers), func(l lever) bool { return l.name == job.hedge.name }), job.hedge)
	}
	shares := cheapestShares(levers, job.target)
	if removed := reliefOf(levers, shares); removed < job.target*(1-2*reliefTolerance) {
		return nil, job.unreachable(removed / before.ExpectedLoss)
	}
	best, err := job.trades(LeastTraded, levers, shares)
	if err != nil {
		return nil, err
	}
	alternatives, err := job.alternatives()
	return &ReduceResult{
		Cut: req.Cut, AsOf: r.AsOf, Simulated: r.Simulated, Before: before, Trades: best, Alternatives: alternatives, Windows: r.Windows,
		Warnings: append(slices.Clone(r.Warnings), append(job.warnings, job.orderWarnings(best)...)...), Risk: r, Request: req,
	}, err
}

type reduceJob struct {
	risk     *RiskResult
	req      ReduceRequest
	target   float64 // the expected loss to remove
	held     []lever
	hedge    lever // the one asked for, else the market for comparison; without a name if it cannot be sold
	warnings diag.List
}

func (j *reduceJob) findLevers() error {
	book, rates := j.risk.Portfolio.Book, lossRates(j.risk.Simulation.Book.BookLoss)
	kept, err := j.kept()
	if err != nil {
		return err
	}
	var unpriced []string
	for _, p := range book.byName() {
		switch {
		case kept[p.Name] || p.Value == 0:
		case p.Price == 0:
			unpriced = append(unpriced, p.Name)
		default:
			side := math.Copysign(1, p.Value)
			most := math.Floor(cmp.Or(j.req.MaxChange, 1) * math.Abs(p.Value) / p.Price * (1 + 1e-13)) // 30% of 100 shares is 30
			j.held = append(j.held, lever{p.Name, -side, p.Price, most, side * rates[p.Series]})
		}
	}
	if len(unpriced) > 0 {
		j.warnings = diag.List{doubt("", "%s cannot be traded without a price for a share: give the shares beside the value, or the prices", text.List(unpriced, 8))}
	}
	j.hedge, err = j.hedgeLever(cmp.Or(j.req.Hedge, j.risk.Market), kept, rates)
	if j.req.Hedge == "" || err == nil {
		return nil
	}
	return diag.New(diag.BadInput, j.req.Hedge, "{hedge} %s: %v", j.req.Hedge, err)
}

func (j *reduceJob) kept() (map[string]bool, error) {
	book := j.risk.Portfolio.Book
	var names []string
	for _, p := range book.Positions {
		names = append(names, p.Name)
	}
	for _, u := range book.Unmodelled {
		names = append(names, u.Name)
	}
	index, kept := newNameIndex(names), map[string]bool{}
	for _, asked := range j.req.Keep {
		name := index.find(asked)
		if name == "" {
			return nil, diag.New(diag.BadInput, "", "{keep}: %q is not among the holdings, which are %s", asked, text.List(names, 12))
		}
		kept[name] = true
	}
	return kept, nil
}

func (j *reduceJob) hedgeLever(name string, kept map[string]bool, rates map[string]float64) (lever, error) {
	book := *j.risk.Portfolio.Book
	book.Positions = slices.Clone(book.Positions)
	at, err := book.place(book.names().find(name), name, j.risk.valuer)
	if err != nil {
		return lever{}, err
	}
	p := book.Positions[at]
	rate, drawn := rates[p.Series]
	switch {
	case !drawn:
		return lever{}, ErrNotSimulated
	case kept[p.Name]:
		return lever{}, diag.New(diag.BadInput, "", "it is also named by {keep}; choose one")
	case p.Price == 0:
		return lever{}, errors.New("there is no price for its shares; add its prices")
	case rate <= 0:
		return lever{}, fmt.Errorf("it gains %s in the crisis, so selling it adds to the loss; choose another", text.Percent(-rate))
	}
	return lever{p.Name, -1, p.Price, math.Inf(1), rate}, nil
}

func (j *reduceJob) unreachable(possible float64) error {
	remedy := doubt("", "ask for less, or allow a short with {hedge} %s", j.risk.Market)
	if j.req.MaxChange != 0 || len(j.req.Keep) > 0 {
		remedy = doubt("", "ask for less, loosen {max-change} or {keep}, or allow a short with {hedge} %s", j.risk.Market)
	}
	switch {
	case len(j.warnings) > 0 && len(j.held) == 0:
		remedy = j.warnings[0]
	case len(j.warnings) > 0:
		remedy = doubt("", "%v; %v", remedy, j.warnings[0])
	}
	return diag.New(diag.BadInput, "", "a cut of %s cannot be reached: at most %s of the expected loss can be cut in whole shares; %s",
		text.Fraction(j.req.Cut), text.Percent(math.Floor(possible*1000+reliefTolerance)/1000), remedy)
}

func (j *reduceJob) trades(approach string, levers []lever, shares []float64) (t Trades, err error) {
	t = Trades{Approach: approach, Orders: []ValueOrder{}}
	for i, l := range levers {
		if shares[i] > 0 {
			t.Orders = append(t.Orders, ValueOrder{l.name, l.direction * shares[i], l.direction * shares[i] * l.price})
			t.Traded += shares[i] * l.price
		}
	}
	slices.SortStableFunc(t.Orders, func(a, b ValueOrder) int { return cmp.Compare(math.Abs(b.Value), math.Abs(a.Value)) })
	if t.After, err = j.risk.AfterOrders(t.ShareOrders()); err == nil {
		t.Achieved = 1 - t.After.ExpectedLoss/j.risk.Portfolio.ExpectedLoss
	}
	return t, err
}

func (j *reduceJob) alternatives() ([]Trades, error) {
	proRata, err := j.trades(ProRata, j.held, proRataShares(j.held, j.target))
	if err != nil || j.hedge.name == "" {
		return []Trades{proRata}, err
	}
	hedge := []lever{j.hedge}
	hedged, err := j.trades(HedgeAlone, hedge, cheapestShares(hedge, j.target))
	return []Trades{proRata, hedged}, err
}

// cutDoubt is how far whole shares may overshoot the cut without a warning.
const cutDoubt = 0.005

func (j *reduceJob) orderWarnings(t Trades) diag.List {
	var warnings diag.List
	var differing []string
	v := j.risk.valuer
	for _, o := range t.Orders {
		closing, _ := v.close(v.names.find(o.Name))
		switch stale := v.staleClose(o.Name); {
		case pricesDiffer(o.Value/o.Shares, closing):
			differing = append(differing, o.Name)
		case stale != nil && o.Value == o.Shares*closing && !slices.Contains(j.risk.Warnings, stale[0]):
			warnings = append(warnings, stale...)
		}
	}
	if len(differing) > 0 {
		warnings = append(warnings, doubt("", "%s: the shares are counted at the holdings' own prices, which differ by more than %s from the close of %s",
			text.List(differing, 8), text.Fraction(priceDoubt), j.risk.AsOf))
	}
	if j.risk.Portfolio.Book.recounted {
		warnings = append(warnings, doubt("", "the orders are in shares at the closes of %s, not at the holdings' own prices; for orders to place today, leave out the as-of date", j.risk.AsOf))
	}
	if t.Achieved > j.req.Cut+cutDoubt {
		warnings = append(warnings, doubt("", "whole shares make the cut %s instead of %s", text.Percent(t.Achieved), text.Fraction(j.req.Cut)))
	}
	return warnings
}
