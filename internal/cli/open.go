package cli

import (
	"errors"
	"fmt"
	"os"
	"regexp"

	"github.com/spf13/cobra"

	"github.com/tailpath/tailpath/diag"
	"github.com/tailpath/tailpath/internal/workbench"
	"github.com/tailpath/tailpath/tui"
)

// openWorkbench makes the root command start the screens.
func (a *app) openWorkbench(root *cobra.Command) {
	var options workbench.Launch
	req := workbench.DefaultRisk()
	source := addInputFlags(root)
	addRiskFlags(root, &req)
	flags := root.Flags()
	flags.StringVar(&options.Workspace, "workspace", "", "reopen this `FILE` as it was left, or start it")
	addInputChoice(root, &options.Theme, "theme", "THEME", "colours, to suit the terminal by default", "auto", "dark", "light", "none")
	addInputChoice(root, &options.Glyphs, "glyphs", "SET", "what charts are drawn with", "braille", "block", "ascii")
	flags.Lookup("limit").Usage = "the crisis loss allowed, as a share of NAV"
	flags.Lookup("by-window").Hidden = true // the Asset view always shows it

	// The workspace and the settings say what a flag that is left out means, so the flags are
	// read a second time, over their request.
	options.Adjust = func(stored *workbench.RiskRequest) error {
		req = displaced(*stored, flags.Changed)
		if err := flags.Parse(a.args); err != nil {
			return err
		}
		if flags.Changed("seed") {
			req.Seed = a.seed
		}
		*stored = req
		return nil
	}
	root.Args, root.SuggestionsMinimumDistance = refuseMistypedCommand, 2
	root.RunE = func(cmd *cobra.Command, args []string) error {
		if a.json || a.csv {
			return usageError("--json and --csv go with a command; try: tailpath risk --demo --json")
		}
		options.Source, options.Workers = source(args), a.workers
		err := tui.Run(workbench.WithLaunch(cmd.Context(), options), a.stdin, a.stdout, options.Source.Files...)
		if errors.Is(err, workbench.ErrNoTerminal) {
			return usageError(diag.Of(err).Text(diag.Flag))
		}
		return err
	}
}

// displaced drops the stored settings that a given flag would add to or clash with.
func displaced(req workbench.RiskRequest, given func(flag string) bool) workbench.RiskRequest {
	for flag, drop := range map[string]func(){
		"waypoint": func() { req.Waypoints = nil },
		"replay":   func() { req.Replays = nil },
		"proxy":    func() { req.Book.Proxies = nil },
		"asset":    func() { req.Fit.Assets = nil },
		"from":     func() { req.Fit.Window = "" },
		"window":   func() { req.Fit.From = 0 },
		"model":    func() { req.Fit = workbench.FitRequest{} },
	} {
		if given(flag) {
			drop()
		}
	}
	return req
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
