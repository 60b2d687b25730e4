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

var sectorNames = [sectors]string{"Finance", "Technology", "Energy", "Industry", "Staples", "Mining"}

// A gjr is a GJR-GARCH(1,1) process, with its long-run volatility a year.
type gjr struct{ volatility, alpha, gamma, beta float64 }

// A listing is the recipe for one simulated series.
type listing struct {
	name            string
	sector          sector
	own             gjr     // of the returns that the index does not explain
	beta, crashBeta float64 // on the index, on ordinary days and in the crash
	first, last     float64 // closing prices
	turnover        float64 // shares on an ordinary day
	held            float64 // shares in the book; negative is short
}

// The index trades, as a fund that tracks it would, so that it can serve as a hedge.
var index = listing{Index, 0, gjr{0.17, 0.03, 0.13, 0.885}, 0, 0, 1850, 4310, 90e3, 0}

var firms = []listing{
	{"PIGGYBANK", finance, gjr{0.19, 0.04, 0.05, 0.918}, 1.30, 1.75, 48, 84.37, 610e3, 68000},
	{"MOATTRUST", finance, gjr{0.23, 0.04, 0.06, 0.917}, 1.46, 1.80, 41, 52.18, 720e3, 81000},
	{"BROLLY", finance, gjr{0.19, 0.04, 0.04, 0.915}, 1.02, 1.20, 55, 118.62, 290e3, 24000},
	{"BYTEMILL", technology, gjr{0.20, 0.04, 0.04, 0.915}, 1.15, 1.00, 52, 236.45, 380e3, 22000},
	{"CHIPFORGE", technology, gjr{0.32, 0.04, 0.03, 0.927}, 1.52, 1.40, 34, 171.09, 540e3, 19500},
	{"CLOUDNINE", technology, gjr{0.31, 0.05, 0.03, 0.910}, 1.25, 1.05, 39, 96.73, 450e3, -26000},
	{"DEEPWELL", energy, gjr{0.27, 0.04, 0.03, 0.932}, 1.00, 1.35, 72, 63.54, 580e3, 41000},
	{"GUSTPOWER", energy, gjr{0.27, 0.04, 0.03, 0.925}, 0.81, 0.85, 33, 44.26, 330e3, -28000},
	{"COGWORKS", industry, gjr{0.17, 0.03, 0.04, 0.928}, 1.02, 1.10, 61, 142.81, 260e3, 21500},
	{"GIRDER", industry, gjr{0.24, 0.03, 0.04, 0.935}, 1.13, 1.25, 44, 58.92, 410e3, 32000},
	{"SKYFERRY", industry, gjr{0.32, 0.04, 0.04, 0.922}, 1.31, 1.60, 46, 37.65, 890e3, -44000},
	{"SOAPBOX", staples, gjr{0.15, 0.04, 0.04, 0.912}, 0.47, 0.55, 58, 109.14, 350e3, -21000},
	{"TEAPOT", staples, gjr{0.16, 0.04, 0.03, 0.918}, 0.46, 0.60, 37, 66.48, 470e3, -30000},
	{"PILLBOX", staples, gjr{0.18, 0.04, 0.03, 0.915}, 0.62, 0.60, 64, 153.27, 240e3, 14000},
	{"NUGGET", mining, gjr{0.25, 0.05, 0.01, 0.925}, -0.26, -0.10, 29, 47.83, 520e3, 36000},
}

// The foreign firm is quoted in euros, and the rate is dollars for a euro.
var (
	foreignFirm = listing{"CUCKOO", industry, gjr{0.21, 0.04, 0.04, 0.920}, 0.85, 0.95, 42, 74.60, 310e3, 22000}
	euro        = listing{"EURUSD", 0, gjr{0.08, 0.04, 0, 0.950}, 0.08, 0.15, 13700, 11750, 0, 0} // in pips
)

// cash is the book's balance, the proceeds of its short sales included.
const cash = 12_500_000
