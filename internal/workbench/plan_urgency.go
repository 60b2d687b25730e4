package workbench

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/tailpath/tailpath/finance/execution"
)

// planLevels are the named urgencies, by the share of a lone, unlimited order that is done in the first half.
var planLevels = []struct {
	name      string
	firstHalf float64
}{{"low", execution.LowUrgency}, {"medium", execution.MediumUrgency}, {"high", execution.HighUrgency}}

// planUrgency reads an urgency as either a share done in the first half or a risk aversion.
func planUrgency(s string) (firstHalf, aversion float64, err error) {
	s = strings.TrimSpace(s)
	for _, level := range planLevels {
		if strings.EqualFold(s, level.name) {
			return level.firstHalf, 0, nil
		}
	}
	aversion, err = strconv.ParseFloat(s, 64)
	if err != nil || !(aversion >= 0 && aversion <= planMaxAversion) {
		return 0, 0, fmt.Errorf("%q is not low, medium, high, or a risk aversion from 0 to %g such as 1e-6", s, planMaxAversion)
	}
	return 0, aversion, nil
}
