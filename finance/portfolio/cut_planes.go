package portfolio

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// A riskMeasure gives the loss once so many lots of each candidate are traded, and the loss that one more lot of each
// removes there. The loss is convex in the lots.
type riskMeasure func(lots []float64) (loss float64, perLot []float64)

func meanMeasure(candidates []candidate, before float64) riskMeasure {
	perLot := make([]float64, len(candidates))
	for i, p := range candidates {
		perLot[i] = p.perLot()
	}
	return func(lots []float64) (float64, []float64) { return before - floats.Dot(lots, perLot), perLot }
}

// tailMeasure is the expected shortfall of a book that holds some units of the sample's columns before it trades.
func tailMeasure(candidates []candidate, s *sample, held []float64) riskMeasure {
	return func(lots []float64) (float64, []float64) {
		units, perLot := slices.Clone(held), make([]float64, len(candidates))
		for i, p := range candidates {
			units[s.columns[p.column]] += lots[i] * p.units
		}
		_, rates := s.tail(units, tailLevel)
		for i, p := range candidates {
			perLot[i] = -p.units * rates[s.columns[p.column]]
		}
		return floats.Dot(units, rates), perLot
	}
}

// A cutSearch finds the lots that bring a measure down to what is allowed at the least price. For the tail that is
// Rockafellar and Uryasev's linear programme, which it solves by cutting planes (Künzi-Bay and Mayer, 2006): the measure's
// tangent at each trial becomes a row, so the programme never holds a row for each path.
type cutSearch struct {
	candidates []candidate
	measure    riskMeasure
	allowed    float64
	gross      float64 // of the book: the programme's unit of money
	byCost     bool    // else by value
	fee        float64
}

const (
	planeTolerance = 1e-3 // of the loss to remove: how near the last trial is to its plane
	maxPlanes      = 600
	maxHedge       = 100 // times the gross
	// shortfallPrice is the price of missing the cut, against the dearest trade's. Where the cut cannot be reached,
	// it makes the programme find the least loss.
	shortfallPrice = 1e4
)

// price returns what the search counts for trading some lots, fees aside.
func (s *cutSearch) price(p candidate, lots float64) float64 {
	const tieBreak = 1e-9 // of two free trades, the smaller is better
	if s.byCost {
		return p.cost(lots*p.price) + tieBreak*lots*p.price
	}
	return lots * p.price
}

func (s *cutSearch) total(lots []float64) (sum float64) {
	for i, n := range lots {
		if n > 0 {
			sum += s.price(s.candidates[i], n) + s.fee
		}
	}
	return sum
}

// lots returns whole lots that reach the cut, or else come as near as they can.
func (s *cutSearch) lots(ctx context.Context) ([]float64, error) {
	lots, reached, err := s.relaxed(ctx, nil)
	if err == nil && reached && s.fee > 0 {
		lots, err = s.fewerOrders(ctx, lots)
	}
	if err != nil {
		return nil, err
	}
	return s.whole(lots), nil
}

// variables returns each candidate's value traded, with its price in pieces, and last the loss that is left above the allowed.
func (s *cutSearch) variables(barred []bool) []*piecewise {
	const pieceRatio = 1.1 // puts the chords within 0.1% of a cost that rises with the power 1.5
	var variables []*piecewise
	dearest := math.SmallestNonzeroFloat64
	for i, p := range s.candidates {
		v, most := &piecewise{knots: []float64{0}}, min(p.most, maxHedge*s.gross/p.price)
		variables = append(variables, v)
		if most == 0 || barred != nil && barred[i] {
			continue
		}
		ends := []float64{most}
		for n := most / pieceRatio; s.byCost && n > max(1, 1e-6*s.gross/p.price); n /= pieceRatio {
			ends = append(ends, n)
		}
		last := 0.0
		for _, n := range slices.Backward(ends) {
			v.knots, v.slopes = append(v.knots, n*p.price/s.gross), append(v.slopes, (s.price(p, n)-s.price(p, last))/((n-last)*p.price))
			last = n
		}
		dearest = max(dearest, slices.Max(v.slopes))
	}
	for _, v := range variables {
		for k := range v.slopes {
			v.slopes[k] /= dearest
		}
	}
	return append(variables, &piecewise{knots: []float64{0, math.Inf(1)}, slopes: []float64{shortfallPrice}})
}

// relaxed solves the programme in fractions of lots, without the barred candidates.
func (s *cutSearch) relaxed(ctx context.Context, barred []bool) (best []float64, reached bool, err error) {
	n := len(s.candidates)
	programme := newDualSimplex(s.variables(barred))
	lots, row := make([]float64, n), append(make([]float64, n), 1)
	loss, perLot := s.measure(lots)
	best, least, tolerance := slices.Clone(lots), loss, planeTolerance*(loss-s.allowed)
	for planes := 0; least > s.allowed+tolerance && planes < maxPlanes && ctx.Err() == nil; planes++ {
		for i, p := range s.candidates {
			row[i] = perLot[i] / p.price
		}
		if err := programme.require(row, (loss+floats.Dot(perLot, lots)-s.allowed)/s.gross); err != nil {
			return nil, false, err
		}
		for i, p := range s.candidates {
			lots[i] = max(0, min(p.most, programme.variables[i].x*s.gross/p.price))
		}
		if loss, perLot = s.measure(lots); loss < least {
			best, least = slices.Clone(lots), loss
		}
		if short := programme.variables[n].x * s.gross; short > tolerance && least-s.allowed-short < 2*tolerance {
			break // no trades get further
		}
	}
	return best, least <= s.allowed+tolerance, ctx.Err()
}

// fewerOrders drops the orders that save less than their fee. A fee is not convex, so this is a local search: it tries
// without the smallest orders, half of them at first, and fewer when that does not pay.
func (s *cutSearch) fewerOrders(ctx context.Context, lots []float64) ([]float64, error) {
	for count := len(lots); count > 0; {
		var orders []int
		barred := make([]bool, len(lots))
		for i, n := range lots {
			if barred[i] = n == 0; n > 0 {
				orders = append(orders, i)
			}
		}
		if count = min(count, len(orders)/2); count == 0 {
			break
		}
		sortBy(orders, func(i int) float64 { return s.price(s.candidates[i], lots[i]) })
		for _, i := range orders[:count] {
			barred[i] = true
		}
		switch fewer, reached, err := s.relaxed(ctx, barred); {
		case err != nil:
			return nil, err
		case reached && s.total(fewer) < s.total(lots):
			lots = fewer
		default:
			count /= 2
		}
	}
	return lots, nil
}

// whole rounds the lots, closes stubs, and makes up what that leaves of the cut along the measure's tangent.
// It adds to the orders that there are before it opens another.
func (s *cutSearch) whole(relaxed []float64) []float64 {
	const rounds = 8
	lots := make([]float64, len(relaxed))
	for i, p := range s.candidates {
		lots[i] = p.withoutStub(math.Floor(relaxed[i] * (1 + 1e-9)))
	}
	loss, perLot := s.measure(lots)
	for round := 0; round < rounds && loss > s.allowed; round++ {
		left := make([]candidate, len(lots))
		for i, p := range s.candidates {
			if relaxed[i] > 0 || round >= rounds/2 {
				price := s.price(p, lots[i]+1) - s.price(p, lots[i])
				left[i] = candidate{name: p.name, price: price, most: p.most - lots[i], reduction: perLot[i] / price}
			}
		}
		more := cheapestLots(left, (loss-s.allowed)*(1+planeTolerance))
		for i, p := range s.candidates {
			more[i] = p.withoutStub(min(p.most, lots[i]+more[i]))
		}
		if after, slope := s.measure(more); after < loss {
			lots, loss, perLot = more, after, slope
		}
	}
	return lots
}

// proRata cuts every candidate by the same share of its range: the share that reaches the cut, or else that comes nearest.
// It is Newton's method, which a convex measure keeps from overshooting.
func (s *cutSearch) proRata() []float64 {
	most := make([]float64, len(s.candidates))
	for i, p := range s.candidates {
		most[i] = p.most
	}
	lots, share := make([]float64, len(most)), 0.0
	loss, perLot := s.measure(lots)
	tolerance := planeTolerance * (loss - s.allowed)
	for loss > s.allowed+tolerance && floats.Dot(perLot, most) > 0 {
		next := min(1, share+(loss-s.allowed)/floats.Dot(perLot, most))
		after, slope := s.measure(floats.ScaleTo(lots, next, most))
		if after >= loss {
			break
		}
		share, loss, perLot = next, after, slope
	}
	rounded := func(share float64) []float64 {
		for i, p := range s.candidates {
			if lots[i] = p.most; share < 1 {
				lots[i] = min(p.most, math.Round(share*p.most))
			}
		}
		return lots
	}
	if share == 0 || loss > s.allowed+tolerance {
		return rounded(share)
	}
	// One contract can be worth a point of the cut, so the share is set again on whole lots, along the measure's tangent.
	needed := share*floats.Dot(perLot, most) + loss - s.allowed
	return rounded(leastShare(share, func(share float64) bool { return floats.Dot(perLot, rounded(share)) >= needed*(1-cutTolerance) }))
}

// leastShare returns the share near a guess at which a cut starts to be reached, or the guess if none up to 1 reaches it.
func leastShare(guess float64, reaches func(share float64) bool) float64 {
	high := guess
	for step := guess / 64; !reaches(high); step *= 2 {
		if high == 1 {
			return guess
		}
		high = min(1, high+step)
	}
	_, high = narrowBracket(func(share float64) bool { return !reaches(share) }, 0, high, 40)
	return high
}
