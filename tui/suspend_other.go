//go:build !unix

package tui

import "os"

// There is no job control here.

func stopProcess() {}

func notifyContinued(chan<- os.Signal) {}
