package report

import (
	"regexp"
	"strings"

	"github.com/tailpath/tailpath/internal/chart"
	"github.com/tailpath/tailpath/internal/table"
	"github.com/tailpath/tailpath/internal/text"
)

// Markdown cannot hold images, so figures are drawn in ASCII, which every font keeps aligned.
const markdownColumns, markdownRows = 78, 19

func (p page) markdown() string {
	var m markdown
	m.add("# " + table.MarkdownText(p.Title))
	m.paragraphs("", p.Scenario+". "+p.Subtitle)
	m.paragraphs("> ", p.Notices...)
	m.facts(headlineFacts(p.Headlines))
	m.paragraphs("", p.Summary...)
	for _, s := range p.Sections {
		m.section(s)
	}
	m.paragraphs("", p.Footer)
	return strings.Join(m, "\n\n") + "\n"
}

// markdown collects blocks, which a blank line will separate.
type markdown []string

func (m *markdown) add(lines ...string) {
	if len(lines) > 0 {
		*m = append(*m, strings.Join(lines, "\n"))
	}
}

func (m *markdown) section(s section) {
	m.add("## " + table.MarkdownText(s.Heading))
	m.paragraphs("", s.Lead...)
	for _, f := range s.Figures {
		m.figure(f)
	}
	m.facts(s.Facts)
	for _, t := range s.Tables {
		m.table(t)
	}
	var items []string
	for _, item := range s.List {
		items = append(items, "- "+blockText(item))
	}
	m.add(items...)
	if s.Command != "" {
		m.code("sh", text.Clean(s.Command))
	}
}

func (m *markdown) paragraphs(prefix string, paragraphs ...string) {
	for _, p := range paragraphs {
		m.add(prefix + blockText(p))
	}
}

func (m *markdown) facts(facts []table.Fact) {
	var lines []string
	for _, f := range facts {
		lines = append(lines, "- **"+table.MarkdownText(strings.TrimSpace(f.Label))+":** "+table.MarkdownText(f.Value))
	}
	m.add(lines...)
}

func (m *markdown) table(t table.Table) {
	if len(t.Rows) == 0 {
		return
	}
	if t.Title != "" {
		m.add("### " + table.MarkdownText(t.Title))
	}
	m.add(strings.TrimSuffix(t.Markdown(), "\n"))
	m.paragraphs("", t.Notes...)
}

func (m *markdown) figure(f chart.Figure) {
	rows := markdownRows
	if n := len(f.Y.Names); n > 0 {
		rows = max(n+4, 8)
	}
	lines := strings.Split(f.Render(markdownColumns, rows, chart.Style{Theme: chart.NoColor, Glyphs: chart.ASCII}), "\n")
	for i, line := range lines {
		lines[i] = strings.TrimRight(line, " ")
	}
	m.code("text", strings.Join(lines, "\n"))
}

// code fences content with more backticks than it holds in a row.
func (m *markdown) code(language, content string) {
	fence := "```"
	for strings.Contains(content, fence) {
		fence += "`"
	}
	m.add(fence+language, content, fence)
}

var listMarker = regexp.MustCompile(`^(\d+)([.)] )|^()([-+=])`)

// blockText escapes text that starts a block, where a name such as "1. x" would start a list.
func blockText(s string) string {
	return listMarker.ReplaceAllString(table.MarkdownText(strings.TrimSpace(s)), `$1$3\$2$4`)
}
