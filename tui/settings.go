package tui

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"

	"github.com/tailpath/tailpath/diag"
	"github.com/tailpath/tailpath/finance/garch"
	"github.com/tailpath/tailpath/finance/risk"
	"github.com/tailpath/tailpath/internal/setting"
	"github.com/tailpath/tailpath/tui/internal/widget"
)

// settings are a user's look, and what a new analysis starts from.
type settings struct {
	header
	Theme    string   `json:"theme"`
	Glyphs   string   `json:"glyphs"`
	Mouse    bool     `json:"mouse"`
	Defaults defaults `json:"defaults"`
}

type defaults struct {
	Fall      float64      `json:"fall"`
	Horizon   int          `json:"horizon"`
	Window    string       `json:"window"`
	Shocks    garch.Shocks `json:"shocks"`
	Method    risk.Method  `json:"method"`
	Precision float64      `json:"precision"`
	Limit     float64      `json:"limit"`
	Cut       float64      `json:"cut"`
	Days      int          `json:"days"`
	Urgency   string       `json:"urgency"`
	Spread    float64      `json:"spread"`
}

var (
	themes    = setting.OneOf("", "auto", "dark", "light", "none")
	glyphSets = setting.OneOf("", "braille", "block", "ascii")
)

func defaultsOf(an analysis) defaults {
	r := an.Risk
	return defaults{r.Fall, r.Horizon, r.Fit.Window, r.Fit.Shocks, r.Method, r.Precision, r.Limit, an.Reduce.Cut, an.Plan.Days, an.Plan.Urgency, an.Plan.Spread}
}

// analysis returns a new analysis with the user's defaults.
func (s settings) analysis() analysis {
	an, d := defaultAnalysis(), s.Defaults
	r := &an.Risk
	r.Fall, r.Horizon, r.Fit.Window, r.Fit.Shocks, r.Method, r.Precision, r.Limit = d.Fall, d.Horizon, d.Window, d.Shocks, d.Method, d.Precision, d.Limit
	an.Reduce.Cut, an.Plan.Days, an.Plan.Urgency, an.Plan.Spread = d.Cut, d.Days, d.Urgency, d.Spread
	return an
}

// settingsPath is the same on every system, since terminal users look under ~/.config even on macOS.
func settingsPath() (string, error) {
	dir := os.Getenv("XDG_CONFIG_HOME")
	if !filepath.IsAbs(dir) { // a relative one is invalid
		home, err := os.UserHomeDir()
		if err != nil {
			return "", err
		}
		dir = filepath.Join(home, ".config")
	}
	return filepath.Join(dir, "tailpath", "settings.json"), nil
}

func readSettings() (settings, error) {
	s := settings{header{Format: storedFormat}, "auto", "braille", false, defaultsOf(defaultAnalysis())}
	if os.Getenv("TERM") == "linux" { // the console's fonts have no braille
		s.Glyphs = "block"
	}
	path, _ := settingsPath() // with no home there are no settings
	if _, err := os.Stat(path); err != nil {
		return s, nil
	}
	if err := readStored(path, "", &s); err != nil {
		return s, err
	}
	an := s.analysis()
	if err := cmp.Or(s.checkLook(), an.validate()); err != nil {
		return s, fmt.Errorf("%s: %s", path, worded(err))
	}
	return s, nil
}

// checkLook refuses an unknown theme or glyph set, and spells a known one in full.
func (s *settings) checkLook() (err error) {
	if s.Theme, err = complete(s.Theme, themes.Choices); err != nil {
		return diag.New(diag.BadSetting, "", "{theme}: %v", err)
	}
	if s.Glyphs, err = complete(s.Glyphs, glyphSets.Choices); err != nil {
		return diag.New(diag.BadSetting, "", "{glyphs}: %v", err)
	}
	return nil
}

func (s settings) write() (path string, err error) {
	if path, err = settingsPath(); err != nil {
		return "", err
	}
	if err := os.MkdirAll(filepath.Dir(path), 0o755); err != nil {
		return "", err
	}
	s.Format = storedFormat
	return path, writeJSON(path, s)
}

func (a *app) askSettings() {
	const nothing, look, all = "nothing", "the look", "the look and these settings"
	remember := nothing
	atOnce := func(field widget.Field) widget.Field {
		set := field.Set
		field.Set = func(s string) error {
			defer a.applyTheme()
			defer a.applyMouse()
			return set(s)
		}
		return field
	}
	a.ask("Look and defaults", func() []widget.Field {
		return []widget.Field{
			atOnce(bind("Theme", &a.prefs.Theme, themes, "Colours for a dark or a light background, or none. Auto asks the terminal.")),
			atOnce(bind("Glyphs", &a.prefs.Glyphs, glyphSets, "What charts are drawn with. If braille shows as boxes, try block or ascii.")),
			atOnce(bind("Mouse", &a.prefs.Mouse, setting.Switch, "Whether clicks and the wheel work. Most terminals then need shift to select text.")),
			bind("Remember", &remember, setting.OneOf("", nothing, look, all),
				"What to store for later runs. The settings are the fall, horizon, window, shocks, method, precision, limit, cut, days, urgency and spread."),
		}
	}, func() error {
		if remember == nothing {
			return nil
		}
		if remember == all {
			a.prefs.Defaults = defaultsOf(a.analysis)
		} else if stored, err := readSettings(); err == nil { // another workbench may have stored some since
			a.prefs.Defaults = stored.Defaults
		}
		path, err := a.prefs.write()
		if err == nil {
			a.say("Stored in " + path)
		}
		return err
	})
}
