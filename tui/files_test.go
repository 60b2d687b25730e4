package tui

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/tailpath/tailpath/internal/workbench"
)

func TestAFileThatCannotBeReadLeavesTheAnalysisAsItWas(t *testing.T) {
	inScratchFolder(t)
	write(t, "notes.txt", "just some words\n")
	d := start(t, small("book.csv")).rest()
	shown := d.jobs.priced.Value
	d.keys("o", "notes", "enter").wantShown("cannot be read", "notes.txt").keys("esc")
	if d.unsaved() || d.jobs.priced.Value != shown {
		t.Error("the analysis changed")
	}
}

func TestFetchedSymbolsJoinThePricesAndAFailureIsShown(t *testing.T) {
	inScratchFolder(t)
	d := start(t, small("")).rest()
	d.keys("f", "nosuch", "enter").wantShown("Error while fetching", "NOSUCH").keys("esc")
	d.keys("f", "nugget nosuch", "enter").wantShown("some symbols failed").keys("o", "a").wantShown("NUGGET", "PIGGYBANK")
	d.keys("m", "nug", "enter").wantShown("NUGGET -20% in 21d")
}

func TestTheDatesOfAFetchBoundTheFileAndTheFit(t *testing.T) {
	inScratchFolder(t)
	d := start(t, Options{Flags: quickly()}).hurry("f", "index nugget", "tab", "tab", "2019", "tab", "2017", "enter").wantShown("is after")
	d.keys("esc", "f", "index nugget", "tab", "tab", "2017", "tab", "2019", "tab", "got.csv", "enter")
	d.wantShown("as of 2019-12-31", "window from 2017-01-01", "NUGGET")
	if got := read(t, "got.csv"); !strings.Contains(got, "\n2017-01-") || strings.Contains(got, "\n2016-") || strings.Contains(got, "\n2020-") {
		t.Error("the file does not hold just 2017 to 2019")
	}
}

func TestAScheduleIsExportedThoughAJobThatItDoesNotNeedFailed(t *testing.T) {
	inScratchFolder(t)
	write(t, "prices.csv", pricesCSV("PIGGYBANK"))
	d := start(t, small("")).rest().wantShown("the only series").hurry("5").set("Trade", "orders").set("Order", "PIGGYBANK:-5000")
	d.hurry("e", "plan.svg", "enter").wantShown("still being computed").keys("esc")
	d.keys("e", "plan.csv", "enter").wantShown("Wrote plan.csv")
}

func TestExportWritesEachKindAndGuardsOtherFiles(t *testing.T) {
	if testing.Short() {
		t.Skip("writes two reports and a sheet of charts")
	}
	inScratchFolder(t)
	d := start(t, small("book.csv")).rest()
	for file, want := range map[string]string{
		"table.csv": "name,value,lrmes", "charts.svg": "<svg", "page.html": "PIGGYBANK", "page.md": "PIGGYBANK", "fit.json": `"omega"`,
	} {
		if d.keys("e", file, "enter").wantShown("Wrote " + file); !strings.Contains(read(t, file), want) {
			t.Errorf("%s lacks %q", file, want)
		}
	}
	if d.keys("e", "./book.csv", "enter", "enter").wantShown("input").keys("esc"); read(t, "book.csv") != bookCSV {
		t.Fatal("an input was replaced")
	}
	write(t, "mine.csv", "precious")
	if d.keys("e", "mine.csv", "enter").wantShown("exists"); read(t, "mine.csv") != "precious" {
		t.Fatal("a file was replaced without asking")
	}
	d.keys("enter").wantShown("Wrote mine.csv")
	d.keys("o", "fit.json", "enter").wantShown("window model file", "›PIGGYBANK")
}

func TestErrandsAskedForInAHurryAreAllDoneBeforeQuitting(t *testing.T) {
	inScratchFolder(t)
	d := start(t, Options{Flags: quickly()}).keys("o", "prices", "enter", "o", "book", "enter").wantShown("›PIGGYBANK", "1.00m")
	d.hurry("e", "one.md", "enter", "e", "two.csv", "enter", "q", "q")
	for !d.quitted {
		d.step()
	}
	if !strings.Contains(read(t, "one.md"), "PIGGYBANK") || !strings.Contains(read(t, "two.csv"), "PIGGYBANK") {
		t.Error("an export is incomplete")
	}
}

func TestAWorkspaceReopensAsItWasLeftAfterItsFolderMoves(t *testing.T) {
	inScratchFolder(t)
	d := start(t, small("book.csv")).rest().resize(160, 48)
	d.keys("[", "+", "s", "s", "S", "down", "3", "p", "1", "tab", "left", "left", "w", "enter")
	left := strings.Split(d.keys("1").screen(), "\n")[:47] // the footer offers an undo

	moved := filepath.Join(t.TempDir(), "moved")
	if err := os.CopyFS(moved, os.DirFS(".")); err != nil {
		t.Fatal(err)
	}
	t.Chdir(t.TempDir())
	again := start(t, Options{Workspace: filepath.Join(moved, "workspace.json")}).rest().resize(160, 48)
	if got := again.screen(); !strings.HasPrefix(got, strings.Join(left, "\n")) {
		t.Errorf("reopened as\n%s\nafter it was left as\n%s", got, strings.Join(left, "\n"))
	}
	if again.analysis.Pinned == nil || filepath.Base(filepath.Dir(again.analysis.Source.Files[0])) != "moved" || !again.keys("q").quitted {
		t.Errorf("the pin, the prices' place or the saved state was lost: %+v", again.analysis)
	}
}

func TestQuittingWithUnsavedEditsAsksFirst(t *testing.T) {
	inScratchFolder(t)
	for _, c := range []struct {
		keys        string
		quit, saved bool
	}{
		{"q", true, false}, {"[ q", false, false}, {"[ q esc", false, false}, {"[ q q", true, false},
		{"[ ] q", true, false}, {"[ q w enter", true, true},
	} {
		d := start(t, small("")).rest().keys(strings.Fields(c.keys)...)
		if _, err := os.Stat("workspace.json"); d.quitted != c.quit || (err == nil) != c.saved {
			t.Errorf("keys %q: quit %v, saved %v", c.keys, d.quitted, err == nil)
		}
	}
}

func TestAFaultyWorkspaceOrSettingsFileIsRefusedInOneLine(t *testing.T) {
	inScratchFolder(t)
	settings, _ := settingsPath()
	const kind = `"kind": "tailpath workspace"`
	for _, c := range [][3]string{
		{"w.json", `{"format": 2, ` + kind + `, "future": 1}`, "install a newer tailpath"},
		{"w.json", `{"format": 1, ` + kind + `, "risk": {"horizon": -1}}`, "horizon"},
		{"w.json", `{"format": 1, ` + kind + `, "risk": {"horizont": 1}}`, "horizont"},
		{"w.json", `{"format": 1, "market": {}}`, "not a tailpath workspace"},
		{"w.json", `{"format": 1,`, "w.json"},
		{settings, `{"format": 2}`, "install a newer tailpath"},
		{settings, `{"theme": "pink"}`, "settings.json: Theme"},
		{settings, `{"defaults": {"fall": 40}}`, "settings.json: Fall"},
	} {
		write(t, c[0], c[1])
		_, err := newApp(t.Context(), Options{Workspace: "w.json"})
		wrongCall := workbench.IsRefusal(err)
		if err == nil || wrongCall || !strings.Contains(err.Error(), c[2]) || strings.Contains(err.Error(), "\n") {
			t.Errorf("%s: got %v, want an error with %q", c[1], err, c[2])
		}
	}
}

func TestStoredDefaultsApplyUnlessAFlagSaysOtherwise(t *testing.T) {
	inScratchFolder(t)
	start(t, small("")).rest().keys(",", "light", "tab", "ascii", "tab", "tab", "left", "enter").wantShown("Stored in")
	a, err := newApp(t.Context(), Options{Glyphs: "block"})
	if err != nil {
		t.Fatal(err)
	}
	if a.theme.Name != "light" || a.theme.Glyphs != "block" || a.analysis.Risk.Horizon != 21 {
		t.Errorf("theme %s, glyphs %s, horizon %d", a.theme.Name, a.theme.Glyphs, a.analysis.Risk.Horizon)
	}
}

func TestAFlagDisplacesTheStoredSettingsThatItWouldClashWith(t *testing.T) {
	an := defaultAnalysis()
	an.Risk.Fit.Window, an.Risk.Waypoints, an.Risk.Fall = "5y", []workbench.Waypoint{{Day: 1}}, 0.3
	err := an.apply(Options{Flags: map[string][]string{"from": {"2020-01-02"}, "waypoint": {"2:..1%"}}})
	if got, want := strings.Join(an.Risk.Args(), " "), "--from 2020-01-02 --fall 30% --waypoint 2:..1%"; err != nil || got != want {
		t.Errorf("what is left is %q (%v), want %q", got, err, want)
	}
}
