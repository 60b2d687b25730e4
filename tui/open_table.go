package tui

import (
	"context"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync"

	"github.com/tailpath/tailpath/data"
	"github.com/tailpath/tailpath/internal/setting"
	"github.com/tailpath/tailpath/internal/workbench"
	"github.com/tailpath/tailpath/tui/internal/widget"
)

// openPrices returns the prices that are open, or nil.
func (a *app) openPrices() *workbench.Dataset {
	if in := a.jobs.prices.Value; in != nil {
		return in.Prices
	}
	return nil
}

var sheetName = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`(?i)(^|[^a-z])(caps?|mcap|market.?(cap\w*|values?)|book.?(assets|equity)|separate.?accounts)($|[^a-z])`)
})

// isBalanceSheet reports whether a file looks like one of SRISK's tables rather than prices: it is named
// like one, or it has figures for the open firms that are far from their prices.
func isBalanceSheet(ctx context.Context, src workbench.Source, path string, open *workbench.Dataset) bool {
	figures, _, err := workbench.LoadTable(ctx, src, path)
	if err != nil {
		return false
	}
	const far = 3 // times; vendors' prices differ by less, unless a split is left unadjusted
	near, apart := 0, 0
	for _, name := range figures.Names() {
		if open == nil || open.Find(name) == nil {
			continue
		}
		s := open.Find(name)
		figure, day, found := figures.At(name, s.Last())
		if s = s.Between(0, day); !found || s.Len() == 0 {
			continue
		}
		if price := s.Prices[s.Len()-1]; figure < far*price && price < far*figure {
			near++
		} else {
			apart++
		}
	}
	return apart > near || near == 0 && sheetName().MatchString(filepath.Base(path))
}

// askWhatTable asks which of SRISK's tables a file is, and then opens the other files.
func (a *app) askWhatTable(path string, paths []string, options data.Options, asPrices []string) {
	as := func(key, name, meaning string) widget.Action {
		return widget.Action{Keys: key, Hint: setting.Label(name), Help: meaning + ", for SRISK", Do: func() {
			a.addSheet(name, path)
			if rest := slices.DeleteFunc(slices.Clone(paths), func(p string) bool { return p == path }); len(rest) > 0 {
				a.open(rest, options, asPrices...)
			}
		}}
	}
	a.choose("What does the table hold?", filepath.Base(path)+" has dated figures for each firm that do not look like its prices.",
		as("m", "caps", "market values"), as("a", "book-assets", "book assets"), as("e", "book-equity", "book equity"), as("s", "separate-accounts", "insurers' separate accounts"),
		widget.Action{Keys: "p", Hint: "prices", Help: "prices after all", Do: func() { a.open(paths, options, append(asPrices, path)...) }})
}

// addSheet takes one of SRISK's tables. The analysis gets them once the three that it needs are there.
func (a *app) addSheet(name, path string) {
	if a.sheets == (workbench.SRISKRequest{}) {
		a.sheets = a.analysis.Risk.SRISK
	}
	_ = a.sheets.Settings().Only(name)[0].Set(path) // any text names a file
	var lacking []string
	for _, s := range a.sheets.Settings().Only("caps", "book-assets", "book-equity") {
		if s.Shown()[0] == "" {
			lacking = append(lacking, setting.Label(s.Name))
		}
	}
	if lacking != nil {
		a.say("SRISK also needs " + strings.Join(lacking, " and ") + "; o opens a table.")
		return
	}
	a.analysis.Risk.SRISK, a.sheets = a.sheets, workbench.SRISKRequest{}
	a.say("Opened the tables for SRISK.")
}
