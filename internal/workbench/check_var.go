package workbench

import (
	"cmp"
	"context"

	"github.com/tailpath/tailpath/diag"
	"github.com/tailpath/tailpath/finance/backtest"
	"github.com/tailpath/tailpath/finance/garch"
	"github.com/tailpath/tailpath/finance/portfolio"
	"github.com/tailpath/tailpath/finance/risk"
	"github.com/tailpath/tailpath/internal/text"
)

// A BookTail is a book's value at risk and expected shortfall, with the contributions to the shortfall.
type BookTail struct {
	Level  float64      `json:"level"`
	Days   int          `json:"days"`
	Shocks garch.Shocks `json:"shocks"`
	Paths  int          `json:"paths"` // 0 where the figures are exact
	*portfolio.Tail
	Change *portfolio.Change `json:"change,omitempty"` // in the shortfall

	Warnings diag.List `json:"-"`
	paths    *backtest.BookPaths
}

// TailOf returns the value at risk of the book of a risk result, on empirical shocks unless its request names others.
// It is nil if no position has the history for it.
func TailOf(ctx context.Context, r *RiskResult, check CheckRequest) (*BookTail, error) {
	book := r.Portfolio.Book.WithGARCH()
	if len(book.Positions) == 0 {
		return nil, nil
	}
	return drawTail(ctx, r.Fit.Model, book, book.Options(risk.Options{}, append([]string{r.Market}, r.Request.Tradable...)...), r.Request, check.withDefaults())
}

// Reprice returns the figures of another book on the same paths, at once. One that holds more gives portfolio.ErrNotSimulated.
func (t *BookTail) Reprice(book *portfolio.Book) (*BookTail, error) {
	tail, err := book.WithGARCH().Tail(t.paths.Paths, t.Level)
	return &BookTail{Level: t.Level, Days: t.Days, Shocks: t.Shocks, Paths: t.Paths, Tail: tail, Warnings: t.Warnings, paths: t.paths}, err
}

func drawTail(ctx context.Context, m *garch.Model, book *portfolio.Book, columns risk.Options, req RiskRequest, check CheckRequest) (*BookTail, error) {
	t := &BookTail{Level: check.Level, Days: check.Days}
	if req.Fit.Shocks == "" {
		if m = cmp.Or(backtest.WithPastShocks(m), m); m.Shocks == garch.Normal {
			t.Warnings.Add(diag.Doubtful, "", "the model file has no past shocks, so value at risk rests on normal ones, and is likely to be too low")
		}
	}
	var err error
	if t.paths, err = backtest.Paths(ctx, m, columns, backtest.Options{Level: t.Level, Days: t.Days, Seed: req.Seed, Workers: req.Workers}); err != nil {
		return nil, err
	}
	t.Shocks, t.Paths, t.Warnings = m.Shocks, t.paths.Count, append(t.Warnings, t.paths.Warnings...)
	return t.Reprice(book)
}

func (j *checkJob) valueAtRisk(ctx context.Context, r *CheckResult) (err error) {
	book := j.book.WithGARCH()
	if short := book.Unmodelled[len(j.book.Unmodelled):]; len(short) > 0 {
		var names []string
		for _, u := range short {
			names = append(names, u.Name)
		}
		j.warnings.Add(diag.Doubtful, "", "value at risk leaves out %s, for which GJR-GARCH could not be fitted", text.List(names, 8))
	}
	if len(book.Positions) == 0 {
		return nil
	}
	j.progress.report("value at risk", 0, 0)
	columns := book.Options(risk.Options{})
	var compared *portfolio.Comparison
	var then *BookTail
	if e := j.earlier; e != nil && len(e.book.WithGARCH().Positions) > 0 {
		var past risk.Options
		compared = book.Since(e.book.WithGARCH(), e.carried)
		past, columns = compared.Options(risk.Options{})
		if then, err = drawTail(ctx, e.model, compared.Then, past, j.req, j.check); err != nil {
			return err
		}
	}
	if r.VaR, err = drawTail(ctx, j.fit.Model, book, columns, j.req, j.check); err == nil && compared != nil {
		r.VaR.Change, err = compared.Shortfall(then.paths.Paths, r.VaR.paths.Paths, r.VaR.Level)
	}
	if err != nil {
		return err
	}
	if j.warnings = append(j.warnings, r.VaR.Warnings...); j.book != j.before {
		r.VaRBefore, err = r.VaR.Reprice(j.before)
	}
	return err
}
