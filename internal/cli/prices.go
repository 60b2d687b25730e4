package cli

import (
	"github.com/spf13/cobra"

	"github.com/tailpath/tailpath/internal/present"
	"github.com/tailpath/tailpath/internal/workbench"
)

func (a *app) pricesCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "prices FILE...",
		Short: "Show what was read from price files, and check it",
		Long: `Show the series in price files, the column that each was taken from, and anything
that could spoil a fit: splits, gaps, duplicate dates and the like.

A FILE is CSV or other delimited text, an .xlsx workbook, JSON, a folder of such
files, a symbol such as yahoo:AAPL, or - for standard input. Its layout is worked
out from its contents. The flags are needed only when a message asks for one.`,
		Example: `  tailpath prices prices.csv
  tailpath prices index.csv stocks/ --json
  tailpath prices --demo`,
	}
	source := addPriceFlags(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		prices, err := a.load(cmd, source(args))
		if err != nil {
			return err
		}
		result := workbench.Prices(prices)
		main := present.PricesTable(result)
		return emit(a, result, &result.Warnings, main, func(p *page) { p.table(main) })
	}
	return cmd
}
