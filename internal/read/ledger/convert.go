package ledger

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/tailpath/tailpath/internal/read/cell"
	"github.com/tailpath/tailpath/internal/read/header"
	"github.com/tailpath/tailpath/internal/read/sheet"
)

// A money is what the rows that trade in one currency show about its rate. Each rate is 0 where they do not show it.
type money struct {
	code    string
	entries []*Entry

	given   float64 // in a column, either way up
	implied float64 // by values over quantities and prices, if the rows agree
	agreed  int     // how many rows imply it
	weight  float64 // for a unit of value
}

func (l *Ledger) monies() (all []*money) {
	byCode := map[string]*money{}
	for i := range l.Entries {
		e := &l.Entries[i]
		code, _ := cell.MajorUnit(cmp.Or(e.Quoted, e.Currency))
		if code == "" || e.Class == Total {
			continue
		}
		if byCode[code] == nil {
			if j := slices.IndexFunc(all[:min(len(all), maxSearched)], func(m *money) bool { return cell.SameCurrency(m.code, code) }); j >= 0 {
				byCode[code], all[j].code = all[j], sharper(all[j].code, code)
			} else {
				byCode[code] = &money{code: code}
				all = append(all, byCode[code])
			}
		}
		byCode[code].entries = append(byCode[code].entries, e)
	}
	for _, m := range all {
		m.given, _ = m.common(0.02, func(e *Entry) float64 { return e.Rate })
		m.implied, m.agreed = m.common(0.01, func(e *Entry) float64 { return e.impliedRate(e.Price) })
		var weights, values float64
		for _, e := range m.entries {
			if e.Class == Stock && e.Value.Given && e.Weight.Given {
				weights, values = weights+math.Abs(e.Weight.N), values+math.Abs(e.Value.N)
			}
		}
		if values > 0 {
			m.weight = weights / values
		}
	}
	return all
}

// common returns the median of a figure and how many rows are near it, or zeros unless that is most of those that have it.
func (m *money) common(tolerance float64, of func(*Entry) float64) (median float64, agreed int) {
	var figures []float64
	for _, e := range m.entries[:min(len(m.entries), 10*maxSampled)] {
		if x := of(e); x > 0 {
			figures = append(figures, x)
		}
	}
	if len(figures) == 0 {
		return 0, 0
	}
	slices.Sort(figures)
	median = figures[len(figures)/2]
	for _, x := range figures {
		agreed += btoi(near(x, median, tolerance))
	}
	if 3*agreed < 2*len(figures) {
		return 0, 0
	}
	return median, agreed
}

// sameRate is how near 1 a rate must be for two currencies to count as one.
const sameRate = 0.004

// settleCurrencies decides whether the values are in one currency, and converts them where the file gives the rates.
func (l *Ledger) settleCurrencies() {
	l.noteStraySigns()
	l.settleMinorUnits()
	all := l.monies()
	var stated []string // for the values alone
	local := false
	for i := range l.Entries {
		if e := &l.Entries[i]; e.Value.Given && e.Class < Cash {
			if local = local || e.local; !e.local && !slices.Contains(stated, e.Currency) && len(stated) < 2 {
				stated = append(stated, e.Currency)
			}
		}
	}
	switch base, converted := l.findConversion(all); {
	case !local && len(stated) == 1 && (stated[0] != "" || l.sections[0].inBase):
		l.keepConverted(all, cmp.Or(stated[0], base), false)
	case local && converted:
		l.keepConverted(all, base, true)
	default:
		l.convert(all)
	}
	l.takeListings()
}

// findConversion looks for evidence that values beside a column of currencies are all in one, and names that if it can.
func (l *Ledger) findConversion(all []*money) (base string, converted bool) {
	var home *money
	for _, m := range all {
		if home == nil && (m.given == 1 || m.given == 0 && near(m.implied, 1, sameRate)) {
			home, base = m, m.code
		}
	}
	priced := false
	for _, m := range all {
		isRate := m.implied > 0 && !near(m.implied, 1, sameRate) && !slices.Contains([]float64{0.001, 0.01, 100}, math.Round(m.implied*1e5)/1e5)
		switch {
		case !isRate:
			priced = priced || m != home && m.implied > 0
		case near(m.implied, m.given, 0.01), near(m.implied*m.given, 1, 0.01), home != nil && home != m, m.agreed > 1 && !near(m.implied, 1, 0.03):
			return base, true
		}
	}
	if len(all) < 2 {
		return base, false
	}
	if !slices.ContainsFunc(all, func(m *money) bool {
		return !near(m.weight, all[0].weight, 0.02) || m.given > 0 && m.given != 1 && near(m.given, 1, 0.03)
	}) {
		return base, true
	}
	if priced || slices.ContainsFunc(all, func(m *money) bool { return m.weight > 0 }) {
		return base, false
	}
	if base, converted = l.convertedByTwins(all); converted {
		return base, true
	}
	if base, converted = l.convertedByCloses(all); converted {
		return base, true
	}
	return base, l.totalAddsValues()
}

// convertedByTwins uses two columns such as "Cost" and "Cost (SEK)". A share's value lies nearer the one in its own currency.
func (l *Ledger) convertedByTwins(all []*money) (base string, converted bool) {
	s := l.sections[0]
	for c, heading := range s.header.Cells[:min(len(s.header.Cells), maxSearched)] {
		base = headingCurrency(heading)
		plain := header.Key(strings.Replace(heading, base, "", 1))
		twin := slices.IndexFunc(s.header.Cells, func(other string) bool { return header.Key(other) == plain })
		if base == "" || twin < 0 || twin == c {
			continue
		}
		votes := 0
		for _, m := range all {
			for _, e := range m.entries {
				inBase, _ := l.reader.numberAt(s, e.row(), c, header.Price)
				own, _ := l.reader.numberAt(s, e.row(), twin, header.Price)
				if each := e.Value.N / e.Shares.N; e.section == s && inBase.Value > 0 && own.Value > 0 && each > 0 && !near(inBase.Value, own.Value, 0.5) {
					votes += 2*btoi(math.Abs(math.Log(each/inBase.Value)) < math.Abs(math.Log(each/own.Value))) - 1
				}
			}
		}
		if votes > 0 {
			return base, true
		}
	}
	return "", false
}

// convertedByCloses sees a rate where a share's value is far from its close in one currency and near it in another.
func (l *Ledger) convertedByCloses(all []*money) (base string, converted bool) {
	for _, m := range all {
		rate, _ := m.common(0.2, func(e *Entry) float64 { return e.impliedRate(l.opt.closing(e.Name)) * float64(btoi(e.Class == Stock)) })
		switch {
		case near(rate, 1, 0.15):
			base = m.code
		case rate > 0 && (rate < 0.4 || rate > 2.5) && (m.code != "GBP" || rate > 0.02 && rate < 50):
			converted = true
		}
	}
	return base, converted && base != ""
}

// totalAddsValues reports whether the file adds up its values as they stand, as it would not if their currencies differed.
func (l *Ledger) totalAddsValues() bool {
	sum, rows := 0.0, 0
	for i := range l.Entries {
		if e := &l.Entries[i]; e.Class != Total && e.Section >= 0 {
			sum, rows = sum+e.Value.N, rows+1
		}
	}
	for i := range l.Entries {
		if e := &l.Entries[i]; e.Class == Total && e.Value.Given && e.equalsSum(sum, rows) {
			l.note(e.Line, "", "the rows name several currencies, but this total adds up their values as they stand, so those were taken to be in one")
			return true
		}
	}
	return false
}

// keepConverted records that the values are in the base currency, which may have no name. local says that
// this holds even for those beside another currency.
func (l *Ledger) keepConverted(all []*money, base string, local bool) {
	for _, m := range all {
		isBase := cell.SameCurrency(m.code, base) && base != ""
		if isBase {
			base = sharper(base, m.code)
		}
		rate := m.implied
		switch {
		case isBase:
			rate = 0
		case near(m.given, rate, 0.02):
			rate = m.given
		case near(m.given*rate, 1, 0.02):
			rate = 1 / m.given
		case near(rate, 1, 1e-4): // the prices are converted too
			rate = 0
			for _, e := range m.entries {
				e.Price = 0
			}
		case rate == 0 && saysBase(l.sections[0].heading(header.Rate)):
			rate = m.given
		}
		for _, e := range m.entries {
			switch e.Rate = rate; {
			case isBase || !e.Value.Given:
			case cell.IsNumber(e.cell(header.Value)) && (local && e.local || cell.SameCurrency(e.Currency, base) && base != "" || e.Currency == ""):
				e.Currency, e.Converted = base, true
			case rate > 0:
				e.convert(base, rate)
			}
		}
	}
	l.Currency = base
}

func (e *Entry) convert(base string, rate float64) {
	if e.Class == Cash && !e.Shares.Given {
		e.Shares = e.Value
	}
	if e.Rate, e.Quoted = rate, cmp.Or(e.Quoted, e.Currency); e.Value.Given {
		e.Value.N, e.Currency, e.Converted = e.Value.N*rate, base, true
	}
}

// convert puts values that are each in their own currency into one, at the file's rates or those that its weights imply.
func (l *Ledger) convert(all []*money) {
	for _, m := range all {
		for _, e := range m.entries {
			e.Rate = 0
		}
	}
	if len(all) == 0 || len(all) == 1 && (all[0].given == 0 || all[0].given == 1 || !saysBase(l.sections[0].heading(header.Rate))) {
		return
	}
	home := &money{}
	if i := slices.IndexFunc(all, func(m *money) bool { return m.given == 1 }); i >= 0 {
		home = all[i]
	} else if unrated := slices.DeleteFunc(slices.Clone(all), func(m *money) bool { return m.given > 0 }); len(unrated) > 0 {
		home = slices.MaxFunc(unrated, func(a, b *money) int { return len(a.entries) - len(b.entries) })
	}
	for _, m := range all {
		rate, byWeights := m.given, 0.0
		if m.weight > 0 && home.weight > 0 {
			byWeights = m.weight / home.weight
		}
		switch heading := l.sections[0].heading(header.Rate); {
		case m == home:
			continue
		case rate == 0:
			rate = byWeights
		case byWeights > 0 && math.Abs(math.Log(byWeights*rate)) < math.Abs(math.Log(byWeights/rate)):
			rate = 1 / rate
		case byWeights == 0 && !saysBase(heading):
			l.note(m.entries[0].Line, "", "the column %s was read as %s for one %s, here %g; if it is the other way up, invert it",
				sheet.Quote(heading), cmp.Or(home.code, "the book's money"), m.code, rate)
		}
		if rate == 0 {
			continue
		}
		l.Currency = home.code
		for _, e := range m.entries {
			e.convert(home.code, rate)
		}
	}
}

// takeListings gives a row whose figures are all in the base currency the currency of its market, and its price in that.
func (l *Ledger) takeListings() {
	for i := range l.Entries {
		e := &l.Entries[i]
		if e.section == nil || !e.section.has(header.Listing) || e.Class == Total || e.Converted || !e.Value.Given {
			continue
		}
		listing := currencyIn(e.cell(header.Listing))
		major, per := cell.MajorUnit(listing)
		if listing == "" || cell.SameCurrency(major, e.Currency) || e.Currency == "" {
			continue
		}
		if implied := e.impliedRate(e.Price) * per; e.Class != Cash && implied > 0 && !near(implied, 1, sameRate) {
			e.Rate = implied
		} else if given, _ := l.reader.number(e.section, e.row(), header.Rate); given.Value > 0 {
			// Beside figures that are converted already, a rate says how: the market's money for one of the base.
			e.Price, e.Rate = e.Price*given.Value*per*float64(btoi(e.Class != Cash)), 1/given.Value
		} else {
			e.Price = 0
		}
		e.Quoted, e.Converted, l.Currency = listing, true, cmp.Or(l.Currency, e.Currency)
	}
}
