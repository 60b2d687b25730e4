package workbench

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/tailpath/tailpath/finance/risk"
	"github.com/tailpath/tailpath/internal/read/records"
)

// maxScenarios is the most in a file.
const maxScenarios = 1000

// LoadScenarios reads a table of scenario, name, shock and horizon. Rows of one scenario hold together, wherever they
// stand, and a row without one belongs to the scenario above. With an empty path there are none.
func LoadScenarios(ctx context.Context, src Source, path string) (scenarios []StressScenario, err error) {
	if path == "" {
		return nil, nil
	}
	t, _, err := LoadRecords(ctx, src, path, "scenario", "name|series|symbol|ticker|asset|group", "shock|return|move", "horizon|days?")
	if err != nil {
		return nil, err
	}
	at := -1
	for _, row := range t.Rows {
		if name := row.Text("scenario"); name != "" {
			if at = slices.IndexFunc(scenarios, func(s StressScenario) bool { return strings.EqualFold(s.Name, name) }); at < 0 {
				at, scenarios = len(scenarios), append(scenarios, StressScenario{Name: name})
			}
		}
		switch {
		case at < 0:
			return nil, row.Errorf("the row has no scenario; give it a name")
		case len(scenarios) > maxScenarios:
			return nil, row.Errorf("the file passes the limit of %d scenarios", maxScenarios)
		}
		if err := scenarios[at].addRow(row); err != nil {
			return nil, err
		}
	}
	if len(scenarios) == 0 {
		return nil, fmt.Errorf("%s holds no scenario; add a row like: banks,JPM,-30%%", path)
	}
	return scenarios, nil
}

func (s *StressScenario) addRow(row records.Row) error {
	shock, err := shockOf(row)
	if err != nil {
		return err
	}
	if s.Shocks = append(s.Shocks, shock); len(s.Shocks) > risk.MaxShocks {
		return row.Errorf("%s passes the limit of %d shocks", s.Name, risk.MaxShocks)
	}
	switch days, err := row.Number("horizon"); {
	case err != nil || strings.Trim(row.Text("horizon"), "-–—") == "":
		return err
	case days.Value != math.Trunc(days.Value) || days.Value < 1 || days.Value > risk.MaxHorizon:
		return row.Errorf("the horizon %s is not a whole number of trading days from 1 to %d", row.Text("horizon"), risk.MaxHorizon)
	case s.Horizon != 0 && s.Horizon != int(days.Value):
		return row.Errorf("%s has a horizon of %d days above, and %g here; give a scenario one", s.Name, s.Horizon, days.Value)
	default:
		s.Horizon = int(days.Value)
		return nil
	}
}

// shockOf reads a row's shock. Each end of a range is a number as the table writes them.
func shockOf(row records.Row) (Shock, error) {
	name, typed := row.Text("name"), row.Text("shock")
	s, ok := parseShock(name, strings.Replace(typed, "…", "..", 1), func(end string) (float64, error) {
		n, err := row.NumberIn("shock", strings.TrimSpace(end))
		if err == nil && !n.Mark.IsNumber() {
			err = strconv.ErrSyntax
		}
		if !n.Percent && row.Headed("shock", "bp bps") {
			n.Value /= 1e4
		}
		return n.Value, err
	})
	switch err := s.check(); {
	case name == "":
		return s, row.Errorf("the row has no name; give a series, a group or book")
	case !ok:
		return s, row.Errorf("the shock %q is not a return or a range; write it like -30%% or ..-15%%", typed)
	case err != nil:
		return s, row.Errorf("%v", err)
	}
	return s, nil
}
