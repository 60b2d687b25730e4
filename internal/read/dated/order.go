package dated

import (
	"slices"
	"strings"

	"github.com/tailpath/tailpath/diag"
	"github.com/tailpath/tailpath/internal/read/cell"
	"github.com/tailpath/tailpath/internal/read/sheet"
)

// minEvidence is the fewest rows whose pattern may decide the order of day and month.
const minEvidence = 6

// A reading is a column's dates in one order.
type reading struct {
	order cell.Order
	days  []int32
}

// days returns each row's day. Of the orders in which every date is real it takes the one
// asked for, else the only one in which the rows are in sequence, else the only one in which
// they are evenly spaced.
func (b *block) days(groups []group, asked cell.Order) ([]int32, error) {
	if b.date == none {
		return nil, nil
	}
	stamp := func(i int) cell.Stamp { return b.rows.at(i).stamp }
	var readings []reading
	var failed []int
	for _, order := range cell.Orders {
		days, row := cell.Days(b.rows.len(), stamp, order)
		if b.example == "" || days != nil && order == asked {
			return days, nil
		}
		if days == nil {
			failed = append(failed, int(b.rows.at(row).line))
		} else if !slices.ContainsFunc(readings, func(r reading) bool { return slices.Equal(r.days, days) }) {
			readings = append(readings, reading{order, days})
		}
	}
	if len(readings) == 0 {
		return nil, sheet.Errorf(max(failed[0], failed[1]), "the dates are month first on line %d and day first on line %d; write them all one way", failed[0], failed[1])
	}
	for _, fits := range []func([]int32, []group) bool{inSequence, evenlySpaced} {
		fitting := slices.DeleteFunc(slices.Clone(readings), func(r reading) bool { return !fits(r.days, groups) })
		if len(fitting) > 0 && b.rows.len() >= minEvidence*len(groups) {
			readings = fitting
		}
	}
	if len(readings) > 1 {
		return nil, errWhichOrder(b.example, readings)
	}
	return readings[0].days, nil
}

func errWhichOrder(example string, readings []reading) error {
	names := map[cell.Order]string{cell.DayFirst: "day first", cell.MonthFirst: "month first", cell.YearFirst: "year first"}
	var ways, settings []string
	for _, r := range readings {
		ways, settings = append(ways, names[r.order]), append(settings, "{date-order} "+string(r.order))
	}
	return diag.New(diag.BadInput, "", "dates such as %s are ambiguous: they can be read %s; give "+strings.Join(settings, " or "), sheet.Quote(example), strings.Join(ways, " or "))
}

func inSequence(days []int32, groups []group) bool {
	for _, g := range groups {
		rises, falls := false, false
		for k := 1; k < len(g.rows); k++ {
			step := days[g.rows[k]] - days[g.rows[k-1]]
			rises, falls = rises || step > 0, falls || step < 0
		}
		if rises && falls {
			return false
		}
	}
	return true
}

// evenlySpaced reports whether steps of the usual length, give or take a weekend and a holiday,
// cover most of the time from the first date to the last.
func evenlySpaced(days []int32, _ []group) bool {
	distinct := slices.Compact(slices.Sorted(slices.Values(days)))
	if len(distinct) < minEvidence {
		return true
	}
	steps := make([]int32, len(distinct)-1)
	for i := range steps {
		steps[i] = distinct[i+1] - distinct[i]
	}
	slices.Sort(steps)
	var covered int32
	for _, step := range steps {
		if step <= steps[len(steps)/2]+4 {
			covered += step
		}
	}
	return 5*covered >= 4*(distinct[len(distinct)-1]-distinct[0])
}
