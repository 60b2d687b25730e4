package portfolio

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/tailpath/tailpath/data"
	"github.com/tailpath/tailpath/diag"
	"github.com/tailpath/tailpath/internal/ticker"
)

// BalanceSheets are dated figures by firm, all in one unit of money.
type BalanceSheets struct {
	Caps, BookAssets, BookEquity *data.Table
	SeparateAccounts             *data.Table // insurers'; may be nil

	BookLag       int     // calendar days until a balance sheet is published
	CapitalRatio  float64 // k, usually 0.08
	SeparateShare float64 // the share of separate accounts that counts as liabilities
}

// SystemicRisk is the capital that the firms together would lack in the crisis.
type SystemicRisk struct {
	Total         float64 `json:"total"` // the sum of the positive SRISKs
	CapitalRatio  float64 `json:"capital_ratio"`
	SeparateShare float64 `json:"separate_share"` // 1 without a table of separate accounts

	Firms    map[string]Firm `json:"-"` // those that have the figures
	Warnings diag.List       `json:"-"`
}

// A Firm has Brownlees and Engle's (2017) SRISK = k·Liabilities − (1 − k)·MarketCap·(1 − LRMES).
type Firm struct{ SRISK, MarketCap, Liabilities float64 }

// The positions of the tables, and their settings.
const (
	sheetCaps = iota
	sheetAssets
	sheetEquity
	sheetSeparate
	sheetCount
)

var sheetSettings = [sheetCount]error{diag.Setting("caps"), diag.Setting("book-assets"), diag.Setting("book-equity"), diag.Setting("separate-accounts")}

// A figure older than this many days, beyond the lag, gets a warning.
const (
	staleCapDays  = 31
	staleBookDays = 400
)

// SRISK reads the tables as they were known on a date, or their latest rows if that is 0, for the firms whose LRMES is given.
func (s BalanceSheets) SRISK(lrmes map[string]float64, asOf data.Date) (*SystemicRisk, error) {
	if s.Caps == nil || s.BookAssets == nil || s.BookEquity == nil {
		return nil, diag.New(diag.BadSetting, "", "SRISK needs {caps}, {book-assets} and {book-equity}")
	}
	system := &SystemicRisk{CapitalRatio: s.CapitalRatio, SeparateShare: s.SeparateShare, Firms: map[string]Firm{}}
	if s.SeparateAccounts == nil {
		system.SeparateShare = 1
	}
	reader := &sheetReader{BalanceSheets: s, asOf: asOf, tables: [...]*data.Table{s.Caps, s.BookAssets, s.BookEquity, s.SeparateAccounts}}
	for i, table := range reader.tables {
		if table != nil {
			reader.names[i] = ticker.NewIndex(table.Names())
		}
	}
	var (
		sheets     []sheet
		firstFault error
	)
	for _, name := range slices.Sorted(maps.Keys(lrmes)) {
		f, err := reader.sheet(name)
		if err != nil {
			system.Warnings.Add(diag.Doubtful, name, "%s has no SRISK: %v", name, err)
			firstFault = cmp.Or(firstFault, fmt.Errorf("no firm has the figures for SRISK; %s: %w", name, err))
			continue
		}
		k, equity := s.CapitalRatio, f.figures[sheetCaps]
		system.Firms[name] = Firm{k*f.liabilities - (1-k)*equity*(1-lrmes[name]), equity, f.liabilities}
		system.Total += max(system.Firms[name].SRISK, 0)
		sheets, system.Warnings = append(sheets, f), append(system.Warnings, f.warnings...)
	}
	if len(sheets) == 0 {
		return nil, cmp.Or(firstFault, errors.New("SRISK needs the prices of a firm beside the market's; add them"))
	}
	system.Warnings = append(system.Warnings, reader.doubts(sheets)...)
	return system, nil
}

type sheetReader struct {
	BalanceSheets
	tables [sheetCount]*data.Table
	names  [sheetCount]ticker.Index
	asOf   data.Date
}

// A sheet is one firm's figure from each table, with its date, which is 0 where there is none.
type sheet struct {
	figures     [sheetCount]float64
	dates       [sheetCount]data.Date
	liabilities float64
	warnings    diag.List
}

func (r *sheetReader) sheet(name string) (f sheet, err error) {
	for i, table := range r.tables {
		if table == nil {
			continue
		}
		known, stale := r.asOf, data.Date(staleCapDays)
		if i != sheetCaps {
			known, stale = r.asOf-data.Date(r.BookLag), staleBookDays
		}
		if r.asOf == 0 {
			known, stale = math.MaxInt32, math.MaxInt32
		}
		value, on, ok := table.At(cmp.Or(r.names[i].Find(name), name), known)
		switch {
		case !ok && i == sheetSeparate: // only insurers have them
		case !ok && r.asOf == 0:
			return f, fmt.Errorf("%w has no figure for it", sheetSettings[i])
		case !ok:
			return f, fmt.Errorf("%w has no figure for it on or before %s", sheetSettings[i], known)
		case known-on > stale:
			f.warnings.Add(diag.Doubtful, name, "%s: its latest figure in %v is from %s, so its SRISK may be out of date", name, sheetSettings[i], on)
		}
		f.figures[i], f.dates[i] = value, on
	}
	f.liabilities = f.figures[sheetAssets] - f.figures[sheetEquity] - (1-r.SeparateShare)*f.figures[sheetSeparate]
	if assets, equity := f.dates[sheetAssets], f.dates[sheetEquity]; max(assets-equity, equity-assets) > staleDays {
		f.warnings.Add(diag.Doubtful, name, "%s: its liabilities are book assets of %s less book equity of %s; one table lacks a figure", name, assets, equity)
	}
	if f.liabilities < 0 {
		f.warnings.Add(diag.Doubtful, name, "%s: its liabilities on %s are below zero; check that the tables are in one unit and not swapped", name, f.dates[sheetAssets])
	}
	return f, nil
}

// Few firms are worth less, or more, than these multiples of their book equity.
const leastPriceToBook, mostPriceToBook = 0.01, 100

// doubts returns the warnings about the tables as a whole.
func (r *sheetReader) doubts(sheets []sheet) (warnings diag.List) {
	usual, unusual, separate := 0, 0, false
	for _, f := range sheets {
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
		warnings.Add(diag.Doubtful, "", "SRISK: market values and book equity differ a hundredfold for most firms; {caps} and the books must be in one unit of money")
	}
	if r.SeparateAccounts != nil && !separate {
		warnings.Add(diag.Doubtful, "", "SRISK: {separate-accounts} has no figure for any of the firms by that date, so it changes nothing")
	}
	return warnings
}
