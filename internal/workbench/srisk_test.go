package workbench

import (
	"math"
	"strings"
	"testing"

	"github.com/tailpath/tailpath/data"
	"github.com/tailpath/tailpath/internal/testenv"
)

func TestSRISKCountsAShareOfSeparateAccounts(t *testing.T) {
	// On 2020-03-31 the insurer has liabilities of 1,000, of which 500 are separate, and equity of 100.
	req := defaultSRISK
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
		if r.Assets[2].SRISK != nil || len(r.Warnings) != 1 || !strings.HasPrefix(r.Warnings[0], "OTHER") {
			t.Errorf("a firm without figures has SRISK %v and the warnings %q", r.Assets[2].SRISK, r.Warnings)
		}
	}
}
