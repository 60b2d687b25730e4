package risk

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/tailpath/tailpath/diag"
)

// Kinds of warning.
const (
	GainsCapped  diag.Kind = "gains_capped" // the cap on gains moved a mean loss
	Uncalibrated diag.Kind = "uncalibrated" // a loss rests on DCC, which understates crashes
	Implausible  diag.Kind = "implausible"  // the shocks lie far beyond what the model was fitted on
	Uncorrelated diag.Kind = "uncorrelated" // the model does not say how assets move together
)

const (
	// Above these shares of capped weight, the cap is mentioned, and the mean is not to be trusted.
	notedCappedShare, graveCappedShare = 0.01, 0.1
	// If this share of the paths gain this much, gains that are rarer than any path drawn decide the mean.
	explosiveLevel, explosiveGain = 0.001, 10
	// implausible is the probability under which shocks get a warning.
	implausible = 1e-9
	// trustedBlocks is the least effective number of blocks for a standard error to mean much.
	trustedBlocks = 16
	// With a smaller effective share of the paths, the largest weights have probably not been met yet.
	trustedShare = 0.02
	// Likewise for the blocks, in which a resampling method's rare heavy paths show.
	trustedBlockShare = 0.85
)

// weightHealth measures the effective sample size over all blocks.
type weightHealth struct {
	logUnit, sum, squares float64
}

func (h *weightHealth) add(logEvidence float64, weights []float64) {
	if len(weights) == 0 {
		return
	}
	if h.sum == 0 {
		h.logUnit = logEvidence
	}
	if logEvidence > h.logUnit {
		shrink := math.Exp(h.logUnit - logEvidence)
		h.logUnit, h.sum, h.squares = logEvidence, h.sum*shrink, h.squares*shrink*shrink
	}
	share, squares := math.Exp(logEvidence-h.logUnit), 0.0
	for _, w := range weights {
		squares += w * w
	}
	h.sum, h.squares = h.sum+share, h.squares+share*share*squares
}

func (h *weightHealth) effectivePaths() float64 { return h.sum * h.sum / h.squares }

// warnings returns what is worth saying about the figures themselves.
func (s *simulation) warnings(r *Result) (warnings diag.List) {
	ofGains := func(l *Loss, figure string, maxGain float64) {
		switch best := -l.Quantile(explosiveLevel); {
		case best > explosiveGain && best < maxGain && figure == "":
			warnings.Add(diag.Doubtful, l.Name, "%s: one path in %.0f multiplies the price by over %.3g, so the mean loss and its standard error are not to be trusted: use the median, %.1f%%, or cap gains with {max-gain}",
				l.Name, 1/explosiveLevel, 1+best, 100*l.Quantile(0.5))
		case l.CappedShare > notedCappedShare:
			effect := "the cap understates a short position's loss"
			if l != &r.Market && r.LossModel == Calibrated && math.IsInf(s.crisisMaxGain, 1) {
				effect = "this is of LRMES alone, as the crisis loss has no cap"
			}
			warnings = append(warnings, cappedWarning(l, figure, effect, maxGain))
		}
	}
	warnings = append(slices.Clone(s.notes), s.extremeMarket(r)...)
	ofGains(&r.Market, "", s.marketCap)
	for i := range r.Assets {
		ofGains(&r.Assets[i].Loss, "", s.options.MaxGain)
	}
	for i := range r.Crisis {
		if r.LossModel == Calibrated { // whose means are finite
			ofGains(&r.Crisis[i], " of the crisis loss", s.crisisMaxGain)
		}
	}
	if len(s.scenario.Shocks) > 0 && r.LogProbability-s.logBandShare < math.Log(implausible) && r.Probability >= 1e-300 {
		warnings.Add(Implausible, "", "the model all but rules this scenario out, at under one in a billion; the losses are what it implies so far out, where it is least to be trusted")
	}
	if r.Probability < 1e-300 {
		warnings.Add(diag.Doubtful, "", "%s: the scenario's probability, about 1e%.0f, is too small to show as a number; the losses are what the model implies, but it all but rules this crisis out",
			r.Method, r.LogProbability/math.Ln10)
	}
	if len(s.columns.all) > 1 && !s.columns.correlated {
		warnings.Add(Uncorrelated, "", "book: the model has no residual correlation, so the assets are taken as independent given the market; the range of the book's loss may be much wider than shown")
	}
	return warnings
}

func cappedWarning(l *Loss, figure, effect string, maxGain float64) diag.Message {
	grave := ""
	if l.CappedShare > graveCappedShare {
		grave = fmt.Sprintf(", so the mean loss is not to be trusted: use the median, %.1f%%", 100*l.Quantile(0.5))
	}
	return diag.New(GainsCapped, l.Name, "%s: gains were capped at +%.4g%% on %.1f%% of the paths%s by weight%s; %s",
		l.Name, 100*math.Expm1(float64(ceiling(maxGain))), 100*l.CappedShare, figure, grave, effect)
}

// samplingWarnings returns what is worth saying about how the sampling went, once it is over.
func (s *simulation) samplingWarnings() (warnings diag.List) {
	method := s.options.Method
	if s.options.Single != nil {
		return diag.List{diag.New(diag.Doubtful, "", "%s: a single run has no standard errors", method)}
	}
	if short := s.unfinished(); short != "" {
		if s.budget == unevenBudget {
			short += ", as the scenario needs days so extreme that the paths' weights are uneven"
		}
		warnings.Add(diag.Doubtful, "", "%s: stopped at the limit of %d paths before %s; allow more with {max-paths}", method, s.options.MaxPaths, short)
	}
	if len(s.cutShort) > 0 {
		warnings.Add(diag.Doubtful, "", "%s: the crisis loss stopped short of a standard error of %g, as rare paths decide an inverse fund's mean gain; see its median, or allow more paths with {max-paths}",
			strings.Join(s.cutShort, ", "), s.options.Precision)
	}
	if doubt := s.doubt(); doubt != "" {
		remedy := "; use the guided method"
		if method == Guided {
			remedy = ""
		}
		warnings.Add(diag.Doubtful, "", "%s: the standard errors cannot be trusted, as %s%s", method, doubt, remedy)
	}
	return warnings
}

// unfinished says what the limit on paths cut short, if anything.
func (s *simulation) unfinished() string {
	const mostNamed = 5
	var names []string
	if s.bookIsActive() && s.book.estimate().SE > s.options.Precision {
		names = append(names, "the book")
	}
	for _, set := range s.sets {
		for _, i := range set.active { // among hundreds under conditions, some always fall a little short
			if t := set.assets[i]; set.estimate(i).SE > s.options.Precision*set.leeway && !slices.Contains(names, t.name) {
				names = append(names, t.name)
			}
		}
	}
	market := s.market.estimate()
	if market.SE > s.options.Precision {
		names = append(names, s.market.name)
	}
	if len(names) > mostNamed {
		names = append(names[:mostNamed:mostNamed], fmt.Sprintf("%d more", len(names)-mostNamed))
	}
	switch {
	case len(names) > 0:
		return fmt.Sprintf("reaching a standard error of %g for %s", s.options.Precision, strings.Join(names, ", "))
	case s.kept < s.options.MinPaths:
		return fmt.Sprintf("finding %d crisis paths for the quantiles", s.options.MinPaths)
	case s.options.Method == Guided && market.EvidenceRSE > s.probabilityTarget():
		return "the probability was good to 1%"
	}
	return ""
}

// doubt gives the reason, if there is one, why the standard errors may be too small.
func (s *simulation) doubt() string {
	blocks, paths := s.market.estimate().EffectiveBlocks, s.weights.effectivePaths()
	switch {
	case blocks < trustedBlocks-1:
		return fmt.Sprintf("they rest on the equivalent of %.0f independent blocks", blocks)
	case paths < trustedShare*float64(s.kept):
		return fmt.Sprintf("a few paths carry most of the weight (%d count as %.0f)", s.kept, paths)
	case blocks < trustedBlockShare*float64(s.blocks) && s.options.Method != Rejection: // whose blocks only count their paths
		return fmt.Sprintf("the independent blocks differ widely in weight (%d count as %.0f)", s.blocks, blocks)
	}
	return ""
}
