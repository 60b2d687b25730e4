package portfolio

import (
	"math"
	"slices"

	"github.com/tailpath/tailpath/data"
	"github.com/tailpath/tailpath/diag"
	"github.com/tailpath/tailpath/finance/garch"
	"github.com/tailpath/tailpath/internal/text"
)

const (
	// staleDays is how far a price may lie before the date that it stands for: a week of closed markets.
	staleDays = 7
	// priceDoubt is the most by which a holding's own price and the close differ on about the same day.
	priceDoubt = 0.05
)

func pricesDiffer(own, closing float64) bool {
	return closing > 0 && math.Abs(own/closing-1) > priceDoubt
}

// closeInHome returns the close of a name's own series in the book's money, or 0 if there is none or no rate for it.
func (b *Book) closeInHome(name string) float64 {
	a := *b.appraisal
	if closing, _ := a.close(a.names.Find(name)); closing == 0 {
		return 0
	}
	held := a.stocks[name]
	held.Name, a.remarks = name, remarks{}
	price, _ := a.sharePrice(held, a.underlying(held))
	return price
}

// staleClose returns a warning if the close that prices a holding's shares is an old one.
func (v *valuer) staleClose(name string) (warnings diag.List) {
	if _, day := v.close(v.names.Find(name)); day != 0 && v.model.AsOf-day > staleDays {
		warnings.Add(diag.Doubtful, name, "%s: its shares are priced at the close of %s, the last before %s", name, day, v.model.AsOf)
	}
	return warnings
}

// staleRate returns a warning if an exchange rate's series ends well before the model's date.
func (v *valuer) staleRate(series string) (warnings diag.List) {
	if _, day := v.close(series); day != 0 && v.model.AsOf-day > staleDays {
		warnings.Add(diag.Doubtful, series, "%s: its rate of %s is the last before %s, and is held still since", series, day, v.model.AsOf)
	}
	return warnings
}

// expiries warns of the options that do not last as many trading days.
func (b *Book) expiries(days int) (warnings diag.List) {
	var names []string
	for _, p := range b.byName() {
		if o := p.instrument.option; o != nil && o.days < days && p.Size != 0 {
			names = append(names, p.Name)
		}
	}
	if len(names) > 0 {
		warnings.Add(Expires, "", "%s: the expiry comes before day %d; an option pays off on that day and is cash from then on, so its hedge or its risk lapses",
			text.List(names, 8), days)
	}
	return warnings
}

// Expires is the kind of the warning that options expire on the way.
const Expires diag.Kind = "expires"

// unequalHistories warns of longs and shorts fitted on very different years. Even a security and its
// copy then get different volatilities and losses, and the one does not hedge the other.
func (v *valuer) unequalHistories(b *Book) (warnings diag.List) {
	if v.calibrated() { // whose weights forget the early years
		return nil
	}
	var sides [2][]*garch.Series // long, short
	for _, p := range b.byName() {
		s := &v.model.Market
		if i := v.model.Index(p.Series); i >= 0 {
			s = &v.model.Assets[i].Series
		}
		switch {
		case s.Fit == nil || s.Fit.FirstDate == 0 || p.Exposure == 0:
		case p.Exposure > 0:
			sides[0] = append(sides[0], s)
		default:
			sides[1] = append(sides[1], s)
		}
	}
	var late []string
	var common data.Date
	for side, series := range sides {
		longest := 0
		for _, other := range sides[1-side] {
			longest = max(longest, other.Returns)
		}
		for _, s := range series {
			if 2*s.Returns < longest && !slices.Contains(late, s.Name) {
				late, common = append(late, s.Name), max(common, s.Fit.FirstDate)
			}
		}
	}
	if len(late) > 0 {
		warnings.Add(diag.Doubtful, "", "%s: fitted on under half the days of a position on the other side, so a close hedge will not look like one; "+
			"{from} %s fits all on the same years", text.List(late, 8), common)
	}
	return warnings
}

// inverseFunds warns where holdings that move against the market offset much of the rest. Their gain compounds
// daily, so it depends on the path and on their own index far more than a short position's does.
func (v *valuer) inverseFunds(b *Book) (warnings diag.List) {
	const inverseBeta, leastOffset = -0.75, 0.1 // a Treasury fund's beta is nearer to 0
	var names []string
	var offset, long float64
	for _, p := range b.byName() {
		c, _ := v.model.Crisis(p.Series)
		if c.Beta <= inverseBeta && p.Exposure > 0 {
			names, offset = append(names, p.Name), offset-c.Beta*p.Exposure
		} else {
			long += max(0, c.Beta*p.Exposure)
		}
	}
	if offset > leastOffset*long {
		warnings.Add(diag.Doubtful, names[0], "%s: the book leans on what moves as an inverse fund does; such a fund gains less than forecast "+
			"when the fall is choppy or its own index falls less, as in 2020", text.List(names, 8))
	}
	return warnings
}
