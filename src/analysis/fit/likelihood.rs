//! The likelihood of all the data and targets, given what a model predicts for them.
//!
//! It knows nothing of how a prediction was made. The sizes of the errors that the data do not state
//! are estimated from each prediction's residuals, and so are profiled out.

use rand_xoshiro::Xoshiro256PlusPlus;

use super::errors::{ErrorDistribution, ErrorSize, LEAST, LikelihoodTerm};
use super::simulator::Prediction;
use super::target::FitTarget;
use crate::model::Observable;
use crate::scenario::{Error, Observation, Scenario};

#[derive(Clone, Debug)]
pub struct Likelihood {
    pub terms: Vec<LikelihoodTerm>,
    pub targets: Vec<FitTarget>,
}

impl Likelihood {
    /// With no `errors`, each series gets the distribution that suits it.
    pub fn new(
        data: &[Observation],
        targets: Vec<FitTarget>,
        errors: Option<ErrorDistribution>,
        scenario: &Scenario,
    ) -> Result<Self, Error> {
        let mut terms = Vec::new();
        for series in data.chunk_by(|a, b| a.observable == b.observable) {
            let is_share = Observable::parse(&series[0].observable, scenario.layout())?.is_share();
            let is_whole = series.iter().all(|datum| datum.value.fract() == 0.0);
            for datum in series {
                datum.check_time(&scenario.setup)?;
                terms.push(LikelihoodTerm::new(
                    datum.clone(),
                    errors,
                    is_share,
                    is_whole,
                )?);
            }
        }
        Ok(Self { terms, targets })
    }

    /// The number of data and targets.
    pub fn len(&self) -> usize {
        self.terms.len() + self.targets.len()
    }

    /// One for each datum, and then one for each target.
    pub fn residuals(&self, prediction: &Prediction, sizes: &[ErrorSize]) -> Vec<f64> {
        let data = self.terms.iter().zip(&prediction.levels).zip(sizes);
        let of_data = data.map(|((term, &level), &size)| term.residual(level, size));
        of_data.chain(self.target_residuals(prediction)).collect()
    }

    fn target_residuals(&self, prediction: &Prediction) -> impl Iterator<Item = f64> {
        let targets = self.targets.iter().zip(&prediction.outcomes);
        targets.map(|(target, &found)| target.residual(found))
    }

    /// Minus twice the log-likelihood, less a constant.
    pub fn cost(&self, prediction: &Prediction, sizes: &[ErrorSize]) -> f64 {
        let data = self.terms.iter().zip(&prediction.levels).zip(sizes);
        let of_data = data.map(|((term, &level), &size)| term.cost(level, size));
        let of_targets = self.target_residuals(prediction).map(|miss| miss * miss);
        of_data.chain(of_targets).sum()
    }

    /// The likeliest size of each datum's error, if the model's values are `levels`.
    pub fn error_sizes(&self, levels: &[f64]) -> Vec<ErrorSize> {
        let sds = [false, true].map(|is_share| self.likeliest_sd(is_share, levels));
        let dispersion = self.likeliest_dispersion(levels);
        let size = |term: &LikelihoodTerm| ErrorSize {
            sd: sds[usize::from(term.is_share)],
            dispersion,
        };
        self.terms.iter().map(size).collect()
    }

    fn likeliest_sd(&self, is_share: bool, levels: &[f64]) -> f64 {
        let (mut count, mut total, mut squares) = (0.0_f64, 0.0, 0.0);
        for (term, level) in self.terms.iter().zip(levels) {
            if term.has_unknown_sd() && term.is_share == is_share {
                count += 1.0;
                total += term.datum.level().abs();
                squares += (term.datum.level() - level).powi(2);
            }
        }
        let count = count.max(1.0);
        // The floor keeps data without noise from being judged by the solver's own error.
        (squares / count).sqrt().max(1e-6 * (total / count) + LEAST)
    }

    /// The negative binomial's k, by bisection on the slope of the cost in ln k.
    fn likeliest_dispersion(&self, levels: &[f64]) -> f64 {
        let own = || {
            let data = self.terms.iter().zip(levels);
            data.filter(|(term, _)| term.errors == ErrorDistribution::NegativeBinomial)
        };
        let cost = |log: f64| -> f64 {
            let size = ErrorSize {
                sd: 1.0,
                dispersion: log.exp(),
            };
            own().map(|(term, &level)| term.cost(level, size)).sum()
        };
        let mut range = [-5.0, 14.0];
        while own().next().is_some() && range[1] - range[0] > 1e-4 {
            let middle = f64::midpoint(range[0], range[1]);
            range[usize::from(cost(middle + 1e-4) > cost(middle - 1e-4))] = middle;
        }
        range[1].exp()
    }

    /// The same data as they might have been measured, had the true values been `levels`.
    pub fn redrawn(
        &self,
        levels: &[f64],
        sizes: &[ErrorSize],
        generator: &mut Xoshiro256PlusPlus,
    ) -> Self {
        let data = self.terms.iter().zip(levels).zip(sizes);
        let terms = data.map(|((term, &level), &size)| term.drawn(level, size, generator));
        Self {
            terms: terms.collect(),
            targets: self.targets.clone(),
        }
    }
}
