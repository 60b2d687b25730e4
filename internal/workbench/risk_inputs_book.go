package workbench

import (
	"context"
	"slices"
)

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
