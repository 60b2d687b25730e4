package table

import (
	"strings"
	"testing"
)

func sample() Table {
	t := Table{Columns: []Column{{"Name", "name"}, {"Loss", "loss"}}}
	t.Add(Text("=1+1"), Percent(-0.125))
	t.Add(Text("日本|<b>"), Missing())
	t.Add(Cell{Text: "\x1b[2J"}, Percent(0.5))
	t.Total = []Cell{Text("Total"), Percent(0.375)}
	return t
}

func TestGridAlignsByDisplayWidth(t *testing.T) {
	want := "Name        Loss\n=1+1      -12.5%\n日本|<b>     n/a\n\\x1b[2J    50.0%\nTotal      37.5%"
	if got := strings.Join(sample().Grid(), "\n"); got != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
}

func TestCSVKeepsNumbersAndDisarmsFormulas(t *testing.T) {
	var b strings.Builder
	if err := sample().WriteCSV(&b); err != nil {
		t.Fatal(err)
	}
	if want := "name,loss\n'=1+1,-0.125\n日本|<b>,\n\\x1b[2J,0.5\n"; b.String() != want {
		t.Errorf("got %q, want %q", b.String(), want)
	}
}

func TestMarkdownEscapesMarkup(t *testing.T) {
	want := "| Name | Loss |\n| --- | ---: |\n| =1+1 | -12.5% |\n| 日本\\|&lt;b&gt; | n/a |\n| \\\\x1b\\[2J | 50.0% |\n| Total | 37.5% |\n"
	if got := sample().Markdown(); got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}
