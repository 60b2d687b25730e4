package ledger

import (
	"math"
	"regexp"
	"slices"
	"strings"
	"sync"
	"unicode"

	"github.com/tailpath/tailpath/internal/read/cell"
	"github.com/tailpath/tailpath/internal/read/header"
	"github.com/tailpath/tailpath/internal/read/sheet"
)

const (
	totalWords = "total totals totales totaux subtotal subtotals summe gesamt gesamtsumme gesamtwert zwischensumme totale totaal razem suma итого 合计 合計"
	cashWords  = "cash mmda sweep sweeps deposit deposits tagesgeld festgeld guthaben verrechnungskonto kontanter bargeld barbestand liquiditat kasse liquidites especes efectivo caixa liquidita gotowka 现金"

	// accrualWords name money that is owed or due, and accrued says what for.
	accrualWords = "accrued accrual accruals receivable receivables payable payables liabilities stuckzinsen"
	accrued      = "dividend dividends interest income coupon coupons fee fees expense expenses tax taxes management trade trades less excess for sold purchased"

	// The words for a class of assets.
	cashClasses = "cash sweep deposit deposits mmf currency currencies geldmarkt liquiditat"
	stockWords  = "stock stocks stk equity equities common share shares aktie aktien etf adr"
	bondWords   = "bond bonds fixed treasury treasuries bill bills anleihe anleihen obligation obligations obligatie"

	// fillers may stand beside a word for a total or for cash without making it a company's name.
	fillers = `account accounts portfolio net grand sub all of and in the gross exposure position positions holdings value market assets
		equity equities stock stocks securities options bonds funds etfs long short longs shorts balance
		investments investment equivalents equivalent money fund reserves core settled unsettled available free at bank hand on uninvested brokerage
		overall other others vehicle program insured fdic term time held`
)

// optionName matches an expiry with a strike and a right: AAPL210618P100, AAPL 06/18/2021 100.00 P,
// AAPL 18JUN21 100 P, or AAPL Jun 18 '21 $100 Put.
var optionName = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`(?i)[A-Z] *\d{6}[CP]\d|\d.* \$?\d[\d.,]* ?(C|P|CALL|PUT)$|\d.* (C|P|CALL|PUT) ?\$?\d[\d.,]*$|^(CALL|PUT) .*\d`)
})

// classify gives an entry its class, and a contract its terms.
func (r *reader) classify(e *Entry) {
	s, row := e.section, e.row()
	price := cell.ParseNumber(s.cell(row, header.Price))
	// TOTAL, CASH and USD are also tickers: those have shares at a price.
	isSecurity := e.Shares.Given && (price.Mark.IsNumber() && price.Value != 1 || e.Value.Given && e.Value.N != e.Shares.N && s.has(header.Price) && price.Value != 1)
	kind := e.kind()
	says, known := r.kinds[kind]
	if !known {
		says = readKind(kind)
		r.kinds[kind] = says
	}
	switch {
	case s.title != "" && header.HasWord(row.Cell(1), totalWords), header.HasWord(s.cell(row, header.Detail), totalWords):
		e.Class = Total
	case (!price.Mark.IsNumber() || e.Name == "" || r.sumsPrices(e)) && s.isTotal(row, e.Name):
		e.Class = Total
	case !isSecurity && s.isCash(row, e, kind), s.hasClasses && (says.cash || says.likeCash && !isSecurity):
		e.Class = Cash
	default:
		r.findContract(e, says)
		if e.Class == Stock && says.bond && strings.ContainsAny(e.Name, "0123456789") {
			e.Class = Bond
		}
	}
}

// sumsPrices reports whether a row's price may be a total's sum of prices: its shares at that price are far from its value.
func (r *reader) sumsPrices(e *Entry) bool {
	ratio := e.PriceRatio()
	return e.Value.Given && (ratio < 0.5 || ratio > 2) && ReadsAsSum(e.Name) && !r.opt.isSeries(e.Name)
}

// kindWords is what the words in a row's columns of classes say.
type kindWords struct{ blank, cash, likeCash, stock, fund, option, future, onFuture, bond bool }

func readKind(kind string) kindWords {
	has := func(words string) bool { return header.HasWord(kind, words) }
	fund := has("etf etfs fund funds")
	return kindWords{
		blank: kind == "", cash: has("cash"), likeCash: has(cashClasses), stock: has(stockWords), fund: fund, bond: has(bondWords) && !fund,
		option: has("option options opt fop warrant warrants call put optionen") && !fund,
		future: has("future futures fut") && !fund, onFuture: has("fop future futures"),
	}
}

// kind returns what the row's columns of classes say.
func (e *Entry) kind() (kind string) {
	for _, c := range e.section.columns[header.Kind] {
		if text := e.row().Cell(c); kind == "" {
			kind = text
		} else {
			kind += " " + text
		}
	}
	return kind
}

// findCashByPrice takes for cash a fund or a deposit that has no series and is priced at exactly 1.
func (l *Ledger) findCashByPrice() {
	for i := range l.Entries {
		e := &l.Entries[i]
		atPar := e.Price == 1 || e.Price == 0 && e.Value == e.Shares && math.Abs(e.Value.N) >= 100 && l.opt.Series != nil
		if _, per := cell.MajorUnit(e.Quoted); e.Class != Stock || !atPar || per != 1 || !e.Shares.Given || header.HasWord(e.kind(), stockWords) || l.opt.isSeries(e.Name) {
			continue
		}
		says := strings.Join(append(e.OtherNames(), e.Name, e.kind()), " ")
		if !header.HasWord(says, cashWords+" "+cashClasses+" money government govt treasury liquidity reserves") && !strings.HasSuffix(e.Name, "XX") {
			if l.opt.Series == nil {
				continue
			}
			l.note(e.Line, e.Name, "%s has a price of 1 and no series, and was taken for cash; if it is not, add its prices", e.Name)
		}
		if e.Class = Cash; !e.Value.Given {
			e.Value = e.Shares
		}
	}
}

func (s *section) isTotal(row sheet.Row, name string) bool {
	if name != "" && !cell.IsNumber(name) {
		return onlySays(name, totalWords) || len(name) > 12 && header.Key(name) == "netassetvalue"
	}
	return slices.ContainsFunc(row.Cells, func(text string) bool { return header.HasWord(text, totalWords) })
}

func (s *section) isCash(row sheet.Row, e *Entry, kind string) bool {
	description := s.cell(row, header.Description)
	key := ""
	if len(e.Name) > 3 && (len(e.Name) > 7 || !strings.ContainsAny(e.Name, "0123456789")) { // else it is none of the words below
		key = header.Key(e.Name)
	}
	switch {
	case onlySays(e.Name, cashWords), isCashCurrency(e.Name):
		return true
	case strings.HasSuffix(e.Name, "**") && e.Name[0] != '*' && s.has(header.Shares) && e.Value.Given && (!e.Shares.Given || e.Shares == e.Value):
		return true // brokers mark the fund that holds an account's cash so
	case strings.HasPrefix(key, "pending") && !e.Shares.Given, key == "marginbalance", key == "marginloan", slices.Contains(currencyNames, key):
		return true
	case header.HasWord(e.Name, accrualWords) && onlySays(e.Name, accrualWords+" "+accrued) && !header.HasWord(e.Name, "fund funds"), key == "netotherassets":
		return true
	case strings.Contains(key, "moneymarket"), strings.Contains(header.Key(description+kind), "moneymarket"):
		return true
	}
	return !e.Shares.Given && s.has(header.Shares) && header.HasWord(kind+" "+e.Name, cashWords)
}

// currencyNames are how funds list their cash.
var currencyNames = strings.Fields(`usdollar usdollars euro eurocurrency poundsterling britishpound japaneseyen swissfranc canadiandollar
	australiandollar hongkongdollar`)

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
	const sumWords = "sum net gross nav long short longs shorts exposure"
	if !header.HasWord(name, sumWords+" "+totalWords) {
		return !hasWords(name)
	}
	words := header.Words(name)
	return onlySays(name, sumWords) || header.HasWord(words[0]+" "+words[len(words)-1], totalWords)
}

func hasWords(text string) bool {
	return strings.ContainsFunc(text, func(r rune) bool { return unicode.IsLetter(r) || unicode.IsDigit(r) })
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
