// Package setting declares a job's settings once. The flag, the check, the form's field and the
// command that reproduces a request all follow from the declaration.
package setting

import (
	"slices"
	"strings"

	"github.com/tailpath/tailpath/diag"
	"github.com/tailpath/tailpath/internal/text"
)

// A Setting is a declaration bound to the field of one request.
type Setting struct {
	Traits
	Name    string // of the flag, without dashes
	Help    string // a phrase in lower case, without a full stop
	Repeats bool   // it holds a list, which Set adds to
	Default string // as the flag takes it; empty if there is none, or Empty describes it

	Set   func(text string) error // parses and stores one value
	Clear func()                  // stores the zero value
	Reset func()                  // stores the default
	Shown func() []string         // the values as a form shows them

	changed func() []string // the values as the flag takes them; none at the default
	check   func() error
	paths   func() []*string
}

// Of declares a setting with one value.
func Of[T comparable](field *T, name string, t Type[T], help string) Setting {
	var zero T
	unset := func() bool { return t.Empty != "" && *field == zero }
	s := Setting{Traits: t.Traits, Name: name, Help: help}
	if t.Empty == "" {
		s.Default = t.Format(t.usual)
	}
	s.Set = t.into(func(v T) { *field = v })
	s.Clear, s.Reset = func() { *field = zero }, func() { *field = t.usual }
	s.Shown = func() []string {
		if unset() {
			return nil
		}
		return []string{t.shown(*field)}
	}
	s.changed = func() []string {
		if text := t.Format(*field); text != t.Format(t.usual) {
			return []string{text}
		}
		return nil
	}
	s.check = func() error {
		if unset() {
			return nil
		}
		return t.check(*field)
	}
	s.paths = func() []*string { return pathsIn(t, field) }
	return s
}

// Many declares a setting whose flag may be repeated. The type's checks apply to each value.
func Many[T any](field *[]T, name string, t Type[T], help string) Setting {
	each := func(format func(T) string) func() []string {
		return func() (texts []string) {
			for _, v := range *field {
				texts = append(texts, format(v))
			}
			return texts
		}
	}
	s := Setting{Traits: t.Traits, Name: name, Help: help, Repeats: true, Shown: each(t.shown), changed: each(t.Format)}
	s.Set = t.into(func(v T) { *field = append(slices.Clip(*field), v) })
	s.Clear = func() { *field = nil }
	s.Reset = s.Clear
	s.check = func() error {
		for _, v := range *field {
			if err := t.check(v); err != nil {
				return err
			}
		}
		return nil
	}
	s.paths = func() (paths []*string) {
		*field = slices.Clone(*field) // copies of the request share the list
		for i := range *field {
			paths = append(paths, pathsIn(t, &(*field)[i])...)
		}
		return paths
	}
	return s
}

// Noting records in given that the setting was given, for one whose default means less than the same value typed.
func (s Setting) Noting(given *bool, otherwise string) Setting {
	set, reset, shown, changed := s.Set, s.Reset, s.Shown, s.changed
	s.Empty = otherwise
	s.Set = func(text string) error { *given = true; return set(text) }
	s.Reset = func() { *given = false; reset() }
	s.Clear = s.Reset
	s.changed = func() []string {
		if texts := changed(); texts != nil || !*given {
			return texts
		}
		return []string{s.Default}
	}
	s.Shown = func() []string {
		if s.changed() == nil {
			return nil
		}
		return shown()
	}
	return s
}

// FirstAndMore declares a setting that was released with one value and may now be repeated.
func FirstAndMore(first *string, more *[]string, name string, t Type[string], help string) Setting {
	one, rest := Of(first, name, t, help), Many(more, name, t, help)
	s := rest
	s.Set = func(text string) error {
		if *first == "" {
			return one.Set(text)
		}
		return rest.Set(text)
	}
	s.Clear = func() { *first, *more = "", nil }
	s.Reset = s.Clear
	s.Shown = func() []string { return append(one.changed(), rest.Shown()...) }
	s.changed = func() []string { return append(one.changed(), rest.changed()...) }
	s.paths = func() []*string { return append(one.paths(), rest.paths()...) }
	return s
}

func pathsIn[T any](t Type[T], field *T) []*string {
	if path, ok := any(field).(*string); ok && t.Role == NamesFile {
		return []*string{path}
	}
	return nil
}

// Label spells a setting as a form does: "max-gain" reads "Max gain".
func Label(name string) string {
	if slices.Contains([]string{"adv", "dcc", "fx", "nav"}, name) {
		return strings.ToUpper(name)
	}
	return text.Capital(strings.ReplaceAll(name, "-", " "))
}

// Refuse says that a setting is impossible whatever the data. The reason should say what is allowed.
func Refuse(name, format string, args ...any) error {
	return diag.New(diag.BadSetting, "", "%v: %v", diag.Setting(name), diag.New(diag.BadSetting, "", format, args...))
}

// Overridden warns that a setting with one value was given several.
func Overridden(name string, texts []string) diag.Message {
	return diag.New(diag.Doubtful, "", "%v takes one value and was given %d; only the last, %q, counts", diag.Setting(name), len(texts), texts[len(texts)-1])
}

// A List holds the settings of a request, in the order of its form and of its command.
type List []Setting

// Reset gives every setting its default.
func (l List) Reset() {
	for _, s := range l {
		s.Reset()
	}
}

// Check refuses the first value that its type does not allow.
func (l List) Check() error {
	for _, s := range l {
		if err := s.check(); err != nil {
			return Refuse(s.Name, "%v", err)
		}
	}
	return nil
}

// Args returns the flags that reproduce the settings.
func (l List) Args() (args []string) {
	for _, s := range l {
		for _, text := range s.changed() {
			switch flag := diag.Flag(s.Name); {
			case s.Role != IsSwitch:
				args = append(args, flag, text)
			case text == "true":
				args = append(args, flag)
			default:
				args = append(args, flag+"="+text)
			}
		}
	}
	return args
}

// Changed returns the settings that are not at their defaults.
func (l List) Changed() List {
	return slices.DeleteFunc(slices.Clone(l), func(s Setting) bool { return s.changed() == nil })
}

// Paths returns the places that name files.
func (l List) Paths() (paths []*string) {
	for _, s := range l {
		paths = append(paths, s.paths()...)
	}
	return paths
}

// Only returns the settings of these names, in that order.
func (l List) Only(names ...string) (only List) {
	for _, name := range names {
		if i := slices.IndexFunc(l, func(s Setting) bool { return s.Name == name }); i >= 0 {
			only = append(only, l[i])
		}
	}
	return only
}

// Except returns the settings of all other names.
func (l List) Except(names ...string) List {
	return slices.DeleteFunc(slices.Clone(l), func(s Setting) bool { return slices.Contains(names, s.Name) })
}
