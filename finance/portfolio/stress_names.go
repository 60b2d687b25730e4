package portfolio

import (
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/tailpath/tailpath/diag"
	"github.com/tailpath/tailpath/finance/risk"
	"github.com/tailpath/tailpath/internal/text"
)

// What a shock may name, unless a series or a group is spelt just so.
const (
	WholeBook = "book"   // its profit as a share of NAV: a reverse stress test
	Market    = "market" // the model's
	Longs     = "longs"  // the stocks that are held long, weighted equally
	Shorts    = "shorts" // likewise
)

// groupPrefix marks a group that has a series' name.
const groupPrefix = "group:"

// UnknownName is the kind of error for a shock on something that is not there. Its subject is the name.
const UnknownName diag.Kind = "unknown_name"

// Resolve returns the shock with its name spelt as the model or the book does, and with its weights if it is on more than a series.
func (t *StressTest) Resolve(s risk.Shock) (risk.Shock, error) {
	if s.Weights != nil {
		return s, nil
	}
	typed := s
	refuse := func(kind diag.Kind, format string, args ...any) (risk.Shock, error) {
		return s, diag.New(kind, typed.Name, "{shock} %s: %v", typed, diag.New(kind, "", format, args...))
	}
	series, group, word := t.names.Find(s.Name), t.findGroup(s.Name), strings.ToLower(s.Name)
	var position Position
	if t.book != nil {
		position, _ = t.book.Find(s.Name)
	}
	switch {
	case series == s.Name && series != "":
	case s.Name == WholeBook || word == WholeBook && series == "" && group == "":
		if t.book == nil {
			return refuse(diag.BadSetting, "it needs a book; add {holdings} FILE")
		}
		if t.book.NAV <= 0 {
			return refuse(diag.BadInput, "it is a share of NAV, and the holdings add up to %.2f; give {nav}", t.book.NAV)
		}
		s.Name, s.Weights = WholeBook, t.book.Units()
		for column := range s.Weights {
			s.Weights[column] /= t.book.NAV
		}
		return s, nil // with leverage, more than the NAV can be lost
	case group != "" && (group == s.Name || series == ""):
		s.Name, s.Weights = group, equalWeights(t.groups[group])
	case series != "":
		s.Name = series
	case position.Name != "":
		s.Name, s.Weights = position.Name, map[string]float64{position.Column: position.Sized(1).Units}
	case word == Market:
		s.Name = t.model.Market.Name
	case (word == Longs || word == Shorts) && t.book != nil:
		if s.Name, s.Weights = word, equalWeights(t.side(word == Shorts)); len(s.Weights) == 0 {
			return refuse(diag.BadInput, "the book holds no such stock")
		}
	default:
		return refuse(UnknownName, "%q is neither a series nor a group; %s", s.Name, t.choices())
	}
	if s.High <= -1 || s.Low < -1 && !math.IsInf(s.Low, -1) {
		return refuse(diag.BadInput, "%s cannot fall by 100%% or more; write a fall of 30%% as -30%% or -0.3", s.Name)
	}
	return s, nil
}

// findGroup returns the one group that a name means, in any letter case, or "".
func (t *StressTest) findGroup(name string) (found string) {
	for _, name := range []string{name, strings.TrimPrefix(name, groupPrefix)} {
		if _, ok := t.groups[name]; ok {
			return name
		}
	}
	for group := range t.groups {
		if strings.EqualFold(group, strings.TrimPrefix(name, groupPrefix)) {
			if found != "" {
				return ""
			}
			found = group
		}
	}
	return found
}

// side returns the series of the stocks that are held long or short, but not the market.
func (t *StressTest) side(short bool) (series []string) {
	for _, p := range t.book.Positions {
		if p.Kind == Stock && p.Size != 0 && p.Size < 0 == short && p.Series != t.model.Market.Name {
			series = append(series, p.Series)
		}
	}
	slices.Sort(series)
	return slices.Compact(series)
}

func equalWeights(series []string) map[string]float64 {
	weights := make(map[string]float64, len(series))
	for _, name := range series {
		weights[name] = 1 / float64(len(series))
	}
	return weights
}

func (t *StressTest) choices() diag.Message {
	if len(t.groups) == 0 {
		return diag.New(UnknownName, "", "the series are %s, and {groups} or {group-by} would add groups", text.List(t.series, 8))
	}
	return diag.New(UnknownName, "", "the series are %s, and the groups %s", text.List(t.series, 8), text.List(slices.Sorted(maps.Keys(t.groups)), 12))
}
