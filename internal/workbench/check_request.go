package workbench

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/tailpath/tailpath/data"
	"github.com/tailpath/tailpath/finance/portfolio"
	"github.com/tailpath/tailpath/internal/setting"
	"github.com/tailpath/tailpath/internal/text"
)

// A CheckRequest holds a book against its limits, beside the RiskRequest that states the book and the crisis.
// The zero value will do.
type CheckRequest struct {
	Limits       string    `json:"limits,omitempty"` // a file
	Trades       []Trade   `json:"trades,omitempty"`
	Since        data.Date `json:"since,omitempty"`
	HoldingsThen string    `json:"holdings_then,omitempty"` // a file; "" if they were today's

	Level float64 `json:"level,omitempty"` // of the value at risk; 0 is the usual
	Days  int     `json:"days,omitempty"`  // likewise

	ADV           []PlanAmount `json:"adv,omitempty"`
	Participation float64      `json:"max_participation,omitempty"` // for the days to sell; 0 is the usual
}

// A Trade is an amount to buy, or to sell if it is negative.
type Trade struct {
	Name   string  `json:"name"`
	Amount float64 `json:"amount"`
	OfNAV  bool    `json:"of_nav,omitempty"` // Amount is a share of NAV
}

// ParseTrade reads NAME=AMOUNT, where the amount is money, or a percentage of NAV.
func ParseTrade(s string) (t Trade, err error) {
	at := strings.LastIndexByte(s, '=')
	amount := strings.TrimSpace(s[at+1:])
	if t.Name, t.OfNAV = strings.TrimSpace(s[:max(at, 0)]), strings.HasSuffix(amount, "%"); t.OfNAV {
		t.Amount, err = text.ParseFraction(amount)
	} else {
		t.Amount, err = text.ParseAmount(amount)
	}
	if err != nil || t.Name == "" {
		return Trade{}, fmt.Errorf("%q is not NAME=AMOUNT; write it like ACME=-2m to sell that much money's worth, or ACME=5%% to buy that share of NAV", s)
	}
	return t, nil
}

// String returns the trade as --trade takes it.
func (t Trade) String() string {
	if t.OfNAV {
		return t.Name + "=" + text.Fraction(t.Amount)
	}
	return t.Name + "=" + text.Exact(t.Amount)
}

var dailyVolume = setting.New("NAME=SHARES", ParseADV, PlanAmount.String).ShownBy(PlanAmount.grouped).Or("the files'").
	Where(func(a PlanAmount) bool { return a.Shares >= 1e-6 && a.Shares <= planMaxShares }, "must be a positive number of shares a day, at most 1e14")

// Settings declares the settings beside those of the RiskRequest.
func (r *CheckRequest) Settings() setting.List {
	trade := setting.New("NAME=AMOUNT", ParseTrade, Trade.String).
		Where(func(t Trade) bool { return math.Abs(t.Amount) <= portfolio.MaxValue }, "is more than a position may be worth")
	share := setting.Fraction.Positive().Between(1e-6, 1).Or(text.Fraction(portfolio.DefaultParticipation))
	return slices.Concat(setting.List{
		setting.Of(&r.Limits, "limits", setting.File, `a table of measure, limit and subject; "demo" is the built-in example`),
		setting.Many(&r.Trades, "trade", trade, "first buy this much money's worth, or sell if it is negative, as in ACME=-2m"),
		setting.Of(&r.Since, "since", setting.LastDay.Or("none"), "split the change since this day into trades, prices and the model"),
		setting.Of(&r.HoldingsThen, "holdings-then", setting.File, "the positions on that day, if they were others"),
	}, varLevelAndDays(&r.Level, &r.Days), setting.List{
		setting.Many(&r.ADV, "adv", dailyVolume, "shares traded a day, as in ACME=5m; without a name, for all that have no volume"),
		setting.Of(&r.Participation, "max-participation", share, "the share of a day's volume that the days to sell allow"),
	})
}

// withDefaults fills in the level and the days.
func (r CheckRequest) withDefaults() CheckRequest {
	usual := DefaultVaR()
	r.Level, r.Days = cmp.Or(r.Level, usual.Level), cmp.Or(r.Days, usual.Days)
	return r
}

// Args returns the flags that reproduce the request.
func (r CheckRequest) Args() []string { return new(r.withDefaults()).Settings().Args() }

// Validate refuses settings that are impossible whatever the data.
func (r CheckRequest) Validate(req RiskRequest) error {
	switch {
	case r.HoldingsThen != "" && r.Since == 0:
		return badFlag("holdings-then", "it needs the day on which they were held; add {since} DATE")
	case r.Since != 0 && req.Model != "":
		return badFlag("since", "it fits the prices of that day, so it takes price files and no {model}")
	case req.Fit.AsOf != 0 && r.Since > req.Fit.AsOf:
		return badFlag("since", "%s is after {as-of} %s", r.Since, req.Fit.AsOf)
	}
	return cmp.Or(new(r.withDefaults()).Settings().Check(), req.Validate())
}
