package portfolio

// bisect returns where a rising function crosses zero between two points.
func bisect(f func(float64) float64, low, high float64) float64 {
	low, high = narrowBracket(func(x float64) bool { return f(x) < 0 }, low, high, 52)
	return (low + high) / 2
}

// narrowBracket halves an interval so many times, keeping a low end that is too low and a high end that is not.
func narrowBracket(tooLow func(float64) bool, low, high float64, halvings int) (float64, float64) {
	for range halvings {
		if middle := (low + high) / 2; tooLow(middle) {
			low = middle
		} else {
			high = middle
		}
	}
	return low, high
}
