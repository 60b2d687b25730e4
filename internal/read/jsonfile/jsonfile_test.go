package jsonfile

import (
	"bytes"
	"encoding/json"
	"strings"
	"testing"
)

type example struct {
	Name  string    `json:"name"`
	Sizes []float64 `json:"sizes"`
}

func decode(text string) (e example, err error) {
	f, err := Read("f.json", strings.NewReader(text))
	if err == nil {
		err = f.DecodeStrict(&e)
	}
	return e, err
}

var forms = []string{
	`{"name": "é, //]", "sizes": [1.5]}`,
	"\uFEFF{\r\n\"Name\": \"é, //]\",\r\n\"SIZES\": [15e-1]}\r\n",
	"{\"name\": \"\xe9, //]\", \"sizes\": [1.5]}",
	"\xff\xfe" + strings.Join(strings.Split("{\"name\":\"\xe9, //]\",\"sizes\":[1.5]}", ""), "\x00") + "\x00",
	"```json\n// a \"note\n{\"name\": \"é, //]\", /* more */\u00a0\"sizes\": [1.5,], # last\n}\n```",
}

func TestFormsThatPeopleSave(t *testing.T) {
	for _, text := range forms {
		if e, err := decode(text); err != nil || e.Name != "é, //]" || len(e.Sizes) != 1 || e.Sizes[0] != 1.5 {
			t.Errorf("%q: got %+v, %v", text, e, err)
		}
	}
}

func TestErrorsGiveThePlace(t *testing.T) {
	for text, want := range map[string]string{
		"{\n\"name\": \"é\" \"sizes\": []}": "f.json:2:13: not valid JSON",
		"{\n\"sizes\": [true]}":             `f.json:2:14: "sizes" must be a number, not true or false`,
		"{\n  \"colour\": 1}":               `f.json:2:3: unknown field "colour"`,
		"[]":                                "the file must be an object, not a list",
		"{} {}":                             "f.json:1:4: not valid JSON",
		strings.Repeat("[", 65):             "f.json:1:65: JSON nested more than 64 deep",
		"":                                  "f.json: the file is empty",
		"<html><body>":                      "web page",
	} {
		if _, err := decode(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %s", text, err, want)
		}
	}
	if _, err := Read("f", strings.NewReader(strings.Repeat("[", 64)+`"[["`+strings.Repeat("]", 64))); err != nil {
		t.Errorf("at the limit: %v", err)
	}
}

func FuzzRead(f *testing.F) {
	for _, text := range forms {
		f.Add([]byte(text))
	}
	f.Fuzz(func(t *testing.T, text []byte) {
		file, err := Read("f", bytes.NewReader(text))
		if err == nil && !json.Valid(file.Text) {
			t.Errorf("accepted as %q", file.Text)
		}
	})
}
