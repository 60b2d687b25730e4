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
