package data

import (
	"context"
	"encoding/csv"
	"fmt"
	"io"
	"strconv"
	"strings"
)

// ReadPrices reads the series in a file. The file's name appears in messages.
func ReadPrices(ctx context.Context, name string, r io.Reader, opt Options) ([]*Series, error) {
	t, err := ReadTable(ctx, name, r, opt)
	if err != nil {
		return nil, err
	}
	var all []*Series
	for _, c := range t.columns {
		s := &Series{Name: c.name, Column: c.name, Source: name}
		for i, v := range c.values {
			if v > 0 {
				s.Dates, s.Prices = append(s.Dates, c.dates[i]), append(s.Prices, v)
			}
		}
		s.Close = s.Prices
		all = append(all, s)
	}
	return all, nil
}

// ReadTable reads a wide table of dated figures.
func ReadTable(_ context.Context, name string, r io.Reader, _ Options) (*Table, error) {
	rows, err := readRows(name, r)
	if err != nil {
		return nil, err
	}
	t := &Table{Source: name, columns: make([]tableColumn, len(rows[0])-1)}
	for _, row := range rows[1:] {
		d, err := ParseDate(row[0])
		if err != nil {
			return nil, fmt.Errorf("%s: %w", name, err)
		}
		for j, cell := range row[1:] {
			c := &t.columns[j]
			c.name = rows[0][j+1]
			if v, err := strconv.ParseFloat(cell, 64); err == nil {
				c.dates, c.values = append(c.dates, d), append(c.values, v)
			}
		}
	}
	return t, nil
}

// ReadHoldings reads a book of positions.
func ReadHoldings(_ context.Context, name string, r io.Reader, _ Options) (*Holdings, error) {
	rows, err := readRows(name, r)
	if err != nil {
		return nil, err
	}
	h := &Holdings{Source: name}
	for _, row := range rows[1:] {
		v, err := strconv.ParseFloat(row[1], 64)
		switch {
		case err != nil:
			return nil, fmt.Errorf("%s: %w", name, err)
		case strings.EqualFold(row[0], "cash"):
			h.Cash += v
		default:
			h.Positions = append(h.Positions, Position{Name: row[0], Kind: Stock, Measure: ByValue, Value: v})
		}
	}
	return h, nil
}

// ReadOrders reads orders.
func ReadOrders(ctx context.Context, name string, r io.Reader, opt Options) ([]Order, error) {
	h, err := ReadHoldings(ctx, name, r, opt)
	if err != nil {
		return nil, err
	}
	var orders []Order
	for _, p := range h.Positions {
		orders = append(orders, Order{p.Name, p.Value})
	}
	return orders, nil
}

func readRows(name string, r io.Reader) ([][]string, error) {
	rows, err := csv.NewReader(r).ReadAll()
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	if len(rows) < 2 || len(rows[0]) < 2 {
		return nil, fmt.Errorf("%s: no table found", name)
	}
	return rows, nil
}
