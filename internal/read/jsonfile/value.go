package jsonfile

import (
	"bytes"
	"encoding/json"
	"iter"
)

// A Value is well-formed JSON text, or nil. Walking it in place takes a tenth of the memory of a decoded tree.
type Value []byte

// Is reports whether the value opens with the given bracket or quote.
func (v Value) Is(opening byte) bool { return len(v) > 0 && v[0] == opening }

// IsScalar reports whether the value is neither a list nor an object.
func (v Value) IsScalar() bool { return !v.Is('{') && !v.Is('[') }

// String returns a string without its quotes, and anything else as it is written.
func (v Value) String() string {
	if !v.Is('"') {
		return string(v)
	}
	if bytes.IndexByte(v, '\\') < 0 {
		return string(v[1 : len(v)-1])
	}
	var s string
	_ = json.Unmarshal(v, &s) // well formed
	return s
}

var (
	between    = [256]bool{' ': true, '\t': true, '\r': true, '\n': true, ',': true, ':': true}
	structural = [256]bool{'"': true, '[': true, '{': true, ']': true, '}': true}
)

// Cut returns the next value in what is left of a list or object, or nil at its end, and what follows.
func (v Value) Cut() (item, rest Value) {
	i := 0
	for i < len(v) && between[v[i]] {
		i++
	}
	start := i
	for i < len(v) && !between[v[i]] && !structural[v[i]] {
		i++
	}
	if i > start {
		return v[start:i], v[i:]
	}
	for depth := 0; i < len(v) && depth >= 0; i++ {
		switch c := v[i]; {
		case !structural[c]:
			continue
		case c == '"':
			i += stringLength(v[i:]) - 1
		case c == '[' || c == '{':
			depth++
		default:
			depth--
		}
		if depth == 0 {
			return v[start : i+1], v[i+1:]
		}
	}
	return nil, v
}

// Members yields an object's keys and values, a list's items with no key, and nothing for a scalar.
func (v Value) Members() iter.Seq2[string, Value] {
	return func(yield func(string, Value) bool) {
		if v.IsScalar() {
			return
		}
		for item, rest := v[1:].Cut(); item != nil; item, rest = rest.Cut() {
			key := ""
			if v.Is('{') {
				key = item.String()
				item, rest = rest.Cut()
			}
			if !yield(key, item) {
				return
			}
		}
	}
}

// stringLength returns the length, quotes included, of the JSON string that text begins with.
func stringLength(text []byte) int {
	for i := 1; ; {
		quote := bytes.IndexByte(text[i:], '"')
		if quote < 0 {
			return len(text)
		}
		before := text[i : i+quote]
		if i += quote + 1; (len(before)-len(bytes.TrimRight(before, `\`)))%2 == 0 {
			return i
		}
	}
}
