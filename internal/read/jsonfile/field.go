package jsonfile

import (
	"bytes"
	"fmt"
	"iter"
	"slices"
	"strconv"
	"strings"
	"unicode"
)

// A Field is a place in a file. Unlike decoding into a struct, it tells a missing field from a zero and
// matches names however they are spelt. Reading one that is missing or of the wrong kind gives a zero
// value, and records the file's Fault if it is the first.
type Field struct {
	Value        // nil if missing
	Path  string // such as assets[0].gamma

	file    *File
	members []member // of an object
}

type member struct {
	key, plain string
	value      Value
}

// Root returns the file's one value.
func (f *File) Root() Field { return f.field(bytes.TrimSpace(f.Text), "") }

func (f *File) field(v Value, path string) Field {
	field := Field{Value: v, Path: path, file: f}
	if v.Is('{') {
		for key, value := range v.Members() {
			field.members = append(field.members, member{key, PlainKey(key), value})
		}
	}
	return field
}

// PlainKey makes one name of max_trade, maxTrade and "Max Trade".
func PlainKey(key string) string {
	return strings.Map(func(r rune) rune {
		if r == '_' || r == '-' || unicode.IsSpace(r) {
			return -1
		}
		return unicode.ToLower(r)
	}, key)
}

// Failf records a fault of the field, after its line and path.
func (f Field) Failf(format string, args ...any) {
	if f.file.Fault != nil {
		return
	}
	place := f.file.Name
	if f.Value != nil {
		before := f.file.Text[:cap(f.file.Text)-cap(f.Value)] // a value is a slice of the text
		place += ":" + strconv.Itoa(1+bytes.Count(before, []byte("\n")))
	}
	f.file.Fault = fmt.Errorf("%s: %s", place, strings.TrimSpace(f.Path+" "+fmt.Sprintf(format, args...)))
}

// Present reports whether the field is there and not null.
func (f Field) Present() bool { return f.Value != nil && !f.Is('n') }

// Expect returns ok. If that is false, it records that the field must be of the given kind.
func (f Field) Expect(ok bool, kind string) bool {
	switch {
	case ok:
	case f.Value == nil:
		f.Failf("is missing; it must be %s", kind)
	case f.Is('"'):
		f.Failf("must be %s, not %.40q", kind, f.String())
	case f.IsScalar():
		f.Failf("must be %s, not %.40s", kind, f.String())
	default:
		f.Failf("must be %s", kind)
	}
	return ok
}

// Get returns a field of an object.
func (f Field) Get(key string) Field {
	f.Expect(f.Is('{'), "an object in { }")
	child, plain := f.file.field(nil, strings.TrimPrefix(f.Path+"."+key, ".")), PlainKey(key)
	for _, m := range f.members {
		if m.plain == plain {
			twice := child.Value != nil
			if child = f.file.field(m.value, child.Path); twice {
				child.Failf("is given twice; delete one")
			}
		}
	}
	return child
}

// Optional is Get, but refuses what looks like a misspelling of a missing key. Other unknown
// fields are passed over: they may be a person's notes, or a later release's.
func (f Field) Optional(key string) Field {
	child, plain := f.Get(key), PlainKey(key)
	if i := slices.IndexFunc(f.members, func(m member) bool { return oneSlip(m.plain, plain) }); i >= 0 && child.Value == nil {
		child.Failf("seems misspelt as %q; correct or delete that", f.members[i].plain)
	}
	return child
}

// oneSlip reports whether a and b differ by one letter, or by two that are swapped.
func oneSlip(a, b string) bool {
	for a != "" && b != "" && a[0] == b[0] {
		a, b = a[1:], b[1:]
	}
	for a != "" && b != "" && a[len(a)-1] == b[len(b)-1] {
		a, b = a[:len(a)-1], b[:len(b)-1]
	}
	return max(len(a), len(b)) == 1 || len(a) == 2 && len(b) == 2 && a[0] == b[1] && a[1] == b[0]
}

// Only refuses anything but an object of known fields. what names it, as in "an asset".
func (f Field) Only(what string, known []string) {
	f.Expect(f.Is('{'), what+", which is an object in { }")
	for _, m := range f.members {
		if !slices.ContainsFunc(known, func(key string) bool { return PlainKey(key) == m.plain }) {
			f.file.field(m.value, "").Failf("unknown field %.40q; %s has %s", m.key, what, strings.Join(known, ", "))
			return
		}
	}
}

// Items yields the items of a list, up to the file's first fault.
func (f Field) Items() iter.Seq2[int, Field] {
	return func(yield func(int, Field) bool) {
		f.Expect(f.Is('['), "a list in [ ]")
		i := 0
		for _, v := range f.Members() {
			if f.file.Fault != nil || !yield(i, f.file.field(v, f.Path+"["+strconv.Itoa(i)+"]")) {
				return
			}
			i++
		}
	}
}

// List reads each item of a list.
func List[T any](f Field, read func(Field) T) (values []T) {
	for _, item := range f.Items() {
		values = append(values, read(item))
	}
	return values
}

// Text returns the text of a string or a number, without spaces around it.
func (f Field) Text() string {
	if !f.Expect(f.Present() && f.IsScalar() && !f.Is('t') && !f.Is('f'), "text in quotes") {
		return ""
	}
	return strings.TrimSpace(f.String())
}
