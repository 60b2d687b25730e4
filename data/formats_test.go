package data

import (
	"bytes"
	"compress/gzip"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/xuri/excelize/v2"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/encoding/simplifiedchinese"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

func TestEncodings(t *testing.T) {
	for _, c := range []struct {
		encoding          encoding.Encoding
		date, open, close string
	}{
		{unicode.UTF8BOM, "Date", "Ouverture", "Clôture"},
		{unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), "Дата", "Открытие", "Закрытие"},
		{unicode.UTF16(unicode.BigEndian, unicode.UseBOM), "Date", "Open", "Close"},
		{unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM), "Date", "Open", "Close"},
		{unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM), "Date", "Open", "Close"},
		{utf32.UTF32(utf32.LittleEndian, utf32.UseBOM), "Date", "Open", "Close"},
		{charmap.Windows1252, "Fecha", "Apertura", "Último"},
		{charmap.Windows1251, "Дата", "Открытие", "Закрытие"},
		{charmap.Windows1250, "Data", "Otwarcie", "Zamknięcie"},
		{charmap.Windows1254, "Tarih", "Açılış", "Kapanış"},
		{japanese.ShiftJIS, "日付", "始値", "終値"},
		{simplifiedchinese.GBK, "日期", "开盘价", "收盘价"},
	} {
		text, err := c.encoding.NewEncoder().String(c.date + "\t" + c.open + "\t" + c.close + "\r\n2024-01-15\t1\t10,5\r\n")
		if err != nil {
			t.Fatal(err)
		}
		all, err := readText(text, Options{})
		if want := "file<" + c.close + "> 01-15=10.5"; err != nil || sketch(all) != want {
			t.Errorf("%v: got %s, %v; want %s", c.encoding, sketch(all), err, want)
		}
	}
}

func TestGzip(t *testing.T) {
	var packed bytes.Buffer
	w := gzip.NewWriter(&packed)
	if _, err := w.Write(wideFile(1, 9000)); err != nil || w.Close() != nil {
		t.Fatal(err)
	}
	if all, err := readText(packed.String(), Options{}); err != nil || all[0].Len() != 9000 {
		t.Errorf("got %v", err)
	}
	if _, err := readText(packed.String()[:packed.Len()-500], Options{}); err == nil || !strings.Contains(err.Error(), "breaks off") {
		t.Errorf("a truncated file gave %v", err)
	}
}

type worksheet struct {
	name string
	rows [][]any
}

func workbook(t *testing.T, from1904 bool, sheets ...worksheet) string {
	t.Helper()
	book := excelize.NewFile()
	errs := []error{book.SetWorkbookProps(&excelize.WorkbookPropsOptions{Date1904: &from1904})}
	for _, s := range sheets {
		_, err := book.NewSheet(s.name)
		errs = append(errs, err)
		for i, row := range s.rows {
			corner, err := excelize.CoordinatesToCellName(2, i+3)
			errs = append(errs, err, book.SetSheetRow(s.name, corner, &row))
		}
	}
	file, err := book.WriteToBuffer()
	if err := errors.Join(append(errs, err)...); err != nil {
		t.Fatal(err)
	}
	return file.String()
}

func TestWorkbooks(t *testing.T) {
	day := func(d int) time.Time { return time.Date(2024, 1, d, 0, 0, 0, 0, time.UTC) }
	notes := worksheet{"Notes", [][]any{{"Made on", day(17)}, {"Rows", 2}}}
	wide := worksheet{"Prices", [][]any{{nil, "A", "B"}, {day(15), 10.5, 20}, {day(16), "11", 21.25}}}
	caps := worksheet{"Caps", [][]any{{"Date", "A"}, {"15 Jan 2024", 1.234}}}
	a := worksheet{"A", [][]any{{"Date", "Close"}, {day(15), 10.5}, {day(16), 11}}}
	b := worksheet{"B", [][]any{{"Date", "Close"}, {day(15), 20}, {day(16), 21.25}}}
	for _, c := range []struct{ file, sheet, want string }{
		{workbook(t, false, notes, wide), "", twoSeries},
		{workbook(t, true, wide), "", twoSeries},
		{workbook(t, false, a, b), "", twoCloses},
		{workbook(t, false, wide, caps), "", `dir/file.csv: several sheets could be meant; give --sheet one of "Prices", "Caps"`},
		{workbook(t, false, wide, caps), "caps", "A<A> 01-15=1.234"},
		{workbook(t, false, wide), "Cups", `dir/file.csv: the workbook has no sheet "Cups"; give --sheet one of ["Sheet1" "Prices"]`},
	} {
		all, err := readText(c.file, Options{Sheet: c.sheet})
		got := sketch(all)
		if err != nil {
			got = flagged(err)
		}
		if got != c.want {
			t.Errorf("got %s, want %s", got, c.want)
		}
	}
	h, err := readBook(workbook(t, false, notes, worksheet{"Book", [][]any{{"Ticker", "Weight %"}, {"A", 0.9}, {"B", -0.1}, {"Cash", 0.2}}}))
	if err != nil || sketchBook(h) != twoWeights {
		t.Errorf("got %+v, %v", h, err)
	}
}

// endless repeats its text for ever, and counts what was taken.
type endless struct {
	text string
	read int
}

func (e *endless) Read(p []byte) (int, error) {
	for i := range p {
		p[i] = e.text[(e.read+i)%len(e.text)]
	}
	e.read += len(p)
	return len(p), nil
}

func TestEndlessInputIsRefusedEarly(t *testing.T) {
	for _, c := range []struct {
		start, text, cause string
		most               int
	}{
		{"", "\x00", "binary", 1 << 16},
		{"date,A\n", "1", ":2: the line is longer than the limit of 1 MiB", 2 << 20},
		{"", "word\n", "no table", 1 << 20},
		{"date,A\n2024-01-15,1\n\"", "x\n", "quotation mark", 1 << 20},
		{strings.Repeat("a,", 60_000) + "\n", "\n", "50000 columns", 1 << 20},
		{"", "\n", "empty", 4 << 20},
		{"date,A\n2024-01-15,1\n", "x\n", "lines in a row have no date", 1 << 20},
		{"", "[", "64 deep", 1 << 20},
	} {
		r := &endless{text: c.text}
		_, err := ReadPrices(background, "f", io.MultiReader(strings.NewReader(c.start), r), Options{})
		if err == nil || !strings.Contains(err.Error(), c.cause) || r.read > c.most {
			t.Errorf("%q: got %v after %d bytes, want %q", c.text, err, r.read, c.cause)
		}
	}
}

func TestCancelledReadStops(t *testing.T) {
	ctx, cancel := context.WithCancel(background)
	cancel()
	if _, err := ReadPrices(ctx, "f", &endless{text: "2024-01-15,1\n"}, Options{}); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func TestTableGivesTheLatestFigure(t *testing.T) {
	table, err := ReadTable(background, "f", strings.NewReader("Quarter,A,B\nQ4 2023,5,0\nQ1 2024,(2),\n"), Options{})
	if err != nil || !slices.Equal(table.Names(), []string{"A", "B"}) {
		t.Fatal(table, err)
	}
	yearEnd, march := NewDate(2023, 12, 31), NewDate(2024, 3, 31)
	for _, c := range []struct {
		name   string
		at, on Date
		want   float64
	}{
		{"A", yearEnd - 1, 0, 0}, {"A", yearEnd, yearEnd, 5}, {"A", march - 1, yearEnd, 5}, {"a", march + 9, march, -2},
		{"B", march, yearEnd, 0}, {"C", march, 0, 0},
	} {
		if got, on, ok := table.At(c.name, c.at); got != c.want || on != c.on || ok != (c.on != 0) {
			t.Errorf("At(%s, %s) = %g on %s, %t", c.name, c.at, got, on, ok)
		}
	}
	for text, cause := range map[string]string{
		"date,A\n2024-01-15,1\n2024-01-16,x\n": "2024-01-16 is not a number",
		"date,A\n2024-01-15,1\n2024-01-15,2\n": "two different figures",
	} {
		if _, err := ReadTable(background, "f", strings.NewReader(text), Options{}); err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("%q: got %v", text, err)
		}
	}
}

func TestDateAgreesWithTheCalendar(t *testing.T) {
	for day := time.Date(1899, 1, 1, 0, 0, 0, 0, time.UTC); day.Year() < 2101; day = day.AddDate(0, 0, 37) {
		d := DateOf(day)
		parsed, err := ParseDate(day.Format("2006/1/2"))
		if d.String() != day.Format(time.DateOnly) || d.Weekday() != day.Weekday() || parsed != d || err != nil {
			t.Fatalf("%v became %s, a %s; parsed as %s, %v", day, d, d.Weekday(), parsed, err)
		}
	}
}

func TestSeparateColumnsAreNotTakenForBars(t *testing.T) {
	grouped := "date,A,B,C,D\n"
	for i, day := range weekdays(8) {
		grouped += fmt.Sprintf("%s,\"1,%d00,000\",\"500,000\",\"300,000\",\"100,000\"\n", day, i%2*9)
	}
	if all, err := readText(grouped, Options{}); err != nil || len(all) != 4 || all[3].Prices[0] != 100_000 {
		t.Errorf("prices: got %s, %v", sketch(all), err)
	}
	if table, err := ReadTable(background, "f", strings.NewReader(unknownBars), Options{}); err != nil || len(table.Names()) != 4 {
		t.Errorf("figures: got %v, %v", table, err)
	}
}
