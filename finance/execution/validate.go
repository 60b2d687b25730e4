package execution

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"strings"

	"gonum.org/v1/gonum/mat"

	"github.com/tailpath/tailpath/diag"
	"github.com/tailpath/tailpath/internal/plansize"
	"github.com/tailpath/tailpath/internal/text"
)

const (
	maxSize  = 1e15 // of a position, and of a position counted in lots
	maxCost  = 1e60 // of a cost coefficient
	minPower = 0.01
	maxPower = 10.0
)

// Validate reports the first fault of a problem, naming the field as a problem file spells it.
// An order that cannot be filled within its limits gives [ErrInfeasible]. A problem may have 10,000 periods,
// 500 assets and 200,000 assets × periods, and with a risk matrix or constraints 40,000,000 assets² × periods.
// Only [Solve] finds out whether the constraints can be kept.
func (p Problem) Validate() error {
	_, err := newBasket(p)
	return err
}

func (p Problem) checkFields() error {
	if err := plansize.Check(p.Periods, len(p.Assets), p.Risk != nil || len(p.Constraints) > 0); err != nil {
		return err
	}
	seen := make(map[string]bool)
	for i := range p.Assets {
		a := &p.Assets[i]
		if a.Name == "" && len(p.Assets) > 1 {
			return fmt.Errorf("asset %d has no name; give each asset of a basket one", i+1)
		}
		if seen[a.Name] {
			return fmt.Errorf("the name %q is given to two assets; merge or rename them", a.Name)
		}
		seen[a.Name] = true
		if err := a.checkFields(p.Periods); err != nil {
			return diag.New(diag.BadInput, a.Name, "%s%v", prefix(a.Name), err)
		}
	}
	return cmp.Or(p.riskScaleSeries().check(p.Periods), p.checkConstraints(), p.checkRisk())
}

func (p *Problem) riskScaleSeries() series {
	return series{"risk_scale", &p.RiskScale, true, 0, maxSize, 1}
}

// prefix starts a message about an asset.
func prefix(name string) string {
	if name == "" {
		return ""
	}
	return text.Clean(name) + ": "
}

// A series is one of an asset's fields that vary by period.
type series struct {
	name        string
	values      *Values
	interior    bool // it has a value for each position between start and end, not for each trade
	least, most float64
	absent      float64
}

func (a *Asset) series() []series {
	inf := math.Inf(1)
	return []series{
		{"fee", &a.Fee, false, 0, maxCost, 0},
		{"linear", &a.Linear, false, 0, maxCost, 0},
		{"impact", &a.Impact, false, 0, maxCost, 0},
		{"max_trade", &a.MaxTrade, false, 0, inf, inf},
		{"tracking", &a.Tracking, true, 0, maxCost, 0},
		{"ideal", &a.Ideal, true, -maxSize, maxSize, 0},
		{"min_position", &a.MinPosition, true, -inf, maxSize, -inf},
		{"max_position", &a.MaxPosition, true, -maxSize, inf, inf},
	}
}

// checkLength refuses a list that has not one value for each period.
func (s series) checkLength(periods int) error {
	want, each := periods, "one for each period"
	if s.interior {
		want, each = periods-1, "one for each period but the last, which ends at end"
	}
	if n := len(*s.values); n != want {
		return fmt.Errorf("%s lists %s; it needs one number, or a list of %d: %s", s.name, text.Plural(n, "number"), want, each)
	}
	return nil
}

func (s series) check(periods int) error {
	values := *s.values
	if len(values) == 1 {
		return checkRange(s.name, values[0], s.least, s.most)
	}
	for i, v := range values {
		if !(v >= s.least && v <= s.most) {
			return checkRange(fmt.Sprintf("%s in period %d", s.name, i+1), v, s.least, s.most)
		}
	}
	if len(values) == 0 {
		return nil
	}
	return s.checkLength(periods)
}

func checkRange(name string, v, least, most float64) error {
	switch {
	case math.IsNaN(v):
		return fmt.Errorf("%s is not a number", name)
	case v < 0 && least == 0:
		return fmt.Errorf("%s is %g; it must not be negative", name, v)
	case v < least:
		return fmt.Errorf("%s is %g; it must be at least %g", name, v, least)
	case v > most:
		return fmt.Errorf("%s is %g; it must be at most %g", name, v, most)
	}
	return nil
}

func (a *Asset) checkFields(periods int) error {
	faults := []error{
		checkRange("start", a.Start, -maxSize, maxSize),
		checkRange("end", a.End, -maxSize, maxSize),
		checkRange("power", a.power(), minPower, maxPower),
		checkRange("lot", a.Lot, 0, maxSize),
		checkRange("min_trade", a.MinTrade, 0, maxSize),
	}
	if a.MinTrade > 0 && !a.OneWay {
		faults = append(faults, errors.New("min_trade needs one_way; set that to true"))
	}
	if a.Lot > 0 {
		faults = append(faults, checkRange("lot", a.Lot, max(a.magnitude(periods), 1)/maxSize, maxSize))
	}
	for _, s := range a.series() {
		faults = append(faults, s.check(periods))
	}
	for _, err := range faults {
		if err != nil {
			return err
		}
	}
	return nil
}

// magnitude is the size of the largest position that the asset's limits force.
func (a *Asset) magnitude(periods int) float64 {
	size := max(math.Abs(a.Start), math.Abs(a.End))
	for _, v := range a.MinPosition[:min(len(a.MinPosition), periods-1)] {
		size = max(size, v)
	}
	for _, v := range a.MaxPosition[:min(len(a.MaxPosition), periods-1)] {
		size = max(size, -v)
	}
	return size
}

// riskRounding is the relative error allowed in the entries of a risk matrix, enough for six printed digits.
const riskRounding = 1e-5

func (p Problem) checkRisk() error {
	if p.Risk == nil {
		return nil
	}
	n := len(p.Assets)
	if len(p.Risk) != n {
		return fmt.Errorf("risk has %s; it needs %d, one for each asset", text.Plural(len(p.Risk), "row"), n)
	}
	for i, row := range p.Risk {
		if len(row) != n {
			return fmt.Errorf("risk row %d has %s; it needs %d, one for each asset", i+1, text.Plural(len(row), "number"), n)
		}
		for j, v := range row {
			if !(math.Abs(v) <= maxCost) {
				return checkRange(fmt.Sprintf("risk row %d, column %d", i+1, j+1), v, -maxCost, maxCost)
			}
		}
		if row[i] < 0 {
			return fmt.Errorf("risk is not positive semi-definite: row %d has the negative variance %g", i+1, row[i])
		}
	}
	return p.checkDefinite()
}

// checkDefinite works on the correlations, so that assets of very different sizes count alike.
func (p Problem) checkDefinite() error {
	n := len(p.Risk)
	correlation := mat.NewSymDense(n, nil)
	for i, row := range p.Risk {
		correlation.SetSym(i, i, 1+riskRounding*math.Sqrt(float64(n)))
		for j, v := range row[:i] {
			bound := math.Sqrt(row[i]) * math.Sqrt(p.Risk[j][j])
			switch {
			case math.Abs(v-p.Risk[j][i]) > riskRounding*bound:
				return fmt.Errorf("risk is not symmetric: row %d, column %d is %g but row %d, column %d is %g",
					i+1, j+1, v, j+1, i+1, p.Risk[j][i])
			case math.Abs(v) > (1+riskRounding)*bound:
				names := strings.Join([]string{p.Assets[j].Name, p.Assets[i].Name}, " and ")
				return fmt.Errorf("risk is not positive semi-definite: it gives %s a correlation outside -1 to 1", text.Clean(names))
			case bound > 0:
				correlation.SetSym(i, j, v/bound)
			}
		}
	}
	if !new(mat.Cholesky).Factorize(correlation) {
		return errors.New("risk is not positive semi-definite: some mix of the assets would have a negative variance; check its correlations")
	}
	return nil
}
