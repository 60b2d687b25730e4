// Package workbench holds the jobs that the command line and the screens share, so that
// the two cannot disagree. A job takes a context and a request, reports progress, prints
// nothing, and returns a result whose JSON form is the command's --json output.
package workbench

import (
	"github.com/tailpath/tailpath/diag"
)

// Progress is told how far a job has come: done of total units of the named stage.
// It may be nil, and may be called from several goroutines at once.
type Progress func(stage string, done, total int)

func (p Progress) report(stage string, done, total int) {
	if p != nil {
		p(stage, done, total)
	}
}

// badFlag refuses a setting that is impossible whatever the data. The reason should say what is allowed.
// The command line treats it as a wrong call, and the screens show the reason beside the field.
func badFlag(setting, format string, args ...any) error {
	return diag.New(diag.BadSetting, "", "%v: %v", diag.Setting(setting), diag.New(diag.BadSetting, "", format, args...))
}

// IsRefusal reports whether err says that a setting is impossible whatever the data.
func IsRefusal(err error) bool { return err != nil && diag.Of(err).Kind == diag.BadSetting }

// doubt makes a warning.
func doubt(subject, format string, args ...any) diag.Message {
	return diag.New(diag.Doubtful, subject, format, args...)
}

// flagged words an error as the command line does.
func flagged(err error) string { return diag.Of(err).Text(diag.Flag) }

// withFlag appends a flag and its value, unless that is the usual one.
func withFlag(args []string, flag, value, usual string) []string {
	if value == usual {
		return args
	}
	return append(args, "--"+flag, value)
}
