package chart

// A Layer is one of [Line], [Fan], [Paths], [Band], [Histogram], [Bars], [Points], [Boxes], [Heat],
// [HRule], [VRule] and [Constraint]. Wherever a layer's X is nil, it is 0, 1, 2, ….
type Layer interface{ addTo(*scene) }

// A Line joins points in order.
type Line struct {
	Name   string
	Role   Role
	X, Y   []float64
	Dashed bool
}

// A Fan shows equally likely paths as shaded 5-95% and 25-75% bands under their median, each
// labelled at its end.
type Fan struct {
	Name  string
	Role  Role
	X     []float64
	Paths [][]float64 // [path][step]
}

// Paths draws some of its paths one by one, as thin lines.
type Paths Fan

// A Band shades the range from Low to High.
type Band struct {
	Name         string
	Role         Role
	X, Low, High []float64
}

// A Histogram shows the share of a sample in each of as many bins as fit. Give the figure a
// [Percent] Y axis, and mark quantiles with [VRule]. A second histogram is drawn as an outline.
type Histogram struct {
	Name    string
	Role    Role
	Values  []float64
	Weights []float64 // nil for equal weights
	Tail    *float64  // if set, bins above this value take the role Loss
}

// Bars run from zero to Y, up or down. Several layers of bars stand side by side.
// When the figure's Y axis has Names, the bars lie on their side: X still holds their
// places, Y their lengths, and the figure's X axis measures the lengths.
type Bars struct {
	Name   string
	Role   Role
	X, Y   []float64
	Signed bool // bars below zero take the role Loss, or Gain if Role is Loss
}

// Points are separate markers.
type Points struct {
	Name string
	Role Role
	X, Y []float64
}

// Boxes draws a box plot of Samples[i] at the category i: quartiles, median, whiskers to the
// last values within 1.5 interquartile ranges, and outliers. The boxes stand upright when the
// X axis has the Names, and lie on their side, which suits long names, when the Y axis has.
type Boxes struct {
	Name    string
	Role    Role
	Samples [][]float64
}

// Heat colours the plane by Z and adds a colour key.
type Heat struct {
	Name string      // labels the key
	X, Y []float64   // the cells' centres, increasing
	Z    [][]float64 // [x][y]
	Key  Axis        // the unit, scale and range of Z
}

// An HRule is a labelled horizontal line.
type HRule struct {
	Name string
	Role Role
	Y    float64
}

// A VRule is a labelled vertical line.
type VRule struct {
	Name string
	Role Role
	X    float64
}

// A Constraint marks the range that paths must pass through at X. An infinite end is open,
// and equal ends pin a point. Constraints that share a name share an entry in the legend.
type Constraint struct {
	Name         string
	Role         Role
	X, Low, High float64
}
