package cli

import (
	"github.com/spf13/cobra"

	"github.com/tailpath/tailpath/internal/present"
	"github.com/tailpath/tailpath/internal/workbench"
)

func (a *app) fetchCommand() *cobra.Command {
	var req workbench.FetchRequest
	cmd := &cobra.Command{
		Use:   "fetch SYMBOL...",
		Short: "Download daily prices",
		Long: `Download daily prices from Yahoo, Tiingo, FRED or Coinbase, or exchange rates from
Frankfurter, into the cache, and with --out into a CSV file. Tiingo needs a key in
TIINGO_API_TOKEN.

A symbol may name its provider, as fred:SP500 does. Written that way it can also
stand for a file in any other command; once fetched, so can its bare name.

A symbol that fails does not stop the others, but the exit status is then 1.`,
		Example: `  tailpath fetch '^GSPC' C JPM --from 2012-01-01 --out prices.csv
  tailpath fetch fred:SP500 coinbase:BTC-USD frankfurter:GBPUSD
  tailpath fetch '^GSPC' C --offline --out prices.csv`,
		Args: func(_ *cobra.Command, args []string) error {
			if len(args) == 0 {
				return usageError("name at least one symbol, such as AAPL")
			}
			return nil
		},
		ValidArgsFunction: cobra.NoFileCompletions,
		RunE: func(cmd *cobra.Command, args []string) error {
			req.Symbols = args
			result, err := workbench.Fetch(cmd.Context(), req, a.progress())
			if err != nil {
				return err
			}
			return a.showFetched(result)
		},
	}
	addFlags(cmd, req.Settings())
	return cmd
}

func (a *app) showFetched(result *workbench.FetchResult) error {
	if len(result.Series) > 0 {
		main := present.FetchTable(result)
		err := emit(a, result, &result.Warnings, main, func(p *page) {
			p.table(main)
			notes := []string{"The cache is " + result.Cache}
			if result.Out != "" {
				notes = append(notes, "Wrote "+result.Out)
			}
			p.notes(notes...)
		})
		if err != nil {
			return err
		}
	}
	// The error gives the first failure's reason, which is enough for all that share it.
	for _, f := range result.Failed {
		if f.Reason != result.Failed[0].Reason {
			a.say(f.Name + ": " + f.Reason)
		}
	}
	return result.Err()
}
