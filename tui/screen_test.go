package tui

import (
	"math/rand/v2"
	"regexp"
	"strings"
	"testing"
	"unicode"

	tea "github.com/charmbracelet/bubbletea"
	"github.com/charmbracelet/x/ansi"

	"github.com/tailpath/tailpath/data"
	"github.com/tailpath/tailpath/internal/testenv"
	"github.com/tailpath/tailpath/internal/workbench"
)

var styleCode = regexp.MustCompile(`\x1b\[[0-9;]*m`)

// checkFrame fails unless the frame fills the window exactly and holds no escape code but styles.
func (d *driver) checkFrame() {
	d.Helper()
	frame := styleCode.ReplaceAllString(d.View(), "")
	lines := strings.Split(frame, "\n")
	if len(lines) != d.h {
		d.Fatalf("%d lines in a window of %d×%d:\n%s", len(lines), d.w, d.h, frame)
	}
	for _, line := range lines {
		if ansi.StringWidth(line) != d.w || strings.ContainsFunc(line, unicode.IsControl) {
			d.Fatalf("the line %q is not %d plain cells:\n%s", line, d.w, frame)
		}
	}
}

// tinyJobs keeps the views that compute most cheap.
func (d *driver) tinyJobs() *driver {
	d.analysis.History.Start, _ = data.ParseDate("2020-05-01")
	d.analysis.Study = workbench.StudyRequest{Study: workbench.StudyTrading, Runs: 2, Particles: 50, Pilots: 20, Alpha: new(0.0), Seed: 1}
	return d.keys("1")
}

// everyPanel calls check with each panel of each view in focus.
func (d *driver) everyPanel(check func()) {
	for i, v := range d.views {
		d.keys(string(rune('1' + i)))
		if testing.Short() { // only the first
			check()
			continue
		}
		for range v.panels {
			check()
			d.keys("tab")
		}
	}
}

func TestEveryPanelIsReachedAndFilledAtEverySize(t *testing.T) {
	inScratchFolder(t)
	hostile := strings.NewReplacer("BYTEMILL", "日本\x1b[2J\x1b]0;x\a")
	write(t, "prices.csv", hostile.Replace(read(t, "prices.csv")))
	write(t, "book.csv", hostile.Replace(bookCSV)+"UNKNOWN,5000\n")
	d := start(t, small("book.csv")).tinyJobs().keys("down", "3", "p")
	for _, size := range [][2]int{{80, 24}, {160, 48}, {120, 30}, {90, 50}} {
		d.resize(size[0], size[1]).everyPanel(func() {
			d.checkFrame()
			d.wantShown("╭─[", "as of 2020-06-30", "window all", "-20% in 21d", "modelled 99.7%", "warning")
			if p := d.view().focused(); p.form == nil && p.content.empty() {
				t.Errorf("%s is empty at %v", p.name, size)
			}
		})
	}
}

func TestNoColourAndASCIIHoldOnEveryPanel(t *testing.T) {
	inScratchFolder(t)
	t.Setenv("NO_COLOR", "1")
	options := small("book.csv")
	options.Glyphs = "ascii"
	d := start(t, options).tinyJobs().resize(160, 48)
	colour := regexp.MustCompile(`\x1b\[(\d+;)*([349][0-8]|10\d)[;m]`)
	check := func() {
		frame := d.View()
		if at := strings.IndexFunc(frame, func(r rune) bool { return r > unicode.MaxASCII }); at >= 0 || colour.MatchString(frame) {
			t.Fatalf("colour, or a sign beyond ASCII at %q:\n%s", frame[max(at, 0):max(at, 0)+8], frame)
		}
	}
	d.everyPanel(check)
	for _, key := range strings.Fields("? ! c e m , f") {
		d.keys(key)
		check()
		d.keys("esc")
	}
}

func TestTheTerminalsAnswerSetsTheThemeAndIsNotTakenForKeys(t *testing.T) {
	inScratchFolder(t)
	d := start(t, small(""))
	d.background.expected = true
	alt := func(r rune) tea.KeyMsg { return tea.KeyMsg{Type: tea.KeyRunes, Runes: []rune{r}, Alt: true} }
	for _, key := range []tea.KeyMsg{alt(']'), keyNamed("11;rgb:fdfd/f6"), keyNamed("f6/e3e3"), alt('\\'), keyNamed("2")} {
		d.handle(key)
	}
	if d.theme.Name != "light" || d.dialog != nil || d.view().name != "Asset" {
		t.Errorf("theme %s, view %s, dialog %v", d.theme.Name, d.view().name, d.dialog)
	}
}

// The picker is left out, and typed text has no separator, so nothing outside the scratch folder is touched.
var randomKeys = strings.Fields(`1 2 3 4 5 6 tab tab tab shift+tab enter enter enter esc esc esc up down down down left right
	pgup pgdown home end backspace ctrl+u ctrl+c [ ] { } a b c d e f g h j k l m n p P q r R s S u U w W x y z H L + - ! ? , 0
	7 0.5 -3 25% 1e308 NaN 2019-03 10:..-5% INDEX PIGGYBANK:-100 日本 none`)

func TestRandomKeysAndSizesNeverPanic(t *testing.T) {
	inScratchFolder(t)
	play := func(t *testing.T, seed uint64, keys int) {
		random := rand.New(rand.NewPCG(seed, 0))
		d := start(t, small([]string{"", "book.csv"}[seed%2])).tinyJobs()
		d.everyPanel(func() {})
		for i := range keys {
			if random.IntN(8) == 0 {
				w, h := 300, 100
				if random.IntN(4) > 0 {
					w, h = 90, 26
				}
				d.resize(1+random.IntN(w), 1+random.IntN(h))
			}
			d.handle(keyNamed(randomKeys[random.IntN(len(randomKeys))]))
			if d.view().focused().content.table != nil && random.IntN(20) == 0 && d.dialog == nil && !d.view().focused().typing() {
				d.handle(keyNamed("/"))
			}
			for len(d.news) > 0 || i%60 == 0 && d.jobs.priced.Value == nil && d.jobs.running() != nil {
				d.step()
			}
			d.checkFrame()
			for _, job := range d.jobs.all() {
				if job.Err != nil && strings.Contains(job.Err.Error(), "internal error") {
					t.Fatalf("seed %d, key %d: %v", seed, i, job.Err)
				}
			}
		}
		for _, size := range [][2]int{{1, 1}, {300, 1}, {1, 100}, {300, 100}} {
			d.resize(size[0], size[1]).checkFrame()
		}
		for _, job := range d.jobs.all() {
			job.Cancel()
		}
	}
	t.Run("a few", func(t *testing.T) {
		play(t, 1, 250)
		if !testing.Short() {
			play(t, 0, 250)
		}
	})
	t.Run("many", func(t *testing.T) {
		testenv.Long(t)
		for seed := range uint64(20) {
			play(t, 2+seed, 1000)
		}
	})
}
