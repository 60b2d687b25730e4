package workbench

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/tailpath/tailpath/data"
	"github.com/tailpath/tailpath/diag"
	"github.com/tailpath/tailpath/finance/execution"
	"github.com/tailpath/tailpath/internal/calendar"
	"github.com/tailpath/tailpath/internal/read/cell"
	"github.com/tailpath/tailpath/internal/read/header"
	"github.com/tailpath/tailpath/internal/read/records"
	"github.com/tailpath/tailpath/internal/read/sheet"
	"github.com/tailpath/tailpath/internal/text"
)

// A list of orders has their sizes and limit prices as well as what was traded, which goes under these headings.
const (
	filledHeadings    = "filled|filled quantity|filled qty|filled shares|shares filled|quantity filled|qty filled|executed quantity|executed qty"
	oneFillHeadings   = "fill quantity|fill qty|exec qty|last qty|last shares" // beside these, the others are running totals
	fillPriceHeadings = "fill price|filled price|execution price|exec price|last px|trade price|average fill price|avg fill price|filled avg price|average price|avg price|avg px"

	untradedWords = "cancelled canceled rejected expired void busted open working pending unfilled"
)

var fillColumns = []string{
	"name|symbol|ticker", "shares|quantity|qty|" + filledHeadings + "|" + oneFillHeadings, oneFillHeadings + "|" + filledHeadings + "?",
	fillPriceHeadings + "|price", "side|action|buy/sell?", "status|order status?",
	"datetime|date time|timestamp|filled at|trade date|fill date|execution date|date?", "time|fill time|filled time|execution time|exec time|trade time|transact time?",
}

// addFills counts the fills toward the orders, whose calendar must be known.
func (m *PlanAssumptions) addFills(names planNames, in PlanInputs) (warnings diag.List, err error) {
	fills := in.fills
	m.fills = make([][]execution.Fill, len(m.Orders))
	if fills == nil {
		return nil, nil
	}
	index := make(map[string]int)
	for i, o := range m.Orders {
		index[o.Name] = i
	}
	var untraded, partial, early []string
	for _, row := range fills.Rows {
		switch status := strings.ToLower(row.Text("status")); {
		case fills.Has("fill quantity"):
		case strings.HasPrefix(status, "part"):
			partial = append(partial, row.Text("name"))
		case header.HasWord(status, untradedWords):
			untraded = append(untraded, row.Text("name"))
			continue
		}
		fill, err := readFill(fills, row)
		if err != nil {
			return nil, err
		}
		named, _ := names.find(row.Text("name"), "")
		i, ordered := index[named.Name]
		if !ordered && strings.EqualFold(row.Text("name"), "total") {
			continue
		}
		if !ordered {
			return nil, row.Errorf("there is no order for %q; give the original orders, or delete the row", row.Text("name"))
		}
		if fill.Shares == 0 {
			continue
		}
		o := &m.Orders[i]
		switch at, err := m.fillTime(row, in.dateOrder); {
		case err != nil:
			return nil, err
		case at.Compare(m.now) > 0:
			return nil, row.Errorf("the fill is of %s, after {now} %s; give a later {now}, or delete the row. Times must be on the exchange's clock", at, m.now)
		case at.Date != 0 && at.Date < m.Start && !slices.Contains(early, o.Name):
			early = append(early, o.Name)
		}
		if fill.Price *= o.rate; o.Contract { // its quote is for a unit of the underlying, and the book's price for the whole contract
			fill.Price = o.Price
		}
		if err := o.Fill(fill); err != nil {
			return nil, row.Errorf("%v", err)
		}
		m.fills[i] = append(m.fills[i], fill)
	}
	if untraded != nil {
		warnings = append(warnings, doubt("", "{fills}: rows whose status says that they did not trade are left out: %s", text.List(untraded, 8)))
	}
	if early != nil {
		warnings = append(warnings, doubt("", "{fills}: rows dated before the start, %s, count toward the orders: %s; delete them if they are of other orders", m.Start, text.List(early, 8)))
	}
	if partial != nil {
		warnings = append(warnings, doubt("", "{fills}: all the shares of partly filled rows count as traded: %s; if they are the order's, add a column Filled", text.List(partial, 8)))
	}
	return warnings, nil
}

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

// fillTime returns the earliest time on the exchange's clock that a row can mean, or the zero time if it has none.
// A time without a date is of the plan's first day, and a date that reads in several orders is the one nearest to now.
func (m *PlanAssumptions) fillTime(row records.Row, dateOrder string) (at calendar.Time, err error) {
	var second int32
	for _, written := range []string{row.Text("datetime"), row.Text("time")} {
		stamp := parseStamp(written)
		switch {
		case stamp.IsDate() && (at.Date == 0 || strings.Contains(written, ":")):
			at.Date, second = nearestReading(stamp, dateOrder, m.now.Date), max(second, stamp.Second)
		case strings.Contains(written, ":") || at.Date != 0:
			second = max(second, cell.ParseClock(written))
		case written != "":
			return at, row.Errorf("%s is not a time; write it like 2024-03-27 09:30, or leave it empty", sheet.Quote(written))
		}
		if strings.HasSuffix(written, "Z") || strings.HasSuffix(written, "UTC") || strings.HasSuffix(written, "+00:00") {
			second = max(second-10*3600, 0) // the exchange's zone is not known, and none is further west
		}
	}
	if second > 0 {
		at.Date = cmp.Or(at.Date, m.Start)
	}
	at.Clock = calendar.Clock(second / 60)
	return at, nil
}

func nearestReading(stamp cell.Stamp, dateOrder string, to data.Date) (nearest data.Date) {
	for _, dates := range readings([]cell.Stamp{stamp}, dateOrder) {
		if max(dates[0]-to, to-dates[0]) < max(nearest-to, to-nearest) {
			nearest = dates[0]
		}
	}
	return nearest
}
