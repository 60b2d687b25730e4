package sheet

import (
	"bytes"
	"encoding/json"
	"iter"
	"strings"

	"github.com/tailpath/tailpath/internal/read/jsonfile"
)

// A value is well-formed JSON text. Walking it in place takes a tenth of the memory of a decoded tree.
type value []byte

func (v value) isObject() bool { return v[0] == '{' }

func (v value) isScalar() bool { return v[0] != '{' && v[0] != '[' }

func (v value) isListOfScalars() bool {
	if v[0] != '[' {
		return false
	}
	first := bytes.TrimSpace(v[1:])
	return first[0] != ']' && value(first).isScalar()
}

func (v value) text() string {
	var s string
	if len(v) > 0 && v[0] == '"' && json.Unmarshal(v, &s) == nil {
		return trim(s)
	}
	return string(v)
}

// cut returns the next value inside a list or object, or nil at its end, and what follows.
func (v value) cut() (item, rest value) {
	v = bytes.TrimLeft(v, " \t\r\n,:")
	depth := 0
	for i := 0; i < len(v); i++ {
		switch v[i] {
		case '"':
			i += jsonfile.StringLength(v[i:]) - 1
		case '[', '{':
			depth++
		case ']', '}':
			depth--
		}
		if depth < 0 {
			break
		}
		if depth == 0 && (i+1 == len(v) || strings.IndexByte(",:]} \t\r\n", v[i+1]) >= 0) {
			return v[:i+1], v[i+1:]
		}
	}
	return nil, v
}

// members yields an object's keys and values, a list's items with no key, and nothing for a scalar.
func (v value) members() iter.Seq2[string, value] {
	return func(yield func(string, value) bool) {
		if v.isScalar() {
			return
		}
		for item, rest := v[1:].cut(); item != nil; item, rest = rest.cut() {
			key := ""
			if v.isObject() {
				key = item.text()
				item, rest = rest.cut()
			}
			if !yield(key, item) {
				return
			}
		}
	}
}

// fields returns the members of a list or object that could be a row: one that holds only scalars.
func (v value) fields() (keys, values []string, flat bool) {
	for key, member := range v.members() {
		if !member.isScalar() || len(keys) == MaxColumns {
			return nil, nil, false
		}
		keys, values = append(keys, key), append(values, member.text())
	}
	return keys, values, len(keys) > 0
}
