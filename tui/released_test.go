package tui

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/tailpath/tailpath/finance/risk"
	"github.com/tailpath/tailpath/internal/testenv"
)

func TestAReleasedWorkspaceAndSettingsOpenWhole(t *testing.T) {
	storedWorkspace, storedSettings := read(t, "testdata/workspace-1.json"), read(t, "testdata/settings-1.json")
	inScratchFolder(t)
	write(t, "workspace.json", storedWorkspace)
	write(t, filepath.Join(os.Getenv("XDG_CONFIG_HOME"), "tailpath", "settings.json"), storedSettings)

	s, err := readSettings()
	if err != nil {
		t.Fatal(err)
	}
	testenv.WantKept(t, "settings", []byte(storedSettings), []byte(keyOf(s)))

	if err := start(t, Options{Workspace: "workspace.json"}).rest().save("again.json"); err != nil {
		t.Fatal(err)
	}
	testenv.WantKept(t, "workspace", []byte(storedWorkspace), []byte(read(t, "again.json")))
}

func TestAReleasedWorkspaceStaysOnItsLossModelAndOffersTheChange(t *testing.T) {
	stored := strings.Replace(read(t, "testdata/workspace-1.json"), `"sort_by": 1`, `"sort_by": 3`, 1)
	inScratchFolder(t)
	write(t, "workspace.json", stored)
	d := start(t, Options{Workspace: "workspace.json"}).wantShown("model dcc", "M changes it").rest().wantShown("Positions by LRMES")
	if d.jobs.priced.Value.LossModel != risk.DCC || d.unsaved() {
		t.Errorf("it reopens on %s, or changed", d.jobs.priced.Value.LossModel)
	}
	d.hurry("M", "w")
	start(t, Options{Workspace: "workspace.json"}).wantHidden("dcc")
}
