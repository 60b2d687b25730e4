package tui

import (
	"context"
	"fmt"
	"runtime"
	"testing"

	"github.com/tailpath/tailpath/data"
	"github.com/tailpath/tailpath/internal/testenv"
)

// cancellable is a test whose context can be ended early, to stop an app's jobs.
type cancellable struct {
	testing.TB
	ctx context.Context
}

func (c cancellable) Context() context.Context { return c.ctx }

func openDemo(b *testing.B) (d *driver, stop func()) {
	ctx, cancel := context.WithCancel(b.Context())
	d = start(cancellable{b, ctx}, Options{}).resize(160, 48)
	return d, func() {
		b.StopTimer()
		cancel()
		d.rest()
		b.StartTimer()
	}
}

func BenchmarkFirstFrame(b *testing.B) {
	inScratchFolder(b)
	for b.Loop() {
		d, stop := openDemo(b)
		d.View()
		stop()
	}
}

func BenchmarkFirstFigures(b *testing.B) {
	inScratchFolder(b)
	for b.Loop() {
		d, stop := openDemo(b)
		for d.jobs.priced.Value == nil {
			d.step()
		}
		d.View()
		stop()
	}
}

// BenchmarkFrame draws each view at 160×48: as it stands, which is what a key or a tick of progress
// costs, and with every table and chart made afresh, as after a new result.
func BenchmarkFrame(b *testing.B) {
	inScratchFolder(b)
	d, _ := openDemo(b)
	d.tinyJobs()
	d.analysis.History.Start = data.NewDate(2025, 1, 1)
	for i, v := range d.views {
		d.keys(fmt.Sprint(i + 1))
		for _, fresh := range []bool{false, true} {
			b.Run(fmt.Sprintf("%s/fresh=%v", v.name, fresh), func(b *testing.B) {
				for b.Loop() {
					if fresh {
						d.revision++
					}
					d.Update(nil)
					d.View()
				}
			})
		}
	}
}

// BenchmarkEditedPosition runs from the key to the frame with the repriced book.
func BenchmarkEditedPosition(b *testing.B) {
	inScratchFolder(b)
	long := longBook(b, 300)
	long.Flags = map[string][]string{"holdings": {"book.csv"}, "group-by": {"sector"}}
	for name, options := range map[string]Options{"demo": {}, "300": long} {
		d := start(b, options).resize(160, 48).rest()
		b.Run(name, func(b *testing.B) {
			for i := 0; b.Loop(); i++ {
				d.hurry([]string{"+", "-"}[i%2])
				b.StopTimer()
				d.rest()
				b.StartTimer()
			}
		})
	}
}

func TestMemoryStaysFlatOverChangesOfScenario(t *testing.T) {
	testenv.Long(t)
	inScratchFolder(t)
	d := start(t, small("book.csv")).rest().resize(160, 48).keys("3")
	after := func(changes int) (heap float64, goroutines int) {
		for i := range changes {
			if d.set("Fall", fmt.Sprintf("%d.%d%%", 10+i%20, i%10)); i%2 == 1 { // every other change is overtaken
				d.rest()
			}
		}
		d.set("Fall", "20%").rest()
		var stats runtime.MemStats
		runtime.GC()
		runtime.GC() // the second empties the pools
		runtime.ReadMemStats(&stats)
		return float64(stats.HeapAlloc) / (1 << 20), runtime.NumGoroutine()
	}
	early, earlyGoroutines := after(20)
	late, lateGoroutines := after(1000)
	t.Logf("live heap: %.1f MB after 20 changes, %.1f MB after 1,000 more", early, late)
	if late > early+1 || lateGoroutines > earlyGoroutines+2 {
		t.Errorf("the heap grew from %.1f to %.1f MB, and goroutines from %d to %d", early, late, earlyGoroutines, lateGoroutines)
	}
}
