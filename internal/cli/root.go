// Package cli is the command line: flags in, a job from workbench, then tables, JSON or
// files out.
package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"runtime/debug"
	"slices"

	"github.com/spf13/cobra"

	"github.com/tailpath/tailpath/diag"
	"github.com/tailpath/tailpath/internal/text"
	"github.com/tailpath/tailpath/internal/workbench"
)

const maxWorkers = 1024

// An app is one run of the program: its streams and the flags that every command has.
type app struct {
	args           []string
	stdin          io.Reader
	stdout, stderr io.Writer
	json, csv      bool
	seed           uint64
	workers        int // 0 is all cores
	meter          meter
	warnings       diag.List // about the call, which every result gains
	called         bool      // the call was well formed, and a command has begun
}

// commands returns them all, or only the one that the first argument names: building every flag takes milliseconds.
func (a *app) commands() (commands []*cobra.Command) {
	builders := map[string]func() *cobra.Command{
		"prices": a.pricesCommand, "holdings": a.holdingsCommand, "fetch": a.fetchCommand, "fit": a.fitCommand,
		"risk": a.riskCommand, "check": a.checkCommand, "stress": a.stressCommand, "var": a.varCommand,
		"history": a.historyCommand, "backtest": a.backtestCommand, "reduce": a.reduceCommand, "plan": a.planCommand,
		"report": a.reportCommand, "study": a.studyCommand,
	}
	if len(a.args) > 0 && builders[a.args[0]] != nil {
		return []*cobra.Command{builders[a.args[0]]()}
	}
	for _, name := range slices.Sorted(maps.Keys(builders)) {
		commands = append(commands, builders[name]())
	}
	return commands
}

func (a *app) root() *cobra.Command {
	root := &cobra.Command{
		Use:   "tailpath [FILE...]",
		Short: "A terminal workbench for portfolio risk and execution",
		Long: `Tailpath shows what each holding would lose if the market fell 40% in six months
(its crisis loss), how far to trust that, and the trades that cut the risk.

With no command it opens the workbench on the price files, or on a simulated
demo market when there are none.`,
		Example: `  tailpath
  tailpath prices.csv --holdings book.csv
  tailpath risk --demo`,
		Version:           version(),
		SilenceErrors:     true,
		SilenceUsage:      true,
		PersistentPreRunE: a.begin,
	}
	flags := root.PersistentFlags()
	flags.BoolVar(&a.json, "json", false, "print one JSON object and nothing else")
	flags.BoolVar(&a.csv, "csv", false, "print the main table as CSV")
	flags.Uint64Var(&a.seed, "seed", 1, "seed of the random numbers; the same seed gives the same digits")
	flags.IntVar(&a.workers, "workers", 0, "cores to use (default: all); the digits do not depend on it")
	root.AddCommand(a.commands()...)
	a.openWorkbench(root)
	return root
}

func (a *app) begin(cmd *cobra.Command, _ []string) error {
	if a.json && a.csv {
		return errors.New("--json and --csv exclude each other; give one")
	}
	if cmd.Flags().Changed("workers") && (a.workers < 1 || a.workers > maxWorkers) {
		return fmt.Errorf("--workers: %d is not between 1 and %d", a.workers, maxWorkers)
	}
	if err := errors.Join(cmd.ValidateRequiredFlags(), cmd.ValidateFlagGroups()); err != nil {
		return err
	}
	a.called, a.warnings = true, a.overridden(cmd)
	return nil
}

// Exit statuses.
const (
	exitFailure      = 1
	exitWrongCall    = 2
	exitBreach       = 3
	exitUndetermined = 4
	exitInterrupted  = 130 // as a shell reports SIGINT
)

// A statusError has an exit status of its own.
type statusError struct {
	status  int
	message string
}

func (e statusError) Error() string { return e.message }

// usageError is a wrong call that only the command itself can recognise.
func usageError(message string) error { return statusError{exitWrongCall, message} }

// breachError follows a complete result that exceeds a limit.
func breachError(message string) error { return statusError{exitBreach, message} }

// Run runs one command line and returns its exit status.
func Run(ctx context.Context, args []string, stdin io.Reader, stdout, stderr io.Writer) int {
	a := &app{args: args, stdin: stdin, stdout: stdout, stderr: stderr}
	root := a.root()
	root.SetArgs(append([]string{}, args...)) // cobra reads os.Args when given nil
	root.SetIn(stdin)
	root.SetOut(stdout)
	root.SetErr(stderr)
	cmd, err := root.ExecuteContextC(ctx)
	a.meter.stop()
	if err == nil {
		return 0
	}
	status, message := a.status(err), text.Clean(diag.Of(err).Text(diag.Flag))
	switch {
	case ctx.Err() != nil:
		status, message = exitInterrupted, "interrupted"
	case !a.called:
		message += fmt.Sprintf(" (see %s --help)", cmd.CommandPath())
	}
	fmt.Fprintln(stderr, "tailpath:", message)
	return status
}

func (a *app) status(err error) int {
	if !a.called || workbench.IsRefusal(err) {
		return exitWrongCall
	}
	if own, ok := errors.AsType[statusError](err); ok {
		return own.status
	}
	return exitFailure
}

// release is set by the linker in archives; other builds report their module version.
var release string

func version() string {
	if info, ok := debug.ReadBuildInfo(); ok && release == "" && info.Main.Version != "" {
		return info.Main.Version
	}
	if release == "" {
		return "(devel)"
	}
	return release
}
