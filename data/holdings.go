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

// A Right is what an option allows its holder.
type Right string

// The rights.
const (
	Call Right = "call"
	Put  Right = "put"
)

// Terms are what a file says of an option or a future. What it does not say is zero.
type Terms struct {
	Underlying string  `json:"underlying,omitempty"` // a ticker; of a future, only if a column gives it
	Root       string  `json:"root,omitempty"`       // the contract's own symbol, such as SPXW or ES
	Expiry     Date    `json:"expiry,omitempty"`
	Strike     float64 `json:"strike,omitempty"`
	Right      Right   `json:"right,omitempty"`
	Multiplier float64 `json:"multiplier,omitempty"` // units of the underlying in a contract
	OnFuture   bool    `json:"on_future,omitempty"`  // an option on a future
}

// A Position is all the lots of one instrument, over all accounts. Negative is short.
type Position struct {
	Name    string
	Kind    Kind
	Measure Measure // the number to size it by
	Value   float64 // in ValueCurrency; a future's is whatever the file has
	Shares  float64 // or contracts, or a bond's face value; also set beside a value, where the file has both
	Price   float64 // of one share, in Currency, as the file has it; 0 if it has none
	Weight  float64 // as a fraction of the net asset value

	Currency      string  // that it trades in, which may be a minor unit such as GBX; "" if the file does not say
	ValueCurrency string  // never a minor unit; "" is the holdings' money
	Converted     bool    // Value is in the holdings' money, and Currency is another
	Rate          float64 // the holdings' money for one major unit of Currency, if the file gives or implies it
	Terms         Terms
	Group         string // set by [Holdings.Split]
}

// A Balance is the cash in one currency.
type Balance struct {
	Currency string  `json:"currency"`
	Amount   float64 `json:"amount"` // in that currency; 0 if the file has only its value or weight
	Value    float64 `json:"value"`  // its part of the holdings' Cash; 0 if the file gives no rate
	Weight   float64 `json:"weight"` // as the file has it, as a fraction
}

// Holdings is a book of positions, in the order of the file, with its cash set aside.
type Holdings struct {
	Source     string
	Positions  []Position
	Cash       float64   // in the holdings' money
	CashWeight float64   // cash given as a fraction of the net asset value
	Currency   string    // the holdings' money: the file's base currency or its commonest, such as "USD" or "$"; "" if it does not say
	Balances   []Balance // the cash whose currency the file states
	Layout     Layout
	Warnings   []string // the Findings, worded
	Findings   diag.List

	lots  []lot
	mixed error // the first amount that is not in the holdings' money
}
