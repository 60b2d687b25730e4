package portfolio

import (
	"cmp"
	"context"
	"maps"
	"slices"

	"github.com/tailpath/tailpath/diag"
	"github.com/tailpath/tailpath/finance/garch"
	"github.com/tailpath/tailpath/finance/risk"
	"github.com/tailpath/tailpath/internal/text"
	"github.com/tailpath/tailpath/internal/ticker"
)

// A StressTest gives losses under shocks to series, groups or a book. It is safe for concurrent use.
type StressTest struct {
	Warnings diag.List // of groups' members that the model lacks

	model  *garch.Model
	book   *Book
	series []string // the market first
	names  ticker.Index
	groups map[string][]string // their series, sorted
}

// NewStressTest prepares a test of a book that was valued on the model, or with a nil book of the model's series alone.
// groups gives a name's group. It adds to the book's own groups, and may name series that are not held.
func NewStressTest(model *garch.Model, book *Book, groups map[string]string) *StressTest {
	t := &StressTest{model: model, book: book, series: []string{model.Market.Name}, groups: map[string][]string{}}
	for _, a := range model.Assets {
		t.series = append(t.series, a.Name)
	}
	for _, a := range model.CrisisOnly {
		t.series = append(t.series, a.Name)
	}
	t.names = ticker.NewIndex(t.series)
	var held ticker.Index
	if book != nil {
		held = book.names()
		for _, g := range book.Groups() {
			t.groups[g.Name] = g.Series()
		}
	}
	var unknown []string
	for _, name := range slices.Sorted(maps.Keys(groups)) {
		if series := t.names.Find(name); series != "" && groups[name] != "" {
			t.groups[groups[name]] = append(t.groups[groups[name]], series)
		} else if series == "" && held.Find(name) == "" {
			unknown = append(unknown, name)
		}
	}
	for name, members := range t.groups {
		slices.Sort(members)
		t.groups[name] = slices.Compact(members)
	}
	if len(unknown) > 0 {
		t.Warnings.Add(diag.Doubtful, "", "the groups' returns leave out %s, which the model lacks", text.List(unknown, 8))
	}
	return t
}

// A Stress holds the losses given one scenario.
type Stress struct {
	*risk.Result              // its Crisis has each series' loss; it has no Assets
	Shocks       []risk.Shock // as they were understood
	Groups       []GroupMove
	Loss         *Loss // nil without a book
}

// A GroupMove is the mean loss of a group's members, weighted equally, as a share of their prices.
type GroupMove struct {
	Name    string  `json:"name"`
	Members int     `json:"members"`
	Loss    float64 `json:"crisis_loss"`
}

// Run simulates a scenario, by default under the calibrated model. Whatever is not shocked moves as the model says it would,
// given the shocks. One without weights may name a series, a group, a position, [WholeBook], [Market], [Longs] or [Shorts].
func (t *StressTest) Run(ctx context.Context, scenario risk.Scenario, o risk.Options) (*Stress, error) {
	s := &Stress{Shocks: make([]risk.Shock, len(scenario.Shocks))}
	var err error
	for i, shock := range scenario.Shocks {
		if s.Shocks[i], err = t.Resolve(shock); err != nil {
			return nil, err
		}
	}
	if t.book != nil {
		o = t.book.Options(o)
	}
	scenario.Shocks, o.LossModel, o.SkipLRMES = s.Shocks, cmp.Or(o.LossModel, risk.Calibrated), true
	if s.Result, err = risk.Simulate(ctx, t.model, scenario, o); err != nil {
		return nil, err
	}
	losses := map[string]float64{s.Market.Name: s.Market.Mean}
	for _, l := range s.Crisis {
		losses[l.Name] = l.Mean
	}
	s.Groups = t.GroupMoves(losses)
	for i, g := range s.Groups {
		for _, shock := range s.Shocks {
			if shock.Low == shock.High && maps.Equal(shock.Weights, equalWeights(t.groups[g.Name])) {
				s.Groups[i].Loss = -shock.Low + 0 // not the mean of its band
			}
		}
	}
	if t.book != nil {
		s.Loss, err = t.book.Loss(s.Book)
	}
	return s, err
}

// GroupMoves averages series' losses by group, in the order of the groups' names. It passes over members that have none.
func (t *StressTest) GroupMoves(losses map[string]float64) (moves []GroupMove) {
	for _, name := range slices.Sorted(maps.Keys(t.groups)) {
		move := GroupMove{Name: name}
		for _, member := range t.groups[name] {
			if loss, ok := losses[member]; ok {
				move.Members, move.Loss = move.Members+1, move.Loss+loss
			}
		}
		if move.Members > 0 {
			move.Loss /= float64(move.Members)
			moves = append(moves, move)
		}
	}
	return moves
}
