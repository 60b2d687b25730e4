package workbench

import (
	"math"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/floats"
)

// planLevels are the named urgencies, by the share of a lone, unlimited order that is done in the first half.
var planLevels = []struct {
	name      string
	firstHalf float64
}{{"low", 0.55}, {"medium", 0.70}, {"high", 0.90}}

// planUrgency reads an urgency as either a share done in the first half or a risk aversion.
func planUrgency(s string) (firstHalf, aversion float64, err error) {
	s = strings.TrimSpace(s)
	for _, level := range planLevels {
		if strings.EqualFold(s, level.name) {
			return level.firstHalf, 0, nil
		}
	}
	aversion, err = strconv.ParseFloat(s, 64)
	if err != nil || !(aversion >= 0 && aversion <= planMaxAversion) {
		return 0, 0, badFlag("urgency", "%q is not low, medium, high, or a risk aversion from 0 to %g such as 1e-6", s, planMaxAversion)
	}
	return 0, aversion, nil
}

// planVolumeCurve returns each slice's share of a day's volume: a U, three times as high at the open and close as at midday.
func planVolumeCurve(slices int) []float64 {
	curve := make([]float64, slices)
	for i := range curve {
		fromMidday := (2*float64(i)+1)/float64(slices) - 1
		curve[i] = 1 + 2*fromMidday*fromMidday
	}
	floats.Scale(1/floats.Sum(curve), curve)
	return curve
}

// planPressure returns the κ at which the cheapest way to trade one unit, at a cost of
//
//	Σ trade_t^1.5/√curve_t + κ·Σ remaining_t²,
//
// does the given share in the first half. With κ = 1 the optimum follows from its last trade, by
// 1.5·√(trade_t/curve_t) = 1.5·√(trade_{t+1}/curve_{t+1}) + 2·remaining_t, and an order of size D is one of size 1 with κ = √D.
func planPressure(days int, curve []float64, firstHalf float64) float64 {
	if days*len(curve) == 1 {
		days = 2 // a single period has no pace, so any κ will do
	}
	periods := days * len(curve)
	unwind := func(margin float64) (size, share float64) {
		late := 0.0
		for t := periods - 1; t >= 0; t-- {
			trade := curve[t%len(curve)] * margin * margin
			late += trade * min(max(float64(t+1)-float64(periods)/2, 0), 1)
			size += trade
			margin += size * 2 / 1.5
		}
		return size, 1 - late/size
	}
	low, high := 1e-12, 1e3
	for range 50 {
		mid := math.Sqrt(low * high)
		if _, share := unwind(mid); share < firstHalf {
			low = mid
		} else {
			high = mid
		}
	}
	size, _ := unwind(low)
	return math.Sqrt(size)
}
