package tui

import (
	"cmp"
	"slices"

	"github.com/tailpath/tailpath/tui/internal/look"
)

// A rect is a part of the screen, in cells from the top left.
type rect struct{ x, y, w, h int }

func (r rect) holds(x, y int) bool { return x >= r.x && x < r.x+r.w && y >= r.y && y < r.y+r.h }

func (r rect) splitX(w int) (left, right rect) {
	return rect{r.x, r.y, w, r.h}, rect{r.x + w, r.y, r.w - w, r.h}
}

func (r rect) splitY(h int) (top, bottom rect) {
	return rect{r.x, r.y, r.w, h}, rect{r.x, r.y + h, r.w, r.h - h}
}

// A placement is a panel and where it is drawn.
type placement struct {
	panel *panel
	rect
}

const (
	smallWindow  = 80 // the main table never has less than this width gives it
	leastWidth   = 40 // of a panel beside another
	formWidth    = 38
	sidebarWidth = 36
	columnWidth  = 56 // what is left is divided into columns at least this wide
	leastFigure  = 9  // lines
	usualFigure  = 13
	leastTable   = 6
	helpLines    = 4 // under the form in focus
)

// An arranger divides an area among a view's panels. The main table has its room first: all its
// rows, and at least the columns that a small window shows. The others share what is left.
type arranger struct {
	theme    *look.Theme
	revision int
	view     *view
}

func (a arranger) arrange(area rect) []placement {
	focused, offered := a.view.focused(), a.view.offered()
	main, others := offered[0], offered[1:]
	holdsFocus := func(at placement) bool { return at.panel == focused }
	if placed := a.around(main, others, area); slices.ContainsFunc(placed, holdsFocus) {
		return placed
	}
	others = append([]*panel{focused}, slices.DeleteFunc(others, func(p *panel) bool { return p == focused })...)
	placed := a.around(main, others, area)
	if i := slices.IndexFunc(placed, holdsFocus); i >= 0 && a.comfortable(placed[i], area) {
		return placed
	}
	if form, result := area.splitX(formWidth); focused.form != nil && result.w >= leastWidth {
		return []placement{{focused, form}, {main, result}}
	}
	return []placement{{focused, area}}
}

// comfortable reports whether a panel that the user has called up has room enough.
func (a arranger) comfortable(at placement, area rect) bool {
	w, h := at.panel.size(a.theme, at.w, at.h)
	return w <= at.w && min(h, area.h*2/3) <= at.h
}

func (a arranger) around(main *panel, others []*panel, area rect) []placement {
	main.refresh(a.revision)
	main.table.Arrange(area.h - 2)
	natural, rows := main.size(a.theme, area.w, area.h)
	if main.last.figure != nil {
		rows = max(area.h/2, usualFigure)
	}
	const roomForBar = 12
	width := max(smallWindow, min(natural+roomForBar, area.w*3/5))
	switch {
	case a.view.sidebar:
		width, rows = max(sidebarWidth, min(natural, area.w*3/10)), area.h
	case area.h-rows >= leastFigure && area.w < width+columnWidth:
		width = area.w
	case area.w-width < leastWidth:
		width = max(area.w-leastWidth, smallWindow)
	}
	var placed []placement
	if left, side := area.splitX(width); side.w >= leastWidth {
		if placed, others = a.columns(others, side); placed != nil {
			area = left
		}
	}
	if top, below := area.splitY(rows); below.h >= 3 {
		if under, _ := a.columns(others, below); under != nil {
			placed, area = append(placed, under...), top
		}
	}
	return append(placed, placement{main, area})
}

// columns fills an area with as many of the panels as fit, and returns the rest.
func (a arranger) columns(panels []*panel, area rect) (placed []placement, rest []*panel) {
	for n := min(max(area.w/columnWidth, 1), 3); placed == nil && n > 0; n-- {
		placed, rest = a.divide(panels, area, n)
	}
	figures := func(placed []placement) int {
		return len(slices.DeleteFunc(slices.Clone(placed), func(at placement) bool { return at.panel.last.figure == nil }))
	}
	if figures(placed) == 1 && figures(placed[:1]) == 1 && placed[0].w == area.w && area.w >= 2*leastWidth { // two narrow charts say more than one wide one
		if pair, left := a.divide(panels, area, 2); figures(pair) > 1 {
			return pair, left
		}
	}
	return placed, rest
}

// divide fills n columns, or none if one of them would stay empty.
func (a arranger) divide(panels []*panel, area rect, n int) (placed []placement, rest []*panel) {
	for rest = panels; n > 0; n-- {
		var column rect
		var stacked []placement
		column, area = area.splitX(area.w / n)
		if stacked, rest = a.stack(rest, column); stacked == nil {
			return nil, panels
		}
		placed = append(placed, stacked...)
	}
	return placed, rest
}

// stack fills a column from the top, and returns the panels that it has no room for.
func (a arranger) stack(panels []*panel, column rect) (placed []placement, rest []*panel) {
	room := column.h
	var needs []int
	for _, p := range panels {
		need, given := 0, 0
		if room >= 3 {
			need, given = a.claim(p, column, room)
		}
		if given == 0 {
			rest = append(rest, p)
			continue
		}
		placed, needs, room = append(placed, placement{p, rect{h: given}}), append(needs, need), room-given
	}
	if placed == nil {
		return nil, rest
	}
	var growing []int // the figures, or else the last panel
	for i := range placed {
		if p := placed[i].panel; p.form == nil && (p.last.figure != nil || p.last.empty()) {
			growing = append(growing, i)
			continue
		}
		more := min(room, needs[i]-placed[i].h)
		placed[i].h, room = placed[i].h+more, room-more
	}
	if growing == nil {
		growing = []int{len(placed) - 1}
	}
	for n, i := range growing {
		more := room / (len(growing) - n)
		placed[i].h, room = placed[i].h+more, room-more
	}
	for i := range placed {
		placed[i].rect, column = column.splitY(placed[i].h)
	}
	return placed, rest
}

// claim returns the lines that a panel needs in a column, and how many of those that are left it gets at first.
func (a arranger) claim(p *panel, column rect, room int) (need, given int) {
	if p.last.figure != nil && room < leastFigure {
		return 0, 0 // and is not made afresh
	}
	p.refresh(a.revision)
	focused := p == a.view.focused()
	if !focused && (p.last.idle || p.form == nil && p.last.empty() && failed(p.awaits) != nil) {
		return 0, 0
	}
	width, need := p.size(a.theme, column.w, column.h)
	least, usual := min(need, leastTable), min(need, max(column.h/2, leastTable))
	switch {
	case p.form != nil && focused:
		need += helpLines
		usual = need
	case p.form == nil && (p.last.figure != nil || p.last.empty()):
		least, usual = leastFigure, usualFigure
	}
	if room < least || p.last.table != nil && column.w < min(width, cmp.Or(p.least, columnWidth)) {
		return 0, 0
	}
	return need, min(usual, room)
}
