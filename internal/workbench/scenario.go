package workbench

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/tailpath/tailpath/finance/risk"
	"github.com/tailpath/tailpath/internal/text"
)

// A Waypoint bounds the market's simple return from today to a trading day. A nil end is open.
type Waypoint struct {
	Day  int      `json:"day"`
	Low  *float64 `json:"low"`
	High *float64 `json:"high"`
}

// ParseWaypoint reads DAY:LOW..HIGH, where either end may be left out.
func ParseWaypoint(s string) (Waypoint, error) {
	day, bounds, _ := strings.Cut(s, ":")
	number, err := strconv.Atoi(strings.TrimSpace(day))
	low, high, ok := parseRange(bounds, text.ParseFraction)
	if err != nil || !ok {
		return Waypoint{}, fmt.Errorf("%q is not DAY:LOW..HIGH; write it like 21:..-15%% or 63:-30%%..-20%%", s)
	}
	return Waypoint{number, low, high}, nil
}

// parseRange reads LOW..HIGH. An end that is left out is nil.
func parseRange(s string, parse func(string) (float64, error)) (low, high *float64, ok bool) {
	from, to, ok := strings.Cut(s, "..")
	end := func(typed string) *float64 {
		if strings.TrimSpace(typed) == "" {
			return nil
		}
		v, err := parse(typed)
		ok = ok && err == nil
		return &v
	}
	low, high = end(from), end(to)
	return low, high, ok && !strings.HasPrefix(to, ".")
}

func (w Waypoint) String() string {
	end := func(v *float64) string {
		if v == nil {
			return ""
		}
		return text.Fraction(*v)
	}
	return fmt.Sprintf("%d:%s..%s", w.Day, end(w.Low), end(w.High))
}

// Bounds returns the ends, an open one as an infinity.
func (w Waypoint) Bounds() (low, high float64) {
	low, high = math.Inf(-1), math.Inf(1)
	if w.Low != nil {
		low = *w.Low
	}
	if w.High != nil {
		high = *w.High
	}
	return low, high
}

func (w Waypoint) validate(horizon int) error {
	reason := ""
	switch low, high := w.Bounds(); {
	case w.Day < 1 || w.Day > horizon:
		reason = fmt.Sprintf("day %d is outside the horizon; use a day from 1 to %d", w.Day, horizon)
	case w.Low == nil && w.High == nil:
		reason = "it has no bound; give a low end, a high end or both"
	case !(low < high):
		reason = fmt.Sprintf("no return on day %d can meet it; the low end must be below the high end", w.Day)
	case high <= -1:
		reason = fmt.Sprintf("no return on day %d can meet it, as a price cannot fall by 100%%; write 15%% as 15%% or 0.15", w.Day)
	default:
		return nil
	}
	return badFlag("waypoint", "%s: %s", w.String(), reason)
}

func (r RiskRequest) scenario() risk.Scenario {
	s := risk.Scenario{Horizon: r.Horizon, Fall: r.Fall}
	for _, w := range r.Waypoints {
		low, high := w.Bounds()
		s.Waypoints = append(s.Waypoints, risk.Waypoint{Day: w.Day, Low: low, High: high})
	}
	return s
}
