package tui

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/tailpath/tailpath/finance/risk"
	"github.com/tailpath/tailpath/internal/testenv"
)

func TestReleasedWorkspacesAndSettingsOpenWhole(t *testing.T) {
	for workspace, settings := range map[string]string{"workspace-1.json": "settings-1.json", "workspace-1-calibrated.json": "settings-1-mouse.json"} {
		t.Run(workspace, func(t *testing.T) {
			storedWorkspace, storedSettings := read(t, "testdata/"+workspace), read(t, "testdata/"+settings)
			inScratchFolder(t)
			write(t, "desk/workspace.json", storedWorkspace)
			write(t, filepath.Join(os.Getenv("XDG_CONFIG_HOME"), "tailpath", "settings.json"), storedSettings)
			for _, file := range regexp.MustCompile(`\./\w+\.csv`).FindAllString(storedWorkspace, -1) {
				write(t, filepath.Join("desk", file), "")
			}

			s, err := readSettings()
			if err != nil {
				t.Fatal(err)
			}
			testenv.WantKept(t, "settings", []byte(storedSettings), []byte(keyOf(s)))

			if err := start(t, Options{Workspace: "desk/workspace.json"}).rest().save("again.json"); err != nil {
				t.Fatal(err)
			}
			// Saved one folder up, it names the same files.
			testenv.WantKept(t, "workspace", []byte(strings.ReplaceAll(storedWorkspace, `"./`, `"./desk/`)), []byte(read(t, "again.json")))
		})
	}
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
