package workbench

import (
	"slices"
	"testing"

	"github.com/tailpath/tailpath/data"
)

func TestDeepestFallsRunFromARecordToTheLowBeforeTheNext(t *testing.T) {
	s := &data.Series{Prices: []float64{10, 9, 12, 8, 11, 6, 13, 14, 10}, Dates: []data.Date{1, 2, 3, 4, 5, 6, 7, 8, 9}}
	if got, want := DeepestFalls(s, 2), []Span{{From: 3, To: 6}, {From: 8, To: 9}}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
	if got := DeepestFalls(s.Between(6, 8), 2); len(got) != 0 {
		t.Errorf("a rising series has the falls %v", got)
	}
}
