package ledger

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/tailpath/tailpath/internal/read/cell"
	"github.com/tailpath/tailpath/internal/read/header"
	"github.com/tailpath/tailpath/internal/read/sheet"
	"github.com/tailpath/tailpath/internal/text"
)

// The words for the state of an order.
const (
	endedWords = `filled executed done complete completed cancelled canceled cancel cxl cxld rejected expired void deleted replaced withdrawn
		ausgefuhrt storniert gestrichen abgelaufen execute annule ejecutada cancelada 已成交 全部成交 已撤单 約定 取消`
	partWords = "partial partially part partfilled partiallyfilled teilausgefuhrt 部分成交"
	liveWords = "open new working pending live active submitted presubmitted accepted queued todo unfilled not draft staged ready approved offen"

	// moneyWords name a size that is not a count.
	moneyWords = "dollar dollars euro euros pounds cash money currency notional value amount percent percentage pct weight"

	// harmless head the columns that cannot change what an order asks for.
	harmless = "note notes comment comments remark reason account sector industry id ref value amount notional price date time created trader"
)

// orderMeaning is meaning for the columns that only orders have.
func orderMeaning(heading string) header.Meaning {
	heading, _, _ = strings.Cut(heading, "(")
	words := slices.DeleteFunc(header.Words(partCamelCase(heading)), func(w string) bool { return w == "bp" || w == "bps" })
	m := header.Orders.Parse(strings.Join(words, " "))
	if m.Rest != "" || m.Role == header.Other || slices.Contains(words, "price") {
		return header.Meaning{}
	}
	return m
}

// splitFilledOfTotal makes two columns of one such as "Filled/Total Qty", whose cells read 40/100. The second goes last,
// so that the others keep their numbers.
func splitFilledOfTotal(rows []sheet.Row) {
	column, width := -1, 0
	for i := range rows {
		row := &rows[i]
		for c, heading := range row.Cells[:min(len(row.Cells), maxSearched)] {
			if first, second, ok := strings.Cut(heading, "/"); ok && !hasNumber(*row) && (isFilledOfTotal(first, second) || isFilledOfTotal(second, first)) {
				column, width = c, len(row.Cells)
			}
		}
		first, second, ok := strings.Cut(row.Cell(column), "/")
		if !ok || len(row.Cells) > width {
			continue
		}
		if isFilledOfTotal(first, second) {
			second = "Quantity"
		} else if isFilledOfTotal(second, first) {
			first = "Quantity"
		}
		row.Cells = append(append(row.Cells, make([]string, width-len(row.Cells))...), strings.TrimSpace(second))
		row.Cells[column] = strings.TrimSpace(first)
	}
}

func isFilledOfTotal(filled, total string) bool {
	role := orderMeaning(filled).Role
	return (role == header.Filled || role == header.Remaining) &&
		header.HasWord(total, "total qty quantity shares size ordered order") && !header.HasWord(total, "price value amount time")
}

// settleOrders leaves in each entry's shares what is still to be traded.
func (l *Ledger) settleOrders() error {
	var ended, part []string
	var endedLine, partLine int
	if err := l.checkTargets(); err != nil {
		return err
	}
	for _, s := range l.sections {
		s.findSizeUnits()
	}
	for i := range l.Entries {
		e := &l.Entries[i]
		if e.Class == Total || e.cells == nil {
			continue
		}
		status, before := partCamelCase(e.cell(header.Status)), e.Shares.N
		isPart := header.HasWord(status, partWords)
		if isLive := header.HasWord(status, liveWords); header.HasWord(status, endedWords) && !isPart && !isLive || header.HasWord(status, "cancelled canceled cancel expired") {
			ended, endedLine = append(ended, e.Name), cmp.Or(endedLine, e.Line)
			l.Pass(e.Line, "an order that has ended")
			continue
		} else if !isPart && !isLive && !cell.IsBlank(status) {
			return sheet.Errorf(e.Line, "the status %s does not say whether the order is still to be traded; write open, filled or cancelled", sheet.Quote(status))
		}
		if unit := e.otherUnit(); unit != "" {
			return sheet.Errorf(e.Line, "the order is sized in %s, not in shares; write it as a number of shares", sheet.Quote(unit))
		}
		known, err := l.takeRemainder(e)
		if err == nil && isPart && !known {
			err = sheet.Errorf(e.Line, "the order is partly filled, and no column says how far; add one headed Filled or Remaining")
		}
		if err != nil {
			return err
		}
		if known && e.Shares.N != before {
			part, partLine = append(part, e.Name), cmp.Or(partLine, e.Line)
		}
		if err := l.takeTarget(e); err != nil {
			return err
		}
	}
	if l.dropPassed(); len(ended) > 0 {
		l.leaveOut(endedLine, "", "%s left out as filled or cancelled: %s", text.Plural(len(ended), "order"), text.List(ended, 8))
	}
	if len(part) > 0 {
		l.leaveOut(partLine, "", "only what is not yet filled is planned for %s", text.List(part, 8))
	}
	l.noteOrderColumns()
	return nil
}

// otherUnit returns the money or percentage that an order's size is in, by its own cell or by a column such as "Quantity Type".
func (e *Entry) otherUnit() string {
	if currency := e.quantityCurrency(); currency != "" {
		return currency
	}
	for _, c := range e.section.sizeUnits {
		if unit := e.row().Cell(c); unit == "%" || cell.Currency(unit) != "" || header.HasWord(unit, moneyWords) {
			return unit
		}
	}
	return ""
}

// findSizeUnits finds the columns that say what the orders' sizes count.
func (s *section) findSizeUnits() {
	for c, heading := range s.header.Cells[:min(len(s.header.Cells), maxSearched)] {
		heading = partCamelCase(heading)
		if slices.Contains([]string{"unit", "uom"}, header.Key(heading)) ||
			header.HasWord(heading, "quantity qty size amount") && header.HasWord(heading, "type unit units basis in") {
			s.sizeUnits = append(s.sizeUnits, c)
		}
	}
}

// checkTargets refuses shares beside a target weight or value, unless a sign or a heading shows them to be trades.
func (l *Ledger) checkTargets() error {
	s := l.sections[0]
	if s.has(header.Side, header.Target) || len(s.subtracted) > 0 || sizesTrade(s.heading(header.Shares), s.column(header.Shares)) ||
		slices.ContainsFunc(l.Entries, func(e Entry) bool { return e.Shares.N < 0 }) || s.sharesAsAsked() {
		return nil
	}
	for _, heading := range s.header.Cells {
		if header.HasWord(heading, "target") && (slices.Contains(sizeRoles, mentions(heading)) || isPercentHeading(heading)) {
			return sheet.Errorf(s.header.Line, "beside %s, the shares may be those held; plan from holdings with {target}, or name the shares to trade with {shares-column}", sheet.Quote(heading))
		}
	}
	return nil
}

func (l *Ledger) takeRemainder(e *Entry) (known bool, err error) {
	s := e.section
	remaining, err := l.reader.number(s, e.row(), header.Remaining)
	if err != nil || remaining.Mark.IsNumber() {
		e.Shares = Amount{math.Copysign(remaining.Value, cmp.Or(min(remaining.Value, 0), e.Shares.N, float64(sign(e.cell(header.Side))))), true}
		return true, err
	}
	done, err := l.reader.number(s, e.row(), header.Filled)
	if err != nil || !done.Mark.IsNumber() {
		return false, err
	}
	if !e.Shares.Given && done.Value != 0 {
		return true, sheet.Errorf(e.Line, "%s shares are filled, and the row does not say of how many; add the order's size", sheet.Quote(e.cell(header.Filled)))
	}
	if math.Abs(done.Value) > math.Abs(e.Shares.N) {
		return true, sheet.Errorf(e.Line, "more shares are filled than were ordered; correct %s", sheet.Quote(s.heading(header.Filled)))
	}
	e.Shares.N -= math.Copysign(done.Value, e.Shares.N)
	return true, nil
}

// tradesToTarget reports whether the shares are those held, and the orders their distance from a target.
// Beside a side or a size to trade, a target is only for information, and may be a price.
func (s *section) tradesToTarget() bool {
	return s.has(header.Target) && !sizesTrade(s.heading(header.Shares), s.column(header.Shares)) && len(s.subtracted) == 0 &&
		(!s.has(header.Side) || len(header.Words(s.heading(header.Target))) > 1 && header.HasWord(s.heading(header.Shares), "current held position owned"))
}

func (l *Ledger) takeTarget(e *Entry) error {
	s := e.section
	if !s.tradesToTarget() {
		return nil
	}
	target, err := l.reader.number(s, e.row(), header.Target)
	if err != nil || target.Currency != "" {
		return sheet.Errorf(e.Line, "the target %s is not a number of shares; give the shares to trade, or plan from holdings with {target}", sheet.Quote(e.cell(header.Target)))
	}
	held, _ := l.reader.number(s, e.row(), header.Shares) // without the side, which is the order's
	e.Shares = Amount{0, true}
	if target.Mark.IsNumber() {
		e.Shares.N = target.Value - held.Value
	}
	return nil
}

// noteOrderColumns says how a target was read, and names the columns that were not, since any may change what is meant.
func (l *Ledger) noteOrderColumns() {
	var unread []string
	for i, s := range l.sections {
		if i == 0 && s.tradesToTarget() {
			l.note(s.header.Line, "", "each order was read as %s less %s", sheet.Quote(s.heading(header.Target)), sheet.Quote(s.heading(header.Shares)))
		}
		for c, heading := range s.header.Cells[:min(len(s.header.Cells), maxSearched)] {
			role := s.role(c)
			isUnread := role == header.Unknown && s.reasons[c] == "" && !s.isSubtracted(c) && (!header.HasWord(heading, harmless) || header.HasWord(heading, "target limit stop filled fill")) &&
				!header.HasWord(heading, "held current position shares trade") ||
				role == header.Target && !s.tradesToTarget() || role == header.Unknown && header.HasWord(heading, "target")
			if isUnread && heading != "" && len(unread) < maxSearched && !slices.Contains(unread, sheet.Quote(heading)) &&
				slices.ContainsFunc(s.rows, func(row sheet.Row) bool { return !cell.IsBlank(row.Cell(c)) }) {
				unread = append(unread, sheet.Quote(heading))
			}
		}
	}
	if len(unread) > 0 {
		l.leaveOut(l.sections[0].header.Line, "", "not read: %s; each order is taken as %s shares still to trade, at any price",
			text.List(unread, 8), sheet.Quote(l.sections[0].heading(header.Shares)))
	}
}

func (s *section) isSubtracted(column int) bool {
	for _, c := range s.subtracted {
		if c == column {
			return true
		}
	}
	return false
}

// Condition returns an order's number in one of the columns that only orders have, or 0. Percent and basis
// points, beside the number or in the heading, make a fraction.
func (l *Ledger) Condition(e *Entry, role header.Role) (float64, error) {
	written := e.cell(role)
	if cell.IsBlank(written) {
		return 0, nil
	}
	digits := strings.TrimSpace(strings.TrimSuffix(strings.TrimSuffix(strings.ToLower(written), "bps"), "bp"))
	n, heading := cell.ParseNumber(digits), e.section.heading(role)
	if !n.Mark.IsNumber() || n.Value < 0 {
		return 0, sheet.Errorf(e.Line, "%s under %s is not a number of 0 or more; correct it or leave it blank", sheet.Quote(written), sheet.Quote(heading))
	}
	switch {
	case role == header.ADV || role == header.Lot:
		n, err := l.reader.number(e.section, e.row(), role)
		return n.Value, err
	case n.Percent:
	case len(digits) < len(written) || inBasisPoints(heading):
		n.Value /= 1e4
	case isPercentHeading(heading):
		n.Value /= 100
	}
	return n.Value, nil
}
