package testenv

import (
	"bytes"
	"encoding/json"
	"fmt"
	"slices"
	"testing"
)

// WantKept checks that every value of a stored JSON file is still there after it was read and written again,
// but for the fields that are ignored.
func WantKept(t testing.TB, path string, stored, rewritten json.RawMessage, ignored ...string) {
	t.Helper()
	var storedFields, fields map[string]json.RawMessage
	var storedItems, items []json.RawMessage
	var storedNumber, number *float64
	switch {
	case json.Unmarshal(stored, &storedFields) == nil && json.Unmarshal(rewritten, &fields) == nil && fields != nil:
		for name, value := range storedFields {
			if !slices.Contains(ignored, name) {
				WantKept(t, path+"."+name, value, fields[name], ignored...)
			}
		}
	case json.Unmarshal(stored, &storedItems) == nil && json.Unmarshal(rewritten, &items) == nil && len(items) == len(storedItems):
		for i, value := range storedItems {
			WantKept(t, fmt.Sprintf("%s[%d]", path, i), value, items[i], ignored...)
		}
	case json.Unmarshal(stored, &storedNumber) == nil && json.Unmarshal(rewritten, &number) == nil && storedNumber != nil && number != nil && *number == *storedNumber:
	case !bytes.Equal(stored, rewritten):
		t.Errorf("%s was stored as %.60s and came back as %.60s", path, stored, rewritten)
	}
}
