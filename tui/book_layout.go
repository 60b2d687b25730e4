package tui

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/tailpath/tailpath/internal/present"
	"github.com/tailpath/tailpath/internal/text"
	"github.com/tailpath/tailpath/internal/workbench"
	"github.com/tailpath/tailpath/tui/internal/layout"
)

func (b *bookView) headline() []tile {
	r := b.a.jobs.priced.Value
	if b.a.hasBook() {
		return b.bookTiles(r)
	}
	row := labelled("Highest LRMES", "Market's mean loss", "Chance of the crisis", "Holdings")
	row[3].value = "o opens some"
	if r != nil && len(r.Assets) > 0 {
		worst := slices.MaxFunc(r.Assets, func(x, y workbench.AssetRisk) int { return cmp.Compare(x.LRMES, y.LRMES) })
		row.set(layout.Cut(text.Clean(worst.Name), 14)+" "+text.Percent(worst.LRMES), text.Percent(r.MarketLoss), text.Probability(r.CrisisProbability))
	}
	return row
}

func (b *bookView) bookTiles(r *workbench.RiskResult) []tile {
	settings := b.a.analysis.VaR
	row := labelled("Crisis loss", "Of NAV", "Limit", fmt.Sprintf("VaR %s, %dd", text.Fraction(settings.Level), settings.Days),
		"Chance", "Longs lose", "Shorts lose", "NAV")
	if r == nil {
		return row
	}
	p, share, limit := r.Portfolio, text.Unavailable, "none (b sets)"
	if p.ShareOfNAV != nil {
		share = text.Percent(*p.ShareOfNAV)
	}
	switch {
	case p.Limit != nil && p.Limit.Breached:
		limit, row[2].style = text.Fraction(p.Limit.Share)+" BREACHED", b.a.theme.Bad
	case p.Limit != nil:
		limit, row[2].style = text.Fraction(p.Limit.Share)+" kept", b.a.theme.Good
	}
	atRisk := ""
	if v := b.a.jobs.atRisk.Value; v != nil {
		atRisk = present.Amount(p, v.Portfolio.VaR)
	}
	row[0].style = b.a.theme.Accent
	row.set(present.Amount(p, p.ExpectedLoss)+" ± "+present.Amount(p, p.SE), share, limit, atRisk, text.Probability(r.CrisisProbability),
		present.Amount(p, p.Long.ExpectedLoss), present.Amount(p, p.Short.ExpectedLoss), present.Amount(p, p.NAV))
	return row
}

func (b *bookView) arrange(s *stage) layout.Drawing {
	const leastChart, fewRows = 11, 7
	room := s.h - tileLines
	rows := s.need(b.positions, s.w, room)
	var body layout.Drawing
	switch {
	case s.wide() && s.tall():
		body = b.arrangeLarge(s, rows, room)
	case s.wide() && room-rows < leastChart:
		body = layout.Columns(s.share(3, b.positions), layout.Flex(2, layout.Rows(layout.Flex(1, s.spare(b.paths)), s.share(1, b.losses))))
	case !s.wide() && s.focused != b.positions: // whatever tab has reached gets the whole width
		body = layout.Rows(layout.Fixed(min(rows, max(fewRows, room/3)), s.place(b.positions)), s.share(1, s.focused))
	case s.tall() || room-rows >= leastChart:
		body = layout.Rows(layout.Fixed(min(rows, room-leastChart), s.place(b.positions)),
			layout.Flex(1, layout.Columns(layout.Flex(1, s.spare(b.market)), s.share(1, b.losses))))
	default:
		body = s.place(b.positions)
	}
	return s.underTiles(b.headline(), body)
}

func (b *bookView) arrangeLarge(s *stage, rows, room int) layout.Drawing {
	const twoChartRows = 28
	side := s.w * 46 / 100
	beside := firstOffered(b.srisk, b.backtest, b.replays, b.atRisk)
	const leastTable, leastChart = 6, 12
	summary := s.need(b.summary, side, 16)
	if b.unmodelled.applies() {
		rows += s.need(b.unmodelled, s.w-side, leastTable)
	}
	top := min(max(rows, summary+leastTable), room*3/5)
	left, right := s.place(b.positions), layout.Rows(layout.Fixed(min(summary, top-leastTable), s.place(b.summary)), s.share(1, beside))
	switch {
	case b.unmodelled.applies():
		left = layout.Rows(layout.Flex(1, left), s.fitted(b.unmodelled, s.w-side, leastTable))
	case top-rows >= leastChart && b.whole.applies():
		left = layout.Rows(layout.Fixed(rows, left), s.share(1, b.market))
	}
	var charts layout.Drawing
	if room-top >= twoChartRows && !slices.Contains(s.placed, b.market) {
		charts = layout.Rows(layout.Flex(1, layout.Columns(s.share(1, b.market), s.share(1, b.whole))),
			layout.Flex(1, layout.Columns(layout.Flex(1, s.spare(b.paths)), s.share(1, b.losses))))
	} else {
		charts = layout.Columns(layout.Flex(1, s.spare(b.paths)), s.share(1, b.losses), s.share(1, firstOffered(b.whole, b.market)))
	}
	return layout.Rows(layout.Fixed(top, layout.Columns(layout.Flex(1, left), layout.Fixed(side, right))), layout.Flex(1, charts))
}
