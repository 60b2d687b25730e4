package ledger

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/tailpath/tailpath/internal/read/cell"
	"github.com/tailpath/tailpath/internal/read/contract"
	"github.com/tailpath/tailpath/internal/read/header"
	"github.com/tailpath/tailpath/internal/read/sheet"
)

// usualMultiplier is the shares in a listed option whose file does not say.
const usualMultiplier = 100

// columnTerms returns what a row's columns say of a contract.
func (r *reader) columnTerms(s *section, row sheet.Row) (t contract.Terms) {
	for _, role := range []header.Role{header.Right, header.Kind} {
		for _, c := range s.columns[role] {
			if text := row.Cell(c); len(text) > 1 && len(text) < 16 || role == header.Right || s.has(header.Strike) {
				t.Right = cmp.Or(t.Right, contract.Right(text))
			}
		}
	}
	if !s.has(header.Underlying, header.Strike, header.Multiplier, header.Expiry) {
		return t
	}
	if text := s.cell(row, header.Underlying); !cell.IsBlank(text) {
		t.Underlying = header.Name(text)
	}
	strike, _ := r.number(s, row, header.Strike) // a bad one is none, and the position is then listed as incomplete
	multiplier, _ := r.number(s, row, header.Multiplier)
	t.Strike, t.Multiplier = max(strike.Value, 0), max(multiplier.Value, 0)
	const unixSerial = 25569 // a spreadsheet's number for 1970-01-01
	if serial, err := strconv.ParseFloat(s.cell(row, header.Expiry), 64); err == nil && serial > unixSerial && serial < 3*unixSerial {
		t.Expiry = int32(serial) - unixSerial
	} else if text := s.cell(row, header.Expiry); text != "" {
		t.Expiry = contract.Expiry(text, r.opt.Order)
	}
	return t
}

// findContract makes an entry an option or a future if its name, its description or its columns say so.
func (r *reader) findContract(e *Entry, says kindWords) {
	s := e.section
	t, inName := r.columnTerms(s, e.row()), false
	isOption := t.Right != 0 && !says.fund || says.option
	if named, ok := contract.Option(e.Name); ok {
		t, isOption, inName = t.Or(named), true, true
	}
	for _, role := range []header.Role{header.Symbol, header.Description} {
		for _, c := range s.columns[role] {
			if text := e.row().Cell(c); text != e.Name {
				if described, ok := contract.Option(text); ok && (isOption || described.IsWhole() && (says.blank || described.Underlying == e.Name)) {
					t, isOption = t.Or(described), true
				}
			}
		}
	}
	if isOption || contract.MayBeOption(e.Name) && optionName().MatchString(e.Name) {
		if !inName && (isTicker(e.Name) && !contract.MayBeOption(e.Name) || t.IsWhole() && t.Underlying == "") {
			t.Underlying = cmp.Or(t.Underlying, e.Name)
		}
		_, onFuture := contract.Future(t.Underlying, false)
		t.Root, t.OnFuture = cmp.Or(t.Root, t.Underlying), t.OnFuture || onFuture || says.onFuture
		if !inName && t.IsWhole() && strings.EqualFold(e.Name, t.Underlying) {
			e.Name = optionSymbol(t)
		}
		e.Class, e.Terms = Option, new(t)
		return
	}
	byColumns := says.blank && t.Underlying != "" && t.Multiplier > 0 && (t.Multiplier != 1 || t.Underlying != e.Name)
	told := byColumns || says.future
	if named, ok := contract.Future(e.Name, told); ok && (told || !says.stock) {
		e.Class, e.Terms = Future, new(t.Or(named))
	}
}

// optionSymbol names an option that its file lists under a ticker.
func optionSymbol(t contract.Terms) string {
	return fmt.Sprintf("%s %s %g %c", t.Underlying, time.Unix(86400*int64(t.Expiry), 0).UTC().Format(time.DateOnly), t.Strike, t.Right)
}

// completeContracts works out the multipliers that values imply, the values that prices imply, and strikes that
// may be in thousandths.
func (l *Ledger) completeContracts() {
	for i := range l.Entries {
		e, t := &l.Entries[i], l.Entries[i].Terms
		priced := e.Shares.N != 0 && e.Price > 0
		if e.Class == Bond && priced && !e.Value.Given && e.Price < 200 {
			e.Value = Amount{e.Shares.N * e.Price / 100, true} // the quantity is the face value, and the price a percentage
		}
		if t == nil {
			continue
		}
		if implied := e.Value.N / (e.Shares.N * e.Price); priced && t.Multiplier == 0 {
			t.Multiplier = roundMultiplier(implied, e.Class)
		}
		if e.Class == Option && priced && !e.Value.Given && (t.Multiplier > 0 || !t.OnFuture) {
			e.Value = Amount{e.Shares.N * e.Price * cmp.Or(t.Multiplier, usualMultiplier), true}
		}
		if t.OtherStrike == 0 {
			continue
		}
		switch closing := l.opt.closing(t.Underlying); {
		case closing == 0 && t.OtherStrike > t.Strike:
			l.note(e.Line, e.Name, "the strike of %s was read as %g, in thousandths; if it is %g, give it in a column headed Strike", e.Name, t.Strike, t.OtherStrike)
		case closing > 0 && math.Abs(math.Log(t.OtherStrike/closing)) < math.Abs(math.Log(t.Strike/closing)):
			t.Strike = t.OtherStrike
		}
	}
}

// roundMultiplier returns the usual contract size that a ratio of value to quantity and price is, or 0.
// A future's value may be its profit, and an option's may be quoted by the contract, which says nothing.
func roundMultiplier(implied float64, class Class) float64 {
	sizes := []float64{2, 2.5, 5, 10, 20, 25, 50, 100, 200, 250, 500, 1000, 5000, 10000, 0.1, 0.5}
	if i := slices.IndexFunc(sizes, func(size float64) bool { return math.Abs(implied/size-1) < 5e-4 }); i >= 0 && (class == Future || sizes[i] > 1) {
		return sizes[i]
	}
	return 0
}
