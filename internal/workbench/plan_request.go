package workbench

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/tailpath/tailpath/data"
	"github.com/tailpath/tailpath/finance/execution"
	"github.com/tailpath/tailpath/internal/calendar"
	"github.com/tailpath/tailpath/internal/plansize"
	"github.com/tailpath/tailpath/internal/setting"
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
	Target           string         `json:"target,omitempty"` // a file of the holdings to end with
	Permanent        float64        `json:"permanent"`        // the factor of permanent impact
	MinTicket        *float64       `json:"min_ticket,omitempty"`
	MaxNet           *float64       `json:"max_net,omitempty"`
	MaxBeta          *float64       `json:"max_beta,omitempty"`
	MinCash          *float64       `json:"min_cash,omitempty"`
	Start            string         `json:"start,omitempty"` // a date, or PlanStartNext
	Session          string         `json:"session,omitempty"`
	Holidays         string         `json:"holidays,omitempty"` // us, none or a file
	Intraday         []string       `json:"intraday,omitempty"` // each [NAME=]FILE
	Fills            string         `json:"fills,omitempty"`    // a file
	Now              string         `json:"now,omitempty"`
	Fit              FitRequest     `json:"fit"`
	// Risk, with a book, adds its crisis loss by day. Its fit and seed are the plan's.
	Risk *RiskRequest `json:"risk,omitempty"`

	Frontier  bool             `json:"frontier"` // also solve at other urgencies
	Solver    execution.Solver `json:"solver,omitempty"`
	Particles int              `json:"particles,omitempty"` // 0 lets the solver choose
	Seed      uint64           `json:"seed"`
	Workers   int              `json:"-"`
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
	req := defaults((*PlanRequest).Settings)
	req.Frontier = true
	return req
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

// Settings declares the settings beside those of Fit and Risk. The groups go with different kinds of plan.
func (r *PlanRequest) Settings() setting.List {
	return slices.Concat(r.OrderSettings(), r.ScheduleSettings(), r.TimeSettings(), r.ProblemSettings())
}

// OrderSettings say what to trade.
func (r *PlanRequest) OrderSettings() setting.List {
	order := setting.New("NAME:SHARES", ParseOrder, PlanAmount.String).ShownBy(PlanAmount.grouped).
		Where(func(a PlanAmount) bool { return a.Shares != 0 && math.Abs(a.Shares) <= planMaxShares }, "must be for some shares, and at most 1e14")
	return setting.List{
		setting.Many(&r.Orders, "order", order, "shares to buy, or if negative to sell, as in ACME:-5000"),
		setting.Of(&r.OrdersFile, "orders", setting.File, "a file of names and shares, such as reduce writes"),
		setting.Of(&r.Target, "target", setting.File, "a file of the holdings to end with; the orders are the difference"),
	}
}

// ScheduleSettings say how to trade orders whose costs come from prices.
func (r *PlanRequest) ScheduleSettings() setting.List {
	urgency := setting.Text.Named("LEVEL").Suggesting("low", "medium", "high").Checked(func(s string) error { _, _, err := planUrgency(s); return err })
	money := setting.Amount.Between(0, 1e15)
	periods := setting.Whole.Between(1, plansize.MaxPeriods)
	return setting.List{
		setting.Of(&r.Days, "days", periods.Default(5), "the trading days to finish in"),
		setting.Of(&r.Urgency, "urgency", urgency.Default("medium"), "how much cost to accept to finish sooner: low, medium, high, or the risk aversion for each unit of money"),
		setting.Many(&r.ADV, "adv", dailyVolume, "shares traded a day, as in ACME=5m; without a name, for all that have no volume"),
		setting.Of(&r.MaxParticipation, "max-participation", setting.FractionOrNone.Between(0, 1).Or("none"), "the most that a ticket may be of its period's volume, such as 10%"),
		setting.Of(&r.Slices, "slices", periods.Default(1), "the periods in a day, with more volume at the open and close"),
		setting.Of(&r.Spread, "spread", setting.BasisPoints.Between(0, 0.5).Default(0.0002), "from bid to ask, as a share of the price; a trade pays half"),
		setting.Of(&r.Impact, "impact", setting.Amount.Named("FACTOR").Between(0, 100).Default(0.7), "the factor of the impact cost, σ·price·shares^1.5/√volume; published estimates run from 0.3 to 1"),
		setting.Of(&r.Lot, "lot", setting.Amount.Named("N").Positive().Between(0, planMaxShares).Or("whole shares"), "trade multiples of this many shares"),
		setting.Of(&r.Fee, "fee", setting.Amount.Between(0, 1e12), "the fee for each ticket"),
		setting.Many(&r.Blackouts, "blackout", setting.New("[NAME:]DAY", ParseBlackout, PlanBlackout.String), "a day without trades, counted from 1, as in 3 or ACME:3"),
		setting.Of(&r.MinTicket, "min-ticket", setting.Optional(money, "none"), "the least value of a ticket; without it only a tiny order is made one ticket"),
		setting.Of(&r.Permanent, "permanent", setting.Amount.Named("FACTOR").Between(0, 100).Default(execution.DefaultCosts().Permanent), "the factor of the lasting price move, σ·shares/daily volume"),
		setting.Of(&r.MaxNet, "max-net", setting.Optional(money, "none"), "how far the net value bought may stray from between 0 and its final value"),
		setting.Of(&r.MaxBeta, "max-beta", setting.Optional(money, "none"), "the same, weighted by beta"),
		setting.Of(&r.MinCash, "min-cash", setting.Optional(setting.Amount.Between(-1e15, 1e15), "none"), "the least cash that the book may have meanwhile"),
	}
}

// TimeSettings put the schedule on the exchange's clock, and say how far it has come.
func (r *PlanRequest) TimeSettings() setting.List {
	start := setting.Text.Named("DATE").Suggesting(PlanStartNext).Or("no dates").Checked(func(s string) error {
		if date, err := data.ParseDate(s); s != PlanStartNext && (err != nil || date.Time().Year() > 9000) {
			return fmt.Errorf("%q is not a date such as 2024-03-27, or next", s)
		}
		return nil
	})
	session := setting.Text.Named("OPEN..CLOSE").Or(usualSession).Checked(func(s string) error { _, err := calendar.ParseSession(s); return err })
	now := setting.Text.Named("TIME").Or("before the start").Checked(func(s string) error { _, err := calendar.ParseTime(s); return err })
	return setting.List{
		setting.Of(&r.Start, "start", start, "the first day, which gives the tickets dates and times; next is the day after the last price"),
		setting.Of(&r.Session, "session", session, "the exchange's hours"),
		setting.Of(&r.Holidays, "holidays", setting.Text.Named("us|none|FILE").Suggesting(usHolidays, noHolidays).Or(usHolidays), "the exchange's holidays; a file has a date a line, and a half day's close beside it"),
		setting.Many(&r.Intraday, "intraday", setting.Text.Named("[NAME=]FILE"), "bars of some minutes, which give the curves of volume and volatility"),
		setting.Of(&r.Fills, "fills", setting.File, "a file of the names, shares and prices done so far; the tickets are then those still to do"),
		setting.Of(&r.Now, "now", now, "the time to plan the rest from, on the exchange's clock, as in 2024-03-27T12:30"),
	}
}

// ProblemSettings are all that a stated problem takes.
func (r *PlanRequest) ProblemSettings() setting.List {
	return setting.List{
		setting.Of(&r.Problem, "problem", setting.File, "solve the problem that this JSON file states in full"),
		setting.Of(&r.Paper, "paper", setting.Switch, "solve the paper's trading problem"),
		setting.Of(&r.Alpha, "alpha", setting.Amount.Named("A").Between(0, 1e6).Suggesting("0", "0.5"), "the cost for each share traded, in the paper's problem"),
		setting.Of(&r.Frontier, "frontier", setting.Switch, "also solve at other urgencies (default: true for orders from prices)"),
		setting.Of(&r.Solver, "solver", setting.OneOf("SOLVER", execution.Auto, execution.CSMC).Or("auto"), "how to search; csmc is the paper's method alone, repeated at falling temperatures"),
		setting.Of(&r.Particles, "particles", setting.Whole.Between(0, 100_000), "the paths drawn in the first stage (default: 8 to 128, by the size)"),
		seedSetting(&r.Seed),
	}
}

func (a PlanAmount) grouped() string { return planJoin(a.Name, ":", setting.Grouped(a.Shares)) }

// Args returns the flags that reproduce the request.
func (r PlanRequest) Args() []string {
	var args []string
	if !r.Stated() {
		others := r.Fit.Settings()
		if r.Risk != nil {
			others = new(r.crisis()).Settings().Except("seed")
		}
		args = slices.Concat(r.OrderSettings(), r.ScheduleSettings(), r.TimeSettings(), others).Args()
	}
	if r.Frontier == r.Stated() {
		args = append(args, "--frontier="+strconv.FormatBool(r.Frontier))
	}
	return append(args, r.ProblemSettings().Except("frontier").Args()...)
}

// Validate refuses settings that are impossible whatever the files hold.
func (r PlanRequest) Validate() error {
	hasOrders := len(r.Orders) > 0 || r.OrdersFile != ""
	switch {
	case r.Problem != "" && r.Paper:
		return badFlag("paper", "it and {problem} both state the problem; give one")
	case r.Target != "" && hasOrders:
		return badFlag("target", "it gives the orders; leave out {order} and {orders}")
	case r.Stated() && (hasOrders || r.Target != ""):
		return badFlag("order", "a stated problem has its own orders; give one or the other")
	case r.Alpha != 0 && !r.Paper:
		return badFlag("alpha", "it goes with {paper}")
	case r.Stated():
		return r.ProblemSettings().Check()
	case r.Risk != nil:
		return cmp.Or(r.Settings().Check(), r.validatePeriods(), r.crisis().Validate())
	}
	return cmp.Or(r.Settings().Check(), r.validatePeriods(), r.Fit.Validate())
}

func (r PlanRequest) validatePeriods() error {
	if r.Days > 0 && r.Slices > plansize.MaxPeriods/r.Days {
		return badFlag("slices", "%d is too many: days × slices may be at most 10,000", r.Slices)
	}
	switch session := r.session(); {
	case r.Fills != "" && r.Now == "":
		return badFlag("fills", "the rest is planned from a time; add {now}, as in 2024-03-27T12:30")
	case r.Now != "" && r.Start == PlanStartNext:
		return badFlag("now", "it needs the date on which the first plan began, and next moves as prices are added; give {start} the date of that plan's first day")
	case r.Now != "" && r.Start == "":
		return badFlag("now", "it needs the date on which the first plan began; add {start} DATE")
	case r.Start != "" && r.Slices > int(session.Close-session.Open):
		return badFlag("slices", "%d is too many for tickets timed to the minute: the session has %d", r.Slices, session.Close-session.Open)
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
