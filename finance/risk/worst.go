package risk

import "github.com/tailpath/tailpath/sampler"

// Touches returns the probability that the loss of the values which were simulated is at least that size at some day's close,
// with its standard error. It is false unless [Options] asked for the worst loss.
func (b *Book) Touches(loss float64) (probability, se float64, ok bool) {
	var parts []sampler.Part
	for _, block := range b.blocks {
		if len(block.worst) == 0 {
			break
		}
		part := sampler.Part{LogEvidence: block.logEvidence}
		for path, worst := range block.worst {
			if float64(worst)*b.Gross >= loss {
				part.Mean += block.weights[path]
			}
		}
		parts = append(parts, part)
	}
	e := pool(parts)
	return min(e.Mean, 1), knownOrZero(e.SE), len(parts) > 0
}
