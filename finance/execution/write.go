package execution

import (
	"encoding/json"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"
)

// Write writes a valid problem as a problem file, from which [ReadProblem] gives the same problem.
// An asset without a name is written on its own, and named ones as a basket.
func (p Problem) Write(w io.Writer) error {
	if err := p.checkFields(); err != nil {
		return err
	}
	fields := []string{fmt.Sprintf(`"format": %d`, fileFormat), fmt.Sprintf(`"periods": %d`, p.Periods)}
	if p.Assets[0].Name == "" {
		fields = append(fields, p.Assets[0].encode()...)
	} else {
		assets := make([]string, len(p.Assets))
		for i := range p.Assets {
			assets[i] = block("{", p.Assets[i].encode(), "}", 2)
		}
		fields = append(fields, `"assets": `+block("[", assets, "]", 1))
	}
	if p.Risk != nil {
		rows := make([]string, len(p.Risk))
		for i, row := range p.Risk {
			rows[i] = encodeList(row)
		}
		fields = append(fields, `"risk": `+block("[", rows, "]", 1))
	}
	fields = append(fields, encodeSeries(p.riskScaleSeries())...)
	var constraints []string
	for _, c := range p.Constraints {
		items := append(encodeName(c.Name), `"weights": `+encodeList(c.Weights))
		bounds := encodeSeries(c.series()...)
		if bounds == nil {
			bounds = []string{`"max": null`}
		}
		constraints = append(constraints, block("{", append(items, bounds...), "}", 2))
	}
	if constraints != nil {
		fields = append(fields, `"constraints": `+block("[", constraints, "]", 1))
	}
	_, err := io.WriteString(w, block("{", fields, "}", 0)+"\n")
	return err
}

// block lays out items one a line.
func block(open string, items []string, closing string, depth int) string {
	margin := "\n" + strings.Repeat("  ", depth)
	return open + margin + "  " + strings.Join(items, ","+margin+"  ") + margin + closing
}

func (a *Asset) encode() []string {
	fields := encodeName(a.Name)
	add := func(name, value string) { fields = append(fields, `"`+name+`": `+value) }
	add("start", encodeNumber(a.Start))
	add("end", encodeNumber(a.End))
	add("power", encodeNumber(a.power()))
	if a.Lot > 0 {
		add("lot", encodeNumber(a.Lot))
	}
	if a.OneWay {
		add("one_way", "true")
	}
	if a.MinTrade > 0 {
		add("min_trade", encodeNumber(a.MinTrade))
	}
	return append(fields, encodeSeries(a.series()...)...)
}

func encodeName(name string) []string {
	if name == "" {
		return nil
	}
	quoted, _ := json.Marshal(name) // a string always can be
	return []string{`"name": ` + string(quoted)}
}

func encodeSeries(all ...series) (fields []string) {
	for _, s := range all {
		switch v := *s.values; {
		case len(v) == 0:
		case slices.Min(v) < slices.Max(v):
			fields = append(fields, `"`+s.name+`": `+encodeList(v))
		case v[0] != s.absent:
			fields = append(fields, `"`+s.name+`": `+encodeNumber(v[0]))
		}
	}
	return fields
}

func encodeList(values []float64) string {
	items := make([]string, len(values))
	for i, v := range values {
		items[i] = encodeNumber(v)
	}
	return "[" + strings.Join(items, ", ") + "]"
}

func encodeNumber(v float64) string {
	if math.IsInf(v, 0) {
		return "null"
	}
	number, _ := json.Marshal(v) // a finite number always can be
	return string(number)
}
