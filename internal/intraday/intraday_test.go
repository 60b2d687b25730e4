package intraday

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/tailpath/tailpath/data"
	"github.com/tailpath/tailpath/diag"
	"github.com/tailpath/tailpath/internal/calendar"
)

func TestEstimateProfile(t *testing.T) {
	g, session := rand.New(rand.NewPCG(1, 7)), calendar.Session{Open: 540, Close: 720}
	for _, late := range []calendar.Clock{0, 60} { // stamped at the start, and at the end
		var bars []Bar
		price := 100.0
		for day := range data.Date(400) {
			price *= math.Exp(0.01 * math.Sqrt(3) * g.NormFloat64())
			for hour, volume := range []float64{100, 700, 200} {
				open := price
				price *= math.Exp(0.01 * float64(2*g.IntN(2)-1) * []float64{1, 0, math.Sqrt2}[hour])
				bars = append(bars, Bar{calendar.Time{Date: 7e5 + day, Clock: session.Open + calendar.Clock(60*hour) + late}, open, price, volume})
			}
			bars = append(bars, Bar{calendar.Time{Date: 7e5 + day, Clock: 900}, price, price, 50})
		}
		p, sessions, err := EstimateProfile("A", bars, session)
		if err != nil || sessions != 400 || !floats.EqualApprox(p.Volume.Shares(3), []float64{0.1, 0.7, 0.2}, 0.005) ||
			!floats.EqualApprox(p.Variance.Shares(3), []float64{1.0 / 3, 0, 2.0 / 3}, 0.005) || math.Abs(p.Overnight-0.5) > 4*0.5/math.Sqrt(400) {
			t.Fatalf("%d sessions, %v: %+v", sessions, err, p)
		}
		if _, _, err := EstimateProfile("A", bars, calendar.Session{Open: 840, Close: 1200}); diag.Of(err).Setting != "session" {
			t.Errorf("on another clock: %v", err)
		}
	}
}
