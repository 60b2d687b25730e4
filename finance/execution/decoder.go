package execution

import (
	"bytes"
	"encoding/json"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/tailpath/tailpath/internal/plansize"
	"github.com/tailpath/tailpath/internal/read/jsonfile"
	"github.com/tailpath/tailpath/internal/text"
)

// A decoder walks well-formed JSON token by token, so that it sees repeated fields, knows the line of
// each fault, and stops at once in a list that is too long.
type decoder struct {
	file   *jsonfile.File
	tokens *json.Decoder
}

func (d *decoder) next() json.Token {
	token, _ := d.tokens.Token() // the syntax has been checked
	return token
}

// errorf reports a fault at the last token read.
func (d *decoder) errorf(format string, args ...any) error {
	line := 1 + bytes.Count(d.file.Text[:d.tokens.InputOffset()], []byte("\n"))
	return fmt.Errorf("%s:%d: %s", d.file.Name, line, fmt.Sprintf(format, args...))
}

// describe names a token in a message.
func describe(token json.Token) string {
	switch token {
	case json.Delim('['):
		return "a list"
	case json.Delim('{'):
		return "an object"
	case nil:
		return "null"
	}
	if s, ok := token.(string); ok {
		return fmt.Sprintf("%.40q", s)
	}
	return fmt.Sprintf("%.40s", fmt.Sprint(token))
}

// object reads each field of an object, given its known name and its value's first token.
// An optional field that is null is passed over; a null cost may be a lost number, and is refused.
func (d *decoder) object(what string, first json.Token, known []string, read func(field string, value json.Token) error) error {
	if first != json.Delim('{') {
		return d.errorf("%s must be an object in { }, not %s", what, describe(first))
	}
	seen := make([]bool, len(known))
	for d.tokens.More() {
		key, _ := d.next().(string)
		folded := jsonfile.PlainKey(key)
		i := slices.IndexFunc(known, func(field string) bool { return jsonfile.PlainKey(field) == folded })
		if i < 0 {
			return d.errorf("unknown field %s; %s has %s", describe(key), what, strings.Join(known, ", "))
		}
		if seen[i] {
			return d.errorf("%s is given twice; delete one", known[i])
		}
		seen[i] = true
		if value := d.next(); value != nil || !slices.Contains(optionalFields, known[i]) {
			if err := read(known[i], value); err != nil {
				return err
			}
		}
	}
	d.next()
	return nil
}

// list reads each item of a list, given its first token.
func (d *decoder) list(field string, first json.Token, most int, read func(item json.Token) error) error {
	if first != json.Delim('[') {
		return d.errorf("%s must be a list in [ ], not %s", field, describe(first))
	}
	for n := 0; d.tokens.More(); n++ {
		if n == most {
			return d.errorf("%s has more than the limit of %s entries", field, text.Count(most))
		}
		if err := read(d.next()); err != nil {
			return err
		}
	}
	d.next()
	return nil
}

var (
	// Commas surely group thousands if there are several, or a decimal point follows.
	grouped = regexp.MustCompile(`^[-+]?\d{1,3}((,\d{3}){2,}(\.\d*)?|,\d{3}\.\d*)$`)
	decimal = regexp.MustCompile(`^[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?$`)
)

// number reads a number, bare or in quotes. If absent is infinite, the field is a limit, and null or "none" lifts it.
func (d *decoder) number(field string, token json.Token, absent float64) (float64, error) {
	var s string
	switch v := token.(type) {
	case json.Number:
		s = v.String()
	case string:
		s = strings.ReplaceAll(strings.TrimSpace(v), "−", "-")
	}
	if math.IsInf(absent, 0) && (token == nil || strings.EqualFold(s, "none")) {
		return absent, nil
	}
	if grouped.MatchString(s) {
		s = strings.ReplaceAll(s, ",", "")
	}
	if !decimal.MatchString(s) {
		return 0, d.errorf("%s must be a number such as 1500.25, not %s", field, describe(token))
	}
	v, err := strconv.ParseFloat(s, 64)
	if err != nil {
		return 0, d.errorf("%s is %s, which is too large for a number", field, describe(token))
	}
	return v, nil
}

func (d *decoder) count(field string, token json.Token) (int, error) {
	v, err := d.number(field, token, 0)
	if err == nil && (v != math.Round(v) || v < 1 || v > plansize.MaxPeriods) {
		err = d.errorf("%s is %s; it must be a whole number from 1 to %s", field, describe(token), text.Count(plansize.MaxPeriods))
	}
	return int(v), err
}

func (d *decoder) flag(field string, token json.Token) (bool, error) {
	switch strings.ToLower(strings.TrimSpace(fmt.Sprint(token))) {
	case "true", "yes", "1":
		return true, nil
	case "false", "no", "0":
		return false, nil
	}
	return false, d.errorf("%s must be true or false, not %s", field, describe(token))
}

func (d *decoder) text(field string, token json.Token) (string, error) {
	switch v := token.(type) {
	case string:
		return strings.TrimSpace(v), nil
	case json.Number:
		return v.String(), nil
	}
	return "", d.errorf("%s must be text in quotes, not %s", field, describe(token))
}
