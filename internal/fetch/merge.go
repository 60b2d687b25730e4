package fetch

import (
	"cmp"
	"math"
	"slices"
)

// samePrice is the relative difference below which two downloads of a price agree. Yahoo's
// adjusted closes wobble in the seventh digit; a one-cent dividend on $500 moves them by 2e-5.
const samePrice = 5e-6

// merge returns what the cache should hold after a download. It fails if that would lose
// cached prices, leave a hole, or join prices that were adjusted on different days.
func merge(cached, fresh *History) (*History, bool) {
	shared, agree := compare(cached, fresh)
	adjusts := services[fresh.Symbol.Provider].adjusts
	switch {
	case fresh.Unadjusted && !cached.Unadjusted:
		return nil, false
	case !adjusts && cached.Asked.meets(fresh.Asked), adjusts && agree:
		return splice(cached, fresh), true
	case fresh.Asked.covers(cached.Asked) && shared >= len(cached.Bars)-len(cached.Bars)/100:
		return fresh, true // providers do withdraw the odd day
	}
	return nil, false
}

// compare counts the days that both histories have, and reports whether they prove that no
// split or dividend came between the downloads: one would have changed every earlier price.
func compare(cached, fresh *History) (shared int, agree bool) {
	var same, different int
	for _, old := range cached.Bars {
		b, found := fresh.at(old.Date)
		if !found {
			continue
		}
		shared++
		switch {
		case old.Date == cached.Live: // bound to have moved
		case near(old.Close, b.Close) && near(old.Adjusted, b.Adjusted):
			same++
		default:
			different++
		}
	}
	return shared, same > 0 && different == 0 && cached.Unadjusted == fresh.Unadjusted
}

func near(a, b float64) bool { return math.Abs(a-b) <= samePrice*math.Abs(b) }

// splice lays the fresh prices over the cached ones. The result is as old as its latest price.
func splice(cached, fresh *History) *History {
	joined, old := *fresh, slices.Clone(cached.Bars)
	if fresh.Last() < cached.Last() {
		joined.Downloaded, joined.Live, joined.Unpriced = cached.Downloaded, cached.Live, cached.Unpriced
	} else {
		old = slices.DeleteFunc(old, func(b Bar) bool { return b.Date == cached.Live })
	}
	joined.Misadjusted = slices.Compact(slices.Sorted(slices.Values(slices.Concat(cached.Misadjusted, fresh.Misadjusted))))
	joined.Redated = cmp.Or(min(cached.Redated, fresh.Redated), cached.Redated, fresh.Redated)
	joined.Asked = cached.Asked.union(fresh.Asked)
	joined.Bars = ordered(append(old, fresh.Bars...))
	return &joined
}
