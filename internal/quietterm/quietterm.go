// Package quietterm keeps Bubble Tea from querying the terminal while it initialises:
// a terminal that does not answer would stall every command for five seconds.
//
// Go initialises a package as soon as its imports are ready, in import-path order. This
// one imports only os, so it runs before Bubble Tea, whose imports take longer. It must
// import nothing else.
package quietterm

import "os"

var saved, wasSet = os.LookupEnv("TERM")

func init() { _ = os.Setenv("TERM", "dumb") }

// Restore puts TERM back. It is the first thing that main calls.
func Restore() {
	if wasSet {
		_ = os.Setenv("TERM", saved)
	} else {
		_ = os.Unsetenv("TERM")
	}
}
