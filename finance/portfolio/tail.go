package portfolio

import (
	"iter"
	"math"
	"slices"

	"github.com/tailpath/tailpath/finance/risk"
	"github.com/tailpath/tailpath/internal/kernel"
)

// tailLevel is the level beyond which crisis losses make up the tail loss.
const tailLevel = 0.95

// A sample holds weighted paths, on which any holding of their columns can be priced. It has scratch space.
type sample struct {
	kernel  kernel.Kernel
	columns map[string]int
	batches []risk.Paths
	losses  []float32
	paths   []weightedLoss
}

type weightedLoss struct {
	loss         float32
	batch, index int32
	weight       float64
}

func newSample(paths iter.Seq[risk.Paths]) (*sample, error) {
	k, err := kernel.Choose()
	s := &sample{kernel: k, columns: map[string]int{}, batches: slices.Collect(paths)}
	if len(s.batches) == 0 {
		return nil, ErrNotSimulated
	}
	for i, name := range s.batches[0].Names {
		s.columns[name] = i
	}
	return s, err
}

// vector lays units out by column.
func (s *sample) vector(units map[string]float64) ([]float64, error) {
	vector := make([]float64, len(s.columns))
	for name, u := range units {
		i, drawn := s.columns[name]
		if !drawn {
			return nil, ErrNotSimulated
		}
		vector[i] = u
	}
	return vector, nil
}

// tail returns the value at risk of a holding at a level, and each column's mean loss on the paths beyond it. Those rates
// are the gradient of expected shortfall, and the shortfall is their sum weighted by the units (Euler's allocation).
func (s *sample) tail(units []float64, level float64) (valueAtRisk float64, rates []float64) {
	scale := math.SmallestNonzeroFloat64 // float32 would not hold every amount of money
	for _, u := range units {
		scale = max(scale, math.Abs(u))
	}
	s.paths = s.paths[:0]
	for b, batch := range s.batches {
		s.losses = append(s.losses[:0], make([]float32, len(batch.Weights))...)
		for c, u := range units {
			if math.Abs(u) > 1e-20*scale {
				s.kernel.AddScaled(s.losses, s.losses, float32(u/scale), batch.Losses[c])
			}
		}
		for i, w := range batch.Weights {
			s.paths = append(s.paths, weightedLoss{s.losses[i], int32(b), int32(i), w})
		}
	}
	worst, edge := worstPaths(s.paths, 1-level)
	byBatch := make([][]weightedLoss, len(s.batches))
	for _, p := range worst {
		byBatch[p.batch] = append(byBatch[p.batch], p)
	}
	rates = make([]float64, len(units))
	for b, paths := range byBatch {
		for c, losses := range s.batches[b].Losses {
			sum := 0.0
			for _, p := range paths {
				sum += p.weight * float64(losses[p.index])
			}
			rates[c] += sum / (1 - level)
		}
	}
	return float64(edge) * scale, rates
}

// worstPaths moves the paths with the largest losses to the front, by quickselect, and returns as many as make up a weight,
// with the loss at their edge. The paths at the edge share what weight is left.
func worstPaths(paths []weightedLoss, weight float64) (worst []weightedLoss, edge float32) {
	const nudge = 1e-12 // keeps 1% of 500 paths from being 4.999…
	for low, high := 0, len(paths); ; {
		edge = paths[(low+high)/2].loss
		above, below, weightAbove, weightAt := low, high, 0.0, 0.0
		for i := low; i < below; {
			switch p := paths[i]; {
			case p.loss > edge:
				paths[i], paths[above] = paths[above], p
				i, above, weightAbove = i+1, above+1, weightAbove+p.weight
			case p.loss < edge:
				below--
				paths[i], paths[below] = paths[below], p
			default:
				i, weightAt = i+1, weightAt+p.weight
			}
		}
		switch {
		case weightAbove > weight+nudge:
			high = above
		case weightAbove+weightAt <= weight+nudge && below < high:
			low, weight = below, weight-weightAbove-weightAt
		default:
			for i := above; i < below && weightAt > 0; i++ {
				paths[i].weight *= (weight - weightAbove) / weightAt
			}
			return paths[:below], edge
		}
	}
}

// A Tail is a book's value at risk and expected shortfall, with each position's part in the shortfall.
type Tail struct {
	VaR           float64            `json:"var"`
	ES            float64            `json:"es"`
	Contributions []TailContribution `json:"contributions"`    // in the book's order; they add up to ES
	Groups        []TailContribution `json:"groups,omitempty"` // so do these
	ModelledShare float64            `json:"modelled_share"`   // of all positions' gross exposure

	book *Book
}

// A TailContribution is the mean loss of a position or a group on the paths beyond the book's value at risk.
type TailContribution struct {
	Name string  `json:"name"`
	ES   float64 `json:"es"`
}

// Tail prices the book on paths that hold its columns. The level is that of the value at risk, such as 0.99.
func (b *Book) Tail(paths iter.Seq[risk.Paths], level float64) (*Tail, error) {
	s, err := newSample(paths)
	if err != nil {
		return nil, err
	}
	t := &Tail{Contributions: []TailContribution{}, ModelledShare: b.ModelledShare(), book: b}
	var rates map[string]float64
	if t.VaR, rates, err = s.tailRates(b.Units(), level); err != nil {
		return nil, err
	}
	t.ES = b.byName().sum(func(p Position) float64 { return p.loss(rates[p.Column]) })
	for _, p := range b.Positions {
		t.Contributions = append(t.Contributions, TailContribution{p.Name, p.loss(rates[p.Column]) + 0}) // never −0
	}
	for _, g := range b.Groups() {
		t.Groups = append(t.Groups, TailContribution{g.Name, g.loss(rates)})
	}
	return t, nil
}

// tailRates is tail by the columns' names.
func (s *sample) tailRates(units map[string]float64, level float64) (valueAtRisk float64, rates map[string]float64, err error) {
	vector, err := s.vector(units)
	if err != nil {
		return 0, nil, err
	}
	valueAtRisk, byColumn := s.tail(vector, level)
	rates = make(map[string]float64, len(byColumn))
	for name, c := range s.columns {
		rates[name] = byColumn[c]
	}
	return valueAtRisk, rates, nil
}
