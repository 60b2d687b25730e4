package tui

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/tailpath/tailpath/data"
	"github.com/tailpath/tailpath/internal/setting"
	"github.com/tailpath/tailpath/internal/table"
	"github.com/tailpath/tailpath/internal/text"
	"github.com/tailpath/tailpath/tui/internal/widget"
)

// A positionEdit gives a position a new size, or adds one. The holdings' file is never changed.
type positionEdit struct {
	Name    string       `json:"name"`
	Measure data.Measure `json:"measure"`
	Size    float64      `json:"size"`
}

const maxPositionSize = 1e15

func (e positionEdit) validate() error {
	switch {
	case e.Name == "":
		return errors.New("a position needs a name")
	case !slices.Contains([]data.Measure{data.ByValue, data.ByShares, data.ByWeight}, e.Measure):
		return fmt.Errorf("%s: the measure %q is not value, shares or weight", e.Name, e.Measure)
	case !(math.Abs(e.Size) <= maxPositionSize):
		return fmt.Errorf("%s: the size must be within ±%g", e.Name, maxPositionSize)
	}
	return nil
}

func (e positionEdit) apply(p data.Position) data.Position {
	price := 0.0 // the holdings' own, which an edit keeps
	if p.Measure == data.ByValue && p.Value*p.Shares > 0 {
		price = p.Value / p.Shares
	}
	p = data.Position{Name: p.Name, Kind: p.Kind, Price: p.Price, Measure: e.Measure}
	switch {
	case e.Measure == data.ByWeight:
		p.Weight = e.Size
	case e.Measure == data.ByShares && price == 0:
		p.Shares = e.Size
	case e.Measure == data.ByShares:
		p.Measure, p.Value, p.Shares = data.ByValue, e.Size*price, e.Size
	case price == 0:
		p.Value = e.Size
	default:
		p.Value, p.Shares = e.Size, e.Size/price
	}
	return p
}

// sizeOf returns the edit that would leave a position as it is.
func sizeOf(p data.Position) positionEdit {
	sizes := map[data.Measure]float64{data.ByValue: p.Value, data.ByShares: p.Shares, data.ByWeight: p.Weight}
	return positionEdit{p.Name, p.Measure, sizes[p.Measure]}
}

// indexOfPosition finds a position by its name, as it is written or as it is shown.
func indexOfPosition(h *data.Holdings, name string) int {
	return slices.IndexFunc(h.Positions, func(p data.Position) bool { return p.Name == name || text.Clean(p.Name) == name })
}

// edited returns a copy of h, which may be nil, with the edits made.
func edited(h *data.Holdings, edits []positionEdit) *data.Holdings {
	if len(edits) == 0 {
		return h
	}
	out := &data.Holdings{Source: "the typed positions"}
	if h != nil {
		*out = *h
		out.Positions = slices.Clone(h.Positions)
	}
	for _, edit := range edits {
		if i := indexOfPosition(out, edit.Name); i >= 0 {
			out.Positions[i] = edit.apply(out.Positions[i])
		} else {
			out.Positions = append(out.Positions, edit.apply(data.Position{Name: edit.Name, Kind: data.Stock}))
		}
	}
	return out
}

// holdings returns the book with its edits, or nil.
func (a *app) holdings() *data.Holdings {
	if in := a.jobs.inputs.Value; in != nil {
		return edited(in.Holdings, a.analysis.Edits)
	}
	return nil
}

func (a *app) position(name string) (p data.Position, held bool) {
	if h := a.holdings(); h != nil {
		if i := indexOfPosition(h, name); i >= 0 {
			return h.Positions[i], true
		}
	}
	return p, false
}

func (a *app) undoEdit(name string) {
	a.analysis.Edits = slices.DeleteFunc(slices.Clone(a.analysis.Edits), func(e positionEdit) bool { return text.Clean(e.Name) == text.Clean(name) })
}

func (a *app) setPosition(edit positionEdit) error {
	if err := edit.validate(); err != nil {
		return err
	}
	a.undoEdit(edit.Name)
	a.analysis.Edits = append(a.analysis.Edits, edit)
	a.book.positions.table.Choose(text.Clean(edit.Name))
	return nil
}

func (a *app) scalePosition(name string, factor float64) {
	p, held := a.position(name)
	if !held {
		return
	}
	edit := sizeOf(p)
	was := edit.Size
	edit.Size *= factor
	// Whole shares stay whole, unless they are so few that nothing would change.
	if whole := math.Round(edit.Size); edit.Measure == data.ByShares && was == math.Round(was) && whole != was {
		edit.Size = whole
	}
	if err := a.setPosition(edit); err != nil {
		a.fail(err)
	}
}

// askPosition edits the position of this name, or adds one. Typing any one of its sizes sets that.
func (a *app) askPosition(name string) {
	p, held := a.position(name)
	edit, title := positionEdit{Name: name}, "Add a position"
	if held {
		edit, title = sizeOf(p), "Edit "+text.Clean(name)
	}
	size := func(measure data.Measure, c setting.Type[float64], was float64, help string) widget.Field {
		field := widget.Field{Label: strings.ToUpper(string(measure[:1])) + string(measure[1:]), Help: help + " Negative is short; cash stays as it is."}
		show := func(v float64) string { return bind("", &v, c, "").Value }
		if edit.Measure == measure {
			field.Value = show(edit.Size)
		} else if was != 0 && edit == sizeOf(p) {
			field.Empty = "now " + show(was)
		}
		field.Set = func(s string) error {
			v, err := c.Parse(s)
			if err == nil {
				edit.Measure, edit.Size = measure, v
			}
			return err
		}
		return field
	}
	a.ask(title, func() []widget.Field {
		sizes := []widget.Field{
			size(data.ByValue, setting.Amount, p.Value, "In the book's money, such as 1.5m."),
			size(data.ByShares, setting.Amount, p.Shares, "A number of shares, instead of a value."),
			size(data.ByWeight, setting.Fraction, p.Weight, "A share of NAV, such as 5%, for a book of weights."),
		}
		if held && p.Measure == data.ByWeight {
			return sizes[2:]
		}
		if held {
			return sizes[:2]
		}
		named := a.fields(setting.List{setting.Of(&edit.Name, "name", setting.Series, "one of the open series; type the start of its name, or step through with ← and →")})[0]
		if name != "" {
			return append(sizes, named)
		}
		return append([]widget.Field{named}, sizes...)
	}, func() error {
		if edit.Measure == "" {
			return widget.ErrNextField
		}
		if held && edit == sizeOf(p) {
			return nil
		}
		return a.setPosition(edit)
	})
}

// holdingsTable is the book in the form that --holdings reads.
func holdingsTable(h *data.Holdings) table.Table {
	var t table.Table
	for key := range strings.FieldsSeq("name value shares price weight type currency fx_rate_to_base underlying strike expiry right multiplier group") {
		t.Columns = append(t.Columns, table.Column{Key: key})
	}
	given := func(v float64, present bool) table.Cell {
		if !present {
			return table.Missing()
		}
		return table.Money(v)
	}
	stated := func(v float64) table.Cell { return given(v, v != 0) }
	for _, p := range h.Positions {
		currency, per := data.MajorUnit(cmp.Or(p.Currency, p.ValueCurrency))
		if p.Converted && p.Rate > 0 {
			p.Value /= p.Rate // each row is written in its own currency
		} else if p.Converted {
			currency, p.Price = h.Currency, 0
		}
		t.Add(table.Text(p.Name), given(p.Value, p.Measure == data.ByValue), given(p.Shares, p.Measure == data.ByShares || p.Shares != 0),
			given(p.Price/per, p.Price != 0 && (p.Measure == data.ByShares || p.Kind == data.Future)), given(p.Weight, p.Measure == data.ByWeight), table.Text(string(p.Kind)),
			table.Text(currency), stated(p.Rate), table.Text(p.Terms.Underlying), stated(p.Terms.Strike/per), table.Text(p.Terms.Expiry.String()),
			table.Text(string(p.Terms.Right)), stated(p.Terms.Multiplier), table.Text(p.Group))
	}
	addCash := func(amount, weight float64, currency string, rate float64) {
		row := slices.Repeat([]table.Cell{table.Text("")}, len(t.Columns))
		row[0], row[1], row[4], row[5], row[6], row[7] = table.Text("Cash"), stated(amount), stated(weight), table.Text("cash"), table.Text(currency), stated(rate)
		t.Add(row...)
	}
	cash := h.Cash
	for _, b := range h.Balances {
		if b.Amount != 0 && b.Currency != h.Currency {
			cash -= b.Value
			addCash(b.Amount, 0, b.Currency, b.Value/b.Amount)
		}
	}
	if cash != 0 || h.CashWeight != 0 {
		addCash(cash, h.CashWeight, h.Currency, 0)
	}
	var used []string
	for i, c := range t.Columns {
		if i <= 5 || slices.ContainsFunc(t.Rows, func(row []table.Cell) bool { return row[i].Text != "" && !math.IsNaN(row[i].Value) }) {
			used = append(used, c.Key)
		}
	}
	return t.Only(used...)
}
