package cli

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"strings"

	"github.com/tailpath/tailpath/diag"
	"github.com/tailpath/tailpath/internal/table"
	"github.com/tailpath/tailpath/internal/text"
)

// emit prints a result in the form that the flags ask for: result as JSON, main as CSV,
// or what write puts on a page. Outside JSON, which holds them, warnings go to stderr.
func emit[T any](a *app, result T, warnings *diag.List, main table.Table, write func(*page)) error {
	a.meter.stop()
	warnings.Merge(a.warnings...)
	var err error
	switch {
	case a.json:
		return writeJSON(a.stdout, result)
	case a.csv:
		err = main.WriteCSV(a.stdout)
	default:
		p := newPage(a.stdout)
		write(p)
		_, err = io.WriteString(a.stdout, p.String())
	}
	for _, w := range *warnings {
		a.say("warning: " + w.Text(diag.Flag))
	}
	return err
}

// say writes one line of a message to stderr.
func (a *app) say(message string) {
	a.meter.stop()
	fmt.Fprintln(a.stderr, text.Clean(message))
}

// writeJSON prints v indented. It also escapes the control characters that JSON allows
// in strings but a terminal would obey.
func writeJSON[T any](w io.Writer, v T) error {
	var encoded bytes.Buffer
	encoder := json.NewEncoder(&encoded)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent("", "  ")
	if err := encoder.Encode(v); err != nil {
		return fmt.Errorf("cannot write the result as JSON: %w", err)
	}
	rest := encoded.String()
	var safe strings.Builder
	safe.Grow(len(rest))
	for _, r := range rest {
		if r >= 0x7f && text.IsControl(r) {
			fmt.Fprintf(&safe, `\u%04x`, r)
		} else {
			safe.WriteRune(r)
		}
	}
	_, err := io.WriteString(w, safe.String())
	return err
}
