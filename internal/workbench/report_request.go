package workbench

import (
	"cmp"
	"path/filepath"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/tailpath/tailpath/internal/text"
)

// A ReportRequest asks for everything that goes on one page about a book.
type ReportRequest struct {
	Risk   RiskRequest   `json:"risk"`
	Reduce ReduceRequest `json:"reduce"`          // without a Cut, no trades are proposed
	Level  float64       `json:"level,omitempty"` // of the value at risk; 0 is the usual
	Days   int           `json:"days,omitempty"`  // likewise
	Title  string        `json:"title,omitempty"`
	Out    string        `json:"out,omitempty"`

	// Edited says that the holdings were changed after they were read, so that neither their
	// checksum nor the command describes them.
	Edited bool `json:"-"`
}

const maxReportTitle = 200

// IsHTML reports whether Out names a web page. Any other report is Markdown.
func (r ReportRequest) IsHTML() bool {
	extension := strings.ToLower(filepath.Ext(r.Out))
	return extension == ".html" || extension == ".htm"
}

func (r ReportRequest) wantsCut() bool {
	return r.Reduce.Cut != 0 || r.Reduce.MaxChange != 0 || len(r.Reduce.Keep) > 0 || r.Reduce.Hedge != ""
}

func (r ReportRequest) valueAtRisk() VaRRequest {
	req := DefaultVaR()
	req.Fit, req.Model, req.Book, req.Seed, req.Workers = r.Risk.Fit, r.Risk.Model, r.Risk.Book, r.Risk.Seed, r.Risk.Workers
	req.Level, req.Days = cmp.Or(r.Level, req.Level), cmp.Or(r.Days, req.Days)
	return req
}

// Args returns the flags that reproduce the request.
func (r ReportRequest) Args() []string {
	args := r.Risk.Args()
	if r.wantsCut() {
		args = append(args, r.Reduce.Args()...)
	}
	asked, usual := r.valueAtRisk(), DefaultVaR()
	args = withFlag(args, "level", text.Fraction(asked.Level), text.Fraction(usual.Level))
	args = withFlag(args, "days", strconv.Itoa(asked.Days), strconv.Itoa(usual.Days))
	return withFlag(withFlag(args, "title", r.Title, ""), "out", r.Out, "")
}

// Validate refuses settings that are impossible whatever the data.
func (r ReportRequest) Validate() error {
	extension := strings.ToLower(filepath.Ext(r.Out))
	switch {
	case r.Out != "" && !r.IsHTML() && extension != ".md" && extension != ".markdown":
		return badFlag("out", "%q must end in .html or .md; for a PDF, print the HTML page from a browser", r.Out)
	case utf8.RuneCountInString(r.Title) > maxReportTitle:
		return badFlag("title", "it is longer than %d characters; shorten it", maxReportTitle)
	case r.wantsCut() && r.Reduce.Validate() != nil:
		return r.Reduce.Validate()
	}
	return cmp.Or(r.Risk.Validate(), r.valueAtRisk().Validate())
}
