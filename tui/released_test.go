package tui

import (
	"os"
	"path/filepath"
	"testing"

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
