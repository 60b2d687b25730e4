package fetch

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"strings"
	"unicode/utf8"

	"github.com/tailpath/tailpath/diag"
	"github.com/tailpath/tailpath/internal/text"
)

const maxMessage = 280 // characters

// failure explains a reply that holds no prices. The provider's own words come last,
// since they may be cut short.
func (r reply) failure() error {
	cause := "the reply holds no prices"
	switch {
	case r.status == http.StatusNotFound:
		cause = "not found; check the symbol and the provider"
	case r.status == http.StatusUnauthorized || r.status == http.StatusForbidden:
		cause = "access refused; check your key, if this provider needs one"
	case r.status == http.StatusTooManyRequests:
		cause = "too many requests; try again later, or another provider"
	case transient(r.status):
		cause = "the provider is failing; try again later"
	case r.status != http.StatusOK:
		cause = "the request was rejected; check the symbol and the dates"
	}
	return fmt.Errorf("%s (HTTP %d: %s)", cause, r.status, r.words())
}

// words returns the message in a reply, in whichever of the providers' forms it comes.
func (r reply) words() string {
	var message struct {
		Detail, Message string
		Chart, Finance  struct{ Error struct{ Description string } }
	}
	body := bytes.TrimSpace(r.body)
	switch {
	case len(body) == 0:
		return "an empty reply"
	case !utf8.Valid(body):
		return "binary data"
	case body[0] == '<' && bytes.Contains(body, []byte("Will be right back")):
		return "a web page that announces an outage"
	case body[0] == '<':
		return "a web page"
	case body[0] != '{' && body[0] != '[':
		line, _, _ := bytes.Cut(body, []byte("\n"))
		return string(bytes.TrimSpace(line))
	case !json.Valid(body):
		return "incomplete or damaged JSON"
	}
	_ = json.Unmarshal(body, &message) // JSON of another shape leaves the message empty
	return cmp.Or(message.Detail, message.Message, message.Chart.Error.Description,
		message.Finance.Error.Description, "JSON of an unexpected form")
}

// safe makes one short, inert line of an error that may quote a reply, and through it the key.
func safe(err error, key string) error {
	message := err.Error()
	if key != "" {
		message = strings.NewReplacer(key, "[key]", url.QueryEscape(key), "[key]").Replace(message)
	}
	if utf8.RuneCountInString(message) > maxMessage {
		message = fmt.Sprintf("%.*s…", maxMessage, message)
	}
	if message = text.Clean(message); message == err.Error() {
		return diag.Of(err) // with the settings that it names
	}
	return errors.New(message)
}
