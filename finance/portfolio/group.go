package portfolio

import (
	"cmp"
	"maps"
	"slices"
)

// Ungrouped is the group of the positions that were given none.
const Ungrouped = "ungrouped"

// cashGroup is that of foreign cash.
const cashGroup = "cash"

// A Group is a part of a book, such as a sector or an account.
type Group struct {
	Name      string
	Positions []Position // by name; of one that several groups hold, this group's part
}

// Groups divides the modelled positions, by the groups' names and with [Ungrouped] last. It is nil if no position has a group.
func (b *Book) Groups() []Group {
	members := map[string][]Position{}
	for _, p := range b.byName() {
		for _, part := range p.parts {
			name := cmp.Or(part.group, Ungrouped)
			list, held := members[name], p.Sized(part.size).in(name)
			if last := len(list) - 1; last >= 0 && list[last].instrument == p.instrument {
				list[last] = list[last].plus(held)
			} else {
				members[name] = append(list, held)
			}
		}
	}
	rest := members[Ungrouped]
	delete(members, Ungrouped)
	var groups []Group
	for _, name := range slices.Sorted(maps.Keys(members)) {
		groups = append(groups, Group{name, members[name]})
	}
	if groups != nil && rest != nil {
		groups = append(groups, Group{Ungrouped, rest})
	}
	return groups
}

// Value returns what the group counts for in the NAV.
func (g Group) Value() float64 {
	return positions(g.Positions).sum(func(p Position) float64 { return p.Value })
}

// Exposure returns the group's net exposure.
func (g Group) Exposure() float64 { return positions(g.Positions).exposure() }

// Series returns the series that its members move with, sorted.
func (g Group) Series() (series []string) {
	for _, p := range g.Positions {
		series = append(series, p.Series)
	}
	slices.Sort(series)
	return slices.Compact(series)
}

// A GroupLoss is a group's subtotal.
type GroupLoss struct {
	Name         string  `json:"name"`
	Value        float64 `json:"value"`
	Exposure     float64 `json:"exposure"`
	ExpectedLoss float64 `json:"expected_loss"`
}

// loss returns what the group loses, given the loss of a unit of each column.
func (g Group) loss(rates map[string]float64) float64 {
	return positions(g.Positions).sum(func(p Position) float64 { return p.loss(rates[p.Column]) })
}
