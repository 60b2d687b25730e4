package cli

import (
	"cmp"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/tailpath/tailpath/diag"
	"github.com/tailpath/tailpath/internal/setting"
)

// A flagValue is a setting as pflag takes it.
type flagValue struct{ declared setting.Setting }

func (v flagValue) Set(s string) error { return v.declared.Set(s) }
func (v flagValue) String() string     { return v.declared.Default }
func (v flagValue) Type() string       { return cmp.Or(v.declared.Arg, "bool") }

// addFlags gives the settings their defaults, and a flag each. The seed is a flag of every command already.
func addFlags(cmd *cobra.Command, lists ...setting.List) {
	settings := slices.Concat(lists...)
	settings.Reset()
	for _, s := range settings.Except("seed") {
		flag := cmd.Flags().VarPF(flagValue{s}, s.Name, "", usage(s))
		if s.Empty != "" {
			flag.DefValue = "" // the usage describes it
		}
		if s.Role == setting.IsSwitch {
			flag.NoOptDefVal = "true"
		}
		if s.Choices != nil {
			_ = cmd.RegisterFlagCompletionFunc(s.Name, cobra.FixedCompletions(s.Choices, cobra.ShellCompDirectiveNoFileComp)) // fails only for an unknown flag
		}
	}
}

func usage(s setting.Setting) string {
	help := s.Help
	if s.Role == setting.IsChoice {
		help += ": " + strings.Join(s.Choices, ", ")
	}
	if s.Repeats {
		help += "; repeatable"
	}
	if s.Empty != "" && s.Empty != "none" {
		help += " (default: " + s.Empty + ")"
	}
	return help
}

// givenFlags returns every value that the command line gives each flag.
func (a *app) givenFlags(cmd *cobra.Command) map[string][]string {
	given, flags := map[string][]string{}, pflag.NewFlagSet("", pflag.ContinueOnError)
	flags.AddFlagSet(cmd.Flags())
	_ = flags.ParseAll(a.args, func(flag *pflag.Flag, value string) error { // they have been parsed once without an error
		given[flag.Name] = append(given[flag.Name], value)
		return nil
	})
	return given
}

// overridden warns of each flag that takes one value and was given several.
func (a *app) overridden(cmd *cobra.Command) (warnings diag.List) {
	given := a.givenFlags(cmd)
	cmd.Flags().Visit(func(flag *pflag.Flag) {
		if value, _ := flag.Value.(flagValue); len(given[flag.Name]) > 1 && !value.declared.Repeats && flag.NoOptDefVal == "" {
			warnings = append(warnings, setting.Overridden(flag.Name, given[flag.Name]))
		}
	})
	return warnings
}
