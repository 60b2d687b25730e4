package workbench

import (
	"math"

	"github.com/tailpath/tailpath/finance/execution"
	"github.com/tailpath/tailpath/internal/text"
)

// A PlanTicket is one trade. Its day, value and share of the period's volume are known for orders from prices.
type PlanTicket struct {
	Period        int      `json:"period"` // from the plan's start, also after fills
	Day           int      `json:"day,omitempty"`
	Slice         int      `json:"slice,omitempty"`
	Start         string   `json:"start,omitempty"` // on the exchange's clock, if the plan has dates
	End           string   `json:"end,omitempty"`
	Name          string   `json:"name"`
	Side          string   `json:"side"` // buy, sell, or short for a sale of more than is held
	Shares        float64  `json:"shares"`
	ShortShares   float64  `json:"short_shares,omitempty"` // how many of them are sold short
	Position      float64  `json:"position"`               // after the trade; for an order, the shares done
	Holding       *float64 `json:"holding,omitempty"`      // the book's shares after the trade
	Value         float64  `json:"value,omitempty"`
	Participation float64  `json:"participation,omitempty"`
}

// A PlanExposure is the net value bought by the end of a period, and the cash then.
type PlanExposure struct {
	Period int      `json:"period"`
	Net    float64  `json:"net"`
	Beta   *float64 `json:"beta"` // nil without a market
	Cash   *float64 `json:"cash"` // nil without a book
}

// planHeavy is the share of a period's volume past which the impact formula is a guess.
const planHeavy = 0.25

// addTickets lists the trades by period, and warns of those that are heavy.
func (r *PlanResult) addTickets() {
	r.Tickets = []PlanTicket{}
	heaviest, m := make([]PlanTicket, len(r.Assets)), r.Assumptions
	var volumes [][]float64
	if m != nil {
		volumes = m.Volumes()
	}
	for t := range r.Periods {
		for i, a := range r.Assets {
			ticket := PlanTicket{Period: r.FirstPeriod + t, Name: a.Name, Side: "buy", Shares: a.Positions[t+1] - a.Positions[t], Position: a.Positions[t+1]}
			if ticket.Shares == 0 {
				continue
			}
			if ticket.Shares < 0 {
				ticket.Side = "sell"
			}
			if m != nil {
				m.describe(&ticket, &m.Orders[i], m.Left[t], volumes[i][t])
			}
			if ticket.Participation > heaviest[i].Participation {
				heaviest[i] = ticket
			}
			r.Tickets = append(r.Tickets, ticket)
		}
	}
	for _, ticket := range heaviest {
		if ticket.Participation > planHeavy*(1+1e-9) {
			r.Warnings = append(r.Warnings, doubt(ticket.Name, "%s: the plan takes %s of the volume on day %d, and past %s the impact may well be higher than modelled; consider more {days} or {max-participation}",
				ticket.Name, text.Percent(ticket.Participation), ticket.Day, text.Fraction(planHeavy)))
		}
	}
}

func (m *PlanAssumptions) describe(ticket *PlanTicket, o *PlanOrder, period execution.Period, volume float64) {
	ticket.Day, ticket.Slice, ticket.Start, ticket.End = period.Day, period.Slice, m.clock(period.Day, period.From), m.clock(period.Day, period.To)
	ticket.Value, ticket.Participation = ticket.Shares*o.Price, math.Abs(ticket.Shares)/volume
	if o.Held == nil {
		return
	}
	// A holding that came from a value is not whole, and closing it may overshoot by a part of a share.
	if ticket.Holding = new(tidyShares(*o.Held + ticket.Position)); ticket.Shares < 0 && *ticket.Holding < -0.5 {
		ticket.Side, ticket.ShortShares = "short", min(-ticket.Shares, -*ticket.Holding)
	}
}

func (r *PlanResult) addExposure(positions [][]float64) {
	m := r.Assumptions
	for t, period := range m.Left {
		net, beta, cash := m.Exposure(positions, t+1)
		e := PlanExposure{Period: period.Number, Net: net}
		if m.Market != "" {
			e.Beta = &beta
		}
		if m.HasBook {
			e.Cash = &cash
		}
		r.Exposure = append(r.Exposure, e)
	}
}
