package cli

import (
	"errors"
	"fmt"
	"os"
	"runtime/debug"

	"github.com/spf13/cobra"

	"github.com/tailpath/tailpath/finance/portfolio"
	"github.com/tailpath/tailpath/internal/setting"
	"github.com/tailpath/tailpath/internal/workbench"
)

// addInputFlags adds the flags that say where prices come from and how to read them.
// The function that it returns gives the source, once the flags have been parsed.
func addInputFlags(cmd *cobra.Command) func(args []string) workbench.Source {
	return addSourceFlags(cmd, (*workbench.Source).Settings)
}

// addPriceFlags is addInputFlags for a command that takes no holdings or orders.
func addPriceFlags(cmd *cobra.Command) func(args []string) workbench.Source {
	return addSourceFlags(cmd, (*workbench.Source).PriceSettings)
}

func addSourceFlags(cmd *cobra.Command, settings func(*workbench.Source) setting.List) func(args []string) workbench.Source {
	var src workbench.Source
	addFlags(cmd, settings(&src))
	return func(args []string) workbench.Source {
		src.Files, src.Stdin = args, cmd.InOrStdin()
		return src
	}
}

// load reads the prices for a command that cannot do without them.
func (a *app) load(cmd *cobra.Command, src workbench.Source) (*workbench.Dataset, error) {
	if len(src.Files) == 0 && !src.Demo {
		return nil, usageError("name a price file, or try --demo")
	}
	return workbench.Load(cmd.Context(), src, a.progress())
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
	if in.Holdings != nil && len(in.Holdings.Positions) >= largeBook && os.Getenv("GOGC") == "" {
		debug.SetGCPercent(largeBookGCPercent)
	}
	return in, err
}

// A large book's heap is mostly paths, which hold no pointers and cost the collector little. So it may
// grow by only this much between collections, where by default it would double.
const largeBook, largeBookGCPercent = 1000, 10

// breach returns the error that follows the output for a book above its limit, or nil.
func breach(p *portfolio.Loss) error {
	if message := p.Breach(); message != "" {
		return breachError(message)
	}
	return nil
}
