package workbench

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/tailpath/tailpath/data"
	"github.com/tailpath/tailpath/internal/plansize"
	"github.com/tailpath/tailpath/internal/text"
)

// A PlanRequest asks for a trading schedule: for a problem file, for the paper's example, or for orders
// whose costs come from prices. Start from [DefaultPlan].
type PlanRequest struct {
	Problem string  `json:"problem,omitempty"` // a file, or "-" for standard input
	Paper   bool    `json:"paper,omitempty"`
	Alpha   float64 `json:"alpha,omitempty"` // of the paper's example

	Orders           []PlanAmount   `json:"orders,omitempty"`
	OrdersFile       string         `json:"orders_file,omitempty"`
	Days             int            `json:"days"`
	Slices           int            `json:"slices"`                      // periods a day
	MaxParticipation float64        `json:"max_participation,omitempty"` // of a period's volume; 0 for no cap
	ADV              []PlanAmount   `json:"adv,omitempty"`               // one without a name is for all whose files have no volume
	Spread           float64        `json:"spread"`                      // from bid to ask, as a share of the price
	Impact           float64        `json:"impact"`                      // the factor of σ·price·q^1.5/√V
	Urgency          string         `json:"urgency"`                     // low, medium, high, or the risk aversion
	Lot              float64        `json:"lot,omitempty"`               // 0: whole shares, if the order is whole
	Fee              float64        `json:"fee,omitempty"`
	Blackouts        []PlanBlackout `json:"blackouts,omitempty"`
	Fit              FitRequest     `json:"fit"`
	// Risk, with a book, adds its crisis loss by day. Its fit and seed are the plan's.
	Risk *RiskRequest `json:"risk,omitempty"`

	Frontier  bool   `json:"frontier"`            // also solve at other urgencies
	Particles int    `json:"particles,omitempty"` // 0 lets the solver choose
	Seed      uint64 `json:"seed"`
	Workers   int    `json:"-"`
}

// A PlanAmount is a number of shares of a named asset.
type PlanAmount struct {
	Name   string  `json:"name"`
	Shares float64 `json:"shares"`
}

// A PlanBlackout is a day, counted from 1, without trades in one asset, or in all if it has no name.
type PlanBlackout struct {
	Name string `json:"name,omitempty"`
	Day  int    `json:"day"`
}

const (
	planMaxShares   = 1e14
	planMaxAversion = 1e6
)

// DefaultPlan returns the settings that the command line starts from.
func DefaultPlan() PlanRequest {
	return PlanRequest{Days: 5, Slices: 1, Spread: 0.0002, Impact: 0.7, Urgency: "medium", Frontier: true, Seed: 1}
}

// Stated reports whether the request names a whole problem, and so needs no prices.
func (r PlanRequest) Stated() bool { return r.Problem != "" || r.Paper }

// ParseOrder reads NAME:SHARES, where negative sells.
func ParseOrder(s string) (PlanAmount, error) {
	order, err := planParseAmount(s)
	if err != nil || order.Name == "" {
		return PlanAmount{}, fmt.Errorf("%q is not NAME:SHARES, such as ACME:-5000 to sell", s)
	}
	return order, nil
}

// ParseADV reads NAME=SHARES, or SHARES alone.
func ParseADV(s string) (PlanAmount, error) {
	volume, err := planParseAmount(s)
	if err != nil {
		return PlanAmount{}, fmt.Errorf("%q is not NAME=SHARES, such as ACME=2.5m", s)
	}
	return volume, nil
}

func planParseAmount(s string) (PlanAmount, error) {
	name, value := planSplit(s)
	shares, err := text.ParseAmount(value)
	return PlanAmount{name, shares}, err
}

// planSplit splits at the last colon or equals sign, since names may hold either.
func planSplit(s string) (name, value string) {
	i := strings.LastIndexAny(s, ":=")
	return strings.TrimSpace(s[:max(i, 0)]), strings.TrimSpace(s[i+1:])
}

// ParseBlackout reads [NAME:]DAY.
func ParseBlackout(s string) (PlanBlackout, error) {
	name, value := planSplit(s)
	day, err := strconv.Atoi(value)
	if err != nil {
		return PlanBlackout{}, fmt.Errorf("%q is not DAY or NAME:DAY, with days counted from 1", s)
	}
	return PlanBlackout{name, day}, nil
}

func planJoin(name, separator, value string) string {
	if name == "" {
		return value
	}
	return name + separator + value
}

// String returns the amount as --order and --adv take it.
func (a PlanAmount) String() string { return planJoin(a.Name, ":", text.Exact(a.Shares)) }

// String returns the blackout as --blackout takes it.
func (b PlanBlackout) String() string { return planJoin(b.Name, ":", strconv.Itoa(b.Day)) }

// Args returns the flags that reproduce the request.
func (r PlanRequest) Args() []string {
	var args []string
	usual := DefaultPlan()
	args = withFlag(args, "problem", r.Problem, "")
	if r.Paper {
		args = append(args, "--paper")
		args = withFlag(args, "alpha", text.Exact(r.Alpha), "0")
	}
	if !r.Stated() {
		for _, order := range r.Orders {
			args = withFlag(args, "order", order.String(), "")
		}
		args = withFlag(args, "orders", r.OrdersFile, "")
		args = withFlag(args, "days", strconv.Itoa(r.Days), "")
		args = withFlag(args, "slices", strconv.Itoa(r.Slices), "1")
		args = withFlag(args, "max-participation", text.Fraction(r.MaxParticipation), text.Fraction(0))
		for _, volume := range r.ADV {
			args = withFlag(args, "adv", planJoin(volume.Name, "=", text.Exact(volume.Shares)), "")
		}
		args = withFlag(args, "spread", text.Fraction(r.Spread), text.Fraction(usual.Spread))
		args = withFlag(args, "impact", text.Exact(r.Impact), text.Exact(usual.Impact))
		args = withFlag(args, "urgency", r.Urgency, usual.Urgency)
		args = withFlag(args, "lot", text.Exact(r.Lot), "0")
		args = withFlag(args, "fee", text.Exact(r.Fee), "0")
		for _, blackout := range r.Blackouts {
			args = withFlag(args, "blackout", blackout.String(), "")
		}
		if r.Risk == nil {
			args = append(args, r.Fit.Args()...)
		} else {
			crisis := r.crisis()
			crisis.Seed = usual.Seed
			args = append(args, crisis.Args()...)
		}
	}
	if r.Frontier == r.Stated() {
		args = append(args, "--frontier="+strconv.FormatBool(r.Frontier))
	}
	args = withFlag(args, "particles", strconv.Itoa(r.Particles), "0")
	args = withFlag(args, "seed", strconv.FormatUint(r.Seed, 10), "1")
	return args
}

// Validate refuses settings that are impossible whatever the files hold.
func (r PlanRequest) Validate() error {
	hasOrders := len(r.Orders) > 0 || r.OrdersFile != ""
	switch {
	case r.Problem != "" && r.Paper:
		return badFlag("paper", "it and {problem} both state the problem; give one")
	case r.Stated() && hasOrders:
		return badFlag("order", "a stated problem has its own orders; give one or the other")
	case !(r.Alpha >= 0 && r.Alpha <= 1e6) || r.Alpha != 0 && !r.Paper:
		return badFlag("alpha", "it goes with {paper}, and must be from 0 to 1,000,000")
	case r.Particles < 0 || r.Particles > 100_000:
		return badFlag("particles", "it must be from 1 to 100,000")
	case r.Stated():
		return nil
	}
	if err := r.validateOrders(); err != nil {
		return err
	}
	if r.Risk != nil {
		return r.crisis().Validate()
	}
	return r.Fit.Validate()
}

func (r PlanRequest) validateOrders() error {
	_, _, urgencyErr := planUrgency(r.Urgency)
	switch {
	case r.Days < 1 || r.Days > plansize.MaxPeriods:
		return badFlag("days", "%d is not from 1 to 10,000", r.Days)
	case r.Slices < 1 || r.Slices > plansize.MaxPeriods/r.Days:
		return badFlag("slices", "%d must be at least 1, and days × slices at most 10,000", r.Slices)
	case !(r.MaxParticipation >= 0 && r.MaxParticipation <= 1):
		return badFlag("max-participation", "it must be a share of the volume, up to 100%%, such as 10%%")
	case !(r.Spread >= 0 && r.Spread <= 0.5):
		return badFlag("spread", "it must be a share of the price from 0 to 50%%, such as 2bp")
	case !(r.Impact >= 0 && r.Impact <= 100):
		return badFlag("impact", "it must be from 0 to 100; published estimates run from about 0.3 to 1")
	case !(r.Lot >= 0 && r.Lot <= planMaxShares):
		return badFlag("lot", "it must be a positive number of shares")
	case !(r.Fee >= 0 && r.Fee <= 1e12):
		return badFlag("fee", "it must be an amount for each ticket, from 0 to 1e12")
	case urgencyErr != nil:
		return urgencyErr
	}
	for _, order := range r.Orders {
		if order.Shares == 0 || !(math.Abs(order.Shares) <= planMaxShares) {
			return badFlag("order", "%s must be for some shares, and at most %g", order, planMaxShares)
		}
	}
	for _, volume := range r.ADV {
		if !(volume.Shares >= 1e-6 && volume.Shares <= planMaxShares) {
			return badFlag("adv", "%s must be a positive number of shares a day, at most %g", volume, planMaxShares)
		}
	}
	for _, blackout := range r.Blackouts {
		if blackout.Day < 1 || blackout.Day > r.Days {
			return badFlag("blackout", "day %d is not one of the plan's days, 1 to %d", blackout.Day, r.Days)
		}
	}
	return nil
}

// allOrders returns the request's own orders after those of its file.
func (r PlanRequest) allOrders(file []data.Order) []data.Order {
	orders := append([]data.Order{}, file...)
	for _, order := range r.Orders {
		orders = append(orders, data.Order{Name: order.Name, Shares: order.Shares})
	}
	return orders
}
