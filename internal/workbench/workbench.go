// Package workbench holds the jobs that the command line and the screens share, so that
// the two cannot disagree. A job takes a context and a request, reports progress, prints
// nothing, and returns a result whose JSON form is the command's --json output.
package workbench

// Progress is told how far a job has come: done of total units of the named stage.
// It may be nil, and may be called from several goroutines at once.
type Progress func(stage string, done, total int)

func (p Progress) report(stage string, done, total int) {
	if p != nil {
		p(stage, done, total)
	}
}

// A RequestError says that a setting is impossible whatever the data. The command line
// treats it as a wrong call, and the screens show the reason beside the field.
type RequestError struct {
	Flag   string // the setting's flag, without dashes
	Reason string
}

func (e *RequestError) Error() string { return "--" + e.Flag + ": " + e.Reason }

// badFlag returns a RequestError. The reason should say what is allowed.
func badFlag(flag, reason string) error { return &RequestError{Flag: flag, Reason: reason} }

// withFlag appends a flag and its value, unless that is the usual one.
func withFlag(args []string, flag, value, usual string) []string {
	if value == usual {
		return args
	}
	return append(args, "--"+flag, value)
}
