// Package jsonfile reads JSON files that users write or edit: in any common encoding, within
// the limits on size and depth, and with errors that give the line and column.
package jsonfile

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"reflect"
	"strings"
	"unicode/utf8"

	"github.com/tailpath/tailpath/internal/read/textfile"
)

// MaxDepth is how deeply lists and objects may nest.
const MaxDepth = 64

// A File is well-formed JSON text.
type File struct {
	Name   string // for messages
	Text   []byte // UTF-8
	Values int    // about how many it holds
	Fault  error  // the first that a [Field] met
}

// An Error is a fault at one place in a file.
type Error struct {
	Name         string
	Line, Column int
	Message      string
}

func (e *Error) Error() string {
	return fmt.Sprintf("%s:%d:%d: %s", e.Name, e.Line, e.Column, e.Message)
}

// Open reads the file at path, or standard input for "-".
func Open(path string) (*File, error) {
	if path == "-" {
		return Read("standard input", os.Stdin)
	}
	f, err := os.Open(path)
	if err != nil {
		return nil, named(path, err)
	}
	defer func() { _ = f.Close() }()
	return Read(path, f)
}

// Read reads one JSON value from r and checks its syntax. Comments, a comma after the last
// item and a Markdown code fence are allowed. Errors begin with name.
func Read(name string, r io.Reader) (*File, error) {
	head, r, err := textfile.Open(textfile.Limit(r))
	if err != nil {
		return nil, named(name, err)
	}
	if err := (&File{Name: name, Text: head}).checkDepth(); err != nil {
		return nil, err
	}
	text, err := textfile.ReadAll(r)
	if err != nil {
		return nil, named(name, err)
	}
	f := &File{Name: name, Text: textfile.ToUTF8(text)}
	if err := f.checkDepth(); err != nil {
		return nil, err
	}
	if json.Valid(f.Text) {
		return f, nil
	}
	blankExtras(f.Text)
	if err := f.checkDepth(); err != nil {
		return nil, err
	}
	if !json.Valid(f.Text) {
		return nil, f.explain(json.Unmarshal(f.Text, new(json.RawMessage)))
	}
	return f, nil
}

// Decode stores the file's value in v, as [json.Unmarshal] does.
func (f *File) Decode(v any) error { return f.explain(json.Unmarshal(f.Text, v)) }

// DecodeStrict is Decode, but refuses by name a field that v does not have.
func (f *File) DecodeStrict(v any) error {
	d := json.NewDecoder(bytes.NewReader(f.Text))
	d.DisallowUnknownFields()
	return f.explain(d.Decode(v))
}

func (f *File) checkDepth() error {
	depth := 0
	f.Values = 1
	for i := 0; i < len(f.Text); i++ {
		switch f.Text[i] {
		case '"':
			i += stringLength(f.Text[i:]) - 1
		case ',':
			f.Values++
		case '[', '{':
			f.Values++
			if depth++; depth > MaxDepth {
				return f.errorAt(i, "JSON nested more than %d deep", MaxDepth)
			}
		case ']', '}':
			depth--
		}
	}
	return nil
}

func (f *File) explain(err error) error {
	if err == nil {
		return nil
	}
	if e, ok := errors.AsType[*json.SyntaxError](err); ok {
		return f.errorAt(int(e.Offset)-1, "not valid JSON: %v", e)
	}
	if e, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		field := "the file"
		if e.Field != "" {
			field = fmt.Sprintf("%q", e.Field)
		}
		return f.errorAt(int(e.Offset)-1, "%s must be %s, not %s", field, expected(e.Type), found(e.Value))
	}
	if field, ok := strings.CutPrefix(err.Error(), "json: unknown field "); ok {
		return f.errorAt(bytes.Index(f.Text, []byte(field)), "unknown field %s; correct its name or delete it", field)
	}
	return named(f.Name, err)
}

func (f *File) errorAt(offset int, format string, args ...any) error {
	before := f.Text[:min(max(offset, 0), len(f.Text))]
	line := 1 + bytes.Count(before, []byte("\n"))
	column := 1 + utf8.RuneCount(before[bytes.LastIndexByte(before, '\n')+1:])
	return &Error{f.Name, line, column, fmt.Sprintf(format, args...)}
}

func named(name string, err error) error {
	if e, ok := errors.AsType[*fs.PathError](err); ok {
		err = e.Err
	}
	return fmt.Errorf("%s: %w", name, err)
}

func expected(t reflect.Type) string {
	switch t.Kind() {
	case reflect.Bool:
		return "true or false"
	case reflect.String:
		return "text in quotes"
	case reflect.Float32, reflect.Float64:
		return "a number"
	case reflect.Slice, reflect.Array:
		return "a list"
	case reflect.Struct, reflect.Map:
		return "an object"
	case reflect.Pointer:
		return expected(t.Elem())
	default:
		return "a whole number"
	}
}

func found(value string) string {
	switch value {
	case "array":
		return "a list"
	case "object":
		return "an object"
	case "string":
		return "text"
	case "bool":
		return "true or false"
	case "number":
		return "a number"
	default:
		return strings.TrimPrefix(value, "number ")
	}
}
