package workbench

import (
	"context"
	"fmt"
	"math"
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

// A figure older than this many days, beyond the lag, gets a warning.
const (
	staleCapDays  = 31
	staleBookDays = 400
)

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
			return badFlag(f[0], "it is missing; SRISK needs --caps, --book-assets and --book-equity")
		}
	}
	switch {
	case r.BookLag < 0 || r.BookLag > maxBookLag:
		return badFlag("book-lag", fmt.Sprintf("%d is not between 0 and %d days", r.BookLag, maxBookLag))
	case !(r.CapitalRatio > 0 && r.CapitalRatio < 1):
		return badFlag("capital-ratio", "it must lie between 0 and 100%, such as 8%")
	case !(r.SeparateShare >= 0 && r.SeparateShare <= 1):
		return badFlag("separate-share", "it must lie between 0 and 100%, such as 40%")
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

// SystemicRisk is the capital that the firms together would lack in the crisis.
type SystemicRisk struct {
	Total         float64 `json:"total"` // the sum of the positive SRISKs
	CapitalRatio  float64 `json:"capital_ratio"`
	SeparateShare float64 `json:"separate_share"` // 1 without a table of separate accounts
}

// addSRISK gives each asset that has the figures its SRISK, k·D − (1 − k)·W·(1 − LRMES).
func (s *BalanceSheets) addSRISK(r *RiskResult, req SRISKRequest) error {
	system := &SystemicRisk{CapitalRatio: req.CapitalRatio, SeparateShare: req.SeparateShare}
	if s[3] == nil {
		system.SeparateShare = 1
	}
	var firstFault error
	computed := 0
	for _, i := range r.alphabetical() {
		a := &r.Assets[i]
		equity, liabilities, warnings, err := s.firm(a.Name, r.AsOf, req)
		if err != nil {
			r.Warnings = append(r.Warnings, fmt.Sprintf("%s has no SRISK: %v", a.Name, err))
			if firstFault == nil {
				firstFault = fmt.Errorf("no firm has the figures for SRISK; %s: %w", a.Name, err)
			}
			continue
		}
		k := req.CapitalRatio
		a.SRISK, a.MarketCap, a.Liabilities = new(k*liabilities-(1-k)*equity*(1-a.LRMES)), &equity, &liabilities
		system.Total += max(*a.SRISK, 0)
		r.Warnings = append(r.Warnings, warnings...)
		computed++
	}
	if computed == 0 {
		return firstFault
	}
	r.SRISK = system
	return nil
}

// firm returns the market value of equity W and the liabilities D as they were known on a date.
func (s *BalanceSheets) firm(name string, asOf data.Date, req SRISKRequest) (equity, liabilities float64, warnings []string, err error) {
	var figures [len(s)]float64
	for i, table := range s {
		if table == nil {
			continue
		}
		known, stale := asOf, data.Date(staleCapDays)
		if i > 0 {
			known, stale = asOf-data.Date(req.BookLag), staleBookDays
		}
		if asOf == 0 { // a model file without a date takes the latest rows
			known, stale = math.MaxInt32, math.MaxInt32
		}
		value, on, ok := table.At(name, known)
		flag := req.files()[i][0]
		switch {
		case !ok && i == len(s)-1: // only insurers have separate accounts
		case !ok && asOf == 0:
			return 0, 0, nil, fmt.Errorf("--%s has no figure for it", flag)
		case !ok:
			return 0, 0, nil, fmt.Errorf("--%s has no figure for it on or before %s", flag, known)
		case known-on > stale:
			warnings = append(warnings, fmt.Sprintf("%s: its latest figure in --%s is from %s, so its SRISK may be out of date", name, flag, on))
		}
		figures[i] = value
	}
	assets, bookEquity, separate := figures[1], figures[2], figures[3]
	return figures[0], assets - bookEquity - (1-req.SeparateShare)*separate, warnings, nil
}
