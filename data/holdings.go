package data

import "github.com/tailpath/tailpath/diag"

// A Measure says which of a position's numbers gives its size.
type Measure string

// The measures, from the most preferred to the least.
const (
	ByValue  Measure = "value"
	ByShares Measure = "shares"
	ByWeight Measure = "weight"
)

// A Kind is the sort of instrument held.
type Kind string

// The kinds. Anything not known to be otherwise is a Stock, funds included.
const (
	Stock  Kind = "stock"
	Option Kind = "option"
	Future Kind = "future"
	Bond   Kind = "bond"
)

// A Position is all the lots of one instrument, over all accounts. Negative is short.
type Position struct {
	Name    string
	Kind    Kind
	Measure Measure // the number to size it by
	Value   float64 // in the holdings' money
	Shares  float64 // also set beside a value, where the file has both
	Price   float64 // of one share, as the file has it; 0 if it has none
	Weight  float64 // as a fraction of the net asset value
}

// Holdings is a book of positions, in the order of the file, with its cash set aside.
type Holdings struct {
	Source     string
	Positions  []Position
	Cash       float64  // in the holdings' money
	CashWeight float64  // cash given as a fraction of the net asset value
	Currency   string   // such as "USD" or "$"; "" if the file does not say
	Warnings   []string // the Findings, worded
	Findings   diag.List
}
