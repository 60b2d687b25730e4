package dated

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/tailpath/tailpath/diag"
	"github.com/tailpath/tailpath/internal/read/header"
	"github.com/tailpath/tailpath/internal/read/sheet"
)

// A picker chooses the columns to read.
type picker struct {
	*frame
	headings sheet.Row
	fields   []field // all of the layout's columns
	values   []field // those that may hold prices
	long     bool
}

func (p picker) pick(asked string) ([]source, error) {
	chosen := p.where(func(c field) bool { return asked != "" && header.Key(c.heading) == header.Key(asked) })
	if len(chosen) == 0 {
		chosen = p.where(func(c field) bool { return strconv.Itoa(c.index+1) == asked })
	}
	if len(chosen) > 0 {
		sources, err := p.bars(chosen)
		if len(sources) == 1 && sources[0].name == "" && chosen[0].Role == header.Unknown && !p.holdsBars(p.numeric()) {
			sources[0].name = chosen[0].heading
		}
		return sources, err
	}
	sources, err := p.choose()
	for i := 0; asked != "" && i < len(sources); i++ {
		sources[i].assumed.Add(diag.Doubtful, "", "there is no column %s, so %s was read", sheet.Quote(asked), sheet.Quote(sources[i].price.heading))
	}
	return sources, err
}

func (p picker) choose() ([]source, error) {
	numeric := p.numeric()
	unknown := p.where(func(c field) bool {
		return c.numbers > 0 && c.isNumeric() && (c.Role == header.Unknown || c.Rest != "")
	})
	ranges := p.where(func(c field) bool { return c.Is(header.Open, header.High, header.Low) })
	isBars := len(unknown) <= 20 && (len(ranges) >= 3 || len(ranges) == 2 && !ranges[0].looksLikeTicker())

	best := p.best(header.Adjusted, header.Close, header.Price)
	if isBars && !p.long && len(unknown) > 0 && !slices.ContainsFunc(ranges, func(c field) bool { return !c.looksLikeTicker() }) {
		isBars = p.hasRange()
	}
	if sources, ok := p.unheadedBars(numeric); ok {
		return sources, nil
	}
	best = p.bestOfEach(best)
	switch {
	case len(best) > 0 && !isBars && !p.long && p.isOneOfMany(best[0], unknown):
		return p.wide()
	case len(best) > 0 && (best[0].Role != header.Price || isBars || p.long || p.standsAlone(best[0], unknown)):
		sources, err := p.bars(best)
		if len(sources) == 1 {
			sources[0].assumed = p.passedOver(sources[0], unknown, isBars)
		}
		return sources, err
	case !isBars && !p.long && !p.holdsBars(numeric) || slices.ContainsFunc(p.sharedRoles(), func(c field) bool { return c.Rest != "" }):
		return p.wide()
	}
	if closes := p.where(func(c field) bool { return isPrice(c.Role) && c.numbers > 0 }); len(closes) == 1 {
		return p.bars(closes)
	}
	if returns := p.best(header.Return); len(returns) > 0 && !isBars {
		return p.bars(returns)
	}
	if len(unknown) == 1 && p.long && !isBars {
		return p.bars(unknown)
	}
	return nil, errWhichColumn(numeric)
}

// bestOfEach returns the most preferred price column of each series that a second header row
// names, where some lack the heading that is best of all. Otherwise it returns best.
func (p picker) bestOfEach(best []field) []field {
	prices := p.where(func(c field) bool { return c.Is(header.Adjusted, header.Close, header.Price) })
	if len(prices) == len(best) || p.long {
		return best
	}
	for _, row := range p.headerRows() {
		if row.Line == p.headings.Line {
			continue
		}
		names, chosen := spreadNames(row, p.fields), map[string]field{}
		areNames := true
		for _, c := range prices {
			name := names[c.index]
			if other, ok := chosen[name]; !ok || byPreference(c, other) < 0 {
				chosen[name] = c
			}
			isWord := header.IsUnit(name) || isPrice(header.Prices.Parse(name).Role) || header.HasWord(name, "unadjusted raw")
			areNames = areNames && name != "" && (isLabelledSymbol(row) || !isWord && (len(best) > 1 || row.Cell(c.index) != ""))
		}
		if areNames && len(chosen) > len(best) && len(chosen) > 1 {
			return slices.DeleteFunc(prices, func(c field) bool { return chosen[names[c.index]].index != c.index })
		}
	}
	return best
}

// isOneOfMany reports whether a column headed as a close stands among other series: those with
// a close of their own, or any if its heading could be a ticker.
func (p picker) isOneOfMany(price field, unknown []field) bool {
	closes, others := 0, 0
	for _, c := range unknown[:min(len(unknown), maxWeighed)] {
		if p.looksLikePrices(c) && p.share(c, price, func(ratio, _ float64) bool { return math.Abs(ratio-1) < 0.1 }) < 0.8 {
			closes += btoi(c.Role == price.Role && c.Role != header.Price)
			others++
		}
	}
	return len(p.above) == 1 && (closes > 0 || others > 1 && price.looksLikeTicker())
}

// standsAlone reports whether no unknown column beside a price could be another series.
func (p picker) standsAlone(price field, unknown []field) bool {
	return len(unknown) == 0 || !price.looksLikeTicker() && p.shape(price) == smooth &&
		!slices.ContainsFunc(unknown, func(c field) bool { return p.shape(c) != rough })
}

func (p picker) where(is func(field) bool) []field {
	return slices.DeleteFunc(slices.Clone(p.values), func(c field) bool { return !is(c) })
}

func (p picker) numeric() []field {
	return p.where(func(c field) bool { return c.numbers > 0 && c.isNumeric() })
}

// best returns the columns with the most preferred heading among the roles.
func (p picker) best(roles ...header.Role) []field {
	found := p.where(func(c field) bool { return c.Is(roles...) && (c.numbers > 0 || c.texts == 0 || c.Role != header.Price) })
	if len(found) == 0 {
		return nil
	}
	top := slices.MinFunc(found, byPreference)
	return slices.DeleteFunc(found, func(c field) bool { return c.Meaning != top.Meaning })
}

func byPreference(a, b field) int { return cmp.Or(cmp.Compare(a.Role, b.Role), a.Rank-b.Rank) }

// bars returns a series for each of the price columns, with the close and volume that belong to it.
func (p picker) bars(prices []field) ([]source, error) {
	names := p.findNames(p.headings, p.fields, prices)
	if len(prices) > 1 && (names == nil || p.long) {
		return nil, sheet.Errorf(p.headings.Line, "%d columns are headed %s and nothing names their series; put a name above each, or give {column} a column's number",
			len(prices), sheet.Quote(prices[0].heading))
	}
	beside := func(roles ...header.Role) map[string]*field {
		byName := map[string]*field{}
		for _, c := range p.best(roles...) {
			byName[names[c.index]] = &c
		}
		return byName
	}
	closes, volumes := beside(header.Close, header.Price), beside(header.Volume)
	var sources []source
	for _, price := range prices {
		s := source{name: names[price.index], price: price}
		s.volume = volumes[s.name]
		if price.Role == header.Adjusted {
			s.close = closes[s.name]
		}
		sources = append(sources, s)
	}
	return sources, nil
}

// sharedRoles returns the values with the role removed from headings where it is part of a
// name, as in "Close Brothers". A role counts where the other headings bear it out.
func (p picker) sharedRoles() []field {
	type use struct {
		rest string
		role header.Role
	}
	rests, roles := map[string]int{}, map[header.Role]int{}
	seen := map[use]bool{}
	for _, c := range p.values {
		if u := (use{c.Rest, c.Role}); c.Rest != "" && c.Role >= header.Adjusted && !seen[u] {
			seen[u] = true
			rests[c.Rest]++
			roles[c.Role]++
		}
	}
	values := slices.Clone(p.values)
	for i, c := range values {
		isSuffix := strings.HasPrefix(c.heading, c.Rest)
		isClose := c.Role == header.Adjusted || c.Role == header.Close || c.Role == header.Return
		switch {
		case c.Rest == "" && !c.looksLikeTicker():
		case c.Role >= header.Adjusted && rests[c.Rest] > 1, isClose && c.Rest != "" && (isSuffix || roles[c.Role] > 1):
		case c.Role == header.Other && rests[c.Rest] > 0, c.Role == header.Volume && c.Rest != "":
		default:
			values[i].Meaning = header.Meaning{}
		}
	}
	return values
}

// plainNames takes headings such as Value, Dividend and Low Vol for names, where they head
// prices among several series that have plain names.
func (p picker) plainNames(values []field) []field {
	names := map[string]bool{}
	plain := 0
	for _, c := range values {
		plain += btoi(c.Role == header.Unknown && c.numbers > 0)
		if c.Role == header.Unknown {
			names[c.heading] = true
		} else if isPrice(c.Role) {
			names[c.Rest] = true
		}
	}
	for i, c := range values {
		if plain > 1 && c.Role != header.Unknown && (c.Rest == "" || !names[c.Rest]) && (c.Is(header.Price) || p.looksLikePrices(c)) {
			values[i].Meaning = header.Meaning{}
		}
	}
	return values
}

// wide returns a series for each name in the headings.
func (p picker) wide() ([]source, error) {
	if numeric := p.numeric(); len(p.headings.Cells) == 0 && len(numeric) > 1 {
		return nil, errWhichColumn(numeric)
	}
	values := p.plainNames(p.sharedRoles())
	isLevel := func(c field) bool { return isPrice(c.Role) || c.Role == header.Unknown || c.Role == header.Symbol }
	hasLevels := slices.ContainsFunc(values, func(c field) bool { return isLevel(c) && c.numbers > 0 })
	var sources []source
	byName := map[string]int{}
	for _, c := range slices.SortedStableFunc(slices.Values(values), func(a, b field) int { return btoi(!isLevel(a)) - btoi(!isLevel(b)) }) {
		name := c.Rest
		if c.Role == header.Unknown || c.Role == header.Symbol {
			name = c.heading
		}
		if c.heading == "" && len(values) > 1 {
			name = fmt.Sprintf("column %d", c.index+1)
		}
		i, known := byName[name]
		switch {
		case known && c.Role == header.Volume, name == "" && c.Role == header.Volume && len(sources) == 1:
			sources[i].volume = &c
		case known && isPrice(c.Role) && c.Meaning != sources[i].price.Meaning:
			sources[i].addPrice(c)
		case isLevel(c), c.Role == header.Return && !hasLevels && !known:
			byName[name] = len(sources)
			sources = append(sources, source{name: name, price: c})
		}
	}
	if len(sources) == 0 {
		return nil, errWhichColumn(p.numeric())
	}
	return sources, nil
}

// addPrice keeps the better of two price columns for returns, and a plain close for valuing.
func (s *source) addPrice(c field) {
	if byPreference(c, s.price) < 0 {
		c, s.price = s.price, c
	}
	if s.price.Role == header.Adjusted && c.Role != header.Adjusted {
		s.close = &c
	}
}

func errWhichColumn(numeric []field) error {
	if len(numeric) == 0 {
		return noTable("no column beside the dates holds numbers")
	}
	var choices []string
	for _, c := range numeric[:min(len(numeric), 8)] {
		if c.heading == "" {
			choices = append(choices, strconv.Itoa(c.index+1))
		} else {
			choices = append(choices, sheet.Quote(c.heading))
		}
	}
	return diag.New(diag.BadInput, "", "no heading says which column is the closing price; give {column} one of %s, or head it Close", strings.Join(choices, ", "))
}

func btoi(b bool) int {
	if b {
		return 1
	}
	return 0
}
