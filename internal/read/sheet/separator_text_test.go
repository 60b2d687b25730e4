package sheet

import "testing"

func TestATableOfTextAloneShowsItsSeparator(t *testing.T) {
	for _, separator := range []string{",", ";", "\t", "|"} {
		sample := []string{"name" + separator + "group", "ACME" + separator + "Health Care", "GLBX" + separator + "Tools"}
		if got := chooseSeparator(sample); got != separator[0] {
			t.Errorf("the separator is %q, want %q", got, separator)
		}
	}
}

func TestNumbersInsideNamesDoNotMakeSpacesTheSeparator(t *testing.T) {
	for want, sample := range map[byte][]string{
		',': {"Symbol,Asset Group", "SPX 18DEC26 3900 P,Puts"}, ';': {"name;group", "SPX 18DEC26 3900 P;Puts"}, ' ': {"name shares", "A 1,200", "B 3,400"},
	} {
		if got := chooseSeparator(sample); got != want {
			t.Errorf("%q is parted by %q", sample, got)
		}
	}
}
