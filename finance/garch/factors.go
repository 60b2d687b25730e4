package garch

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas32"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

const (
	maxComponents = 32
	// Assets at least this correlated are twins, such as two classes of one share. Principal
	// components overlook a lone pair, so up to maxTwinFactors groups get a factor each.
	twinCorrelation = 0.85
	maxTwinFactors  = 64
)

// factors returns the loadings of a large book on the principal components of its residuals, and
// on a factor for each group of twins. No row is longer than 1.
// A day counts as sampleShare of an independent one.
func factors(pasts []Past, sampleShare float64) [][]float64 {
	days := 0
	for _, past := range pasts {
		days = max(days, len(past))
	}
	if days == 0 {
		return nil
	}
	components := principalComponents(unitRows(pasts, days), sampleShare*float64(days))
	rows := make([][]float64, len(pasts))
	for k, past := range pasts {
		rows[k] = make([]float64, len(components))
		for f, component := range components {
			rows[k][f] = pairCorrelation(past, component) // over the asset's own days, however few
		}
		floats.Scale(1/max(1, floats.Norm(rows[k], 2)), rows[k])
	}
	tieTwins(rows, findTwins(pasts))
	return rows
}

// unitRows returns the last days of each past as a row of length 1, with 0 for a missing day.
func unitRows(pasts []Past, days int) blas32.General {
	x := newGeneral(len(pasts), days)
	for k, past := range pasts {
		past = past[max(0, len(past)-days):]
		row := rowOf(x, k)
		for t, shock := range past {
			if !missing(shock) {
				row.Data[days-len(past)+t] = shock
			}
		}
		normalize(row)
	}
	return x
}

func newGeneral(rows, cols int) blas32.General {
	return blas32.General{Rows: rows, Cols: cols, Stride: cols, Data: make([]float32, rows*cols)}
}

func rowOf(x blas32.General, k int) blas32.Vector {
	return blas32.Vector{N: x.Cols, Inc: 1, Data: x.Data[k*x.Stride:][:x.Cols]}
}

// normalize scales v to length 1, or to 0 if it is no more than rounding error.
func normalize(v blas32.Vector) {
	scale := 0.0
	if length := math.Sqrt(blas32.DDot(v, v)); length > 1e-3 {
		scale = 1 / length
	}
	blas32.Scal(float32(scale), v)
}

// principalComponents returns, as series by day, the leading components of x's rows that exceed
// the most that noise gives (the Marchenko-Pastur edge). It finds them by subspace iteration.
func principalComponents(x blas32.General, sample float64) []Past {
	const width, passes = maxComponents + 8, 3
	basis, scores := newGeneral(width, x.Cols), newGeneral(width, x.Rows)
	rng := rand.New(rand.NewPCG(1, 1))
	for i := range scores.Data {
		scores.Data[i] = float32(rng.NormFloat64())
	}
	for range passes {
		blas32.Gemm(blas.NoTrans, blas.NoTrans, 1, scores, x, 0, basis)
		for f := range width {
			for range 2 { // once is not enough in float32
				for g := range f {
					blas32.Axpy(-blas32.Dot(rowOf(basis, f), rowOf(basis, g)), rowOf(basis, g), rowOf(basis, f))
				}
				normalize(rowOf(basis, f))
			}
		}
		blas32.Gemm(blas.NoTrans, blas.Trans, 1, basis, x, 0, scores)
	}

	moments := mat.NewSymDense(width, nil)
	for f := range width {
		for g := range f + 1 {
			moments.SetSym(f, g, blas32.DDot(rowOf(scores, f), rowOf(scores, g)))
		}
	}
	var eigen mat.EigenSym
	if !eigen.Factorize(moments, true) {
		return nil
	}
	edge := math.Pow(1+math.Sqrt(float64(x.Rows)/sample), 2)
	var components []Past
	for f := width - 1; f >= width-maxComponents && eigen.RawValues()[f] > edge; f-- {
		component := make(Past, x.Cols)
		for g := range width {
			blas32.Axpy(float32(eigen.RawQ().At(g, f)), rowOf(basis, g), blas32.Vector{N: x.Cols, Inc: 1, Data: component})
		}
		components = append(components, component)
	}
	return components
}

// A twin is an asset with the earlier one that it follows most closely.
type twin struct {
	asset, leader int
	correlation   float64
}

// findTwins screens every pair on a few recent days, and returns the closest twins first.
func findTwins(pasts []Past) []twin {
	const screenDays, screenCorrelation = 96, 0.7
	recent := unitRows(pasts, screenDays)
	var twins []twin
	for k := range pasts {
		leader, closest := -1, screenCorrelation
		for j := range k {
			if c := math.Abs(float64(blas32.Dot(rowOf(recent, j), rowOf(recent, k)))); c > closest {
				leader, closest = j, c
			}
		}
		if leader < 0 {
			continue
		}
		if c := pairCorrelation(pasts[k], pasts[leader]); math.Abs(c) >= twinCorrelation {
			twins = append(twins, twin{k, leader, c})
		}
	}
	slices.SortStableFunc(twins, func(a, b twin) int { return cmp.Compare(math.Abs(b.correlation), math.Abs(a.correlation)) })
	return twins
}

// tieTwins turns what is each leader's own into a factor, and has its twin follow the whole of it.
func tieTwins(rows [][]float64, twins []twin) {
	components := len(rows[0])
	column := map[int]int{} // by leader
	var tied []twin
	for _, t := range twins {
		if _, ok := column[t.leader]; !ok {
			if len(column) == maxTwinFactors {
				continue
			}
			column[t.leader] = components + len(column)
		}
		tied = append(tied, t)
	}
	for k := range rows {
		rows[k] = append(rows[k], make([]float64, len(column))...)
	}
	slices.SortFunc(tied, func(a, b twin) int { return a.asset - b.asset }) // a leader may itself be a twin
	for _, t := range tied {
		leader := rows[t.leader]
		if leader[column[t.leader]] == 0 {
			leader[column[t.leader]] = math.Sqrt(max(0, 1-floats.Dot(leader, leader)))
		}
		floats.ScaleTo(rows[t.asset], t.correlation, leader)
	}
}
