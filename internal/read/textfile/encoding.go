package textfile

import (
	"bytes"
	"slices"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/encoding/korean"
	"golang.org/x/text/encoding/simplifiedchinese"
	"golang.org/x/text/encoding/traditionalchinese"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// wideEncoding recognises UTF-16 and UTF-32 by the byte-order mark, or UTF-16 without one by
// the zero half of each digit. It returns nil for anything else.
func wideEncoding(head []byte) encoding.Encoding {
	var zeros [2]int
	for i, c := range head {
		if c == 0 {
			zeros[i%2]++
		}
	}
	many, few := len(head)/4, len(head)/32
	switch {
	case bytes.HasPrefix(head, []byte("\xFF\xFE\x00\x00")):
		return utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)
	case bytes.HasPrefix(head, []byte("\x00\x00\xFE\xFF")):
		return utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)
	case bytes.HasPrefix(head, []byte("\xFF\xFE")), zeros[1] > many && zeros[0] <= few:
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	case bytes.HasPrefix(head, []byte("\xFE\xFF")), zeros[0] > many && zeros[1] <= few:
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	}
	return nil
}

// Nothing in a file names its Windows code page, so each is known by words that the header
// of a price or holdings file would have in it.
var codePages = []struct {
	encoding encoding.Encoding
	words    string
}{
	{charmap.Windows1251, "дата цена закрыт тикер количество стоимость"},
	{charmap.Windows1250, "zamknięci najwyższ wartość ilość závěr otevř množství"},
	{charmap.Windows1254, "kapanış açılış şimdi düşük değer"},
	{charmap.Windows1253, "ημερομην κλείσιμο"},
	{charmap.Windows1255, "תאריך נעילה"},
	{charmap.Windows1256, "تاريخ إغلاق"},
	{charmap.Windows874, "วันที่"},
	{japanese.ShiftJIS, "日付 基準 終値 銘柄 年月日"},
	{simplifiedchinese.GBK, "日期 收盘 代码 市值"},
	{traditionalchinese.Big5, "日期 收盤 代號"},
	{korean.EUCKR, "날짜 일자 종가 종목"},
	{charmap.Windows1250, "zł"}, // last, as so short a word can occur by chance in the others
}

// ToUTF8 returns text unchanged if it is UTF-8, and otherwise converts it from a Windows code page.
func ToUTF8(text []byte) []byte { return new(converter).convert(text) }

// A converter keeps to the code page that it chose for the first text that needed one.
type converter struct{ page encoding.Encoding }

func (c *converter) convert(text []byte) []byte {
	if utf8.Valid(text) {
		return text
	}
	if c.page == nil {
		c.page = guessCodePage(text[:min(len(text), headSize)])
	}
	converted, _ := c.page.NewDecoder().Bytes(text) // decoders replace bad bytes; they do not fail
	return converted
}

func guessCodePage(head []byte) encoding.Encoding {
	if isDamagedUTF8(head) {
		return unicode.UTF8
	}
	for _, page := range codePages {
		converted, _ := page.encoding.NewDecoder().Bytes(head)
		text := strings.ToLower(string(converted))
		if slices.ContainsFunc(strings.Fields(page.words), func(w string) bool { return strings.Contains(text, w) }) {
			return page.encoding
		}
	}
	return charmap.Windows1252
}

// isDamagedUTF8 reports whether well-formed sequences far outnumber stray bytes.
func isDamagedUTF8(text []byte) bool {
	good, bad := 0, 0
	for _, r := range string(text) {
		if r == utf8.RuneError {
			bad++
		} else if r >= utf8.RuneSelf {
			good++
		}
	}
	return good > 4*bad
}
