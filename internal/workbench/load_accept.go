package workbench

import (
	"fmt"
	"slices"
	"strings"

	"github.com/tailpath/tailpath/data"
	"github.com/tailpath/tailpath/diag"
)

// A RealMove is a jump that the user knows to be no split and no error.
type RealMove struct {
	Series string    `json:"series"`
	Date   data.Date `json:"date,omitempty"` // 0 is every one
}

// ParseRealMove reads SERIES=DATE, or SERIES alone.
func ParseRealMove(s string) (RealMove, error) {
	m := RealMove{Series: strings.TrimSpace(s)}
	var err error
	if at := strings.LastIndexAny(s, "=:"); at >= 0 && len(s)-at > 5 && strings.ContainsAny(s[at+1:at+2], "0123456789") {
		m.Series = strings.TrimSpace(s[:at])
		m.Date, err = data.ParseDate(s[at+1:])
	}
	if err != nil || m.Series == "" {
		return m, fmt.Errorf("%q is not SERIES=DATE; write it like AIG=2008-09-15", s)
	}
	return m, nil
}

func (m RealMove) String() string {
	if m.Date == 0 {
		return m.Series
	}
	return m.Series + "=" + m.Date.String()
}

func (d *Dataset) accept(moves []RealMove) error {
	for _, m := range moves {
		s, err := d.seriesNamed("series", m.Series)
		if err != nil {
			return diag.New(diag.BadInput, m.Series, "{real-move} %s: %v", m, err)
		}
		d.Series[slices.Index(d.Series, s)] = s.Accept(m.Date)
	}
	return nil
}

// checked returns a series' warnings. The first of a jump says how to acknowledge it.
func checked(s *data.Series) diag.List {
	warnings := s.Check()
	if i := slices.IndexFunc(warnings, func(w diag.Message) bool { return w.Kind == data.Jump }); i >= 0 {
		warnings[i] = diag.New(data.Jump, s.Name, "%v (if it is real, give {real-move} %s=DATE)", warnings[i], s.Name)
	}
	return warnings
}
