package cli

import (
	"github.com/spf13/pflag"

	"github.com/tailpath/tailpath/internal/text"
)

// A parsedFlag is a flag whose text a function reads.
type parsedFlag struct {
	kind, shown string
	set         func(string) error
}

func (f *parsedFlag) Type() string   { return f.kind }
func (f *parsedFlag) String() string { return f.shown }
func (f *parsedFlag) Set(s string) error {
	f.shown = s
	return f.set(s)
}

// parsed is a flag that stores what parse makes of its text. Help shows kind as the
// argument's name, and shown, unless empty, as the default.
func parsed[T any](target *T, kind, shown string, parse func(string) (T, error)) pflag.Value {
	return &parsedFlag{kind, shown, func(s string) error {
		v, err := parse(s)
		if err == nil {
			*target = v
		}
		return err
	}}
}

// repeated is a flag that appends what parse makes of each use.
func repeated[T any](target *[]T, kind string, parse func(string) (T, error)) pflag.Value {
	return &parsedFlag{kind: kind, set: func(s string) error {
		v, err := parse(s)
		if err == nil {
			*target = append(*target, v)
		}
		return err
	}}
}

// fraction is a flag typed as 0.4, 40% or 2bp. What target holds is the default.
func fraction(target *float64) pflag.Value {
	shown := ""
	if *target != 0 {
		shown = text.Fraction(*target)
	}
	return parsed(target, "F", shown, text.ParseFraction)
}

// amount is a flag typed as 2500000, 2,500,000 or 2.5m. What target holds is the default.
func amount(target *float64) pflag.Value {
	return parsed(target, "AMOUNT", text.Exact(*target), text.ParseAmount)
}
