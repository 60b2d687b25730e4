package tui

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"unicode"

	"github.com/tailpath/tailpath/internal/fetch"
	"github.com/tailpath/tailpath/internal/setting"
	"github.com/tailpath/tailpath/internal/workbench"
	"github.com/tailpath/tailpath/tui/internal/widget"
)

func (a *app) askFetch() {
	var symbols string
	var out destination
	req := workbench.FetchRequest{Provider: string(fetch.Yahoo), Offline: a.analysis.Source.Offline}
	a.ask("Fetch prices", func() []widget.Field {
		named := setting.Of(&symbols, "symbols", setting.Text.Or("like ^GSPC JPM C"), "tickers, between spaces or commas. Include an index to serve as the market")
		return a.fields(setting.List{named}, req.Settings().Except("offline"))
	}, func() error {
		req.Symbols = strings.FieldsFunc(symbols, func(r rune) bool { return r == ',' || r == ';' || unicode.IsSpace(r) })
		if len(req.Symbols) == 0 {
			return errors.New("name at least one symbol")
		}
		if req.To != 0 && req.From > req.To {
			return fmt.Errorf("%s is after %s", req.From, req.To)
		}
		if out.path = req.Out; req.Out != "" {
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
