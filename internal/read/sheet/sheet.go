// Package sheet reads a file as rows of text cells, whether it is delimited text, a workbook
// or JSON, and packed with gzip or not. It knows nothing of what the cells mean.
package sheet

import (
	"bytes"
	"compress/gzip"
	"context"
	"errors"
	"fmt"
	"io"
	"iter"
	"slices"
	"strings"
	"unicode"

	"github.com/tailpath/tailpath/diag"
	"github.com/tailpath/tailpath/internal/read/textfile"
)

// MaxColumns is the most cells that a row may have.
const MaxColumns = 50_000

// A Row is one line of a table. Its cells have no space around them.
type Row struct {
	Line  int // from 1
	Cells []string
}

// Cell returns the cell in a column, or "" if the row does not reach it.
func (r Row) Cell(column int) string {
	if column < 0 || column >= len(r.Cells) {
		return ""
	}
	return r.Cells[column]
}

// Clone returns a row that stays valid after the next one is read.
func (r Row) Clone() Row { return Row{r.Line, slices.Clone(r.Cells)} }

// A Sheet is one table.
type Sheet struct {
	Name      string // in a workbook
	Separator byte   // of delimited text; 0 in a workbook or JSON
	From1904  bool   // the workbook counts its days from 1904

	// Uncalculated is the first cell, such as C2, that has a formula and no value, and so reads as empty.
	Uncalculated string

	// Rows yields the rows that are not empty, and can be used once. It reuses a row's Cells.
	Rows iter.Seq2[Row, error]
}

// An Error is a fault in one line.
type Error struct {
	Line int
	Err  error
}

func (e *Error) Error() string { return fmt.Sprintf("line %d: %v", e.Line, e.Err) }

func (e *Error) Unwrap() error { return e.Err }

// Errorf returns an *Error, worded as by [diag.New].
func Errorf(line int, format string, args ...any) error {
	return &Error{line, diag.New(diag.BadInput, "", format, args...)}
}

// ErrWhichDecimal returns the error for a number that nothing in its file settles.
func ErrWhichDecimal(line int, cell string) error {
	return Errorf(line, "%s is ambiguous: its separator may mark decimals or thousands; give {decimal} point or {decimal} comma", Quote(cell))
}

// Quote returns a cell in quotes for a message, shortened if it is long.
func Quote(cell string) string {
	if runes := []rune(cell); len(runes) > 40 {
		cell = string(runes[:37]) + "..."
	}
	return fmt.Sprintf("%q", cell)
}

// Read calls visit with each table in r. Of a workbook it visits the sheet named only, or all
// the visible sheets if only is "".
func Read(ctx context.Context, r io.Reader, only string, visit func(*Sheet) error) error {
	head, r, err := textfile.Peek(cancellable{ctx, textfile.Limit(r)})
	if err != nil {
		return err
	}
	if bytes.HasPrefix(head, []byte("\x1f\x8b")) {
		if r, err = gzip.NewReader(r); err != nil {
			return err
		}
		if head, r, err = textfile.Peek(cancellable{ctx, textfile.Limit(r)}); err != nil {
			return err
		}
	}
	switch {
	case bytes.HasPrefix(head, []byte("PK\x03\x04")):
		return readWorkbook(ctx, r, only, visit)
	case bytes.HasPrefix(head, []byte("\xd0\xcf\x11\xe0")):
		return errors.New("the file is a binary .xls workbook, or has a password; save it as .xlsx or CSV")
	}
	if head, r, err = textfile.Open(r); err != nil {
		return err
	}
	read := readDelimited
	if isJSON(head) {
		read = readJSON
	}
	s, err := read(ctx, r)
	if err != nil {
		return err
	}
	return visit(s)
}

type cancellable struct {
	ctx context.Context
	r   io.Reader
}

func (c cancellable) Read(p []byte) (int, error) {
	if err := c.ctx.Err(); err != nil {
		return 0, err
	}
	return c.r.Read(p)
}

// trim removes space and the invisible characters that exports leave around a cell.
func trim(s string) string {
	if s == "" || s[0]-'!' <= '~'-'!' && s[len(s)-1]-'!' <= '~'-'!' {
		return s
	}
	return strings.TrimFunc(s, func(r rune) bool {
		return unicode.IsSpace(r) || r == 0 || r == '\x1a' || r == '\uFEFF' || r == '\u200b' || r == '\u200e' || r == '\u200f'
	})
}

// isEmpty reports whether the cells hold nothing, or only a rule drawn across the table.
func isEmpty(cells []string) bool {
	for _, c := range cells {
		if c != "" && (isAlphanumeric(c[0]) || strings.Trim(c, "-=:+") != "") {
			return false
		}
	}
	return true
}

func isAlphanumeric(c byte) bool { return c-'0' <= 9 || c|0x20-'a' <= 'z'-'a' }

func errTooWide(line int) error {
	return Errorf(line, "the row has more than the limit of %d columns", MaxColumns)
}
