package tui

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/tailpath/tailpath/data"
	"github.com/tailpath/tailpath/finance/portfolio"
	"github.com/tailpath/tailpath/internal/setting"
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
	p.Measure, p.Value, p.Shares, p.Weight = e.Measure, 0, 0, 0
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
	if i := slices.IndexFunc(h.Positions, func(p data.Position) bool { return p.Name == name }); i >= 0 {
		return i
	}
	return slices.IndexFunc(h.Positions, func(p data.Position) bool { return text.Clean(p.Name) == name })
}

// wholePosition adds up a position over the groups that it is split between.
func wholePosition(h *data.Holdings, name string) (whole data.Position, held bool) {
	first := indexOfPosition(h, name)
	if first < 0 {
		return whole, false
	}
	whole = h.Positions[first]
	for _, p := range h.Positions[first+1:] {
		if p.Name == whole.Name {
			whole.Value, whole.Shares, whole.Weight = whole.Value+p.Value, whole.Shares+p.Shares, whole.Weight+p.Weight
		}
	}
	return whole, true
}

// newPosition returns an empty position in a series, or in the option or future that the name is the symbol of.
func newPosition(name string) data.Position {
	if contract, ok := data.ParseContract(name); ok {
		return contract
	}
	return data.Position{Name: name, Kind: data.Stock}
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
		whole, held := wholePosition(out, edit.Name)
		if !held {
			out.Positions = append(out.Positions, edit.apply(newPosition(edit.Name)))
			continue
		}
		total, left := sizeOf(whole).Size, 1.0
		for i, p := range out.Positions {
			if p.Name == whole.Name { // each account keeps its share
				part := edit
				if total != 0 {
					part.Size *= sizeOf(p).Size / total
				} else {
					part.Size, left = left*part.Size, 0
				}
				out.Positions[i] = part.apply(p)
			}
		}
	}
	return out
}

// holdings returns the book with its edits, or nil.
func (a *app) holdings() *data.Holdings { return cmp.Or(a.jobs.edited.Value, a.jobs.resized.Value) }

func (a *app) position(name string) (p data.Position, held bool) {
	return wholePosition(cmp.Or(a.jobs.resized.Value, &data.Holdings{}), name)
}

func (a *app) setPosition(edit positionEdit) error {
	if err := edit.validate(); err != nil {
		return err
	}
	others := slices.DeleteFunc(slices.Clone(a.analysis.Edits), func(e positionEdit) bool { return e.Name == edit.Name })
	a.analysis.Edits = append(slices.Clip(others), edit)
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

// fill changes the book by an order, which is for an amount if it names no shares. The position stays in its own measure.
func (a *app) fill(order portfolio.Order, book *portfolio.Book) error {
	p, held := a.position(order.Name)
	valued, _ := book.Find(order.Name)
	edit := sizeOf(p)
	switch {
	case held && order.Shares != 0 && (p.Measure == data.ByShares || edit.Size == 0 && !book.Fractions):
		edit.Measure, edit.Size = data.ByShares, p.Shares+order.Shares
	case held && valued.Size != 0:
		edit.Size *= 1 + order.Value/valued.Size
	case held && edit.Size != 0:
		return fmt.Errorf("%s has no value here to trade against; enter sets its size", order.Name)
	case order.Shares != 0:
		edit = positionEdit{order.Name, data.ByShares, order.Shares}
	case book.Fractions:
		edit = positionEdit{order.Name, data.ByWeight, order.Value}
	default:
		edit = positionEdit{order.Name, data.ByValue, order.Value}
	}
	return a.setPosition(edit)
}

// askTrade tries a purchase or a sale of an amount, or of a share of the position.
func (a *app) askTrade(name string, book *portfolio.Book) {
	typed := ""
	a.ask("Try a trade in "+text.Clean(name), func() []widget.Field {
		return []widget.Field{bind("Amount", &typed, setting.Text.Or("like -500k or -25%"), "An amount to buy, or if negative to sell; or a share of the position to add, or if negative to take off.")}
	}, func() error {
		amount, err := text.ParseAmount(typed)
		if share, notShare := text.ParseFraction(typed); err != nil && notShare == nil {
			a.scalePosition(name, 1+share)
			return nil
		}
		if err != nil {
			return err
		}
		return a.fill(portfolio.Order{Name: name, Value: amount}, book)
	})
}

// askPosition edits the position of this name, or adds one. Typing any one of its sizes sets that.
func (a *app) askPosition(name string) {
	p, held := a.position(name)
	edit, title := positionEdit{Name: name}, "Add a position"
	if held {
		edit, title = sizeOf(p), "Edit "+text.Clean(name)
	}
	size := func(measure data.Measure, c setting.Type[float64], was float64, help string) widget.Field {
		field := widget.Field{Label: strings.ToUpper(string(measure[:1])) + string(measure[1:]), Help: help + " Negative is short; the change is paid for in cash."}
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
		named := a.fields(setting.List{setting.Of(&edit.Name, "name", setting.Series,
			"one of the open series (← and → step through them), or a contract such as SPX 06/19/2026 5000 P or ESM6")})[0]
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
