// Tailpath is a terminal workbench for portfolio risk and execution.
package main

import (
	"context"
	"os"
	"os/signal"
	"syscall"

	"github.com/muesli/termenv"
	"github.com/spf13/cobra"

	"github.com/tailpath/tailpath/internal/cli"
	_ "github.com/tailpath/tailpath/internal/lategc" // for its init
	"github.com/tailpath/tailpath/internal/quietterm"
)

func main() {
	quietterm.Restore()
	// On Windows: open on a double click, and have the console obey escape codes.
	cobra.MousetrapHelpText = ""
	for _, console := range []*os.File{os.Stdout, os.Stderr} {
		_, _ = termenv.EnableVirtualTerminalProcessing(termenv.NewOutput(console, termenv.WithProfile(termenv.Ascii)))
	}
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop) // a second interrupt ends the program outright
	os.Exit(cli.Run(ctx, os.Args[1:], os.Stdin, os.Stdout, os.Stderr))
}
