package workbench

import (
	"bytes"
	"context"
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"os"
	"regexp"
	"strings"
	"sync"

	"github.com/tailpath/tailpath/data"
	"github.com/tailpath/tailpath/diag"
	"github.com/tailpath/tailpath/internal/fetch"
)

// isSymbol reports whether an argument that stands for a file is PROVIDER:NAME, or a bare
// name that the cache holds. Only the first is ever downloaded, so a mistyped file name
// never leaves the machine.
func isSymbol(arg string) bool {
	if _, err := os.Lstat(arg); err == nil {
		return false
	}
	return fetch.NamesProvider(arg) || len(fetch.CachedAs(arg)) > 0
}

var tickerPattern = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`^\^?[A-Z0-9][A-Z0-9=&-]{0,11}(\.[A-Z]{1,2})?$`) })

// symbolHint returns advice to append to the error for a missing file that is named like a ticker.
func symbolHint(arg string) string {
	if !tickerPattern().MatchString(arg) {
		return ""
	}
	return "; to download a symbol, write it like yahoo:" + arg
}

// loadSymbol gets the prices for an argument that isSymbol accepts. They pass through the
// file reader, so they are checked as, and equal to, a file written by Fetch.
func loadSymbol(ctx context.Context, arg string, offline bool) ([]*data.Series, Input, diag.List, error) {
	got, err := symbolHistory(ctx, arg, offline)
	if err != nil {
		return nil, Input{}, nil, fmt.Errorf("%s: %w", arg, err)
	}
	table := fetch.CSV(got.History)
	sum := sha256.Sum256(table)
	name := got.Symbol.String()
	series, err := data.ReadPrices(ctx, name, bytes.NewReader(table), data.Options{Decimal: "point"})
	if err == nil && !got.IsAdjusted() {
		series[0].Column = "close"
	}
	return series, Input{Path: name, SHA256: hex.EncodeToString(sum[:])}, got.Warnings, err
}

func symbolHistory(ctx context.Context, arg string, offline bool) (fetch.Result, error) {
	client := fetch.NewClient()
	switch cached := fetch.CachedAs(arg); len(cached) {
	case 0:
	case 1:
		return client.Cached(cached[0], fetch.Span{})
	default:
		var names []string
		for _, s := range cached {
			names = append(names, s.String())
		}
		return fetch.Result{}, fmt.Errorf("cached from several providers; write %s", strings.Join(names, " or "))
	}
	s, err := fetch.ParseSymbol(arg, fetch.Yahoo)
	if err != nil {
		return fetch.Result{}, err
	}
	if offline || !fetch.NamesProvider(arg) {
		return client.Cached(s, fetch.Span{})
	}
	return client.Current(ctx, s)
}
