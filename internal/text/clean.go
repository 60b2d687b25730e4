// Package text formats numbers for people, parses the numbers they type, and keeps
// their own text from acting on a terminal or a shell.
package text

import (
	"fmt"
	"regexp"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Clean returns s as one line that a terminal shows and does not obey. Tabs and line
// ends become spaces; other control characters and direction overrides are spelt out.
func Clean(s string) string {
	if utf8.ValidString(s) && !strings.ContainsFunc(s, IsControl) {
		return s
	}
	var b strings.Builder
	for _, r := range s {
		switch {
		case r == '\t' || r == '\n' || r == '\r':
			b.WriteByte(' ')
		case !IsControl(r):
			b.WriteRune(r)
		case r < 0x100:
			fmt.Fprintf(&b, `\x%02x`, r)
		default:
			fmt.Fprintf(&b, `\u%04x`, r)
		}
	}
	return b.String()
}

// IsControl reports whether r changes how the text around it is shown.
func IsControl(r rune) bool {
	return unicode.IsControl(r) || unicode.In(r, unicode.Bidi_Control, unicode.Zl, unicode.Zp)
}

var plainWord = regexp.MustCompile(`^[A-Za-z0-9_%+,./:@-][A-Za-z0-9_%+,./:=@-]*$`)

// ShellLine joins words into a line that a POSIX shell splits back into them.
func ShellLine(words ...string) string {
	quoted := make([]string, len(words))
	for i, w := range words {
		quoted[i] = w
		if !plainWord.MatchString(w) {
			quoted[i] = "'" + strings.ReplaceAll(Clean(w), "'", `'\''`) + "'"
		}
	}
	return strings.Join(quoted, " ")
}

// List names up to limit items for a message: "A, B, C and 21 more".
func List(items []string, limit int) string {
	if len(items) > limit {
		return fmt.Sprintf("%s and %d more", strings.Join(items[:limit], ", "), len(items)-limit)
	}
	return strings.Join(items, ", ")
}
