package sheet

import (
	"archive/zip"
	"bytes"
	"cmp"
	"context"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"iter"
	"path"
	"slices"
	"strings"

	"github.com/xuri/excelize/v2"

	"github.com/tailpath/tailpath/diag"
	"github.com/tailpath/tailpath/internal/read/textfile"
)

const (
	maxWorkbookParts = 64 << 20 // all of a workbook but its worksheets, as those parts are held in memory
	maxRowXML        = 4 << 20
)

func readWorkbook(ctx context.Context, r io.Reader, only string, visit func(*Sheet) error) error {
	packed, err := textfile.ReadAll(r)
	if err != nil {
		return err
	}
	archive, err := zip.NewReader(bytes.NewReader(packed), int64(len(packed)))
	if err != nil {
		return errDamaged(err)
	}
	if err := checkArchive(archive); err != nil {
		return err
	}
	looks, styles, sheets := map[string]*shown{}, percentStyles(archive), sheetNames(archive)
	for _, f := range archive.File {
		if strings.HasPrefix(f.Name, "xl/worksheets/") && strings.HasSuffix(f.Name, ".xml") {
			look := &shown{percentStyles: styles, percents: map[int][]rowSpan{}}
			if err := scanWorksheet(ctx, f, look); err != nil {
				return err
			}
			looks[sheets[path.Base(f.Name)]] = look
		}
	}
	book, err := excelize.OpenReader(bytes.NewReader(packed), excelize.Options{UnzipSizeLimit: textfile.MaxSize})
	if err != nil {
		return errDamaged(err)
	}
	defer func() { _ = book.Close() }()
	props, err := book.GetWorkbookProps()
	if err != nil {
		return errDamaged(err)
	}
	names, err := chooseSheets(book, only)
	if err != nil {
		return err
	}
	for _, name := range names {
		look := cmp.Or(looks[name], &shown{})
		s := &Sheet{Name: name, From1904: props.Date1904 != nil && *props.Date1904, Uncalculated: look.uncalculated, Rows: worksheetRows(ctx, book, name, look)}
		if err := visit(s); err != nil {
			return err
		}
	}
	return nil
}

// checkArchive judges the archive by its directory first, before anything is unpacked.
// The zip reader holds each part to the size declared there.
func checkArchive(archive *zip.Reader) error {
	var total, parts uint64
	isWorkbook := false
	for _, f := range archive.File {
		size := min(f.UncompressedSize64, textfile.MaxSize+1)
		total += size
		name := strings.ToLower(strings.ReplaceAll(f.Name, `\`, "/"))
		isWorkbook = isWorkbook || strings.HasPrefix(name, "xl/workbook") && strings.HasSuffix(name, ".xml")
		if !strings.HasPrefix(name, "xl/worksheets/sheet") {
			parts += size
		}
	}
	switch {
	case total > textfile.MaxSize:
		return fmt.Errorf("unpacked, %w", textfile.ErrTooLarge)
	case !isWorkbook:
		return errors.New("the file is a zip archive but no .xlsx workbook; unpack it, or save it as .xlsx or CSV")
	case parts > maxWorkbookParts:
		return errors.New("the workbook's text, styles and pictures pass the limit of 64 MiB; save the sheet as CSV")
	}
	return nil
}

// scanWorksheet notes how a worksheet looks, and makes sure that the cells are well-formed XML in rows of bounded size.
// The workbook library holds a row of any size, and takes a fault for the end of the sheet.
func scanWorksheet(ctx context.Context, f *zip.File, look *shown) error {
	part, err := f.Open()
	if err != nil {
		return errDamaged(err)
	}
	defer func() { _ = part.Close() }()
	row := &io.LimitedReader{R: cancellable{ctx, part}, N: maxRowXML}
	decoder := xml.NewDecoder(row)
	decoder.CharsetReader = func(_ string, r io.Reader) (io.Reader, error) { return r, nil }
	for pastCells := false; ; {
		token, err := decoder.Token()
		end, _ := token.(xml.EndElement)
		switch {
		case ctx.Err() != nil:
			return ctx.Err()
		case err != nil && pastCells:
			return nil
		case row.N == 0:
			return errors.New("a row of the workbook is larger than the limit of 4 MiB")
		case errors.Is(err, io.EOF):
			return nil
		case err != nil:
			return errDamaged(err)
		case end.Name.Local == "row", end.Name.Local == "mergeCell", end.Name.Local == "sheetData":
			row.N, pastCells = maxRowXML, end.Name.Local != "row"
		}
		look.scan(token)
	}
}

func chooseSheets(book *excelize.File, only string) ([]string, error) {
	names := book.GetSheetList()
	if only == "" || len(names) == 1 {
		return slices.DeleteFunc(names, func(name string) bool {
			visible, err := book.GetSheetVisible(name)
			return err == nil && !visible
		}), nil
	}
	if i := slices.IndexFunc(names, func(name string) bool { return strings.EqualFold(name, only) }); i >= 0 {
		return names[i : i+1], nil
	}
	return nil, diag.New(diag.BadInput, "", "the workbook has no sheet %q; give {sheet} one of %q", only, names)
}

// worksheetRows yields the values that cells hold: numbers keep all their digits, and dates are counts of days.
// Only percent signs and merged cells are taken from how they look.
func worksheetRows(ctx context.Context, book *excelize.File, name string, look *shown) iter.Seq2[Row, error] {
	return func(yield func(Row, error) bool) {
		rows, err := book.Rows(name)
		if err != nil {
			yield(Row{}, errDamaged(err))
			return
		}
		defer func() { _ = rows.Close() }()
		show := look.applier()
		for line := 1; rows.Next() && ctx.Err() == nil; line++ {
			cells, err := rows.Columns(excelize.Options{RawCellValue: true})
			if err != nil {
				yield(Row{}, errDamaged(err))
				return
			}
			if len(cells) > MaxColumns {
				yield(Row{}, errTooWide(line))
				return
			}
			for i, c := range cells {
				cells[i] = trim(c)
			}
			if !isEmpty(cells) && !yield(Row{line, show(line, cells)}, nil) {
				return
			}
		}
		if err := ctx.Err(); err != nil {
			yield(Row{}, err)
		} else if err := rows.Error(); err != nil {
			yield(Row{}, errDamaged(err))
		}
	}
}

func errDamaged(err error) error {
	return fmt.Errorf("the workbook is damaged (%w); save it again, or as CSV", err)
}
