// Tailpath is a terminal workbench for portfolio risk and execution.
package main

import (
	"context"
	"os"
	"os/signal"
	"runtime"
	"syscall"

	"github.com/tailpath/tailpath/internal/cli"
	"github.com/tailpath/tailpath/internal/quietterm"
)

func main() {
	quietterm.Restore()
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop) // a second interrupt ends the program outright
	// Go collects whenever the heap doubles, which is often while it is small. This block is
	// never touched, so it takes no memory, but it counts as heap and spaces the collections.
	ballast := make([]byte, 8<<20)
	status := cli.Run(ctx, os.Args[1:], os.Stdin, os.Stdout, os.Stderr)
	runtime.KeepAlive(ballast)
	os.Exit(status)
}
