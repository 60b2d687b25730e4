package ledger

import (
	"regexp"
	"slices"
	"strings"
	"sync"

	"github.com/tailpath/tailpath/internal/read/cell"
	"github.com/tailpath/tailpath/internal/read/header"
	"github.com/tailpath/tailpath/internal/read/sheet"
)

const (
	totalWords = "total totals subtotal subtotals summe gesamt gesamtsumme gesamtwert zwischensumme totale totaal razem suma итого 合计 合計"
	cashWords  = "cash mmda sweep bargeld barbestand liquiditat kasse liquidites especes efectivo caixa liquidita gotowka 现金"

	// fillers may stand beside a word for a total or for cash without making it a company's name.
	fillers = `account accounts portfolio net grand sub all of and in the gross exposure position positions holdings value market assets
		equity equities stock stocks securities options bonds funds etfs long short longs shorts balance
		investments investment equivalents equivalent money fund reserves core settled unsettled available free at bank hand on uninvested brokerage`
)

// optionName matches an expiry with a strike and a right: AAPL210618P100, AAPL 06/18/2021 100.00 P,
// AAPL 18JUN21 100 P, or AAPL Jun 18 '21 $100 Put.
var optionName = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`(?i)[A-Z] *\d{6}[CP]\d|\d.* \$?\d[\d.,]* ?(C|P|CALL|PUT)$|\d.* (C|P|CALL|PUT) ?\$?\d[\d.,]*$|^(CALL|PUT) .*\d`)
})

func (s *section) classify(row sheet.Row, e Entry) Class {
	price := cell.ParseNumber(s.cell(row, header.Price))
	// TOTAL, CASH and USD are also tickers: those have shares at a price.
	isSecurity := e.Shares.Given && (price.Mark.IsNumber() && price.Value != 1 || e.Value.Given && e.Value.N != e.Shares.N && s.has(header.Price))
	var kinds []string
	for _, c := range s.columns[header.Kind] {
		kinds = append(kinds, row.Cell(c))
	}
	kind := strings.Join(kinds, " ")
	switch {
	case s.title != "" && header.HasWord(row.Cell(1), totalWords), header.HasWord(s.cell(row, header.Detail), totalWords):
		return Total
	case !price.Mark.IsNumber() && s.isTotal(row, e):
		return Total
	case s.isCash(row, e, kind) && !isSecurity, header.HasWord(kind, "cash") && s.hasAssetClass():
		return Cash
	case header.HasWord(kind, "option options opt fop warrant warrants call put optionen") && !header.HasWord(kind, "etf fund"), optionName().MatchString(e.Name):
		return Option
	case header.HasWord(kind, "future futures fut"), strings.HasPrefix(e.Name, "/"):
		return Future
	case header.HasWord(kind, "bond bonds fixed treasury treasuries bill bills anleihe anleihen") && !header.HasWord(kind, "etf etfs fund funds") && strings.ContainsAny(e.Name, "0123456789"):
		return Bond
	}
	return Stock
}

// hasAssetClass tells a column of asset classes from one headed Type, where Cash is the kind of account.
func (s *section) hasAssetClass() bool { return header.Key(s.heading(header.Kind)) != "type" }

func (s *section) isTotal(row sheet.Row, e Entry) bool {
	if e.Name != "" && !cell.IsNumber(e.Name) {
		return onlySays(e.Name, totalWords) || header.Key(e.Name) == "netassetvalue"
	}
	return slices.ContainsFunc(row.Cells, func(text string) bool { return header.HasWord(text, totalWords) })
}

func (s *section) isCash(row sheet.Row, e Entry, kind string) bool {
	description := header.Key(s.cell(row, header.Description))
	switch key := header.Key(e.Name); {
	case onlySays(e.Name, cashWords), isCashCurrency(e.Name):
		return true
	case strings.HasSuffix(e.Name, "**") && e.Name[0] != '*' && s.has(header.Shares) && e.Value.Given && (!e.Shares.Given || e.Shares == e.Value):
		return true // brokers mark the fund that holds an account's cash so
	case strings.HasPrefix(key, "pending") && !e.Shares.Given, key == "marginbalance", key == "marginloan", key == "usdollar", key == "usdollars":
		return true
	case strings.Contains(key+" "+description+" "+header.Key(kind), "moneymarket"):
		return true
	}
	return !e.Shares.Given && s.has(header.Shares) && header.HasWord(kind+" "+e.Name, cashWords)
}

// onlySays reports whether text has one of the words, and otherwise only fillers and currencies.
func onlySays(text, words string) bool {
	return header.HasWord(text, words) && !slices.ContainsFunc(header.Words(text), func(w string) bool {
		return !header.HasWord(w, words) && !header.HasWord(w, fillers) && cell.Currency(w) == ""
	})
}

// isCashCurrency leaves out the currency codes that are also well-known tickers, such as NOK.
func isCashCurrency(name string) bool {
	return slices.Contains([]string{"USD", "EUR", "GBP", "JPY", "CHF", "CAD", "AUD", "HKD", "$"}, cell.Currency(name))
}

// MayBeSum reports whether a name such as "Banks total" or "Net" could head a sum. Only the figures can say.
func MayBeSum(name string) bool {
	words := header.Words(name)
	return len(words) == 0 || onlySays(name, "sum net gross nav long short longs shorts exposure") ||
		header.HasWord(words[0]+" "+words[len(words)-1], totalWords)
}

// ReadsAsSum reports whether a name that MayBeSum is unlikely to be an instrument's, as NET
// and "Total Bond Fund" could be.
func ReadsAsSum(name string) bool {
	words := header.Words(name)
	if len(words) == 1 {
		return name != strings.ToUpper(name)
	}
	return len(words) == 0 || !header.HasWord(words[0], totalWords)
}
