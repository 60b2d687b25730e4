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
	// Priority lists the keys of the columns from the last to be dropped; any others follow in their own order.
	Priority []string

	scroller
	groups   Groups
	grouping bool // the rows stand under their groups' subtotals
	data     table.Table
	widths   []int
	numeric  []bool
	order    []int // the rows that pass the filter, sorted
	chosen   string
	sortKey  string // of a column; empty keeps the data's own order
	sortBy   int    // that column, counted from 1
	asked    *bool  // whether the user wants the groups; nil shows them if everything fits
	shown    []int  // for each line as last drawn, its place in order, or -1
	reversed bool
	filter   string
	typed    *input
	skipped  int  // columns scrolled out on the left; the first always stays
	scrolls  bool // not all rows fit
	hidden   int  // columns that did not fit on the right
}

// Groups are the subtotals of a table. The first cell of each row is what its members have in the column Key.
type Groups struct {
	Key  string
	Rows [][]table.Cell
}

// TableState is how a table was left.
type TableState struct {
	Row      string `json:"row,omitempty"`
	SortKey  string `json:"sort_key,omitempty"`
	SortBy   int    `json:"sort_by,omitempty"` // the column's place, which counts only without a key
	Reversed bool   `json:"reversed,omitempty"`
	Filter   string `json:"filter,omitempty"`
	Grouped  *bool  `json:"grouped,omitempty"`
}

// State returns the choice, order and filter.
func (t *Table) State() TableState {
	return TableState{t.chosen, t.sortKey, t.sortBy, t.reversed, t.filter, t.asked}
}

// Restore sets the choice, order and filter.
func (t *Table) Restore(s TableState) {
	t.chosen, t.sortBy, t.reversed, t.filter = s.Row, max(s.SortBy, 0), s.Reversed, text.Clean(s.Filter)
	t.sortKey, t.asked = s.SortKey, s.Grouped
	t.arrange()
}

// Set replaces the data.
func (t *Table) Set(data table.Table, groups Groups) {
	t.data, t.groups, t.grouping = data, groups, t.grouping && len(groups.Rows) > 0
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
	if t.sortKey != "" && len(t.data.Columns) > 0 {
		t.sortBy = t.column(t.sortKey) + 1
	}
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
	if t.grouping {
		place := map[string]int{}
		for i, subtotal := range t.groups.Rows {
			place[subtotal[0].Text] = i
		}
		slices.SortStableFunc(t.order, func(i, j int) int { return place[t.groupOf(i)] - place[t.groupOf(j)] })
	}
	if i := slices.IndexFunc(t.order, func(row int) bool { return t.data.Rows[row][0].Text == t.chosen }); i >= 0 {
		t.at = i
	} else if len(t.order) > 0 {
		t.at = min(t.at, len(t.order)-1)
	}
}

func (t *Table) column(key string) int {
	return slices.IndexFunc(t.data.Columns, func(c table.Column) bool { return c.Key == key })
}

func (t *Table) groupOf(row int) string { return t.data.Rows[row][t.column(t.groups.Key)].Text }

// wantsGroups reports whether the subtotals are shown where there is room for so many rows.
func (t *Table) wantsGroups(room int) bool {
	if len(t.groups.Rows) == 0 || t.filter != "" {
		return false
	}
	if t.asked != nil {
		return *t.asked
	}
	return t.sortBy == 0 && t.Len()+len(t.groups.Rows) <= room
}

// Arrange decides whether the rows stand under their groups, given so many lines.
func (t *Table) Arrange(lines int) {
	if wanted := t.wantsGroups(lines - 1 - min(len(t.data.Total), 1)); wanted != t.grouping {
		t.grouping = wanted
		t.measure()
		t.arrange()
	}
}

// Grouped reports whether they do.
func (t *Table) Grouped() bool { return t.grouping }

// Filter shows only the rows that hold some text.
func (t *Table) Filter(by string) {
	t.filter, t.chosen, t.at = by, "", 0
	t.arrange()
}

// Order names what the rows are sorted by, which is usual unless the user has chosen a column.
func (t *Table) Order(usual string) string {
	if t.sortBy > 0 && t.sortBy <= len(t.data.Columns) {
		usual = InSentence(cmp.Or(t.data.Columns[t.sortBy-1].Heading, "name"))
	}
	if t.grouping {
		return "group and " + usual
	}
	return usual
}

// Click moves the cursor to the row that was last drawn on a line.
func (t *Table) Click(line int) {
	if line >= 0 && line < len(t.shown) && t.shown[line] >= 0 {
		t.at = t.shown[line]
		t.chosen = t.Current()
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
			t.sortBy, t.sortKey, t.reversed, t.chosen, t.at = sortBy, "", reversed, "", 0
			if sortBy > 0 && sortBy <= len(t.data.Columns) {
				t.sortKey = t.data.Columns[sortBy-1].Key
			}
			t.arrange()
		}
	}
	if len(t.groups.Rows) > 0 {
		actions = append(actions, Action{Keys: "v", Hint: "groups", Help: "set the rows under their groups' subtotals, or in one list", Do: func() { t.asked = new(!t.grouping) }})
	}
	return append(actions,
		Action{Keys: "/", Help: "show only the rows that hold some text", Do: t.StartFilter},
		Action{Keys: "s", Help: "sort by the next column", Do: reorder((t.sortBy+1)%(len(t.data.Columns)+1), false)},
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
	if t.scrolls {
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
