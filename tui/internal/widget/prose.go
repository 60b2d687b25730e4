package widget

import (
	"strings"

	"github.com/tailpath/tailpath/internal/table"
	"github.com/tailpath/tailpath/internal/text"
	"github.com/tailpath/tailpath/tui/internal/layout"
	"github.com/tailpath/tailpath/tui/internal/look"
)

// Facts lays out labels in one column and their values, wrapped, in another.
func Facts(t *look.Theme, facts []table.Fact, w int) []string { return Labelled(t.Dim, facts, w) }

// Labelled is Facts with the labels in a given style.
func Labelled(style look.Style, facts []table.Fact, w int) []string {
	labels := 0
	for _, fact := range facts {
		labels = min(max(labels, layout.Width(text.Clean(fact.Label))+2), w/2)
	}
	var lines []string
	for _, fact := range facts {
		label := style.Render(layout.Fit(text.Clean(fact.Label)+" ", labels))
		for _, line := range layout.Wrap(text.Clean(fact.Value), w-labels) {
			lines, label = append(lines, label+line), layout.Spaces(labels)
		}
	}
	return lines
}

// Paragraph makes s safe to show, wraps it to w cells and styles each line.
func Paragraph(style look.Style, s string, w int) []string {
	lines := layout.Wrap(text.Clean(s), w)
	for i, line := range lines {
		lines[i] = style.Render(line)
	}
	return lines
}

func indent(lines []string, by int) []string {
	out := make([]string, len(lines))
	for i, line := range lines {
		out[i] = layout.Spaces(by) + line
	}
	return out
}

// InSentence writes a heading as it reads inside a sentence: in lower case, unless it is an abbreviation.
func InSentence(heading string) string {
	if heading == strings.ToUpper(heading) {
		return heading
	}
	return strings.ToLower(heading)
}
