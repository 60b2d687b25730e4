package sampler

import (
	"math"
	"testing"
)

func TestExpNegativeMatchesTheStandardLibrary(t *testing.T) {
	r := NewRand(1)
	for range 100_000 {
		x := -700 * math.Pow(r.Float64(), 4)
		if got, want := expNegative(x), math.Exp(x); !(math.Abs(got/want-1) < 1e-15) {
			t.Fatalf("exp(%v) = %v, want %v", x, got, want)
		}
	}
	if expNegative(0) != 1 || expNegative(math.Inf(-1)) != 0 || !math.IsNaN(expNegative(math.NaN())) {
		t.Error("0, −Inf and NaN should give 1, 0 and NaN")
	}
}
