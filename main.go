// Tailpath is a terminal workbench for portfolio risk and execution.
package main

import (
	"context"
	"os"
	"os/signal"
	"syscall"

	"github.com/tailpath/tailpath/internal/cli"
	"github.com/tailpath/tailpath/internal/quietterm"
)

func main() {
	quietterm.Restore()
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop) // a second interrupt ends the program outright
	os.Exit(cli.Run(ctx, os.Args[1:], os.Stdin, os.Stdout, os.Stderr))
}
