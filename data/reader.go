package data

import (
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/tailpath/tailpath/diag"
	"github.com/tailpath/tailpath/internal/read/cell"
	"github.com/tailpath/tailpath/internal/read/header"
	"github.com/tailpath/tailpath/internal/read/ledger"
	"github.com/tailpath/tailpath/internal/read/sheet"
	"github.com/tailpath/tailpath/internal/ticker"
)

// Columns name the columns of holdings or orders, for a layout that no rule gets. Each is a heading,
// a number from 1, "none", or "" to leave it to the rules.
type Columns struct {
	Name     string `json:"name,omitempty"`
	Value    string `json:"value,omitempty"`
	Shares   string `json:"shares,omitempty"`
	Weight   string `json:"weight,omitempty"`
	Price    string `json:"price,omitempty"`
	Side     string `json:"side,omitempty"`
	Currency string `json:"currency,omitempty"`
}

// A Reader reads holdings and orders. The zero value works everything out from the file.
type Reader struct {
	Options Options
	Columns Columns
	// Prices are evidence: which column names the positions, which is a price, and what is cash. A series may have only a name.
	Prices []*Series
}

func (r Reader) ledgerOptions(orders bool) ledger.Options {
	c := r.Columns
	opt := ledger.Options{Decimal: r.Options.decimal(), Order: cell.Order(r.Options.DateOrder), Orders: orders, Columns: map[header.Role]string{}}
	for role, asked := range map[header.Role]string{
		header.Symbol: c.Name, header.Value: c.Value, header.Shares: c.Shares, header.Weight: c.Weight, header.Price: c.Price, header.Side: c.Side, header.Currency: c.Currency,
	} {
		if asked != "" {
			opt.Columns[role] = asked
		}
	}
	if len(r.Prices) == 0 {
		return opt
	}
	names, closes := make([]string, len(r.Prices)), map[string]float64{}
	for i, s := range r.Prices {
		if names[i] = s.Name; len(s.Close) > 0 {
			closes[s.Name] = s.Close[len(s.Close)-1]
		}
	}
	index := ticker.NewIndex(names)
	opt.Series = func(name string) (float64, bool) {
		name = index.Find(name)
		return closes[name], name != ""
	}
	return opt
}

// readLedger reads the one list in a file, and has build make something of it.
func readLedger[T any](ctx context.Context, name string, file io.Reader, r Reader, orders bool, build func(*ledger.Ledger) (T, error)) (T, error) {
	var columns []ColumnUse
	value, err := readOneSheet(ctx, name, file, r.Options, ledger.ErrNoTable, func(s *sheet.Sheet) (value T, err error) {
		l, err := ledger.Read(s, r.ledgerOptions(orders))
		if errors.Is(err, ledger.ErrNoTable) {
			err = fmt.Errorf("%w; %w", err, diag.New(diag.BadInput, name, "or name the columns with {name-column} and {value-column}, {shares-column} or {weight-column}"))
		}
		if err == nil && s.Uncalculated != "" {
			l.Notes = append(l.Notes, ledger.Note{Line: 1, LeftOut: true, Message: uncalculated(s)})
		}
		if err == nil {
			value, err = build(l)
		}
		if err != nil && l != nil {
			columns = columnUses(l)
		}
		return value, err
	})
	if err != nil && columns != nil {
		err = &LayoutError{columns, err}
	}
	return value, err
}

// findings words a ledger's notes.
func findings(l *ledger.Ledger, what, file string) (list diag.List) {
	for _, n := range l.Notes {
		kind, subject := Assumed, n.Subject
		if n.LeftOut {
			kind = LeftOut
		}
		if subject == "" {
			subject = file
		}
		list.Add(kind, subject, "%s, line %d: %v", what, n.Line, n.Message)
	}
	return list
}
