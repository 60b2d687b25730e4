package tui_test

import (
	"io"
	"strings"
	"testing"

	"github.com/tailpath/tailpath/tui"
)

func TestRunNeedsNothingInternalAndRefusesWhatItCannotShow(t *testing.T) {
	t.Setenv("XDG_CONFIG_HOME", t.TempDir())
	t.Setenv("XDG_CACHE_HOME", t.TempDir())
	for want, files := range map[string][]string{"needs a terminal": nil, "absent.csv": {"absent.csv"}} {
		if err := tui.Run(t.Context(), strings.NewReader(""), io.Discard, files...); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("files %q: got %v, want an error with %q", files, err, want)
		}
	}
}
