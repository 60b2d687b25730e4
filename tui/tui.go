// Package tui is the terminal workbench: six views of a book's risk and of the trades that
// cut it. [Run] starts it, as the tailpath command does.
package tui

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"runtime"
	"slices"
	"strings"
	"syscall"

	tea "github.com/charmbracelet/bubbletea"
	"golang.org/x/term"

	"github.com/tailpath/tailpath/diag"
	"github.com/tailpath/tailpath/internal/fetch"
	"github.com/tailpath/tailpath/internal/workbench"
)

// Run shows the workbench on the terminal behind in and out until the user quits or ctx is done.
// It opens on the price files, named as on the command line, or without any on the simulated demo market.
// If there is no terminal, it returns an error at once.
func Run(ctx context.Context, in io.Reader, out io.Writer, files ...string) error {
	return Options{Files: files}.Run(ctx, in, out)
}

// Options say what the workbench opens on. They override the workspace, which overrides the settings file.
type Options struct {
	Files     []string            // without any: the workspace's, or the demo
	Flags     map[string][]string // those of tailpath risk and check, without dashes, as in "limit": {"25%"}
	Workspace string              // a file to reopen, or to save to if it does not exist
	Theme     string              // auto, dark, light or none
	Glyphs    string              // braille, block or ascii
	Workers   int                 // 0 is all cores, or all but one of more than two
	Warnings  diag.List           // to list beside the results' own
}

// framesASecond is low, since Bubble Tea wakes the process for every frame, even one that it does not draw.
const framesASecond = 30

// Run is [Run] with these options.
func (options Options) Run(ctx context.Context, in io.Reader, out io.Writer) error {
	ctx, stop := signal.NotifyContext(ctx, syscall.SIGHUP, syscall.SIGQUIT)
	defer stop()
	if cores := runtime.GOMAXPROCS(0); options.Workers == 0 && cores > 2 {
		options.Workers = cores - 1 // so that a key does not wait for a worker's turn to end
	}
	a, err := newApp(ctx, options)
	if err != nil {
		return err
	}
	piped := slices.Contains(a.files(), "-")
	screen, _ := out.(*os.File)
	keyboard, _ := in.(*os.File)
	if !isTerminal(screen) || !piped && !isTerminal(keyboard) || os.Getenv("TERM") == "dumb" {
		return diag.New(diag.BadSetting, "", "the workbench needs a terminal; for a table or JSON, try: tailpath risk {demo} (see tailpath {help})")
	}
	keys := tea.WithInput(in)
	if piped {
		keys, a.jobs.stdin.source = tea.WithInputTTY(), in
	}
	a.terminal = out
	a.askBackground()
	// The context already ends on a signal, and Bubble Tea's own handler can deadlock with it.
	program := tea.NewProgram(a, keys, tea.WithOutput(out), tea.WithContext(ctx), tea.WithoutSignalHandler(), tea.WithAltScreen(), tea.WithFPS(framesASecond))
	signals := make(chan os.Signal, 1)
	notifyContinued(signals)
	defer close(signals)
	defer signal.Stop(signals)
	go func() {
		for range signals {
			program.Send(continued{})
		}
	}()
	_, err = program.Run()
	if ctx.Err() != nil {
		return errors.New("interrupted")
	}
	return err
}

func isTerminal(file *os.File) bool {
	return file != nil && term.IsTerminal(int(file.Fd()))
}

func newApp(ctx context.Context, options Options) (*app, error) {
	prefs, err := readSettings()
	if err != nil {
		return nil, err
	}
	if os.Getenv("NO_COLOR") != "" { // it outranks the settings file, though not a flag
		prefs.Theme = "auto"
	}
	prefs.Theme, prefs.Glyphs = cmp.Or(options.Theme, prefs.Theme), cmp.Or(options.Glyphs, prefs.Glyphs)
	if err := prefs.checkLook(); err != nil {
		return nil, err
	}
	a := &app{ctx: ctx, options: options, terminal: io.Discard, prefs: prefs, w: 80, h: 24, analysis: prefs.analysis(), workspace: options.Workspace}
	a.jobs.stdin = &replayed{source: strings.NewReader("")}
	a.applyTheme()
	for _, newView := range views {
		a.views = append(a.views, newView(a))
	}
	if options.Workspace != "" && !isNew(options.Workspace) {
		saved, err := readWorkspace(options.Workspace)
		if err != nil {
			return nil, err
		}
		a.restore(options.Workspace, saved)
	} else if options.Workspace != "" {
		a.say(fmt.Sprintf("%s is a new workspace; w saves it.", options.Workspace))
	}
	if err := a.analysis.override(options, a.stored == ""); err != nil {
		return nil, err
	}
	a.saved = keyOf(a.analysis)
	return a, checkPresent(ctx, options)
}

// isNew reports whether nothing is stored at path yet.
func isNew(path string) bool {
	info, err := os.Stat(path)
	return errors.Is(err, os.ErrNotExist) || err == nil && info.Mode().IsRegular() && info.Size() == 0
}

// checkPresent refuses a mistyped file name before the screen opens, as any command would.
// A file that a workspace names may have moved; that is shown on the screen, where another can be opened.
func checkPresent(ctx context.Context, options Options) error {
	var given analysis
	if err := given.apply(options); err != nil {
		return err
	}
	for _, file := range given.paths() {
		path := *file
		if slices.Contains([]string{"", "-", workbench.NoHoldings, workbench.PaperModel, workbench.DemoLimits}, path) {
			continue
		}
		if _, err := os.Stat(path); err != nil && !fetch.NamesProvider(path) {
			if _, err := workbench.Load(ctx, workbench.Source{Files: []string{path}, Offline: true}, nil); err != nil {
				return err
			}
		}
	}
	return nil
}
