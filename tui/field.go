package tui

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/tailpath/tailpath/diag"
	"github.com/tailpath/tailpath/internal/text"
	"github.com/tailpath/tailpath/internal/workbench"
	"github.com/tailpath/tailpath/tui/internal/widget"
)

// A codec reads and writes one kind of setting as it is typed.
type codec[T any] struct {
	parse   func(string) (T, error)
	format  func(T) string
	choices []string
	empty   string // what an empty field means, if it may be empty
}

// bind returns a field that edits *p. Its label is the setting's flag, capitalised and with spaces.
func bind[T any](label string, p *T, c codec[T], help string) widget.Field {
	return widget.Field{Label: label, Value: c.format(*p), Empty: c.empty, Help: help, Choices: c.choices, Set: func(s string) error {
		v, err := c.parse(s)
		if err == nil {
			*p = v
		}
		return err
	}}
}

var (
	fraction       = codec[float64]{parse: text.ParseFraction, format: text.Fraction}
	fractionOrNone = codec[float64]{parse: workbench.ParseOrNone, format: workbench.FormatOrNone}
	amount         = codec[float64]{parse: text.ParseAmount, format: grouped}
	words          = codec[string]{parse: func(s string) (string, error) { return s, nil }, format: func(s string) string { return s }}
	filePath       = codec[string]{parse: func(s string) (string, error) { return widget.ExpandHome(s), nil }, format: words.format}
	wholeNumber    = codec[int]{format: text.Count, parse: func(s string) (int, error) {
		v, err := text.ParseAmount(s)
		if err != nil || v != float64(int32(v)) {
			return 0, fmt.Errorf("%q is not a whole number within range", s)
		}
		return int(v), nil
	}}
	seedNumber = codec[uint64]{format: func(v uint64) string { return strconv.FormatUint(v, 10) }, parse: func(s string) (uint64, error) {
		v, err := strconv.ParseUint(s, 10, 64)
		if err != nil {
			return 0, fmt.Errorf("%q is not a whole number of zero or more", s)
		}
		return v, nil
	}}
	yesOrNo = codec[bool]{
		choices: []string{"no", "yes"},
		format:  func(v bool) string { return map[bool]string{false: "no", true: "yes"}[v] },
		parse: func(s string) (bool, error) {
			answer, err := oneOf("no", "yes").parse(s)
			return answer == "yes", err
		},
	}
)

// grouped writes a number in full, and a whole one with thousands separators.
func grouped(v float64) string {
	if v == math.Trunc(v) && math.Abs(v) <= maxPositionSize {
		return text.Fixed(v, 0)
	}
	return text.Exact(v)
}

// or lets a setting be left empty, which gives it the zero value and this meaning.
func or[T comparable](c codec[T], meaning string) codec[T] {
	var zero T
	parse, format := c.parse, c.format
	c.empty = meaning
	c.parse = func(s string) (T, error) {
		if s == "" || s == meaning {
			return zero, nil
		}
		return parse(s)
	}
	c.format = func(v T) string {
		if v == zero {
			return ""
		}
		return format(v)
	}
	return c
}

// suggesting offers choices, beside anything that can be typed.
func (c codec[T]) suggesting(choices ...string) codec[T] {
	c.choices = choices
	return c
}

// orElse says what an empty list means.
func (c codec[T]) orElse(meaning string) codec[T] {
	c.empty = meaning
	return c
}

// oneOf takes a choice, or the start of just one, in any letter case. An empty setting shows as the first.
func oneOf[T ~string](choices ...T) codec[T] {
	names := make([]string, len(choices))
	for i, choice := range choices {
		names[i] = string(choice)
	}
	return codec[T]{choices: names, format: func(v T) string { return string(cmp.Or(v, choices[0])) }, parse: func(s string) (T, error) {
		if i := slices.IndexFunc(names, func(name string) bool { return strings.EqualFold(name, s) }); i >= 0 {
			return choices[i], nil
		}
		begun := slices.DeleteFunc(slices.Clone(names), func(name string) bool {
			return !strings.HasPrefix(strings.ToLower(name), strings.ToLower(s))
		})
		if len(begun) != 1 {
			return "", fmt.Errorf("%q is not one of %s", s, text.List(names, 8))
		}
		return T(begun[0]), nil
	}}
}

// listItem matches up to the next semicolon, or comma that does not separate thousands.
var listItem = regexp.MustCompile(`(?:\d(?:,\d{3}\b)+|[^,;])+`)

// listOf reads items between commas.
func listOf[T any](parse func(string) (T, error), format func(T) string) codec[[]T] {
	return codec[[]T]{
		empty: "none",
		format: func(items []T) string {
			shown := make([]string, len(items))
			for i, item := range items {
				shown[i] = format(item)
			}
			return strings.Join(shown, ", ")
		},
		parse: func(s string) (items []T, err error) {
			for _, typed := range listItem.FindAllString(s, -1) {
				if typed = strings.TrimSpace(typed); typed != "" && typed != "none" {
					item, err := parse(typed)
					if err != nil {
						return nil, err
					}
					items = append(items, item)
				}
			}
			return items, nil
		},
	}
}

var wordList = listOf(words.parse, words.format)

// worded gives an error or a warning as the screens show it.
func worded(err error) string {
	return diag.Of(err).Text(func(setting string) string { return setting })
}

// reason words an error for a place beside its setting's field.
func reason(err error) string { return strings.TrimPrefix(worded(err), diag.Of(err).Setting+": ") }

// owns returns what to say beside a field if err is a job's refusal of its setting, or names that as the remedy.
func owns(field widget.Field, err error) (problem string, ok bool) {
	if err == nil {
		return "", false
	}
	problem = "the error points here"
	if workbench.IsRefusal(err) {
		problem = reason(err)
	}
	own, flag := strings.ReplaceAll(strings.ToLower(field.Label), " ", "-"), diag.Of(err).Setting
	return problem, flag == own || flag == "max-"+own || strings.HasPrefix(own, flag+"-")
}

// blame shows each refusal beside the field that it is about, and reports whether any was.
func blame(fields []widget.Field, errs ...error) (placed bool) {
	for i := range fields {
		for _, err := range errs {
			if reason, ok := owns(fields[i], err); ok {
				fields[i].Problem, placed = reason, true
			}
		}
	}
	return placed
}

// live makes fields that are bound to the analysis take only what leaves it valid.
func (a *app) live(fields []widget.Field, jobErrs ...error) []widget.Field {
	for i, field := range fields {
		fields[i].Set = func(s string) error {
			before := a.analysis
			err := field.Set(s)
			if err == nil {
				err = a.analysis.validate()
			}
			if err != nil {
				a.analysis = before
			}
			if workbench.IsRefusal(err) {
				return errors.New(reason(err))
			}
			return err
		}
	}
	blame(fields, jobErrs...)
	return fields
}

// edit shows a dialog whose fields change a copy of the analysis, which replaces it if it is valid.
func (a *app) edit(title string, fields func(draft *analysis) []widget.Field) {
	draft := a.analysis
	var refused error
	a.ask(title, func() []widget.Field {
		shown := fields(&draft)
		blame(shown, refused)
		return shown
	}, func() error {
		switch refused = draft.validate(); {
		case refused == nil:
			a.analysis = draft
		case blame(fields(&draft), refused):
			return errors.New("") // the reason stands beside its own field
		}
		return refused
	})
}
