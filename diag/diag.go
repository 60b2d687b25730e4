// Package diag makes warnings and errors values. Code tells them apart by kind, subject and setting,
// never by their wording, and each front end spells a setting in its own way: as a flag, or as a form's label.
package diag

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
)

// A Kind says what a message is about. The package that raises a message declares its kind.
type Kind string

// The kinds that many packages share.
const (
	BadSetting Kind = "bad_setting" // a setting is impossible, whatever the data
	BadInput   Kind = "bad_input"   // an input cannot be used as it is
	Doubtful   Kind = "doubtful"    // the result stands, but there is a reason to check it
)

// A Message is a warning or an error.
type Message struct {
	Kind    Kind
	Subject string // the series, position or file that it is about, if any
	Setting string // the setting to change, if any, such as "max-gain"

	text string // with settings between the two marks
}

// The marks are noncharacters, which Unicode keeps for a program's own use.
const openMark, closeMark = "\ufdd0", "\ufdd1"

var (
	braced = regexp.MustCompile(`\{([a-z][a-z0-9-]*)\}`)
	marked = regexp.MustCompile(openMark + `([a-z0-9-]+)` + closeMark)
)

// New formats a message as [fmt.Sprintf] does. The format names a setting in braces, as in
// "allow more with {max-paths}", and the first that it names is the message's Setting.
// An argument that is an error keeps the settings that it names.
func New(kind Kind, subject, format string, args ...any) Message {
	if false {
		_ = fmt.Sprintf(format, args...) // lets go vet check the callers' formats
	}
	worded := slices.Clone(args)
	for i, arg := range worded {
		if err, ok := arg.(error); ok {
			worded[i] = Of(err).text
		}
	}
	m := Message{Kind: kind, Subject: subject}
	m.text = fmt.Sprintf(braced.ReplaceAllString(format, openMark+"${1}"+closeMark), worded...)
	if first := marked.FindStringSubmatch(m.text); first != nil {
		m.Setting = first[1]
	}
	return m
}

// Setting returns a message that only names a setting, as an argument of [New] where the name is not constant.
func Setting(name string) Message { return Message{Setting: name, text: openMark + name + closeMark} }

// Text words the message, with each setting as spell gives it.
func (m Message) Text(spell func(setting string) string) string {
	return marked.ReplaceAllStringFunc(m.text, func(s string) string { return spell(s[len(openMark) : len(s)-len(closeMark)]) })
}

// Error words the message for a Go program: "max-gain" reads "max gain".
func (m Message) Error() string { return m.Text(inWords) }

func inWords(setting string) string { return strings.ReplaceAll(setting, "-", " ") }

// Flag spells a setting as the command line does.
func Flag(setting string) string { return "--" + setting }

// MarshalText words the message as the command line does, so that a list of them is a list of strings in JSON.
func (m Message) MarshalText() ([]byte, error) { return []byte(m.Text(Flag)), nil }

// UnmarshalText keeps the wording, which is all that JSON holds.
func (m *Message) UnmarshalText(text []byte) error {
	*m = Message{text: string(text)}
	return nil
}

// Of returns an error as a message. If it wraps one, that gives the kind, the subject and the settings.
func Of(err error) Message {
	m, wraps := errors.AsType[Message](err)
	if !wraps {
		return Message{Kind: BadInput, text: err.Error()}
	}
	m.text = strings.Replace(err.Error(), m.Error(), m.text, 1)
	return m
}

// A List holds the warnings of a result.
type List []Message

// Add appends a warning made by [New].
func (l *List) Add(kind Kind, subject, format string, args ...any) {
	*l = append(*l, New(kind, subject, format, args...))
}

// Merge appends those of the messages that the list does not hold yet.
func (l *List) Merge(messages ...Message) {
	for _, m := range messages {
		if !slices.Contains(*l, m) {
			*l = append(*l, m)
		}
	}
}

// Strings words each message as Error does. It is never nil.
func (l List) Strings() []string { return l.Texts(inWords) }

// Texts words each message as Text does. It is never nil.
func (l List) Texts(spell func(setting string) string) []string {
	texts := make([]string, len(l))
	for i, m := range l {
		texts[i] = m.Text(spell)
	}
	return texts
}
