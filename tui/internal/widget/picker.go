package widget

import (
	"cmp"
	"os"
	"path/filepath"
	"slices"
	"strings"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/tailpath/tailpath/internal/text"
	"github.com/tailpath/tailpath/tui/internal/layout"
	"github.com/tailpath/tailpath/tui/internal/look"
)

// A Picker chooses files. Typing narrows the list, or spells out a path.
type Picker struct {
	choose func(paths []string)

	scroller
	dir     string // what a typed relative path starts from
	typed   *input
	listed  string // the folder that entries came from
	entries []entry
	err     error
	marked  []string
}

type entry struct {
	name   string
	folder bool
}

// NewPicker returns a picker that starts in dir and passes the choice to choose.
func NewPicker(dir string, choose func(paths []string)) *Picker {
	p := &Picker{choose: choose}
	p.enter(dir)
	return p
}

// ExpandHome replaces a leading ~ in a typed path, as a shell would.
func ExpandHome(path string) string {
	if rest, ok := strings.CutPrefix(path, "~"); ok && (rest == "" || os.IsPathSeparator(rest[0])) {
		if home, err := os.UserHomeDir(); err == nil {
			return home + rest
		}
	}
	return path
}

func (p *Picker) enter(dir string) {
	if abs, err := filepath.Abs(dir); err == nil {
		dir = abs
	}
	p.dir, p.typed, p.at = dir, newInput(""), 0
}

// matches returns the folder that the typed text points into, and its entries that hold the rest of the text.
func (p *Picker) matches() (dir string, found []entry) {
	dir, part := filepath.Split(ExpandHome(strings.Trim(p.typed.value(), `'" `)))
	if !filepath.IsAbs(dir) {
		dir = filepath.Join(p.dir, dir)
	}
	if dir != p.listed {
		p.list(dir)
	}
	for _, e := range p.entries {
		hidden := e.name != ".." && strings.HasPrefix(e.name, ".") && !strings.HasPrefix(part, ".")
		switch {
		case e.name == part:
			found = slices.Insert(found, 0, e)
		case !hidden && strings.Contains(strings.ToLower(e.name), strings.ToLower(part)):
			found = append(found, e)
		}
	}
	return dir, found
}

func (p *Picker) list(dir string) {
	files, err := os.ReadDir(dir)
	p.listed, p.entries, p.err = dir, nil, err
	for _, file := range files {
		mode := file.Type()
		if mode&os.ModeSymlink != 0 {
			if info, err := os.Stat(filepath.Join(dir, file.Name())); err == nil {
				mode = info.Mode()
			}
		}
		if mode.IsDir() || mode.IsRegular() { // reading a pipe or a device could wait for ever
			p.entries = append(p.entries, entry{file.Name(), mode.IsDir()})
		}
	}
	slices.SortStableFunc(p.entries, func(a, b entry) int {
		switch {
		case a.folder && !b.folder:
			return -1
		case b.folder && !a.folder:
			return 1
		}
		return cmp.Compare(strings.ToLower(a.name), strings.ToLower(b.name))
	})
	if err == nil && filepath.Dir(dir) != dir {
		p.entries = slices.Insert(p.entries, 0, entry{"..", true})
	}
}

// Actions returns the picker's keys.
func (p *Picker) Actions() []Action {
	dir, found := p.matches()
	onEntry := func(file func(path string)) func() {
		return func() {
			if p.at >= len(found) {
				return
			}
			if path := filepath.Join(dir, found[p.at].name); found[p.at].folder {
				p.enter(path)
			} else {
				file(path)
			}
		}
	}
	open := onEntry(func(path string) { p.choose([]string{path}) })
	if len(p.marked) > 0 && (p.at >= len(found) || !found[p.at].folder) {
		open = func() { p.choose(p.marked) }
	}
	actions := append(p.actions(len(found), false),
		Action{Keys: "enter", Hint: "open", Do: open},
		Action{Keys: "tab", Hint: "mark several", Do: onEntry(func(path string) {
			if i := slices.Index(p.marked, path); i >= 0 {
				p.marked = slices.Delete(p.marked, i, i+1)
			} else {
				p.marked = append(p.marked, path)
			}
			p.at = min(p.at+1, len(found)-1)
		})})
	if p.typed.value() == "" {
		actions = append(actions, Action{Keys: "left backspace", Hint: "folder above", Do: func() { p.enter(filepath.Dir(p.dir)) }})
	}
	return actions
}

// Type takes a key that no action wanted.
func (p *Picker) Type(key tea.KeyMsg) {
	p.typed.press(key)
	p.at = 0
}

// Draw shows the folder, the typed text and the entries that match it.
func (p *Picker) Draw(t *look.Theme) layout.Drawing {
	return func(w, h int) []string {
		dir, found := p.matches()
		prompt := " Find: " + p.typed.draw(t, w-7)
		if p.typed.value() == "" {
			prompt += t.Dim.Render("part of a name, or a path")
		}
		lines := []string{" " + t.Strong.Render(layout.CutLeft(text.Clean(dir), w-1)), prompt, ""}
		if p.err != nil {
			return append(lines, indent(Paragraph(t.Bad, p.err.Error(), w-2), 1)...)
		}
		if len(found) == 0 {
			return append(lines, t.Dim.Render(" Nothing here has that in its name."))
		}
		from, to := p.window(len(found), h-len(lines))
		for i := from; i < to; i++ {
			name, mark, style := text.Clean(found[i].name), " ", look.Style{}
			if found[i].folder {
				name, style = name+string(filepath.Separator), t.Accent
			}
			if slices.Contains(p.marked, filepath.Join(dir, found[i].name)) {
				mark = "+"
			}
			if i == p.at {
				lines = append(lines, t.Selected.Render(layout.Fit("›"+mark+name, w)))
			} else {
				lines = append(lines, " "+mark+style.Render(name))
			}
		}
		return lines
	}
}
