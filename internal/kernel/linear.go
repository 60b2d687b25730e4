package kernel

// Mix sets dst[i] = Σ_j weights[j]·rows[j·stride + i]. There must be at least one weight, and dst must not overlap rows.
func (k Kernel) Mix(dst, rows []float32, stride int, weights []float32) {
	first := k.vectorMix(dst, rows, stride, weights)
	if dst, rows = dst[first:], rows[first:]; len(dst) == 0 {
		return
	}
	clear(dst)
	n := len(dst)
	for j := 0; j < len(weights); {
		if w := weights[j:]; len(w) >= 4 {
			a, b, c, d := rows[j*stride:][:n], rows[(j+1)*stride:][:n], rows[(j+2)*stride:][:n], rows[(j+3)*stride:][:n]
			wa, wb, wc, wd := w[0], w[1], w[2], w[3]
			for i := range dst {
				dst[i] += (wa*a[i] + wb*b[i]) + (wc*c[i] + wd*d[i])
			}
			j += 4
			continue
		}
		addScaled(dst, dst, weights[j], rows[j*stride:])
		j++
	}
}

// AddScaled sets dst[i] = x[i] + scale·y[i]. dst may be x or y.
func (k Kernel) AddScaled(dst, x []float32, scale float32, y []float32) {
	first := k.vectorAddScaled(dst, x, scale, y)
	addScaled(dst[first:], x[first:], scale, y[first:])
}

func addScaled(dst, x []float32, scale float32, y []float32) {
	x, y = x[:len(dst)], y[:len(dst)]
	for i := range dst {
		dst[i] = x[i] + scale*y[i]
	}
}

// Losses sets dst[i] = 1 − exp(min(logReturns[i], ceiling)), for a ceiling of at most 80.
func (k Kernel) Losses(dst, logReturns []float32, ceiling float32) {
	for i := k.vectorLosses(dst, logReturns, ceiling); i < len(dst); i++ {
		dst[i] = 1 - splitExp(atMost(logReturns[i], ceiling))
	}
}

// Spread writes each row of src, times scales plus offsets, to a row of dst that is twice as wide:
// to the left half as it is, and to the right half times sign.
func (k Kernel) Spread(dst, src, scales, offsets []float32, sign float32) {
	n := len(offsets)
	first := k.vectorSpread(dst, src, scales, offsets, sign)
	for ; first < n && len(src) >= n; src, dst = src[n:], dst[2*n:] {
		row, left, right, scales := src[:n], dst[:n], dst[n:][:n], scales[:n]
		for i := first; i < n; i++ {
			sum := row[i]*scales[i] + offsets[i]
			left[i], right[i] = sum, sign*sum
		}
	}
}

// leastSquares keeps a column of equal draws from dividing by zero.
const leastSquares = 1e-6

// Match finds the scale and the offset that give each column of a matrix the mean in offsets, and about that mean
// the root sum of squares in scales. It overwrites those with them.
func (k Kernel) Match(scales, offsets, matrix []float32) {
	n := len(offsets)
	share := float32(n) / float32(len(matrix))
	for i := k.vectorMatch(scales, offsets, matrix, share); i < n; i++ {
		var sum, squares float32
		for at := i; at < len(matrix); at += n {
			sum, squares = sum+matrix[at], squares+matrix[at]*matrix[at]
		}
		scales[i] /= sqrt(atLeast(squares-sum*sum*share, leastSquares))
		offsets[i] -= scales[i] * sum * share
	}
}
