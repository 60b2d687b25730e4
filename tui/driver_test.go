package tui

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	tea "github.com/charmbracelet/bubbletea"
	"github.com/charmbracelet/x/ansi"

	"github.com/tailpath/tailpath/data"
	"github.com/tailpath/tailpath/internal/demo"
	"github.com/tailpath/tailpath/internal/fetch/fetchtest"
	"github.com/tailpath/tailpath/internal/workbench"
	"github.com/tailpath/tailpath/tui/internal/task"
)

const bookCSV = "name,value\nPIGGYBANK,1000000\nBYTEMILL,400000\nCHIPFORGE,-200000\ncash,300000\n"

// inScratchFolder moves the test to an empty folder that holds a small market, prices.csv, and
// book.csv. Settings and the cache are its own, and the providers are on loopback.
func inScratchFolder(t testing.TB) {
	t.Helper()
	t.Chdir(t.TempDir())
	t.Setenv("XDG_CONFIG_HOME", t.TempDir())
	t.Setenv("TERM", "xterm-256color")
	t.Setenv("NO_COLOR", "")
	t.Setenv("COLORFGBG", "")
	fetchtest.Start(t)
	write(t, "prices.csv", pricesCSV("INDEX", "PIGGYBANK", "BYTEMILL", "CHIPFORGE"))
	write(t, "book.csv", bookCSV)
}

// pricesCSV holds the demo's prices from 2017 to 2020, which take in its crash.
func pricesCSV(names ...string) string {
	all, lines := demo.Prices(), []string{"date,symbol,close,volume"}
	for _, name := range names {
		s := data.Find(all, name).Between(data.NewDate(2017, 1, 1), data.NewDate(2020, 6, 30))
		for i, date := range s.Dates {
			lines = append(lines, fmt.Sprintf("%s,%s,%.4f,1000000", date, name, s.Prices[i]))
		}
	}
	return strings.Join(lines, "\n") + "\n"
}

func write(t testing.TB, path, content string) {
	t.Helper()
	if err := os.MkdirAll(filepath.Dir(path), 0o755); err != nil {
		t.Fatal(err)
	}
	if err := os.WriteFile(path, []byte(content), 0o644); err != nil {
		t.Fatal(err)
	}
}

func read(t testing.TB, path string) string {
	t.Helper()
	content, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(content)
}

// quickly gives flags that keep the simulations small.
func quickly() map[string][]string {
	return map[string][]string{"horizon": {"21"}, "fall": {"20%"}, "precision": {"0.01"}}
}

// small opens prices.csv, with holdings unless that is empty.
func small(holdings string) Options {
	options := Options{Files: []string{"prices.csv"}, Flags: quickly()}
	options.Flags["holdings"] = []string{holdings}
	return options
}

// A driver plays Bubble Tea's part for an app, so that a test decides when news of the jobs arrives.
type driver struct {
	testing.TB
	*app
	news    chan tea.Msg
	waiting int // commands whose message has not been handled
	quitted bool
}

func start(t testing.TB, options Options) *driver {
	t.Helper()
	a, err := newApp(t.Context(), options)
	if err != nil {
		t.Fatal(err)
	}
	d := &driver{TB: t, app: a, news: make(chan tea.Msg, 1<<12)}
	d.launch(a.Init())
	return d
}

func (d *driver) launch(cmd tea.Cmd) {
	if cmd != nil {
		d.waiting++
		go func() { d.news <- cmd() }()
	}
}

func (d *driver) handle(msg tea.Msg) {
	_, cmd := d.Update(msg)
	d.launch(cmd)
}

// step handles the next message from the background.
func (d *driver) step() {
	d.waiting--
	switch msg := (<-d.news).(type) {
	case tea.BatchMsg:
		for _, cmd := range msg {
			d.launch(cmd)
		}
	case tea.QuitMsg:
		d.quitted = true
	case task.Update:
		d.handle(msg)
	}
}

// rest waits until no job is running and no command is left, as in an idle program.
func (d *driver) rest() *driver {
	for d.waiting > 0 {
		d.step()
	}
	return d
}

var namedKeys = func() map[string]tea.KeyType {
	names := map[string]tea.KeyType{}
	for kind := tea.KeyF20; kind <= tea.KeyBackspace; kind++ {
		if name := kind.String(); kind != tea.KeyRunes && name != "" {
			names[name] = kind
		}
	}
	return names
}()

// keyNamed is the key of that name, or else the text typed fast.
func keyNamed(name string) tea.KeyMsg {
	if kind, ok := namedKeys[name]; ok {
		return tea.KeyMsg{Type: kind}
	}
	return tea.KeyMsg{Type: tea.KeyRunes, Runes: []rune(name)}
}

// hurry presses keys without waiting for what they start.
func (d *driver) hurry(keys ...string) *driver {
	for _, name := range keys {
		d.handle(keyNamed(name))
		d.View()
	}
	return d
}

// keys presses keys, and then waits for the outcome.
func (d *driver) keys(keys ...string) *driver { return d.hurry(keys...).rest() }

// set types a value into the named field of the view's form.
func (d *driver) set(label, value string) *driver {
	v := d.view()
	v.focus = v.form()
	v.focused().form.Edit(label)
	return d.hurry("ctrl+u", value, "enter")
}

func (d *driver) resize(w, h int) *driver {
	d.handle(tea.WindowSizeMsg{Width: w, Height: h})
	return d
}

func (d *driver) screen() string { return ansi.Strip(d.View()) }

func (d *driver) wantShown(texts ...string) *driver {
	d.Helper()
	for _, want := range texts {
		if screen := d.screen(); !strings.Contains(screen, want) {
			d.Fatalf("%q is not on the screen:\n%s", want, screen)
		}
	}
	return d
}

func (d *driver) wantHidden(unwanted string) {
	d.Helper()
	if screen := d.screen(); strings.Contains(screen, unwanted) {
		d.Fatalf("%q is on the screen:\n%s", unwanted, screen)
	}
}

// byJob computes what the risk command would give for small(holdings) after a change.
func byJob(t testing.TB, holdings string, change func(*workbench.RiskRequest)) *workbench.RiskResult {
	t.Helper()
	an := defaultAnalysis()
	if err := an.apply(small(holdings)); err != nil {
		t.Fatal(err)
	}
	req := an.Risk
	change(&req)
	in, err := workbench.LoadRiskInputs(t.Context(), an.Source, req, nil)
	if err != nil {
		t.Fatal(err)
	}
	r, err := workbench.Risk(t.Context(), in, req, nil)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func unchanged(*workbench.RiskRequest) {}
