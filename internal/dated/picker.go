package dated

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/tailpath/tailpath/internal/header"
	"github.com/tailpath/tailpath/internal/sheet"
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
		sources[i].assumed = append(sources[i].assumed, fmt.Sprintf("there is no column %s, so %s was read", sheet.Quote(asked), sheet.Quote(sources[i].price.heading)))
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
	switch {
	case len(best) > 0 && (best[0].Role != header.Price || len(unknown) == 0 || isBars || p.long):
		return p.bars(best)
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
		return nil, sheet.Errorf(p.headings.Line, "%d columns are headed %s and nothing names their series; put a name above each, or give --column a column's number",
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

// wide returns a series for each name in the headings.
func (p picker) wide() ([]source, error) {
	if numeric := p.numeric(); len(p.headings.Cells) == 0 && len(numeric) > 1 {
		return nil, errWhichColumn(numeric)
	}
	values := p.sharedRoles()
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
	return fmt.Errorf("no heading says which column is the closing price; give --column one of %s, or head it Close", strings.Join(choices, ", "))
}

func btoi(b bool) int {
	if b {
		return 1
	}
	return 0
}
