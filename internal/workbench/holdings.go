package workbench

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/tailpath/tailpath/data"
	"github.com/tailpath/tailpath/diag"
	"github.com/tailpath/tailpath/internal/demo"
	"github.com/tailpath/tailpath/internal/setting"
	"github.com/tailpath/tailpath/internal/ticker"
)

// A HoldingsRequest says which list to show.
type HoldingsRequest struct {
	File   string `json:"file"` // "" is the demo's book
	Orders bool   `json:"orders,omitempty"`
}

// Settings declares the request's settings.
func (r *HoldingsRequest) Settings() setting.List {
	return setting.List{setting.Of(&r.Orders, "orders", setting.Switch, "the file lists orders to trade, not positions held")}
}

// HoldingsResult says how a list of holdings or orders was read.
type HoldingsResult struct {
	File     string `json:"file"`
	Currency string `json:"currency"`
	data.Layout
	Positions  []HeldPosition `json:"positions"`
	Cash       float64        `json:"cash"`
	CashWeight float64        `json:"cash_weight"`
	Balances   []data.Balance `json:"balances"`
	NAV        *float64       `json:"nav"`               // null unless every position has a value in the holdings' money
	Refusal    string         `json:"refusal,omitempty"` // why the file cannot be used; only Columns is then set
	Simulated  bool           `json:"simulated"`
	Inputs     []Input        `json:"inputs"`
	Warnings   diag.List      `json:"warnings"`

	Orders, HasPrices bool `json:"-"`
}

// A HeldPosition is a position or an order as it was read. A number that is not known is null.
type HeldPosition struct {
	Name          string       `json:"name"`
	Kind          data.Kind    `json:"kind"`
	Measure       data.Measure `json:"measure"` // what the file sizes it by
	Series        string       `json:"series"`  // its own or its underlying's; "" if there is none
	Shares        *float64     `json:"shares"`
	Price         *float64     `json:"price"` // the file's
	Value         *float64     `json:"value"` // the file's, or else that of the shares at the last close or the file's price
	Weight        *float64     `json:"weight"`
	Currency      string       `json:"currency"`
	ValueCurrency string       `json:"value_currency"`
	Rate          *float64     `json:"rate"`
	data.Terms
}

// Holdings reads a list beside the prices of src, if it names any, and describes it. If the list is refused,
// the result that comes with the error still has its columns.
func Holdings(ctx context.Context, src Source, req HoldingsRequest, progress Progress) (*HoldingsResult, error) {
	r := &HoldingsResult{File: req.File, Orders: req.Orders, Positions: []HeldPosition{}, Inputs: []Input{}, Warnings: diag.List{}}
	prices := &Dataset{}
	var err error
	if r.HasPrices = src.Demo || len(src.Files) > 0; r.HasPrices {
		if prices, err = Load(ctx, src, progress); err != nil {
			return nil, err
		}
	}
	h, input, err := readList(ctx, src.Beside(RiskInputs{Prices: prices}, 0), req)
	if refused, ok := errors.AsType[*data.LayoutError](err); ok {
		h, r.Refusal = &data.Holdings{Layout: data.Layout{Columns: refused.Columns}}, flagged(err)
	} else if err != nil {
		return nil, err
	}
	r.Simulated, r.Inputs, r.Warnings = prices.Simulated, slices.Concat(input, prices.Inputs), append(r.Warnings, h.Findings...)
	r.Layout = data.Layout{Columns: orEmpty(h.Layout.Columns), Passed: orEmpty(h.Layout.Passed), Totals: orEmpty(h.Layout.Totals)}
	r.Inputs, r.Balances = orEmpty(r.Inputs), orEmpty(h.Balances)
	if err == nil {
		r.describe(h, prices)
	}
	return r, err
}

func orEmpty[T any](list []T) []T { return append([]T{}, list...) }

// readList gives orders the form of holdings.
func readList(ctx context.Context, src Source, req HoldingsRequest) (*data.Holdings, []Input, error) {
	switch {
	case req.File == "":
		return demo.Book(), nil, nil
	case !req.Orders:
		h, input, err := readHoldings(ctx, src, req.File)
		return h, []Input{input}, err
	}
	list, input, err := readOrders(ctx, src, req.File)
	if err != nil {
		return nil, nil, err
	}
	h := &data.Holdings{Layout: list.Layout, Findings: list.Findings}
	for _, o := range list.Orders {
		h.Positions = append(h.Positions, data.Position{Name: o.Name, Kind: data.Stock, Measure: data.ByShares, Shares: o.Shares})
	}
	return h, []Input{input}, nil
}

func (r *HoldingsResult) describe(read *data.Holdings, prices *Dataset) {
	byName := map[string]*data.Series{"": {}}
	var names []string
	for _, s := range prices.listedBy(0) {
		byName[s.Name], names = s, append(names, s.Name)
	}
	index := ticker.NewIndex(names)
	seriesOf := func(p data.Position) *data.Series { return byName[index.Find(cmp.Or(p.Terms.Underlying, p.Name))] }
	closeOf := func(p data.Position) (price float64, rescaled bool) {
		if s := seriesOf(p); len(s.Close) > 0 && p.Kind == data.Stock {
			return p.PriceAt(s.Close[s.Len()-1], s.Currency)
		}
		return 0, false
	}
	h := read.ValueWeights(func(p data.Position) float64 { price, _ := closeOf(p); return price })
	r.Currency, r.Cash, r.CashWeight, r.Balances = h.Currency, h.Cash, h.CashWeight, orEmpty(h.Balances)
	known := func(x float64, given bool) *float64 {
		if x == 0 && !given {
			return nil
		}
		return &x
	}
	nav, whole := h.Cash, h.CashWeight == 0 && h.CheckOneCurrency() == nil && !r.Orders
	for i, p := range h.Positions {
		closing, rescaled := closeOf(p)
		if rescaled {
			r.Warnings.Add(data.Assumed, p.Name, "%s: its close and its price in the file are about 100 times apart, as pence and pounds are; the file's unit counts", p.Name)
		}
		value, currency, valued := p.Worth(closing)
		if p.Kind != data.Future {
			nav, whole = nav+value, whole && valued
		}
		r.Positions = append(r.Positions, HeldPosition{
			Name: p.Name, Kind: cmp.Or(p.Kind, data.Stock), Measure: read.Positions[i].Measure, Series: seriesOf(p).Name,
			Shares: known(p.Shares, p.Measure == data.ByShares), Price: known(p.Price, false), Value: known(value, valued), Weight: known(p.Weight, p.Measure == data.ByWeight),
			Currency: p.Currency, ValueCurrency: cmp.Or(currency, h.Currency), Rate: known(p.Rate, false), Terms: p.Terms,
		})
	}
	if whole {
		r.NAV = &nav
	}
}
