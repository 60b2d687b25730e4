package cell

import (
	"strconv"
	"testing"
	"time"

	"pgregory.net/rapid"
)

func TestParseNumber(t *testing.T) {
	for text, want := range map[string]Number{
		"12":            {Value: 12, Mark: Whole},
		"+12.50":        {Value: 12.5, Mark: Point},
		"-.5":           {Value: -0.5, Mark: Point},
		"0,125":         {Value: 0.125, Mark: Comma},
		"1234.567":      {Value: 1234.567, Mark: Point},
		"1.234":         {Value: 1.234, Mark: MaybePoint},
		"$1,234":        {Value: 1.234, Mark: MaybeComma, Currency: "$"},
		"1,234,567":     {Value: 1234567, Mark: Point},
		"1.234.567,8":   {Value: 1234567.8, Mark: Comma},
		"1,32,23,177.5": {Value: 13223177.5, Mark: Point},
		"1\u202f234,5":  {Value: 1234.5, Mark: Comma},
		"1 234":         {Value: 1234, Mark: Whole},
		"CHF 1’234.50":  {Value: 1234.5, Mark: Point, Currency: "CHF"},
		"-$1,000.00":    {Value: -1000, Mark: Point, Currency: "$"},
		"$(5.5)":        {Value: -5.5, Mark: Point, Currency: "$"},
		"(5.5) €":       {Value: -5.5, Mark: Point, Currency: "EUR"},
		"5,5-":          {Value: -5.5, Mark: Comma},
		"12,-":          {Value: 12, Mark: Whole},
		"Rs.500":        {Value: 500, Mark: Whole, Currency: "INR"},
		"−１２":           {Value: -12, Mark: Whole},
		"1.234E+02":     {Value: 123.4, Mark: Point},
		"1,5e-3":        {Value: 0.0015, Mark: Comma},
		"12,09M":        {Value: 12090000, Mark: Comma},
		"1.234M":        {Value: 1234000, Mark: Whole},
		"-7.5 %":        {Value: -0.075, Mark: Point, Percent: true},
	} {
		if got := ParseNumber(text); got != want {
			t.Errorf("%q: got %+v, want %+v", text, got, want)
		}
	}
	for want, texts := range map[Mark][]string{
		Blank: {"", ".", "-", "--", "NaN", "n/a", "NULL", "#N/A N/A"},
		Text:  {"inf", "0x10", "1e999", "1,2,3", "12,34.5", "1.2.3", "11.03.2021", "2024-01-15", "--5", "5-3", "(5", "5 (3)", "about 5", "#DIV/0!", "1 2", "9:30"},
	} {
		for _, text := range texts {
			if got := ParseNumber(text); got != (Number{Mark: want}) {
				t.Errorf("%q: got %+v, want mark %d", text, got, want)
			}
		}
	}
}

func TestNumbersEqualTheStandardLibrarys(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		text := rapid.StringMatching(`-?[0-9]{1,12}(\.[0-9]{1,12})?(e-?[0-9]{1,2})?`).Draw(t, "text")
		if want, _ := strconv.ParseFloat(text, 64); ParseNumber(text).Value != want {
			t.Fatalf("got %v, want %v", ParseNumber(text).Value, want)
		}
	})
}

func spell(s Stamp, order Order) string {
	days, _ := Days(1, func(int) Stamp { return s }, order)
	if !s.IsDate() || days == nil {
		return "no date"
	}
	return time.Unix(int64(days[0])*86400+int64(s.Second), 0).UTC().Format("2006-01-02 15:04")
}

func TestParseDate(t *testing.T) {
	for want, texts := range map[string][]string{
		"2024-03-05 00:00": {
			"2024-03-05", "2024/3/5", "20240305", "05.03.2024", "5-3-24", "Mar 5, 2024", "05-MAR-24", "05mar2024", "5. März 2024",
			"Tuesday, March 5th, 2024", "5 de marzo de 2024", "2024年3月5日", "2024. 03. 05.", "2024-03-05T00:00:00Z",
		},
		"2024-03-05 16:30": {"2024-03-05 16:30:00-05:00", "5/3/2024 4:30 PM", "20240305 163000", "2024-03-05T16:30:00.000+0530"},
		"2024-03-31 00:00": {"2024-03", "Mar 2024", "2024Q1", "Q1 2024", "03/2024"},
		"no date":          {"2023-02-29", "2024-13-01", "31/31/2024", "2024.03", "1,234.56", "12345", "12345678", "2024Q5", "March", "9:30:00"},
	} {
		for _, text := range texts {
			if got := spell(ParseDate(text), DayFirst); got != want {
				t.Errorf("%q: got %s, want %s", text, got, want)
			}
		}
	}
	for _, text := range []string{"45356.6875", "1709656200", "1709656200000", "1709656200000000000"} {
		if got := spell(ParseNumericDate(text, false), DayFirst); got != "2024-03-05 16:30" {
			t.Errorf("%q: got %s", text, got)
		}
	}
}
