package sheet

import (
	"archive/zip"
	"bytes"
	"context"
	"encoding/csv"
	"errors"
	"io"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/tailpath/tailpath/internal/read/textfile"
)

func readRows(r io.Reader) (rows []Row, err error) {
	err = Read(context.Background(), r, "", func(s *Sheet) error {
		for row, err := range s.Rows {
			if err != nil {
				return err
			}
			rows = append(rows, row.Clone())
		}
		return nil
	})
	return rows, err
}

func TestReadsWhatEncodingCSVWrites(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		text := rapid.StringMatching(`[a-zé"][a-zé",;\t\n ]{0,8}[a-z"]`)
		var file bytes.Buffer
		w := csv.NewWriter(&file)
		w.Comma, w.UseCRLF = rapid.SampledFrom([]rune(",;\t|")).Draw(t, "separator"), rapid.Bool().Draw(t, "CRLF")
		var want [][]string
		for range rapid.IntRange(1, 5).Draw(t, "rows") {
			want = append(want, []string{"2024-01-15", text.Draw(t, "text"), "1,5"})
		}
		if err := w.WriteAll(want); err != nil {
			t.Fatal(err)
		}
		rows, err := readRows(&file)
		if err != nil || !slices.EqualFunc(rows, want, func(r Row, cells []string) bool { return slices.Equal(r.Cells, cells) }) {
			t.Fatalf("got %v, %v; want %q", rows, err, want)
		}
	})
}

func TestLineNumbersSurviveBlockBoundaries(t *testing.T) {
	const lines = 100_000 // five bytes each, so that some block ends between a CR and its LF
	rows, err := readRows(strings.NewReader(strings.Repeat("a,2\r\n", lines)))
	if err != nil || len(rows) != lines || rows[lines-1].Line != lines {
		t.Errorf("got %d rows, %v", len(rows), err)
	}
}

func TestLineLimitIsExact(t *testing.T) {
	line := strings.Repeat("a", textfile.MaxLine)
	if _, err := readRows(strings.NewReader(line + "\r\n")); err != nil {
		t.Errorf("at the limit: %v", err)
	}
	if _, err := readRows(strings.NewReader(line + "a\n")); !errors.Is(err, textfile.ErrLongLine) {
		t.Errorf("past the limit: %v", err)
	}
}

// workbook returns the least .xlsx file that holds a worksheet, and any further parts as declared.
func workbook(t *testing.T, worksheet string, declared ...*zip.FileHeader) io.Reader {
	var file bytes.Buffer
	w := zip.NewWriter(&file)
	for name, text := range map[string]string{
		"_rels/.rels":                `<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships"><Relationship Id="r" Type="http://schemas.openxmlformats.org/officeDocument/2006/relationships/officeDocument" Target="xl/workbook.xml"/></Relationships>`,
		"xl/workbook.xml":            `<workbook xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main" xmlns:r="http://schemas.openxmlformats.org/officeDocument/2006/relationships"><sheets><sheet name="S" sheetId="1" r:id="s"/></sheets></workbook>`,
		"xl/_rels/workbook.xml.rels": `<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships"><Relationship Id="s" Target="worksheets/sheet1.xml"/></Relationships>`,
		"xl/worksheets/sheet1.xml":   "<worksheet><sheetData>" + worksheet + "</sheetData></worksheet>",
	} {
		part, err := w.CreateHeader(&zip.FileHeader{Name: name})
		if err == nil {
			_, err = io.WriteString(part, text)
		}
		if err != nil {
			t.Fatal(err)
		}
	}
	for _, header := range declared {
		if _, err := w.CreateRaw(header); err != nil {
			t.Fatal(err)
		}
	}
	if err := w.Close(); err != nil {
		t.Fatal(err)
	}
	return &file
}

const someCells = `<row r="2"><c r="B2" t="inlineStr"><is><t> a </t></is></c><c r="C2" s="1"><f>1+1</f><v>2</v></c><c t="s"><v>0</v></c></row>`

func TestWorkbookCells(t *testing.T) {
	rows, err := readRows(workbook(t, someCells))
	if err != nil || len(rows) != 1 || rows[0].Line != 2 || rows[0].Cell(1) != "a" || rows[0].Cell(2) != "2" {
		t.Errorf("got %v, %v", rows, err)
	}
}

func TestWorkbookThatBreaksOffIsRefused(t *testing.T) {
	if rows, err := readRows(workbook(t, someCells+`<row r="3"><c><v>1</`)); err == nil {
		t.Errorf("got %v", rows)
	}
}

func TestWorkbookTooLargeUnpackedIsRefusedUnread(t *testing.T) {
	for name, size := range map[string]uint64{"xl/worksheets/sheet2.xml": textfile.MaxSize, "xl/styles.xml": maxWorkbookParts} {
		_, err := readRows(workbook(t, someCells, &zip.FileHeader{Name: name, Method: zip.Deflate, UncompressedSize64: size}))
		if err == nil || !strings.Contains(err.Error(), "limit") {
			t.Errorf("%s: got %v", name, err)
		}
	}
}

// FuzzWorksheet changes the XML inside a workbook, which the archive's checksums would hide from other targets.
func FuzzWorksheet(f *testing.F) {
	f.Add(someCells)
	f.Fuzz(func(t *testing.T, worksheet string) {
		rows, _ := readRows(workbook(t, worksheet))
		if slices.ContainsFunc(rows, func(row Row) bool { return len(row.Cells) > MaxColumns }) {
			t.Error("a row is past the limit")
		}
	})
}
