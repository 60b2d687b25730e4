package cli

import (
	"strings"
	"testing"

	"github.com/tailpath/tailpath/internal/testenv"
	"github.com/tailpath/tailpath/internal/workbench"
)

func TestPricesShowsWhatWasRead(t *testing.T) {
	path := testenv.File(t, "prices.csv", "date,SP500,=A\n01/02/2024,4000,10\n02/02/2024,4010,\n05/02/2024,4020,10.5\n")
	wantRefusal(t, exitFailure, "--date-order dmy", "prices", path)

	r := runJSON[workbench.PricesResult](t, "prices", path, "--date-order", "DMY")
	if len(r.Series) != 2 || len(r.Warnings) != 1 || !strings.Contains(r.Warnings[0].Error(), "=A has no price (2024-02-02)") {
		t.Errorf("got %+v", r)
	}
	want := "name,column,rows,first_date,last_date,first_price,last_price,has_volume\n" +
		"SP500,SP500,3,2024-02-01,2024-02-05,4000,4020,no\n'=A,'=A,2,2024-02-01,2024-02-05,10,10.5,no\n"
	if got := mustRun(t, "prices", path, "--date-order", "dmy", "--csv"); got != want {
		t.Errorf("got\n%swant\n%s", got, want)
	}
}

func TestPricesOfTheDemoAreLabelledAndClean(t *testing.T) {
	if got := runCommand(t, "prices", "--demo"); !strings.Contains(got.stdout, "simulated") || got.stderr != "" {
		t.Errorf("got %+v", got)
	}
}

func TestPricesWrongCalls(t *testing.T) {
	wantRefusal(t, exitWrongCall, "name a price file", "prices")
	wantRefusal(t, exitWrongCall, "--demo", "prices", "--demo", "prices.csv")
	wantRefusal(t, exitWrongCall, "point or comma", "prices", "--demo", "--decimal", "dot")
	wantRefusal(t, exitFailure, "stdin: the file is empty", "prices", "-")
}
