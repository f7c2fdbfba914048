//! What a posterior says of the data and the priors, and what in it should not be trusted, in words.

use statrs::distribution::{ChiSquared, ContinuousCDF};

use super::model::PosteriorModel;
use super::sampler::{Draw, Sample};
use crate::analysis::statistics::{CENTRAL_95, quantiles_of};
use crate::scenario::Problem;
use crate::scenario::uncertain::normal_share;
use crate::text::{exact, listed, rounded};

/// A path's scores have a mean of 0 and an sd of 1 under its prior. The data have taught nothing if
/// the mean moves less than the first of these, and the sd stays above the second.
const UNMOVED: [f64; 2] = [0.25, 0.87];
/// The data conflict with a prior if less than this share of it lies beyond the posterior's median.
const FAR_TAIL: f64 = 0.0125;
/// No draw explains the data if the best misses them by this many times the squared errors allow.
const HOPELESS: f64 = 10.0;

impl PosteriorModel {
    /// The sum of a draw's squared residuals. About 1 for each datum and target is to be expected.
    fn deviance(&self, draw: &Draw) -> f64 {
        let residuals =
            (self.likelihood).residuals(&draw.evaluation.prediction, &self.sizes(&draw.scores));
        residuals.iter().map(|residual| residual * residual).sum()
    }

    fn least_deviance(&self, sample: &Sample) -> f64 {
        sample
            .draws
            .iter()
            .map(|draw| self.deviance(draw))
            .fold(f64::INFINITY, f64::min)
    }

    /// The goodness of fit.
    pub fn goodness(&self, sample: &Sample) -> Vec<String> {
        let mut lines = Vec::new();
        let terms = &self.likelihood.terms;
        if !terms.is_empty() {
            let mut errors: Vec<&str> = terms.iter().map(|term| term.errors.name()).collect();
            errors.sort_unstable();
            errors.dedup();
            let [deviance] = quantiles_of(sample.draws.iter().map(|it| self.deviance(it)), [0.5]);
            lines.push(match self.likelihood.unknown_sizes() {
                0 => format!(
                    "errors: {}; median deviance {} for {} data",
                    listed(errors, "and"),
                    rounded(deviance, 3),
                    self.likelihood.len()
                ),
                _ => format!(
                    "errors: {}, of a size that is learnt from the data",
                    listed(errors, "and")
                ),
            });
        }
        for (at, target) in self.likelihood.targets.iter().enumerate() {
            let found = sample
                .draws
                .iter()
                .map(|it| it.evaluation.prediction.outcomes[at]);
            lines.push(format!(
                "{} is {}, for a target of {} with an sd of {}",
                target.outcome.describe(),
                rounded(quantiles_of(found, [0.5])[0], 4),
                exact(target.value),
                rounded(target.sd, 3)
            ));
        }
        lines
    }

    /// The error for data that no draw comes near, if these are such.
    pub fn unexplained(&self, sample: &Sample) -> Option<Problem> {
        let count = self.likelihood.len();
        if self.least_deviance(sample) <= HOPELESS * (count as f64 + 2.0) {
            return None;
        }
        let best =
            (sample.draws.iter()).min_by(|a, b| self.deviance(a).total_cmp(&self.deviance(b)))?;
        let prediction = &best.evaluation.prediction;
        let residuals = self
            .likelihood
            .residuals(prediction, &self.sizes(&best.scores));
        let worst =
            (0..count).max_by(|&a, &b| residuals[a].abs().total_cmp(&residuals[b].abs()))?;
        let (what, wanted) = if let Some(datum) = self.data.get(worst) {
            (
                format!("`{}` at time {}", datum.observable, rounded(datum.time, 6)),
                datum.level(),
            )
        } else {
            let target = &self.likelihood.targets[worst - self.data.len()];
            (target.outcome.phrase(), target.value)
        };
        Some(Problem::new(
            format!(
                "no draw can explain the data: the best gives {} for {what}, against {}",
                rounded(prediction.numbers().nth(worst)?, 3),
                rounded(wanted, 3)
            ),
            "widen the ranges, or check the model and how the data were read; if counts scatter more \
             than Poisson's, add --errors negative-binomial",
        ))
    }

    /// A warning if even the best draw is further from the data than their errors explain.
    pub fn poor_fit(&self, sample: &Sample) -> Option<String> {
        let law = ChiSquared::new(self.likelihood.len() as f64).ok()?;
        (law.sf(self.least_deviance(sample)) < 0.01).then(|| {
            "the data stray further from every draw than their errors explain, so the intervals are \
             too narrow; the errors may be wider, or the model wrong"
                .into()
        })
    }

    /// Warnings of paths that the data say nothing of, and of priors that the data conflict with.
    pub fn about_priors(&self, sample: &Sample) -> Vec<String> {
        let mut warnings = Vec::new();
        let mut untaught: Vec<&str> = Vec::new();
        let mut taught: Vec<&str> = Vec::new();
        for (axis, unknown) in self.space.unknowns.iter().enumerate() {
            let scores = sample.moments(axis);
            let is_unmoved = scores.mean().abs() < UNMOVED[0] && scores.sd() > UNMOVED[1];
            if is_unmoved {
                &mut untaught
            } else {
                &mut taught
            }
            .push(unknown.source());
            warnings.extend(self.conflict(sample, axis));
        }
        untaught.retain(|source| !taught.contains(source));
        untaught.dedup();
        warnings.extend(untaught.iter().map(|source| {
            format!("the data have taught next to nothing about `{source}`, so its range is still the prior's")
        }));
        warnings
    }

    fn conflict(&self, sample: &Sample, axis: usize) -> Option<String> {
        let (path, prior) = (&self.priors[axis].path, &self.priors[axis].prior);
        let shares = sample
            .draws
            .iter()
            .map(|draw| normal_share(draw.scores[axis]));
        let [low, median, high] = quantiles_of(shares, CENTRAL_95);
        let side = usize::from(median > 0.5);
        // How much of the prior lies beyond the median, and beyond the nearer end of the interval.
        let [beyond_median, beyond_end] = [[median, low], [1.0 - median, 1.0 - high]][side];
        if !prior.shape.is_bounded() {
            return (beyond_median < FAR_TAIL).then(|| {
                format!(
                    "the data conflict with the prior of `{path}`, which is {}: they put it near {}; \
                     check both",
                    prior.in_words(),
                    rounded(prior.quantile(median), 3)
                )
            });
        }
        // A posterior that is highest at the end of its range has this shape, however narrow it is.
        let is_pressed = beyond_median < 0.15 && beyond_end < 0.08 * beyond_median;
        (is_pressed && prior.ends[side] != 0.0).then(|| {
            format!(
                "the data conflict with the prior of `{path}`: they press it against its end of {}; \
                 widen its range if it can lie beyond",
                rounded(prior.ends[side], 4)
            )
        })
    }
}
