// Package textfile turns the bytes of a user's file into UTF-8 text, within the size limit.
package textfile

import (
	"bytes"
	"errors"
	"io"
	"io/fs"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
)

// MaxSize is the most bytes that a file may hold, packed or unpacked.
const MaxSize = 512 << 20

// The reasons for which a file is refused whatever it is meant to hold.
var (
	ErrTooLarge = errors.New("the file is larger than the limit of 512 MiB")
	ErrEmpty    = errors.New("the file is empty")
	ErrBinary   = errors.New("the file is binary, not text")
	ErrWebPage  = errors.New("the file is a web page, not data; the site may have sent a login or error page, so download it again")
)

// ReadAll returns all of r, or ErrTooLarge.
func ReadAll(r io.Reader) ([]byte, error) {
	if f, ok := r.(fs.File); ok {
		if info, err := f.Stat(); err == nil && info.Size() > MaxSize {
			return nil, ErrTooLarge
		}
	}
	raw, err := io.ReadAll(io.LimitReader(r, MaxSize+1))
	if len(raw) > MaxSize {
		return nil, ErrTooLarge
	}
	return raw, err
}

// Decode returns raw as UTF-8 with no byte-order mark.
func Decode(raw []byte) ([]byte, error) {
	var enc encoding.Encoding
	switch {
	case bytes.HasPrefix(raw, []byte{0xFF, 0xFE}), bytes.HasPrefix(raw, []byte{0xFE, 0xFF}):
		enc = unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	case !utf8.Valid(raw):
		enc = charmap.Windows1252
	default:
		return bytes.TrimPrefix(raw, []byte("\uFEFF")), nil
	}
	return enc.NewDecoder().Bytes(raw)
}
