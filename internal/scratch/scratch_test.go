package scratch

import (
	"slices"
	"testing"
)

func TestRecycledSlicesAreZerosOfTheRightLength(t *testing.T) {
	var pool Pool[int]
	for _, n := range []int{5, 3, 6, 0, 900, 901} {
		s := pool.Get(n)
		if !slices.Equal(s, make([]int, n)) {
			t.Fatalf("Get(%d) = %v", n, s)
		}
		for i := range s {
			s[i] = 7
		}
		pool.Put(s)
	}
}
