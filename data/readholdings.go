package data

import (
	"cmp"
	"context"
	"errors"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/tailpath/tailpath/diag"
	"github.com/tailpath/tailpath/internal/read/cell"
	"github.com/tailpath/tailpath/internal/read/ledger"
	"github.com/tailpath/tailpath/internal/read/sheet"
)

// ReadHoldings reads a broker's export or a typed list of positions. It merges the lots and
// accounts of each name, sets cash aside, checks the sums against any total rows, and refuses
// amounts in different currencies.
func ReadHoldings(ctx context.Context, name string, r io.Reader, opt Options) (*Holdings, error) {
	return readOneSheet(ctx, name, r, opt, ledger.ErrNoTable, func(s *sheet.Sheet) (*Holdings, error) {
		l, err := ledger.Read(s, ledger.Options{Decimal: opt.decimal()})
		if err != nil {
			return nil, err
		}
		h := &Holdings{Source: name}
		err = h.fill(l)
		h.Warnings = worded(h.Findings)
		return h, err
	})
}

func (h *Holdings) fill(l *ledger.Ledger) error {
	for _, n := range l.Notes {
		h.warn(Assumed, "", n.Line, "%s", n.Text)
	}
	entries, err := h.checkTotals(l.Entries)
	if err != nil {
		return err
	}
	if err := h.scaleWeights(entries, l.PercentHeading); err != nil {
		return err
	}
	nameDerivatives(entries)
	var names []string
	lots := map[string][]ledger.Entry{}
	for _, e := range entries {
		if err := h.checkCurrency(e); err != nil {
			return err
		}
		switch key := strings.ToUpper(e.Name); {
		case !e.IsSized():
			h.warn(LeftOut, e.Name, e.Line, "%s has no value, shares or weight, and was left out", e.Name)
		case e.Class == ledger.Cash && e.Value.Given:
			h.Cash += e.Value.N
		case e.Class == ledger.Cash:
			h.CashWeight += e.Weight.N
		default:
			if lots[key] == nil {
				names = append(names, key)
			}
			lots[key] = append(lots[key], e)
		}
	}
	dated := false
	for _, name := range names {
		if first, last := lots[name][0], lots[name][len(lots[name])-1]; first.Date != last.Date && first.Value.Given && !dated {
			h.warn(Assumed, last.Name, last.Line, "%s has values on several dates, which were added up as lots; if they are a history, keep only one date", last.Name)
			dated = true
		}
		p, err := mergeLots(lots[name])
		if err != nil {
			return err
		}
		h.Positions = append(h.Positions, p)
	}
	if len(h.Positions) == 0 {
		return errors.New("the file lists no positions")
	}
	return nil
}

func (h *Holdings) warn(kind diag.Kind, subject string, line int, format string, args ...any) {
	h.Findings.Add(kind, cmp.Or(subject, h.Source), "holdings, line %d: %v", line, diag.New(kind, "", format, args...))
}

func (h *Holdings) checkCurrency(e ledger.Entry) error {
	if e.Currency == "" {
		return nil
	}
	if h.Currency != "" && !cell.SameCurrency(h.Currency, e.Currency) {
		return sheet.Errorf(e.Line, "%s is in %s and the rows above are in %s; different currencies cannot be added up, so convert them to one",
			sheet.Quote(e.Name), e.Currency, h.Currency)
	}
	if len(h.Currency) != len("USD") || strings.Trim(h.Currency, "ABCDEFGHIJKLMNOPQRSTUVWXYZ") != "" {
		h.Currency = e.Currency
	}
	return nil
}

var kinds = map[ledger.Class]Kind{ledger.Option: Option, ledger.Future: Future, ledger.Bond: Bond}

// nameDerivatives keeps an option, future or bond that is listed under a stock's ticker apart from the stock.
func nameDerivatives(entries []ledger.Entry) {
	stocks := map[string]bool{}
	for _, e := range entries {
		if e.Class == ledger.Stock {
			stocks[strings.ToUpper(e.Name)] = true
		}
	}
	for i, e := range entries {
		if kind, ok := kinds[e.Class]; ok && stocks[strings.ToUpper(e.Name)] {
			entries[i].Name += " (" + string(kind) + ")"
		}
	}
}

func mergeLots(lots []ledger.Entry) (Position, error) {
	p := Position{Name: lots[0].Name, Kind: cmp.Or(kinds[lots[0].Class], Stock)}
	for _, size := range []struct {
		measure Measure
		sum     *float64
		of      func(ledger.Entry) ledger.Amount
	}{
		{ByValue, &p.Value, func(e ledger.Entry) ledger.Amount { return e.Value }},
		{ByShares, &p.Shares, func(e ledger.Entry) ledger.Amount { return e.Shares }},
		{ByWeight, &p.Weight, func(e ledger.Entry) ledger.Amount { return e.Weight }},
	} {
		if slices.ContainsFunc(lots, func(e ledger.Entry) bool { return !size.of(e).Given }) {
			continue
		}
		p.Measure = cmp.Or(p.Measure, size.measure)
		for _, e := range lots {
			*size.sum += size.of(e).N
		}
	}
	for _, e := range lots {
		p.Price = cmp.Or(p.Price, e.Price)
	}
	if p.Measure == "" {
		return p, sheet.Errorf(lots[len(lots)-1].Line, "the rows of %s are sized in different ways; give each a value", sheet.Quote(p.Name))
	}
	return p, nil
}

// mostLeverage is the gross weight above which weights must be in percent.
const mostLeverage = 10

// scaleWeights turns weights written without a % sign into fractions.
func (h *Holdings) scaleWeights(entries []ledger.Entry, percentHeading bool) error {
	var gross, net float64
	line := 0 // of a row that only its weight sizes
	for _, e := range entries {
		if !e.InPercent {
			gross, net = gross+math.Abs(e.Weight.N), net+e.Weight.N
		}
		if !e.InPercent && e.Weight.Given && !e.Value.Given && !e.Shares.Given {
			line = cmp.Or(line, e.Line)
		}
	}
	// A workbook holds fractions under a heading that says percent.
	if gross <= mostLeverage && (!percentHeading || math.Abs(net-1) < 0.01) {
		return nil
	}
	if line > 0 && gross > 100*mostLeverage {
		return sheet.Errorf(line, "the weights add up to %.6g, too much even for percent; if they are money, head the column Value", gross)
	}
	if line > 0 && !percentHeading && math.Abs(net-100) > 1 {
		h.warn(Assumed, "", line, "the weights add up to %.6g and were read as percent; write a %% sign after each to say so", net)
	}
	for i := range entries {
		if !entries[i].InPercent {
			entries[i].Weight.N /= 100
		}
	}
	return nil
}
