package data

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"path/filepath"
	"slices"
	"strings"

	"github.com/tailpath/tailpath/diag"
	"github.com/tailpath/tailpath/internal/read/dated"
	"github.com/tailpath/tailpath/internal/read/header"
	"github.com/tailpath/tailpath/internal/read/sheet"
)

// A found is what one sheet of a file gave.
type found[T any] struct {
	sheet string
	value T
}

// readSheets calls read on each sheet of a file, passing over those of a workbook that
// hold no table of the kind wanted: read says so with an error that wraps absent.
func readSheets[T any](ctx context.Context, name string, r io.Reader, opt Options, absent error, read func(*sheet.Sheet) (T, error)) ([]found[T], error) {
	if err := opt.Validate(); err != nil {
		return nil, err
	}
	var all []found[T]
	reason := absent
	err := sheet.Read(ctx, r, opt.Sheet, func(s *sheet.Sheet) error {
		value, err := read(s)
		if err != nil && s.Uncalculated != "" && ctx.Err() == nil {
			err = fmt.Errorf("%w: %w", uncalculated(s), err)
		}
		switch {
		case err == nil:
			all = append(all, found[T]{s.Name, value})
		case errors.Is(err, absent):
			reason = err
		case s.Name != "":
			return fmt.Errorf("sheet %q: %w", s.Name, err)
		default:
			return err
		}
		return nil
	})
	if err == nil && len(all) == 0 {
		err = reason
	}
	if err != nil {
		return nil, inFile(name, err)
	}
	return all, nil
}

func uncalculated(s *sheet.Sheet) diag.Message {
	return diag.New(LeftOut, "", "formulas that were never calculated, such as that in %s, read as empty; open the workbook in a spreadsheet and save it", s.Uncalculated)
}

// readOneSheet is readSheets for a file that must hold just one table.
func readOneSheet[T any](ctx context.Context, name string, r io.Reader, opt Options, absent error, read func(*sheet.Sheet) (T, error)) (value T, err error) {
	all, err := readSheets(ctx, name, r, opt, absent, read)
	if err != nil {
		return value, err
	}
	if len(all) > 1 {
		return value, errWhichSheet(name, all)
	}
	return all[0].value, nil
}

func errWhichSheet[T any](name string, all []found[T]) error {
	var sheets []string
	for _, f := range all[:min(len(all), 10)] {
		sheets = append(sheets, sheet.Quote(f.sheet))
	}
	return diag.New(diag.BadInput, name, "%s: several sheets could be meant; give {sheet} one of %s", name, strings.Join(sheets, ", "))
}

// inFile puts the file's name, and the line if there is one, before an error, and makes the file its subject.
func inFile(name string, err error) error {
	place := name
	if e, ok := errors.AsType[*sheet.Error](err); ok && e.Error() == err.Error() {
		place, err = fmt.Sprintf("%s:%d", name, e.Line), e.Err
	} else if e, ok := errors.AsType[*fs.PathError](err); ok {
		err = e.Err
	}
	if errors.Is(err, io.ErrUnexpectedEOF) {
		err = errors.New("the file breaks off; copy or download it again")
	}
	return fileError{diag.New(diag.BadInput, name, "%s: %v", place, err), err}
}

// A fileError is a message that keeps its cause, such as a cancelled context.
type fileError struct {
	diag.Message
	cause error
}

func (e fileError) Unwrap() []error { return []error{e.Message, e.cause} }

// ReadPrices reads the series in a file of prices or returns: delimited text, an .xlsx workbook
// or JSON. The file's name appears in messages, and names a series that the file does not.
// A named column with no prices in it gives an empty series.
func ReadPrices(ctx context.Context, name string, r io.Reader, opt Options) ([]*Series, error) {
	sheets, err := readSheets(ctx, name, r, opt, dated.ErrNoTable, func(s *sheet.Sheet) ([]*Series, error) {
		columns, err := dated.Read(s, opt.dated())
		if err != nil {
			return nil, err
		}
		all, err := buildSeries(columns, stem(name), opt)
		if err == nil && s.Uncalculated != "" {
			all[0].notes = slices.Insert(all[0].notes, 0, note{kind: assumed, text: uncalculated(s)})
		}
		return all, err
	})
	if err != nil {
		return nil, err
	}
	var all []*Series
	sheetOf := map[string]string{}
	for _, f := range sheets {
		for _, s := range f.value {
			s.Source = name
			if s.Name == "" && len(sheets) > 1 {
				s.Name = header.Name(f.sheet)
			} else if s.Name == "" {
				s.Name = stem(name)
			}
			if other, ok := sheetOf[s.Name]; ok && other != f.sheet {
				return nil, errWhichSheet(name, sheets)
			}
			sheetOf[s.Name] = f.sheet
		}
		all = append(all, f.value...)
	}
	return all, nil
}

func buildSeries(columns []dated.Column, file string, opt Options) ([]*Series, error) {
	returns, areReturns := findReturns(columns, opt.Returns)
	all := make([]*Series, len(columns))
	var b builder
	for i, c := range columns {
		var err error
		switch {
		case areReturns && !areLevels(c.Values):
			all[i], err = returns.compound(c)
		case c.Days == nil:
			err = fmt.Errorf("%w: %w", dated.ErrNoTable, diag.New(diag.BadInput, "", "prices need a column of dates; if these are returns, give {returns}"))
		default:
			all[i], err = b.series(c, file)
		}
		if err != nil {
			return nil, err
		}
	}
	if !slices.ContainsFunc(all, func(s *Series) bool { return s.Len() > 0 }) {
		return nil, fmt.Errorf("%w: no row has a price above zero", dated.ErrNoTable)
	}
	return all, nil
}

// stem returns a file's name without its folder and extension.
func stem(path string) string {
	name := filepath.Base(path)
	if strings.EqualFold(filepath.Ext(name), ".gz") {
		name = name[:len(name)-len(".gz")]
	}
	if ext := filepath.Ext(name); ext != name {
		name = strings.TrimSuffix(name, ext)
	}
	return header.Name(name)
}
