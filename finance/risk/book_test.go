package risk

import (
	"fmt"
	"math"
	"reflect"
	"slices"
	"testing"

	"github.com/tailpath/tailpath/finance/garch"
)

func evenCorrelation(m *garch.Model, rho float64) *garch.Correlation {
	c := new(garch.Correlation)
	for i, a := range m.Assets {
		c.Names, c.Matrix = append(c.Names, a.Name), append(c.Matrix, slices.Repeat([]float64{rho}, len(m.Assets)))
		c.Matrix[i][i] = 1
	}
	return c
}

// A book's loss has the variance Σ v_j·v_k·Cov(e^Yj, e^Yk), and for normal Y of variance s² and correlation c
// that covariance is exp(s²)·(exp(c·s²) − 1).
func TestABooksSpreadFollowsTheResidualCorrelation(t *testing.T) {
	const sigma, rho, days = 0.02, 0.6, 40
	for _, residual := range []float64{0, 0.54, 1} {
		for _, values := range [][]float64{{1, 1, 1, 1}, {2, -2}} {
			model, book := steadyModel(0.01), map[string]float64{}
			for i, v := range values {
				model.Assets, book[fmt.Sprint(i)] = append(model.Assets, steadyAsset(fmt.Sprint(i), sigma, rho)), v
			}
			if residual > 0 {
				model.Correlation = evenCorrelation(model, residual)
			}
			r := simulate(t, model, Scenario{Horizon: days}, Options{Book: book})
			var sum, squares float64
			for _, v := range values {
				sum, squares = sum+v, squares+v*v
			}
			s2, c := sigma*sigma*days, rho*rho+(1-rho*rho)*residual
			want := math.Sqrt(max(0, math.Exp(s2)*(squares*math.Expm1(s2)+(sum*sum-squares)*math.Expm1(c*s2))))
			variance, points := 0.0, r.Book.Points(DefaultMinPaths)
			for _, loss := range points {
				variance += square(loss-r.Book.Mean) / float64(len(points))
			}
			near(t, fmt.Sprint("deviation of ", values, " at ", residual), math.Sqrt(variance), want, want/math.Sqrt(DefaultMinPaths/2), 1e-6)
			near(t, "mean", r.Book.Mean, -sum*math.Expm1(s2/2), r.Book.SE, 1e-6)
			if warns(r, "independent given the market") != (residual == 0) {
				t.Errorf("at %g, warnings %q", residual, r.Warnings)
			}
		}
	}
}

func TestABookIsRepricedOnItsOwnPaths(t *testing.T) {
	model := steadyModel(0.012, steadyAsset("Z", 0.03, 0.7), steadyAsset("A", 0.01, -0.3))
	model.Correlation = evenCorrelation(model, 0.4)
	values := map[string]float64{"Z": 3e6, "A": -1e6, "M": 0}
	book := simulate(t, model, month, Options{Book: values, Precision: 0.0002}).Book
	if same, err := book.Price(values); err != nil || !reflect.DeepEqual(same, book.BookLoss) || book.Gross != 4e6 || book.SE > 0.0002*4e6 {
		t.Fatalf("se %g of %g; repricing the same values gave %g for %g, %v", book.SE, book.Gross, same.Mean, book.Mean, err)
	}
	exact := map[string]float64{}
	_, exact["Z"] = exactLoss(0.012, 0.03, 0.7, month)
	_, exact["A"] = exactLoss(0.012, 0.01, -0.3, month)
	_, exact["M"] = exactLoss(0.012, 0.012, 1, month)
	for _, values := range []map[string]float64{values, {"Z": 3e6, "M": -5e6}, {"A": 7}, {}} {
		loss, err := book.Price(values)
		if err != nil {
			t.Fatal(err)
		}
		var sum, want float64
		for _, c := range loss.Contributions {
			sum, want = sum+c.Loss, want+values[c.Name]*exact[c.Name]
		}
		if sum != loss.Mean || len(loss.Contributions) != 3 {
			t.Errorf("%v add up to %v, not %v", loss.Contributions, sum, loss.Mean)
		}
		near(t, fmt.Sprint(values), loss.Mean, want, loss.SE)
		near(t, "the distribution's mean", loss.Shortfall(0), loss.Mean, 1e-5*loss.Gross)
	}
	if _, err := book.Price(map[string]float64{"Q": 1}); err == nil {
		t.Error("a name that was not simulated was priced")
	}
}

func TestTheMarketHedgesItsOwnTwin(t *testing.T) {
	model := garch.Paper()
	twin := steadyAsset("FUND", 0, 1)
	twin.GJR, twin.NextSigma, twin.DCC.A, twin.DCC.B = model.Market.GJR, model.Market.NextSigma, 0.05, 0.9
	model.Assets = []garch.Asset{twin}
	book := simulate(t, model, Scenario{Horizon: 126, Fall: 0.4}, Options{Book: map[string]float64{"FUND": 1, "SP500": -1}}).Book
	if spread := book.Quantile(0.99) - book.Quantile(0.01); spread > 0.002 || math.Abs(book.Mean) > 1e-4 {
		t.Errorf("a perfect hedge loses %g, with a spread of %g", book.Mean, spread)
	}
}

func BenchmarkRepriceABookOf500(b *testing.B) {
	model, values := steadyModel(0.012), map[string]float64{}
	for i := range 500 {
		model.Assets, values[fmt.Sprint(i)] = append(model.Assets, steadyAsset(fmt.Sprint(i), 0.02, 0.6)), 1
	}
	book := simulate(b, model, month, Options{Book: values}).Book
	for b.Loop() {
		if _, err := book.Price(values); err != nil {
			b.Fatal(err)
		}
	}
}
