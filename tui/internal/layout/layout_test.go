package layout

import (
	"slices"
	"strings"
	"testing"

	"github.com/charmbracelet/x/ansi"
	"pgregory.net/rapid"

	"github.com/tailpath/tailpath/tui/internal/look"
)

var someText = rapid.Map(
	rapid.SliceOf(rapid.SampledFrom([]string{"a", "word", " ", "日本", "é", "e\u0301", "⣿", "─", "±", "\x1b[1mbold\x1b[0m"})),
	func(pieces []string) string { return strings.Join(pieces, "") })

func TestEveryDrawingFillsItsAreaExactly(t *testing.T) {
	theme := look.New("dark", "braille")
	rapid.Check(t, func(t *rapid.T) {
		inside := Lines(rapid.SliceOfN(someText, 0, 8).Draw(t, "lines")...)
		box := Box{Title: func() string { return someText.Draw(t, "title") }, Note: func() string { return "a note" }}.Around(theme, inside)
		w, h := rapid.IntRange(1, 60).Draw(t, "w"), rapid.IntRange(1, 20).Draw(t, "h")
		lines := Rows(Fixed(3, box), Flex(1, Columns(Flex(2, box), Fixed(9, inside), Flex(1, Centre("x"))))).Draw(w, h)
		if len(lines) != h {
			t.Fatalf("%d lines, want %d", len(lines), h)
		}
		for _, line := range Overlay(lines, box.Draw(w/2, h/2)) {
			if got := ansi.StringWidth(line); got != w {
				t.Fatalf("%q is %d wide, want %d", line, got, w)
			}
		}
	})
}

func TestPartsShareWhatTheFixedOnesLeave(t *testing.T) {
	parts := []Part{Flex(1, nil), Fixed(4, nil), Flex(2, nil)}
	for room, want := range map[int][]int{13: {3, 4, 6}, 3: {0, 3, 0}, 5: {0, 4, 1}} {
		if got := divide(parts, room); !slices.Equal(got, want) {
			t.Errorf("%d cells are divided as %v, want %v", room, got, want)
		}
	}
}

func TestWrapBreaksAtSpacesAndNeverAtAMinusSign(t *testing.T) {
	got := Wrap("fell -40% by 2008-09-15 abcdefghijklmno", 10)
	if want := []string{"fell -40%", "by", "2008-09-15", "abcdefghij", "klmno"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}
