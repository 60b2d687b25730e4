package workbench

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/tailpath/tailpath/finance/portfolio"
	"github.com/tailpath/tailpath/finance/risk"
	"github.com/tailpath/tailpath/internal/setting"
	"github.com/tailpath/tailpath/internal/text"
)

// A Shock bounds the simple return of a series, a group or the book at the horizon. A nil end is open, and equal ends are exact.
type Shock struct {
	Name string   `json:"name"`
	Low  *float64 `json:"low"`
	High *float64 `json:"high"`
}

// ParseShock reads NAME=F or NAME=LOW..HIGH, where either end may be left out. The name may hold an equals sign, as GC=F does.
func ParseShock(s string) (Shock, error) {
	at := strings.LastIndexByte(s, '=')
	shock, ok := parseShock(s[:max(at, 0)], s[at+1:], text.ParseFraction)
	if !ok {
		return Shock{}, fmt.Errorf("%q is not NAME=F or NAME=LOW..HIGH; write it like JPM=-30%% or book=..-15%%", s)
	}
	return shock, nil
}

func parseShock(name, move string, parse func(string) (float64, error)) (s Shock, ok bool) {
	if s.Name = strings.TrimSpace(name); !strings.Contains(move, "..") {
		v, err := parse(move)
		return Shock{s.Name, &v, &v}, err == nil && s.Name != ""
	}
	s.Low, s.High, ok = parseRange(move, parse)
	return s, ok && s.Name != "" && (s.Low != nil || s.High != nil)
}

// Bounds returns the ends, an open one as an infinity.
func (s Shock) Bounds() (low, high float64) { return Waypoint{Low: s.Low, High: s.High}.Bounds() }

// Exact reports whether the shock is one return and not a range.
func (s Shock) Exact() bool { return s.Low != nil && s.High != nil && *s.Low == *s.High }

func (s Shock) String() string { return s.bounded().String() }

func (s Shock) bounded() risk.Shock {
	low, high := s.Bounds()
	return risk.Shock{Name: s.Name, Low: low, High: high}
}

func (s Shock) check() error {
	switch low, high := s.Bounds(); {
	case s.Low == nil && s.High == nil:
		return fmt.Errorf("%s has no bound; give a return or a range", s.Name)
	case !(low <= high):
		return fmt.Errorf("%s runs from high to low; write %s", s, Shock{s.Name, s.High, s.Low})
	case !strings.EqualFold(s.Name, portfolio.WholeBook) && (high <= -1 || s.Low != nil && low < -1):
		return fmt.Errorf("%s: a price cannot fall by 100%% or more; write a fall of 30%% as -30%% or -0.3", s)
	}
	return nil
}

// A StressScenario is some shocks that hold together, or else a span of the past.
type StressScenario struct {
	Name    string          `json:"name"`
	Shocks  []Shock         `json:"shocks"`
	Horizon int             `json:"horizon"` // trading days; 0 is the request's
	Replay  *portfolio.Span `json:"replay,omitempty"`
}

// A StressRequest asks for losses under shocks. With no shock, file, waypoint or fall it asks for the built-in scenarios.
// Start from [DefaultStress].
type StressRequest struct {
	// Risk names the model and the book. Its waypoints and its fall hold in every scenario, and MaxPaths 0 leaves the limit to the engine.
	Risk      RiskRequest `json:"risk,omitzero"`
	Shocks    []Shock     `json:"shocks,omitempty"`
	Scenarios string      `json:"scenarios,omitempty"` // a file
}

// DefaultStress returns the request for the built-in scenarios.
func DefaultStress() StressRequest { return DefaultRisk().Stress() }

// Stress returns the request for the built-in scenarios on the same model, book and horizon.
func (r RiskRequest) Stress() StressRequest {
	r.Fall, r.Waypoints, r.Method, r.Partial, r.ByWindow = 0, nil, risk.Guided, nil, false
	if r.MaxPaths == risk.DefaultMaxPaths {
		r.MaxPaths = 0
	}
	return StressRequest{Risk: r}
}

// OwnSettings are those that a risk request lacks.
func (r *StressRequest) OwnSettings() setting.List {
	return setting.List{
		setting.Many(&r.Shocks, "shock", setting.New("NAME=F", ParseShock, Shock.String).Checked(Shock.check),
			"the return of a series, a group or book at the horizon: JPM=-30% exactly, or a range as in book=..-15%"),
		setting.Of(&r.Scenarios, "scenarios", setting.File, "a table of scenario, name, shock and, optionally, horizon"),
	}
}

// Settings declares the request's settings.
func (r *StressRequest) Settings() setting.List {
	crisis := r.Risk.CrisisSettings()
	return slices.Concat(r.OwnSettings(), setting.List{modelSetting(&r.Risk.Model)}, r.Risk.BookSettings(), r.Risk.Fit.Settings(),
		crisis.Except("fall", "method", "max-paths"), setting.List{
			setting.Of(&r.Risk.Fall, "fall", marketFall.Or("none"), "the least that the market has lost by the last day"),
			setting.Of(&r.Risk.MaxPaths, "max-paths", pathLimit.Or("what takes a few seconds"), "stop, with a warning, after this many paths"),
		})
}

// Args returns the flags that reproduce the request.
func (r StressRequest) Args() []string { return r.Settings().Args() }

// Inputs returns a risk request that names the same files, for [LoadRiskInputs].
func (r StressRequest) Inputs() RiskRequest {
	req := r.Risk
	req.MaxPaths = cmp.Or(req.MaxPaths, risk.DefaultMaxPaths)
	if r.Scenarios != "" {
		req.Horizon = risk.MaxHorizon // each scenario checks the waypoints against its own
	}
	return req
}

// Validate refuses settings that are impossible whatever the data.
func (r StressRequest) Validate() error {
	if len(r.Shocks) > risk.MaxShocks {
		return badFlag("shock", "%d are given; the limit is %d", len(r.Shocks), risk.MaxShocks)
	}
	return cmp.Or(r.Settings().Check(), r.Inputs().Validate())
}

// Typed returns the scenario that the request states by itself, if any.
func (r StressRequest) Typed() []StressScenario {
	if len(r.Shocks) == 0 && (r.Scenarios != "" || r.Risk.Fall == 0 && len(r.Risk.Waypoints) == 0) {
		return nil
	}
	var words []string
	for _, s := range r.Shocks {
		words = append(words, s.String())
	}
	for _, w := range r.Risk.Waypoints {
		words = append(words, "day "+w.String())
	}
	if r.Risk.Fall != 0 {
		words = append(words, "fall "+text.Fraction(r.Risk.Fall))
	}
	return []StressScenario{{Name: strings.Join(words, ", "), Shocks: r.Shocks}}
}
