package main

import (
	"math"
	"testing"
)

// Plain rejection with 800 million paths gives 0.5326. The paper's method as printed is about 0.006 high,
// and one run has a standard deviation of about 0.005.
func TestYardstickSolvesThePapersExample(t *testing.T) {
	if testing.Short() {
		t.Skip("skipped: takes half a second")
	}
	const runs = 4
	if s := repeatYardstick(runs); math.Abs(s.Mean-0.5326) > 0.006+4*0.005/math.Sqrt(runs) || s.SD <= 0 {
		t.Errorf("got %+v", s)
	}
}

func TestInventedFirmsAreAValidModel(t *testing.T) {
	m := manyFirms(200)
	addSectors(m)
	if err := m.Validate(); err != nil || !m.Correlated() {
		t.Errorf("Validate = %v, Correlated = %v", err, m.Correlated())
	}
}
