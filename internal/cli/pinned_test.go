package cli

import (
	"bytes"
	"encoding/json"
	"flag"
	"os"
	"runtime"
	"strings"
	"testing"

	"github.com/tailpath/tailpath/internal/testenv"
)

var repin = flag.Bool("repin", false, "write testdata/pinned anew, for a result that was corrected")

// TestPinnedResults holds seeded results to their last digit. Fields may be added, and warnings may change.
func TestPinnedResults(t *testing.T) {
	if runtime.GOARCH != "amd64" {
		t.Skip("skipped: fused multiply-adds change the last digits on this processor")
	}
	t.Setenv("TAILPATH_KERNEL", "go")
	t.Chdir("testdata/pinned")
	const book = " prices.csv --holdings book.csv"
	const crisis = book + " --precision 0.01 --horizon 21 --fall 15% --loss-model dcc"
	for name, command := range map[string]string{
		"risk":         "risk" + crisis + " --limit 60% --replay 2018-09-14..2019-03-08",
		"risk-t":       "risk" + crisis + " --shocks t --waypoint 5:..-3%",
		"risk-fp":      "risk" + crisis + " --method fp",
		"var":          "var" + book + " --days 5 --shocks empirical",
		"var-backtest": "var" + book + " --backtest --start 2019-01-02 --refit 63",
		"reduce":       "reduce" + crisis + " --cut 25% --max-change 30% --hedge INDEX",
		"plan":         "plan" + crisis + " --order PIGGYBANK:-9000 --order CHIPFORGE:2000 --adv 100k --days 2 --slices 2",
		"history":      "history" + crisis + " --start 2018-09-01 --every quarter --score",
	} {
		t.Run(name, func(t *testing.T) {
			result := runJSON[json.RawMessage](t, strings.Fields(command)...)
			if *repin {
				var compact bytes.Buffer
				if err := json.Compact(&compact, result); err != nil {
					t.Fatal(err)
				}
				if err := os.WriteFile(name+".json", append(compact.Bytes(), '\n'), 0o644); err != nil {
					t.Fatal(err)
				}
			}
			pinned, err := os.ReadFile(name + ".json")
			if err != nil {
				t.Fatal(err)
			}
			testenv.WantKept(t, name, pinned, result, "warnings")
		})
	}
}
