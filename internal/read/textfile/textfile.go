// Package textfile turns the bytes of a user's file into UTF-8 text, within the limits on size.
package textfile

import (
	"bufio"
	"bytes"
	"errors"
	"io"
	"io/fs"
	"slices"
)

// The limits on a file, packed or unpacked, and on a line of a table, in bytes.
const (
	MaxSize = 512 << 20
	MaxLine = 1 << 20
)

// The reasons for which a file is refused whatever it is meant to hold.
var (
	ErrTooLarge = errors.New("the file is larger than the limit of 512 MiB; split it")
	ErrLongLine = errors.New("the line is longer than the limit of 1 MiB")
	ErrEmpty    = errors.New("the file is empty")
	ErrBinary   = errors.New("the file is binary, not text")
	ErrWebPage  = errors.New("the file is a web page (HTML or XML), not data; the site may have sent a login or error page")
)

// headSize is how much of a file is examined to tell what it is.
const headSize = 8 << 10

// Limit returns a reader of r that fails with ErrTooLarge past MaxSize, and at once if r can
// tell that it is that large.
func Limit(r io.Reader) io.Reader {
	if size(r) > MaxSize {
		return &limited{r: r, left: -1}
	}
	return &limited{r: r, left: MaxSize}
}

func size(r io.Reader) int64 {
	if f, ok := r.(interface{ Stat() (fs.FileInfo, error) }); ok {
		if info, err := f.Stat(); err == nil {
			return info.Size()
		}
	}
	return 0
}

type limited struct {
	r    io.Reader
	left int64
}

func (l *limited) Read(p []byte) (n int, err error) {
	if l.left >= 0 {
		n, err = l.r.Read(p)
		l.left -= int64(n)
	}
	if l.left < 0 {
		return 0, ErrTooLarge
	}
	return n, err
}

// ReadAll is [io.ReadAll], but holds no more than it has read until the end is reached,
// so that an endless stream is refused in little more than MaxSize of memory.
func ReadAll(r io.Reader) ([]byte, error) {
	var chunks [][]byte
	for n := headSize; ; n = min(2*n, 4<<20) {
		chunk := make([]byte, n)
		filled, err := fill(r, chunk)
		chunks = append(chunks, chunk[:filled])
		if errors.Is(err, io.EOF) {
			return slices.Concat(chunks...), nil
		}
		if err != nil {
			return nil, err
		}
	}
}

// fill reads until p is full. Unlike [io.ReadFull], it keeps the end of the input apart from
// a packed stream that breaks off.
func fill(r io.Reader, p []byte) (n int, err error) {
	for n < len(p) && err == nil {
		var more int
		more, err = r.Read(p[n:])
		n += more
	}
	return n, err
}

// Peek returns the first bytes of r, and a reader of all of it.
func Peek(r io.Reader) (head []byte, all io.Reader, err error) {
	buffered := bufio.NewReaderSize(r, headSize)
	head, err = buffered.Peek(headSize)
	if err != nil && err != io.EOF {
		return nil, nil, err
	}
	return bytes.Clone(head), buffered, nil
}

// Open returns the text in r and its first bytes, with UTF-16 and UTF-32 converted and no
// byte-order mark. Text in a Windows code page is left for [ToUTF8]. It refuses an empty file,
// a binary one and a web page.
func Open(r io.Reader) (head []byte, text io.Reader, err error) {
	head, text, err = Peek(r)
	if err != nil {
		return nil, nil, err
	}
	if enc := wideEncoding(head); enc != nil {
		if head, text, err = Peek(enc.NewDecoder().Reader(text)); err != nil {
			return nil, nil, err
		}
	}
	for bytes.HasPrefix(head, byteOrderMark) {
		head = head[len(byteOrderMark):]
		if _, err := io.CopyN(io.Discard, text, int64(len(byteOrderMark))); err != nil {
			return nil, nil, err
		}
	}
	return head, text, checkText(head)
}

var byteOrderMark = []byte("\uFEFF")

func checkText(head []byte) error {
	start := bytes.ToLower(bytes.TrimSpace(head))
	switch {
	case len(start) == 0 && len(head) < headSize/2:
		return ErrEmpty
	case isBinary(head):
		return ErrBinary
	case isMarkup(start):
		return ErrWebPage
	}
	return nil
}

func isBinary(head []byte) bool {
	controls := 0
	for _, c := range head {
		if c < ' ' && c != '\t' && c != '\n' && c != '\r' && c != '\x1b' {
			controls++
		}
	}
	return controls > 2 && controls > len(head)/32 || bytes.HasPrefix(head, []byte("%PDF-"))
}

// isMarkup looks for particular tags, since headers such as <DATE> begin with a bracket too.
func isMarkup(start []byte) bool {
	tags := []string{"<!doctype", "<html", "<head", "<body", "<?xml", "<script", "<meta", "<title", "<table", "<div", "<h1", "<!--"}
	return bytes.HasPrefix(start, []byte("<")) && slices.ContainsFunc(tags, func(tag string) bool {
		return bytes.Contains(start, []byte(tag))
	})
}
