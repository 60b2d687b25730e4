// Package header tells what a column holds from its heading, in many languages and whatever
// the letter case, accents and punctuation.
package header

import (
	"slices"
	"strings"
	"sync"
	"unicode"

	"golang.org/x/text/unicode/norm"
	"golang.org/x/text/width"

	"github.com/tailpath/tailpath/internal/read/cell"
)

// A Meaning is what a heading says.
type Meaning struct {
	Role Role
	Rank int    // among the headings of its role; lower is preferred
	Rest string // the part that is not the role, such as AAPL in "AAPL Close"
}

// Is reports whether the heading says one of the roles and nothing else.
func (m Meaning) Is(roles ...Role) bool { return m.Rest == "" && slices.Contains(roles, m.Role) }

// A Vocabulary knows the meanings of headings. It is indexed on first use.
type Vocabulary struct{ index func() meanings }

// meanings are keyed by Key.
type meanings map[string]Meaning

func newVocabulary(phrases map[Role]string) Vocabulary {
	return Vocabulary{sync.OnceValue(func() meanings {
		v := meanings{}
		for role, list := range phrases {
			for rank, phrase := range strings.Fields(list) {
				v[Key(phrase)] = Meaning{Role: role, Rank: rank}
			}
		}
		return v
	})}
}

// maxLength is the most bytes in a heading; longer text is prose.
const maxLength = 100

// Parse returns the meaning of a heading: of the whole, or else of the longest phrase at either end.
func (v Vocabulary) Parse(heading string) Meaning {
	// A table copied from a web page has each heading's explanation after it.
	if explained := strings.Index(heading, " Adjusted close "); explained > 0 {
		heading = heading[:explained]
	}
	m, rest := v.index().find(heading)
	if m.Role == Unknown {
		return m
	}
	return v.index().qualify(m, rest)
}

// ParseTicker is Parse for a heading such as KR.Close, whose ticker also spells a unit or
// another word that Parse knows.
// It reports whether the heading is one.
func (v Vocabulary) ParseTicker(heading string) (Meaning, bool) {
	m, rest := v.index().find(heading)
	m.Rest = strings.Trim(rest, " ._-:/|")
	isTicker := m.Rest != "" && len(m.Rest) <= 5 && strings.Trim(m.Rest, "ABCDEFGHIJKLMNOPQRSTUVWXYZ") == ""
	return m, m.Role != Unknown && isTicker && !HasWord(m.Rest, "prev prior adj unadj")
}

func (v meanings) find(heading string) (m Meaning, rest string) {
	if len(heading) > maxLength {
		return m, ""
	}
	spans := wordSpans(heading)
	for n := len(spans); n > 0; n-- {
		start, end := spans[len(spans)-n][0], spans[n-1][1]
		for _, cut := range [][2]string{{heading[start:], heading[:start]}, {heading[:end], heading[end:]}} {
			if m, ok := v[Key(cut[0])]; ok {
				return m, cut[1]
			}
		}
	}
	return m, ""
}

// qualify accounts for the words that stand beside a known phrase.
func (v meanings) qualify(m Meaning, rest string) Meaning {
	words := slices.DeleteFunc(Words(rest), func(w string) bool {
		return IsUnit(w) || len(w) == 1 && strings.HasPrefix(rest, w+". ") // as in "4. close"
	})
	switch {
	case len(words) == 0, strings.Contains(rest, "$") && cell.Currency(strings.Trim(rest, " ()[]")) != "", v[Key(rest)].Role == m.Role: // "Qty (Quantity)"
	case (m.Role == Close || m.Role == Price) && onlyFrom(words, adjustments, plainWords):
		if !onlyFrom(words, plainWords) {
			m.Role = Adjusted
		}
		m.Rank += len(v) // after every heading that is listed
	case m.Role == Adjusted && HasWord(rest, "close closing") && onlyFrom(words, adjustments, plainWords, []string{"close", "closing"}):
	case m.Role != Return && slices.ContainsFunc(words, func(w string) bool { return slices.Contains(qualifiers, w) }):
		m.Role, m.Rest = Other, rest
	default:
		m.Rest = strings.Trim(rest, ` ._-:/|,()[]<>'"*`+"\n")
	}
	return m
}

// qualifiers make a heading mean something else: "Prev Close" is not the close.
var qualifiers = strings.Fields(`prev previous prior change chg 52w 52 lag avg average cost gain loss
	unrealized unrealised vortag anterior`)

// These may stand beside a word for the close: the first say that it is adjusted.
var (
	adjustments = strings.Fields(`adj adjusted split splits dividend dividends div ajus ajust ajuste ajustee ajustado
		bereinigt bereinigter aggiustata rettificata justerad skorygowany aangepast aangepaste gecorrigeerd agg aggiustato rettificato
		angepasst angepasster justeret justert oikaistu duzeltilmis disesuaikan upraveny скорр скорректированная скорректированное`)
	plainWords = strings.Fields("daily day official unadjusted unadj raw and for per share unit")
)

func onlyFrom(words []string, lists ...[]string) bool {
	allowed := slices.Concat(lists...)
	return !slices.ContainsFunc(words, func(w string) bool { return !slices.Contains(allowed, w) })
}

var units = strings.Fields("in en em price points pts dollars euro euros pence index level local units percent pct")

// IsUnit reports whether a word names a currency or another unit.
func IsUnit(word string) bool {
	return cell.Currency(word) != "" || slices.Contains(units, strings.ToLower(word))
}

// Words returns the words of s in lower case and without accents.
func Words(s string) []string {
	return strings.FieldsFunc(fold(s), func(r rune) bool { return !isWordRune(r) })
}

// Key returns the letters and digits of s in lower case and without accents.
func Key(s string) string {
	return strings.Map(func(r rune) rune {
		if isWordRune(r) {
			return r
		}
		return -1
	}, fold(s))
}

// HasWord reports whether s has one of the space-separated words, which are as Words gives them.
func HasWord(s, words string) bool {
	if !isASCII(s) {
		return slices.ContainsFunc(Words(s), func(word string) bool { return isListed(word, words) })
	}
	var buffer [32]byte // a word this short needs no allocation
	word := buffer[:0]
	for i := range len(s) + 1 {
		switch {
		case i < len(s) && s[i]|0x20-'a' <= 'z'-'a':
			word = append(word, s[i]|0x20)
		case i < len(s) && s[i]-'0' <= 9:
			word = append(word, s[i])
		case len(word) > 0 && isListed(string(word), words):
			return true
		default:
			word = word[:0]
		}
	}
	return false
}

func isListed(word, words string) bool {
	for from := 0; ; {
		i := strings.Index(words[from:], word)
		if i < 0 {
			return false
		}
		start := from + i
		if from = start + len(word); (start == 0 || words[start-1] <= ' ') && (from == len(words) || words[from] <= ' ') {
			return true
		}
	}
}

func isASCII(s string) bool {
	for i := range len(s) {
		if s[i] > unicode.MaxASCII {
			return false
		}
	}
	return true
}

func fold(s string) string {
	if isASCII(s) {
		return strings.ToLower(s)
	}
	return strings.Map(func(r rune) rune {
		switch r = unicode.ToLower(r); {
		case r < unicode.MaxASCII:
		case unicode.Is(unicode.Mn, r):
			return -1
		case r == 'ł':
			return 'l'
		case r == 'ı':
			return 'i'
		}
		return r
	}, norm.NFKD.String(s))
}

func isWordRune(r rune) bool {
	return unicode.IsLetter(r) || unicode.IsDigit(r) || r > unicode.MaxASCII && unicode.IsMark(r)
}

func wordSpans(s string) (spans [][2]int) {
	inWord := false
	for i, r := range s + " " {
		switch {
		case isWordRune(r) == inWord:
			continue
		case inWord:
			spans[len(spans)-1][1] = i
		default:
			spans = append(spans, [2]int{i, i})
		}
		inWord = !inWord
	}
	return spans
}

// Name returns a series' or position's name in its one form: accents composed, letters of
// ordinary width, on one line,
// and without the apostrophe that stops a spreadsheet from taking it for a formula.
func Name(s string) string {
	if len(s) > 1 && s[0] == '\'' && strings.ContainsAny(s[1:2], "=+-@0123456789") {
		s = s[1:]
	}
	if isASCII(s) && !strings.ContainsFunc(s, unicode.IsSpace) {
		return strings.Clone(s)
	}
	return strings.Clone(norm.NFC.String(width.Fold.String(strings.Join(strings.Fields(s), " "))))
}
