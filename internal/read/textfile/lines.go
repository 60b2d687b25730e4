package textfile

import (
	"bytes"
	"errors"
	"io"
	"strings"
)

// The blocks that are read grow from headSize to this, so that a small file costs little.
const maxBlock = 64 << 10

// Lines reads text a line at a time, whatever its line ends and code page. A line shares
// memory with its neighbours, so clone any part that is to be kept for long.
type Lines struct {
	r       io.Reader
	convert converter
	raw     []byte // read, but not yet a whole line
	block   string // whole lines not yet returned
	size    int    // of the last block read
	err     error
	Number  int // of the line last returned, from 1
}

// NewLines returns the lines of the text that [Open] gave.
func NewLines(text io.Reader) *Lines { return &Lines{r: text} }

// Next returns the next line without its end, or io.EOF.
func (l *Lines) Next() (string, error) {
	for l.block == "" {
		if l.err != nil {
			return "", l.err
		}
		l.readBlock()
	}
	var line string
	line, l.block, _ = strings.Cut(l.block, "\n")
	l.Number++
	if len(line) > MaxLine {
		return "", ErrLongLine
	}
	return line, nil
}

func (l *Lines) readBlock() {
	held := len(l.raw)
	if held > MaxLine+1 {
		l.Number++
		l.err = ErrLongLine
		return
	}
	l.size = min(max(2*l.size, headSize), maxBlock)
	l.raw = append(l.raw, make([]byte, l.size)...)
	var n int
	n, l.err = fill(l.r, l.raw[held:])
	l.raw = l.raw[:held+n]

	end := len(l.raw)
	if !errors.Is(l.err, io.EOF) {
		// A final CR waits, as its LF may come with the next read.
		end = bytes.LastIndexAny(bytes.TrimSuffix(l.raw, []byte("\r")), "\r\n") + 1
	}
	l.block = string(l.convert.convert(l.raw[:end]))
	l.raw = l.raw[:copy(l.raw, l.raw[end:])]
	if strings.Contains(l.block, "\r") {
		l.block = strings.ReplaceAll(strings.ReplaceAll(l.block, "\r\n", "\n"), "\r", "\n")
	}
}
