package workbench

import (
	"cmp"
	"path/filepath"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/tailpath/tailpath/internal/setting"
)

// A ReportRequest asks for everything that goes on one page about a book.
type ReportRequest struct {
	Risk   RiskRequest   `json:"risk"`
	Reduce ReduceRequest `json:"reduce"`          // without a Cut, no trades are proposed
	Check  CheckRequest  `json:"check,omitzero"`  // its trades, level and days are not used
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

func (r ReportRequest) wantsCut() bool { return len(r.Reduce.Settings().Args()) > 0 }

// Checks returns the check that goes on the page.
func (r ReportRequest) Checks() CheckRequest {
	r.Check.Trades, r.Check.Level, r.Check.Days = nil, r.Level, r.Days
	return r.Check
}

// cut returns the cut with the check's volumes.
func (r ReportRequest) cut() ReduceRequest {
	costs := *cmp.Or(r.Reduce.Costs, new(DefaultPlan()))
	if len(r.Check.ADV) > 0 {
		costs.ADV = r.Check.ADV
	}
	r.Reduce.Costs = &costs
	return r.Reduce
}

func (r ReportRequest) valueAtRisk() VaRRequest {
	req := DefaultVaR()
	req.Fit, req.Model, req.Book, req.Seed, req.Workers = r.Risk.Fit, r.Risk.Model, r.Risk.Book, r.Risk.Seed, r.Risk.Workers
	req.Level, req.Days = cmp.Or(r.Level, req.Level), cmp.Or(r.Days, req.Days)
	return req
}

// Settings declares the request's settings.
func (r *ReportRequest) Settings() setting.List {
	return slices.Concat(r.Risk.Settings(), r.Check.Settings().Except("trade", "level", "days"), r.Reduce.Settings(), r.Reduce.CostSettings().Except("days", "adv"), varLevelAndDays(&r.Level, &r.Days), setting.List{
		setting.Of(&r.Title, "title", setting.Text, "the page's heading"),
		setting.Of(&r.Out, "out", setting.Text.Named("FILE"), "write the report to this file, named *.html or *.md"),
	})
}

// Args returns the flags that reproduce the request.
func (r ReportRequest) Args() []string {
	asked := r.valueAtRisk()
	r.Level, r.Days = asked.Level, asked.Days
	return r.Settings().Args()
}

// Validate refuses settings that are impossible whatever the data.
func (r ReportRequest) Validate() error {
	extension := strings.ToLower(filepath.Ext(r.Out))
	switch {
	case r.Out != "" && !r.IsHTML() && extension != ".md" && extension != ".markdown":
		return badFlag("out", "%q must end in .html or .md; for a PDF, print the HTML page from a browser", r.Out)
	case utf8.RuneCountInString(r.Title) > maxReportTitle:
		return badFlag("title", "it is longer than %d characters; shorten it", maxReportTitle)
	case r.wantsCut() && r.Reduce.ValidateWith(r.Risk) != nil:
		return r.Reduce.ValidateWith(r.Risk)
	}
	return cmp.Or(r.Checks().Validate(r.Risk), r.valueAtRisk().Validate())
}
