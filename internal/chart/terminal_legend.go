package chart

import (
	"fmt"
	"slices"
	"strings"

	"github.com/charmbracelet/x/ansi"
)

// A phrase is runs of text that stay together on one line.
type phrase []run

type run struct {
	text  string
	paint paint
}

const phraseGap = 2

func (p phrase) width() int {
	n := 0
	for _, r := range p {
		n += ansi.StringWidth(r.text)
	}
	return n
}

// flow sets phrases in lines of the given width.
func flow(phrases []phrase, width int) [][]phrase {
	var lines [][]phrase
	for _, p := range phrases {
		if last := len(lines) - 1; last >= 0 && lineWidth(lines[last])+phraseGap+p.width() <= width {
			lines[last] = append(lines[last], p)
		} else {
			lines = append(lines, []phrase{p})
		}
	}
	return lines
}

func lineWidth(line []phrase) int {
	n := -phraseGap
	for _, p := range line {
		n += phraseGap + p.width()
	}
	return n
}

func (t *terminal) writeLine(x, y int, line []phrase) {
	for _, p := range line {
		for _, r := range p {
			text := t.shorten(r.text, t.screen.width-x)
			t.screen.write(x, y, text, r.paint)
			x += ansi.StringWidth(text)
		}
		x += phraseGap
	}
}

// drawHeader draws the title and the legend, and returns the rest of the screen.
func (t *terminal) drawHeader() grid {
	width, height := t.screen.width, t.screen.height
	title := t.titleLines()
	for y, text := range title {
		t.screen.write(0, y, text, t.strong())
	}
	y := len(title)
	keys, notes := t.keys(), t.notes()
	beside := width - widest(title) - 2*phraseGap
	besideTitle := func(line []phrase) bool {
		if y == 0 || t.cursor != nil || lineWidth(line) > beside {
			return false
		}
		t.writeLine(width-lineWidth(line), 0, line)
		return true
	}
	var lines [][]phrase
	switch all := slices.Concat(notes, keys); {
	case height < heightForNotes && besideTitle(all):
	case (height < heightForNotes || len(notes) == 0) && besideTitle(keys):
	case height < heightForLegend && t.cursor == nil || height < heightForXTicks:
	case height < heightForNotes && len(keys) == 0:
	default:
		most := 1 + min(height/9, 3)
		if lines = flow(all, width); len(lines) > max(len(flow(keys, width)), height/heightForNotes) {
			lines = flow(keys, width)
		}
		if len(lines) > most {
			lines = t.cutLegend(flow(keys, width), most, len(keys))
		}
	}
	for _, line := range lines {
		t.writeLine(0, y, line)
		y++
	}
	return t.screen.window(0, y, width, height-y)
}

func (t *terminal) titleLines() []string {
	width := t.screen.width
	if t.title == "" {
		return nil
	}
	if ansi.StringWidth(t.title) > width && t.screen.height >= heightForWrapped {
		first, _, _ := strings.Cut(ansi.Wordwrap(t.title, width, ""), "\n")
		if rest, ok := strings.CutPrefix(t.title, first); ok && rest != "" {
			return []string{t.shorten(first, width), t.shorten(strings.TrimSpace(rest), width)}
		}
	}
	return []string{t.shorten(t.title, width)}
}

// cutLegend keeps the first lines of a legend of n phrases, and ends by counting those left out.
func (t *terminal) cutLegend(lines [][]phrase, most, n int) [][]phrase {
	lines = lines[:min(most, len(lines))]
	for _, line := range lines {
		n -= len(line)
	}
	for last := &lines[len(lines)-1]; n > 0; n++ {
		more := phrase{{fmt.Sprintf("+%d", n), t.faint()}}
		if len(*last) == 1 || lineWidth(*last)+phraseGap+more.width() <= t.screen.width {
			*last = append(*last, more)
			break
		}
		*last = (*last)[:len(*last)-1]
	}
	return lines
}

// notes returns the axis labels that have no line of their own.
func (t *terminal) notes() []phrase {
	var notes []phrase
	if t.y.Label != "" {
		notes = append(notes, phrase{{t.up + " " + t.y.Label, t.faint()}})
	}
	if t.x.Label != "" && t.screen.height < heightForXLabel && t.cursor == nil {
		notes = append(notes, phrase{{t.right + " " + t.x.Label, t.faint()}})
	}
	return notes
}

// keys returns the legend: the cursor's place, the layers and the colour key.
func (t *terminal) keys() []phrase {
	var keys []phrase
	if t.cursor != nil {
		keys = append(keys, phrase{{t.cursorLabel(), t.strong()}})
	}
	for _, h := range layersOf[heat](t.scene) {
		keys = append(keys, t.heatKey(h))
	}
	for _, e := range t.legend() {
		keys = append(keys, phrase{t.swatch(e.layer), {text: " " + e.caption}})
	}
	for _, r := range t.listed {
		keys = append(keys, phrase{{t.ruleCaption(r), t.ink(r.role)}})
	}
	return keys
}

// swatch returns a small sample of how a layer is drawn.
func (t *terminal) swatch(layer Layer) run {
	switch l := layer.(type) {
	case line:
		return run{t.lineSwatch(l), t.ink(l.Role)}
	case points:
		return run{string(cycle(t.markers, l.marker)), t.ink(l.Role)}
	case bars:
		return run{t.chip(t.barFill(l.nth)), t.fillInk(l.Role)}
	case *histogram:
		if l.outline {
			return run{t.lineSwatch(line{marker: l.marker}), t.ink(l.Role)}
		}
		return run{t.chip(t.solid), t.fillInk(l.Role)}
	case boxes:
		return run{string(t.box), t.ink(l.role)}
	case Band:
		if t.coloured() && t.Glyphs == Braille {
			return run{"⣉⣉", paint{fg: t.edgeInk(l.Role).fg, bg: t.tint}}
		}
		return run{strings.Repeat(string(t.band), 2), t.ink(l.Role)}
	case Fan:
		const scattered = '⢕'
		glyph := t.fanGlyph(scattered, fanShades/2)
		return run{strings.Repeat(string(glyph), 2), paint{fg: cycle(t.fans[:], int(l.Role))[fanShades/2]}}
	case Constraint:
		if l.Low == l.High {
			return run{string(t.condition.mark), t.ink(l.Role)}
		}
		return run{string(t.condition.line), t.ink(l.Role)}
	}
	return run{}
}

// chip shrinks a solid block so that it does not merge with the plot below.
func (l look) chip(glyph rune) string {
	if glyph == '█' && l.coloured() {
		return "■"
	}
	return string(glyph)
}

func (t *terminal) lineSwatch(l line) string {
	glyph, whole := t.lineGlyph(l)
	switch {
	case whole && l.Dashed:
		return string([]rune{glyph, ' ', glyph})
	case whole:
		return string([]rune{glyph, glyph})
	case l.Dashed:
		glyph = t.hRule
	default:
		glyph = t.xAxis
	}
	if l.marker > 0 {
		return string([]rune{glyph, cycle(t.markers, l.marker)})
	}
	return string([]rune{glyph, glyph})
}

func (t *terminal) heatKey(h heat) phrase {
	low, high := h.ends()
	n := t.heatLevels()
	room := t.screen.width - len(low) - len(high) - 2
	key := phrase{{low + " ", t.faint()}}
	if h.Name != "" && ansi.StringWidth(h.Name)+1+n <= room {
		key = phrase{{text: h.Name + " "}, key[0]}
	}
	for level := range n {
		glyph, p := t.heatCell(level, level)
		if p.bg != 0 {
			glyph, p.bg = t.solid, 0
		}
		key = append(key, run{strings.Repeat(t.chip(glyph), 1+min(room/(8*n), 1)), p})
	}
	return append(key, run{" " + high, t.faint()})
}
