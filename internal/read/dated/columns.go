package dated

import (
	"cmp"
	"math"
	"runtime"
	"slices"

	"github.com/tailpath/tailpath/internal/read/cell"
	"github.com/tailpath/tailpath/internal/read/header"
)

// largeTable is the number of cells from which memory is worth a collection.
const largeTable = 2_000_000

// A group is the rows of one symbol, or of a whole block that has no symbols.
type group struct {
	name string
	rows []int32
}

func (t *table) columns() ([]Column, error) {
	for _, b := range t.blocks {
		for _, n := range b.read {
			t.marks |= n.seen
		}
	}
	if t.cells > largeTable {
		runtime.GC() // the text just read is garbage; this lets the columns take its place
	}
	var columns []Column
	for _, b := range t.blocks {
		more, err := t.blockColumns(b)
		if err != nil {
			return nil, err
		}
		columns = append(columns, more...)
	}
	return unmelt(columns), nil
}

// unmelt returns the one series of a long table whose rows are named Open, Close and so on,
// and any other columns as they are.
func unmelt(columns []Column) []Column {
	if len(columns) < 2 || len(columns) > 12 {
		return columns
	}
	byRole := map[header.Role]Column{}
	for _, c := range columns {
		if m := header.Prices.Parse(c.Name); m.Rest == "" && m.Role != header.Unknown && c.Name != c.Heading {
			byRole[m.Role] = c
		}
	}
	price, ok := byRole[header.Adjusted]
	if closes := byRole[header.Close]; !ok {
		price = closes
	} else if slices.Equal(closes.Days, price.Days) {
		price.Close = closes.Values
	}
	if len(byRole) < 2 || price.Values == nil {
		return columns
	}
	if volume := byRole[header.Volume]; slices.Equal(volume.Days, price.Days) {
		price.Volume = volume.Values
	}
	price.Name, price.Heading = "", price.Name
	return []Column{price}
}

func (t *table) blockColumns(b *block) ([]Column, error) {
	groups := b.groups()
	days, err := b.days(groups, t.opt.Order)
	if err != nil {
		return nil, err
	}
	sources := b.usableSources()
	for i := range sources {
		if err := t.settleDecimals(b, &sources[i]); err != nil {
			return nil, err
		}
	}
	var columns []Column
	for _, g := range groups {
		sortedDays, seconds := b.sort(g.rows, days)
		for _, s := range sources {
			c := Column{
				Name: cmp.Or(g.name, s.name), Heading: s.price.heading, Days: sortedDays, Seconds: seconds,
				Values: b.gather(&s.price, g.rows), Close: b.gather(s.close, g.rows), Volume: b.gather(s.volume, g.rows),
				HeadedReturns: s.price.Role == header.Return, Percent: b.numbers[s.price.index].percent, Assumed: s.assumed,
			}
			if len(sources) == 1 && len(g.rows) > 0 {
				c.Currency = cell.CurrencyCode(b.currencies[b.rows.at(int(g.rows[0])).symbol])
			}
			// In a long table, one symbol may lack what the others have.
			if isBlank(c.Values) && !isBlank(c.Close) {
				c.Values, c.Close, c.Heading = c.Close, nil, s.close.heading
			}
			if isBlank(c.Volume) {
				c.Volume = nil
			}
			columns = append(columns, c)
			if len(groups) == 1 && len(sources) > 1 {
				b.numbers[s.price.index].values = paged[float64]{} // lets a wide table's memory be reused
			}
		}
	}
	return columns, nil
}

func isBlank(values []float64) bool {
	return !slices.ContainsFunc(values, func(v float64) bool { return !math.IsNaN(v) })
}

// usableSources leaves out columns of text, and gives up an adjusted close that is never filled in.
func (b *block) usableSources() []source {
	seen := func(c *field) cell.Marks {
		if c == nil {
			return 0
		}
		return b.numbers[c.index].seen
	}
	var usable []source
	for _, s := range b.series {
		if !seen(&s.price).HasNumber() && seen(s.close).HasNumber() {
			s.price, s.close = *s.close, nil
		}
		if !seen(s.close).HasNumber() {
			s.close = nil
		}
		if !seen(s.volume).HasNumber() {
			s.volume = nil
		}
		if seen(&s.price).HasNumber() || !seen(&s.price).Has(cell.Text) {
			usable = append(usable, s)
		}
	}
	return usable
}

func (b *block) groups() []group {
	if b.symbol == none || b.symbolGuessed && !b.datesRepeat() {
		all := make([]int32, b.rows.len())
		for i := range all {
			all[i] = int32(i)
		}
		return []group{{rows: all}}
	}
	sizes := make([]int, len(b.symbols.names))
	for i := range b.rows.len() {
		sizes[b.rows.at(i).symbol]++
	}
	groups := make([]group, len(sizes))
	for id, name := range b.symbols.names {
		groups[id] = group{name, make([]int32, 0, sizes[id])}
	}
	for i := range b.rows.len() {
		g := &groups[b.rows.at(i).symbol]
		g.rows = append(g.rows, int32(i))
	}
	return groups
}

// datesRepeat reports whether a good part of the rows share their date with a row of another symbol.
func (b *block) datesRepeat() bool {
	first, repeats := map[cell.Stamp]int32{}, 0
	for i := range min(b.rows.len(), MaxRows) {
		r := b.rows.at(i)
		if symbol, ok := first[r.stamp]; !ok {
			first[r.stamp] = r.symbol
		} else if symbol != r.symbol {
			repeats++
		}
	}
	return repeats > 1 && 20*repeats > len(first)
}

// sort puts rows in order of time, keeping the order of the file among equals, and returns their times.
func (b *block) sort(rows, days []int32) (sortedDays, seconds []int32) {
	if days == nil {
		return nil, nil
	}
	byTime := func(i, j int32) int {
		if days[i] != days[j] {
			return int(days[i] - days[j])
		}
		return cmp.Or(int(b.rows.at(int(i)).stamp.Second-b.rows.at(int(j)).stamp.Second), int(i-j))
	}
	slices.SortFunc(rows, byTime)
	sortedDays, seconds = make([]int32, len(rows)), make([]int32, len(rows))
	for k, i := range rows {
		sortedDays[k], seconds[k] = days[i], b.rows.at(int(i)).stamp.Second
	}
	return sortedDays, seconds
}

func (b *block) gather(c *field, rows []int32) []float64 {
	if c == nil {
		return nil
	}
	from := &b.numbers[c.index].values
	values := make([]float64, len(rows))
	for k, i := range rows {
		values[k] = *from.at(int(i))
	}
	return values
}
