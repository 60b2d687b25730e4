package portfolio

import (
	"github.com/tailpath/tailpath/diag"
	"github.com/tailpath/tailpath/internal/text"
)

// inverseFunds warns where holdings that move against the market offset much of the rest. Their gain compounds
// daily, so it depends on the path and on their own index far more than a short position's does.
func (v *valuer) inverseFunds(b *Book) (warnings diag.List) {
	const inverseBeta, leastOffset = -0.75, 0.1 // a Treasury fund's beta is nearer to 0
	var names []string
	var offset, long float64
	for _, p := range b.byName() {
		c, _ := v.model.Crisis(p.Series)
		if c.Beta <= inverseBeta && p.Exposure > 0 {
			names, offset = append(names, p.Name), offset-c.Beta*p.Exposure
		} else {
			long += max(0, c.Beta*p.Exposure)
		}
	}
	if offset > leastOffset*long {
		warnings.Add(diag.Doubtful, names[0], "%s: the book leans on what moves as an inverse fund does; such a fund gains less than forecast "+
			"when the fall is choppy or its own index falls less, as in 2020", text.List(names, 8))
	}
	return warnings
}
