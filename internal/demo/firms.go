package demo

// A sector's firms share part of the shock that the index does not explain.
type sector int

const (
	finance sector = iota
	technology
	energy
	industry
	staples
	mining
	sectors
)

// A listing is the recipe for one simulated series.
type listing struct {
	name               string
	sector             sector
	volatility         float64 // long-run, a year
	alpha, gamma, beta float64 // GJR-GARCH
	correlation        float64 // long-run, with the index
	first, last        float64 // closing prices
	turnover           float64 // shares on an ordinary day
	held               float64 // shares in the book; negative is short
}

// The index trades, as a fund that tracks it would, so that it can serve as a hedge.
var index = listing{Index, 0, 0.17, 0.03, 0.13, 0.885, 1, 1850, 4310, 90e3, 0}

var firms = []listing{
	{"PIGGYBANK", finance, 0.29, 0.04, 0.10, 0.893, 0.76, 48, 84.37, 610e3, 68000},
	{"MOATTRUST", finance, 0.34, 0.04, 0.11, 0.890, 0.73, 41, 52.18, 720e3, 81000},
	{"BROLLY", finance, 0.26, 0.04, 0.09, 0.893, 0.67, 55, 118.62, 290e3, 24000},
	{"BYTEMILL", technology, 0.28, 0.04, 0.08, 0.895, 0.70, 52, 236.45, 380e3, 22000},
	{"CHIPFORGE", technology, 0.41, 0.04, 0.06, 0.912, 0.63, 34, 171.09, 540e3, 19500},
	{"CLOUDNINE", technology, 0.38, 0.05, 0.06, 0.895, 0.56, 39, 96.73, 450e3, -26000},
	{"DEEPWELL", energy, 0.32, 0.04, 0.06, 0.917, 0.53, 72, 63.54, 580e3, 41000},
	{"GUSTPOWER", energy, 0.30, 0.04, 0.06, 0.910, 0.46, 33, 44.26, 330e3, -28000},
	{"COGWORKS", industry, 0.24, 0.03, 0.08, 0.908, 0.72, 61, 142.81, 260e3, 21500},
	{"GIRDER", industry, 0.31, 0.03, 0.07, 0.918, 0.62, 44, 58.92, 410e3, 32000},
	{"SKYFERRY", industry, 0.39, 0.04, 0.08, 0.902, 0.57, 46, 37.65, 890e3, -44000},
	{"SOAPBOX", staples, 0.17, 0.04, 0.07, 0.895, 0.47, 58, 109.14, 350e3, -21000},
	{"TEAPOT", staples, 0.18, 0.04, 0.06, 0.903, 0.43, 37, 66.48, 470e3, -30000},
	{"PILLBOX", staples, 0.21, 0.04, 0.06, 0.900, 0.50, 64, 153.27, 240e3, 14000},
	{"NUGGET", mining, 0.25, 0.05, 0.02, 0.920, -0.18, 29, 47.83, 520e3, 36000},
}

// cash is the book's balance, the proceeds of its short sales included.
const cash = 12_500_000
