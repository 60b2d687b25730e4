package cli

import (
	"github.com/spf13/cobra"

	"github.com/tailpath/tailpath/data"
	"github.com/tailpath/tailpath/finance/garch"
	"github.com/tailpath/tailpath/internal/workbench"
)

// addFitFlags adds the flags of every command that fits. The command sets req.Workers.
func addFitFlags(cmd *cobra.Command, req *workbench.FitRequest) {
	flags := cmd.Flags()
	flags.StringVar(&req.Market, "market", "", "`NAME` of the market's series (default: a well-known index, else the first series)")
	flags.StringArrayVar(&req.Assets, "asset", nil, "`NAME` of a series to use; repeatable (default: all but the market)")
	flags.Var(parsed(&req.From, "DATE", "", data.ParseDate), "from", "the first price to fit on (default: all prices)")
	flags.StringVar(&req.Window, "window", "", "fit on the last `SPAN` of prices, such as 5y, 18m or 500d")
	flags.Var(parsed(&req.AsOf, "DATE", "", data.ParseDate), "as-of", "the last price to use; later ones are not read")
	flags.Var(parsed(&req.Shocks, "KIND", string(garch.Normal), fitWord(garch.ParseShocks)), "shocks", "the daily shocks: normal, t or empirical")
	flags.Var(parsed(&req.DCC, "FORM", string(garch.Standardized), fitWord(garch.ParseForm)), "dcc", "what drives the correlation: standardized shocks or raw returns")
	flags.BoolVar(&req.Mean, "mean", false, "fit a constant mean return instead of zero")
	flags.BoolVar(&req.Symmetric, "symmetric", false, "fit plain GARCH(1,1): losses and gains raise volatility alike")
	_ = cmd.RegisterFlagCompletionFunc("shocks", cobra.FixedCompletions([]string{"normal", "t", "empirical"}, cobra.ShellCompDirectiveNoFileComp))
	_ = cmd.RegisterFlagCompletionFunc("dcc", cobra.FixedCompletions([]string{"standardized", "raw"}, cobra.ShellCompDirectiveNoFileComp))
}

// fitWord reads a choice, and leaves it to the job to refuse an unknown one.
func fitWord[T ~string](parse func(string) T) func(string) (T, error) {
	return func(s string) (T, error) { return parse(s), nil }
}
