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
	maxPositions = 200_000    // assets × periods
	maxRiskCells = 40_000_000 // assets² × periods, with a risk matrix or constraints
)

// Past MaxDenseCells assets² × periods, a problem may have only MaxTies constraints × periods.
const (
	MaxConstraints = 50
	MaxDenseCells  = 5_000_000
	MaxTies        = 2_000
)

// CheckConstraints refuses more constraints than a problem of a valid size may have.
func CheckConstraints(periods, assets, constraints int) error {
	most := min(MaxConstraints, maxPositions/periods)
	if assets*assets*periods > MaxDenseCells {
		most = min(most, MaxTies/periods)
	}
	if constraints > most {
		return fmt.Errorf("there are %d constraints, past the limit of %d for %d assets over %s periods; use fewer, or fewer periods",
			constraints, most, assets, text.Count(periods))
	}
	return nil
}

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
