// Package chart draws one description of a figure in two ways: as text for a terminal, with ntcharts
// ([Figure.Render]), and as an SVG or PNG image, with gonum/plot ([Figure.SVG], [Figure.Save]).
//
// Any data may be given. Values that are not finite leave a gap, slices of unequal length
// are cut to the shortest, and names are drawn as plain text. Drawing changes no slice.
package chart

import "time"

// A Figure is a titled pair of axes with layers on them. Lines and markers cover areas, and
// otherwise later layers cover earlier ones. The legend lists the layers that have a name.
type Figure struct {
	Title  string
	X, Y   Axis
	Layers []Layer

	// Cursor, if set, marks the data point nearest to this X, and the legend gives each
	// layer's value there. See [Figure.StepCursor].
	Cursor *float64
}

// ShareY fixes the figures' Y axes to the one range that holds them all, so that they can be compared.
func ShareY(figures ...*Figure) {
	shared := emptyScale(Axis{})
	for _, f := range figures {
		if s := newScene(*f); s.fit() {
			shared.cover(s.y.value(0), s.y.value(1))
		}
	}
	for _, f := range figures {
		f.Y.Min, f.Y.Max = shared.lo, shared.hi
	}
}

// An Axis says how values are placed and labelled. The zero Axis fits plain numbers.
type Axis struct {
	Label string // such as "trading day"; the unit's own sign is added to each tick
	Unit  Unit
	Log   bool // a logarithmic scale, which leaves out values that are not above zero
	Zero  bool // always show zero, as bars and histograms do by themselves

	// Min and Max fix the range when Min < Max. Otherwise it fits the data.
	Min, Max float64

	// Names makes an axis of categories, with Names[i] at the value i.
	// On the Y axis the first is at the top.
	Names []string
}

// A Unit says what an axis' values mean.
type Unit int

// The units.
const (
	Plain   Unit = iota
	Percent      // fractions: 0.4 is shown as 40%
	Money        // 1.5m
	Date         // see [Day]
	Count        // whole numbers: days, periods, shares
)

const secondsPerDay = 24 * 60 * 60

// Day returns t's place on a [Date] axis: days since 1970-01-01 UTC.
func Day(t time.Time) float64 { return float64(t.Unix()) / secondsPerDay }

// A Role picks a layer's colour by what the layer means.
type Role int

// The roles. The first four tell series apart; see [Series].
const (
	Primary Role = iota // blue
	Accent              // orange: a median, the best path, the one to compare with
	Third               // purple
	Fourth              // teal
	Loss                // red: a threshold, a limit, a sale
	Gain                // green
	Muted               // grey: context
)

// Series returns a role for the i-th of several like series.
func Series(i int) Role { return Role(uint(i) % uint(Muted+1)) }
