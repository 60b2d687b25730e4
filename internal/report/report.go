// Package report sets a book's risk out on one page for someone who does not run the program:
// HTML that holds its own figures and fetches nothing, or Markdown.
package report

import (
	"github.com/tailpath/tailpath/internal/atomicfile"
	"github.com/tailpath/tailpath/internal/table"
	"github.com/tailpath/tailpath/internal/workbench"
)

// Write writes the report to its Out, which is replaced whole or not at all and may not be an input.
func Write(r *workbench.ReportResult) error {
	for _, input := range r.Inputs {
		if err := atomicfile.CheckNotInput(r.Out, input.Path); err != nil {
			return err
		}
	}
	if r.Request.IsHTML() {
		return atomicfile.Write(r.Out, newPage(r).writeHTML)
	}
	return atomicfile.WriteBytes(r.Out, []byte(Markdown(r)))
}

// Markdown returns the report as Markdown.
func Markdown(r *workbench.ReportResult) string { return newPage(r).markdown() }

// Headlines returns the figures at the top of the report.
func Headlines(r *workbench.ReportResult) []table.Fact { return headlineFacts(headlines(r)) }
