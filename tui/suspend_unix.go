//go:build unix

package tui

import (
	"os"
	"os/signal"
	"syscall"
	"time"
)

// stopProcess does what ctrl+z does on a terminal in its usual mode, and returns when the process goes on.
func stopProcess() {
	_ = syscall.Kill(0, syscall.SIGTSTP) // if it fails, the screen just comes back
	time.Sleep(100 * time.Millisecond)   // the signal may reach this thread a little later
}

func notifyContinued(c chan<- os.Signal) { signal.Notify(c, syscall.SIGCONT) }
