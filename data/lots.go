package data

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/tailpath/tailpath/diag"
	"github.com/tailpath/tailpath/internal/read/cell"
	"github.com/tailpath/tailpath/internal/read/header"
	"github.com/tailpath/tailpath/internal/read/ledger"
	"github.com/tailpath/tailpath/internal/read/sheet"
	"github.com/tailpath/tailpath/internal/text"
)

// A lot is one row's part of a position, or of the cash.
type lot struct {
	position              int // or -1
	value, shares, weight ledger.Amount
	cells                 ledger.Cells
}

var kinds = map[ledger.Class]Kind{ledger.Option: Option, ledger.Future: Future, ledger.Bond: Bond}

// maxNamesakes is the most instruments of one name that are told apart.
const maxNamesakes = 1000

// gather adds up the rows of each instrument.
func (h *Holdings) gather(entries []ledger.Entry, l *ledger.Ledger) error {
	var firsts []*ledger.Entry                        // of each position
	namesakes := make(map[string][]int, len(entries)) // positions, by name in capitals
	h.lots = make([]lot, len(entries))
	shared, dated := []string{}, false
	for i := range entries {
		e := &entries[i]
		if h.lots[i] = (lot{-1, e.Value, e.Shares, e.Weight, e.Cells()}); e.Class == ledger.Cash {
			h.addCash(e)
			continue
		}
		key := strings.ToUpper(e.Name)
		same := slices.IndexFunc(namesakes[key], func(p int) bool { return isSameInstrument(firsts[p], e) })
		if same < 0 {
			if same = len(namesakes[key]); same == 1 {
				shared = append(shared, key)
			} else if same == maxNamesakes {
				return sheet.Errorf(e.Line, "more than %d different instruments are named %s; name the right column with {name-column}", maxNamesakes, sheet.Quote(e.Name))
			}
			namesakes[key], firsts = append(namesakes[key], len(firsts)), append(firsts, e)
		}
		h.lots[i].position = namesakes[key][same]
		if first := firsts[h.lots[i].position]; !dated && first != e && first.Value.Given && first.Date() != e.Date() {
			h.warn(Assumed, e.Name, e.Line, "%s has values on several dates, which were added up as lots; if they are a history, keep only one date", e.Name)
			dated = true
		}
	}
	h.Positions = make([]Position, len(firsts))
	for i, e := range firsts {
		h.Positions[i] = newPosition(e)
	}
	for i, lot := range h.lots {
		if lot.position >= 0 {
			p := &h.Positions[lot.position]
			p.Price, p.Currency = cmp.Or(p.Price, entries[i].Price), cmp.Or(p.Currency, entries[i].Quoted)
		}
	}
	if failed := addLots(h.Positions, h.lots); failed >= 0 {
		return sheet.Errorf(entries[failed].Line, "the rows of %s are sized in different ways; give each a value", sheet.Quote(entries[failed].Name))
	}
	for _, key := range shared {
		h.tellApart(namesakes, key, firsts, l.Closing(firsts[namesakes[key][0]].Name))
	}
	return nil
}

func newPosition(e *ledger.Entry) Position {
	p := Position{Name: e.Name, Kind: cmp.Or(kinds[e.Class], Stock), Converted: e.Converted, Rate: e.Rate}
	if e.Value.Given {
		p.ValueCurrency = e.Currency
	}
	if t := e.Terms; t != nil {
		p.Terms = Terms{Underlying: t.Underlying, Root: t.Root, Strike: t.Strike, Right: map[byte]Right{'C': Call, 'P': Put}[t.Right], Multiplier: t.Multiplier, OnFuture: t.OnFuture}
		if t.Expiry != 0 {
			p.Terms.Expiry = unixEpoch + Date(t.Expiry)
		}
	}
	return p
}

// addLots sizes each position by the best measure that all its lots have. It returns the first lot that leaves none, or -1.
func addLots(positions []Position, lots []lot) (failed int) {
	lacks := make([][3]bool, len(positions))
	for i, l := range lots {
		if l.position < 0 {
			continue
		}
		p, lack := &positions[l.position], &lacks[l.position]
		p.Value, p.Shares, p.Weight = p.Value+l.value.N, p.Shares+l.shares.N, p.Weight+l.weight.N
		if *lack = [3]bool{lack[0] || !l.value.Given, lack[1] || !l.shares.Given, lack[2] || !l.weight.Given}; *lack == [3]bool{true, true, true} {
			return i
		}
	}
	for i := range positions {
		p := &positions[i]
		p.Measure = [...]Measure{ByValue, ByShares, ByWeight}[slices.Index(lacks[i][:], false)]
		for k, sum := range [...]*float64{&p.Value, &p.Shares, &p.Weight} {
			if lacks[i][k] {
				*sum = 0
			}
		}
	}
	return -1
}

// isSameInstrument reports whether two rows of one name are lots of one position. A ticker may be two companies'
// on two exchanges, and a root that of two contracts.
func isSameInstrument(a, b *ledger.Entry) bool {
	if a.Class != b.Class || a.Currency != "" && b.Currency != "" && !cell.SameCurrency(a.Currency, b.Currency) {
		return false
	}
	if s, t := a.Terms, b.Terms; s != nil && t != nil {
		return s.Strike == t.Strike && s.Right == t.Right && s.Expiry == t.Expiry && (s.Multiplier == t.Multiplier || s.Multiplier*t.Multiplier == 0)
	}
	each := func(e *ledger.Entry) float64 { return cmp.Or(e.Value.N, e.Weight.N) / e.Shares.N }
	apart := math.Abs(math.Log(each(a) / each(b)))
	if (math.IsInf(apart, 0) || !(apart > 0.1)) && (a.Quoted == "" || b.Quoted == "" || cell.SameCurrency(a.Quoted, b.Quoted)) {
		return true
	}
	these, those := a.OtherNames(), b.OtherNames()
	if len(these) == 0 || len(those) == 0 {
		return true
	}
	x, y := header.Key(these[0]), header.Key(those[0])
	return strings.HasPrefix(x, y) || strings.HasPrefix(y, x)
}

// tellApart renames all but one of the positions that share a name. That one is the stock priced nearest its close.
func (h *Holdings) tellApart(namesakes map[string][]int, key string, firsts []*ledger.Entry, closing float64) {
	distance := func(i int) float64 {
		p := h.Positions[i]
		if d := math.Abs(math.Log(cmp.Or(p.Price, p.Value/p.Shares) / closing)); p.Kind == Stock && d < 1e3 {
			return d
		} else if p.Kind == Stock {
			return 1e3
		}
		return 1e6
	}
	keeper := slices.MinFunc(namesakes[key], func(a, b int) int { return cmp.Compare(distance(a), distance(b)) })
	kept := h.Positions[keeper]
	for _, i := range namesakes[key] {
		p, e := &h.Positions[i], firsts[i]
		if i == keeper {
			continue
		}
		mark := string(p.Kind)
		if names := e.OtherNames(); p.Kind == Stock && cell.SameCurrency(e.Currency, firsts[keeper].Currency) && len(names) > 0 {
			mark = names[0]
		} else if p.Kind == Stock {
			mark = cmp.Or(e.Currency, mark)
		}
		for n := 1; n == 1 || namesakes[strings.ToUpper(p.Name)] != nil; n++ {
			p.Name = strings.Replace(fmt.Sprintf("%s (%s %d)", e.Name, mark, n), " 1)", ")", 1)
		}
		namesakes[strings.ToUpper(p.Name)] = []int{i}
		if p.Kind == Stock && kept.Kind == Stock {
			h.warn(Assumed, kept.Name, e.Line, "%s is also on line %d, at another price or in another currency; this row is kept apart as %s, which {proxy} can give a series",
				e.Name, firsts[keeper].Line, sheet.Quote(p.Name))
		}
	}
}

// Headings returns those of the file's columns of text, by which the holdings can be split.
func (h *Holdings) Headings() (headings []string) {
	for _, c := range h.Layout.Columns {
		if c.isText && c.Heading != "" && !slices.Contains(headings, c.Heading) {
			headings = append(headings, c.Heading)
		}
	}
	return headings
}

// Split returns the holdings as they were read, with a position for each name and each cell of a column, such as a sector or an
// account. The cell is its Group. A name in two accounts then occurs twice.
func (h *Holdings) Split(heading string) (*Holdings, error) {
	type part struct {
		position int
		group    string
	}
	split := *h
	split.Positions, split.lots = nil, slices.Clone(h.lots)
	parts, spellings, found := map[part]int{}, map[string]string{}, false
	for i, l := range h.lots {
		if l.position < 0 || l.position >= len(h.Positions) {
			continue
		}
		group, has := l.cells.Under(heading)
		key := part{l.position, strings.ToUpper(group)}
		found, spellings[key.group] = found || has, cmp.Or(spellings[key.group], group)
		if _, ok := parts[key]; !ok {
			p := h.Positions[l.position]
			p.Group, p.Value, p.Shares, p.Weight = spellings[key.group], 0, 0, 0
			parts[key], split.Positions = len(split.Positions), append(split.Positions, p)
		}
		split.lots[i].position = parts[key]
	}
	if !found && len(h.Positions) > 0 {
		return nil, diag.New(diag.BadInput, h.Source, "%s has no column %s; its columns of text are %s", h.Source, sheet.Quote(heading), cmp.Or(text.List(h.Headings(), 12), "none"))
	}
	addLots(split.Positions, split.lots)
	for key, i := range parts {
		split.Positions[i].Measure = h.Positions[key.position].Measure
	}
	return &split, nil
}
