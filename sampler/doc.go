// Package sampler draws paths of a random process given constraints on them: observations, fixed points, or rare
// events such as ending below a threshold. It is the constrained sequential Monte Carlo (cSMC) of Cai, Chen and Lin,
// "Resampling Strategy in Sequential Monte Carlo for Constrained Sampling Problems", and includes the usual particle filters.
//
// A [Model] is a [Move] that advances particles by one step and weights them. [Run] moves the particles to the last step,
// and on the way resamples them by weight × [Score], a guess at each one's probability of meeting the constraints still to come.
// The weights undo the score, so a poor score costs precision and a good one saves it, but the target stays the same.
//
// Write a score with [EachScore], or build one from pilot runs with [Forward], [Lookahead], [Backward] or [BackwardMixture],
// by regression with [PEIS], or on a grid with [Quadrature].
//
// The [Sample] holds the weighted paths and the evidence. [Blocks] runs independent samples on all cores, and [Pool]
// joins them into an estimate with a standard error. Weights, scores and densities are natural logs
// wherever the name or the comment says so; [Sample.Weights], [Weighted] and [Scheme.Draw] use plain weights.
package sampler
