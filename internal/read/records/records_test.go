package records

import (
	"fmt"
	"strings"
	"testing"
)

func TestATableOfNamedColumns(t *testing.T) {
	const fills = "A 1200 10.5; B -300 0; "
	for text, want := range map[string]string{
		"name,shares,price\nA,1200,10.5\nB,-300,\n":                                                           fills,
		"My fills\n\nPrice (EUR);Venue;Qty;TICKER\n10,5;X;1.200;A\n# later\n;X;(300);B\nSource: the broker\n": fills,
		`[{"name":"A","shares":1200,"price":10.5},{"name":"B","shares":-300}]`:                                fills,
		"name,shares (pct)\nA,25\n":                                                                           "A 0.25 0; ",
		"name,shares (%)\nA,25\n":                                                                             "A 0.25 0; ",
		"name,price\nA,1\n":                                                                                   "f.csv: no header was found; one like name,shares is needed",
		"name,shares\nA,many\n":                                                                               `f.csv:2: "many" under shares is not a number`,
		"name;shares\nA;1.200\n":                                                                              "f.csv:2: \"1.200\" is ambiguous",
		"name,shares\nA,1,200.5\n":                                                                            "f.csv:2: the row has 3 cells",
	} {
		table, err := Read(t.Context(), "f.csv", strings.NewReader(text), Options{}, "name|ticker", "shares|qty", "price?")
		got := ""
		for i := 0; err == nil && i < len(table.Rows); i++ {
			row := table.Rows[i]
			price, _ := row.Number("price")
			shares, fault := row.Number("shares")
			got, err = got+fmt.Sprintf("%s %g %g; ", row.Text("name"), shares.Value, price.Value), fault
		}
		if err != nil {
			got = err.Error()
		}
		if !strings.HasPrefix(got, want) {
			t.Errorf("%q: got %s, want %s", text, got, want)
		}
	}
}
