package execution

import (
	"bytes"
	"errors"
	"math"
	"os"
	"reflect"
	"strings"
	"testing"
	"unicode/utf16"

	"github.com/tailpath/tailpath/internal/plansize"
)

const cleanFile = `{"periods": 3, "start": 1500000, "end": 0, "impact": [0.5, 1, 2], "max_trade": [900000, null, 0], "one_way": true}`

func TestFilesAsPeopleSaveThem(t *testing.T) {
	want := Problem{Periods: 3, Assets: []Asset{{Start: 1.5e6, Impact: Values{0.5, 1, 2}, MaxTrade: Values{9e5, math.Inf(1), 0}, OneWay: true}}}
	var notepad []byte
	for _, unit := range utf16.Encode([]rune("\ufeff" + cleanFile)) {
		notepad = append(notepad, byte(unit), byte(unit>>8))
	}
	for name, file := range map[string]string{
		"clean":    cleanFile,
		"Windows":  "\ufeff" + strings.ReplaceAll(cleanFile, ", ", ",\r\n\t") + "\r\n\r\n",
		"UTF-16":   string(notepad),
		"comments": "// mine\n" + strings.Replace(cleanFile, "true}", "true, /* for now */}", 1),
		"by hand": `{"Format": 1.0, " PERIODS ": "3", "Start": "1,500,000", "End": -0.0, "Impact": [".5", " 1 ", 2e0],
			"Max Trade": [9E5, "none", 0], "oneWay": "TRUE", "lot": null}`,
	} {
		if got := mustRead(t, file); !reflect.DeepEqual(got, want) {
			t.Errorf("%s: got %+v", name, got)
		}
	}
}

func TestFaultsNameTheField(t *testing.T) {
	const order, pair = `"periods": 3, "start": 1, "end": 0`, `"periods": 3, "assets": [{"name": "A", "start": 1, "end": 0}, {"name": "B", "start": 1, "end": 0}`
	for fields, want := range map[string]string{
		order + `, "linear": -1`:                                   "linear is -1; it must not be negative",
		order + `, "fee": [1, -2, 3]`:                              "fee in period 2 is -2",
		order + `, "impact": [1]`:                                  "impact lists 1 number; it needs one number, or a list of 3",
		order + `, "power": null`:                                  "power must be a number such as 1500.25, not null",
		order + `, "impact": []`:                                   "impact lists 0 numbers",
		order + `, "tracking": [1, 2, 3]`:                          "tracking lists 3 numbers; it needs one number, or a list of 2",
		order + `, "impact": [1, null, 3]`:                         "impact must be a number such as 1500.25, not null",
		order + `, "impact": "1,500"`:                              `impact must be a number such as 1500.25, not "1,500"`,
		order + `, "impact": "NaN"`:                                "impact must be a number",
		order + `, "impact": 1e999`:                                "impact is 1e999, which is too large",
		order + `, "power": 0`:                                     "power is 0; it must be at least 0.01",
		order + `, "lot": 1e-20`:                                   "lot is 1e-20; it must be at least",
		order + `, "one_way": 2`:                                   "one_way must be true or false",
		order + ",\n" + `"impcat": 1`:                              `p.json:2: unknown field "impcat"`,
		order + `, "End": 4`:                                       "end is given twice",
		order + `, "novelty": 1, "format": 2`:                      "format 2 is newer",
		`"start": 1, "end": 0`:                                     "periods is missing",
		`"periods": 3, "start": 1`:                                 "end is missing",
		`"periods": 2.5, "start": 1, "end": 0`:                     "periods is 2.5; it must be a whole number",
		`"periods": 1000000000, "start": 1, "end": 0`:              "from 1 to 10,000",
		`"periods": 3, "start": 1e300, "end": 0`:                   "start is 1e+300; it must be at most 1e+15",
		`"periods": 3, "assets": []`:                               "assets has 0 entries",
		pair + `], "fee": 1`:                                       "fee stands beside assets",
		pair + `, {"name": "A", "start": 1, "end": 0}]`:            `the name "A" is given to two assets`,
		pair + `, {"start": 1, "end": 0}]`:                         "asset 3 has no name",
		pair + `, {"name": "C", "start": 1, "end": 0, "fee": -1}]`: "C: fee is -1",
		pair + `], "risk": [[1, 0]]`:                               "risk has 1 row; it needs 2",
		pair + `], "risk": [[1, 0], [1]]`:                          "risk row 2 has 1 number",
		pair + `], "risk": [[1, 0.5], [0.1, 1]]`:                   "risk is not symmetric",
		pair + `], "risk": [[1e-12, 2], [2, 1e12]]`:                "risk is not positive semi-definite",
		pair + `], "risk": [[-1, 0], [0, 1]]`:                      "risk is not positive semi-definite",
		pair + `, {"name": "C", "start": 1, "end": 0}], "risk": [[1, -0.6, -0.6], [-0.6, 1, -0.6], [-0.6, -0.6, 1]]`: "risk is not positive semi-definite",
		order + `, "fee": [` + strings.Repeat("1,", plansize.MaxPeriods) + `1]`:                                      "fee has more than the limit of 10,000",
	} {
		_, err := ReadProblem("p.json", strings.NewReader("{"+fields+"}"))
		if err == nil || !strings.HasPrefix(err.Error(), "p.json") || !strings.Contains(err.Error(), want) {
			t.Errorf("%.200s:\ngot  %v\nwant %s", fields, err, want)
		}
	}
}

func TestSingularRiskIsAccepted(t *testing.T) {
	// The two orders cancel exactly, so an even pace has no risk and costs 2·4·25².
	p := mustRead(t, `{"periods": 4, "risk": [[1, 1], [1, 1]], "assets": [
		{"name": "A", "start": 100, "end": 0, "impact": 1}, {"name": "B", "start": -100, "end": 0, "impact": 1}]}`)
	if plan := mustSolve(t, p); math.Abs(plan.Cost-5000) > 1e-5 {
		t.Errorf("cost %g, want 5000", plan.Cost)
	}
}

func TestFormat1IsWrittenAsItIsRead(t *testing.T) {
	want, err := os.ReadFile("testdata/format1.json")
	if err != nil {
		t.Fatal(err)
	}
	if got := mustRead(t, string(want)).file(); got != strings.ReplaceAll(string(want), "\r", "") {
		t.Errorf("got\n%s", got)
	}
}

// FuzzProblem reads any bytes. What it accepts must survive being written, and if small be solved or found infeasible.
func FuzzProblem(f *testing.F) {
	f.Add([]byte(cleanFile))
	f.Add([]byte(`{"periods":4,"start":1000,"end":0,"lot":100,"fee":120,"impact":0.001,"power":0.5,"min_position":[0,300,0]}`))
	f.Add([]byte(`{"periods":3,"start":0.1,"end":7,"linear":1e-3,"impact":2,"power":1.5,"tracking":[1,5],"ideal":[9,-1],"max_position":8,"max_trade":3}`))
	f.Add([]byte(`{"periods":3,"assets":[{"name":"A","start":5,"end":0,"impact":1,"lot":1},{"name":"B","start":-4,"end":1,"linear":2,"lot":1,"fee":1}],"risk":[[2,1],[1,2]]}`))
	f.Add([]byte(`{"periods":3,"assets":[{"name":"A","start":5,"end":0,"impact":1},{"name":"B","start":0,"end":0,"linear":2}],"risk":[[2,1],[1,2]]}`))
	f.Fuzz(func(t *testing.T, file []byte) {
		p, err := ReadProblem("p.json", bytes.NewReader(file))
		if err != nil {
			return
		}
		if again := mustRead(t, p.file()); again.file() != p.file() {
			t.Fatalf("written as\n%s\nand then as\n%s", p.file(), again.file())
		}
		if p.Periods*len(p.Assets) <= 12 && !errors.Is(p.Validate(), ErrInfeasible) {
			mustSolve(t, p)
		}
	})
}
