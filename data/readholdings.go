package data

import (
	"cmp"
	"context"
	"errors"
	"io"
	"math"

	"github.com/tailpath/tailpath/diag"
	"github.com/tailpath/tailpath/internal/read/ledger"
)

// ReadHoldings is [Reader.Holdings] with no prices to go by, and refuses amounts in different currencies, and cash alone.
func ReadHoldings(ctx context.Context, name string, r io.Reader, opt Options) (*Holdings, error) {
	h, err := Reader{Options: opt}.Holdings(ctx, name, r)
	if err == nil && len(h.Positions) == 0 {
		err = inFile(name, errNoPositions)
	}
	if err == nil {
		err = h.CheckOneCurrency()
	}
	if err != nil {
		return nil, err
	}
	return h, nil
}

var errNoPositions = errors.New("the file lists no positions")

// Holdings reads a broker's export or a typed list of positions. It merges the lots and accounts of each name,
// sets cash aside, and checks the sums against any total rows. Values that the file gives no rate for stay in their
// own currencies.
func (r Reader) Holdings(ctx context.Context, name string, file io.Reader) (*Holdings, error) {
	return readLedger(ctx, name, file, r, false, func(l *ledger.Ledger) (*Holdings, error) {
		h := &Holdings{Source: name, Findings: findings(l, "holdings", name)}
		err := h.fill(l)
		h.Warnings = worded(h.Findings)
		return h, err
	})
}

func (h *Holdings) fill(l *ledger.Ledger) error {
	entries, err := h.checkTotals(l)
	if err != nil {
		return err
	}
	if err := h.scaleWeights(entries, l.PercentHeading); err != nil {
		return err
	}
	sized := entries[:0]
	for i := range entries {
		e := &entries[i]
		if !e.IsSized() {
			h.warn(LeftOut, e.Name, e.Line, "%s has no value, shares or weight, and was left out", e.Name)
			l.Pass(e.Line, "no value, shares or weight")
			continue
		}
		h.checkSize(e)
		sized = append(sized, *e)
	}
	h.Layout.describe(l, sized)
	h.chooseCurrency(sized, l.Currency)
	if err := h.gather(sized, l); err != nil {
		return err
	}
	if len(h.Positions) == 0 && h.Cash == 0 && h.CashWeight == 0 && len(h.Balances) == 0 {
		return errNoPositions
	}
	return nil
}

// maxFindings bounds the warnings about single rows.
const maxFindings = 200

func (h *Holdings) warn(kind diag.Kind, subject string, line int, format string, args ...any) {
	switch n := len(h.Findings); {
	case n < maxFindings:
		h.Findings.Add(kind, cmp.Or(subject, h.Source), "holdings, line %d: %v", line, diag.New(kind, "", format, args...))
	case n == maxFindings:
		h.Findings.Add(diag.Doubtful, h.Source, "holdings, line %d: there is more to doubt from here on, which is not listed", line)
	}
}

// checkSize warns of a stock whose value cannot be that of its shares. A value of 0 gives way to them.
func (h *Holdings) checkSize(e *ledger.Entry) {
	if e.Class != ledger.Stock || !e.Value.Given || e.Shares.N == 0 {
		return
	}
	_, per := MajorUnit(e.Quoted)
	switch ratio := e.Value.N * per / (e.Shares.N * e.Price); {
	case e.Value.N == 0 && math.Abs(e.Shares.N)*cmp.Or(e.Price, 1) >= 1 && !e.IsWorthless():
		h.warn(Assumed, e.Name, e.Line, "%s has %g shares and a value of 0, so its shares were used", e.Name, e.Shares.N)
		e.Value.Given, e.Converted = false, false
	case e.Price > 0 && !e.Converted && math.Abs(e.Value.N) > 1 && (ratio > 50 || ratio < 1.0/500):
		h.warn(diag.Doubtful, e.Name, e.Line, "the value of %s is %.4g times its shares at its price; it may be an option or a future, or in another unit", e.Name, ratio)
	}
}
