package execution

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"slices"

	"github.com/tailpath/tailpath/internal/plansize"
	"github.com/tailpath/tailpath/internal/read/jsonfile"
)

// fileFormat is the version of the problem file that this package reads and writes.
const fileFormat = 1

// ReadProblem reads a problem file: one JSON object with periods and either one asset's fields or a
// list of assets and their risk. Field names may be in any letter case, numbers may be in quotes, and a null
// limit is no limit. The fields are checked, but not whether the order can be filled.
// Errors begin with name.
func ReadProblem(name string, r io.Reader) (Problem, error) {
	f, err := jsonfile.Read(name, r)
	if err != nil {
		return Problem{}, err
	}
	// A newer file is refused as such, before any field that it may have added.
	var version struct{ Format json.Number }
	if json.Unmarshal(f.Text, &version) == nil {
		if v, err := version.Format.Float64(); err == nil && v > fileFormat {
			return Problem{}, fmt.Errorf("%s: format %g is newer than this program reads (%d); upgrade tailpath", name, v, fileFormat)
		}
	}
	d := &decoder{file: f, tokens: json.NewDecoder(bytes.NewReader(f.Text))}
	d.tokens.UseNumber()
	p, assets, err := d.problem()
	if err != nil {
		return Problem{}, err
	}
	if err := plansize.Check(p.Periods, len(assets), p.Risk != nil); err != nil {
		return Problem{}, fmt.Errorf("%s: %w", name, err)
	}
	for _, a := range assets {
		if err := a.check(p.Periods); err != nil {
			return Problem{}, fmt.Errorf("%s: %s%w", name, prefix(a.Name), err)
		}
		p.Assets = append(p.Assets, a.Asset)
	}
	if err := p.checkFields(); err != nil {
		return Problem{}, fmt.Errorf("%s: %w", name, err)
	}
	return p, nil
}

// A statedAsset remembers how its file stated it.
type statedAsset struct {
	Asset
	fields, lists []string // those given, and those given as lists
}

func (a *statedAsset) check(periods int) error {
	for _, field := range []string{"start", "end"} {
		if !slices.Contains(a.fields, field) {
			return fmt.Errorf("%s is missing; give the position at the %[1]s, which may be 0", field)
		}
	}
	if slices.Contains(a.fields, "power") {
		if err := checkRange("power", a.Power, minPower, maxPower); err != nil {
			return err
		}
	}
	for _, s := range a.series() {
		if !slices.Contains(a.lists, s.name) {
			continue
		}
		if err := s.checkLength(periods); err != nil {
			return err
		}
	}
	return nil
}

var (
	assetFields = []string{"name", "start", "end", "fee", "linear", "impact", "power", "max_trade",
		"tracking", "ideal", "min_position", "max_position", "lot", "one_way"}
	optionalFields = []string{"name", "max_trade", "min_position", "max_position", "lot", "risk"}
	problemFields  = append([]string{"format", "periods", "assets", "risk"}, assetFields...)
)

func (d *decoder) problem() (p Problem, assets []statedAsset, err error) {
	var single statedAsset
	var hasPeriods, hasAssets bool
	err = d.object("a problem", d.next(), problemFields, func(field string, value json.Token) (err error) {
		switch field {
		case "format":
			var format int
			if format, err = d.count(field, value); err == nil && format != fileFormat {
				err = d.errorf("format is %d; this program reads format %d", format, fileFormat)
			}
		case "periods":
			p.Periods, err = d.count(field, value)
			hasPeriods = true
		case "risk":
			p.Risk, err = d.matrix(value)
		case "assets":
			assets, err = d.assets(value)
			hasAssets = true
		default:
			err = d.assetField(&single, field, value)
		}
		return err
	})
	single.fields = slices.DeleteFunc(single.fields, func(field string) bool { return field == "name" })
	switch {
	case err != nil:
	case !hasPeriods:
		err = fmt.Errorf("%s: periods is missing; give the number of trading periods", d.file.Name)
	case hasAssets && len(single.fields) > 0:
		err = fmt.Errorf("%s: %s stands beside assets; in a basket, move it into each asset", d.file.Name, single.fields[0])
	case !hasAssets:
		assets = []statedAsset{single}
	}
	return p, assets, err
}

func (d *decoder) assets(first json.Token) (assets []statedAsset, err error) {
	err = d.list("assets", first, plansize.MaxAssets, func(item json.Token) error {
		assets = append(assets, statedAsset{})
		return d.object("an asset", item, assetFields, func(field string, value json.Token) error {
			return d.assetField(&assets[len(assets)-1], field, value)
		})
	})
	return assets, err
}

func (d *decoder) assetField(a *statedAsset, field string, value json.Token) (err error) {
	a.fields = append(a.fields, field)
	for _, s := range a.series() {
		if s.name != field {
			continue
		}
		if value == json.Delim('[') {
			a.lists = append(a.lists, field)
			*s.values, err = d.numbers(field, value, plansize.MaxPeriods, s.absent)
			return err
		}
		v, err := d.number(field, value, s.absent)
		*s.values = Values{v}
		return err
	}
	switch field {
	case "name":
		a.Name, err = d.text(field, value)
	case "one_way":
		a.OneWay, err = d.flag(field, value)
	default:
		into := map[string]*float64{"start": &a.Start, "end": &a.End, "power": &a.Power, "lot": &a.Lot}[field]
		*into, err = d.number(field, value, 0)
	}
	return err
}

func (d *decoder) matrix(first json.Token) (rows [][]float64, err error) {
	rows = [][]float64{}
	err = d.list("risk", first, plansize.MaxAssets, func(item json.Token) error {
		row, err := d.numbers("a row of risk", item, plansize.MaxAssets, 0)
		rows = append(rows, row)
		return err
	})
	return rows, err
}

// numbers reads a list. Null in it is no limit where absent is infinite, and otherwise an error.
func (d *decoder) numbers(field string, first json.Token, most int, absent float64) (values []float64, err error) {
	err = d.list(field, first, most, func(item json.Token) error {
		v, err := d.number(field, item, absent)
		values = append(values, v)
		return err
	})
	return values, err
}
