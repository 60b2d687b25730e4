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

	"github.com/tailpath/tailpath/internal/fetch"
	"github.com/tailpath/tailpath/internal/parallel"
	"github.com/tailpath/tailpath/internal/workbench"
)

// Run shows the workbench on the terminal behind in and out until the user quits or ctx is done.
// It opens on the price files, named as on the command line, or without any on the simulated demo market.
// If there is no terminal, it returns an error at once.
func Run(ctx context.Context, in io.Reader, out io.Writer, files ...string) error {
	options := workbench.LaunchOf(ctx)
	options.Source.Files = files
	ctx, stop := signal.NotifyContext(ctx, syscall.SIGHUP, syscall.SIGQUIT)
	defer stop()
	defer reserveThread(&options)()
	a, err := newApp(ctx, options)
	if err != nil {
		return err
	}
	piped := slices.Contains(a.files(), "-")
	screen, _ := out.(*os.File)
	keyboard, _ := in.(*os.File)
	if !isTerminal(screen) || !piped && !isTerminal(keyboard) || os.Getenv("TERM") == "dumb" {
		return workbench.ErrNoTerminal
	}
	keys := tea.WithInput(in)
	if piped {
		keys, a.jobs.stdin.source = tea.WithInputTTY(), in
	}
	a.terminal = out
	a.askBackground()
	// The context already ends on a signal, and Bubble Tea's own handler can deadlock with it.
	shown, stopPacing := pacedProgram(a, keys, tea.WithOutput(out), tea.WithContext(ctx), tea.WithoutSignalHandler(), tea.WithAltScreen())
	defer stopPacing()
	_, err = shown.program.Run()
	if ctx.Err() != nil {
		return errors.New("interrupted")
	}
	return err
}

// reserveThread lets Go run one more thread than the jobs have workers, so that a key does not
// wait for a worker's turn to end. It returns what undoes that.
func reserveThread(options *workbench.Launch) (undo func()) {
	options.Workers = parallel.Workers(options.Workers)
	before := runtime.GOMAXPROCS(max(runtime.GOMAXPROCS(0), options.Workers+1))
	return func() { runtime.GOMAXPROCS(before) }
}

func isTerminal(file *os.File) bool {
	return file != nil && term.IsTerminal(int(file.Fd()))
}

func newApp(ctx context.Context, options workbench.Launch) (*app, error) {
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
	a.book, a.asset = newBookView(a), newAssetView(a)
	a.views = []*view{&a.book.view, &a.asset.view, newScenarioView(a), newHistoryView(a), newTradeView(a), newLabView(a)}
	if options.Workspace != "" && !isNew(options.Workspace) {
		saved, err := readWorkspace(options.Workspace)
		if err != nil {
			return nil, err
		}
		a.restore(options.Workspace, saved)
	} else if options.Workspace != "" {
		a.say(fmt.Sprintf("%s is a new workspace; w saves it.", options.Workspace))
	}
	if err := a.analysis.override(options); err != nil {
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
func checkPresent(ctx context.Context, options workbench.Launch) error {
	given := analysis{Source: options.Source}
	if options.Adjust != nil {
		if err := options.Adjust(&given.Risk); err != nil {
			return err
		}
	}
	for _, file := range given.paths() {
		path := *file
		if slices.Contains([]string{"", "-", workbench.NoHoldings, workbench.PaperModel}, path) {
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
