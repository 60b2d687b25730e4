package workbench

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"os"
	"slices"

	"github.com/tailpath/tailpath/data"
	"github.com/tailpath/tailpath/finance/garch"
	"github.com/tailpath/tailpath/internal/text"
	"github.com/tailpath/tailpath/internal/ticker"
)

// PaperModel is the name for a model file that means the built-in example from the paper.
const PaperModel = "paper"

// RiskInputs are what the files hold. They need Prices or Model.
type RiskInputs struct {
	Prices   *Dataset
	Model    *garch.Model // from a model file; Prices then serve only to value shares and to replay
	Fitted   *FitResult   // if set, the request's fit is not repeated
	Holdings *data.Holdings
	Groups   map[string]string // by name, from a file; nil without one
	Sheets   *BalanceSheets
	Files    []Input // every file that was read
}

// LoadRiskInputs reads the prices of src and the files that req names.
func LoadRiskInputs(ctx context.Context, src Source, req RiskRequest, progress Progress) (RiskInputs, error) {
	var in RiskInputs
	err := req.Validate()
	if err == nil && (req.Model == "" || src.Demo || len(src.Files) > 0) {
		if in.Prices, err = Load(ctx, src, progress); err == nil {
			in.Files = slices.Clone(in.Prices.Inputs)
		}
	}
	var model []Input
	if err == nil && req.Model != "" {
		in.Model, model, err = loadModel(ctx, src, req.Model)
	}
	if in.Files = append(in.Files, model...); err != nil {
		return in, err
	}
	return in.WithBook(ctx, src, req)
}

// LoadMarketInputs is the half of LoadRiskInputs that a fit needs: the prices and the model file.
func LoadMarketInputs(ctx context.Context, src Source, model string, progress Progress) (RiskInputs, error) {
	req := DefaultRisk()
	req.Model, req.Book.Holdings = model, NoHoldings
	return LoadRiskInputs(ctx, src, req, progress)
}

// WithBook is the other half: it adds the holdings and balance sheets that req names, so that
// those can change without the prices being read and fitted again.
func (in RiskInputs) WithBook(ctx context.Context, src Source, req RiskRequest) (RiskInputs, error) {
	holdings, bookFiles, err := loadBook(ctx, src.Beside(in, req.Fit.AsOf), req.Book)
	if err != nil {
		return in, err
	}
	groups, groupFiles, err := loadGroups(ctx, src, req.Book.Groups)
	if err != nil {
		return in, err
	}
	if in.Groups = groups; in.Prices != nil && in.Model == nil {
		in.Prices = in.Prices.inCurrencyOf(holdings, req)
	}
	sheets, sheetFiles, err := loadBalanceSheets(ctx, src, req.SRISK)
	in.Holdings, in.Sheets, in.Files = holdings, sheets, slices.Concat(in.Files, bookFiles, groupFiles, sheetFiles)
	return in, err
}

func loadModel(ctx context.Context, src Source, path string) (*garch.Model, []Input, error) {
	if _, err := os.Stat(path); err != nil && path == PaperModel {
		return garch.Paper(), nil, nil
	}
	model, input, err := readInput(ctx, src, path, func(_ context.Context, name string, r io.Reader, _ data.Options) (*garch.Model, error) {
		return garch.Read(r, name)
	})
	return model, []Input{input}, err
}

// Paths returns the paths of the files that were read, which no output may replace.
func (in RiskInputs) Paths() []string {
	paths := make([]string, len(in.Files))
	for i, f := range in.Files {
		paths[i] = f.Path
	}
	return paths
}

// model returns the model to simulate, as a fit even where it was read from a file.
func (in RiskInputs) model(ctx context.Context, req FitRequest, progress Progress) (*FitResult, error) {
	switch {
	case in.Model != nil:
		model, err := narrowModel(in.Model, req)
		return &FitResult{Model: model}, err
	case in.Fitted != nil:
		return in.Fitted.inCurrencyOf(ctx, in.Prices, req, progress)
	}
	req.NoResiduals, req.CrisisOnlySuffices = in.Holdings == nil, in.Holdings != nil
	return Fit(ctx, in.Prices, req, progress)
}

// narrowModel keeps the assets that req names, and checks that req asks for no other model.
func narrowModel(whole *garch.Model, req FitRequest) (*garch.Model, error) {
	model := *whole
	model.Shocks = cmp.Or(model.Shocks, garch.Normal)
	switch {
	case req.Market != "" && ticker.Key(req.Market) != ticker.Key(model.Market.Name):
		return nil, fmt.Errorf("the market %q is not the model's, which is %s; fit again to change it", req.Market, model.Market.Name)
	case req.Shocks != "" && req.Shocks != model.Shocks:
		return nil, badFlag("shocks", "the model was fitted with %s shocks; fit again to change them", model.Shocks)
	case req.AsOf != 0 && model.AsOf != 0 && req.AsOf != model.AsOf:
		return nil, badFlag("as-of", "the model is as of %s; fit again to change the date", model.AsOf)
	}
	model.AsOf = cmp.Or(model.AsOf, req.AsOf)
	if len(req.Assets) == 0 {
		return &model, nil
	}
	var names []string
	for _, a := range whole.Assets {
		names = append(names, a.Name)
	}
	for _, a := range whole.CrisisOnly {
		names = append(names, a.Name)
	}
	index, kept := ticker.NewIndex(names), map[string]bool{}
	model.Assets, model.CrisisOnly = nil, nil
	for _, asked := range req.Assets {
		name := index.Find(asked)
		switch at := slices.Index(names, name); {
		case name == "":
			return nil, fmt.Errorf("the asset %q is not in the model, which holds %s", asked, text.List(names, 12))
		case kept[name]:
		case at < len(whole.Assets):
			model.Assets = append(model.Assets, whole.Assets[at])
		default:
			model.CrisisOnly = append(model.CrisisOnly, whole.CrisisOnly[at-len(whole.Assets)])
		}
		kept[name] = true
	}
	return &model, nil
}

// check refuses settings that need an input which is not there.
func (in RiskInputs) check(req RiskRequest) error {
	if len(req.Replays) > 0 && in.Prices == nil {
		return badFlag("replay", "it needs past prices; name the price files beside {model}")
	}
	if in.Holdings != nil {
		return nil
	}
	if idle := req.BookSettings().Except("holdings", "held-on", "groups").Changed(); len(idle) > 0 {
		return badFlag(idle[0].Name, "it needs a book; add {holdings} FILE")
	}
	return nil
}
