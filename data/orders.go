package data

import (
	"cmp"
	"context"
	"errors"
	"io"
	"slices"
	"strings"

	"github.com/tailpath/tailpath/diag"
	"github.com/tailpath/tailpath/internal/read/header"
	"github.com/tailpath/tailpath/internal/read/ledger"
	"github.com/tailpath/tailpath/internal/read/sheet"
)

// An Order is a number of shares to trade. Negative sells.
type Order struct {
	Name   string
	Shares float64
}

// Conditions are what an orders file says about trading a name. What it does not say is 0.
type Conditions struct {
	ADV              float64 // shares a day
	Spread           float64 // from bid to ask, as a fraction of the price
	Lot              float64 // shares
	MaxParticipation float64 // as a fraction of the volume
	Sigma            float64 // the daily volatility, as a fraction
}

// An OrderList is a file of orders.
type OrderList struct {
	Orders     []Order
	Conditions map[string]Conditions // by an order's Name
	Layout     Layout
	Findings   diag.List
}

// ReadOrders is [Reader.Orders] with no prices to go by, and without the findings.
func ReadOrders(ctx context.Context, name string, r io.Reader, opt Options) ([]Order, error) {
	list, err := Reader{Options: opt}.Orders(ctx, name, r)
	if err != nil {
		return nil, err
	}
	return list.Orders, nil
}

// Orders reads a table of names and shares, which are signed or have a side column such as buy/sell. Only what remains
// to be traded counts: not what is filled or cancelled, and beside a target, the distance to it. Orders for one name are
// netted, and those that come to nothing are left out.
func (r Reader) Orders(ctx context.Context, name string, file io.Reader) (*OrderList, error) {
	return readLedger(ctx, name, file, r, true, func(l *ledger.Ledger) (*OrderList, error) {
		list := &OrderList{Conditions: map[string]Conditions{}, Findings: findings(l, "orders", name)}
		return list, list.fill(l)
	})
}

func (list *OrderList) fill(l *ledger.Ledger) error {
	entries := slices.DeleteFunc(l.Entries, func(e ledger.Entry) bool { return e.Class == ledger.Total || e.Name == "" && !e.Shares.Given })
	index := map[string]int{}
	for _, e := range entries {
		if e.Name == "" || !e.Shares.Given {
			return sheet.Errorf(e.Line, "an order needs a name and a number of shares, under headings such as name,shares; or name them with {name-column} and {shares-column}")
		}
		key := strings.ToUpper(e.Name)
		if _, ok := index[key]; !ok {
			index[key], list.Orders = len(list.Orders), append(list.Orders, Order{Name: e.Name})
		}
		order := &list.Orders[index[key]]
		order.Shares += e.Shares.N
		if err := list.addConditions(l, &e, order.Name); err != nil {
			return err
		}
	}
	list.Layout.describe(l, entries)
	if list.Orders = slices.DeleteFunc(list.Orders, func(o Order) bool { return o.Shares == 0 }); len(list.Orders) == 0 {
		return errors.New("the file lists no orders that remain to be traded")
	}
	return nil
}

func (list *OrderList) addConditions(l *ledger.Ledger, e *ledger.Entry, name string) error {
	c := list.Conditions[name]
	fields := [...]*float64{&c.ADV, &c.Spread, &c.Lot, &c.MaxParticipation, &c.Sigma}
	for i, role := range [...]header.Role{header.ADV, header.Spread, header.Lot, header.Participation, header.Sigma} {
		x, err := l.Condition(e, role)
		if err != nil {
			return err
		}
		*fields[i] = cmp.Or(*fields[i], x)
	}
	if c != (Conditions{}) {
		list.Conditions[name] = c
	}
	return nil
}
