package report

import (
	"bytes"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"golang.org/x/net/html"

	"github.com/tailpath/tailpath/data"
	"github.com/tailpath/tailpath/diag"
	"github.com/tailpath/tailpath/internal/demo"
	"github.com/tailpath/tailpath/internal/text"
	"github.com/tailpath/tailpath/internal/workbench"
)

var hostileNames = []string{"<b>X</b>", "</svg><script>a()</script>", "=1+1", "a|b", "\x1b[31mred", "```", "[l](http://e.x)"}

// inputs returns the demo's first firms under the given names, and a book of a million in each.
func inputs(names ...string) workbench.RiskInputs {
	series := demo.Prices()
	in := workbench.RiskInputs{Prices: &workbench.Dataset{Series: series[:1:1]}, Holdings: &data.Holdings{}}
	for i, name := range names {
		renamed := *series[i+1]
		renamed.Name = name
		in.Prices.Series = append(in.Prices.Series, &renamed)
		in.Holdings.Positions = append(in.Holdings.Positions, data.Position{Name: name, Measure: data.ByValue, Value: 1e6})
	}
	return in
}

func request() workbench.ReportRequest {
	req := workbench.ReportRequest{Risk: workbench.DefaultRisk()}
	req.Risk.Precision, req.Risk.Fit.Window = 0.05, "4y"
	return req
}

func compute(t testing.TB, in workbench.RiskInputs, req workbench.ReportRequest) *workbench.ReportResult {
	t.Helper()
	r, err := workbench.Report(t.Context(), workbench.CheckInputs{RiskInputs: in}, req, nil)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

// visibleText parses the page as a browser would, checks that nothing in it can run or be
// fetched, and returns the text inside and outside its figures.
func visibleText(t *testing.T, r *workbench.ReportResult) (prose, figures string) {
	t.Helper()
	var out bytes.Buffer
	if err := newPage(r).writeHTML(&out); err != nil {
		t.Fatal(err)
	}
	root, err := html.Parse(&out)
	if err != nil {
		t.Fatal(err)
	}
	inert := strings.Fields("html head meta title style body main header footer section div h1 h2 h3 p dl dt dd ul li pre " +
		"table thead tbody tr th td figure svg g path text")
	for node := range root.Descendants() {
		if node.Type == html.ElementNode && !slices.Contains(inert, node.Data) {
			t.Errorf("unexpected element <%s>", node.Data)
		}
		for _, a := range node.Attr {
			if a.Key == "src" || a.Key == "href" || strings.HasPrefix(a.Key, "on") {
				t.Errorf("<%s> has %s", node.Data, a.Key)
			}
		}
		switch {
		case node.Type != html.TextNode:
		case node.Parent.Data == "style":
			if strings.Contains(node.Data, "url(") || strings.Contains(node.Data, "@import") {
				t.Error("the style sheet fetches something")
			}
		case node.Parent.Namespace == "svg":
			figures += node.Data + "\n"
		default:
			prose += node.Data + "\n"
		}
	}
	return prose, figures
}

func wantAll(t *testing.T, where, content string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(content, part) {
			t.Errorf("%s lacks %q", where, part)
		}
	}
}

func TestPageHoldsTheWholeResult(t *testing.T) {
	in, req := inputs("ONE", "TWO", "THREE"), request()
	in.Holdings.Positions = append(in.Holdings.Positions, data.Position{Name: "GONE", Measure: data.ByValue, Value: 1e6})
	in.Files = []workbench.Input{{Path: "book.csv", SHA256: strings.Repeat("ab", 32)}}
	req.Risk.Limit, req.Reduce.Cut = 0.01, 0.25
	r := compute(t, in, req)
	book := r.Risk.Portfolio
	want := slices.Concat(r.Warnings.Texts(diag.Flag), caveats(r), []string{
		text.Money(book.ExpectedLoss), text.Percent(book.ExpectedLoss/4e6) + " of NAV", "BREACHED by " + text.Money(book.ExpectedLoss-40e3),
		"cover 75.0%", "GONE", text.Money(r.VaR.Portfolio.VaR), text.Money(r.VaR.Portfolio.ES), text.Money(book.Replays[0].Loss),
		text.Fixed(r.Reduce.Orders[0].Shares, 0), "still be above its limit", "book.csv", strings.Repeat("ab", 32), r.Command,
	})
	prose, figures := visibleText(t, r)
	wantAll(t, "the page", prose, want...)
	wantAll(t, "the figures", figures, "median", "limit", "ONE", "TWO", "THREE")
	wantAll(t, "the Markdown", Markdown(r), want...)
	if len(r.Warnings) == 0 {
		t.Error("no warning about the position that is left out")
	}
}

func TestNamesStayText(t *testing.T) {
	req := request()
	req.Title, req.Reduce = "<img src=x onerror=a()>", workbench.ReduceRequest{Cut: 0.25, Keep: []string{"```", "<b>X</b>"}}
	r := compute(t, inputs(hostileNames...), req)
	prose, figures := visibleText(t, r)
	for _, name := range hostileNames {
		wantAll(t, "the page", prose, text.Clean(name), req.Title)
		wantAll(t, "the figures", figures, text.Clean(name))
	}
	markdown := Markdown(r)
	if strings.Contains(prose+figures+markdown, "\x1b") {
		t.Error("an escape code got through")
	}
	markup, cellBorder := regexp.MustCompile("<|(^|[^\\\\])[`\\[]"), regexp.MustCompile(`(^|[^\\])\|`)
	fence, borders := "", 0
	for line := range strings.SplitSeq(markdown, "\n") {
		switch n := len(cellBorder.FindAllString(line, -1)); {
		case fence != "":
			if strings.HasPrefix(strings.TrimSpace(line), fence) {
				fence = ""
			}
		case strings.HasPrefix(line, "```"):
			fence = strings.TrimRight(line, "texsh")
		case markup.MatchString(line), borders > 0 && n > 0 && n != borders:
			t.Errorf("a name acts as Markdown in %q", line)
		default:
			borders = n
		}
	}
	if fence != "" {
		t.Error("a code block is never closed")
	}
}

func TestTextCannotStartAList(t *testing.T) {
	for s, want := range map[string]string{"1. x": `1\. x`, "- x": `\- x`, "  +x": `\+x`, "1.5m": "1.5m", "a - b": "a - b"} {
		if got := blockText(s); got != want {
			t.Errorf("blockText(%q) = %q, want %q", s, got, want)
		}
	}
}

func TestSummaryFitsTheBook(t *testing.T) {
	for _, c := range []struct {
		position *data.Position
		want     []string
	}{
		{&data.Position{Name: "ONE", Measure: data.ByValue, Value: -1e6}, []string{"Expected crisis gain", "expected to gain", "NAV is not above zero"}},
		{&data.Position{Name: "ONE", Measure: data.ByWeight, Weight: 1}, []string{"% of its net asset value", "Amounts are shares"}},
		{nil, []string{"riskiest of the 2 assets", "Which assets lose the most"}},
	} {
		in := inputs("ONE", "TWO")
		if in.Holdings = nil; c.position != nil {
			in.Holdings = &data.Holdings{Positions: []data.Position{*c.position}}
		}
		prose, _ := visibleText(t, compute(t, in, request()))
		wantAll(t, "the page", prose, c.want...)
	}
}

func TestAReportOnDCCSaysWhatItUnderstates(t *testing.T) {
	in, req := inputs("ONE"), request()
	in.Holdings, req.Risk.LossModel = &data.Holdings{Positions: []data.Position{{Name: "ONE", Measure: data.ByValue, Value: -1e6}}}, "dcc"
	prose, _ := visibleText(t, compute(t, in, req))
	wantAll(t, "the page", prose, "rest on the GJR-DCC model, which understates crashes", "understates what a short")
}

func TestEditedHoldingsAreOwnedUpTo(t *testing.T) {
	req := request()
	req.Edited = true
	wantAll(t, "the Markdown", Markdown(compute(t, inputs("ONE"), req)), "> The holdings were edited", "without the edits")
}

func TestWriteSparesTheInputs(t *testing.T) {
	r := compute(t, inputs("ONE"), request())
	r.Out = filepath.Join(t.TempDir(), "book.md")
	if err := os.WriteFile(r.Out, []byte("mine"), 0o600); err != nil {
		t.Fatal(err)
	}
	r.Inputs = []workbench.Input{{Path: r.Out}}
	err := Write(r)
	if left, _ := os.ReadFile(r.Out); err == nil || string(left) != "mine" {
		t.Errorf("error %v, and the input now holds %.20q", err, left)
	}
}

func TestOddsKeepTwoDigits(t *testing.T) {
	for chance, want := range map[float64]string{9.35e-5: "1 in 11,000", 0.0061: "1 in 160", 0.05: "1 in 20", 4.45e-20: "4.45e-20"} {
		if got := odds(chance); got != want {
			t.Errorf("odds(%g) = %q, want %q", chance, got, want)
		}
	}
}

func BenchmarkDemoReport(b *testing.B) {
	req := workbench.ReportRequest{Risk: workbench.DefaultRisk(), Reduce: workbench.ReduceRequest{Cut: 0.25}, Out: filepath.Join(b.TempDir(), "report.html")}
	for b.Loop() {
		in, err := workbench.LoadRiskInputs(b.Context(), workbench.Source{Demo: true}, req.Risk, nil)
		if err != nil {
			b.Fatal(err)
		}
		if err := Write(compute(b, in, req)); err != nil {
			b.Fatal(err)
		}
	}
}
