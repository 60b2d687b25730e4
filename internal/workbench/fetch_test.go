package workbench

import (
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/tailpath/tailpath/data"
	"github.com/tailpath/tailpath/diag"
	"github.com/tailpath/tailpath/internal/demo"
	"github.com/tailpath/tailpath/internal/fetch/fetchtest"
	"github.com/tailpath/tailpath/internal/testenv"
)

func TestFetchedFileAndSymbolsLoadAsTheProviderHasThem(t *testing.T) {
	names := []string{"^GSPC", "BRK-B", "0700.HK", "NA", "1234", "EURUSD=X", "CLOSE"}
	market := demo.Prices()[:len(names)]
	for i, s := range market {
		s.Name, s.Prices = names[i], slices.Clone(s.Close)
		for d := range s.Len() / 2 {
			s.Prices[d] /= 1.003 // a dividend
		}
	}
	fetchtest.Serve(t, fetchtest.Market(func() []*data.Series { return market }))
	var qualified []string
	for _, name := range names {
		qualified = append(qualified, "yahoo:"+name)
	}
	req := FetchRequest{Symbols: names, Out: filepath.Join(t.TempDir(), "prices.csv")}
	if result, err := Fetch(t.Context(), req, nil); err != nil || result.Err() != nil {
		t.Fatal(err, result)
	}
	for _, files := range [][]string{{req.Out}, qualified, names} {
		loaded, err := Load(t.Context(), Source{Files: files}, nil)
		if err != nil {
			t.Fatal(err)
		}
		for _, want := range market {
			got := loaded.Find(want.Name)
			if got == nil || !slices.Equal(got.Dates, want.Dates) || !slices.Equal(got.Prices, want.Prices) || !slices.Equal(got.Close, want.Close) {
				t.Fatalf("%s from %v differs from the provider's", want.Name, files)
			}
			if want.Volume != nil && !slices.Equal(got.Volume, want.Volume) {
				t.Errorf("%s from %v has other volumes", want.Name, files)
			}
			if w := got.Warnings(); len(w) > 0 {
				t.Errorf("%s from %v warns: %q", want.Name, files, w)
			}
		}
	}
}

func TestOnlyANamedProviderIsEverAsked(t *testing.T) {
	server := fetchtest.Start(t)
	load := func(src Source) string {
		loaded, err := Load(t.Context(), src, nil)
		if err != nil {
			return flagged(err)
		}
		return "read " + loaded.Series[0].Source + " " + strings.Join(loaded.Warnings.Texts(diag.Flag), " ")
	}
	expect := func(arg string, offline bool, want string, requests int64) {
		t.Helper()
		server.Requests.Store(0)
		if got := load(Source{Files: []string{arg}, Offline: offline}); !strings.Contains(got, want) || server.Requests.Load() != requests {
			t.Errorf("%s: %q after %d requests, want %q after %d", arg, got, server.Requests.Load(), want, requests)
		}
	}
	for _, typo := range []string{"prcies.csv", "prices", "TEAPOT.csv", "TEAPOT"} {
		expect(typo, false, "no such file", 0)
	}
	expect("TEAPOT", false, "yahoo:TEAPOT", 0)
	expect("yahoo:TEAPOT", true, "not in the cache", 0)
	expect("yahoo:TEAPOT", false, "read yahoo:TEAPOT", 1)
	expect("yahoo:TEAPOT", false, "read yahoo:TEAPOT", 0)
	expect("yahoo:TEAPOT", true, " ago ", 0)
	expect("teapot", false, " ago ", 0)
	expect("fred:TEAPOT", false, "read fred:TEAPOT", 1)
	expect("TEAPOT", false, "yahoo:TEAPOT or fred:TEAPOT", 0)

	t.Chdir(filepath.Dir(testenv.File(t, "TEAPOT", "date,close\n2020-01-02,1\n2020-01-03,1.01\n")))
	expect("TEAPOT", false, "read TEAPOT", 0)
}

func TestASymbolSaysWhetherItsCloseIsAdjusted(t *testing.T) {
	fetchtest.Start(t)
	for symbol, want := range map[string]string{"yahoo:TEAPOT": "adj_close", "fred:TEAPOT": "close"} {
		series, _, _, err := loadSymbol(t.Context(), symbol, false)
		if err != nil || series[0].Column != want {
			t.Errorf("%s: the column is not %s (%v)", symbol, want, err)
		}
	}
}
