//! The likelihood of all the data and targets, given what a model predicts for them.
//!
//! It knows nothing of how a prediction was made. The sizes of the errors that the data do not state
//! are estimated from each prediction's residuals, and so are profiled out.

use std::collections::BTreeMap;

use rand::RngExt;
use rand_distr::StandardNormal;
use rand_xoshiro::Xoshiro256PlusPlus;

use super::errors::{ErrorDistribution, ErrorSize, LikelihoodTerm};
use super::increments::increments;
use super::scatter::ErrorGroup;
use super::simulator::Prediction;
use super::target::FitTarget;
use crate::analysis::RunningMoments;
use crate::analysis::statistics::student_t;
use crate::model::Observable;
use crate::scenario::{Error, Observation, Scenario};

#[derive(Clone, Debug)]
pub struct Likelihood {
    pub terms: Vec<LikelihoodTerm>,
    pub targets: Vec<FitTarget>,
    /// The indices of the terms of each series: one observable, as levels or as counts for periods.
    pub series: Vec<Vec<usize>>,
    groups: Vec<ErrorGroup>,
}

impl Likelihood {
    /// With no `errors`, each series gets the distribution that suits it.
    pub fn new(
        data: &[Observation],
        targets: Vec<FitTarget>,
        errors: Option<ErrorDistribution>,
        scenario: &Scenario,
        free_paths: usize,
    ) -> Result<Self, Error> {
        let mut by_name: BTreeMap<(&str, bool), Vec<Observation>> = BTreeMap::new();
        for datum in data {
            datum.check_time(scenario.setup.start_time, scenario.setup.end)?;
            let name = (datum.observable.as_str(), datum.since.is_some());
            by_name.entry(name).or_default().push(datum.clone());
        }
        let mut terms = Vec::new();
        let mut series = Vec::new();
        for ((name, is_by_period), mut data) in by_name {
            let observable = Observable::parse(name, scenario.layout())?;
            // A total with an sd of its own is a separate measurement, such as a survey's.
            let is_running_total = observable.is_cumulative()
                && !is_by_period
                && data.iter().all(|datum| datum.sd.is_none());
            if is_running_total {
                data = increments(data, scenario.setup.start_time);
            }
            if data.is_empty() {
                continue;
            }
            let is_share = observable.is_share();
            let is_whole = data.iter().all(|datum| datum.value.fract() == 0.0);
            series.push((terms.len()..terms.len() + data.len()).collect());
            for datum in data {
                terms.push(LikelihoodTerm::new(datum, errors, is_share, is_whole)?);
            }
        }
        Ok(Self {
            groups: ErrorGroup::all(&terms, &series, free_paths),
            terms,
            targets,
            series,
        })
    }

    /// The data, in the order of the terms.
    pub fn data(&self) -> Vec<Observation> {
        self.terms.iter().map(|term| term.datum.clone()).collect()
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
        let mut sizes = vec![ErrorSize::UNUSED; self.terms.len()];
        for group in &self.groups {
            group.estimate(&self.terms, levels, &mut sizes);
        }
        sizes
    }

    /// How many sizes of errors the data do not state.
    pub fn unknown_sizes(&self) -> usize {
        self.groups.len()
    }

    /// The size of each datum's error, if each unknown size lies its share of the way through its prior.
    pub fn sizes_at(&self, shares: impl Iterator<Item = f64>) -> Vec<ErrorSize> {
        let mut sizes = vec![ErrorSize::UNUSED; self.terms.len()];
        for (group, share) in self.groups.iter().zip(shares) {
            group.draw(share, &mut sizes);
        }
        sizes
    }

    /// The variance among these `runs` at each datum, over that of its error, summed over the data.
    pub fn added_variance(&self, runs: &[Vec<f64>], levels: &[f64], sizes: &[ErrorSize]) -> f64 {
        let added = |(at, term): (usize, &LikelihoodTerm)| {
            let among_runs: RunningMoments = runs.iter().map(|run| run[at]).collect();
            among_runs.sd().powi(2) / term.variance(levels[at], sizes[at])
        };
        self.terms.iter().enumerate().map(added).sum()
    }

    /// The rise in cost at the ends of a 95% profile interval. It is the χ² point, or more where the
    /// size of some errors is estimated.
    pub fn allowed_rise(&self) -> f64 {
        let of_groups = self.groups.iter().map(ErrorGroup::allowed_rise);
        of_groups.fold(student_t(0.95, f64::INFINITY).powi(2), f64::max)
    }

    /// Whether every datum's uncertainty is stated, or can be estimated.
    pub fn knows_its_errors(&self) -> bool {
        let is_known = |group: &ErrorGroup| {
            group.freedom() > 0 || !self.terms[group.members[0].0].has_unknown_sd()
        };
        let has_sds = self.targets.iter().all(|target| target.has_own_sd);
        (has_sds || !self.terms.is_empty()) && self.groups.iter().all(is_known)
    }

    /// The same data and targets as they might have been measured, had `truth` been so.
    pub fn redrawn(
        &self,
        truth: &Prediction,
        sizes: &[ErrorSize],
        generator: &mut Xoshiro256PlusPlus,
    ) -> Self {
        let levels = &truth.levels;
        let mut sizes = sizes.to_vec();
        for group in &self.groups {
            let ratio = group.variance_ratio(generator);
            for &(at, _) in &group.members {
                let mean = levels[at] * self.terms[at].datum.tested.unwrap_or(1.0);
                sizes[at] = sizes[at].scaled(ratio, mean);
            }
        }
        let data = self.terms.iter().zip(levels).zip(sizes);
        let terms = data.map(|((term, &level), size)| term.drawn(level, size, generator));
        let mut redrawn = Self {
            terms: terms.collect(),
            ..self.clone()
        };
        for (target, outcome) in redrawn.targets.iter_mut().zip(&truth.outcomes) {
            target.value = outcome + target.sd * generator.sample::<f64, _>(StandardNormal);
        }
        redrawn
    }
}
