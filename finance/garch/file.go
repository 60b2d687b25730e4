package garch

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/tailpath/tailpath/data"
	"github.com/tailpath/tailpath/internal/read/jsonfile"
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

func decode(f *jsonfile.File) (*Model, error) {
	root, err := (&scanner{rest: f.Text, budget: maxValues}).value()
	var m *Model
	if err == nil {
		m = readModel(field{node: root, fault: &err})
	}
	if err == nil {
		err = m.Validate()
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", f.Name, err)
	}
	return m, nil
}

func readModel(root field) *Model {
	m := &Model{Format: Format, Shocks: Normal, Assets: []Asset{}}
	if !root.is('{') {
		*root.fault = errors.New("not a model file, which is an object with market and assets; fit --json writes one")
		return m
	}
	if f := root.optional("format"); f.present() {
		// A newer file is refused as such, before any field that it may have changed.
		if format := f.count(); format == 0 {
			f.failf("must be %d", Format)
		} else if err := checkFormat(format); err != nil {
			*root.fault = err
			return m
		}
	}
	if f := root.get("as_of"); f.present() {
		var err error
		m.AsOf, err = data.ParseDate(f.text())
		f.expect(err == nil, "a date such as 2020-12-31")
	}
	if f := root.get("simulated"); f.present() {
		m.Simulated = f.node.token == true
	}
	if f := root.optional("shocks"); f.present() {
		m.Shocks = ParseShocks(f.text())
	}
	m.Market = readSeries(root.get("market"))
	for _, f := range root.get("assets").list() {
		if m.Assets = append(m.Assets, Asset{Series: readSeries(f), DCC: readDCC(f.get("dcc"))}); *root.fault != nil {
			break
		}
	}
	if f := root.optional("residual_correlation"); f.present() {
		m.Correlation = &Correlation{Matrix: f.get("matrix").matrix()}
		for _, name := range f.get("names").list() {
			m.Correlation.Names = append(m.Correlation.Names, name.text())
		}
	}
	return m
}

func readSeries(f field) Series {
	s := Series{
		Name: f.get("name").text(),
		GJR: GJR{
			Omega: f.get("omega").number(), Alpha: f.get("alpha").number(),
			Gamma: f.get("gamma").number(), Beta: f.get("beta").number(),
		},
		NextSigma: f.get("next_sigma").number(),
	}
	if nu := f.get("nu"); nu.present() {
		s.Nu = nu.number()
	}
	if mu := f.get("mu"); mu.present() {
		s.Mu = mu.number()
	}
	if logLik := f.get("loglik"); logLik.present() {
		s.LogLik = logLik.number()
	}
	if returns := f.get("returns"); returns.present() {
		s.Returns = returns.count()
	}
	if past := f.optional("past_shocks"); past.present() {
		if err := s.Past.UnmarshalText([]byte(past.text())); err != nil {
			past.failf("is %v; fit the model again", err)
		}
	}
	return s
}

func readDCC(f field) DCC {
	d := DCC{Form: Standardized, A: f.get("a").number(), B: f.get("b").number(), QBar: readQ(f.get("q_bar")), NextQ: readQ(f.get("next_q"))}
	form := f.optional("form")
	if form.present() {
		d.Form = ParseForm(form.text())
	}
	// Standardised shocks have a mean square near 1, and returns near 0.0001.
	if scale := d.QBar[0][0]; d.Form == Standardized && d.A > 0 && scale > 0 && scale < 0.002 {
		form.failf("is standardized, but q_bar has the scale of raw returns; write \"form\": \"raw\", or correct q_bar")
	}
	return d
}

func readQ(f field) Q {
	rows := f.matrix()
	if !f.expect(len(rows) == 2 && len(rows[0]) == 2 && len(rows[1]) == 2, "2 by 2, such as [[1, 0.7], [0.7, 1]]") {
		return Q{}
	}
	return Q{[2]float64(rows[0]), [2]float64(rows[1])}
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
