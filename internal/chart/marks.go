package chart

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/plot/plotter"
)

var lowAndHigh, nowhere = [5]string{"low", "high"}, []float64{math.NaN()}

func (l Line) addTo(s *scene)   { s.add(line, l.Name, l.Role, l.X, l.Y).dashed = l.Dashed }
func (l Points) addTo(s *scene) { s.add(points, l.Name, l.Role, l.X, l.Y) }
func (l Paths) addTo(s *scene)  { s.add(strands, l.Name, l.Role, l.X, l.Paths...) }
func (l Band) addTo(s *scene)   { s.add(band, l.Name, l.Role, l.X, l.Low, l.High).parts = lowAndHigh }
func (l Bars) addTo(s *scene)   { s.add(bars, l.Name, l.Role, l.X, l.Y).signed = l.Signed }
func (l HRule) addTo(s *scene)  { s.add(rule, l.Name, l.Role, nowhere, []float64{l.Y}) }
func (l VRule) addTo(s *scene)  { s.add(rule, l.Name, l.Role, nowhere, []float64{l.X}).lying = true }

func (l Constraint) addTo(s *scene) {
	s.add(constraint, l.Name, l.Role, []float64{l.X}, []float64{min(l.Low, l.High)}, []float64{max(l.Low, l.High)}).parts = lowAndHigh
}

func (l Fan) addTo(s *scene) {
	q, name, median := l.quantiles(0.05, 0.25, 0.5, 0.75, 0.95), "", l.Role
	if len(s.fans()) > 0 {
		name = l.Name // or the legend would take its parts for the first fan's
	} else if median == Primary {
		median = Accent
	}
	outer := s.add(band, joinWords(l.Name, "5-95%"), l.Role, l.X, q[0], q[4])
	inner := s.add(band, joinWords(name, "25-75%"), l.Role, l.X, q[1], q[3])
	outer.parts, inner.parts, inner.nth = [5]string{"5th", "95th"}, [5]string{"25th", "75th"}, 1
	outer.ofFan, inner.ofFan, s.add(line, joinWords(name, "median"), median, l.X, q[2]).ofFan = true, true, true
}

// Quantile returns the paths' quantile at each step, for p from 0 to 1.
func (l Fan) Quantile(p float64) []float64 { return l.quantiles(p)[0] }

func (l Fan) quantiles(levels ...float64) [][]float64 {
	columns := make([][]float64, len(levels))
	for t := range longest(l.Paths) {
		step := make([]float64, 0, len(l.Paths))
		for _, path := range l.Paths {
			if t < len(path) && finite(path[t]) {
				step = append(step, path[t])
			}
		}
		if slices.Sort(step); len(step) == 0 {
			step = append(step, math.NaN())
		}
		for i, p := range levels {
			columns[i] = append(columns[i], stat.Quantile(p, stat.Empirical, step, nil))
		}
	}
	return columns
}

func (l Boxes) addTo(s *scene) {
	var places, outlierPlaces, outliers []float64
	columns := make([][]float64, 5)
	for i, sample := range l.Samples {
		box, err := plotter.NewBoxPlot(0, 0, plotter.Values(sortedFinite(sample)))
		if err != nil {
			continue // the sample is empty
		}
		places = append(places, float64(i))
		for j, v := range []float64{box.AdjLow, box.Quartile1, box.Median, box.Quartile3, box.AdjHigh} {
			columns[j] = append(columns[j], v)
		}
		for _, j := range thinned(box.Outside, 200) {
			outlierPlaces, outliers = append(outlierPlaces, float64(i)), append(outliers, box.Values[j])
		}
	}
	box, rings := s.add(boxes, l.Name, l.Role, places, columns...), s.add(points, "", l.Role, outlierPlaces, outliers)
	box.parts, box.spacing = [5]string{"low whisker", "lower quartile", "median", "upper quartile", "high whisker"}, 1
	rings.parts[0], rings.nth, rings.lying = "outlier", slices.Index(markers, '○'), box.lying
}

// row returns the values at the i-th place, or nil unless all are numbers.
func (m *mark) row(i int) (values []float64) {
	for _, column := range m.columns {
		if i < 0 || i >= min(len(column), len(m.x)) || math.IsNaN(column[i]) || m.kind != constraint && !finite(column[i]) {
			return nil
		}
		values = append(values, column[i])
	}
	return values
}

// roleAt returns the role of the bar of length y at x.
func (m *mark) roleAt(x, y float64) Role {
	switch {
	case m.signed && y < 0 && m.role == Loss:
		return Gain
	case m.signed && y < 0, m.tail != nil && x > *m.tail:
		return Loss
	}
	return m.role
}

// runs returns the unbroken parts of the line through one of a mark's columns.
func (s *scene) runs(m *mark, column []float64) (runs []plotter.XYs) {
	broken := true
	for place, value := range pairs(m.x, column) {
		x, y := oriented(m, place, value)
		if !s.x.places(x) || !s.y.places(y) || m.histogram != nil && y == 0 {
			broken = true
			continue
		}
		if broken {
			runs, broken = append(runs, nil), false
		}
		if last := &runs[len(runs)-1]; m.histogram != nil { // an outline goes in steps
			*last = append(*last, plotter.XY{X: x - m.spacing/2, Y: y}, plotter.XY{X: x + m.spacing/2, Y: y})
		} else {
			*last = append(*last, plotter.XY{X: x, Y: y})
		}
	}
	return runs
}

// An endLabel stands to the right of the plot and names a quantile of a fan.
type endLabel struct {
	name, value string
	role        Role
	height      float64 // in lines of text from the foot of the plot
}

// endLabels labels the last fan, on a plot that is so many lines high. The labels keep a line apart,
// and the median keeps its place if that leaves room for the rest.
func (s *scene) endLabels(lines float64) (labels []endLabel) {
	fans := s.fans()
	if len(fans) == 0 || lines < 3 {
		return nil
	}
	outer, inner, median := fans[len(fans)-3], fans[len(fans)-2], fans[len(fans)-1]
	last := min(len(median.x), longest(median.columns)) - 1
	for i, m := range []*mark{outer, inner, median, inner, outer} {
		if v := m.row(last); v != nil && (lines >= 5 || m != inner) {
			labels = append(labels, endLabel{cmp.Or(m.parts[i/3], "median"), s.y.Unit.format(v[i/3]), m.role, s.y.within(v[i/3]) * lines})
		}
	}
	for i := range labels {
		labels[i].height = min(max(labels[i].height, float64(i)+0.5), lines-float64(len(labels)-i)+0.5)
	}
	for above := len(labels)/2 + 1; above < len(labels); above++ {
		below := len(labels) - 1 - above
		labels[above].height = max(labels[above].height, labels[above-1].height+1)
		labels[below].height = min(labels[below].height, labels[below+1].height-1)
	}
	return labels
}
