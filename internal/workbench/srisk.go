package workbench

import "github.com/tailpath/tailpath/finance/portfolio"

// addSRISK gives each asset that has the figures its SRISK.
func (s *BalanceSheets) addSRISK(r *RiskResult, req SRISKRequest) (err error) {
	sheets := portfolio.BalanceSheets{
		Caps: s[0], BookAssets: s[1], BookEquity: s[2], SeparateAccounts: s[3],
		BookLag: req.BookLag, CapitalRatio: req.CapitalRatio, SeparateShare: req.SeparateShare,
	}
	// The tables are read on the day asked for, if the market was only closed on it, so that a quarter which ends on a Sunday has its own row.
	const closedDays = 7
	date := r.AsOf
	if asked := r.Request.Fit.AsOf; asked > date && asked-date <= closedDays {
		date = asked
	}
	lrmes := map[string]float64{}
	for _, a := range r.Assets {
		lrmes[a.Name] = a.LRMES
	}
	if r.SRISK, err = sheets.SRISK(lrmes, date); err != nil {
		return err
	}
	for i := range r.Assets {
		a := &r.Assets[i]
		if firm, ok := r.SRISK.Firms[a.Name]; ok {
			a.SRISK, a.MarketCap, a.Liabilities = &firm.SRISK, &firm.MarketCap, &firm.Liabilities
		}
	}
	r.Warnings = append(r.Warnings, r.SRISK.Warnings...)
	return nil
}
