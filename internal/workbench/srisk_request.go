package workbench

import (
	"context"

	"github.com/tailpath/tailpath/data"
	"github.com/tailpath/tailpath/internal/setting"
)

// An SRISKRequest names the dated tables that SRISK needs. With none, no SRISK is computed.
type SRISKRequest struct {
	Caps             string  `json:"caps,omitempty"`
	BookAssets       string  `json:"book_assets,omitempty"`
	BookEquity       string  `json:"book_equity,omitempty"`
	SeparateAccounts string  `json:"separate_accounts,omitempty"`
	BookLag          int     `json:"book_lag,omitempty"` // calendar days until a balance sheet is published
	CapitalRatio     float64 `json:"capital_ratio"`
	SeparateShare    float64 `json:"separate_share"` // the share of separate accounts that counts as liabilities
}

const maxBookLag = 3660

// files returns each table's flag and path. The last is optional.
func (r SRISKRequest) files() [4][2]string {
	return [...][2]string{{"caps", r.Caps}, {"book-assets", r.BookAssets}, {"book-equity", r.BookEquity}, {"separate-accounts", r.SeparateAccounts}}
}

func (r SRISKRequest) asked() bool { return r.Caps+r.BookAssets+r.BookEquity+r.SeparateAccounts != "" }

// Settings declares the request's settings.
func (r *SRISKRequest) Settings() setting.List {
	ratio := setting.Fraction.Where(func(v float64) bool { return v > 0 && v < 1 }, "does not lie between 0 and 100%, as 8% does")
	return setting.List{
		setting.Of(&r.Caps, "caps", setting.File, "for SRISK: market values by date and firm"),
		setting.Of(&r.BookAssets, "book-assets", setting.File, "for SRISK: book assets by date and firm"),
		setting.Of(&r.BookEquity, "book-equity", setting.File, "for SRISK: book equity by date and firm"),
		setting.Of(&r.SeparateAccounts, "separate-accounts", setting.File, "for SRISK, optional: insurers' separate accounts"),
		setting.Of(&r.SeparateShare, "separate-share", setting.Fraction.Between(0, 1).Default(0.4), "for SRISK: the share of separate accounts that counts as liabilities"),
		setting.Of(&r.CapitalRatio, "capital-ratio", ratio.Default(0.08), "for SRISK: the capital required, as a share of assets"),
		setting.Of(&r.BookLag, "book-lag", setting.Whole.Named("DAYS").Between(0, maxBookLag), "for SRISK: the calendar days before a balance sheet is known"),
	}
}

func (r SRISKRequest) validate() error {
	files := r.files()
	for _, f := range files[:3] {
		if f[1] == "" && r.asked() {
			return badFlag(f[0], "it is missing; SRISK needs {caps}, {book-assets} and {book-equity}")
		}
	}
	return nil
}

// BalanceSheets are the tables of an SRISKRequest, in the order of its files.
type BalanceSheets [4]*data.Table

func loadBalanceSheets(ctx context.Context, src Source, req SRISKRequest) (*BalanceSheets, []Input, error) {
	if !req.asked() {
		return nil, nil, nil
	}
	var (
		sheets BalanceSheets
		inputs []Input
	)
	for i, f := range req.files() {
		if f[1] == "" {
			continue
		}
		table, input, err := LoadTable(ctx, src, f[1])
		if err != nil {
			return nil, nil, err
		}
		sheets[i], inputs = table, append(inputs, input)
	}
	return &sheets, inputs, nil
}
