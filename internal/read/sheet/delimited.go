package sheet

import (
	"context"
	"errors"
	"io"
	"strings"

	"github.com/tailpath/tailpath/internal/read/cell"
	"github.com/tailpath/tailpath/internal/read/textfile"
)

// The separator is chosen from the first lines: this many, or this many bytes of them.
const (
	sampleLines = 120
	sampleBytes = 256 << 10
)

// maxCellLines bounds a quoted cell, so that a stray quote cannot swallow a table.
const maxCellLines = 30

// maxEmptyLines is more than the rows of a spreadsheet, which some save in full.
const maxEmptyLines = 2_000_000

// A splitter cuts lines into cells. It is used instead of encoding/csv, which is several times
// slower and has no middle way between refusing a stray quote and letting it swallow rows.
type splitter struct {
	separator byte
	wrapped   bool     // each line is in quotes as a whole
	sample    []string // lines read ahead
	lines     *textfile.Lines
	line      int
	cells     []string
}

func readDelimited(_ context.Context, text io.Reader) (*Sheet, error) {
	s := &splitter{lines: textfile.NewLines(text)}
	for size := 0; len(s.sample) < sampleLines && size < sampleBytes; {
		line, err := s.read()
		if errors.Is(err, io.EOF) {
			break
		}
		if err != nil {
			return nil, err
		}
		s.sample, size = append(s.sample, line), size+len(line)
	}
	s.wrapped = isWrapped(s.sample)
	for i := 0; s.wrapped && i < len(s.sample); i++ {
		s.sample[i] = unwrap(s.sample[i])
	}
	s.separator = chooseSeparator(s.sample)
	if len(s.sample) > 0 {
		// Excel's way to name the separator.
		if named, ok := strings.CutPrefix(strings.ToLower(strings.Trim(s.sample[0], `"`)), "sep="); ok && len(named) == 1 {
			s.separator, s.sample[0] = named[0], ""
		}
	}
	return &Sheet{Separator: s.separator, Rows: s.rows}, nil
}

func (s *splitter) rows(yield func(Row, error) bool) {
	for lastRow := 0; ; {
		line, err := s.next()
		if errors.Is(err, io.EOF) {
			return
		}
		first := s.line
		if err == nil {
			err = s.split(line)
		}
		if err == nil && first-lastRow > maxEmptyLines {
			err = Errorf(first, "more than the limit of %d million lines in a row are empty", maxEmptyLines/1_000_000)
		}
		if err != nil {
			yield(Row{}, err)
			return
		}
		if isEmpty(s.cells) {
			continue
		}
		if lastRow = first; !yield(Row{first, s.cells}, nil) {
			return
		}
	}
}

func (s *splitter) next() (line string, err error) {
	s.line++
	if len(s.sample) == 0 {
		return s.read()
	}
	line, s.sample = s.sample[0], s.sample[1:]
	return line, nil
}

func (s *splitter) read() (string, error) {
	if s.lines == nil {
		return "", io.EOF
	}
	line, err := s.lines.Next()
	if errors.Is(err, textfile.ErrLongLine) {
		err = &Error{s.lines.Number, err}
	}
	if s.wrapped {
		line = unwrap(line)
	}
	return line, err
}

func (s *splitter) split(line string) error {
	s.cells = s.cells[:0]
	if s.separator == ' ' {
		line = trim(line)
	}
	for more := true; more; {
		if len(s.cells) == MaxColumns {
			return errTooWide(s.line)
		}
		quoted := ""
		if line != "" && (line[0] == ' ' || line[0] == '"' || line[0] == '=') {
			var err error
			if quoted, line, err = s.cutQuoted(line); err != nil {
				return err
			}
		}
		text := line
		end := strings.IndexByte(line, s.separator)
		if more = end >= 0; more {
			text, line = line[:end], line[end+1:]
		}
		if quoted != "" {
			text = quoted + text
		}
		s.cells = append(s.cells, trim(text))
	}
	return nil
}

// cutQuoted returns the quoted text that a cell begins with, if any, and the rest of the line.
func (s *splitter) cutQuoted(line string) (text, rest string, err error) {
	line = strings.TrimLeft(line, " ")
	// ="007" is how exports stop a spreadsheet from changing a cell.
	if inside, ok := strings.CutPrefix(strings.TrimPrefix(line, "="), `"`); ok {
		return s.unquote(inside)
	}
	return "", line, nil
}

// unquote reads up to the closing quote, over several lines if need be, and returns what follows it.
func (s *splitter) unquote(line string) (text, rest string, err error) {
	first := s.line
	var held strings.Builder
	for s.line-first < maxCellLines {
		before, after, found := strings.Cut(line, `"`)
		switch {
		case !found:
			held.WriteString(line + "\n")
			if line, err = s.next(); errors.Is(err, io.EOF) {
				return "", "", errOpenQuote(first)
			} else if err != nil {
				return "", "", err
			}
		case strings.HasPrefix(after, `"`):
			held.WriteString(before + `"`)
			line = after[1:]
		case held.Len() == 0:
			return before, after, nil
		case s.line > first && (trim(after) != "" && after[0] != s.separator || s.holdsRows(held.String())):
			return "", "", errOpenQuote(first)
		default:
			return held.String() + before, after, nil
		}
	}
	return "", "", errOpenQuote(first)
}

// holdsRows reports whether the first line of a quoted cell ends as a row would, in a separator and a number.
func (s *splitter) holdsRows(text string) bool {
	line, _, _ := strings.Cut(text, "\n")
	last := strings.LastIndexByte(line, s.separator)
	return last >= 0 && !strings.HasPrefix(line[last+1:], " ") && cell.ParseNumber(line[last+1:]).Mark.IsNumber()
}

func errOpenQuote(line int) error {
	return Errorf(line, "a quotation mark is opened and not closed; close it or delete it")
}
