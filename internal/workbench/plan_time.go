package workbench

import (
	"cmp"
	"slices"

	"github.com/tailpath/tailpath/data"
	"github.com/tailpath/tailpath/diag"
	"github.com/tailpath/tailpath/finance/execution"
	"github.com/tailpath/tailpath/internal/calendar"
	"github.com/tailpath/tailpath/internal/intraday"
	"github.com/tailpath/tailpath/internal/text"
	"github.com/tailpath/tailpath/internal/ticker"
)

// The words that the settings of the calendar take.
const (
	PlanStartNext = "next" // the first trading day after the last price
	usHolidays    = "us"
	noHolidays    = "none"
	usualSession  = "09:30..16:00"
)

// planLookAhead is how many days past the plan's own are dated, for the remedy of an order that needs more.
const planLookAhead = 260

// HolidaysFile returns the file of holidays, or "" if the request names none.
func (r PlanRequest) HolidaysFile() string {
	if r.Holidays == usHolidays || r.Holidays == noHolidays {
		return ""
	}
	return r.Holidays
}

func (r PlanRequest) session() calendar.Session {
	session, _ := calendar.ParseSession(cmp.Or(r.Session, usualSession)) // Validate has checked it
	return session
}

// beforeStart returns the request as of the eve of its start, if the prices run past that: a plan made again from
// fills must rest on the same figures as the first.
func (r PlanRequest) beforeStart(prices *Dataset) (PlanRequest, diag.List) {
	start, err := data.ParseDate(r.Start)
	if err != nil || prices == nil || r.Fit.AsOf != 0 || r.Risk != nil && r.Risk.Model != "" {
		return r, nil
	}
	if !slices.ContainsFunc(prices.Series, func(s *data.Series) bool { return s.First() < start && s.Last() >= start }) {
		return r, nil
	}
	r.Fit.AsOf = start - 1
	return r, diag.List{doubt("", "the prices from {start} %s on are not used, so that the arrival price is the close before it; {as-of} chooses another day", start)}
}

// addCalendar dates the days, shortens the half days, and places the time now among them.
func (m *PlanAssumptions) addCalendar(in PlanInputs, req PlanRequest) (warnings diag.List, err error) {
	m.session = req.session()
	if req.Start == "" {
		if req.Holidays != "" || req.Session != "" && req.Intraday == nil {
			warnings = append(warnings, doubt("", "{session} and {holidays} have no effect without {start}"))
		}
		return warnings, nil
	}
	exchange := calendar.Calendar{Session: m.session}
	switch req.Holidays {
	case "", usHolidays:
		exchange.Closures = calendar.USClosures
	case noHolidays:
	default:
		exchange.Closures = func(int) map[data.Date]calendar.Clock { return in.closures }
	}
	priced := slices.MaxFunc(m.Orders, func(a, b PlanOrder) int { return cmp.Compare(a.PriceDate, b.PriceDate) }).PriceDate
	start := priced + 1
	if req.Start != PlanStartNext {
		start, _ = data.ParseDate(req.Start) // Validate has checked it
	}
	m.calendar = exchange.Days(start, m.Days+planLookAhead)
	m.Start, m.Session = m.calendar[0].Date, m.session.String()
	for _, day := range m.calendar {
		m.Lengths = append(m.Lengths, m.session.Share(day.Close, m.Slices))
	}
	if m.Start != start && req.Start != PlanStartNext {
		warnings = append(warnings, doubt("", "{start} %s is not a trading day, so the plan starts on %s", start, m.Start))
	}
	if m.Start <= priced || m.Start-priced > planStaleDays && !m.Simulated {
		warnings = append(warnings, doubt("", "the plan starts on %s, but its prices, volatilities and volumes are of %s", m.Start, priced))
	}
	if req.Now == "" {
		return warnings, nil
	}
	now, _ := calendar.ParseTime(req.Now) // likewise
	for i, day := range m.calendar {
		switch {
		case now.Date > day.Date:
			m.Now = execution.Moment{Day: i + 1, Session: 1}
		case now.Date == day.Date && now.Clock >= m.session.Open:
			m.Now = execution.Moment{Day: i + 1, Session: m.session.Share(now.Clock, m.Slices)}
		}
	}
	m.now, m.Time = now, now.String()
	return warnings, nil
}

// clock returns the time at a share of a day's session, or "" if the plan has no dates.
func (m *PlanAssumptions) clock(day int, share float64) string {
	if m.calendar == nil {
		return ""
	}
	return calendar.Time{Date: m.calendar[day-1].Date, Clock: m.session.Clock(share)}.String()
}

// Date returns that of a day, counted from 1, or 0 if the plan has no dates.
func (m *PlanAssumptions) Date(day int) data.Date {
	if m.calendar == nil {
		return 0
	}
	return m.calendar[day-1].Date
}

// addProfile takes each order's volume curve from its own bars, and all else from the mean of all the bars.
func (m *PlanAssumptions) addProfile(all []namedBars, asOf data.Date) (warnings diag.List, err error) {
	var profiles []execution.Profile
	var names, unmatched []string
	for _, o := range m.Orders {
		names = append(names, o.Name)
	}
	index := ticker.NewIndex(names)
	if m.Start != 0 && (asOf == 0 || m.Start <= asOf) {
		asOf = m.Start - 1
	}
	for _, b := range all {
		known := slices.DeleteFunc(slices.Clone(b.bars), func(bar intraday.Bar) bool { return asOf != 0 && bar.Time.Date > asOf })
		profile, sessions, err := intraday.EstimateProfile(b.name, known, m.session)
		if err != nil && len(known) < len(b.bars) {
			if profile, sessions, err = intraday.EstimateProfile(b.name, b.bars, m.session); err == nil {
				warnings = append(warnings, doubt(b.name, "%s: too few of its bars are from before the plan, so later ones give its curves", b.name))
			}
		}
		if err != nil {
			return nil, err
		}
		profiles, m.Sessions = append(profiles, profile), m.Sessions+sessions
		if i := slices.Index(names, index.Find(b.name)); i >= 0 {
			m.Orders[i].Volume, m.Orders[i].VolumeCurve = profile.Volume, profile.Volume.Shares(m.Slices)
		} else {
			unmatched = append(unmatched, b.name)
		}
	}
	if unmatched != nil && len(unmatched) == len(all) {
		warnings = append(warnings, doubt("", "no order is for %s, so those bars give every order's curves; {intraday} NAME=FILE says whose they are", text.List(unmatched, 4)))
	}
	profile := execution.DefaultProfile(m.Slices)
	if profiles != nil {
		profile = intraday.MeanProfile(profiles)
	}
	m.Profile, m.VolumeCurve, m.VarianceCurve, m.Overnight = &profile, profile.Volume.Shares(m.Slices), profile.Variance.Shares(m.Slices), profile.Overnight
	return warnings, nil
}
