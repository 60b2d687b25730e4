package chart

import "slices"

// StepCursor returns the X of the data point that lies steps after the cursor, or before it if
// steps is negative, stopping at the ends. A figure without a cursor starts from its last point.
// The result is nil if there is nothing to read.
func (f Figure) StepCursor(steps int) *float64 {
	var stops []float64
	for _, layer := range f.Layers {
		if l, ok := layer.(Line); ok {
			stops = append(stops, l.X...)
		}
	}
	slices.Sort(stops)
	stops = slices.Compact(stops)
	if len(stops) == 0 {
		return nil
	}
	i := len(stops) - 1
	if f.Cursor != nil {
		i, _ = slices.BinarySearch(stops, *f.Cursor)
	}
	return &stops[min(max(i+steps, 0), len(stops)-1)]
}
