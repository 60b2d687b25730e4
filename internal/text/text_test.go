package text

import (
	"math"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

func TestFormats(t *testing.T) {
	for _, c := range []struct{ got, want string }{
		{Percent(0.3359), "33.6%"},
		{Percent(-0.0001), "0.0%"},
		{Percent(math.NaN()), "n/a"},
		{BasisPoints(0.00125), "12.5bp"},
		{Money(1234567), "1.23m"},
		{Money(-999960), "-1.00m"},
		{Money(12345), "12.3k"},
		{Money(950), "950"},
		{Money(0.25), "0.25"},
		{Fixed(-1234567.891, 2), "-1,234,567.89"},
		{Plural(1, "day"), "1 day"},
		{Plural(2520, "day"), "2,520 days"},
		{Probability(9.3529e-05), "9.35e-05"},
		{Probability(0.020514), "2.05%"},
		{Probability(0), "<1e-308"},
		{Fraction(0.07), "7%"},
		{List([]string{"A", "B", "C"}, 2), "A, B and 1 more"},
		{ShellLine("risk", "my file.csv", "it's", "40%", ""), `risk 'my file.csv' 'it'\''s' 40% ''`},
		{Clean("a\x1b[2Jb\u009b\u202e\nc"), `a\x1b[2Jb\x9b\u202e c`},
	} {
		if c.got != c.want {
			t.Errorf("got %q, want %q", c.got, c.want)
		}
	}
}

func TestParse(t *testing.T) {
	for s, want := range map[string]float64{"0.4": 0.4, "40%": 0.4, "7 %": 0.07, "2bp": 0.0002, "−15%": -0.15, "1e-3": 0.001} {
		if got, err := ParseFraction(s); err != nil || got != want {
			t.Errorf("ParseFraction(%q) = %g, %v; want %g", s, got, err, want)
		}
	}
	for s, want := range map[string]float64{"2,500,000": 2.5e6, "2.5M": 2.5e6, "-10k": -1e4, "1bn": 1e9, "1e9": 1e9} {
		if got, err := ParseAmount(s); err != nil || got != want {
			t.Errorf("ParseAmount(%q) = %g, %v; want %g", s, got, err, want)
		}
	}
	for _, s := range []string{"", "nan", "inf", "1,5", "0,400", "0x10", "1e999", "%"} {
		if _, err := ParseFraction(s); err == nil {
			t.Errorf("ParseFraction(%q) was accepted", s)
		}
		if _, err := ParseAmount(s); err == nil {
			t.Errorf("ParseAmount(%q) was accepted", s)
		}
	}
}

func TestFractionParsesBackExactly(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		f := rapid.Float64Range(-10, 10).Draw(t, "f")
		if back, err := ParseFraction(Fraction(f)); err != nil || back != f {
			t.Fatalf("%g became %q and then %g, %v", f, Fraction(f), back, err)
		}
	})
}

func TestCleanLeavesNoControl(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		s := Clean(string(rapid.SliceOf(rapid.Byte()).Draw(t, "bytes")))
		if strings.ContainsFunc(s, func(r rune) bool { return r < 0x20 || r >= 0x7f && r < 0xa0 }) {
			t.Fatalf("%q holds a control character", s)
		}
	})
}
