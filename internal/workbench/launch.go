package workbench

import (
	"context"
	"errors"
)

// A Launch is what the command line's flags say to the screens. It overrides the workspace, which
// overrides the settings file. It travels in the context so that package tui, whose names are
// public, need not export it.
type Launch struct {
	Source    Source                   // without files: the workspace's, or the demo
	Adjust    func(*RiskRequest) error // applies the flags that were given; may be nil
	Workspace string                   // a file to reopen, or to save to if it does not exist
	Theme     string                   // auto, dark, light or none
	Glyphs    string                   // braille, block or ascii
	Workers   int                      // 0 is all cores
}

// ErrNoTerminal says that there is no terminal to show the screens on.
var ErrNoTerminal = errors.New("the workbench needs a terminal; for a table or JSON, try: tailpath risk --demo (see tailpath --help)")

type launchKey struct{}

// WithLaunch returns a context that carries l.
func WithLaunch(ctx context.Context, l Launch) context.Context {
	return context.WithValue(ctx, launchKey{}, l)
}

// LaunchOf returns what WithLaunch put in ctx, or else the zero Launch.
func LaunchOf(ctx context.Context) Launch {
	l, _ := ctx.Value(launchKey{}).(Launch)
	return l
}
