package cli

import (
	"io"
	"os"
	"strings"

	"github.com/charmbracelet/x/ansi"
	"golang.org/x/term"

	"github.com/tailpath/tailpath/internal/table"
	"github.com/tailpath/tailpath/internal/text"
)

const (
	pipedWidth   = 100
	maxPageWidth = 120
)

// A page collects a command's output for people, as blocks with a blank line between.
type page struct {
	blocks []string
	width  int
	styled bool // the output is a terminal that takes colour
}

func newPage(out io.Writer) *page {
	width, ok := terminalWidth(out)
	if !ok {
		return &page{width: pipedWidth}
	}
	return &page{width: min(width, maxPageWidth), styled: os.Getenv("NO_COLOR") == "" && os.Getenv("TERM") != "dumb"}
}

func terminalWidth(w io.Writer) (width int, ok bool) {
	f, isFile := w.(*os.File)
	if !isFile {
		return 0, false
	}
	width, _, err := term.GetSize(int(f.Fd()))
	if width < 20 {
		width = 80 // a bare pseudo-terminal reports no size
	}
	return width, err == nil
}

func (p *page) String() string { return strings.Join(p.blocks, "\n\n") + "\n" }

func (p *page) add(lines ...string) {
	if len(lines) > 0 {
		p.blocks = append(p.blocks, strings.Join(lines, "\n"))
	}
}

func (p *page) bold(s string) string {
	if p.styled {
		return "\x1b[1m" + s + "\x1b[m"
	}
	return s
}

// wrap breaks sentences at spaces only, so that dates and flags stay whole.
func (p *page) wrap(sentences []string) []string {
	var lines []string
	for _, sentence := range sentences {
		line := ""
		for word := range strings.FieldsSeq(text.Clean(sentence)) {
			switch {
			case line == "":
				line = word
			case ansi.StringWidth(line)+1+ansi.StringWidth(word) > p.width:
				lines, line = append(lines, line), word
			default:
				line += " " + word
			}
		}
		lines = append(lines, line)
	}
	return lines
}

// heading adds a title with sentences below it.
func (p *page) heading(title string, sentences ...string) {
	p.add(append([]string{p.bold(text.Clean(title))}, p.wrap(sentences)...)...)
}

// notes adds sentences, each starting its own line.
func (p *page) notes(sentences ...string) { p.add(p.wrap(sentences)...) }

// facts adds labelled figures, with the figures aligned.
func (p *page) facts(facts []table.Fact) {
	t := table.Table{Columns: make([]table.Column, 2)}
	for _, f := range facts {
		t.Add(table.Text(f.Label), table.Text(f.Value))
	}
	p.add(t.Grid()[1:]...)
}

// table adds a table with its title and notes. One without rows is left out.
func (p *page) table(t table.Table) {
	if len(t.Rows) == 0 {
		return
	}
	lines := t.Grid()
	lines[0] = p.bold(lines[0])
	if t.Title != "" {
		lines = append([]string{p.bold(text.Clean(t.Title))}, lines...)
	}
	p.add(append(lines, p.wrap(t.Notes)...)...)
}
