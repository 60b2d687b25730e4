// Package workbench holds the jobs that the command line and the screens share, so that
// the two cannot disagree. A job takes a context and a request, reports progress, prints
// nothing, and returns a result whose JSON form is the command's --json output.
package workbench

import (
	"fmt"
	"strconv"

	"github.com/tailpath/tailpath/diag"
	"github.com/tailpath/tailpath/finance/risk"
	"github.com/tailpath/tailpath/internal/setting"
)

// Progress is told how far a job has come: done of total units of the named stage, or 0 of 0 if it cannot tell.
// It may be nil, and may be called from several goroutines at once.
type Progress func(stage string, done, total int)

func (p Progress) report(stage string, done, total int) {
	if p != nil {
		p(stage, done, total)
	}
}

// follow reports that a simulation starts, and returns its options with a report after each round.
func (p Progress) follow(stage string, o risk.Options) risk.Options {
	const steps = 1000
	if p == nil {
		return o
	}
	p(stage, 0, steps)
	o.Progress = func(done float64) { p(stage, int(done*steps), steps) }
	return o
}

// badFlag refuses a setting. The command line treats that as a wrong call, and the screens show the reason beside the field.
func badFlag(name, format string, args ...any) error { return setting.Refuse(name, format, args...) }

// IsRefusal reports whether err says that a setting is impossible whatever the data.
func IsRefusal(err error) bool { return err != nil && diag.Of(err).Kind == diag.BadSetting }

// doubt makes a warning.
func doubt(subject, format string, args ...any) diag.Message {
	return diag.New(diag.Doubtful, subject, format, args...)
}

// flagged words an error as the command line does.
func flagged(err error) string { return diag.Of(err).Text(diag.Flag) }

var seedType = setting.New("N", parseSeed, func(v uint64) string { return strconv.FormatUint(v, 10) }).Default(1)

func parseSeed(s string) (uint64, error) {
	v, err := strconv.ParseUint(s, 0, 64)
	if err != nil {
		return 0, fmt.Errorf("%q is not a whole number of zero or more", s)
	}
	return v, nil
}

func seedSetting(seed *uint64) setting.Setting {
	return setting.Of(seed, "seed", seedType, "seed of the random numbers; the same seed gives the same digits")
}

// defaults returns the request that no setting has changed.
func defaults[R any](settings func(*R) setting.List) (request R) {
	settings(&request).Reset()
	return request
}
