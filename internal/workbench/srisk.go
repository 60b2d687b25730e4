package workbench

import (
	"cmp"
	"errors"
	"fmt"
	"math"

	"github.com/tailpath/tailpath/data"
	"github.com/tailpath/tailpath/diag"
)

// SystemicRisk is the capital that the firms together would lack in the crisis.
type SystemicRisk struct {
	Total         float64 `json:"total"` // the sum of the positive SRISKs
	CapitalRatio  float64 `json:"capital_ratio"`
	SeparateShare float64 `json:"separate_share"` // 1 without a table of separate accounts
}

// The positions of the tables in BalanceSheets.
const (
	sheetCaps = iota
	sheetAssets
	sheetEquity
	sheetSeparate
)

// A figure older than this many days, beyond the lag, gets a warning.
const (
	staleCapDays  = 31
	staleBookDays = 400
)

// addSRISK gives each asset that has the figures its SRISK, k·D − (1 − k)·W·(1 − LRMES).
func (s *BalanceSheets) addSRISK(r *RiskResult, req SRISKRequest) error {
	system := &SystemicRisk{CapitalRatio: req.CapitalRatio, SeparateShare: req.SeparateShare}
	if s[sheetSeparate] == nil {
		system.SeparateShare = 1
	}
	reader := s.reader(r.sheetDate(), req)
	var (
		firms      []firm
		firstFault error
	)
	for _, i := range r.alphabetical() {
		a := &r.Assets[i]
		f, err := reader.firm(a.Name)
		if err != nil {
			r.Warnings = append(r.Warnings, doubt(a.Name, "%s has no SRISK: %v", a.Name, err))
			firstFault = cmp.Or(firstFault, fmt.Errorf("no firm has the figures for SRISK; %s: %w", a.Name, err))
			continue
		}
		k, equity := req.CapitalRatio, f.figures[sheetCaps]
		a.SRISK, a.MarketCap, a.Liabilities = new(k*f.liabilities-(1-k)*equity*(1-a.LRMES)), &equity, &f.liabilities
		system.Total += max(*a.SRISK, 0)
		firms, r.Warnings = append(firms, f), append(r.Warnings, f.warnings...)
	}
	if len(firms) == 0 {
		return cmp.Or(firstFault, errors.New("SRISK needs the prices of a firm beside the market's; add them"))
	}
	r.SRISK, r.Warnings = system, append(r.Warnings, reader.doubts(firms)...)
	return nil
}

// sheetDate returns the day that the tables are read on: the one asked for, if the market was only
// closed on it, so that a quarter which ends on a Sunday has its own row.
func (r *RiskResult) sheetDate() data.Date {
	if asked := r.Request.Fit.AsOf; asked > r.AsOf && asked-r.AsOf <= staleDays {
		return asked
	}
	return r.AsOf
}

// A sheetReader reads the tables as they were known on a date, or their latest rows if that is 0.
type sheetReader struct {
	tables *BalanceSheets
	names  [len(BalanceSheets{})]nameIndex
	asOf   data.Date
	req    SRISKRequest
}

func (s *BalanceSheets) reader(asOf data.Date, req SRISKRequest) *sheetReader {
	r := &sheetReader{tables: s, asOf: asOf, req: req}
	for i, table := range s {
		if table != nil {
			r.names[i] = newNameIndex(table.Names())
		}
	}
	return r
}

// A firm is one name's figure from each table, with its date, which is 0 where there is none.
type firm struct {
	figures     [len(BalanceSheets{})]float64
	dates       [len(BalanceSheets{})]data.Date
	liabilities float64
	warnings    diag.List
}

func (r *sheetReader) firm(name string) (f firm, err error) {
	warn := func(format string, args ...any) {
		f.warnings.Add(diag.Doubtful, name, "%s: %v", name, doubt(name, format, args...))
	}
	for i, table := range r.tables {
		if table == nil {
			continue
		}
		known, stale := r.asOf, data.Date(staleCapDays)
		if i != sheetCaps {
			known, stale = r.asOf-data.Date(r.req.BookLag), staleBookDays
		}
		if r.asOf == 0 {
			known, stale = math.MaxInt32, math.MaxInt32
		}
		value, on, ok := table.At(cmp.Or(r.names[i].find(name), name), known)
		flag := diag.Setting(r.req.files()[i][0])
		switch {
		case !ok && i == sheetSeparate: // only insurers have them
		case !ok && r.asOf == 0:
			return f, diag.New(diag.BadInput, name, "%v has no figure for it", flag)
		case !ok:
			return f, diag.New(diag.BadInput, name, "%v has no figure for it on or before %s", flag, known)
		case known-on > stale:
			warn("its latest figure in %v is from %s, so its SRISK may be out of date", flag, on)
		}
		f.figures[i], f.dates[i] = value, on
	}
	f.liabilities = f.figures[sheetAssets] - f.figures[sheetEquity] - (1-r.req.SeparateShare)*f.figures[sheetSeparate]
	if assets, equity := f.dates[sheetAssets], f.dates[sheetEquity]; max(assets-equity, equity-assets) > staleDays {
		warn("its liabilities are book assets of %s less book equity of %s; one table lacks a figure", assets, equity)
	}
	if f.liabilities < 0 {
		warn("its liabilities on %s are below zero; check that the tables are in one unit and not swapped", f.dates[sheetAssets])
	}
	return f, nil
}

// Few firms are worth less, or more, than these multiples of their book equity.
const leastPriceToBook, mostPriceToBook = 0.01, 100

// doubts returns the warnings about the tables as a whole.
func (r *sheetReader) doubts(firms []firm) (warnings diag.List) {
	usual, unusual, separate := 0, 0, false
	for _, f := range firms {
		separate = separate || f.dates[sheetSeparate] != 0
		switch market, book := f.figures[sheetCaps], f.figures[sheetEquity]; {
		case market <= 0 || book <= 0:
		case market < leastPriceToBook*book || market > mostPriceToBook*book:
			unusual++
		default:
			usual++
		}
	}
	if unusual > usual {
		warnings = append(warnings, doubt("", "SRISK: market values and book equity differ a hundredfold for most firms; {caps} and the books must be in one unit of money"))
	}
	if r.tables[sheetSeparate] != nil && !separate {
		warnings = append(warnings, doubt("", "SRISK: {separate-accounts} has no figure for any of the firms by that date, so it changes nothing"))
	}
	return warnings
}
