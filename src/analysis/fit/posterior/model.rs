//! The likelihood of the data and targets at any scores, by the mean field or by runs.
//!
//! The first scores stand for the paths, each through its prior. Any others stand for the sizes of
//! errors that the data do not state.

use std::sync::Arc;

use super::filter::{ParticleFilter, no_number};
use super::sampler::Evaluation;
use super::weights::{ln_mean, resampled};
use crate::analysis::draws::reseeded;
use crate::analysis::fit::errors::ErrorSize;
use crate::analysis::fit::likelihood::Likelihood;
use crate::analysis::fit::simulator::{DataSampler, Prediction};
use crate::analysis::fit::stochastic::RunForm;
use crate::analysis::{JobControl, OutcomeReader};
use crate::scenario::uncertain::{Belief, PathPrior, UncertainSpace, normal_share};
use crate::scenario::{Method, Observation, Problem, Scenario};

/// How the model is run for one likelihood.
#[derive(Clone, Copy, Debug)]
pub struct LikelihoodMethod {
    pub form: RunForm,
    pub runs: u64,
}

impl LikelihoodMethod {
    pub const MEAN_FIELD: Self = Self {
        form: RunForm::as_written(Method::MeanField),
        runs: 1,
    };

    pub fn is_mean_field(self) -> bool {
        self.form.method == Method::MeanField
    }
}

pub struct PosteriorModel {
    pub priors: Vec<PathPrior>,
    pub space: UncertainSpace,
    pub likelihood: Likelihood,
    /// The data, in the order of the likelihood's terms.
    pub data: Vec<Observation>,
}

impl PosteriorModel {
    pub fn new(scenario: &Scenario, priors: Vec<PathPrior>, likelihood: Likelihood) -> Self {
        let beliefs = priors
            .iter()
            .map(|it| (it.path.clone(), Belief::Prior(it.prior)));
        Self {
            space: UncertainSpace::new(scenario, beliefs.collect()),
            data: likelihood.data(),
            priors,
            likelihood,
        }
    }

    pub fn dimensions(&self) -> usize {
        self.priors.len() + self.likelihood.unknown_sizes()
    }

    /// The value of each path.
    pub fn values(&self, scores: &[f64]) -> Vec<f64> {
        let paths = self.priors.iter().zip(&self.space.unknowns).zip(scores);
        paths
            .map(|((it, unknown), &score)| unknown.allowed(it.prior.quantile(normal_share(score))))
            .collect()
    }

    pub fn sizes(&self, scores: &[f64]) -> Vec<ErrorSize> {
        let shares = scores[self.priors.len()..]
            .iter()
            .copied()
            .map(normal_share);
        self.likelihood.sizes_at(shares)
    }

    pub fn scenario(&self, scores: &[f64]) -> Result<Scenario, Problem> {
        self.space.scenario_at(&self.values(scores))
    }

    /// See [`super::sampler::Evaluator`].
    pub fn evaluate(
        &self,
        scores: &[f64],
        number: u64,
        method: LikelihoodMethod,
        control: JobControl<'_>,
    ) -> Option<Result<Evaluation, Problem>> {
        let scenario = match self.scenario(scores) {
            Ok(scenario) => reseeded(scenario, number),
            Err(problem) => return Some(Err(problem)),
        };
        let of_data = self.of_data(&scenario, scores, method, control)?;
        let of_targets = self.of_targets(&scenario, method, control)?;
        let both = of_data.and_then(|of_data| Ok((of_data, of_targets?)));
        let evaluation = both.map(|((of_data, levels), (of_targets, outcomes))| Evaluation {
            ln_likelihood: of_data + of_targets,
            prediction: Arc::new(Prediction { levels, outcomes }),
        });
        Some(evaluation.map_err(|Problem { cause, fix, .. }| {
            let draw = self.space.in_words(&self.values(scores));
            Problem::new(format!("at the draw {draw}, {cause}"), fix)
        }))
    }

    /// The data's log-likelihood, and their levels.
    fn of_data(
        &self,
        scenario: &Scenario,
        scores: &[f64],
        method: LikelihoodMethod,
        control: JobControl<'_>,
    ) -> Option<Result<(f64, Vec<f64>), Problem>> {
        if self.data.is_empty() {
            return Some(Ok((0.0, Vec::new())));
        }
        let plan = method.form.plan(scenario);
        let Ok(sampler) = DataSampler::new(&self.data, &plan.scenario) else {
            return Some(Err(no_number(None)));
        };
        let filter = ParticleFilter {
            terms: &self.likelihood.terms,
            sizes: &self.sizes(scores),
            sampler: &sampler,
            runs: method.runs,
        };
        Some(
            filter
                .run(&plan, control)?
                .map(|it| (it.ln_likelihood, it.levels)),
        )
    }

    /// The targets' log-likelihood, and their outcomes in one run. They are read from runs of their own,
    /// since a peak or a mean has no one time at which a filter could weigh it.
    fn of_targets(
        &self,
        scenario: &Scenario,
        method: LikelihoodMethod,
        control: JobControl<'_>,
    ) -> Option<Result<(f64, Vec<f64>), Problem>> {
        if self.likelihood.targets.is_empty() {
            return Some(Ok((0.0, Vec::new())));
        }
        let mut runs = match self.target_runs(scenario, method, control)? {
            Ok(runs) => runs,
            Err(problem) => return Some(Err(problem)),
        };
        let ln_likelihood = |outcomes: &Vec<f64>| {
            let both = self.likelihood.targets.iter().zip(outcomes);
            -both
                .map(|(target, &found)| target.residual(found).powi(2))
                .sum::<f64>()
                / 2.0
        };
        let logs: Vec<f64> = runs.iter().map(ln_likelihood).collect();
        let mut generator = rand::SeedableRng::seed_from_u64(scenario.setup.seed);
        let chosen = resampled(&logs, 1, &mut generator)[0];
        Some(Ok((ln_mean(&logs), runs.swap_remove(chosen))))
    }

    /// The outcome of each target, in each run.
    pub fn target_runs(
        &self,
        scenario: &Scenario,
        method: LikelihoodMethod,
        control: JobControl<'_>,
    ) -> Option<Result<Vec<Vec<f64>>, Problem>> {
        let plan = RunForm::as_written(method.form.method).plan(&reseeded(scenario.clone(), 0));
        let outcomes = self.likelihood.targets.iter().map(|it| it.outcome.clone());
        let reader = OutcomeReader::new(plan, outcomes.collect(), None);
        let mut runs: Vec<Vec<f64>> = Vec::new();
        for run in 0..if reader.is_random() { method.runs } else { 1 } {
            let mut values = Vec::new();
            for (at, measurement) in reader
                .read(run, control)?
                .measurements
                .into_iter()
                .enumerate()
            {
                // An outcome that is the same in every run is measured in the first alone.
                let Some(measurement) = measurement else {
                    values.push(runs[0][at]);
                    continue;
                };
                values.push(reader.outcomes[at].capped(measurement.value));
                if !values[at].is_finite() {
                    return Some(Err(no_number(measurement.stopped.as_ref())));
                }
            }
            runs.push(values);
        }
        Some(Ok(runs))
    }
}
