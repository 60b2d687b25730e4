package workbench

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync/atomic"

	"github.com/tailpath/tailpath/data"
	"github.com/tailpath/tailpath/diag"
	"github.com/tailpath/tailpath/internal/atomicfile"
	"github.com/tailpath/tailpath/internal/fetch"
	"github.com/tailpath/tailpath/internal/parallel"
	"github.com/tailpath/tailpath/internal/setting"
	"github.com/tailpath/tailpath/internal/text"
)

const (
	maxFetchSymbols = 5000
	fetchesAtOnce   = 4
)

// A FetchRequest says which prices to download.
type FetchRequest struct {
	Symbols  []string  `json:"symbols"`            // NAME or PROVIDER:NAME, or several between commas
	Provider string    `json:"provider,omitempty"` // of the symbols that name none; yahoo if empty
	From     data.Date `json:"from,omitempty"`
	To       data.Date `json:"to,omitempty"`
	Out      string    `json:"out,omitempty"` // a CSV file to write, besides the cache
	Offline  bool      `json:"offline,omitempty"`
}

// Settings declares the request's settings.
func (r *FetchRequest) Settings() setting.List {
	provider := setting.Text.Named("NAME").Default(string(fetch.Yahoo))
	for _, p := range fetch.Providers() {
		provider.Choices = append(provider.Choices, string(p))
	}
	return setting.List{
		setting.Of(&r.Provider, "provider", provider.As(setting.IsChoice), "where to download from; tiingo needs a key in "+fetch.KeyVariable),
		setting.Of(&r.From, "from", setting.FirstDay.Or("1970; 2015 at Coinbase, 1999 at Frankfurter"), "the first day"),
		setting.Of(&r.To, "to", setting.LastDay.Or("today"), "the last day"),
		setting.Of(&r.Out, "out", setting.File.Or("only the cache"), "also write the prices to this CSV file"),
		setting.Of(&r.Offline, "offline", setting.Switch, "download nothing: use the cache, and say how old it is"),
	}
}

// A FetchResult lists the symbols that were got and those that were not.
type FetchResult struct {
	Series   []FetchedSeries `json:"series"`
	Failed   []FetchFailure  `json:"failed"`
	Out      string          `json:"out,omitempty"` // the file, if it was written
	Cache    string          `json:"cache"`         // the folder
	Warnings diag.List       `json:"warnings"`
}

// A FetchedSeries describes one symbol's prices. They are adjusted closes where the provider has those.
type FetchedSeries struct {
	Name       string    `json:"name"`
	Provider   string    `json:"provider"`
	Currency   string    `json:"currency"` // "" if the provider does not say
	Rows       int       `json:"rows"`
	FirstDate  data.Date `json:"first_date"`
	LastDate   data.Date `json:"last_date"`
	FirstPrice float64   `json:"first_price"`
	LastPrice  float64   `json:"last_price"`
	Downloaded data.Date `json:"downloaded"`
	Cached     bool      `json:"cached"` // read from the cache, not just downloaded
}

// A FetchFailure is a symbol that could not be had.
type FetchFailure struct {
	Name   string `json:"name"`
	Reason string `json:"reason"`
}

// Err returns an error that names the failed symbols, or nil if there are none.
func (r *FetchResult) Err() error {
	if len(r.Failed) == 0 {
		return nil
	}
	first := r.Failed[0]
	if len(r.Failed) == 1 {
		return errors.New(first.Name + ": " + first.Reason)
	}
	var names []string
	for _, f := range r.Failed {
		names = append(names, f.Name)
	}
	if slices.ContainsFunc(r.Failed, func(f FetchFailure) bool { return f.Reason != first.Reason }) {
		return fmt.Errorf("%s failed; %s: %s", text.List(names, 5), first.Name, first.Reason)
	}
	return errors.New(text.List(names, 5) + ": " + first.Reason)
}

// Fetch downloads prices into the cache, and into a file if one is named. A symbol that
// fails is listed in the result and does not stop the others.
func Fetch(ctx context.Context, req FetchRequest, progress Progress) (*FetchResult, error) {
	result := &FetchResult{Series: []FetchedSeries{}, Failed: []FetchFailure{}, Warnings: diag.List{}}
	result.Cache, _ = fetch.CacheDir() // without one, each symbol warns that it is not cached
	if err := req.validate(); err != nil {
		return nil, err
	}
	symbols, err := req.symbols(result)
	if err != nil {
		return nil, err
	}
	client, span := fetch.NewClient(), fetch.Span{From: req.From, To: req.To}
	got, errs := make([]fetch.Result, len(symbols)), make([]error, len(symbols))
	var done atomic.Int64
	progress.report("downloading", 0, len(symbols))
	err = parallel.For(ctx, fetchesAtOnce, len(symbols), func(i int) error {
		if req.Offline {
			got[i], errs[i] = client.Cached(symbols[i], span)
		} else {
			got[i], errs[i] = client.Download(ctx, symbols[i], span)
		}
		progress.report("downloading", int(done.Add(1)), len(symbols))
		return ctx.Err()
	})
	if err != nil {
		return nil, err
	}
	var histories []*fetch.History
	for i, s := range symbols {
		if errs[i] != nil {
			result.Failed = append(result.Failed, FetchFailure{s.Name, string(s.Provider) + ": " + flagged(errs[i])})
			continue
		}
		result.add(got[i])
		histories = append(histories, got[i].History)
	}
	if req.Out != "" && len(histories) > 0 {
		if err := result.write(req.Out, histories); err != nil {
			return nil, err
		}
	}
	return result, nil
}

func (r FetchRequest) validate() error {
	if r.To != 0 && r.From > r.To {
		return badFlag("from", "%s is after {to} %s", r.From, r.To)
	}
	if r.Out == "" {
		return nil
	}
	if r.Out == "-" || slices.Contains([]string{".json", ".xlsx", ".xls"}, strings.ToLower(filepath.Ext(r.Out))) {
		return badFlag("out", "prices are written as a CSV file; name one like prices.csv")
	}
	// Found now, these do not waste a provider's allowance.
	if info, err := os.Stat(filepath.Dir(r.Out)); err != nil || !info.IsDir() {
		return fmt.Errorf("cannot write %s: the folder %s does not exist; create it first", r.Out, filepath.Dir(r.Out))
	}
	if info, err := os.Stat(r.Out); err == nil && info.IsDir() {
		return fmt.Errorf("cannot write %s: it is a folder; name a file", r.Out)
	}
	return nil
}

// symbols returns each symbol asked for once, and lists the malformed ones as failed.
func (r FetchRequest) symbols(result *FetchResult) ([]fetch.Symbol, error) {
	provider, err := fetch.ParseProvider(cmp.Or(r.Provider, string(fetch.Yahoo)))
	if err != nil {
		return nil, badFlag("provider", "%v", err)
	}
	typed := strings.FieldsFunc(strings.Join(r.Symbols, ","), func(c rune) bool { return c == ',' })
	if len(typed) == 0 || len(typed) > maxFetchSymbols {
		return nil, fmt.Errorf("%s given; name between 1 and %s", text.Plural(len(typed), "symbol"), text.Count(maxFetchSymbols))
	}
	var symbols []fetch.Symbol
	seen := map[string]fetch.Symbol{}
	for _, word := range typed {
		s, err := fetch.ParseSymbol(word, provider)
		switch earlier, again := seen[s.Name]; {
		case err != nil:
			result.Failed = append(result.Failed, FetchFailure{fmt.Sprintf("%.80s", word), err.Error()})
		case !again:
			symbols, seen[s.Name] = append(symbols, s), s
		case earlier != s:
			return nil, fmt.Errorf("%s and %s would have the same name; fetch them one at a time", earlier, s)
		}
	}
	return symbols, nil
}

func (r *FetchResult) add(got fetch.Result) {
	first, last := got.Bars[0], got.Bars[len(got.Bars)-1]
	r.Series = append(r.Series, FetchedSeries{
		Name: got.Symbol.Name, Provider: string(got.Symbol.Provider), Currency: got.Currency, Rows: len(got.Bars),
		FirstDate: first.Date, LastDate: last.Date, FirstPrice: first.Adjusted, LastPrice: last.Adjusted,
		Downloaded: data.DateOf(got.Downloaded), Cached: got.Cached,
	})
	r.Warnings = append(r.Warnings, got.Warnings...)
}

// write saves the prices, unless some are missing and the file may hold them from an earlier run.
func (r *FetchResult) write(path string, histories []*fetch.History) error {
	if info, err := os.Stat(path); err == nil && info.Size() > 0 && len(r.Failed) > 0 {
		r.Warnings = append(r.Warnings, doubt(path, "%s is left as it was, since a symbol failed; to write the others from the cache, name only them and add {offline}", path))
		return nil
	}
	r.Out = path
	return atomicfile.WriteBytes(path, fetch.CSV(histories...))
}
