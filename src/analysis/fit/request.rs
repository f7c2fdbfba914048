//! What a fit is asked for, and what it gives back.

use super::errors::ErrorDistribution;
use crate::scenario::{Node, Problem};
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
    /// Each `PATH` or `PATH=LOW:HIGH`.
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
}

impl FitResult {
    /// The estimates, as settings for a scenario.
    pub fn settings(&self) -> Vec<(String, Node)> {
        self.estimates
            .iter()
            .map(|estimate| (estimate.path.clone(), estimate.value.into()))
            .collect()
    }
}
