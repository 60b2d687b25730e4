package widget

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/tailpath/tailpath/internal/table"
	"github.com/tailpath/tailpath/internal/text"
)

// A Table sorts, filters and scrolls a table.Table. Once the user has chosen a row, the
// choice follows that row's name, its first cell, through new data and new orders.
type Table struct {
	Leads bool   // other panels follow its cursor, so that shows even without the focus
	Gauge string // the key of a column to repeat as bars, where there is room

	scroller
	data     table.Table
	widths   []int
	numeric  []bool
	order    []int // the rows that pass the filter, sorted
	chosen   string
	sortBy   int // a column, counted from 1; 0 keeps the data's own order
	reversed bool
	filter   string
	typed    *input
	skipped  int // columns scrolled out on the left; the first always stays
	hidden   int // columns that did not fit on the right
}

// TableState is how a table was left.
type TableState struct {
	Row      string `json:"row,omitempty"`
	SortBy   int    `json:"sort_by,omitempty"`
	Reversed bool   `json:"reversed,omitempty"`
	Filter   string `json:"filter,omitempty"`
}

// State returns the choice, order and filter.
func (t *Table) State() TableState { return TableState{t.chosen, t.sortBy, t.reversed, t.filter} }

// Restore sets the choice, order and filter.
func (t *Table) Restore(s TableState) {
	t.chosen, t.sortBy, t.reversed, t.filter = s.Row, max(s.SortBy, 0), s.Reversed, text.Clean(s.Filter)
	t.arrange()
}

// Set replaces the data.
func (t *Table) Set(data table.Table) {
	t.data = data
	t.measure()
	t.arrange()
}

// Current returns the name of the row under the cursor, or "" if there is none.
func (t *Table) Current() string {
	if t.at >= len(t.order) {
		return ""
	}
	return t.data.Rows[t.order[t.at]][0].Text
}

// Choose moves the cursor to the row of this name, now or when it appears.
func (t *Table) Choose(name string) {
	t.chosen = name
	t.arrange()
}

// Step moves the cursor by some rows, round the ends.
func (t *Table) Step(by int) {
	if n := len(t.order); n > 0 {
		t.at = (t.at + by + n) % n
		t.chosen = t.Current()
	}
}

// StartFilter starts the typing of a filter.
func (t *Table) StartFilter() { t.typed = newInput(t.filter) }

// Len is the number of rows before filtering.
func (t *Table) Len() int { return len(t.data.Rows) }

func (t *Table) arrange() {
	t.order = t.order[:0]
	want := strings.ToLower(t.filter)
	for i, row := range t.data.Rows {
		if want == "" || slices.ContainsFunc(row, func(c table.Cell) bool {
			return !c.Numeric && strings.Contains(strings.ToLower(c.Text), want)
		}) {
			t.order = append(t.order, i)
		}
	}
	if t.sortBy > 0 && t.sortBy <= len(t.data.Columns) {
		slices.SortStableFunc(t.order, func(i, j int) int {
			return compareCells(t.data.Rows[i][t.sortBy-1], t.data.Rows[j][t.sortBy-1], t.reversed)
		})
	}
	if i := slices.IndexFunc(t.order, func(row int) bool { return t.data.Rows[row][0].Text == t.chosen }); i >= 0 {
		t.at = i
	} else if len(t.order) > 0 {
		t.at = min(t.at, len(t.order)-1)
	}
}

// compareCells puts numbers largest first and words from A to Z, or the reverse. Missing numbers always go last.
func compareCells(a, b table.Cell, reversed bool) int {
	missing := func(c table.Cell) bool { return c.Numeric && math.IsNaN(c.Value) }
	if missing(a) || missing(b) {
		return cmp.Compare(b.Value, a.Value) // NaN compares below every number
	}
	if reversed {
		a, b = b, a
	}
	if a.Numeric && b.Numeric {
		return cmp.Compare(b.Value, a.Value)
	}
	return cmp.Compare(strings.ToLower(a.Text), strings.ToLower(b.Text))
}

// Typing reports whether a filter is being typed.
func (t *Table) Typing() bool { return t.typed != nil }

// Type takes a key of the filter.
func (t *Table) Type(key tea.KeyMsg) {
	t.typed.press(key)
	t.filter = text.Clean(t.typed.value())
	t.arrange()
}

// Actions returns the table's keys as it stands.
func (t *Table) Actions() []Action {
	actions := t.actions(len(t.order), !t.Typing())
	for i, move := range actions {
		actions[i].Do = func() { move.Do(); t.chosen = t.Current() }
	}
	if t.Typing() || t.filter != "" {
		actions = append(actions, Action{Keys: "esc", Hint: "clear filter", Help: "clear the filter", Do: func() {
			t.chosen, t.filter, t.typed = cmp.Or(t.Current(), t.chosen), "", nil
			t.arrange()
		}})
	}
	if t.Typing() {
		return append(actions, Action{Keys: "enter", Hint: "keep filter", Do: func() { t.typed = nil }})
	}
	reorder := func(sortBy int, reversed bool) func() {
		return func() {
			t.sortBy, t.reversed, t.chosen, t.at = sortBy, reversed, "", 0
			t.arrange()
		}
	}
	return append(actions,
		Action{Keys: "/", Hint: "filter", Help: "show only the rows that hold some text", Do: t.StartFilter},
		Action{Keys: "s", Hint: "sort", Help: "sort by the next column", Do: reorder((t.sortBy+1)%(len(t.data.Columns)+1), false)},
		Action{Keys: "S", Help: "reverse the order", Do: reorder(max(t.sortBy, 1), !t.reversed)},
		Action{Keys: "right l", Help: "show the columns to the right", Do: func() { t.skipped += min(t.hidden, 1) }},
		Action{Keys: "left h", Help: "show the columns to the left", Do: func() { t.skipped = max(t.skipped-1, 0) }})
}

// Note says where the cursor is, and what is filtered out or out of view.
func (t *Table) Note() string {
	var parts []string
	if t.filter != "" {
		parts = append(parts, fmt.Sprintf("/%s: %d of %d", t.filter, len(t.order), t.Len()))
	}
	if len(t.order) > t.page {
		parts = append(parts, fmt.Sprintf("row %d of %d", t.at+1, len(t.order)))
	}
	if t.skipped > 0 {
		parts = append(parts, fmt.Sprintf("← %d more", t.skipped))
	}
	if t.hidden > 0 {
		parts = append(parts, fmt.Sprintf("%d more →", t.hidden))
	}
	return strings.Join(parts, " · ")
}
