//! Choosing between the mean field's likelihood and the stochastic model's, and how many runs the
//! second needs. Both are decided at the middle of a rough posterior, by counting and never by a clock.

use super::model::{LikelihoodMethod, PosteriorModel};
use super::sampler::Draw;
use super::weights::effective_size;
use crate::analysis::fit::bootstrap::{CHANCE_MATTERS, PILOT_RUNS};
use crate::analysis::fit::stochastic::{RunForm, StochasticSimulator};
use crate::analysis::{JobControl, RunningMoments};
use crate::scenario::{Method, Observation};

/// The likelihood is estimated this many times, to see how noisy it is.
const TRIALS: u64 = 32;
/// The estimates are steady enough if they are worth this share of as many exact ones. That is a
/// variance of about 0.6 in their logarithm.
const STEADY: f64 = 0.55;
pub const MOST_RUNS: u64 = 512;
/// A target with no sd is met to this share of the spread among runs, which widens a posterior by 5%.
const TARGET_TOLERANCE: f64 = 1.0 / 3.0;

impl PosteriorModel {
    /// The stochastic model at `centre`, in its quickest form. `None` if that cannot be found.
    pub fn simulator(&self, centre: &Draw, control: JobControl<'_>) -> Option<StochasticSimulator> {
        let mut scenario = self.scenario(&centre.scores).ok()?;
        scenario.set("method", "MeanField").ok()?;
        let mut data = self.data.clone();
        if !self.likelihood.targets.is_empty() {
            // A target may need the whole run, so the form must be quick for all of it.
            data.push(Observation::new(scenario.setup.end, "infected", 0.0));
        }
        StochasticSimulator::new(scenario, &data, control)
    }

    /// The sd of each target's outcome among runs at `centre`.
    fn target_spreads(
        &self,
        centre: &Draw,
        form: RunForm,
        control: JobControl<'_>,
    ) -> Option<Vec<f64>> {
        let method = LikelihoodMethod {
            form,
            runs: PILOT_RUNS,
        };
        let scenario = self.scenario(&centre.scores).ok()?;
        let runs = self.target_runs(&scenario, method, control)?.ok()?;
        // An outcome that is not random has one run, and so no sd.
        let spread = |at: usize| {
            runs.iter()
                .map(|run| run[at])
                .collect::<RunningMoments>()
                .sd()
                .max(0.0)
        };
        Some((0..self.likelihood.targets.len()).map(spread).collect())
    }

    /// Whether the epidemic's own chance is worth allowing for, beside the errors of the data and of
    /// any targets that state one. `None` if the runs cannot be had.
    pub fn chance_matters(
        &self,
        centre: &Draw,
        simulator: &StochasticSimulator,
        control: JobControl<'_>,
    ) -> Option<bool> {
        let mut added = 0.0;
        if !self.data.is_empty() {
            let pilot = control.each(0..PILOT_RUNS, |number| simulator.levels(number, control))?;
            let levels = &centre.evaluation.prediction.levels;
            added += self
                .likelihood
                .added_variance(&pilot, levels, &self.sizes(&centre.scores));
        }
        let targets = &self.likelihood.targets;
        if targets.iter().any(|target| target.has_own_sd) {
            let spreads = self.target_spreads(centre, simulator.form, control)?;
            let stated = targets
                .iter()
                .zip(spreads)
                .filter(|(target, _)| target.has_own_sd);
            added += stated
                .map(|(target, spread)| (spread / target.sd).powi(2))
                .sum::<f64>();
        }
        Some(added > CHANCE_MATTERS)
    }

    /// Gives each target that states no sd one that runs can meet.
    pub fn loosen_targets(&mut self, centre: &Draw, form: RunForm, control: JobControl<'_>) {
        if self
            .likelihood
            .targets
            .iter()
            .all(|target| target.has_own_sd)
        {
            return;
        }
        let spreads = self
            .target_spreads(centre, form, control)
            .unwrap_or_default();
        for (target, spread) in self.likelihood.targets.iter_mut().zip(spreads) {
            target.assume_sd_of_at_least(TARGET_TOLERANCE * spread);
        }
    }

    /// The method with the fewest runs that give a steady likelihood at `centre`. `None` if it was cancelled.
    pub fn with_enough_runs(
        &self,
        centre: &Draw,
        form: RunForm,
        control: JobControl<'_>,
    ) -> Option<LikelihoodMethod> {
        debug_assert!(form.method != Method::MeanField);
        let mut method = LikelihoodMethod {
            form,
            runs: if self.data.is_empty() { 1 } else { 4 },
        };
        while method.runs < MOST_RUNS {
            let estimate = |trial: u64| {
                let evaluation = self.evaluate(&centre.scores, trial, method, control)?;
                Some(evaluation.map_or(f64::NEG_INFINITY, |it| it.ln_likelihood))
            };
            if effective_size(&control.each(0..TRIALS, estimate)?) >= STEADY * TRIALS as f64 {
                break;
            }
            method.runs *= 2;
        }
        Some(method)
    }
}
