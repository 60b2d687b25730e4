package workbench

import (
	"context"
	"strconv"

	"github.com/tailpath/tailpath/data"
	"github.com/tailpath/tailpath/internal/text"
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

var defaultSRISK = SRISKRequest{CapitalRatio: 0.08, SeparateShare: 0.4}

// files returns each table's flag and path. The last is optional.
func (r SRISKRequest) files() [4][2]string {
	return [...][2]string{{"caps", r.Caps}, {"book-assets", r.BookAssets}, {"book-equity", r.BookEquity}, {"separate-accounts", r.SeparateAccounts}}
}

func (r SRISKRequest) asked() bool { return r.Caps+r.BookAssets+r.BookEquity+r.SeparateAccounts != "" }

func (r SRISKRequest) args() []string {
	var args []string
	for _, f := range r.files() {
		args = withFlag(args, f[0], f[1], "")
	}
	args = withFlag(args, "book-lag", strconv.Itoa(r.BookLag), "0")
	args = withFlag(args, "capital-ratio", text.Fraction(r.CapitalRatio), text.Fraction(defaultSRISK.CapitalRatio))
	return withFlag(args, "separate-share", text.Fraction(r.SeparateShare), text.Fraction(defaultSRISK.SeparateShare))
}

func (r SRISKRequest) validate() error {
	files := r.files()
	for _, f := range files[:3] {
		if f[1] == "" && r.asked() {
			return badFlag(f[0], "it is missing; SRISK needs {caps}, {book-assets} and {book-equity}")
		}
	}
	switch {
	case r.BookLag < 0 || r.BookLag > maxBookLag:
		return badFlag("book-lag", "%d is not between 0 and %d days", r.BookLag, maxBookLag)
	case !(r.CapitalRatio > 0 && r.CapitalRatio < 1):
		return badFlag("capital-ratio", "it must lie between 0 and 100%%, such as 8%%")
	case !(r.SeparateShare >= 0 && r.SeparateShare <= 1):
		return badFlag("separate-share", "it must lie between 0 and 100%%, such as 40%%")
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
