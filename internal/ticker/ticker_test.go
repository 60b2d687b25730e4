package ticker

import "testing"

func TestNamesMatchAcrossVendorsButNotAcrossExchanges(t *testing.T) {
	index := NewIndex([]string{"BRK-B", "aapl.us", "SAN.PA", "^GSPC", "Ab", "aB"})
	for name, want := range map[string]string{
		"BRK/B": "BRK-B", "brk b": "BRK-B", "BRK.A": "", "AAPL US Equity": "aapl.us", "SAN": "", "GSPC": "^GSPC", "aB": "aB", "AB": "",
		"BRK/B UN": "BRK-B", "AAPL UW Equity": "aapl.us", "AAPL LN": "", "AAPL.UN": "",
	} {
		if got := index.Find(name); got != want {
			t.Errorf("find(%q) = %q, want %q", name, got, want)
		}
	}
}
