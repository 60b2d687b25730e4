package portfolio

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/tailpath/tailpath/diag"
	"github.com/tailpath/tailpath/internal/text"
	"github.com/tailpath/tailpath/internal/ticker"
)

// A Measure is a figure of a book that a limit can bound.
type Measure string

// The measures. All but DaysToSell are amounts of money.
const (
	CrisisLoss        Measure = "crisis_loss" // expected
	TailLoss          Measure = "tail_loss"   // the mean of the worst 5% of crisis losses
	ValueAtRisk       Measure = "var"
	ExpectedShortfall Measure = "es"
	GrossExposure     Measure = "gross"
	NetExposure       Measure = "net"      // its size, long or short, as for the next two
	PositionExposure  Measure = "position" // of one, or of each
	GroupExposure     Measure = "group"
	DaysToSell        Measure = "days" // one position, or each
)

// Measures lists the measures.
func Measures() []Measure {
	return []Measure{CrisisLoss, TailLoss, ValueAtRisk, ExpectedShortfall, GrossExposure, NetExposure, PositionExposure, GroupExposure, DaysToSell}
}

// A Rule is the most that a measure may be.
type Rule struct {
	Measure Measure
	Subject string // the position or group; "" is each one. Measures of the whole book have none.
	Limit   float64
	OfNAV   bool   // Limit is a share of NAV, and not an amount or days
	Source  string // where it is written, for errors
}

// A Status says whether a limit holds.
type Status string

// The statuses. A figure above its limit is a breach however doubtful it is; one within it is kept only if it can be trusted.
const (
	Kept         Status = "kept"
	Breached     Status = "breached"
	Undetermined Status = "undetermined"
)

func statusOf(value, limit float64, doubt string) Status {
	switch {
	case value > limit+1e-12*math.Abs(limit): // a position of exactly 10% keeps a limit of 10%
		return Breached
	case doubt != "":
		return Undetermined
	}
	return Kept
}

// A Verdict is a rule applied to one subject.
type Verdict struct {
	Measure Measure  `json:"measure"`
	Subject string   `json:"subject"`
	Value   *float64 `json:"value"` // nil if it cannot be had
	Limit   float64  `json:"limit"` // in money, or days
	Use     *float64 `json:"use"`   // value / limit; nil if either is lacking
	Status  Status   `json:"status"`
	Reason  string   `json:"reason,omitempty"` // why the value cannot be trusted

	Rule int `json:"-"` // its position among the rules
}

// Figures are what rules are held against.
type Figures struct {
	Crisis    *Loss
	Tail      *Tail // nil if there is none
	Liquidity []Liquidation
}

// A reading is a measure of one subject, with the reason to doubt it, if any. Its value is NaN if it cannot be had.
type reading struct {
	subject string
	value   float64
	doubt   string
}

// Judge returns a verdict for each rule, and for each subject where a rule is for each one.
// A rule that it cannot apply is an error.
func (f Figures) Judge(rules []Rule) ([]Verdict, error) {
	verdicts, book := []Verdict{}, f.Crisis.Book
	for i, rule := range rules {
		limit, err := rule.amount(book)
		var readings []reading
		if err == nil {
			readings, err = f.read(rule)
		}
		if err != nil {
			return nil, diag.New(diag.BadInput, rule.Subject, "%s: %v", cmp.Or(rule.Source, "a limit"), err)
		}
		for _, r := range readings {
			v := Verdict{Measure: rule.Measure, Subject: r.subject, Limit: limit, Status: statusOf(r.value, limit, r.doubt), Reason: r.doubt, Rule: i}
			if !math.IsNaN(r.value) {
				if v.Value = &r.value; limit > 0 {
					v.Use = new(r.value / limit)
				}
			}
			verdicts = append(verdicts, v)
		}
	}
	return verdicts, nil
}

func (r Rule) amount(b *Book) (float64, error) {
	switch {
	case !(r.Limit >= 0 && r.Limit <= MaxValue):
		return 0, fmt.Errorf("the limit %g is not from 0 to %g; a limit bounds a size, long or short", r.Limit, MaxValue)
	case r.Measure == DaysToSell && r.OfNAV:
		return 0, fmt.Errorf("a limit on days is a number of days, not %s", text.Fraction(r.Limit))
	case r.OfNAV && b.NAV <= 0:
		return 0, diag.New(diag.BadInput, "", "the limit is a share of NAV, and the holdings add up to %.2f; give {nav}", b.NAV)
	case r.OfNAV:
		return r.Limit * b.NAV, nil
	case b.Fractions && r.Limit != 0:
		return 0, diag.New(diag.BadInput, "", "the limit needs the book's size, and the holdings are weights; give {nav}")
	}
	return r.Limit, nil
}

func (f Figures) read(r Rule) ([]reading, error) {
	book := f.Crisis.Book
	whole := reading{doubt: book.exposureDoubt()}
	switch r.Measure {
	case PositionExposure:
		return book.choosePosition(book.positionReadings(), r.Subject)
	case DaysToSell:
		return book.choosePosition(f.daysReadings(), r.Subject)
	case GroupExposure:
		return book.groupReadings(r.Subject)
	case CrisisLoss, TailLoss:
		whole.value, whole.doubt = f.Crisis.Of(r.Measure), f.Crisis.doubt()
	case ValueAtRisk, ExpectedShortfall:
		if f.Tail == nil {
			whole.value, whole.doubt = math.NaN(), "there is no value at risk"
		} else if whole.value, whole.doubt = f.Tail.VaR, f.Tail.book.doubt(); r.Measure == ExpectedShortfall {
			whole.value = f.Tail.ES
		}
	case GrossExposure:
		whole.value = book.GrossExposure() + book.unmodelledGross()
	case NetExposure:
		whole.value = book.NetExposure()
		for _, u := range book.Unmodelled {
			whole.value += u.Exposure
		}
		whole.value = math.Abs(whole.value)
	default:
		return nil, fmt.Errorf("%q is not a measure", string(r.Measure))
	}
	if r.Subject != "" {
		return nil, fmt.Errorf("%s is a measure of the whole book, and takes no subject such as %q; leave that empty, or limit a position or a group", r.Measure, r.Subject)
	}
	return []reading{whole}, nil
}

func (b *Book) positionReadings() (readings []reading) {
	for _, p := range b.Positions {
		readings = append(readings, reading{p.Name, math.Abs(p.Exposure), cmp.Or(unpricedOptions(0, p), b.valuer.staleReason(p.Series))})
	}
	for _, u := range b.Unmodelled {
		r := reading{u.Name, math.Abs(u.Exposure), b.valuer.staleReason(b.valuer.names.Find(u.Name))}
		if u.Exposure == 0 {
			r.value, r.doubt = math.NaN(), "its size is not known"
		}
		readings = append(readings, r)
	}
	return readings
}

func (f Figures) daysReadings() (readings []reading) {
	doubts := map[string]string{}
	for _, r := range f.Crisis.Book.positionReadings() {
		doubts[r.subject] = r.doubt
	}
	for _, l := range f.Liquidity {
		r := reading{l.Name, math.NaN(), "there is no volume or no price for it"}
		if l.Days != nil {
			r.value, r.doubt = *l.Days, doubts[l.Name]
		}
		readings = append(readings, r)
	}
	return readings
}

// choosePosition keeps the reading that a subject means. A series that is not held reads 0, so that a limit outlives a sale.
func (b *Book) choosePosition(readings []reading, subject string) ([]reading, error) {
	if subject == "" {
		return readings, nil
	}
	name := ticker.NewIndex(b.heldNames()).Find(subject)
	if name == "" {
		p, err := b.Open(subject) // which knows a contract in any spelling
		if name = cmp.Or(b.valuer.names.Find(subject), p.Name); err != nil && b.valuer.names.Find(subject) == "" {
			return nil, fmt.Errorf("%q is neither a series of the prices nor among the holdings, which are %s", subject, text.List(b.heldNames(), 12))
		}
	}
	if at := slices.IndexFunc(readings, func(r reading) bool { return r.subject == name }); at >= 0 {
		return readings[at : at+1], nil
	}
	return []reading{{subject: name}}, nil
}

func (b *Book) groupReadings(subject string) (readings []reading, err error) {
	var names []string
	for _, g := range b.Groups() {
		if names = append(names, g.Name); subject == "" || ticker.Key(subject) == ticker.Key(g.Name) {
			readings = append(readings, reading{g.Name, math.Abs(g.Exposure()), b.doubt()})
		}
	}
	switch {
	case names == nil:
		return nil, diag.New(diag.BadInput, "", "the book has no groups; give {groups} or {group-by}")
	case readings == nil:
		return nil, fmt.Errorf("%q is not among the book's groups, which are %s", subject, text.List(names, 12))
	}
	return readings, nil
}
