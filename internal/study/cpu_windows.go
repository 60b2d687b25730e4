package study

import "golang.org/x/sys/windows"

// cpuSeconds returns the processor time that the process has used, on all its threads.
func cpuSeconds() float64 {
	var created, exited, kernel, user windows.Filetime
	_ = windows.GetProcessTimes(windows.CurrentProcess(), &created, &exited, &kernel, &user) // fails only on a bad handle
	ticks := func(t windows.Filetime) float64 { return float64(t.HighDateTime)*(1<<32) + float64(t.LowDateTime) }
	return (ticks(kernel) + ticks(user)) * 100e-9
}
