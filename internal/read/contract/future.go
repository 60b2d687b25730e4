package contract

import (
	"slices"
	"strings"
)

var (
	coded = pattern(`^([A-Z0-9]{1,5}?) ?[FGHJKMNQUVXZ](?:\d\d?|20\d\d)$`)
	dated = pattern(`^([A-Z0-9]{1,5}) +(?:FUT(?:URES?)? )?(?:\d\d? ?)?` + months + `[ -]?(?:\d\d?)?[ ,]*'?(20\d\d|\d\d)\b`)
)

// roots are the futures whose symbols need no other sign. Shares such as ABEV3 and MUV2 are spelt in the same way.
var roots = strings.Fields(`ES MES NQ MNQ RTY M2K YM MYM EMD NKD NIY VX VXM FESX FDAX FDXM FDXS FSMI FGBL FGBM FGBS
	CL MCL NG RB HO BZ GC MGC SI SIL HG PL ZB ZN ZF ZT UB TN ZQ SR3 ZC ZS ZW ZL ZM 6A 6B 6C 6E 6J 6S M6E BTC MBT`)

// mayBeFuture is a quick test: a symbol has a year, after a month's letter or in a word of its own.
func mayBeFuture(symbol string) bool {
	rest := strings.TrimRight(symbol, "0123456789")
	if strings.ContainsAny(symbol, " .:") {
		return strings.ContainsAny(symbol, "0123456789")
	}
	return len(rest) > 2 && len(rest) < len(symbol) && strings.IndexByte("fghjkmnquvxz", rest[len(rest)-1]|0x20) >= 0
}

// Future reads the symbol of a future, and reports whether it is one. told says that the file calls it one.
func Future(symbol string, told bool) (Terms, bool) {
	if len(symbol) > maxSymbol || symbol == "" || !told && symbol[0] != '/' && !mayBeFuture(symbol) {
		return Terms{}, told
	}
	s := strings.ToUpper(strings.TrimSpace(symbol))
	told = told || strings.HasPrefix(s, "/")
	s, _, _ = strings.Cut(strings.TrimLeft(s, "/@"), ":") // /ESU24:XCME
	for _, suffix := range []string{" INDEX", " COMDTY", " CURNCY", "=F", ".CME", ".CBT", ".NYM", ".CMX"} {
		if rest, found := strings.CutSuffix(s, suffix); found {
			s, told = rest, told || suffix == " COMDTY" && coded().MatchString(rest)
		}
	}
	if m := dated().FindStringSubmatch(s); m != nil {
		return Terms{Root: m[1]}, told || len(m[0]) == len(s) && (slices.Contains(roots, m[1]) || strings.HasSuffix(s, m[2]+"20"+m[3][len(m[3])-2:]))
	}
	s, _, _ = strings.Cut(s, "[")
	if m := coded().FindStringSubmatch(s); m != nil && !slices.Contains(roots, s) {
		return Terms{Root: m[1]}, told || slices.Contains(roots, m[1])
	}
	root, _, _ := strings.Cut(s, " ")
	if m := coded().FindStringSubmatch(root); m != nil && !slices.Contains(roots, root) {
		root = m[1]
	}
	return Terms{Root: root}, told
}
