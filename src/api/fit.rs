//! A fit of some of a scenario's parameters.

use crate::analysis::{FitRequest, FitResult, Fitter, JobControl};
use crate::scenario::{Error, Scenario};

/// The values of some paths that fit data or targets best, as `pairlab fit` finds them by default.
///
/// ```
/// let scenario = pairlab::Scenario::load("outbreak")?;
/// let fit = pairlab::Fit::to_targets(&scenario, &["constants.beta"], &["growth_rate=0"])?;
/// // An outbreak stops growing where infection is as fast as recovery.
/// assert!((fit.estimate("constants.beta").ok_or("not free")? - 0.3).abs() < 1e-4);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Fit {
    fitted: FitResult,
    scenario: Scenario,
}

impl Fit {
    /// Fits to the `data` that the scenario carries. Each of `free` is `PATH` or `PATH=LOW:HIGH`.
    ///
    /// ```
    /// let fit = pairlab::Fit::to_data(&pairlab::Scenario::load("outbreak")?, &["constants.beta", "constants.gamma"])?;
    /// let [low, high] = fit.interval("constants.beta").ok_or("no interval")?;
    /// assert!(low < 1.4 && 1.4 < high);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// If a path is invalid, there are fewer data than paths, or the fit does not converge.
    pub fn to_data(scenario: &Scenario, free: &[&str]) -> Result<Self, Error> {
        Self::run(
            scenario,
            free,
            FitRequest {
                data: scenario.data.clone(),
                ..FitRequest::default()
            },
        )
    }

    /// Fits to targets, each `OUTCOME=VALUE` or `OUTCOME=VALUE+-SD`.
    ///
    /// # Errors
    /// As [`Self::to_data`], and if a target is invalid or out of reach.
    pub fn to_targets(scenario: &Scenario, free: &[&str], targets: &[&str]) -> Result<Self, Error> {
        Self::run(
            scenario,
            free,
            FitRequest {
                targets: targets.iter().map(|&text| text.into()).collect(),
                ..FitRequest::default()
            },
        )
    }

    fn run(scenario: &Scenario, free: &[&str], mut request: FitRequest) -> Result<Self, Error> {
        request.free = free.iter().map(|&text| text.into()).collect();
        let fitted = Fitter::new(scenario, &request)?.run(JobControl::NONE, &|_| ())?;
        if let Some(problem) = fitted.failure {
            return Err(problem.into());
        }
        let scenario = fitted.applied_to(scenario)?;
        Ok(Self { fitted, scenario })
    }

    /// The fitted value of a path that was free.
    #[must_use]
    pub fn estimate(&self, path: &str) -> Option<f64> {
        self.fitted
            .estimates
            .iter()
            .find(|estimate| estimate.path == path)
            .map(|estimate| estimate.value)
    }

    /// Its 95% interval. Targets without an sd give none.
    #[must_use]
    pub fn interval(&self, path: &str) -> Option<[f64; 2]> {
        let estimate = self
            .fitted
            .estimates
            .iter()
            .find(|estimate| estimate.path == path)?;
        Some(estimate.interval).filter(|interval| !interval[0].is_nan())
    }

    /// The scenario with the fitted values, and with joint draws of them if they have intervals.
    #[must_use]
    pub fn scenario(&self) -> &Scenario {
        &self.scenario
    }

    /// The goodness of fit, and anything that should not be trusted, in words that may change.
    #[must_use]
    pub fn report(&self) -> String {
        [&self.fitted.report[..], &self.fitted.warnings]
            .concat()
            .join("\n")
    }
}
