package data

import (
	"bytes"
	"context"
	"math"
	"slices"
	"strings"
	"testing"
)

var background = context.Background()

// maxFuzzed keeps the tries quick.
const maxFuzzed = 512

func checkOneLine(t *testing.T, err error) {
	t.Helper()
	if text := err.Error(); strings.Contains(text, "\n") || len(text) > 2000 {
		t.Errorf("the error is not one short line: %q", text)
	}
}

func FuzzReadPrices(f *testing.F) {
	for _, c := range layouts {
		f.Add([]byte(c.text))
	}
	for _, c := range refusals {
		f.Add([]byte(c.text))
	}
	f.Fuzz(func(t *testing.T, file []byte) {
		if len(file) > maxFuzzed {
			return
		}
		if _, err := ReadTable(background, "f", bytes.NewReader(file), Options{}); err != nil {
			checkOneLine(t, err)
		}
		all, err := ReadPrices(background, "f", bytes.NewReader(file), Options{})
		if err != nil {
			checkOneLine(t, err)
			return
		}
		all, _ = Combine(all)
		for _, s := range all {
			if s.Name == "" || len(s.Prices) != s.Len() || s.Close != nil && len(s.Close) != s.Len() || s.Volume != nil && len(s.Volume) != s.Len() {
				t.Fatalf("malformed series %+v", s)
			}
			for i, day := range s.Dates {
				if p := s.Prices[i]; i > 0 && day <= s.Dates[i-1] || !(p > 0) || s.Close != nil && !(s.Close[i] > 0) {
					t.Fatalf("row %d of %+v", i, s)
				}
			}
			if slices.ContainsFunc(slices.Concat(s.Returns(), s.Close, s.Volume), isNotFinite) {
				t.Fatalf("not finite: %+v", s)
			}
			s.Warnings()
		}
	})
}

func FuzzReadHoldings(f *testing.F) {
	for _, c := range books {
		f.Add([]byte(c.text))
	}
	for _, c := range exports {
		f.Add([]byte(c.text))
	}
	f.Add([]byte("Symbol,Side,Qty,Filled,Status,Target,spread\nA,Sell,10,6,Partial,3,5bp"))
	f.Add([]byte("Symbol,Side,Filled/Total Qty\nA,Sell,6/10"))
	f.Fuzz(func(t *testing.T, file []byte) {
		if len(file) > maxFuzzed {
			return
		}
		reader := Reader{Prices: evidence[:len(file)%2*len(evidence)]}
		if _, err := reader.Orders(background, "f", bytes.NewReader(file)); err != nil {
			checkOneLine(t, err)
		}
		h, err := reader.Holdings(background, "f", bytes.NewReader(file))
		if err != nil {
			checkOneLine(t, err)
			return
		}
		if _, err := h.Split("1"); err != nil {
			t.Fatal(err)
		}
		names := map[string]bool{}
		for _, p := range h.ValueWeights(func(p Position) float64 { return p.Price }).Positions {
			if p.Name == "" || names[p.Name] || p.Measure == "" || isNotFinite(p.Value+p.Shares+p.Weight+p.Price+p.Rate+p.Terms.Strike+p.Terms.Multiplier+h.Cash+h.CashWeight) {
				t.Fatalf("malformed position %+v", p)
			}
			names[p.Name] = true
		}
	})
}

func isNotFinite(v float64) bool { return math.IsNaN(v) || math.IsInf(v, 0) }
