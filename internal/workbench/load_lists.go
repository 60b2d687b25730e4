package workbench

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"

	"github.com/tailpath/tailpath/data"
	"github.com/tailpath/tailpath/diag"
	"github.com/tailpath/tailpath/internal/read/cell"
	"github.com/tailpath/tailpath/internal/read/records"
	"github.com/tailpath/tailpath/internal/setting"
)

// ColumnSettings declares the settings that name the columns of holdings and orders.
func (s *Source) ColumnSettings() setting.List {
	heading, c := setting.Text.Named("HEADING"), &s.Columns
	return setting.List{
		setting.Of(&c.Name, "name-column", heading, "the column of holdings or orders with the names, by heading or number"),
		setting.Of(&c.Value, "value-column", heading, "the one with the values, or none"),
		setting.Of(&c.Shares, "shares-column", heading, "the one with the shares, or none"),
		setting.Of(&c.Weight, "weight-column", heading, "the one with the weights to size by, or none"),
		setting.Of(&c.Price, "price-column", heading, "the one with today's prices, or none"),
		setting.Of(&c.Side, "side-column", heading, "the one that says long or short, buy or sell; or none"),
		setting.Of(&c.Currency, "currency-column", heading, "the one with the currencies, or none"),
	}
}

// Beside returns the source with the prices up to a date, and the model's names, as evidence for reading holdings and orders.
func (s Source) Beside(in RiskInputs, asOf data.Date) Source {
	s.evidence = nil
	if in.Prices != nil {
		for _, series := range in.Prices.listedBy(asOf) {
			s.evidence = append(s.evidence, series.Between(0, asOf))
		}
	}
	if in.Model != nil {
		s.evidence = append(s.evidence, &data.Series{Name: in.Model.Market.Name})
		for _, a := range in.Model.Assets {
			s.evidence = append(s.evidence, &data.Series{Name: a.Name})
		}
	}
	return s
}

func (s Source) reader() data.Reader {
	return data.Reader{Options: s.Options, Columns: s.Columns, Prices: s.evidence}
}

// LoadHoldings reads the holdings at path, settling ambiguities as src does.
func LoadHoldings(ctx context.Context, src Source, path string) (*data.Holdings, Input, error) {
	h, input, err := readHoldings(ctx, src, path)
	return h, input, pointToHoldings(err, path, "")
}

func readHoldings(ctx context.Context, src Source, path string) (*data.Holdings, Input, error) {
	return readInput(ctx, src, path, func(ctx context.Context, name string, r io.Reader, _ data.Options) (*data.Holdings, error) {
		return src.reader().Holdings(ctx, name, r)
	})
}

// LoadOrders reads the orders at path, settling ambiguities as src does.
func LoadOrders(ctx context.Context, src Source, path string) (*data.OrderList, Input, error) {
	list, input, err := readOrders(ctx, src, path)
	return list, input, pointToHoldings(err, path, " --orders")
}

func readOrders(ctx context.Context, src Source, path string) (*data.OrderList, Input, error) {
	return readInput(ctx, src, path, func(ctx context.Context, name string, r io.Reader, _ data.Options) (*data.OrderList, error) {
		return src.reader().Orders(ctx, name, r)
	})
}

// pointToHoldings adds the two remedies for a list that may have been misread.
func pointToHoldings(err error, path, flags string) error {
	if _, ok := errors.AsType[*data.LayoutError](err); !ok {
		return err
	}
	pointer := fmt.Sprintf("`tailpath holdings %s%s` shows how the columns were read", path, flags)
	if diag.Of(err).Setting == "name-column" {
		return diag.New(diag.BadInput, path, "%v. %s", err, pointer)
	}
	return diag.New(diag.BadInput, path, "%v. %s, and {name-column}, {value-column} and the like name others", err, pointer)
}

// LoadRecords reads the small table at path. The columns are written as for [records.Read].
func LoadRecords(ctx context.Context, src Source, path string, columns ...string) (*records.Table, Input, error) {
	opt := records.Options{Sheet: src.Sheet, Decimal: map[string]cell.Mark{"point": cell.Point, "comma": cell.Comma}[src.Decimal]}
	return readInput(ctx, src, path, func(ctx context.Context, name string, r io.Reader, _ data.Options) (*records.Table, error) {
		return records.Read(ctx, name, r, opt, columns...)
	})
}

// IsHoldings reports whether the file at path reads as holdings and not as prices.
func IsHoldings(ctx context.Context, src Source, path string) bool {
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() || info.Size() > 4<<20 {
		return false
	}
	if _, _, err := readHoldings(ctx, src, path); err != nil {
		return false
	}
	series, _, err := readInput(ctx, src, path, data.ReadPrices)
	return err != nil || !slices.ContainsFunc(series, func(s *data.Series) bool { return s.Len() > 5 })
}
