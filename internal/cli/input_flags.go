package cli

import (
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/tailpath/tailpath/internal/workbench"
)

// addInputFlags adds the flags that say where prices come from and how to read them.
// The function that it returns gives the source, once the flags have been parsed.
func addInputFlags(cmd *cobra.Command) func(args []string) workbench.Source {
	var src workbench.Source
	flags := cmd.Flags()
	flags.BoolVar(&src.Demo, "demo", false, "use the simulated demo market instead of files")
	flags.BoolVar(&src.Offline, "offline", false, "take symbols from the cache, and download nothing")
	flags.StringVar(&src.Column, "column", "", "take prices from the column with this `HEADING` or number")
	flags.StringVar(&src.Sheet, "sheet", "", "read this `SHEET` of a workbook")
	addInputChoice(cmd, &src.DateOrder, "date-order", "ORDER", "how to read 01/02/2024 where the file does not show", "dmy", "mdy", "ymd")
	addInputChoice(cmd, &src.Decimal, "decimal", "MARK", "the decimal mark, where the file does not show", "point", "comma")
	addInputChoice(cmd, &src.Returns, "returns", "KIND", "the file holds returns of this kind", "simple", "log", "percent", "log-percent")
	return func(args []string) workbench.Source {
		src.Files, src.Stdin = args, cmd.InOrStdin()
		return src
	}
}

func addInputChoice(cmd *cobra.Command, target *string, name, kind, usage string, choices ...string) {
	listed := strings.Join(choices, ", ")
	parse := func(s string) (string, error) {
		if s = strings.ToLower(s); !slices.Contains(choices, s) {
			return "", fmt.Errorf("give one of %s", listed)
		}
		return s, nil
	}
	cmd.Flags().Var(parsed(target, kind, "", parse), name, usage+": "+listed)
	_ = cmd.RegisterFlagCompletionFunc(name, // fails only for an unknown flag
		cobra.FixedCompletions(choices, cobra.ShellCompDirectiveNoFileComp))
}

// load reads the prices for a command that cannot do without them.
func (a *app) load(cmd *cobra.Command, src workbench.Source) (*workbench.Dataset, error) {
	if len(src.Files) == 0 && !src.Demo {
		return nil, usageError("name a price file, or try --demo")
	}
	return workbench.Load(cmd.Context(), src, a.progress())
}
