package setting

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/tailpath/tailpath/data"
	"github.com/tailpath/tailpath/internal/text"
)

// A Role tells a front end how it can help with a value.
type Role int

// The roles.
const (
	IsSwitch    Role = iota + 1 // its flag takes no value
	IsChoice                    // one of Choices
	NamesFile                   // a file that is read, which a workspace stores relative to itself
	NamesSeries                 // one of the open series
	StartsSpan                  // a date, for which a form takes a month's or a year's first day
	EndsSpan                    // likewise the last day
)

// Traits are what a front end knows of a type.
type Traits struct {
	Arg     string   // the value's name in the help, such as DAYS
	Empty   string   // what the zero value means, if it stands for "not given"
	Choices []string // to step through and to complete
	Role    Role
}

// A Type reads, writes and checks one kind of value. Its methods return changed copies.
type Type[T any] struct {
	Traits
	Parse  func(string) (T, error)
	Format func(T) string // exactly, as Parse reads it

	show   func(T) string // for a form, if not as Format does
	atMost func(x, y T) bool
	checks []func(T) error
	usual  T
}

// New returns a type whose values are named arg in the help.
func New[T any](arg string, parse func(string) (T, error), format func(T) string) Type[T] {
	return Type[T]{Traits: Traits{Arg: arg}, Parse: parse, Format: format}
}

func number[T int | float64](arg string, parse func(string) (T, error), format, show func(T) string) Type[T] {
	t := New(arg, parse, format)
	t.show, t.atMost = show, func(x, y T) bool { return x <= y }
	return t
}

// The usual types.
var (
	Text     = New("TEXT", func(s string) (string, error) { return s, nil }, func(s string) string { return s })
	File     = Text.Named("FILE").As(NamesFile)
	Series   = Text.Named("NAME").As(NamesSeries)
	Switch   = New("", strconv.ParseBool, strconv.FormatBool).As(IsSwitch)
	FirstDay = New("DATE", data.ParseDate, data.Date.String).As(StartsSpan)
	LastDay  = FirstDay.As(EndsSpan)
	Whole    = number("N", parseWhole, strconv.Itoa, text.Count)
	Amount   = number("AMOUNT", text.ParseAmount, text.Exact, Grouped) // 2500000, 2,500,000 or 2.5m
	Fraction = number("F", text.ParseFraction, text.Fraction, nil)     // 0.4, 40% or 2bp
	// FractionOrNone is a fraction above zero, or "none" for 0.
	FractionOrNone = number("F", parseOrNone, formatOrNone, nil)
	// BasisPoints is a fraction that is written like 2bp.
	BasisPoints = number("F", text.ParseFraction, formatBasisPoints, nil)
)

// OneOf takes a choice in any letter case. The zero value stands for the first.
func OneOf[T ~string](arg string, choices ...T) Type[T] {
	t := Type[T]{Traits: Traits{Arg: arg, Role: IsChoice}, Format: func(v T) string { return string(cmp.Or(v, choices[0])) }}
	for _, choice := range choices {
		t.Choices = append(t.Choices, string(choice))
	}
	last := len(choices) - 1
	unknown := "is not known; use " + strings.Join(t.Choices[:last], ", ") + " or " + t.Choices[last]
	t.Parse = func(s string) (T, error) {
		if i := slices.IndexFunc(t.Choices, func(name string) bool { return strings.EqualFold(name, s) }); i >= 0 {
			return choices[i], nil
		}
		return "", fmt.Errorf("%q %s", s, unknown)
	}
	return t.Where(func(v T) bool { return v == "" || slices.Contains(choices, v) }, unknown)
}

// Optional is t for a value that may be absent.
func Optional[T any](t Type[T], meaning string) Type[*T] {
	parse := func(s string) (*T, error) {
		v, err := t.Parse(s)
		return &v, err
	}
	format := func(v *T) string {
		if v == nil {
			return ""
		}
		return t.Format(*v)
	}
	return Type[*T]{Traits: t.Traits, Parse: parse, Format: format}.Or(meaning).Checked(func(v *T) error { return t.check(*v) })
}

// Named gives the value another name in the help.
func (t Type[T]) Named(arg string) Type[T] { t.Arg = arg; return t }

// As gives the type a role.
func (t Type[T]) As(role Role) Type[T] { t.Role = role; return t }

// Default sets the value of a setting that is not given.
func (t Type[T]) Default(v T) Type[T] { t.usual = v; return t }

// Or lets the zero value stand for "not given", with this meaning. It is then not checked.
func (t Type[T]) Or(meaning string) Type[T] { t.Empty = meaning; return t }

// Suggesting offers choices, beside anything that can be typed.
func (t Type[T]) Suggesting(choices ...string) Type[T] { t.Choices = choices; return t }

// ReadBy replaces the parser.
func (t Type[T]) ReadBy(parse func(string) (T, error)) Type[T] { t.Parse = parse; return t }

// ShownBy sets how a form writes a value. Parse must read that too.
func (t Type[T]) ShownBy(show func(T) string) Type[T] { t.show = show; return t }

// Checked adds a check, whose error says what is allowed.
func (t Type[T]) Checked(check func(T) error) Type[T] {
	t.checks = append(slices.Clip(t.checks), check)
	return t
}

// Where allows only some values. The refusal is the value followed by the reason.
func (t Type[T]) Where(allowed func(T) bool, reason string) Type[T] {
	return t.Checked(func(v T) error {
		if allowed(v) {
			return nil
		}
		return errors.New(t.Format(v) + " " + reason)
	})
}

// Between allows numbers from least to most.
func (t Type[T]) Between(least, most T) Type[T] {
	return t.Where(func(v T) bool { return t.atMost(least, v) && t.atMost(v, most) }, "is not between "+t.shown(least)+" and "+t.shown(most))
}

// Positive refuses a typed number of zero or less, where a stored zero means "not given".
func (t Type[T]) Positive() Type[T] {
	var zero T
	return t.ReadBy(func(s string) (T, error) {
		v, err := t.Parse(s)
		if err == nil && t.atMost(v, zero) {
			err = errors.New("it must be above zero")
		}
		return v, err
	})
}

func (t Type[T]) into(store func(T)) func(string) error {
	return func(s string) error {
		v, err := t.Parse(s)
		if err == nil {
			store(v)
		}
		return err
	}
}

func (t Type[T]) shown(v T) string {
	if t.show != nil {
		return t.show(v)
	}
	return t.Format(v)
}

func (t Type[T]) check(v T) error {
	for _, check := range t.checks {
		if err := check(v); err != nil {
			return err
		}
	}
	return nil
}

// Grouped writes a number in full, and a whole one with thousands separators.
func Grouped(v float64) string {
	if v == math.Trunc(v) && math.Abs(v) <= 1e15 {
		return text.Fixed(v, 0)
	}
	return text.Exact(v)
}

func parseWhole(s string) (int, error) {
	v, err := text.ParseAmount(s)
	if err != nil || v != math.Trunc(v) {
		return 0, fmt.Errorf("%q is not a whole number", s)
	}
	if math.Abs(v) > min(1<<53, math.MaxInt) {
		return 0, errors.New("that is far too many")
	}
	return int(v), nil
}

func parseOrNone(s string) (float64, error) {
	if strings.EqualFold(strings.TrimSpace(s), "none") {
		return 0, nil
	}
	v, err := text.ParseFraction(s)
	if err != nil || v <= 0 {
		return 0, fmt.Errorf("%q is not a fraction above zero; write it like 0.4 or 40%%, or none", s)
	}
	return v, nil
}

func formatOrNone(v float64) string {
	if v == 0 {
		return "none"
	}
	return text.Fraction(v)
}

func formatBasisPoints(v float64) string {
	short := text.Significant(1e4*v, 6) + "bp"
	if read, _ := text.ParseFraction(short); read == v {
		return short
	}
	return text.Fraction(v)
}
