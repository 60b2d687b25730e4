package portfolio

import (
	"slices"
	"strings"

	"github.com/tailpath/tailpath/internal/ticker"
)

// An index is a stock index under the names of its series, its options and its funds, as [ticker.IndexKey] spells them.
type index struct {
	names      string // the first is the usual one
	currency   string
	multiplier float64            // of its options
	minis      map[string]float64 // indices that are a fixed multiple of it
	funds      map[string]float64 // and funds, whose price is about that multiple
	futures    map[string]float64 // roots, with their multipliers
}

type multiples = map[string]float64

var indices = []index{
	{"SPX SP500 GSPC SANDP500 US500 SPXW SPXPM", "USD", 100, multiples{"XSP": 0.1}, multiples{"SPY": 0.1, "IVV": 0.1, "VOO": 0.092}, multiples{"ES": 50, "MES": 5, "SP": 250}},
	{"NDX NASDAQ100 NDXP", "USD", 100, multiples{"XND": 0.01, "NQX": 0.2}, multiples{"QQQ": 0.0243}, multiples{"NQ": 20, "MNQ": 2}},
	{"RUT RUSSELL2000 RUTW", "USD", 100, multiples{"MRUT": 0.1}, multiples{"IWM": 0.0993}, multiples{"RTY": 50, "M2K": 5}},
	{"DJI DJIA DOWJONES INDU", "USD", 100, multiples{"DJX": 0.01}, multiples{"DIA": 0.01}, multiples{"YM": 5, "MYM": 0.5}},
	{"SP400 SANDP400", "USD", 100, nil, multiples{"MDY": 0.183}, multiples{"EMD": 100}},
	{"OEX SP100 SANDP100 XEO", "USD", 100, nil, nil, nil},
	{"SX5E STOXX50E EUROSTOXX50 STOXX50 ESTX50 OESX", "EUR", 10, nil, nil, multiples{"FESX": 10, "FSXE": 1}},
	{"SXXP STOXX600 STOXXEUROPE600 STOXX", "EUR", 50, nil, nil, multiples{"FXXP": 50}},
	{"DAX DAX40 GDAXI ODAX", "EUR", 5, nil, nil, multiples{"FDAX": 25, "FDXM": 5, "FDXS": 1}},
	{"CAC40 FCHI", "EUR", 10, nil, nil, multiples{"FCE": 10}},
	{"FTSE FTSE100 UKX", "GBP", 10, nil, nil, multiples{"Z": 10}},
	{"SSMI OSMI SMI", "CHF", 10, nil, nil, multiples{"FSMI": 10}},
	{"N225 NIKKEI225 NIKKEI NKY", "JPY", 1000, nil, nil, multiples{"NIY": 500, "NKD": 5}},
	{"HSI HANGSENG", "HKD", 50, nil, nil, multiples{"HSI": 50, "MHI": 10}},
}

// dollarFutures settle in dollars on an index that is in another currency.
var dollarFutures = []string{"NKD"}

// otherMultipliers are those of other common futures. They only give the likely size of a position that lacks its own.
var otherMultipliers = multiples{
	"CL": 1000, "MCL": 100, "BZ": 1000, "NG": 10000, "RB": 42000, "HO": 42000, "GC": 100, "MGC": 10, "SI": 5000, "HG": 25000, "PL": 50,
	"ZT": 2000, "ZF": 1000, "ZN": 1000, "TN": 1000, "ZB": 1000, "UB": 1000, "SR3": 2500, "FGBL": 1000, "FGBM": 1000, "FGBS": 1000,
	"ZC": 50, "ZS": 50, "ZW": 50, "6E": 125000, "6B": 62500, "6J": 12500000, "VX": 1000, "VXM": 100, "BTC": 5, "MBT": 0.1,
}

// An indexName is one of an index's names.
type indexName struct {
	*index
	multiple float64 // of the index's level
	isFund   bool
}

var indexNames = func() map[string]indexName {
	names := map[string]indexName{}
	for i := range indices {
		x := &indices[i]
		for name := range strings.FieldsSeq(x.names) {
			names[name] = indexName{x, 1, false}
		}
		for name, multiple := range x.minis {
			names[name] = indexName{x, multiple, false}
		}
		for name, multiple := range x.funds {
			names[name] = indexName{x, multiple, true}
		}
	}
	return names
}()

// indexNamed returns the index that a name means, or one whose index is nil.
func indexNamed(name string) indexName { return indexNames[ticker.IndexKey(name)] }

// indexFuture returns the usual name of the index that a future's root is on, and the future's multiplier, or zeros.
func indexFuture(root string) (name string, multiplier float64) {
	if at := slices.IndexFunc(indices, func(x index) bool { return x.futures[root] > 0 }); at >= 0 {
		return strings.Fields(indices[at].names)[0], indices[at].futures[root]
	}
	return "", 0
}

// tracker returns the series that best stands for an index, or "": one that is modelled, then one that is no fund, then the first.
func (v *valuer) tracker(x *index) (best string) {
	rank := func(series string) (faults int) {
		if v.whyNotModelled(series) != nil {
			faults += 2
		}
		if indexNamed(series).isFund {
			faults++
		}
		return faults
	}
	for _, series := range v.trackers[x] {
		if best == "" || rank(series) < rank(best) {
			best = series
		}
	}
	return best
}
