package setting

import (
	"slices"
	"strings"
	"testing"

	"github.com/tailpath/tailpath/diag"
)

type request struct {
	days   int
	spread float64
	quick  bool
	files  []string
	sigma  *float64
}

func (r *request) settings() List {
	return List{
		Of(&r.days, "days", Whole.Between(1, 2000).Default(5), "days"),
		Of(&r.spread, "max-spread", BasisPoints.Between(0, 0.5).Or("none"), "spread"),
		Of(&r.quick, "quick", Switch.Default(true), "quick"),
		Many(&r.files, "file", File, "files"),
		Of(&r.sigma, "sigma", Optional(Amount.Between(1, 2), "all"), "sigma"),
	}
}

func TestArgsGiveWhatDiffersFromTheDefaults(t *testing.T) {
	var r request
	if r.settings().Reset(); r.days != 5 || r.settings().Args() != nil || r.settings().Check() != nil {
		t.Fatalf("the defaults are %+v, with the flags %q", r, r.settings().Args())
	}
	r = request{1500, 0.00012345678, false, []string{"a", "b"}, new(1.5)}
	if got, want := strings.Join(r.settings().Args(), " "), "--days 1500 --max-spread 0.012345678% --quick=false --file a --file b --sigma 1.5"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestARefusalNamesItsSetting(t *testing.T) {
	for name, r := range map[string]request{"days": {}, "max-spread": {days: 1, spread: -1}, "sigma": {days: 1, sigma: new(0.0)}} {
		err := r.settings().Check()
		if err == nil || diag.Of(err).Kind != diag.BadSetting || diag.Of(err).Setting != name {
			t.Errorf("%s: got %v", name, err)
		}
	}
}

func TestACopyOfARequestKeepsItsList(t *testing.T) {
	first := request{files: append(make([]string, 0, 4), "a")}
	second := first
	*second.settings().Paths()[0] = "b"
	if err := second.settings().Only("file")[0].Set("c"); err != nil || !slices.Equal(first.files[:2], []string{"a", ""}) || !slices.Equal(second.files, []string{"b", "c"}) {
		t.Errorf("%q and %q (%v)", first.files[:2], second.files, err)
	}
}
