package widget

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	tea "github.com/charmbracelet/bubbletea"
	"github.com/charmbracelet/x/ansi"

	"github.com/tailpath/tailpath/internal/table"
	"github.com/tailpath/tailpath/tui/internal/layout"
	"github.com/tailpath/tailpath/tui/internal/look"
)

var theme = look.New("none", "braille")

type typist interface {
	Actions() []Action
	Type(tea.KeyMsg)
}

// press sends each named key, or types the text if no key has that name.
func press(w typist, keys ...string) {
	named := map[string]tea.KeyType{"enter": tea.KeyEnter, "esc": tea.KeyEsc, "tab": tea.KeyTab,
		"down": tea.KeyDown, "left": tea.KeyLeft, "right": tea.KeyRight, "end": tea.KeyEnd}
	for _, name := range keys {
		key := tea.KeyMsg{Type: tea.KeyRunes, Runes: []rune(name)}
		if kind, ok := named[name]; ok {
			key = tea.KeyMsg{Type: kind}
		}
		if !Dispatch(w.Actions(), key) {
			w.Type(key)
		}
	}
}

func shown(d layout.Drawing, w, h int) string { return ansi.Strip(strings.Join(d.Draw(w, h), "\n")) }

func losses() table.Table {
	return table.Table{
		Columns: []table.Column{{Heading: "Name"}, {Heading: "Loss"}},
		Rows: [][]table.Cell{
			{table.Text("beta"), table.Money(900)},
			{table.Text("Gamma"), table.Missing()},
			{table.Text("alpha"), table.Money(1.2e6)},
			{table.Text("delta"), table.Money(-5e3)},
		},
	}
}

func TestTableSortsByValueWithMissingNumbersLast(t *testing.T) {
	for keys, want := range map[string]string{
		"s": "alpha beta delta Gamma", "s s": "alpha beta delta Gamma", "s s S": "delta beta alpha Gamma",
		"S": "Gamma delta beta alpha", "s s s": "beta Gamma alpha delta", "/ TA enter": "beta delta",
	} {
		var grid Table
		grid.Set(losses(), Groups{})
		press(&grid, strings.Fields(keys)...)
		var names []string
		for _, row := range grid.order {
			names = append(names, grid.data.Rows[row][0].Text)
		}
		if got := strings.Join(names, " "); got != want {
			t.Errorf("keys %q give %q, want %q", keys, got, want)
		}
	}
}

func TestTableKeepsTheChosenRowThroughNewData(t *testing.T) {
	var grid Table
	grid.Set(losses(), Groups{})
	press(&grid, "down")
	reordered := losses()
	slices.Reverse(reordered.Rows)
	grid.Set(table.Table{}, Groups{})
	grid.Set(reordered, Groups{})
	if grid.Current() != "Gamma" {
		t.Errorf("the cursor moved to %q", grid.Current())
	}
}

func TestTableScrollsBothWaysAndNeverCutsANumber(t *testing.T) {
	data := table.Table{Columns: []table.Column{{Heading: "Name"}, {Heading: "A"}, {Heading: "B"}}}
	for i := range 500 {
		data.Add(table.Text(fmt.Sprint("S", i)), table.Count(1e6+i), table.Count(2e6+i))
	}
	var grid Table
	grid.Set(data, Groups{})
	press(&grid, "end")
	if screen := shown(grid.Draw(theme, true), 24, 5); !strings.Contains(screen, "›S499") || strings.Contains(screen, "2,0") {
		t.Errorf("at the end:\n%s", screen)
	}
	if want := "row 500 of 500 · 1 more →"; grid.Note() != want {
		t.Errorf("note %q, want %q", grid.Note(), want)
	}
	press(&grid, "right")
	if screen := shown(grid.Draw(theme, true), 24, 5); !strings.Contains(screen, "2,000,499") {
		t.Errorf("scrolled right:\n%s", screen)
	}
}

func TestFormKeepsARefusedValueWithItsErrorBesideIt(t *testing.T) {
	fall := "40%"
	form := &Form{Fields: func() []Field {
		return []Field{{Label: "Fall", Value: fall, Set: func(s string) error {
			if !strings.HasSuffix(s, "%") {
				return errors.New("not a percentage")
			}
			fall = s
			return nil
		}}}
	}}
	press(form, "enter", "30", "enter")
	lines := strings.Split(shown(form.Draw(theme, true), 30, 3), "\n")
	if fall != "40%" || !strings.Contains(lines[0], "30") || !strings.Contains(lines[1], "not a percentage") {
		t.Errorf("fall %q on\n%s", fall, strings.Join(lines, "\n"))
	}
	if press(form, "%", "enter"); fall != "30%" || form.Typing() {
		t.Errorf("after the correction: fall %q, typing %v", fall, form.Typing())
	}
	if press(form, "enter", "5%", "esc"); fall != "30%" {
		t.Errorf("esc stored %q", fall)
	}
}

func TestFormStepsRoundItsChoices(t *testing.T) {
	for _, c := range [][3]string{{"a", "right", "b"}, {"a", "left", "c"}, {"c", "right", "a"}, {"?", "right", "a"}, {"?", "left", "c"}} {
		value := c[0]
		press(&Form{Fields: func() []Field {
			return []Field{{Value: value, Choices: []string{"a", "b", "c"}, Set: func(s string) error { value = s; return nil }}}
		}}, c[1])
		if value != c[2] {
			t.Errorf("%s from %q gives %q, want %q", c[1], c[0], value, c[2])
		}
	}
}

func TestPickerFindsByPartOfANameByPathAndByMarks(t *testing.T) {
	dir := t.TempDir()
	a, b := filepath.Join(dir, "in", "Book.csv"), filepath.Join(dir, "in", "prices.csv")
	if err := errors.Join(os.Mkdir(filepath.Dir(a), 0o755), os.WriteFile(a, nil, 0o644), os.WriteFile(b, nil, 0o644)); err != nil {
		t.Fatal(err)
	}
	for _, c := range []struct{ keys, want []string }{
		{[]string{"in", "enter", "book", "enter"}, []string{a}},
		{[]string{b, "enter"}, []string{b}},
		{[]string{"in/", "down", "tab", "tab", "enter"}, []string{a, b}},
		{[]string{"nothing", "enter"}, nil},
	} {
		var got []string
		press(NewPicker(dir, func(paths []string) { got = paths }), c.keys...)
		if !slices.Equal(got, c.want) {
			t.Errorf("keys %q chose %q, want %q", c.keys, got, c.want)
		}
	}
}
