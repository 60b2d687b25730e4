package workbench

import (
	"cmp"
	"context"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/tailpath/tailpath/data"
	"github.com/tailpath/tailpath/diag"
	"github.com/tailpath/tailpath/internal/calendar"
	"github.com/tailpath/tailpath/internal/intraday"
	"github.com/tailpath/tailpath/internal/read/cell"
	"github.com/tailpath/tailpath/internal/read/sheet"
)

// LoadFiles reads what a request for orders names beside the prices and the book: orders, target, fills, holidays and intraday bars.
// Set Book first: its prices help to read them.
func (in *PlanInputs) LoadFiles(ctx context.Context, src Source, req PlanRequest) (err error) {
	src = src.Beside(in.Book, req.Fit.AsOf)
	load := func(path string, read func() (Input, error)) {
		if path != "" && err == nil {
			var file Input
			file, err = read()
			in.Files = append(in.Files, file)
		}
	}
	load(req.OrdersFile, func() (Input, error) {
		list, file, err := LoadOrders(ctx, src, req.OrdersFile)
		if err == nil {
			in.Orders, in.conditions = list.Orders, list.Conditions
			in.warnings.Merge(list.Findings...)
		}
		return file, err
	})
	load(req.Target, func() (file Input, err error) {
		if in.target, file, err = LoadHoldings(ctx, src, req.Target); err == nil {
			in.warnings.Merge(in.target.Findings...)
		}
		return file, err
	})
	load(req.Fills, func() (file Input, err error) {
		in.dateOrder = src.DateOrder
		in.fills, file, err = LoadRecords(ctx, src, req.Fills, fillColumns...)
		return file, err
	})
	load(req.HolidaysFile(), func() (file Input, err error) {
		in.closures, file, err = readInput(ctx, src, req.Holidays, readClosures)
		return file, err
	})
	for _, item := range req.Intraday {
		name, path := splitIntraday(item)
		load(path, func() (Input, error) { return in.loadBars(ctx, src, name, path) })
	}
	return err
}

// readClosures reads a date a line, with the time of the close beside a half day's. Titles and descriptions are passed over.
func readClosures(ctx context.Context, name string, r io.Reader, opt data.Options) (map[data.Date]calendar.Clock, error) {
	var stamps []cell.Stamp
	var closes []calendar.Clock
	err := sheet.Read(ctx, r, "", func(s *sheet.Sheet) error {
		for row, err := range s.Rows {
			if err != nil {
				return err
			}
			at := slices.IndexFunc(row.Cells, func(text string) bool { return parseStamp(text).IsDate() })
			switch {
			case strings.HasPrefix(row.Cell(0), "#"):
				continue
			case at >= 0:
				stamp := parseStamp(row.Cells[at])
				for _, text := range row.Cells {
					if strings.Contains(text, ":") {
						stamp.Second = max(stamp.Second, cell.ParseClock(text))
					}
				}
				stamps, closes = append(stamps, stamp), append(closes, calendar.Clock(stamp.Second/60))
			case stamps != nil || strings.IndexAny(row.Cell(0), "0123456789") == 0:
				return sheet.Errorf(row.Line, "%s is not a date; write one like 2024-03-29 on each line", sheet.Quote(row.Cell(0)))
			}
		}
		return nil
	})
	if err != nil {
		return nil, cmp.Or(ctx.Err(), error(diag.New(diag.BadInput, name, "%s: %v", name, err)))
	}
	if stamps == nil {
		return nil, diag.New(diag.BadInput, name, "%s holds no dates; write one like 2024-03-29 on each line, or give {holidays} none", name)
	}
	dates, err := settleDates(name, stamps, opt)
	closures := make(map[data.Date]calendar.Clock)
	for i, date := range dates {
		closures[date] = closes[i]
	}
	return closures, err
}

// parseStamp reads a date as text, or as the number that a spreadsheet or a vendor keeps for one.
func parseStamp(text string) cell.Stamp {
	if stamp := cell.ParseDate(text); stamp.IsDate() {
		return stamp
	}
	return cell.ParseNumericDate(text, false)
}

// readings returns the different dates that stamps can mean, by the orders of day and month that fit them all.
func readings(stamps []cell.Stamp, dateOrder string) (all [][]data.Date) {
	for _, order := range cell.Orders {
		days, _ := cell.Days(len(stamps), func(i int) cell.Stamp { return stamps[i] }, order)
		if len(days) != len(stamps) || dateOrder != "" && dateOrder != string(order) {
			continue
		}
		dates := make([]data.Date, len(days))
		for i, day := range days {
			dates[i] = data.NewDate(1970, 1, 1) + data.Date(day)
		}
		all = append(all, dates)
	}
	return slices.CompactFunc(all, slices.Equal)
}

// settleDates reads stamps that can mean only one list of dates.
func settleDates(name string, stamps []cell.Stamp, opt data.Options) ([]data.Date, error) {
	switch all := readings(stamps, opt.DateOrder); len(all) {
	case 0:
		return nil, diag.New(diag.BadInput, name, "%s: some of its dates are impossible; write them like 2024-03-29", name)
	case 1:
		return all[0], nil
	}
	return nil, diag.New(diag.BadInput, name, "%s: its dates could have the day or the month first; write them like 2024-03-29, or give {date-order}", name)
}

// splitIntraday reads [NAME=]FILE. A file that exists is taken whole, whatever its name holds.
func splitIntraday(item string) (name, path string) {
	if _, err := os.Stat(item); err != nil {
		if name, path, named := strings.Cut(item, "="); named {
			return name, path
		}
	}
	return "", item
}

// namedBars are one asset's intraday bars.
type namedBars struct {
	name string
	bars []intraday.Bar
}

// loadBars reads bars, which belong to the given name, or else to their column of names, or else to the file's name.
func (in *PlanInputs) loadBars(ctx context.Context, src Source, name, path string) (Input, error) {
	t, file, err := LoadRecords(ctx, src, path, "datetime|date time|timestamp|date|time", "close|last|price|c", "volume|vol|v", "time?", "open|o?", "name|symbol|ticker?")
	if err != nil {
		return file, err
	}
	stem, _, _ := strings.Cut(filepath.Base(path), ".csv")
	stamps, bars := make([]cell.Stamp, len(t.Rows)), make([]intraday.Bar, len(t.Rows))
	for i, row := range t.Rows {
		open, openErr := row.Number("open")
		end, endErr := row.Number("close")
		volume, volumeErr := row.Number("volume")
		if stamps[i] = parseStamp(row.Text("datetime")); t.Has("time") {
			stamps[i].Second = cell.ParseClock(row.Text("time"))
		}
		switch err := cmp.Or(openErr, endErr, volumeErr); {
		case err != nil:
			return file, err
		case !stamps[i].IsDate():
			return file, row.Errorf("%s is not a time; write it like 2024-03-27 09:30", sheet.Quote(row.Text("datetime")))
		case open.Value < 0 || end.Value < 0 || volume.Value < 0 || max(open.Value, end.Value, volume.Value) > planMaxShares:
			return file, row.Errorf("a price or the volume is negative or too large; correct it, or delete the row")
		}
		bars[i] = intraday.Bar{Time: calendar.Time{Clock: calendar.Clock(stamps[i].Second / 60)}, Open: open.Value, Close: end.Value, Volume: volume.Value}
	}
	dates, err := settleDates(path, stamps, src.Options)
	index := make(map[string]int)
	for i, date := range dates {
		own := cmp.Or(name, t.Rows[i].Text("name"), strings.TrimSuffix(stem, filepath.Ext(path)))
		if _, ok := index[own]; !ok {
			if index[own] = slices.IndexFunc(in.bars, func(b namedBars) bool { return b.name == own }); index[own] < 0 {
				index[own], in.bars = len(in.bars), append(in.bars, namedBars{name: own})
			}
		}
		if bars[i].Time.Date = date; bars[i].Close > 0 { // vendors leave a bar without trades blank
			in.bars[index[own]].bars = append(in.bars[index[own]].bars, bars[i])
		}
	}
	if len(t.Rows) == 0 {
		err = diag.New(diag.BadInput, path, "%s holds no bars", path)
	}
	return file, err
}
