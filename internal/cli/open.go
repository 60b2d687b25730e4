package cli

import (
	"fmt"
	"maps"
	"os"
	"regexp"
	"slices"

	"github.com/spf13/cobra"

	"github.com/tailpath/tailpath/internal/setting"
	"github.com/tailpath/tailpath/internal/workbench"
	"github.com/tailpath/tailpath/tui"
)

// openWorkbench makes the root command start the screens.
func (a *app) openWorkbench(root *cobra.Command) {
	var options tui.Options
	// The workspace and the settings file say what a flag that is left out means, so the screens get the flags as they were typed.
	passed := slices.Concat(new(workbench.Source).Settings(), new(workbench.RiskRequest).Settings(),
		new(workbench.CheckRequest).Settings().Only("limits", "since", "holdings-then"))
	addFlags(root, passed, setting.List{
		setting.Of(&options.Workspace, "workspace", setting.File, "reopen this file as it was left, or start it"),
		setting.Of(&options.Theme, "theme", setting.OneOf("THEME", "auto", "dark", "light", "none").Or("to suit the terminal"), "the colours"),
		setting.Of(&options.Glyphs, "glyphs", setting.OneOf("SET", "braille", "block", "ascii").Or("braille"), "what charts are drawn with"),
	})
	root.Flags().Lookup("by-window").Hidden = true // the Asset view always shows it
	root.Args, root.SuggestionsMinimumDistance = refuseMistypedCommand, 2
	root.RunE = func(cmd *cobra.Command, args []string) error {
		if a.json || a.csv {
			return usageError("--json and --csv go with a command; try: tailpath risk --demo --json")
		}
		options.Files, options.Workers, options.Flags, options.Warnings = args, a.workers, a.givenFlags(cmd), a.warnings
		maps.DeleteFunc(options.Flags, func(name string, _ []string) bool { return passed.Only(name) == nil })
		return options.Run(cmd.Context(), a.stdin, a.stdout)
	}
}

var commandLike = regexp.MustCompile(`^[a-z]+$`)

func refuseMistypedCommand(cmd *cobra.Command, args []string) error {
	if len(args) == 0 || !commandLike.MatchString(args[0]) {
		return nil
	}
	if _, err := os.Stat(args[0]); err == nil {
		return nil
	}
	if near := cmd.SuggestionsFor(args[0]); len(near) > 0 {
		return fmt.Errorf("unknown command or file %q; did you mean %s?", args[0], near[0])
	}
	return fmt.Errorf("unknown command or file %q", args[0])
}
