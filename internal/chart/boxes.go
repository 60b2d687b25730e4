package chart

import (
	"math"
	"slices"

	"github.com/tailpath/tailpath/internal/text"
)

type boxes struct {
	name  string
	role  Role
	stats []box
}

func (boxes) isLayer() {}

// A box summarises the sample at one category.
type box struct {
	place                     float64
	low, q1, median, q3, high float64
	outliers                  []float64
}

func newBoxes(source Boxes) boxes {
	b := boxes{name: text.Clean(source.Name), role: source.Role}
	for i, sample := range source.Samples {
		if sorted := sortedFinite(sample); len(sorted) > 0 {
			b.stats = append(b.stats, newBox(float64(i), sorted))
		}
	}
	return b
}

func newBox(place float64, sorted []float64) box {
	b := box{place: place, q1: quantile(sorted, 0.25), median: quantile(sorted, 0.5), q3: quantile(sorted, 0.75)}
	b.low, b.high = b.q1, b.q3
	reach := 1.5 * (b.q3 - b.q1)
	for _, v := range slices.Compact(sorted) {
		if v < b.q1-reach || v > b.q3+reach {
			b.outliers = append(b.outliers, v)
		} else {
			b.low, b.high = min(b.low, v), max(b.high, v)
		}
	}
	return b
}

// quantile interpolates between order statistics, as R and NumPy do by default.
func quantile(sorted []float64, p float64) float64 {
	whole, part := math.Modf(p * float64(len(sorted)-1))
	i := int(whole)
	if part == 0 || sorted[i] == sorted[i+1] {
		return sorted[i]
	}
	return (1-part)*sorted[i] + part*sorted[i+1]
}

func (b boxes) cover(place, length *scale) {
	for _, s := range b.stats {
		place.cover(s.place-0.5, s.place+0.5)
		length.cover(s.low, s.high)
		length.cover(s.outliers...)
	}
}
