package data

import (
	"cmp"
	"math"
	"slices"

	"github.com/tailpath/tailpath/diag"
	"github.com/tailpath/tailpath/internal/read/cell"
	"github.com/tailpath/tailpath/internal/read/ledger"
	"github.com/tailpath/tailpath/internal/read/sheet"
)

const (
	mostLeverage = 10   // the gross weight above which weights must be in percent
	mostNet      = 1.25 // the net weight, cash included, above which they may not be meant
)

// scaleWeights turns weights written without a % sign into fractions, and doubts a sum that a book would not have.
func (h *Holdings) scaleWeights(entries []ledger.Entry, percentHeading bool) error {
	var gross, net, signed float64
	line, bare := 0, 0 // of a row that only its weight sizes, and of one without a % sign
	for i := range entries {
		e := &entries[i]
		if e.InPercent {
			signed += e.Weight.N
		} else {
			gross, net = gross+math.Abs(e.Weight.N), net+e.Weight.N
		}
		if e.Weight.Given && !e.Value.Given && !e.Shares.Given {
			if line = cmp.Or(line, e.Line); !e.InPercent {
				bare = cmp.Or(bare, e.Line)
			}
		}
	}
	// A workbook may hold fractions under a heading that says percent.
	inPercent := gross > mostLeverage || percentHeading && math.Abs(net-1) >= 0.01
	sum := signed + net
	if inPercent {
		sum = signed + net/100
	}
	switch {
	case bare > 0 && gross > 100*mostLeverage:
		return sheet.Errorf(bare, "the weights add up to %.6g, too much even for percent; if they are money, head the column Value", gross)
	case bare > 0 && inPercent && !percentHeading && math.Abs(net-100) > 1:
		h.warn(Assumed, "", bare, "the weights add up to %.6g and were read as percent; write a %% sign after each to say so", net)
	case bare > 0 && inPercent && gross+100*math.Abs(signed) < 2:
		h.warn(Assumed, "", bare, "the weights were read as percent, as their heading says, and make only %.3g%% of the book; if they are fractions, head the column Weight", gross)
	case bare > 0 && !inPercent && (sum > mostNet || gross > 4):
		h.warn(Assumed, "", bare, "the weights were read as fractions, and their sizes add up to %.0f%% of the book; if they are in percent, write a %% sign after each, "+
			"and if they are of several books, keep one", 100*gross)
	case line > 0 && sum > mostNet:
		h.warn(diag.Doubtful, "", line, "the weights add up to %.0f%% of the book; if they are of several books, keep one, and if it borrows, add a row of negative cash", 100*sum)
	}
	for i := range entries {
		if inPercent && !entries[i].InPercent {
			entries[i].Weight.N /= 100
		}
	}
	return nil
}

// ValueWeights returns holdings that have shares and weights, and no values, with every position sized. The rows that have a price
// in the holdings' money give the net asset value, and the others keep their weight of it, which needs no exchange rate.
// If none has a price, all are sized by weight. price gives 0 for none. Any other holdings are returned as they are.
func (h *Holdings) ValueWeights(price func(Position) float64) *Holdings {
	if !h.hasWeightsBesideShares() {
		return h
	}
	valued := *h
	valued.Positions, valued.Balances = slices.Clone(h.Positions), slices.Clone(h.Balances)
	prices := make([]float64, len(h.Positions))
	var money, weights float64
	for i, p := range h.Positions {
		if major, _ := MajorUnit(p.Currency); p.Kind == Stock && p.Measure == ByShares && p.Weight != 0 && cell.SameCurrency(cmp.Or(major, h.Currency), h.Currency) {
			prices[i] = price(p)
		}
		if prices[i] > 0 {
			money, weights = money+math.Abs(p.Shares)*prices[i], weights+math.Abs(p.Weight)
		}
	}
	if weights == 0 {
		for i := range valued.Positions {
			valued.Positions[i].Measure = ByWeight
		}
		valued.Cash, valued.CashWeight = 0, h.cashWeight()
		for i := range valued.Balances {
			valued.Balances[i].Amount, valued.Balances[i].Value = 0, 0
		}
		return &valued
	}
	nav := money / weights
	for i := range valued.Positions {
		if p := &valued.Positions[i]; prices[i] == 0 && p.Measure != ByValue {
			major, _ := MajorUnit(p.Currency)
			p.Measure, p.Value, p.ValueCurrency, p.Converted = ByValue, p.Weight*nav, "", !cell.SameCurrency(cmp.Or(major, h.Currency), h.Currency)
		}
	}
	valued.Cash, valued.CashWeight = h.Cash+h.CashWeight*nav, 0
	for i, b := range valued.Balances {
		if b.Value == 0 && b.Amount != 0 {
			valued.Cash += b.Weight * nav
		}
		valued.Balances[i].Value = cmp.Or(b.Value, b.Weight*nav)
	}
	return &valued
}

func (h *Holdings) hasWeightsBesideShares() bool {
	counted, weighed := 0, 0
	for _, p := range h.Positions {
		switch {
		case p.Measure == ByValue && p.Kind == Stock:
			return false
		case p.Measure == ByShares && p.Weight != 0:
			weighed++
			fallthrough
		case p.Measure == ByShares && p.Kind == Stock && p.Shares != 0:
			counted++
		}
	}
	return weighed > 0 && (weighed == counted || !slices.ContainsFunc(h.lots, func(l lot) bool { return l.position >= 0 && !l.weight.Given }))
}

// cashWeight returns the weight of all cash, that which also has an amount included.
func (h *Holdings) cashWeight() (weight float64) {
	for _, l := range h.lots {
		if l.position < 0 {
			weight += l.weight.N
		}
	}
	return cmp.Or(weight, h.CashWeight)
}
