package workbench

import (
	"cmp"
	"context"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/tailpath/tailpath/data"
	"github.com/tailpath/tailpath/diag"
	"github.com/tailpath/tailpath/finance/execution"
	"github.com/tailpath/tailpath/internal/calendar"
	"github.com/tailpath/tailpath/internal/intraday"
	"github.com/tailpath/tailpath/internal/read/cell"
	"github.com/tailpath/tailpath/internal/read/records"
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
		in.fills, file, err = LoadRecords(ctx, src, req.Fills, "name|symbol|ticker", "shares|quantity|qty|"+filledHeadings+"|"+oneFillHeadings,
			oneFillHeadings+"|"+filledHeadings+"?", fillPriceHeadings+"|price", "side|action|buy/sell?", "status|order status?")
		return file, err
	})
	load(req.holidaysFile(), func() (file Input, err error) {
		in.closures, file, err = readInput(ctx, src, req.Holidays, readClosures)
		return file, err
	})
	for _, item := range req.Intraday {
		name, path := splitIntraday(item)
		load(path, func() (Input, error) { return in.loadBars(ctx, src, name, path) })
	}
	return err
}

// A list of orders has their sizes and limit prices as well as what was traded, which goes under these headings.
const (
	filledHeadings    = "filled|filled quantity|filled qty|filled shares|shares filled|quantity filled|qty filled|executed quantity|executed qty"
	oneFillHeadings   = "fill quantity|fill qty|exec qty|last qty|last shares" // beside these, the others are running totals
	fillPriceHeadings = "fill price|filled price|execution price|exec price|last px|trade price|average fill price|avg fill price|filled avg price|average price|avg price|avg px"

	untradedWords = "cancelled canceled rejected expired void busted open working pending unfilled"
)

// readFill reads a row of a fills file. A side, if there is one, gives the sign.
func readFill(fills *records.Table, row records.Row) (execution.Fill, error) {
	shares, sharesErr := row.Number("shares")
	price, priceErr := row.Number("fill price")
	if fills.Has("fill quantity") {
		var done cell.Number
		if done, sharesErr = row.Number("fill quantity"); done.Value == 0 {
			return execution.Fill{}, sharesErr
		}
		if shares.Value < 0 {
			done.Value = -math.Abs(done.Value)
		}
		shares = done
	}
	if err := cmp.Or(sharesErr, priceErr); err != nil {
		return execution.Fill{}, err
	}
	fill := execution.Fill{Shares: shares.Value, Price: price.Value}
	side := strings.ToLower(row.Text("side"))
	is := func(words ...string) bool {
		return side == words[0][:1] || slices.ContainsFunc(words, func(word string) bool { return strings.HasPrefix(side, word) })
	}
	switch {
	case !shares.Mark.IsNumber():
		return fill, row.Errorf("the shares are missing; give them, or delete the row")
	case side == "":
	case is("sell", "sold", "sld", "short", "ss"):
		fill.Shares = -math.Abs(fill.Shares)
	case !is("buy", "bought", "bot", "cover"):
		return fill, row.Errorf("the side %s is neither buy nor sell; correct it", sheet.Quote(side))
	case fill.Shares < 0:
		return fill, row.Errorf("the side is buy, but the shares are negative; correct one")
	}
	return fill, nil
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

// settleDates reads stamps in the one order of day and month that fits them all.
func settleDates(name string, stamps []cell.Stamp, opt data.Options) (dates []data.Date, err error) {
	var days []int32
	for _, order := range cell.Orders {
		if opt.DateOrder != "" && opt.DateOrder != string(order) {
			continue
		}
		read, _ := cell.Days(len(stamps), func(i int) cell.Stamp { return stamps[i] }, order)
		if days != nil && read != nil && !slices.Equal(days, read) {
			return nil, diag.New(diag.BadInput, name, "%s: its dates could have the day or the month first; write them like 2024-03-29, or give {date-order}", name)
		}
		if read != nil {
			days = read
		}
	}
	if len(days) != len(stamps) {
		return nil, diag.New(diag.BadInput, name, "%s: some of its dates are impossible; write them like 2024-03-29", name)
	}
	for _, day := range days {
		dates = append(dates, data.NewDate(1970, 1, 1)+data.Date(day))
	}
	return dates, nil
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
