// Package plansize holds the limits on the size of an execution problem.
package plansize

import (
	"fmt"

	"github.com/tailpath/tailpath/internal/text"
)

// The most periods and assets of a problem.
const (
	MaxPeriods = 10_000
	MaxAssets  = 500
)

const (
	maxPositions = 200_000   // assets × periods
	maxRiskCells = 5_000_000 // assets² × periods, with a risk matrix
)

// Check refuses a problem that is too large, before anything is built for it.
func Check(periods, assets int, risk bool) error {
	switch {
	case periods < 1 || periods > MaxPeriods:
		return fmt.Errorf("periods is %s; it must be from 1 to %s", text.Count(periods), text.Count(MaxPeriods))
	case assets < 1 || assets > MaxAssets:
		return fmt.Errorf("assets has %s entries; it must have from 1 to %d", text.Count(assets), MaxAssets)
	}
	most := maxPositions / assets
	if risk {
		most = min(most, maxRiskCells/(assets*assets))
	}
	if periods > most {
		return fmt.Errorf("periods is %s, past the limit of %s for %d assets; use fewer periods or split the basket",
			text.Count(periods), text.Count(most), assets)
	}
	return nil
}
