package workbench

import (
	"math"
	"strings"
	"testing"

	"github.com/tailpath/tailpath/data"
	"github.com/tailpath/tailpath/diag"
	"github.com/tailpath/tailpath/internal/testenv"
)

func TestSRISKCountsAShareOfSeparateAccounts(t *testing.T) {
	// On 2020-03-31 the insurer has liabilities of 1,000, of which 500 are separate, and equity of 100.
	req := DefaultRisk().SRISK
	req.Caps = testenv.File(t, "caps.csv", "date,INS,SAFE\n2020-03-31,100,100\n2020-04-15,100,100\n2020-06-30,1,1\n")
	req.BookAssets = testenv.File(t, "assets.csv", "date,INS,SAFE\n2019-12-31,2100,90\n2020-03-31,1100,90\n2020-06-30,9,9\n")
	req.BookEquity = testenv.File(t, "equity.csv", "date,INS,SAFE\n2019-12-31,100,-10\n2020-03-31,100,-10\n")
	req.SeparateAccounts = testenv.File(t, "separate.csv", "date,INS\n2019-12-31,0\n2020-03-31,500\n")
	sheets, _, err := loadBalanceSheets(t.Context(), Source{}, req)
	if err != nil {
		t.Fatal(err)
	}
	for _, c := range []struct {
		share float64
		lag   int
		want  float64
	}{
		{0.4, 0, 10},   // 0.08·700 − 0.92·100·0.5
		{1, 0, 34},     // 0.08·1000 − 46
		{0.4, 45, 114}, // the year's end: 0.08·2000 − 46
	} {
		req.SeparateShare, req.BookLag = c.share, c.lag
		r := &RiskResult{AsOf: data.NewDate(2020, 4, 15), Assets: []AssetRisk{{Name: "INS", LRMES: 0.5}, {Name: "SAFE", LRMES: 0.5}, {Name: "OTHER"}}}
		if err := sheets.addSRISK(r, req); err != nil {
			t.Fatal(err)
		}
		if got := *r.Assets[0].SRISK; math.Abs(got-c.want) > 1e-9 || r.SRISK.Total != got || r.SRISK.SeparateShare != c.share {
			t.Errorf("share %g, lag %d: SRISK %g and %+v, want %g for both", c.share, c.lag, got, r.SRISK, c.want)
		}
		if got := *r.Assets[1].SRISK; math.Abs(got-(8-46)) > 1e-9 {
			t.Errorf("the firm with a surplus has SRISK %g, want -38", got)
		}
		if r.Assets[2].SRISK != nil || len(r.Warnings) != 1 || !strings.HasPrefix(flagged(r.Warnings[0]), "OTHER") {
			t.Errorf("a firm without figures has SRISK %v and the warnings %q", r.Assets[2].SRISK, r.Warnings)
		}
	}
}

func TestSRISKOnUntidyTables(t *testing.T) {
	friday, sunday := data.NewDate(2019, 3, 29), data.NewDate(2019, 3, 31)
	const caps, assets, equity = "2019-03-29,100", "2018-12-31,1100\n2019-03-31,2200", "2018-12-31,100\n2019-03-31,200"
	for _, c := range []struct {
		name, caps, assets, equity, separate string
		asked                                data.Date
		liabilities                          float64
		warning                              string
	}{
		{"on the last trading day", caps, assets, equity, "", friday, 1000, ""},
		{"on the quarter's last day", caps, assets, equity, "", sunday, 2000, ""},
		{"long after the prices", caps, assets, equity, "", sunday + 30, 1000, ""},
		{"a missing row", caps, assets, "2018-12-31,100", "", sunday, 2100, "less book equity of 2018-12-31"},
		{"swapped tables", caps, equity, assets, "", friday, -1000, "below zero"},
		{"other units", "2019-03-29,100000", assets, equity, "", friday, 1000, "one unit"},
		{"no separate accounts yet", caps, assets, equity, "2019-06-30,500", friday, 1000, "changes nothing"},
	} {
		t.Run(c.name, func(t *testing.T) {
			req := DefaultRisk().SRISK
			req.Caps = testenv.File(t, "caps.csv", "date,BRK/B\n"+c.caps+"\n")
			req.BookAssets = testenv.File(t, "assets.csv", "date,BRK.B\n"+c.assets+"\n")
			req.BookEquity = testenv.File(t, "equity.csv", "date,BRK.B US Equity\n"+c.equity+"\n")
			if c.separate != "" {
				req.SeparateAccounts = testenv.File(t, "separate.csv", "date,BRK-B\n"+c.separate+"\n")
			}
			sheets, _, err := loadBalanceSheets(t.Context(), Source{}, req)
			if err != nil {
				t.Fatal(err)
			}
			r := &RiskResult{AsOf: friday, Assets: []AssetRisk{{Name: "BRK-B"}}, Request: RiskRequest{Fit: FitRequest{AsOf: c.asked}}}
			if err := sheets.addSRISK(r, req); err != nil {
				t.Fatal(err)
			}
			warnings := strings.Join(r.Warnings.Texts(diag.Flag), "\n")
			if got := *r.Assets[0].Liabilities; got != c.liabilities || !strings.Contains(warnings, c.warning) || c.warning == "" && warnings != "" {
				t.Errorf("liabilities %g with the warnings %q, want %g and %q", got, warnings, c.liabilities, c.warning)
			}
			if err := sheets.addSRISK(&RiskResult{AsOf: friday}, req); err == nil {
				t.Error("SRISK of no firm was passed over in silence")
			}
		})
	}
}
