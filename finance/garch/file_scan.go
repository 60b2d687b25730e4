package garch

import (
	"bytes"
	"encoding/json"
	"fmt"

	"github.com/tailpath/tailpath/internal/read/jsonfile"
	"github.com/tailpath/tailpath/internal/text"
)

// maxValues bounds the memory that a model file can take. 5,000 fitted assets hold a sixth of it.
const maxValues = 2_000_000

// A node is a JSON value. Unlike decoding into a struct, a tree of them can tell a missing
// field from a zero, match names however they are spelt, and give the path to a fault.
type node struct {
	key   string // in its object, as jsonfile.PlainKey spells it
	token json.Token
	items []*node
}

// A scanner builds nodes from JSON that is known to be well formed. It is several times
// quicker than json.Decoder's tokens, which would be a twentieth of a run on 500 assets.
type scanner struct {
	rest   []byte
	budget int // values that may still be read
}

// peek returns the first byte of the next token.
func (s *scanner) peek() byte {
	s.rest = bytes.TrimLeft(s.rest, " \t\r\n,:")
	return s.rest[0]
}

func (s *scanner) take(n int) []byte {
	taken := s.rest[:n]
	s.rest = s.rest[n:]
	return taken
}

func (s *scanner) quoted() (unquoted string) {
	raw := s.take(jsonfile.StringLength(s.rest))
	if bytes.IndexByte(raw, '\\') < 0 {
		return string(raw[1 : len(raw)-1])
	}
	_ = json.Unmarshal(raw, &unquoted) // well formed
	return unquoted
}

// bare reads a number, true, false or null.
func (s *scanner) bare() json.Token {
	end := bytes.IndexAny(s.rest, " \t\r\n,]}")
	if end < 0 {
		end = len(s.rest)
	}
	switch word := string(s.take(end)); word {
	case "null":
		return nil
	case "true", "false":
		return word == "true"
	default:
		return json.Number(word)
	}
}

func (s *scanner) value() (*node, error) {
	if s.budget--; s.budget < 0 {
		return nil, fmt.Errorf("more than %s values, the limit of a model file", text.Count(maxValues))
	}
	opening := s.peek()
	switch {
	case opening == '"':
		return &node{token: s.quoted()}, nil
	case opening != '{' && opening != '[':
		return &node{token: s.bare()}, nil
	}
	n := &node{token: json.Delim(s.take(1)[0])}
	for s.peek() != '}' && s.peek() != ']' {
		key := ""
		if opening == '{' {
			key = jsonfile.PlainKey(s.quoted())
		}
		item, err := s.value()
		if err != nil {
			return nil, err
		}
		item.key, n.items = key, append(n.items, item)
	}
	s.take(1)
	return n, nil
}
