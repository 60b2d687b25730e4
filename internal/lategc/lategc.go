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
	usual := debug.SetGCPercent(800) // which also scales the least heap of 4 MB
	runtime.AddCleanup(new([4]*int), func(percent int) { debug.SetGCPercent(percent) }, usual)
}
