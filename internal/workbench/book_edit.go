package workbench

import (
	"slices"

	"github.com/tailpath/tailpath/data"
	"github.com/tailpath/tailpath/finance/portfolio"
)

// Settled returns edited holdings with their changes from the book paid for in cash, at the book's prices, so that its NAV stays as it was.
func Settled(book *portfolio.Book, edited *data.Holdings) (*data.Holdings, error) {
	after, err := book.Revalue(edited)
	if err != nil {
		return nil, err
	}
	settled, raised := *edited, book.Net()+book.UnmodelledValue()-after.Net()-after.UnmodelledValue()
	if slices.ContainsFunc(edited.Positions, func(p data.Position) bool { return p.Measure == data.ByWeight }) {
		settled.CashWeight += raised / book.NAV
	} else {
		settled.Cash += raised
	}
	return &settled, nil
}
