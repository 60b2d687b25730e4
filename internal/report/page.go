package report

import (
	"github.com/tailpath/tailpath/internal/chart"
	"github.com/tailpath/tailpath/internal/table"
)

// A page is what a report says, apart from how HTML or Markdown writes it. All of its text is
// plain; each writer escapes it.
type page struct {
	Title     string
	Scenario  string
	Subtitle  string
	Notices   []string // what the reader must know before any figure
	Headlines []headline
	Summary   []string
	Sections  []section
	Footer    string
}

// A headline is one of the few figures at the top of the page.
type headline struct {
	Label, Value, Note string
	Alarm              bool // the note says why
}

func headlineFacts(headlines []headline) []table.Fact {
	var facts []table.Fact
	for _, h := range headlines {
		facts = append(facts, table.Fact{Label: h.Label, Value: h.Value + " (" + h.Note + ")"})
	}
	return facts
}

// A section's parts stand in the order of its fields. Empty ones are left out.
type section struct {
	Heading string
	Lead    []string
	Figures []chart.Figure // side by side
	Facts   []table.Fact
	Tables  []table.Table
	List    []string
	Command string
}
