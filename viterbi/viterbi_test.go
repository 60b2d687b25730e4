package viterbi

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
)

// bruteForce prices every path that continues from state at step t-1.
func bruteForce(tr Trellis[int], t, state int) float64 {
	if t == len(tr.States) {
		return 0
	}
	least := math.Inf(1)
	for _, next := range tr.States[t] {
		cost := tr.Visit(t, next) + bruteForce(tr, t+1, next)
		if t > 0 {
			cost += tr.Move(t, state, next)
		}
		least = min(least, cost)
	}
	return least
}

// randomTrellis has whole-number costs, so that sums are exact and ties are common.
func randomTrellis(r *rand.Rand, convex bool) Trellis[int] {
	tr := Trellis[int]{States: make([][]int, 1+r.IntN(5)), Monotone: convex}
	for t := range tr.States {
		tr.States[t] = r.Perm(12)[:1+r.IntN(7)]
		slices.Sort(tr.States[t])
	}
	table := make([]float64, 5*12*12)
	for i := range table {
		if table[i] = float64(r.IntN(20) - 5); r.IntN(6) == 0 {
			table[i] = math.Inf(1)
		}
	}
	tr.Visit = func(t, s int) float64 { return table[t*12+s] }
	tr.Move = func(t, from, to int) float64 { return table[(t*12+from)*12+to] }
	if down, up, curve := r.IntN(6), r.IntN(6), r.IntN(3); convex {
		tr.Move = func(t, from, to int) float64 {
			d := to - from
			if d < -down || d > up {
				return math.Inf(1)
			}
			return float64(curve*d*d + t*max(d, -d))
		}
	}
	return tr
}

func TestBestMatchesBruteForce(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for i := range 3000 {
		tr := randomTrellis(r, i%2 == 0)
		want := bruteForce(tr, 0, 0)
		path, err := Best(t.Context(), tr)
		if math.IsInf(want, 1) {
			if !errors.Is(err, ErrNoPath) {
				t.Fatalf("trellis %d has no path, got %v, %v", i, path, err)
			}
			continue
		}
		if err != nil {
			t.Fatalf("trellis %d: %v", i, err)
		}
		walked := tr.Visit(0, path.States[0])
		for s := 1; s < len(path.States); s++ {
			walked += tr.Move(s, path.States[s-1], path.States[s]) + tr.Visit(s, path.States[s])
		}
		if path.Cost != want || walked != want {
			t.Fatalf("trellis %d: cost %g, walked %g, want %g", i, path.Cost, walked, want)
		}
	}
}

func TestMonotonePricesFewMoves(t *testing.T) {
	const n = 1024
	states, priced := make([]int, n), 0
	for i := range states {
		states[i] = i
	}
	path, err := Best(t.Context(), Trellis[int]{States: [][]int{states, states}, Monotone: true, Move: func(_, from, to int) float64 {
		priced++
		return float64((to - from) * (to - from))
	}})
	if err != nil || priced > 12*n || path.Cost != 0 {
		t.Errorf("priced %d moves for a cost of %g (%v), want at most %d and 0", priced, path.Cost, err, 12*n)
	}
}

func TestBestStopsWithinAStep(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	states, priced := make([]int, 100), 0
	_, err := Best(ctx, Trellis[int]{States: [][]int{states, states}, Move: func(_, _, _ int) float64 {
		priced++
		cancel()
		return 0
	}})
	if !errors.Is(err, context.Canceled) || priced > len(states) {
		t.Errorf("priced %d moves and returned %v", priced, err)
	}
}

func TestBestRefuses(t *testing.T) {
	costing := func(cost float64) func(int, int, int) float64 {
		return func(t, _, _ int) float64 { return []float64{0, 0, cost}[t] }
	}
	three := [][]int{{1}, {1, 2}, {3}}
	for want, tr := range map[string]Trellis[int]{
		"needs States":           {},
		"step 2 is NaN":          {States: three, Move: costing(math.NaN())},
		"step 2 is -Inf":         {States: three, Move: costing(math.Inf(-1))},
		"no path reaches step 2": {States: three, Move: costing(math.Inf(1))},
		"no path reaches step 1": {States: [][]int{{1}, {}, {3}}, Move: costing(0)},
	} {
		if _, err := Best(t.Context(), tr); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Best(ctx, Trellis[int]{States: three, Move: costing(0)}); !errors.Is(err, context.Canceled) {
		t.Errorf("cancelled: got %v", err)
	}
}
