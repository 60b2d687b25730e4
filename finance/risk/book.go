package risk

import (
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/tailpath/tailpath/internal/kernel"
	"github.com/tailpath/tailpath/sampler"
)

// A Book holds the joint losses of some series and payoffs on common crisis paths, so that any values held in them can be priced at once.
// Its residual shocks are correlated as the model says. It is safe for concurrent use.
type Book struct {
	// BookLoss is the price of the values that the simulation was given.
	BookLoss
	// Capped holds, for each series whose gain was ever capped, the share of the weight on which it was.
	Capped map[string]float64
	// Worst is the spread of their largest loss at any day's close, or 0 on a path that never loses. See [Options].
	Worst Distribution

	kernel  kernel.Kernel
	horizon int
	names   []string // sorted
	blocks  []bookBlock
}

// A bookBlock is one block that has paths. A long run keeps the later blocks' means alone.
type bookBlock struct {
	logEvidence float64
	means       []float64 // by name
	weights     []float64 // by path; they sum to 1
	losses      []float32 // [name][path]
	worst       []float32 // by path, as a share of the gross
}

// A BookLoss is the crisis loss of some values, in their money.
type BookLoss struct {
	Mean, SE      float64
	Gross         float64        // the sum of the values' sizes
	Contributions []Contribution // one for each of the book's names, sorted; their losses, added in order, are Mean
	Distribution
}

// A Contribution is one position's part in a book's mean loss.
type Contribution struct {
	Name  string
	Value float64
	Rate  float64 // the mean loss for each unit of value, on the book's paths
	Loss  float64 // Value × Rate
}

// Horizon returns the trading days that the paths run for.
func (b *Book) Horizon() int { return b.horizon }

// Price returns the loss of other values on the same paths. A name that is left out has the value 0.
func (b *Book) Price(values map[string]float64) (BookLoss, error) {
	vector, err := valueVector(b.names, values)
	if err != nil {
		return BookLoss{}, err
	}
	return b.price(vector), nil
}

// valueVector lays values out in the order of the sorted names.
func valueVector(names []string, values map[string]float64) ([]float64, error) {
	const mostValue = 1e100 // its square must be finite
	vector := make([]float64, len(names))
	for _, name := range slices.Sorted(maps.Keys(values)) {
		k, found := slices.BinarySearch(names, name)
		if !found {
			return nil, fmt.Errorf("%q was not in the book that was simulated; add it and simulate again", name)
		}
		if vector[k] = values[name]; !(math.Abs(vector[k]) <= mostValue) {
			return nil, fmt.Errorf("the value of %q is %g; it must be an amount of money", name, vector[k])
		}
	}
	return vector, nil
}

// ofGross returns the values as shares of their gross, and that gross.
func ofGross(values []float64) (shares []float64, gross float64) {
	for _, v := range values {
		gross += math.Abs(v)
	}
	shares = make([]float64, len(values))
	for k, v := range values {
		if v != 0 {
			shares[k] = v / gross
		}
	}
	return shares, gross
}

func (b *bookBlock) part(shares []float64) sampler.Part {
	p := sampler.Part{LogEvidence: b.logEvidence}
	for k, share := range shares {
		p.Mean += share * b.means[k]
	}
	return p
}

// blockShares returns each block's share of the weight.
func (b *Book) blockShares() []float64 {
	logs := make([]float64, len(b.blocks))
	for i := range b.blocks {
		logs[i] = b.blocks[i].logEvidence
	}
	return sampler.Normalize(logs)
}

func (b *Book) price(values []float64) BookLoss {
	shares, gross := ofGross(values)
	loss := BookLoss{Gross: gross, Contributions: make([]Contribution, len(values))}
	parts, blockShares := make([]sampler.Part, len(b.blocks)), b.blockShares()
	for i := range b.blocks {
		parts[i] = b.blocks[i].part(shares)
		for k, mean := range b.blocks[i].means {
			loss.Contributions[k].Rate += blockShares[i] * mean
		}
	}
	for k := range loss.Contributions {
		c := &loss.Contributions[k]
		c.Name, c.Value, c.Loss = b.names[k], values[k], float64(values[k]*c.Rate)+0 // rounded here, and never −0
		loss.Mean += c.Loss
	}
	loss.SE = gross * knownOrZero(pool(parts).SE)
	loss.Distribution = b.distribution(shares, blockShares).scaled(gross)
	return loss
}

// distribution returns the spread of the loss, as a share of the gross, on the paths that were kept.
func (b *Book) distribution(shares, blockShares []float64) Distribution {
	mix := make([]float32, len(shares))
	for k, share := range shares {
		mix[k] = normalOrZero(share)
	}
	paths := 0
	for i := range b.blocks {
		paths += len(b.blocks[i].weights)
	}
	losses, weights := make([]float32, paths), make([]float64, 0, paths)
	for i, block := range b.blocks {
		if n := len(block.weights); n > 0 {
			b.kernel.Mix(losses[len(weights):][:n], block.losses, n, mix)
			for _, w := range block.weights {
				weights = append(weights, blockShares[i]*w)
			}
		}
	}
	return sampleDistribution(losses, weights)
}

func (b *Book) worst() Distribution {
	var losses []float32
	var weights []float64
	for i, share := range b.blockShares() {
		for path, loss := range b.blocks[i].worst {
			losses, weights = append(losses, loss), append(weights, share*b.blocks[i].weights[path])
		}
	}
	return sampleDistribution(losses, weights).scaled(b.Gross)
}
