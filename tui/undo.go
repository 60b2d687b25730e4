package tui

// steps are the analyses that the user has been through, for undo and redo.
type steps struct {
	all []analysis
	at  int
}

const mostSteps = 200

// record adds a step, unless it is the one that undo or redo has just gone to.
func (s *steps) record(an analysis) {
	if len(s.all) > 0 && keyOf(s.all[s.at]) == keyOf(an) {
		return
	}
	s.all = append(s.all[max(s.at+1-mostSteps, 0):min(s.at+1, len(s.all))], an)
	s.at = len(s.all) - 1
}

func (s *steps) hint() string {
	if s.at == 0 {
		return ""
	}
	return "undo"
}

func (a *app) undo() { a.step(-1, "Undone; ctrl+r does it again.", "There is nothing to undo.") }
func (a *app) redo() { a.step(1, "Done again.", "There is nothing to do again.") }

func (a *app) step(by int, done, impossible string) {
	s := &a.steps
	if s.at+by < 0 || s.at+by >= len(s.all) {
		a.say(impossible)
		return
	}
	s.at += by
	a.analysis = s.all[s.at]
	a.say(done)
}
