package diag_test

import (
	"encoding/json"
	"errors"
	"fmt"
	"testing"

	"github.com/tailpath/tailpath/diag"
)

func Example() {
	warning := diag.New(diag.Doubtful, "ACME", "%s: cap its gains with {max-gain}", "ACME")
	fmt.Println(warning.Subject, warning.Setting)
	fmt.Println(warning)
	fmt.Println(warning.Text(diag.Flag))
	// Output:
	// ACME max-gain
	// ACME: cap its gains with max gain
	// ACME: cap its gains with --max-gain
}

func TestSettingsSurviveWrappingAndUsersTextNamesNone(t *testing.T) {
	inner := diag.New(diag.BadSetting, "{nav}", "%s needs {max-paths}", "{nav}")
	outer := diag.New(diag.Doubtful, "", "no result: %v", fmt.Errorf("on day 3: %w", inner))
	got, err := json.Marshal(diag.List{outer, diag.Of(errors.New("plain"))})
	if want := `["no result: on day 3: {nav} needs --max-paths","plain"]`; err != nil || string(got) != want {
		t.Errorf("got %s, %v; want %s", got, err, want)
	}
	if m := diag.Of(fmt.Errorf("x: %w", inner)); m.Kind != diag.BadSetting || m.Setting != "max-paths" || m.Subject != "{nav}" {
		t.Errorf("got %#v", m)
	}
}
