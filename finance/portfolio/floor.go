package portfolio

import (
	"github.com/tailpath/tailpath/diag"
	"github.com/tailpath/tailpath/finance/risk"
	"github.com/tailpath/tailpath/internal/text"
)

// A Drawdown is how far a book falls below today's NAV on the way to the horizon. It is measured at each day's close.
type Drawdown struct {
	Floor            float64 `json:"floor"`             // as a share of today's NAV
	FloorProbability float64 `json:"floor_probability"` // that the NAV is at or below it on some day
	FloorSE          float64 `json:"floor_probability_se"`
	WorstLoss        float64 `json:"worst_loss"` // the mean of each path's largest loss, or 0 where it never loses
	WorstLossP95     float64 `json:"worst_loss_p95"`
}

func (b *Book) checkFloor() error {
	switch floor := b.valuer.Floor; {
	case floor == nil:
	case !(*floor >= 0 && *floor < 1):
		return diag.New(diag.BadSetting, "", "{floor} is %s; it must be a share of today's NAV below 100%%, such as 85%%", text.Fraction(*floor))
	case b.NAV <= 0:
		return diag.New(diag.BadInput, "", "{floor} is a share of NAV, and the holdings add up to %.2f; give {nav}", b.NAV)
	}
	return nil
}

// drawdown is nil without a floor, and on paths that were not valued daily for this very book.
func (b *Book) drawdown(paths *risk.Book) *Drawdown {
	floor, units := b.valuer.Floor, b.Units()
	if floor == nil {
		return nil
	}
	for _, c := range paths.Contributions {
		if c.Value != units[c.Name] {
			return nil
		}
	}
	probability, se, ok := paths.Touches((1 - *floor) * b.NAV)
	if !ok {
		return nil
	}
	return &Drawdown{*floor, probability, se, paths.Worst.Shortfall(0), paths.Worst.Quantile(0.95)}
}
