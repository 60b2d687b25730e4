package ledger

import (
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/tailpath/tailpath/internal/read/cell"
	"github.com/tailpath/tailpath/internal/read/header"
	"github.com/tailpath/tailpath/internal/read/sheet"
)

// maxSampled is the most rows of a table that its columns are judged by.
const maxSampled = 200

const asAsked = "as asked"

// choosable are the roles that a user can give a column.
var choosable = []header.Role{header.Symbol, header.Value, header.Shares, header.Weight, header.Price, header.Side, header.Currency}

// settleColumns tests the columns of sections with one header against their cells and the prices.
func (l *Ledger) settleColumns(alike []*section) {
	s := alike[0]
	var rows []sheet.Row
	for _, other := range alike {
		rows = append(rows, other.rows...)
	}
	var sample []sheet.Row
	for i := 0; i < len(rows); i += 1 + len(rows)/maxSampled {
		if slices.ContainsFunc(rows[i].Cells, cell.IsNumber) {
			sample = append(sample, rows[i])
		}
	}
	s.takeChosen(l.opt)
	if l.opt.Columns[header.Symbol] == "" {
		s.chooseName(sample, l.opt)
	}
	l.chooseSizes(s, sample)
	s.takeChosen(l.opt)
	for _, other := range alike[1:] {
		other.columns, other.subtracted, other.reasons = s.columns, s.subtracted, maps.Clone(s.reasons)
	}
}

// findColumn returns the column with a heading or, failing that, a number from 1; or else -1.
func findColumn(headings sheet.Row, asked string) int {
	if c := slices.IndexFunc(headings.Cells, func(text string) bool { return strings.EqualFold(header.Name(text), header.Name(asked)) }); c >= 0 {
		return c
	}
	if n, err := strconv.Atoi(asked); err == nil && n >= 1 && n <= len(headings.Cells) {
		return n - 1
	}
	key := header.Key(asked)
	return slices.IndexFunc(headings.Cells, func(text string) bool { return key != "" && header.Key(text) == key })
}

// namesColumnsOf reports whether the user has named a heading of this row.
func (o Options) namesColumnsOf(row sheet.Row) bool {
	for _, asked := range o.Columns {
		if !cell.IsNumber(asked) && !cell.IsBlank(asked) && slices.ContainsFunc(row.Cells, func(text string) bool { return strings.EqualFold(text, asked) }) {
			return len(row.Cells) >= 2
		}
	}
	return false
}

// takeChosen gives the columns that the user has named their roles. A size that is named is the one to go by.
func (s *section) takeChosen(opt Options) {
	for _, role := range choosable {
		asked := opt.Columns[role]
		if asked == "" {
			continue
		}
		c := findColumn(s.header, asked)
		if c < 0 && !strings.EqualFold(asked, "none") {
			continue
		}
		if role != header.Symbol {
			s.drop(role)
		}
		if c < 0 {
			continue
		}
		s.take(role, c, asAsked)
		for _, better := range sizeRoles[:max(slices.Index(sizeRoles, role), 0)] {
			if opt.Columns[better] == "" && role == header.Weight {
				s.drop(better)
			}
		}
	}
}

func (s *section) drop(role header.Role) {
	for _, c := range s.columns[role] {
		s.refuse(c, "not used, "+asAsked)
	}
	delete(s.subtracted, role)
}

// checkChosenColumns warns of a column that was asked for and is not there. It is no error, since one call may read several files.
func (l *Ledger) checkChosenColumns() {
	for _, role := range choosable {
		asked := l.opt.Columns[role]
		if asked == "" || strings.EqualFold(asked, "none") || len(l.sections) == 0 ||
			slices.ContainsFunc(l.sections, func(s *section) bool { return findColumn(s.header, asked) >= 0 }) {
			continue
		}
		instead := "none"
		if s := l.sections[0]; s.has(role) {
			instead = sheet.Quote(s.heading(role))
		}
		l.note(l.sections[0].header.Line, "", "there is no column %s for {"+uses[role]+"-column}, so %s was read", sheet.Quote(asked), instead)
	}
}

// A nameColumn is what the cells of a column show of it as the names of positions.
type nameColumn struct {
	index             int
	distinct, matches int // different cells, and how many of those are price series
	rows              int
}

// chooseName prefers the column whose cells are price series, and any to one that is the same on every row.
func (s *section) chooseName(sample []sheet.Row, opt Options) {
	headed := slices.Concat(s.columns[header.Symbol], s.columns[header.Description])
	var candidates []nameColumn
	for _, c := range headed {
		candidates = append(candidates, describeNames(c, sample, opt))
	}
	for c, heading := range s.header.Cells[:min(len(s.header.Cells), maxSearched)] {
		if s.role(c) == header.Unknown && !header.HasWord(heading, notOwn) {
			if n := describeNames(c, sample, opt); n.matches > 0 && 4*n.matches >= n.distinct || len(headed) == 0 && 2*n.rows > len(sample) && holdsTickers(c, sample) {
				candidates = append(candidates, n)
			}
		}
	}
	if len(candidates) == 0 {
		return
	}
	best, reason := candidates[0], ""
	if len(headed) == 0 {
		reason = "its cells look like tickers"
	}
	for _, n := range candidates[1:] {
		// One ticker may be on every row because they are its lots or its options.
		isConstant := best.distinct == 1 && best.rows > 1 && n.distinct > 1 && !s.has(header.Strike, header.Right) &&
			(n.matches > 0 || holdsTickers(n.index, sample) && !isIdentifier(s.header.Cell(n.index)) || header.HasWord(s.header.Cell(best.index), "fund etf portfolio"))
		switch {
		case isConstant:
			s.refuse(best.index, "the same on every row")
			best, reason = n, "the names differ from row to row"
		case n.matches > best.matches && 5*n.distinct >= 4*best.distinct:
			best = n
		}
	}
	if best.matches > 0 {
		reason = "its cells name price series"
	}
	if reason != "" {
		s.take(header.Symbol, best.index, reason)
	}
}

func describeNames(column int, sample []sheet.Row, opt Options) nameColumn {
	n, seen := nameColumn{index: column}, map[string]bool{}
	for _, row := range sample {
		text := row.Cell(column)
		if cell.IsBlank(text) || onlySays(text, totalWords) {
			continue
		}
		if n.rows++; !seen[text] {
			if seen[text] = true; opt.isSeries(opt.seriesIn(header.Name(text))) {
				n.matches++
			}
		}
	}
	n.distinct = len(seen)
	return n
}

// seriesIn returns the part of a name such as "Acme Corp (ACME)" or "ACME:xnas" that is a price series, or else the name.
func (o Options) seriesIn(name string) string {
	if o.Series == nil || !strings.ContainsAny(name, "(:-") || o.isSeries(name) {
		return name
	}
	parts := []string{""}
	if before, inside, found := strings.Cut(strings.TrimSuffix(name, ")"), " ("); found && strings.HasSuffix(name, ")") && !strings.ContainsAny(before, "0123456789") {
		parts[0] = inside
	} else if before, after, found := strings.Cut(name, " - "); found && !strings.ContainsAny(after, "0123456789") {
		parts[0] = before
	} else if before, venue, _ := strings.Cut(name, ":"); slices.Contains([]string{"xnas", "xnys", "arcx", "xase", "bats"}, strings.ToLower(venue)) {
		parts[0] = before
	}
	if isTicker(parts[0]) && cell.Currency(parts[0]) == "" && len(parts[0]) > 1 && o.isSeries(parts[0]) {
		return parts[0]
	}
	return name
}

func holdsTickers(column int, sample []sheet.Row) bool {
	tickers := 0
	for _, row := range sample {
		text := row.Cell(column)
		if isTicker(text) && len(text) <= 8 && text[0] >= 'A' && cell.Currency(text) == "" && !cell.IsNumber(text) && (len(text) < 3 || sign(text) == 0) {
			tickers++
		}
	}
	return 2*tickers > len(sample)
}

func isIdentifier(heading string) bool {
	return header.HasWord(heading, "isin cusip wkn sedol id identifier")
}
