package garch

import (
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/tailpath/tailpath/internal/read/jsonfile"
	"github.com/tailpath/tailpath/internal/text"
)

// A field is a place in the file. Reading one that is missing or of the wrong kind gives a zero
// value, and records the fault if it is the first.
type field struct {
	node  *node // nil if missing
	path  string
	fault *error
}

func (f field) failf(format string, args ...any) {
	if *f.fault == nil {
		*f.fault = errors.New(strings.TrimSpace(f.path + " " + fmt.Sprintf(format, args...)))
	}
}

func (f field) present() bool { return f.node != nil && f.node.token != nil }

func (f field) expect(ok bool, kind string) bool {
	if !f.present() {
		f.failf("is missing; it must be %s", kind)
	} else if !ok {
		f.failf("must be %s", kind)
	}
	return ok
}

func (f field) is(opening json.Delim) bool { return f.present() && f.node.token == opening }

func (f field) get(key string) field {
	child := field{path: strings.TrimPrefix(f.path+"."+key, "."), fault: f.fault}
	if !f.expect(f.is('{'), "an object in { }") {
		return child
	}
	plain := jsonfile.PlainKey(key)
	for _, item := range f.node.items {
		if item.key == plain {
			if child.node != nil {
				child.failf("is given twice; delete one")
			}
			child.node = item
		}
	}
	return child
}

// optional is get, but refuses what looks like a misspelling of a missing key. Other unknown
// fields are passed over: they may be a person's notes, or a later release's.
func (f field) optional(key string) field {
	child := f.get(key)
	if child.node == nil && f.is('{') {
		if i := slices.IndexFunc(f.node.items, func(n *node) bool { return oneSlip(n.key, jsonfile.PlainKey(key)) }); i >= 0 {
			child.failf("seems misspelt as %q; correct or delete that", f.node.items[i].key)
		}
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

func (f field) list() []field {
	if !f.expect(f.is('['), "a list in [ ]") {
		return nil
	}
	items := make([]field, len(f.node.items))
	for i, item := range f.node.items {
		items[i] = field{item, f.path + "[" + strconv.Itoa(i) + "]", f.fault}
	}
	return items
}

// scalar returns the text of a string or a number.
func (f field) scalar() (string, bool) {
	if f.present() {
		switch token := f.node.token.(type) {
		case string:
			return strings.TrimSpace(token), true
		case json.Number:
			return token.String(), true
		}
	}
	return "", false
}

func (f field) text() string {
	s, ok := f.scalar()
	f.expect(ok, "text in quotes")
	return s
}

// number also reads one in quotes, such as "0.012" or "1.2%".
func (f field) number() float64 {
	s, _ := f.scalar()
	x, err := strconv.ParseFloat(s, 64)
	if f.present() && f.node.token != json.Number(s) { // in quotes
		x, err = text.ParseFraction(s)
	}
	f.expect(err == nil, "a number such as 0.05")
	return x
}

func (f field) count() int {
	x := f.number()
	if !f.expect(x >= 0 && x < 1e9 && x == float64(int(x)), "a whole number") {
		return 0
	}
	return int(x)
}

func (f field) matrix() [][]float64 {
	var rows [][]float64
	for _, row := range f.list() {
		var numbers []float64
		for _, cell := range row.list() {
			numbers = append(numbers, cell.number())
		}
		rows = append(rows, numbers)
	}
	return rows
}
