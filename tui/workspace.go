package tui

import (
	"cmp"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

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
	w := &workspace{analysis: defaultAnalysis()}
	if err := readStored(path, workspaceKind, w); err != nil {
		return nil, err
	}
	if err := w.validate(); err != nil {
		// Not wrapped: a fault in a file is no wrong call of the program.
		return nil, fmt.Errorf("%s: %s", path, err.Error())
	}
	for _, file := range w.paths() {
		*file = usablePath(*file, filepath.Dir(path))
	}
	return w, nil
}

func isWorkspace(path string) bool {
	var h header
	file, err := jsonfile.Open(path)
	return err == nil && file.Decode(&h) == nil && h.Kind == workspaceKind
}

func (a *app) restore(path string, w *workspace) {
	a.analysis, a.workspace, a.saved = w.analysis, path, keyOf(w.analysis)
	for i, v := range a.views {
		state := w.Views[v.name]
		if v.name == w.View {
			a.current = i
		}
		v.focus = max(slices.IndexFunc(v.panels, func(p *panel) bool { return p.name == state.Focus }), 0)
		v.zoomed, v.page = state.Zoomed, min(max(state.Page, 0), 1000)
		for _, p := range v.panels {
			p.restore(state.Panels[p.name])
		}
	}
}

func (a *app) save(path string) error {
	w := workspace{header{storedFormat, workspaceKind}, a.analysis, a.view().name, map[string]viewState{}}
	for _, file := range w.paths() {
		*file = storedPath(*file, filepath.Dir(path))
	}
	for _, v := range a.views {
		state := viewState{v.panels[v.focus].name, v.zoomed, v.page, map[string]panelState{}}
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
	a.workspace, a.saved = path, keyOf(a.analysis)
	a.say(fmt.Sprintf("Saved. Reopen with: %s", text.ShellLine("tailpath", "--workspace", path)))
	return nil
}

// askSave saves the workspace, asking for a file if it has none, and then calls next.
func (a *app) askSave(next func()) {
	if a.workspace == "" {
		a.askSaveAs(next)
	} else if err := a.save(a.workspace); err != nil {
		a.askSaveAs(next)
		a.fail(err)
	} else {
		next()
	}
}

func (a *app) askSaveAs(next func()) {
	out := destination{path: cmp.Or(a.workspace, "workspace.json"), agreed: a.workspace}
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
