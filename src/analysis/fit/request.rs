//! What a fit is asked for, and what it gives back.

use super::errors::ErrorDistribution;
use super::observed::ObservedSeries;
use super::target::FitTarget;
use crate::scenario::uncertain::{PathDraws, PathPrior};
use crate::scenario::{Error, Method, Node, Problem, Scenario};
use crate::tables::DataSet;
use crate::text::rounded;

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum IntervalMethod {
    /// From the likelihood; they ignore the chance in the epidemic itself
    Profile,
    /// From refits to runs of the stochastic model
    Simulated,
}

#[derive(Clone, Debug, Default)]
pub struct FitRequest {
    /// Each `PATH` or `PATH=LOW:HIGH`. With none, the fit is the posterior of the scenario's priors.
    pub free: Vec<String>,
    pub data: DataSet,
    /// Each `OUTCOME=VALUE` or `OUTCOME=VALUE+-SD`.
    pub targets: Vec<String>,
    /// `None` chooses the distribution from the data.
    pub errors: Option<ErrorDistribution>,
    /// `None` simulates them if the chance in the epidemic matters.
    pub intervals: Option<IntervalMethod>,
    /// The time limit in wall-clock seconds, after which the fit returns its best so far. `None` means
    /// no limit.
    pub budget: Option<f64>,
    /// How a posterior runs the model. `None` chooses by whether the chance in the epidemic matters.
    pub method: Option<Method>,
}

impl FitRequest {
    pub(super) fn parsed_targets(&self, scenario: &Scenario) -> Result<Vec<FitTarget>, Error> {
        self.targets
            .iter()
            .map(|text| FitTarget::parse(text, scenario))
            .collect()
    }
}

/// What only a posterior gives.
#[derive(Clone, Debug)]
pub struct PosteriorFindings {
    /// One for each estimate.
    pub priors: Vec<PathPrior>,
    /// Whose likelihood it rests on, such as "the mean field".
    pub likelihood: &'static str,
    /// How many independent draws would say as much.
    pub effective_draws: f64,
    pub observed: Vec<ObservedSeries>,
    /// While the fit runs, a guess at the draws that it has still to try.
    pub work_left: u64,
}

#[derive(Clone, Debug)]
pub struct Estimate {
    pub path: String,
    pub value: f64,
    /// The 95% interval. Both ends are NaN if there is none.
    pub interval: [f64; 2],
}

impl Estimate {
    pub fn in_words(&self) -> String {
        let [low, high] = self.interval.map(|end| rounded(end, 3));
        let interval = if self.interval[0].is_nan() {
            String::new()
        } else {
            format!(" (95%: {low} to {high})")
        };
        format!("{} = {}{interval}", self.path, rounded(self.value, 4))
    }
}

#[derive(Clone, Debug, Default)]
pub struct FitResult {
    pub estimates: Vec<Estimate>,
    /// The goodness of fit, and how the intervals were made.
    pub report: Vec<String>,
    pub warnings: Vec<String>,
    /// Those of the warnings that say an estimate is at a bound, or is not determined by the data.
    pub doubts: Vec<String>,
    /// Why the estimates are only the best so far, if they are.
    pub failure: Option<Problem>,
    /// Joint draws of the paths. There are none if the fit cannot say how uncertain they are.
    pub draws: Vec<PathDraws>,
    /// The values for a plain run, if the estimates together would fit badly.
    pub plain_values: Option<Vec<f64>>,
    pub posterior: Option<PosteriorFindings>,
}

impl FitResult {
    /// The estimates, as settings for a scenario.
    pub fn settings(&self) -> Vec<(String, Node)> {
        let setting = |(at, estimate): (usize, &Estimate)| {
            let value = self
                .plain_values
                .as_ref()
                .map_or(estimate.value, |values| values[at]);
            (estimate.path.clone(), value.into())
        };
        self.estimates.iter().enumerate().map(setting).collect()
    }

    /// `scenario` with the fitted values, and with the draws unless the fit failed.
    pub fn applied_to(&self, scenario: &Scenario) -> Result<Scenario, Error> {
        let draws = if self.failure.is_none() {
            self.draws.clone()
        } else {
            Vec::new()
        };
        scenario.fitted(self.settings(), draws)
    }
}
