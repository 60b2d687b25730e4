package garch

import (
	"bytes"
	"os"
	"reflect"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"
)

func paperFile(t testing.TB) string { return string(must(os.ReadFile("testdata/paper.json"))(t)) }

func written(t testing.TB, m *Model) string {
	t.Helper()
	var b strings.Builder
	if err := m.Write(&b); err != nil {
		t.Fatal(err)
	}
	return b.String()
}

func TestAModelFileMayBeSavedInManyWays(t *testing.T) {
	clean := paperFile(t)
	replace := func(pairs ...string) string { return strings.NewReplacer(pairs...).Replace(clean) }
	for name, content := range map[string]string{
		"clean":          clean,
		"BOM and CRLF":   "\ufeff" + replace("\n", "\r\n"),
		"UTF-16":         must(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(clean))(t),
		"upper case":     strings.ToUpper(clean),
		"other names":    replace("next_sigma", "Next Sigma", "q_bar", "qBar", "next_q", "next-q"),
		"quoted numbers": replace("0.0113", `"1.13%"`, "0.858", `" 0.858 "`, `"format": 1`, `"format": "1.0"`),
		"notes":          replace(`"format": 1,`, `"note": ["mine"], "shocks": "Gaussian", "residual_correlation": null, // why`),
	} {
		if got, err := Read(strings.NewReader(content), name); err != nil || !reflect.DeepEqual(got, Paper()) {
			t.Errorf("%s: got %+v, %v", name, got, err)
		}
	}
}

func TestAMalformedModelFileNamesTheField(t *testing.T) {
	const top = `"format": 1`
	young := func(name string) string {
		return `{"name": "` + name + `", "crisis": {"beta": 1, "sigma": 0, "beta_sd": 0}}`
	}
	for _, c := range [][3]string{
		{top, `"format": 2, "market": 0`, "format 2 is newer"},
		{top, `"format": 0`, "format must be 1"},
		{top, `"shock": "t"`, `shocks seems misspelt as "shock"`},
		{top, `"shocks": "cauchy"`, `shocks "cauchy" is not known`},
		{top, `"shocks": "t"`, "market.nu is missing"},
		{top, `"shocks": "empirical"`, "market.past_shocks has 0 days"},
		{top, `"as_of": "soon"`, "as_of must be a date"},
		{top, `"residual_correlation": {"names": ["X"], "matrix": [[1]]}`, `residual_correlation.names lacks the asset "C"`},
		{top, `"residual_correlation": {"names": ["C"], "matrix": [[1, 0]]}`, "matrix must be 1 by 1"},
		{top, `"residual_correlation": {"names": ["C", "D"], "matrix": [[1, 0.5], [0.4, 1]]}`, "must be symmetric"},
		{top, `"crisis_correlation": {"names": ["A", "B", "C"], "matrix": [[1, 0.9, 0.9], [0.9, 1, -0.9], [0.9, -0.9, 1]]}`,
			"crisis_correlation.matrix is not positive semi-definite (its least eigenvalue is -0.8)"},
		{top, `"crisis_correlation": {"names": ["C"], "matrix": [[2]]}`, "crisis_correlation.matrix[0][0] is 2"},
		{top, `"crisis_corelation": {}`, "crisis_correlation seems misspelt"},
		{top, `"crisis_only": [` + young("C") + `]`, `crisis_only[0].name "C" is used twice`},
		{top, `"crisis_only": [` + young("N") + `], "crisis_correlation": {"names": ["C"], "matrix": [[1]]}`, `crisis_correlation.names lacks the asset "N"`},
		{`"dcc"`, `"crisis": {"beta": 1, "sigma": 0.01}, "dcc"`, "assets[0].crisis.beta_sd is missing"},
		{`"dcc"`, `"crisis": {"beta": 130, "sigma": 0.01, "beta_sd": 0}, "dcc"`, "assets[0].crisis.beta is 130"},
		{`"dcc"`, `"crisis": {"beta": 1, "sigma": 1.2, "beta_sd": 0}, "dcc"`, "assets[0].crisis.sigma is 1.2"},
		{`"dcc"`, `"crisis": {"beta": 1, "sigma": 0, "beta_sd": -1}, "dcc"`, "assets[0].crisis.beta_sd is -1"},
		{`"market"`, `"index"`, "market is missing"},
		{`"assets"`, `"firms"`, "assets is missing"},
		{`"gamma": 0.0542,`, ``, "assets[0].gamma is missing"},
		{`"gamma": 0.0542,`, `"gamma": 0.0542, "Gamma": 0,`, "assets[0].gamma is given twice"},
		{"0.0542", `"0,0542"`, "assets[0].gamma must be a number"},
		{"0.0542", `1e999`, "assets[0].gamma must be a number"},
		{"0.0542", `-0.02`, "assets[0].gamma is -0.02"},
		{"0.858", "0.958", "market.beta + alpha + gamma/2 is 1.034"},
		{"4.22e-06", "0", "assets[0].omega is 0"},
		{"0.0113", "-0.0113", "market.next_sigma is -0.0113"},
		{"0.0113", `0.0113, "past_shocks": "!"`, "market.past_shocks is not base64"},
		{"0.862", "0.962", "assets[0].dcc.a + b is 1.0375"},
		{`"form": "raw",`, ``, "assets[0].dcc.form is standardized, but q_bar has the scale of raw returns"},
		{`"raw"`, `"engle"`, `assets[0].dcc.form "engle" is not known`},
		{"0.0009]]", "0.0009, 1]]", "assets[0].dcc.q_bar must be 2 by 2"},
		{"0.0009]]", "0.0001]]", "assets[0].dcc.q_bar implies a correlation of 2.1"},
		{"0.000238995]", "0.0001]", "must be symmetric"},
		{`"C"`, `" "`, "assets[0].name is empty"},
		{"0.0113", "NaN", "model.json:3:"},
		{paperFile(t), "[]", "not a model file"},
	} {
		_, err := Read(strings.NewReader(strings.Replace(paperFile(t), c[0], c[1], 1)), "model.json")
		if err == nil || !strings.HasPrefix(err.Error(), "model.json:") || !strings.Contains(err.Error(), c[2]) || strings.Contains(err.Error(), "\n") {
			t.Errorf("%s: got %v, want one line with %q", c[1], err, c[2])
		}
	}
}

func TestAModelSurvivesItsFile(t *testing.T) {
	for _, shocks := range []Shocks{Normal, Empirical} {
		m := sectorModel(4, 60)
		m.Shocks = shocks
		got := must(Read(strings.NewReader(written(t, m)), "model.json"))(t)
		if !reflect.DeepEqual(got, m.Compact()) || !reflect.DeepEqual(got.Loadings([]int{3, 0}), m.Loadings([]int{3, 0})) {
			t.Errorf("%s: got %+v", shocks, got)
		}
	}
}

// Whatever is accepted can be used, and reads back as it was written.
func FuzzRead(f *testing.F) {
	f.Add([]byte(paperFile(f)))
	f.Add(must(os.ReadFile("testdata/crisis-2008.json"))(f))
	m := sectorModel(2, minOverlap)
	f.Add([]byte(written(f, m)))
	f.Add([]byte(written(f, crisisModel(f, 2, 300, 40))))
	m.Shocks = Empirical
	f.Add([]byte(written(f, m)))
	f.Fuzz(func(t *testing.T, content []byte) {
		m, err := Read(bytes.NewReader(content), "model.json")
		if err != nil {
			if strings.Contains(err.Error(), "\n") {
				t.Errorf("not one line: %q", err)
			}
			return
		}
		wantUnitVariances(t, m.Loadings(indices(len(m.Assets))))
		wantUnitVariances(t, m.CrisisLoadings(namesOf(m.crisisSeries())))
		if m.Shocks == Empirical {
			market, residuals := m.PastDays(indices(len(m.Assets)))
			for _, row := range append(residuals, market) {
				if Past(row).known() != len(market) {
					t.Error("a past day is missing")
				}
			}
		}
		first := written(t, m)
		if second := written(t, must(Read(strings.NewReader(first), "written"))(t)); second != first {
			t.Errorf("wrote\n%s\nand then\n%s", first, second)
		}
	})
}
