package tui

import (
	"cmp"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/tailpath/tailpath/finance/risk"
	"github.com/tailpath/tailpath/internal/atomicfile"
	"github.com/tailpath/tailpath/internal/read/jsonfile"
	"github.com/tailpath/tailpath/internal/setting"
	"github.com/tailpath/tailpath/internal/text"
	"github.com/tailpath/tailpath/tui/internal/widget"
)

// A header opens each file that the workbench stores.
type header struct {
	Format int    `json:"format"`
	Kind   string `json:"kind,omitempty"`
}

const (
	storedFormat  = 1
	workspaceKind = "tailpath workspace"
)

// readStored decodes a stored file over the defaults in value. Kind, unless empty, is what the file must say it is.
func readStored[T any](path, kind string, value *T) error {
	file, err := jsonfile.Open(path)
	if err != nil {
		return err
	}
	var h header
	switch err := file.Decode(&h); {
	case kind != "" && h.Kind != kind:
		return fmt.Errorf("%s is not a %s; name one that w saved, or a new file", path, kind)
	case err != nil:
		return err
	case h.Format > storedFormat:
		return fmt.Errorf("%s has format %d, and this tailpath reads up to %d; install a newer tailpath", path, h.Format, storedFormat)
	}
	return file.DecodeStrict(value)
}

func writeJSON[T any](path string, value T) error {
	content, err := json.MarshalIndent(value, "", "  ")
	if err != nil {
		return err
	}
	return atomicfile.WriteBytes(path, append(content, '\n'))
}

// A workspace is an analysis with the screens as they were left. It names files, and holds no prices.
type workspace struct {
	header
	analysis
	View  string               `json:"view"`
	Views map[string]viewState `json:"views"`

	content string // of its file
	early   bool   // it is of the first release
}

type viewState struct {
	Focus  string                `json:"focus"`
	Zoomed bool                  `json:"zoomed,omitempty"`
	Page   int                   `json:"page,omitempty"`
	Panels map[string]panelState `json:"panels,omitempty"`
}

type panelState struct {
	widget.TableState
	Cursor *float64 `json:"cursor,omitempty"`
	Field  int      `json:"field,omitempty"`
}

func (p *panel) state() panelState {
	s := panelState{TableState: p.table.State(), Cursor: p.chart.Cursor}
	if p.form != nil {
		s.Field = p.form.Index()
	}
	return s
}

func (p *panel) restore(s panelState) {
	p.table.Restore(s.TableState)
	if p.chart.Cursor = s.Cursor; p.form != nil {
		p.form.MoveTo(s.Field)
	}
}

// A stored path that starts with ./ or ../ is relative to the workspace, so that a folder can be
// moved whole. Anything else, such as a symbol, stands as it is.
func storedPath(path, dir string) string {
	if _, err := os.Stat(path); err != nil {
		return path
	}
	abs, err := filepath.Abs(path)
	if err != nil {
		return path
	}
	relative, err := filepath.Rel(realPath(dir), filepath.Join(realPath(filepath.Dir(abs)), filepath.Base(abs)))
	switch {
	case err == nil && filepath.IsLocal(relative):
		return "./" + filepath.ToSlash(relative)
	case err == nil && !filepath.IsAbs(path):
		return filepath.ToSlash(relative)
	}
	return abs
}

func usablePath(stored, dir string) string {
	if !strings.HasPrefix(stored, "./") && !strings.HasPrefix(stored, "../") {
		return stored
	}
	return shortPath(filepath.Join(realPath(dir), filepath.FromSlash(stored)))
}

// realPath makes a folder's path absolute and free of links, so that .. means what it seems to.
func realPath(dir string) string {
	if abs, err := filepath.Abs(dir); err == nil {
		dir = abs
	}
	if resolved, err := filepath.EvalSymlinks(dir); err == nil {
		dir = resolved
	}
	return dir
}

// shortPath writes a path inside the working folder relative to it.
func shortPath(path string) string {
	if relative, err := filepath.Rel(realPath("."), path); err == nil && filepath.IsLocal(relative) && !strings.HasPrefix(relative, "-") {
		return relative
	}
	return path
}

func readWorkspace(path string) (*workspace, error) {
	w := &workspace{analysis: defaultAnalysis(), content: contentOf(path)}
	w.Risk.LossModel = ""
	if err := readStored(path, workspaceKind, w); err != nil {
		return nil, err
	}
	w.migrate()
	if err := w.validate(); err != nil {
		// Not wrapped: a fault in a file is no wrong call of the program.
		return nil, fmt.Errorf("%s: %s", path, err.Error())
	}
	for _, file := range w.paths() {
		*file = usablePath(*file, filepath.Dir(path))
	}
	return w, nil
}

// contentOf returns what a regular file holds, or "" if it cannot be read.
func contentOf(path string) string {
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() || info.Size() > 64<<20 {
		return ""
	}
	content, _ := os.ReadFile(path)
	return string(content)
}

// overtaken reports whether something else has written the workspace's file since it was read or written here.
func (a *app) overtaken() bool {
	now := contentOf(a.workspace)
	return now != "" && now != a.stored
}

func isWorkspace(path string) bool {
	var h header
	file, err := jsonfile.Open(path)
	return err == nil && file.Decode(&h) == nil && h.Kind == workspaceKind
}

func (a *app) restore(path string, w *workspace) {
	a.analysis, a.workspace, a.saved, a.stored, a.steps = w.analysis, path, keyOf(w.analysis), w.content, steps{}
	a.seen = ""
	a.early = w.early
	for i, v := range a.views {
		state := w.Views[v.name]
		if v.name == w.View {
			a.current = i
		}
		v.focus = nil
		v.zoomed, v.page = state.Zoomed, min(max(state.Page, 0), 1000)
		for _, p := range v.panels {
			if p.restore(state.Panels[p.name]); p.name == state.Focus {
				v.focus = p
			}
		}
	}
}

func (a *app) save(path string) error {
	w := workspace{header: header{storedFormat, workspaceKind}, analysis: a.analysis, View: a.view().name, Views: map[string]viewState{}}
	w.Risk.LossModel = cmp.Or(w.Risk.LossModel, risk.Calibrated) // a file without one is of the first release
	for _, file := range w.paths() {
		*file = storedPath(*file, filepath.Dir(path))
	}
	for _, v := range a.views {
		state := viewState{cmp.Or(v.focus, v.main()).name, v.zoomed, v.page, map[string]panelState{}}
		for _, p := range v.panels {
			if left := p.state(); left != (panelState{}) {
				state.Panels[p.name] = left
			}
		}
		w.Views[v.name] = state
	}
	if err := writeJSON(path, w); err != nil {
		return err
	}
	a.workspace, a.saved, a.stored = path, keyOf(a.analysis), contentOf(path)
	a.say(fmt.Sprintf("Saved. Reopen with: %s", text.ShellLine("tailpath", "--workspace", path)))
	return nil
}

// askSave saves the workspace, asking for a file if it has none, and then calls next.
func (a *app) askSave(next func()) {
	if a.workspace == "" {
		a.askSaveAs(next)
	} else if a.overtaken() {
		a.choose("The workspace has changed", a.workspace+" was saved by another workbench, or edited, after it was opened here.",
			widget.Action{Keys: "n", Hint: "new name", Help: "save this one under another name", Do: func() { a.askSaveAs(next) }},
			widget.Action{Keys: "r", Hint: "replace", Help: "replace it, and lose the other changes", Do: func() { a.stored = contentOf(a.workspace); a.askSave(next) }},
			widget.Action{Keys: "l", Hint: "load", Help: "load the file as it is now", Do: func() { a.open([]string{a.workspace}, a.analysis.Source.Options) }})
	} else if err := a.save(a.workspace); err != nil {
		a.askSaveAs(next)
		a.fail(err)
	} else {
		next()
	}
}

func (a *app) askSaveAs(next func()) {
	out := destination{path: cmp.Or(a.workspace, "workspace.json"), agreed: a.workspace}
	if a.overtaken() {
		out.agreed = ""
	}
	a.ask("Save the workspace", func() []widget.Field {
		return []widget.Field{bind("File", &out.path, setting.File, "It keeps the files' names, the settings, edited positions and the views as they are.")}
	}, func() error {
		if err := a.checkDestination(&out); err != nil {
			return err
		}
		err := a.save(out.path)
		if err == nil {
			next()
		}
		return err
	})
}
