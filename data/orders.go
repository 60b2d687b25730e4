package data

import (
	"context"
	"errors"
	"io"
	"slices"
	"strings"

	"github.com/tailpath/tailpath/internal/read/ledger"
	"github.com/tailpath/tailpath/internal/read/sheet"
)

// An Order is a number of shares to trade. Negative sells.
type Order struct {
	Name   string
	Shares float64
}

// ReadOrders reads a table of names and shares, which are signed or have a side column such as
// buy/sell. Orders for one name are netted, and those that come to nothing are left out.
func ReadOrders(ctx context.Context, name string, r io.Reader, opt Options) ([]Order, error) {
	return readOneSheet(ctx, name, r, opt, ledger.ErrNoTable, func(s *sheet.Sheet) ([]Order, error) {
		l, err := ledger.Read(s, ledger.Options{Decimal: opt.decimal(), Orders: true})
		if err != nil {
			return nil, err
		}
		return netOrders(l.Entries)
	})
}

func netOrders(entries []ledger.Entry) ([]Order, error) {
	var orders []Order
	index := map[string]int{}
	for _, e := range entries {
		if e.Class == ledger.Total || e.Name == "" && !e.Shares.Given {
			continue
		}
		if e.Name == "" || !e.Shares.Given {
			return nil, sheet.Errorf(e.Line, "an order needs a name and a number of shares, under headings such as name,shares")
		}
		key := strings.ToUpper(e.Name)
		if _, ok := index[key]; !ok {
			index[key] = len(orders)
			orders = append(orders, Order{Name: e.Name})
		}
		orders[index[key]].Shares += e.Shares.N
	}
	orders = slices.DeleteFunc(orders, func(o Order) bool { return o.Shares == 0 })
	if len(orders) == 0 {
		return nil, errors.New("the file lists no orders")
	}
	return orders, nil
}
