package jsonfile

import "bytes"

// blankExtras overwrites with spaces what people add to JSON without changing its meaning:
// comments, code fences and a comma after the last item. Lines and columns stay as they were.
func blankExtras(text []byte) {
	comma := -1 // the position of a comma that nothing has followed yet
	for i := 0; i < len(text); i++ {
		rest := text[i:]
		switch c := text[i]; {
		case c == ' ' || c == '\t' || c == '\r' || c == '\n':
		case c == '#', bytes.HasPrefix(rest, []byte("//")), bytes.HasPrefix(rest, []byte("```")):
			end := bytes.IndexAny(rest, "\r\n")
			if end < 0 {
				end = len(rest)
			}
			blank(rest[:end])
		case bytes.HasPrefix(rest, []byte("/*")):
			end := bytes.Index(rest[2:], []byte("*/"))
			if end < 0 {
				return
			}
			blank(rest[:end+4])
		case bytes.HasPrefix(rest, []byte("\u00a0")):
			blank(rest[:2])
		case c == ',':
			comma = i
		case c == '"':
			i, comma = i+stringLength(rest)-1, -1
		default:
			if comma >= 0 && (c == ']' || c == '}') {
				text[comma] = ' '
			}
			comma = -1
		}
	}
}

func blank(text []byte) {
	for i, c := range text {
		if c != '\n' {
			text[i] = ' '
		}
	}
}
