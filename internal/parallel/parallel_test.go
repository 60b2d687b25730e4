package parallel

import (
	"context"
	"errors"
	"fmt"
	"testing"
)

func TestForVisitsEachIndexOnce(t *testing.T) {
	visits := make([]int, 100)
	if err := For(t.Context(), 7, len(visits), func(i int) error { visits[i]++; return nil }); err != nil {
		t.Fatal(err)
	}
	for i, n := range visits {
		if n != 1 {
			t.Errorf("index %d was visited %d times", i, n)
		}
	}
}

func TestForReturnsTheLowestError(t *testing.T) {
	for workers := 1; workers <= 8; workers++ {
		err := For(t.Context(), workers, 100, func(i int) error {
			if i >= 40 {
				return fmt.Errorf("at %d", i)
			}
			return nil
		})
		if err == nil || err.Error() != "at 40" {
			t.Errorf("%d workers: error = %v, want at 40", workers, err)
		}
	}
}

func TestForStopsWhenCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	calls := 0
	err := For(ctx, 1, 100, func(int) error { calls++; cancel(); return nil })
	if calls != 1 || !errors.Is(err, context.Canceled) {
		t.Errorf("%d calls, error %v; want 1 and a cancellation", calls, err)
	}
}
