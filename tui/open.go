package tui

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/tailpath/tailpath/data"
	"github.com/tailpath/tailpath/finance/garch"
	"github.com/tailpath/tailpath/internal/text"
	"github.com/tailpath/tailpath/internal/workbench"
	"github.com/tailpath/tailpath/tui/internal/widget"
)

func (a *app) pickFiles() {
	dir := "."
	if files := a.analysis.Source.Files; len(files) > 0 {
		dir = filepath.Dir(files[0])
	}
	a.pick("Open prices, holdings, limits, a model or a workspace", cmp.Or(a.lastFolder, dir), func(paths []string) {
		a.close()
		a.lastFolder = filepath.Dir(paths[0])
		for i := range paths {
			paths[i] = shortPath(paths[i])
		}
		a.open(paths, a.analysis.Source.Options)
	})
}

// An opening is what some files turned out to be.
type opening struct {
	prices          []string
	holdings, model string
	limits          string
	options         data.Options
	from, to        data.Date // of a download, which then bound the fit
}

// open reads the files first, so that a bad one leaves the analysis as it was.
// Those in asPrices are not asked about again.
func (a *app) open(paths []string, options data.Options, asPrices ...string) {
	open := a.openPrices()
	a.queue(errand{purpose: "opening " + text.Clean(filepath.Base(paths[0])), work: func(ctx context.Context, progress workbench.Progress) (func(), error) {
		found, src := opening{options: options}, workbench.Source{Options: options}
		for _, path := range paths {
			isJSON := strings.EqualFold(filepath.Ext(path), ".json")
			switch {
			case isJSON && isWorkspace(path):
				w, err := readWorkspace(path)
				return func() { a.openWorkspace(path, w) }, err
			case isJSON && isModel(path):
				found.model = path
			case isLimits(ctx, src, path):
				found.limits = path
			case isBalanceSheet(ctx, src, path, open) && !slices.Contains(asPrices, path):
				return func() { a.askWhatTable(path, paths, options, asPrices) }, nil
			case workbench.IsHoldings(ctx, src, path):
				found.holdings = path
			default:
				found.prices = append(found.prices, path)
			}
		}
		if src.Files = found.prices; len(src.Files) == 0 {
			return func() { a.offer(found) }, nil
		}
		_, err := workbench.Load(ctx, src, progress)
		if err == nil || ctx.Err() != nil {
			return func() { a.offer(found) }, err
		}
		_, _, asHoldings := workbench.LoadHoldings(ctx, src, found.prices[0])
		return func() { a.askHowToRead(paths, options, err, asHoldings) }, nil
	}})
}

func isLimits(ctx context.Context, src workbench.Source, path string) bool {
	if info, err := os.Stat(path); err != nil || info.Size() > 1<<20 {
		return false
	}
	limits, err := workbench.LoadLimits(ctx, src, path)
	return err == nil && len(limits.Rules) > 0
}

func isModel(path string) bool {
	_, err := garch.ReadFile(path)
	return err == nil
}

// askHowToRead says why files were refused, and offers the settings that resolve a doubt.
func (a *app) askHowToRead(paths []string, options data.Options, asPrices, asHoldings error) {
	reason := "As prices: " + worded(asPrices)
	if asHoldings != nil && worded(asHoldings) != worded(asPrices) {
		reason += "\nAs holdings: " + worded(asHoldings)
	}
	src := workbench.Source{Options: options}
	a.choose("Error: the file cannot be read", reason,
		widget.Action{Keys: "o", Hint: "open another", Help: "open another file", Do: a.pickFiles},
		widget.Action{Keys: "h", Hint: "how to read it", Help: "say how to read it: dates, decimals, column, sheet", Do: func() {
			a.ask("How to read the file", func() []widget.Field {
				return a.fields(src.PriceSettings().Except("demo", "offline"))
			}, func() error {
				a.open(paths, src.Options)
				return nil
			})
		}})
}

func (a *app) openWorkspace(path string, w *workspace) {
	open := func() { a.restore(path, w) }
	if !a.unsaved() {
		open()
		return
	}
	a.choose("Open another workspace", "This one has changes that are not saved.",
		widget.Action{Keys: "w", Hint: "save first", Help: "save, then open the other", Do: func() { a.askSave(open) }},
		widget.Action{Keys: "d", Hint: "discard", Help: "discard the changes", Do: open})
}

// offer takes what was opened into the analysis, after asking about whatever it would displace.
func (a *app) offer(found opening) {
	switch {
	case found.holdings != "" && len(a.analysis.Edits) > 0:
		a.choose("Open other holdings", "The present book has edited positions.",
			widget.Action{Keys: "d", Hint: "discard", Help: "discard the edits", Do: func() { a.analysis.Edits = nil; a.offer(found) }})
	case len(found.prices) > 0 && len(a.analysis.Source.Files) > 0:
		a.choose("Prices are already open", "Open now: "+text.List(a.analysis.Source.Files, 3),
			widget.Action{Keys: "a", Hint: "add", Help: "add the new prices to them", Do: func() { a.try(found, true) }},
			widget.Action{Keys: "r", Hint: "replace", Help: "replace them", Do: func() { a.try(found, false) }})
	default:
		a.try(found, false)
	}
}

// try takes the files in, unless they would leave nothing to show.
func (a *app) try(found opening, add bool) {
	draft := a.analysis
	draft.adopt(found, add)
	stdin := a.jobs.stdin
	a.queue(errand{purpose: "opening " + found.names(), work: func(ctx context.Context, progress workbench.Progress) (func(), error) {
		_, err := stdin.load(draft.Source, func(src workbench.Source) (workbench.RiskInputs, error) {
			if len(found.prices) == 0 {
				return workbench.RiskInputs{}, nil
			}
			return workbench.RiskInputs{}, fitsAtAll(ctx, src, draft.Risk.Fit, progress)
		})
		return func() { a.adopt(found, add) }, err
	}})
}

// fitsAtAll refuses prices whose market cannot be fitted.
func fitsAtAll(ctx context.Context, src workbench.Source, req workbench.FitRequest, progress workbench.Progress) error {
	prices, err := workbench.Load(ctx, src, progress)
	if err != nil {
		return err
	}
	longest := slices.MaxFunc(prices.Series, func(s, t *data.Series) int { return s.Len() - t.Len() })
	req.Assets, req.NoResiduals, req.CrisisOnlySuffices = []string{longest.Name}, true, true
	if _, err = workbench.Fit(ctx, prices, req, nil); err != nil {
		return fmt.Errorf("%w. Nothing was opened", err)
	}
	return nil
}

func (found opening) names() string {
	var names []string
	for _, path := range slices.Concat(found.prices, []string{found.holdings, found.model, found.limits}) {
		if path != "" {
			names = append(names, text.Clean(filepath.Base(path)))
		}
	}
	return text.List(names, 3)
}

func (a *app) adopt(found opening, add bool) {
	a.analysis.adopt(found, add)
	if found.holdings != "" {
		a.book.positions.table.Restore(widget.TableState{})
		a.jobs.inputs.Clear() // a file that was open already may have changed
	}
	a.jobs.limits.Clear()
	if len(found.prices) > 0 || found.model != "" {
		a.jobs.prices.Clear()
	}
	a.say("Opened " + found.names() + ".")
}

func (an *analysis) adopt(found opening, add bool) {
	src, req := &an.Source, &an.Risk
	src.Options = found.options
	if an.Check.Limits == workbench.DemoLimits && src.Demo {
		an.Check = workbench.CheckRequest{}
	}
	an.Check.Limits = cmp.Or(found.limits, an.Check.Limits)
	if newMarket := found.model != "" || len(found.prices) > 0 && !add; newMarket {
		if src.Demo && req.Book.Holdings == "" { // these were about the demo's book
			an.Edits, an.Reduce.Keep, req.Book.Proxies, req.Book.OptionPrices = nil, nil, nil, nil
		}
		an.Scenarios, an.History.Until = nil, nil
		src.Demo, an.Pinned, an.Reduce.Hedges, an.History.Asset, an.History.Start, req.Replays = false, nil, nil, "", 0, nil
		req.Model, req.Fit = found.model, workbench.FitRequest{Window: req.Fit.Window, Shocks: req.Fit.Shocks}
	}
	if found.model != "" {
		req.Fit, an.VaR.Backtest = workbench.FitRequest{}, false
	}
	if req.Fit.AsOf = cmp.Or(found.to, req.Fit.AsOf); found.from != 0 {
		req.Fit.From, req.Fit.Window = found.from, ""
	}
	if len(found.prices) > 0 && !add {
		src.Files = nil
	}
	for _, path := range found.prices {
		if !slices.Contains(src.Files, path) {
			src.Files = append(slices.Clip(src.Files), path)
		}
	}
	if found.holdings != "" {
		req.Book, an.Reduce.Keep = workbench.BookRequest{Holdings: found.holdings}, nil
	}
}
