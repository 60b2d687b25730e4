package execution

import (
	"fmt"
	"io"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/tailpath/tailpath/internal/plansize"
	"github.com/tailpath/tailpath/internal/read/jsonfile"
	"github.com/tailpath/tailpath/internal/text"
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
	p, assets := readProblem(f.Root())
	if f.Fault != nil {
		return Problem{}, f.Fault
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
		"tracking", "ideal", "min_position", "max_position", "lot", "one_way", "min_trade"}
	optionalFields = []string{"name", "max_trade", "min_position", "max_position", "lot", "min_trade"}
	problemFields  = append([]string{"format", "periods", "assets", "risk", "risk_scale", "constraints"}, assetFields...)
)

func readProblem(root jsonfile.Field) (p Problem, assets []statedAsset) {
	// A newer file is refused as such, before any field that it may have added.
	if f := root.Get("format"); f.Value != nil && readCount(f) > fileFormat {
		f.Failf("%d is newer than this program reads (%d); upgrade tailpath", readCount(f), fileFormat)
	}
	root.Only("a problem", problemFields)
	if f := root.Get("periods"); f.Value == nil {
		f.Failf("is missing; give the number of trading periods")
	} else {
		p.Periods = readCount(f)
	}
	if f := root.Get("risk"); f.Present() {
		p.Risk = append([][]float64{}, readList(f, plansize.MaxAssets, func(row jsonfile.Field) []float64 { return readNumbers(row, plansize.MaxAssets, 0) })...)
	}
	readSeries(root, p.riskScaleSeries(), p.Periods)
	if f := root.Get("constraints"); f.Present() {
		p.Constraints = readList(f, plansize.MaxConstraints, func(f jsonfile.Field) Constraint { return readConstraint(f, p.Periods) })
	}
	single, basket := readAsset(root), root.Get("assets")
	if basket.Value == nil {
		return p, []statedAsset{single}
	}
	if i := slices.IndexFunc(single.fields, func(field string) bool { return field != "name" }); i >= 0 {
		root.Get(single.fields[i]).Failf("stands beside assets; in a basket, move it into each asset")
	}
	return p, readList(basket, plansize.MaxAssets, func(f jsonfile.Field) statedAsset {
		f.Only("an asset", assetFields)
		return readAsset(f)
	})
}

// readAsset passes over an optional field that is null. A null cost may be a lost number, and is refused.
func readAsset(object jsonfile.Field) (a statedAsset) {
	given := func(field string) (jsonfile.Field, bool) {
		f := object.Get(field)
		ok := f.Present() || f.Value != nil && !slices.Contains(optionalFields, field)
		if ok {
			a.fields = append(a.fields, field)
		}
		return f, ok
	}
	if f, ok := given("name"); ok {
		a.Name = f.Text()
	}
	for i, field := range []string{"start", "end", "power", "lot", "min_trade"} {
		if f, ok := given(field); ok {
			*[]*float64{&a.Start, &a.End, &a.Power, &a.Lot, &a.MinTrade}[i] = readNumber(f, 0)
		}
	}
	for _, s := range a.series() {
		if f, ok := given(s.name); f.Is('[') {
			a.lists, *s.values = append(a.lists, s.name), readNumbers(f, plansize.MaxPeriods, s.absent)
		} else if ok {
			*s.values = Values{readNumber(f, s.absent)}
		}
	}
	if f, ok := given("one_way"); ok {
		i := slices.Index([]string{"false", "no", "0", "true", "yes", "1"}, strings.ToLower(strings.TrimSpace(f.String())))
		a.OneWay = f.Expect(i >= 0, "true or false") && i >= 3
	}
	return a
}

func readConstraint(object jsonfile.Field, periods int) (c Constraint) {
	object.Only("a constraint", []string{"name", "weights", "min", "max"})
	if f := object.Get("name"); f.Present() {
		c.Name = f.Text()
	}
	if f := object.Get("weights"); f.Value == nil {
		f.Failf("is missing; give one for each asset")
	} else {
		c.Weights = readNumbers(f, plansize.MaxAssets, 0)
	}
	if object.Get("min").Value == nil && object.Get("max").Value == nil {
		object.Failf("has neither min nor max; give one")
	}
	for _, s := range c.series() {
		readSeries(object, s, periods)
	}
	return c
}

// readSeries reads an optional field that is one number, or a list by period.
func readSeries(object jsonfile.Field, s series, periods int) {
	if f := object.Get(s.name); f.Is('[') {
		if *s.values = readNumbers(f, plansize.MaxPeriods, s.absent); len(*s.values) != periods-1 {
			f.Failf("lists %s; it needs one number, or a list of %d: one for each period but the last", text.Plural(len(*s.values), "number"), periods-1)
		}
	} else if f.Present() {
		*s.values = Values{readNumber(f, s.absent)}
	}
}

// readList stops at once in a list that is too long.
func readList[T any](f jsonfile.Field, most int, read func(jsonfile.Field) T) (values []T) {
	for i, item := range f.Items() {
		if i == most {
			f.Failf("has more than the limit of %s entries", text.Count(most))
		}
		values = append(values, read(item))
	}
	return values
}

func readNumbers(f jsonfile.Field, most int, absent float64) []float64 {
	return readList(f, most, func(item jsonfile.Field) float64 {
		item.Path = f.Path // periods count from 1, so an index would mislead
		return readNumber(item, absent)
	})
}

var (
	// Commas surely group thousands if there are several, or a decimal point follows.
	grouped = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`^[-+]?\d{1,3}((,\d{3}){2,}(\.\d*)?|,\d{3}\.\d*)$`) })
	decimal = regexp.MustCompile(`^[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?$`)
)

// readNumber reads a number, bare or in quotes. If absent is infinite, the field is a limit, and null or "none" lifts it.
func readNumber(f jsonfile.Field, absent float64) float64 {
	s := strings.ReplaceAll(strings.TrimSpace(f.String()), "−", "-")
	if math.IsInf(absent, 0) && (!f.Present() || strings.EqualFold(s, "none")) {
		return absent
	}
	if grouped().MatchString(s) {
		s = strings.ReplaceAll(s, ",", "")
	}
	v, err := strconv.ParseFloat(s, 64)
	if f.Expect(decimal.MatchString(s), "a number such as 1500.25") && err != nil {
		f.Failf("is %.40s, which is too large for a number", s)
	}
	return v
}

func readCount(f jsonfile.Field) int {
	v := readNumber(f, 0)
	if v != math.Round(v) || v < 1 || v > plansize.MaxPeriods {
		f.Failf("is %.40s; it must be a whole number from 1 to %s", f.String(), text.Count(plansize.MaxPeriods))
		return 0
	}
	return int(v)
}
