package workbench

import (
	"context"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/tailpath/tailpath/data"
	"github.com/tailpath/tailpath/diag"
	"github.com/tailpath/tailpath/internal/fetch/fetchtest"
	"github.com/tailpath/tailpath/internal/read/textfile"
	"github.com/tailpath/tailpath/internal/testenv"
)

func loadSummary(t *testing.T, files ...string) *PricesResult {
	t.Helper()
	d, err := Load(t.Context(), Source{Files: files}, nil)
	if err != nil {
		t.Fatal(err)
	}
	return Prices(d)
}

func TestLoadVendorsExports(t *testing.T) {
	folder := testenv.Shared(t, "data/exports")
	text, err := os.ReadFile(filepath.Join(folder, "expected.json"))
	if err != nil {
		t.Fatal(err)
	}
	var expected []struct {
		SeriesSummary
		File, Series, Frequency string
		Source                  struct{} `json:"source"`
		All                     []string `json:"all_series"`
		PriceColumn             string   `json:"price_column"`
	}
	if err := json.Unmarshal(text, &expected); err != nil || len(expected) == 0 {
		t.Fatal(err)
	}
	faults := map[string]string{"nse_india.csv": "2024-10-28", "finam_semicolon.csv": "gap", "tidy_three_stocks.csv": "dropped"}
	for _, want := range expected {
		r := loadSummary(t, filepath.Join(folder, want.File))
		got := r.Series[0]
		if got.Column != want.PriceColumn || got.Rows != want.Rows || got.FirstDate != want.FirstDate || got.LastDate != want.LastDate ||
			got.FirstPrice != want.FirstPrice || got.LastPrice != want.LastPrice ||
			want.Series != "" && got.Name != want.Series || len(r.Series) != max(len(want.All), 1) {
			t.Errorf("%s: got %+v, want %+v", want.File, r.Series, want)
		}
		fault := faults[want.File]
		if want.Frequency != "daily" {
			fault = want.Frequency
		}
		if all := strings.Join(r.Warnings.Texts(diag.Flag), "\n"); !strings.Contains(all, fault) || fault == "" && all != "" {
			t.Errorf("%s: warnings %q, want %q", want.File, all, fault)
		}
	}
}

func TestLoadEndsLehmanAndKeepsTheOthers(t *testing.T) {
	for _, s := range loadSummary(t, testenv.Shared(t, "data/prices/financials_prices.csv")).Series {
		if ended := s.LastDate == data.NewDate(2008, 9, 15); ended != (s.Name == "LEH") || !ended && s.Rows != 4533 {
			t.Errorf("%s has %d prices up to %s", s.Name, s.Rows, s.LastDate)
		}
	}
}

func TestLoadFolder(t *testing.T) {
	folder := t.TempDir()
	const bars = "Date,Close,Adj Close,Volume\n2024-01-16,22,11,500\n2024-01-17,24,12,600\n"
	for name, text := range map[string]string{
		"2023.csv":   "date,A,B\n2024-01-15,10,5\n2024-01-16,11,6\n",
		"A.CSV":      bars,
		"b.txt":      "date,close\n2024-01-16,7\n",
		"readme.txt": "Prices from our vendor.\n",
		"._A.csv":    "\x00\x05\x16\x07\x00",
		"chart.png":  "\x00\x00\x00\x00",
	} {
		if err := os.WriteFile(filepath.Join(folder, name), []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	d, err := Load(t.Context(), Source{Files: []string{folder, filepath.Join(folder, "*.CSV")}}, nil)
	if err != nil {
		t.Fatal(err)
	}
	if a := d.Find("a"); !slices.Equal(a.Prices, []float64{10, 11, 12}) || !slices.Equal(a.Close, []float64{10, 22, 24}) || !slices.Equal(a.Volume, []float64{0, 500, 600}) {
		t.Errorf("series that agree were joined into %+v", a)
	}
	if len(d.Series) != 3 || d.Find("B").Len() != 2 || d.Find("b (2)").Len() != 1 {
		t.Errorf("series that disagree were not kept apart: %v", d.Series)
	}
	if len(d.Warnings) != 2 || !strings.Contains(flagged(d.Warnings[0]), "readme.txt") || !strings.Contains(flagged(d.Warnings[1]), "disagree on 2024-01-16") {
		t.Errorf("warnings %q", d.Warnings)
	}
	if len(d.Inputs) != 3 || d.Inputs[1].SHA256 != fmt.Sprintf("%x", sha256.Sum256([]byte(bars))) {
		t.Errorf("inputs %v", d.Inputs)
	}
}

func TestLoadStandardInput(t *testing.T) {
	d, err := Load(t.Context(), Source{Files: []string{"-"}, Stdin: strings.NewReader("date,close\n2024-01-15,10\n")}, nil)
	if err != nil || d.Find("stdin") == nil {
		t.Errorf("got %+v, %v", d, err)
	}
}

func TestLoadIsCancelledWhileInputIsSilent(t *testing.T) {
	r, w := io.Pipe()
	defer func() { _ = w.Close() }()
	ctx, cancel := context.WithCancel(t.Context())
	go func() {
		_, _ = w.Write([]byte("date,A\n")) // returns once the read has begun
		cancel()
	}()
	if _, err := Load(ctx, Source{Files: []string{"-"}, Stdin: r}, nil); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func TestLoadNeverDownloadsAMistypedFile(t *testing.T) {
	server := fetchtest.Start(t)
	for _, name := range []string{"price.csv", "AAPL"} {
		if _, err := Load(t.Context(), Source{Files: []string{name}}, nil); !errors.Is(err, os.ErrNotExist) || !strings.HasPrefix(flagged(err), name) {
			t.Errorf("%s: got %v", name, err)
		}
	}
	if n := server.Requests.Load(); n != 0 {
		t.Errorf("%d requests were made", n)
	}
	if r := loadSummary(t, "yahoo:INDEX"); r.Series[0].Name != "INDEX" {
		t.Errorf("a symbol gave %+v", r)
	}
}

func TestLoadRefusesALargeFileUnread(t *testing.T) {
	path := testenv.File(t, "large.csv", "")
	if err := os.Truncate(path, textfile.MaxSize+1); err != nil {
		t.Fatal(err)
	}
	if _, err := Load(t.Context(), Source{Files: []string{path}}, nil); !errors.Is(err, textfile.ErrTooLarge) {
		t.Errorf("got %v", err)
	}
}

func TestIsHoldings(t *testing.T) {
	prices := "date,symbol,value\n"
	for day := 13; day < 20; day++ {
		prices += fmt.Sprintf("2024-01-%d,A,10\n", day)
	}
	for text, want := range map[string]bool{"name,value\nA,10\n": true, "date,symbol,shares,price\n2024-01-15,A,3,10\n": true, prices: false} {
		if got := IsHoldings(t.Context(), Source{}, testenv.File(t, "f.csv", text)); got != want {
			t.Errorf("%q: got %t", text, got)
		}
	}
}
