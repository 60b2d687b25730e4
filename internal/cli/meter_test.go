package cli

import (
	"strings"
	"testing"
	"testing/synctest"
	"time"
)

func TestTheMeterShowsAStageThatReportsOnlyItsStart(t *testing.T) {
	synctest.Test(t, func(t *testing.T) { // on a clock of its own, which takes no time
		var out strings.Builder
		m := &meter{out: &out, width: 80}
		lastLineAfter := func(d time.Duration) string {
			time.Sleep(d)
			synctest.Wait()
			m.mu.Lock()
			defer m.mu.Unlock()
			return strings.TrimSuffix(out.String()[strings.LastIndex(out.String(), "\r")+1:], "\x1b[K")
		}
		m.report("reading", 0, 1)
		if lastLineAfter(200 * time.Millisecond); out.Len() > 0 {
			t.Errorf("a quick job shows %q", out.String())
		}
		m.report("fitting", 1, 4)
		if got := lastLineAfter(65 * time.Second); got != "[######------------------]  25% fitting, 1m5s" {
			t.Errorf("the meter shows %q", got)
		}
		m.stop()
		if got := lastLineAfter(time.Minute); got != "" {
			t.Errorf("a stopped meter shows %q", got)
		}
	})
}
