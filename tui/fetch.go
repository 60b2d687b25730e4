package tui

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"unicode"

	"github.com/tailpath/tailpath/internal/fetch"
	"github.com/tailpath/tailpath/internal/workbench"
	"github.com/tailpath/tailpath/tui/internal/widget"
)

func (a *app) askFetch() {
	var symbols string
	var out destination
	req := workbench.FetchRequest{Provider: string(fetch.Yahoo), Offline: a.analysis.Source.Offline}
	provider := fetch.Yahoo
	a.ask("Fetch prices", func() []widget.Field {
		return []widget.Field{
			bind("Symbols", &symbols, or(words, "like ^GSPC JPM C"), "Tickers, between spaces or commas. Include an index to serve as the market."),
			bind("Provider", &provider, oneOf(fetch.Providers()...), "Where to download from; tiingo needs a key in "+fetch.KeyVariable+"."),
			bind("From", &req.From, or(firstDay, "the first price"), "The first day to download and to fit on, such as 2012 or 2012-03-01."),
			bind("To", &req.To, or(lastDay, "today"), "The last day to download, which becomes the as-of date."),
			bind("Out", &out.path, or(filePath, "only the cache"), "A CSV file to keep the prices in as well."),
		}
	}, func() error {
		req.Provider = string(provider)
		req.Symbols = strings.FieldsFunc(symbols, func(r rune) bool { return r == ',' || r == ';' || unicode.IsSpace(r) })
		if len(req.Symbols) == 0 {
			return errors.New("name at least one symbol")
		}
		if req.To != 0 && req.From > req.To {
			return fmt.Errorf("%s is after %s", req.From, req.To)
		}
		if req.Out = out.path; req.Out != "" {
			if err := a.checkDestination(&out); err != nil {
				return err
			}
		}
		a.queue(errand{purpose: "fetching", writes: req.Out != "", work: func(ctx context.Context, progress workbench.Progress) (func(), error) {
			r, err := workbench.Fetch(ctx, req, progress)
			if err == nil && len(r.Series) == 0 {
				err = r.Err()
			}
			return func() { a.offerFetched(req, r) }, err
		}})
		return nil
	})
}

func (a *app) offerFetched(req workbench.FetchRequest, r *workbench.FetchResult) {
	found := opening{options: a.analysis.Source.Options, from: req.From, to: req.To}
	for _, s := range r.Series {
		found.prices = append(found.prices, s.Provider+":"+s.Name)
	}
	if r.Err() == nil {
		a.offer(found)
		return
	}
	a.choose("Error: some symbols failed", r.Err().Error(),
		widget.Action{Keys: "o", Hint: "open the rest", Help: fmt.Sprintf("open the other %d", len(r.Series)), Do: func() { a.offer(found) }})
}
