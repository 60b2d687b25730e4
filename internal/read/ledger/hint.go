package ledger

import (
	"regexp"
	"slices"
	"strings"
	"sync"

	"github.com/tailpath/tailpath/internal/read/header"
)

const (
	// plainWords leave the meaning of a heading as it is: a current weight is a weight.
	plainWords = `current curr cur actual latest today live market mkt mark total net position positions holding holdings portfolio fund
		ending end closing est estimated present traded held owned number no of my aktuell aktuelle aktueller akt actuelle actuel atual huidige`
	// nameWords may stand beside a word for a name.
	nameWords = "security instrument issuer company holding stock share asset product financial full short long position investment constituent component"

	// notHeld marks a figure that is not today's size or price, and notOwn a ticker that is not the position's.
	notHeld = `cost costs basis book purchase purchased paid buy bought entry open opening avg average invested gain gains loss profit pl pnl p l
		change chg diff prev previous prior beginning start benchmark index active outstanding dividend income yield return strike limit stop
		kaufwert kaufkurs kaufpreis einstand einstandswert einstandskurs einstandspreis gewinn gav achat revient compra coste costo`
	notOwn = "underlying benchmark proxy hedge index parent currency account sector"
)

var wordOrNot = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`[\pL\d]+|[^\pL\d]+`) })

// partCamelCase makes "Stock Ticker" of "StockTicker".
func partCamelCase(text string) string {
	var parts []string
	start := 0
	for i := 1; i < len(text); i++ {
		if text[i-1]-'a' <= 'z'-'a' && text[i]-'A' <= 'Z'-'A' {
			parts, start = append(parts, text[start:i]), i
		}
	}
	return strings.Join(append(parts, text[start:]), " ")
}

// plainHeading returns a heading that no list has in the words of one that is listed, or "".
// "StockTicker" gives ticker, and "Current Weight (%)" gives "Weight (%)".
func plainHeading(text string) string {
	if len(text) > 60 {
		return ""
	}
	text = partCamelCase(text)
	only := func(words string) bool {
		return !slices.ContainsFunc(header.Words(text), func(w string) bool { return !header.HasWord(w, words) })
	}
	switch {
	case header.HasWord(text, "ticker tickers symbol symbols") && !header.HasWord(text, notOwn) && len(header.Words(text)) <= 3:
		return "code" // after the usual words for a ticker, and before those for a name
	case header.HasWord(text, "name description desc") && only(nameWords+" name description desc"):
		return "description"
	case isPercentHeading(text) && header.HasWord(text, "portfolio nav assets total fund holdings aum account acct mv") &&
		only(plainWords+" percent percentage pct nav assets aum account acct mv value"):
		return "weight %"
	case !header.HasWord(text, plainWords):
		return ""
	}
	parts := wordOrNot().FindAllString(text, -1)
	for i, part := range parts {
		if !header.HasWord(part, plainWords) {
			continue
		}
		parts[i] = ""
		if rest := strings.Trim(strings.Join(parts, ""), " ._-"); header.Holdings.Parse(rest).Is(header.Value, header.Shares, header.Weight, header.Price) {
			return rest
		}
	}
	return ""
}

// mentions returns the size or price that a heading speaks of among other words, as "Target weight" does.
func mentions(heading string) header.Role {
	heading = partCamelCase(heading)
	if m := header.Holdings.Parse(heading); !header.HasWord(heading, notHeld) && (slices.Contains(sizeRoles, m.Role) || m.Role == header.Price) {
		return m.Role
	}
	return header.Unknown
}
