//! The posterior of a scenario's uncertain paths.

use crate::analysis::{FitRequest, FitResult, Fitter, JobControl};
use crate::scenario::{Error, Scenario};

/// What data and targets leave of a scenario's priors, as `pairlab fit` finds it with no free path.
///
/// ```
/// use pairlab::{Posterior, Scenario};
///
/// let mut scenario = Scenario::load("outbreak")?;
/// scenario.set_uncertain("constants.beta", "Uniform(low: 0.1, high: 3)")?;
/// // `r0` is beta over a gamma of 0.3.
/// let posterior = Posterior::of_targets(&scenario, &["r0=5+-0.5"])?;
/// let [low, median, high] = posterior.quantiles("constants.beta").ok_or("no prior")?;
/// assert!((median - 1.5).abs() < 0.03 && (high - low - 0.588).abs() < 0.08);
/// assert!(posterior.effective_draws() > 500.0);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Posterior {
    fitted: FitResult,
    scenario: Scenario,
}

impl Posterior {
    /// Learns from the `data` that the scenario carries.
    ///
    /// ```
    /// let scenario = pairlab::Scenario::from_ron(
    ///     r#"time: (end: 1), groups: [(name: "all", infected: 100000)], disease: (recovery: 2),
    ///     uncertain: {"disease.recovery": LogNormal(low: 0.2, high: 5)},
    ///     data: [(time: 1, observable: "prevalence", value: 37, tested: 100)]"#,
    /// )?;
    /// let posterior = pairlab::Posterior::of_data(&scenario)?;
    /// let draws = posterior.draws("disease.recovery").ok_or("no prior")?;
    /// assert!(draws.iter().all(|recovery| (0.4..2.0).contains(recovery)));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// If there are no priors or no data, no draw can explain the data, or too few draws are effective.
    pub fn of_data(scenario: &Scenario) -> Result<Self, Error> {
        let request = FitRequest {
            data: scenario.data.clone(),
            ..FitRequest::default()
        };
        Self::run(scenario, &request)
    }

    /// Learns from targets, each `OUTCOME=VALUE+-SD`.
    ///
    /// # Errors
    /// As [`Self::of_data`], and if a target is invalid.
    pub fn of_targets(scenario: &Scenario, targets: &[&str]) -> Result<Self, Error> {
        let request = FitRequest {
            targets: targets.iter().map(|&text| text.into()).collect(),
            ..FitRequest::default()
        };
        Self::run(scenario, &request)
    }

    fn run(scenario: &Scenario, request: &FitRequest) -> Result<Self, Error> {
        let fitted = Fitter::new(scenario, request)?.run(JobControl::NONE, &|_| ())?;
        if let Some(problem) = fitted.failure {
            return Err(problem.into());
        }
        Ok(Self {
            scenario: fitted.applied_to(scenario)?,
            fitted,
        })
    }

    /// The 2.5%, 50% and 97.5% quantiles of a path that had a prior.
    #[must_use]
    pub fn quantiles(&self, path: &str) -> Option<[f64; 3]> {
        let estimate = self.fitted.estimates.iter().find(|it| it.path == path)?;
        Some([estimate.interval[0], estimate.value, estimate.interval[1]])
    }

    /// Its draws. Those of different paths with one index belong together.
    #[must_use]
    pub fn draws(&self, path: &str) -> Option<&[f64]> {
        Some(&self.fitted.draws.iter().find(|it| it.path == path)?.values)
    }

    /// How many independent draws would say as much.
    #[must_use]
    pub fn effective_draws(&self) -> f64 {
        self.fitted
            .posterior
            .as_ref()
            .map_or(0.0, |it| it.effective_draws)
    }

    /// The scenario with the fitted values and the draws, as `fit --save` writes it.
    #[must_use]
    pub fn scenario(&self) -> &Scenario {
        &self.scenario
    }

    /// Which likelihood was used, and anything that should not be trusted, in words that may change.
    #[must_use]
    pub fn report(&self) -> String {
        [&self.fitted.report[..], &self.fitted.warnings]
            .concat()
            .join("\n")
    }
}
