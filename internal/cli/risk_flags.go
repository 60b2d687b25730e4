package cli

import (
	"errors"
	"fmt"
	"math"

	"github.com/spf13/cobra"

	"github.com/tailpath/tailpath/finance/portfolio"
	"github.com/tailpath/tailpath/internal/text"
	"github.com/tailpath/tailpath/internal/workbench"
)

// addRiskFlags adds the flags of risk, those of the fit and the book included. req holds the defaults.
func addRiskFlags(cmd *cobra.Command, req *workbench.RiskRequest) {
	addFitFlags(cmd, &req.Fit)
	addBookFlags(cmd, &req.Book)
	addModelFlag(cmd, &req.Model)
	flags := cmd.Flags()
	flags.IntVar(&req.Horizon, "horizon", req.Horizon, "length of the crisis in trading `DAYS`")
	flags.Var(parsed(&req.Fall, "F", workbench.FormatOrNone(req.Fall), workbench.ParseOrNone), "fall", "the least that the market has lost by the last day, or none")
	flags.Var(repeated(&req.Waypoints, "DAY:LOW..HIGH", workbench.ParseWaypoint), "waypoint", "bound the market's return to a day, like 21:..-15%; repeatable")
	addInputChoice(cmd, (*string)(&req.Method), "method", "METHOD", "how to sample the crisis, guided by default", "guided", "fp", "pa", "drift", "rejection")
	flags.Var(parsed(&req.MaxGain, "F", workbench.FormatOrNone(req.MaxGain), workbench.ParseOrNone), "max-gain", "the most that a path's gain counts for, or none")
	flags.Var(parsed(&req.Precision, "SE", text.Exact(req.Precision), text.ParseFraction), "precision", "sample until the standard error is at most this")
	flags.Var(parsed(&req.MaxPaths, "N", text.Exact(float64(req.MaxPaths)), parseCount), "max-paths", "stop, with a warning, after this many paths")
	flags.Var(parsed(&req.Limit, "F", "", workbench.ParseOrNone), "limit", "the crisis loss allowed, as a share of NAV; a breach exits with status 3")
	flags.Var(repeated(&req.Replays, "FROM..TO", workbench.ParseSpan), "replay", "what today's values would have lost between two dates; repeatable")
	flags.BoolVar(&req.ByWindow, "by-window", false, "also fit on the last 2, 5 and 10 years, to show how much the window matters")
	addSRISKFlags(cmd, &req.SRISK)
}

func addModelFlag(cmd *cobra.Command, path *string) {
	cmd.Flags().StringVar(path, "model", "", "use the model in this `FILE` instead of fitting; \"paper\" is the built-in example")
}

// addBookFlags adds the flags that say which holdings to use.
func addBookFlags(cmd *cobra.Command, req *workbench.BookRequest) {
	flags := cmd.Flags()
	flags.StringVar(&req.Holdings, "holdings", "", "`FILE` of positions by value, shares or weight; with --demo, none leaves its book out")
	flags.Var(parsed(&req.NAV, "AMOUNT", "", positive(text.ParseAmount)), "nav", "net asset value (default: all positions and cash)")
	flags.Var(repeated(&req.Proxies, "NAME=SERIES", workbench.ParseProxy), "proxy", "model a holding by another series; repeatable")
}

func addSRISKFlags(cmd *cobra.Command, req *workbench.SRISKRequest) {
	flags := cmd.Flags()
	flags.StringVar(&req.Caps, "caps", "", "SRISK: `FILE` of market values by date and firm")
	flags.StringVar(&req.BookAssets, "book-assets", "", "SRISK: `FILE` of book assets")
	flags.StringVar(&req.BookEquity, "book-equity", "", "SRISK: `FILE` of book equity")
	flags.StringVar(&req.SeparateAccounts, "separate-accounts", "", "SRISK: `FILE` of insurers' separate accounts")
	flags.IntVar(&req.BookLag, "book-lag", 0, "SRISK: calendar `DAYS` before a balance sheet is known")
	flags.Var(fraction(&req.CapitalRatio), "capital-ratio", "SRISK: the capital required, as a share of assets")
	flags.Var(fraction(&req.SeparateShare), "separate-share", "SRISK: the share of separate accounts that counts as liabilities")
}

// positive refuses what parse reads as zero or less.
func positive(parse func(string) (float64, error)) func(string) (float64, error) {
	return func(s string) (float64, error) {
		v, err := parse(s)
		if err == nil && v <= 0 {
			err = errors.New("it must be above zero")
		}
		return v, err
	}
}

// parseCount reads a whole number typed as 1000000, 1e6 or 1m.
func parseCount(s string) (int, error) {
	v, err := text.ParseAmount(s)
	if err != nil || v != math.Trunc(v) || math.Abs(v) > 1<<53 {
		return 0, errors.New("it must be a whole number, such as 1000000 or 1e6")
	}
	return int(v), nil
}

// riskInputs completes req with the flags of every command, and reads all that it names.
func (a *app) riskInputs(cmd *cobra.Command, src workbench.Source, req *workbench.RiskRequest) (workbench.RiskInputs, error) {
	req.Seed, req.Workers = a.seed, a.workers
	if len(src.Files) == 0 && !src.Demo && req.Model == "" {
		return workbench.RiskInputs{}, usageError("name a price file or a --model, or try --demo")
	}
	in, err := workbench.LoadRiskInputs(cmd.Context(), src, *req, a.progress())
	if file, ok := errors.AsType[*workbench.FileError](err); ok && workbench.IsHoldings(cmd.Context(), src, file.Path) {
		return in, fmt.Errorf("%s holds positions and no prices; give it as --holdings %[1]s", file.Path)
	}
	return in, err
}

// breach returns the error that follows the output for a book above its limit, or nil.
func breach(p *portfolio.Loss) error {
	if message := p.Breach(); message != "" {
		return breachError(message)
	}
	return nil
}
