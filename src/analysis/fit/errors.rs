//! How one datum scatters round the model: its likelihood, its residual, and noise to simulate it.
//!
//! Each residual is the signed root of a datum's deviance, so that least squares on the residuals is
//! maximum likelihood.

use rand_distr::{Binomial, Distribution, Gamma, Poisson, StandardNormal};
use rand_xoshiro::Xoshiro256PlusPlus;
use statrs::function::gamma::ln_gamma;

use super::censored;
use crate::scenario::{Observation, Problem};

/// A model's value is taken to be at least this, so that a datum where it has none is only unlikely.
pub const LEAST: f64 = 1e-9;

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum ErrorDistribution {
    Normal,
    Poisson,
    NegativeBinomial,
    Binomial,
}

impl ErrorDistribution {
    pub fn name(self) -> &'static str {
        ["normal", "Poisson", "negative binomial", "binomial"][self as usize]
    }
}

/// An observation, and the distribution of its error.
#[derive(Clone, Debug)]
pub struct LikelihoodTerm {
    pub datum: Observation,
    pub errors: ErrorDistribution,
}

/// The size of one datum's error, as far as the fit must estimate it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ErrorSize {
    /// The sd of a normal error, unless the datum states its own.
    pub sd: f64,
    /// The negative binomial's k: its variance is m + m²/k.
    pub dispersion: f64,
}

impl ErrorSize {
    /// For a datum whose error has nothing to estimate.
    pub const UNUSED: Self = Self {
        sd: 1.0,
        dispersion: 1.0,
    };

    /// The size whose variance is `ratio` times this one's, for a count whose mean is `mean`. A
    /// count's variance stays above Poisson's.
    pub fn scaled(self, ratio: f64, mean: f64) -> Self {
        let mean = mean.max(LEAST);
        let excess = ratio * (1.0 + mean / self.dispersion) - 1.0;
        Self {
            sd: self.sd * ratio.sqrt(),
            dispersion: mean / excess.max(1e-6),
        }
    }
}

/// `a ln(a/b)`, which is 0 if `a` is.
fn entropy(a: f64, b: f64) -> f64 {
    if a > 0.0 { a * (a / b).ln() } else { 0.0 }
}

impl LikelihoodTerm {
    /// `is_whole` says whether all the data of its observable are whole numbers.
    pub fn new(
        datum: Observation,
        asked: Option<ErrorDistribution>,
        is_share: bool,
        is_whole: bool,
    ) -> Result<Self, Problem> {
        let suited = match (datum.tested, datum.sd) {
            (Some(_), _) => ErrorDistribution::Binomial,
            (_, None) if is_whole && !is_share => ErrorDistribution::Poisson,
            _ => ErrorDistribution::Normal,
        };
        let errors = asked.unwrap_or(suited);
        let name = &datum.observable;
        if errors == ErrorDistribution::Binomial && datum.tested.is_none() {
            return Err(Problem::new(
                format!("binomial errors need the number tested for `{name}`"),
                "add a `tested` column, or choose other --errors",
            ));
        } else if errors != ErrorDistribution::Normal && is_share && datum.tested.is_none() {
            return Err(Problem::new(
                format!(
                    "{} errors are for counts, but `{name}` is a share",
                    errors.name()
                ),
                "use normal errors, or add a `tested` column",
            ));
        }
        Ok(Self { datum, errors })
    }

    /// Whether the size of its error is estimated from the residuals.
    pub fn has_unknown_sd(&self) -> bool {
        self.errors == ErrorDistribution::Normal && self.datum.sd.is_none()
    }

    /// Whether its error has an sd or a k to estimate.
    pub fn has_unknown_size(&self) -> bool {
        self.has_unknown_sd() || self.errors == ErrorDistribution::NegativeBinomial
    }

    fn sd(&self, size: ErrorSize) -> f64 {
        self.datum.sd.unwrap_or(size.sd)
    }

    /// The expected count, given the observable's `level`.
    fn mean(&self, level: f64) -> f64 {
        (level * self.datum.tested.unwrap_or(1.0)).max(LEAST)
    }

    /// Minus twice the log of the probability that the datum is in its range, if it is suppressed.
    fn suppressed_cost(&self, level: f64, size: ErrorSize) -> Option<f64> {
        let range = [self.datum.value, self.datum.at_most?];
        let tested = self.datum.tested.unwrap_or(1.0);
        let mean = self.mean(level);
        let ln_probability = match self.errors {
            ErrorDistribution::Normal => censored::normal(range, mean, tested * self.sd(size)),
            ErrorDistribution::Poisson => censored::poisson(range, mean),
            ErrorDistribution::NegativeBinomial => {
                censored::negative_binomial(range, mean, size.dispersion)
            }
            ErrorDistribution::Binomial => censored::binomial(range, tested, level),
        };
        Some((-2.0 * ln_probability).max(0.0))
    }

    pub fn residual(&self, level: f64, size: ErrorSize) -> f64 {
        if let Some(cost) = self.suppressed_cost(level, size) {
            return -cost.sqrt();
        }
        let y = self.datum.value;
        let m = self.mean(level);
        let half_deviance = match self.errors {
            ErrorDistribution::Normal => return (self.datum.level() - level) / self.sd(size),
            ErrorDistribution::Poisson => entropy(y, m) - (y - m),
            ErrorDistribution::NegativeBinomial => {
                entropy(y, m) - entropy(y + size.dispersion, m + size.dispersion)
            }
            ErrorDistribution::Binomial => {
                let tested = self.datum.tested.unwrap_or(y);
                entropy(y, m) + entropy(tested - y, (tested - m).max(LEAST))
            }
        };
        (2.0 * half_deviance).max(0.0).sqrt().copysign(y - m)
    }

    /// Minus twice the log-likelihood, less what depends on the datum alone.
    pub fn cost(&self, level: f64, size: ErrorSize) -> f64 {
        if let Some(cost) = self.suppressed_cost(level, size) {
            return cost;
        }
        let y = self.datum.value;
        let k = size.dispersion;
        let of_size = match self.errors {
            ErrorDistribution::Normal if self.has_unknown_sd() => 2.0 * self.sd(size).ln(),
            ErrorDistribution::NegativeBinomial => {
                2.0 * (ln_gamma(k) - ln_gamma(y + k) + entropy(y + k, 1.0) - entropy(k, 1.0))
            }
            ErrorDistribution::Normal
            | ErrorDistribution::Poisson
            | ErrorDistribution::Binomial => 0.0,
        };
        self.residual(level, size).powi(2) + of_size
    }

    /// The variance of the datum's level, if the model's is `level`.
    pub fn variance(&self, level: f64, size: ErrorSize) -> f64 {
        let m = self.mean(level);
        let of_count = match self.errors {
            ErrorDistribution::Normal => return self.sd(size).powi(2),
            ErrorDistribution::Poisson => m,
            ErrorDistribution::NegativeBinomial => m + m * m / size.dispersion,
            ErrorDistribution::Binomial => m * (1.0 - level),
        };
        of_count.max(1.0) / self.datum.tested.unwrap_or(1.0).powi(2)
    }

    /// The same datum as it might have been measured, had the observable been at `level`.
    pub fn drawn(&self, level: f64, size: ErrorSize, generator: &mut Xoshiro256PlusPlus) -> Self {
        let tested = self.datum.tested.unwrap_or(1.0);
        let m = self.mean(level);
        let count = |mean: f64, generator: &mut Xoshiro256PlusPlus| {
            Poisson::new(mean.max(LEAST)).map_or(mean, |law| law.sample(generator))
        };
        let value = match self.errors {
            ErrorDistribution::Normal => {
                tested
                    * (level
                        + self.sd(size) * Distribution::<f64>::sample(&StandardNormal, generator))
            }
            ErrorDistribution::Poisson => count(m, generator),
            ErrorDistribution::NegativeBinomial => {
                let mean = Gamma::new(size.dispersion, m / size.dispersion)
                    .map_or(m, |law| law.sample(generator));
                count(mean, generator)
            }
            ErrorDistribution::Binomial => Binomial::new(tested as u64, level.clamp(0.0, 1.0))
                .map_or(m, |law| law.sample(generator) as f64),
        };
        // A value that falls in the range again is suppressed again.
        let is_suppressed = self
            .datum
            .at_most
            .is_some_and(|most| (self.datum.value..=most).contains(&value.max(0.0)));
        let mut drawn = self.clone();
        if !is_suppressed {
            drawn.datum.value = value;
            drawn.datum.at_most = None;
        }
        drawn
    }
}
