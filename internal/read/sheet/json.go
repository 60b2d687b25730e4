package sheet

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/tailpath/tailpath/internal/read/cell"
	"github.com/tailpath/tailpath/internal/read/jsonfile"
)

// isJSON tells JSON from a table whose first header is in brackets, such as [Date].
func isJSON(head []byte) bool {
	head = bytes.TrimSpace(head)
	for bytes.HasPrefix(head, []byte("//")) || bytes.HasPrefix(head, []byte("```")) {
		_, head, _ = bytes.Cut(head, []byte("\n"))
		head = bytes.TrimSpace(head)
	}
	if len(head) == 0 || head[0] != '[' {
		return bytes.HasPrefix(head, []byte("{"))
	}
	rest := bytes.TrimSpace(head[1:])
	return len(rest) == 0 || strings.IndexByte(`[]{"-0123456789`, rest[0]) >= 0
}

func readJSON(ctx context.Context, text io.Reader) (*Sheet, error) {
	f, err := jsonfile.Read("", text)
	if e, ok := errors.AsType[*jsonfile.Error](err); ok {
		return nil, Errorf(e.Line, "column %d: %s", e.Column, e.Message)
	} else if err != nil {
		return nil, errors.Unwrap(err)
	}
	root := jsonfile.Value(bytes.TrimSpace(f.Text))
	return &Sheet{Rows: func(yield func(Row, error) bool) { yieldRecords(ctx, root, yield) }}, nil
}

// yieldRecords yields the records in root as one table. A row's Line is its number in that table.
func yieldRecords(ctx context.Context, root jsonfile.Value, yield func(Row, error) bool) {
	var header []string
	columns := map[string]int{}
	w := &flattener{ctx: ctx, visit: func(keys, _ []string) bool {
		for _, key := range keys {
			if _, ok := columns[key]; !ok {
				columns[key], header = len(header), append(header, key)
			}
		}
		return len(header) <= MaxColumns
	}}
	if w.walk(root, ""); w.stopped && w.err == nil {
		w.err = fmt.Errorf("the records have more than the limit of %d fields", MaxColumns)
	}
	if w.err == nil && len(header) > 0 && yield(Row{1, header}, nil) {
		row := Row{1, make([]string, len(header))}
		w.visit = func(keys, values []string) bool {
			clear(row.Cells)
			for i, key := range keys {
				row.Cells[columns[key]] = values[i]
			}
			row.Line++
			return yield(row, nil)
		}
		w.walk(root, "")
	}
	if w.err != nil {
		yield(Row{}, w.err)
	}
}

// A flattener finds the records in a JSON value, however they are nested.
type flattener struct {
	ctx     context.Context
	visit   func(keys, values []string) (more bool)
	stopped bool
	err     error
}

// Keys that hold a table without naming what it is about.
var containerKeys = []string{
	"data", "prices", "result", "results", "values", "rows", "records", "items", "historical", "history",
	"quotes", "bars", "candles", "observations", "series", "positions", "holdings", "orders",
}

// The fields of a bar written as a list, by its length.
var listFields = map[int][]string{
	2: {"date", "close"},
	5: {"date", "open", "high", "low", "close"},
	6: {"date", "open", "high", "low", "close", "volume"},
}

func (w *flattener) walk(v jsonfile.Value, symbol string) {
	if v.Is('{') {
		w.walkObject(v, symbol)
		return
	}
	for _, item := range v.Members() {
		keys, values, flat := fields(item)
		switch {
		case w.stopped:
			return
		case !flat:
			w.walk(item, symbol)
		case item.Is('{'):
			w.emit(symbol, keys, values)
		case listFields[len(values)] != nil:
			w.emit(symbol, listFields[len(values)], values)
		}
	}
}

func (w *flattener) walkObject(v jsonfile.Value, symbol string) {
	var keys []string
	var lists []jsonfile.Value
	for key, member := range v.Members() {
		key = trim(key)
		switch {
		case member.IsScalar() && (strings.EqualFold(key, "symbol") || strings.EqualFold(key, "ticker")):
			symbol = trim(member.String())
		case isListOfScalars(member) && len(keys) < MaxColumns:
			keys, lists = append(keys, key), append(lists, member)
		}
	}
	if len(lists) >= 2 {
		w.emitColumns(symbol, keys, lists)
		return
	}
	for key, member := range v.Members() {
		key = trim(key)
		switch dated := cell.ParseDate(key).IsDate() || len(key) > 9 && cell.ParseNumericDate(key, false).IsDate(); {
		case w.stopped:
			return
		case dated && member.IsScalar():
			w.emit(symbol, listFields[2], []string{key, trim(member.String())})
		case dated:
			if keys, values, flat := fields(member); flat && member.Is('{') {
				w.emit(symbol, append(keys, "date"), append(values, key))
			}
		case symbol != "" || strings.Contains(key, " ") || slices.Contains(containerKeys, strings.ToLower(key)):
			w.walk(member, symbol)
		default:
			w.walk(member, key)
		}
	}
}

// emitColumns yields a table that is held as one list for each field.
func (w *flattener) emitColumns(symbol string, keys []string, lists []jsonfile.Value) {
	values := make([]string, len(lists))
	for i := range lists {
		lists[i] = lists[i][1:]
	}
	for !w.stopped {
		ended := 0
		for i := range lists {
			var item jsonfile.Value
			if item, lists[i] = lists[i].Cut(); item == nil {
				ended++
			}
			values[i] = trim(item.String())
		}
		if ended == len(lists) {
			return
		}
		if ended > 0 {
			w.stopped, w.err = true, errors.New("the lists of dates and prices differ in length")
			return
		}
		w.emit(symbol, keys, values)
	}
}

func (w *flattener) emit(symbol string, keys, values []string) {
	if symbol != "" && !slices.Contains(keys, "symbol") {
		keys, values = append(slices.Clip(keys), "symbol"), append(slices.Clip(values), symbol)
	}
	w.err = w.ctx.Err()
	w.stopped = w.err != nil || !w.visit(keys, values)
}

func isListOfScalars(v jsonfile.Value) bool {
	if !v.Is('[') {
		return false
	}
	first := jsonfile.Value(bytes.TrimSpace(v[1:]))
	return !first.Is(']') && first.IsScalar()
}

// fields returns the members of a list or object that could be a row: one that holds only scalars.
func fields(v jsonfile.Value) (keys, values []string, flat bool) {
	for key, member := range v.Members() {
		if !member.IsScalar() || len(keys) == MaxColumns {
			return nil, nil, false
		}
		keys, values = append(keys, trim(key)), append(values, trim(member.String()))
	}
	return keys, values, len(keys) > 0
}
