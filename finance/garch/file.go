package garch

import (
	"encoding/json"
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/tailpath/tailpath/data"
	"github.com/tailpath/tailpath/internal/read/jsonfile"
	"github.com/tailpath/tailpath/internal/text"
)

// ReadFile reads and validates the model file at path, or standard input for "-".
func ReadFile(path string) (*Model, error) {
	f, err := jsonfile.Open(path)
	if err != nil {
		return nil, err
	}
	return decode(f)
}

// Read reads and validates a model file, in any common encoding and letter case.
// An error starts with name and gives the field at fault.
func Read(r io.Reader, name string) (*Model, error) {
	f, err := jsonfile.Read(name, r)
	if err != nil {
		return nil, err
	}
	return decode(f)
}

// maxValues bounds the memory that a model file can take. 5,000 fitted assets hold a sixth of it.
const maxValues = 2_000_000

func decode(f *jsonfile.File) (*Model, error) {
	if f.Values > maxValues {
		return nil, fmt.Errorf("%s: more than %s values, the limit of a model file", f.Name, text.Count(maxValues))
	}
	m := readModel(f.Root())
	if f.Fault != nil {
		return nil, f.Fault
	}
	if err := m.Validate(); err != nil {
		return nil, fmt.Errorf("%s: %w", f.Name, err)
	}
	return m, nil
}

func readModel(root jsonfile.Field) *Model {
	m := &Model{Format: Format, Shocks: Normal, Assets: []Asset{}}
	if !root.Is('{') {
		root.Failf("not a model file, which is an object with market and assets; fit --json writes one")
	}
	// A newer file is refused as such, before any field that it may have changed.
	if f := root.Optional("format"); f.Present() && f.Expect(readCount(f) > 0, strconv.Itoa(Format)) {
		if err := checkFormat(readCount(f)); err != nil {
			root.Failf("%v", err)
		}
	}
	if f := root.Get("as_of"); f.Present() {
		var err error
		m.AsOf, err = data.ParseDate(f.Text())
		f.Expect(err == nil, "a date such as 2020-12-31")
	}
	if f := root.Get("simulated"); f.Present() {
		m.Simulated = f.Is('t')
	}
	if f := root.Optional("shocks"); f.Present() {
		m.Shocks = ParseShocks(f.Text())
	}
	m.Market = readSeries(root.Get("market"))
	for _, f := range root.Get("assets").Items() {
		a := Asset{Series: readSeries(f), DCC: readDCC(f.Get("dcc")), CrisisPast: readPast(f.Get("crisis_residuals"))}
		if crisis := f.Optional("crisis"); crisis.Present() {
			a.Crisis = new(readCrisis(crisis))
		}
		m.Assets = append(m.Assets, a)
	}
	if f := root.Optional("crisis_only"); f.Present() {
		m.CrisisOnly = jsonfile.List(f, readCrisisSeries)
	}
	m.Correlation, m.CrisisCorrelation = readCorrelation(root.Optional("residual_correlation")), readCorrelation(root.Optional("crisis_correlation"))
	if f := root.Get("crisis_pairwise"); f.Present() {
		m.CrisisPairwise = readMatrix(f)
	}
	return m
}

func readCorrelation(f jsonfile.Field) *Correlation {
	if !f.Present() {
		return nil
	}
	return &Correlation{Matrix: readMatrix(f.Get("matrix")), Names: jsonfile.List(f.Get("names"), jsonfile.Field.Text)}
}

func readCrisis(f jsonfile.Field) Crisis {
	return Crisis{Beta: readNumber(f.Get("beta")), Sigma: readNumber(f.Get("sigma")), BetaSD: readNumber(f.Get("beta_sd"))}
}

func readCrisisSeries(f jsonfile.Field) CrisisSeries {
	s := CrisisSeries{Name: f.Get("name").Text(), Crisis: readCrisis(f.Get("crisis")), CrisisPast: readPast(f.Get("crisis_residuals"))}
	if returns := f.Get("returns"); returns.Present() {
		s.Returns = readCount(returns)
	}
	return s
}

func readPast(f jsonfile.Field) (past Past) {
	if f.Present() {
		if err := past.UnmarshalText([]byte(f.Text())); err != nil {
			f.Failf("is %v; fit the model again", err)
		}
	}
	return past
}

func readSeries(f jsonfile.Field) Series {
	s := Series{
		Name: f.Get("name").Text(),
		GJR: GJR{
			Omega: readNumber(f.Get("omega")), Alpha: readNumber(f.Get("alpha")),
			Gamma: readNumber(f.Get("gamma")), Beta: readNumber(f.Get("beta")),
		},
		NextSigma: readNumber(f.Get("next_sigma")),
	}
	if nu := f.Get("nu"); nu.Present() {
		s.Nu = readNumber(nu)
	}
	if mu := f.Get("mu"); mu.Present() {
		s.Mu = readNumber(mu)
	}
	if logLik := f.Get("loglik"); logLik.Present() {
		s.LogLik = readNumber(logLik)
	}
	if returns := f.Get("returns"); returns.Present() {
		s.Returns = readCount(returns)
	}
	s.Past = readPast(f.Optional("past_shocks"))
	return s
}

func readDCC(f jsonfile.Field) DCC {
	d := DCC{Form: Standardized, A: readNumber(f.Get("a")), B: readNumber(f.Get("b")), QBar: readQ(f.Get("q_bar")), NextQ: readQ(f.Get("next_q"))}
	form := f.Optional("form")
	if form.Present() {
		d.Form = ParseForm(form.Text())
	}
	// Standardised shocks have a mean square near 1, and returns near 0.0001.
	if scale := d.QBar[0][0]; d.Form == Standardized && d.A > 0 && scale > 0 && scale < 0.002 {
		form.Failf("is standardized, but q_bar has the scale of raw returns; write \"form\": \"raw\", or correct q_bar")
	}
	return d
}

func readQ(f jsonfile.Field) Q {
	rows := readMatrix(f)
	if !f.Expect(len(rows) == 2 && len(rows[0]) == 2 && len(rows[1]) == 2, "2 by 2, such as [[1, 0.7], [0.7, 1]]") {
		return Q{}
	}
	return Q{[2]float64(rows[0]), [2]float64(rows[1])}
}

// readNumber also reads one in quotes, such as "0.012" or "1.2%".
func readNumber(f jsonfile.Field) float64 {
	x, err := strconv.ParseFloat(string(f.Value), 64)
	if f.Is('"') {
		x, err = text.ParseFraction(f.Text())
	}
	f.Expect(err == nil, "a number such as 0.05")
	return x
}

func readCount(f jsonfile.Field) int {
	x := readNumber(f)
	if !f.Expect(x >= 0 && x < 1e9 && x == float64(int(x)), "a whole number") {
		return 0
	}
	return int(x)
}

func readMatrix(f jsonfile.Field) [][]float64 {
	return jsonfile.List(f, func(row jsonfile.Field) []float64 { return jsonfile.List(row, readNumber) })
}

// ParseShocks reads a distribution's name in any letter case and its usual spellings.
// It leaves an unknown one for [Shocks.Validate] to refuse.
func ParseShocks(s string) Shocks {
	switch jsonfile.PlainKey(s) {
	case "", "normal", "gaussian":
		return Normal
	case "t", "student", "studentt", "studentst", "student'st":
		return StudentT
	case "empirical":
		return Empirical
	}
	return Shocks(strings.TrimSpace(s))
}

// ParseForm is to a [Form] what [ParseShocks] is to a distribution.
func ParseForm(s string) Form {
	switch jsonfile.PlainKey(s) {
	case "", "standardized", "standardised":
		return Standardized
	case "raw":
		return Raw
	}
	return Form(strings.TrimSpace(s))
}

// Write writes a valid model as a model file, in its [Model.Compact] form.
func (m *Model) Write(w io.Writer) error {
	if err := m.Validate(); err != nil {
		return err
	}
	out := m.Compact()
	out.Format = Format
	if out.Assets == nil {
		out.Assets = []Asset{}
	}
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	return encoder.Encode(out)
}
