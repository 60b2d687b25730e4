package tui

import (
	"strings"

	"github.com/tailpath/tailpath/finance/risk"
	"github.com/tailpath/tailpath/tui/internal/widget"
)

// firstColumns are the keys of the columns that the first release's workspaces sort by, by their place.
var firstColumns = map[string]string{
	"Positions": "name value lrmes se lrmes_beta expected_loss share",
	"Assets":    "name lrmes se loss_p05 loss_p50 loss_p95 capped_share beta lrmes_beta srisk",
	"Series":    "name beta flags",
	"Orders":    "name shares value share_of_position loss_change",
}

// migrate brings a workspace of the first release, which names no loss model, to the present form.
// Its figures stay as they were left.
func (w *workspace) migrate() {
	if w.Risk.LossModel != "" {
		return
	}
	w.Risk.LossModel, w.early = risk.DCC, true
	hasBook := w.hasBookFile() || len(w.Edits) > 0
	for _, v := range w.Views {
		for name, p := range v.Panels {
			keys := strings.Fields(firstColumns[name])
			if name == "Positions" && !hasBook {
				keys = strings.Fields(firstColumns["Assets"])
			}
			if p.SortBy > 0 && p.SortBy <= len(keys) {
				p.SortKey = keys[p.SortBy-1]
				v.Panels[name] = p
			}
		}
	}
}

// lossModelActions offers the calibrated model while the book rests on the other.
func (a *app) lossModelActions() []widget.Action {
	if a.analysis.Risk.LossModel != risk.DCC {
		return nil
	}
	return []widget.Action{{Keys: "M", Hint: "calibrated model", Help: "change to the calibrated loss model", Do: func() {
		a.analysis.Risk.LossModel = risk.Calibrated
		a.say("The loss model is now calibrated; u goes back.")
	}}}
}
