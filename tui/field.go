package tui

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/tailpath/tailpath/data"
	"github.com/tailpath/tailpath/diag"
	"github.com/tailpath/tailpath/internal/setting"
	"github.com/tailpath/tailpath/internal/text"
	"github.com/tailpath/tailpath/internal/workbench"
	"github.com/tailpath/tailpath/tui/internal/widget"
)

// bind returns a field for a value that no request holds.
func bind[T comparable](label string, p *T, t setting.Type[T], help string) widget.Field {
	return field(setting.Of(p, label, t, strings.TrimSuffix(help, ".")))
}

// fields returns the form of some settings, in which a series is one of those that are open, or a contract's symbol.
func (a *app) fields(lists ...setting.List) (fields []widget.Field) {
	for _, s := range slices.Concat(lists...) {
		if s.Role == setting.NamesSeries {
			s.Choices = a.seriesNames()
		}
		fields = append(fields, field(s))
	}
	return fields
}

// listItem matches up to the next semicolon, or comma that does not separate thousands.
var listItem = regexp.MustCompile(`(?:\d(?:,\d{3}\b)+|[^,;])+`)

func field(s setting.Setting) widget.Field {
	f := widget.Field{
		Setting: s.Name, Label: setting.Label(s.Name), Value: strings.Join(s.Shown(), ", "), Empty: s.Empty, Choices: s.Choices,
		Help: text.Capital(s.Help) + ".",
	}
	switch {
	case s.Repeats:
		f.Empty, f.Choices, f.Help = cmp.Or(s.Empty, "none"), nil, f.Help+" Several go between commas."
	case s.Role == setting.IsSwitch:
		f.Value, f.Choices = map[string]string{"false": "no", "true": "yes"}[f.Value], []string{"no", "yes"}
	case s.Role == setting.NamesFile:
		f.Empty = cmp.Or(s.Empty, "no file")
	case s.Empty != "" && s.Choices != nil && !slices.Contains(s.Choices, s.Empty):
		f.Choices = append([]string{""}, s.Choices...)
	}
	f.Set = func(typed string) error {
		items := []string{typed}
		if f.Empty != "" && (typed == "" || typed == f.Empty && !slices.Contains(s.Choices, typed)) {
			items = nil
		} else if s.Repeats {
			items = listItem.FindAllString(typed, -1)
		}
		return store(s, items)
	}
	return f
}

// store gives a setting the typed values, or leaves it as it was.
func store(s setting.Setting, typed []string) error {
	before := s.Shown()
	s.Clear()
	for _, item := range typed {
		item, err := inFull(s, strings.TrimSpace(item))
		if err == nil && (item != "" || !s.Repeats) {
			err = s.Set(item)
		}
		if err != nil {
			s.Clear()
			for _, item := range before {
				_ = s.Set(item) // it reads what it shows
			}
			return err
		}
	}
	return nil
}

// inFull spells out the short forms that a form takes and a flag does not.
func inFull(s setting.Setting, typed string) (string, error) {
	switch s.Role {
	case setting.IsSwitch:
		answer, err := complete(typed, []string{"no", "yes"})
		return strconv.FormatBool(answer == "yes"), err
	case setting.IsChoice:
		return complete(typed, s.Choices)
	case setting.NamesSeries:
		name, err := complete(typed, s.Choices)
		if _, isContract := data.ParseContract(typed); err != nil && (isContract || s.Choices == nil) {
			return typed, nil
		}
		return name, err
	case setting.NamesFile:
		return widget.ExpandHome(typed), nil
	case setting.StartsSpan:
		first, _, err := parsePeriod(typed)
		return first.String(), err
	case setting.EndsSpan:
		_, last, err := parsePeriod(typed)
		return last.String(), err
	}
	return typed, nil
}

// complete takes a choice, or the start of just one, in any letter case.
func complete(typed string, choices []string) (string, error) {
	if i := slices.IndexFunc(choices, func(name string) bool { return strings.EqualFold(name, typed) }); i >= 0 {
		return choices[i], nil
	}
	begun := slices.DeleteFunc(slices.Clone(choices), func(name string) bool {
		return !strings.HasPrefix(strings.ToLower(name), strings.ToLower(typed))
	})
	if len(begun) != 1 {
		return "", fmt.Errorf("%q is not one of %s", typed, text.List(choices, 8))
	}
	return begun[0], nil
}

// worded gives an error or a warning with its settings spelt as the forms' labels.
func worded(err error) string { return diag.Of(err).Text(setting.Label) }

// reason words an error for a place beside its setting's field.
func reason(err error) string {
	return strings.TrimPrefix(worded(err), setting.Label(diag.Of(err).Setting)+": ")
}

// blame shows each error beside the field that it refuses or names as the remedy, and reports whether any was.
func blame(fields []widget.Field, errs ...error) (placed bool) {
	for i := range fields {
		for _, err := range errs {
			if err == nil || fields[i].Setting == "" || diag.Of(err).Setting != fields[i].Setting {
				continue
			}
			if fields[i].Problem, placed = "the error points here", true; workbench.IsRefusal(err) {
				fields[i].Problem = reason(err)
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
func (a *app) edit(title string, fields func(draft *analysis) []widget.Field) *widget.Form {
	draft := a.analysis
	var refused error
	return a.ask(title, func() []widget.Field {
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
