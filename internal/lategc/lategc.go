// Package lategc puts off the first garbage collection until the heap holds 32 MB, not 4 MB. The libraries' tables alone
// would set off two, and a short command spent a tenth of its time on them. Later collections come as usual.
//
// It works by being imported, so that it runs before those tables are built. A GOGC in the environment turns it off.
package lategc

import (
	"os"
	"runtime"
	"runtime/debug"
)

func init() {
	if os.Getenv("GOGC") != "" {
		return
	}
	const late = 800 // the percentage also scales the least heap
	restore := func(usual int) {
		if chosen := debug.SetGCPercent(usual); chosen != late {
			debug.SetGCPercent(chosen) // the program has set its own since
		}
	}
	runtime.AddCleanup(new([4]*int), restore, debug.SetGCPercent(late))
}
