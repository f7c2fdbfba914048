//! Intervals that allow for the chance in the epidemic itself, by a parametric bootstrap.
//!
//! The stochastic model is run at the estimate, measured with the same errors, and fitted again as
//! the data were. How far those refits stray from the estimate is how far it may be from the truth.

use rand::SeedableRng;
use rand_xoshiro::Xoshiro256PlusPlus;

use super::search::{FitPoint, Objective};
use super::space::FreePath;
use super::stochastic::StochasticSimulator;
use crate::analysis::quantiles::QuantileSketch;
use crate::analysis::{JobControl, RunningMoments};

pub const REFITS: u64 = 200;
/// Only the refits' quantiles are used, and 200 give those to no better than a tenth of an sd.
const REFIT_TOLERANCE: f64 = 1e-4;
/// The runs that show whether chance matters.
const PILOT_RUNS: u64 = 20;
/// Chance matters if, summed over the data, it adds this share of one datum's variance. The sum is
/// what counts, since a run that is early or late is so at every datum.
const MATTERS: f64 = 0.3;

pub struct Bootstrap<'a> {
    objective: Objective<'a>,
    best: &'a FitPoint,
    pub runs: StochasticSimulator,
}

impl<'a> Bootstrap<'a> {
    pub fn new(objective: Objective<'a>, best: &'a FitPoint) -> Option<Self> {
        let terms = &objective.likelihood.terms;
        let data: Vec<_> = terms.iter().map(|term| term.datum.clone()).collect();
        let runs =
            StochasticSimulator::new(objective.simulator, &best.values, &data, objective.control)?;
        Some(Self {
            objective,
            best,
            runs,
        })
    }

    /// Whether the epidemic's own chance is worth allowing for, beside the errors of the data.
    pub fn chance_matters(&self) -> Option<bool> {
        let control = JobControl {
            tick: &|| (),
            ..self.objective.control
        };
        let runs = control.each(0..PILOT_RUNS, |number| self.runs.levels(number, control))?;
        let mut added = 0.0;
        for (at, term) in self.objective.likelihood.terms.iter().enumerate() {
            let levels: RunningMoments = runs.iter().map(|levels| levels[at]).collect();
            let of_error = term.variance(self.best.prediction.levels[at], self.best.sizes[at]);
            added += levels.sd().powi(2) / of_error;
        }
        Some(added > MATTERS)
    }

    /// The estimate from the replicate with this number.
    fn refit(&self, number: u64) -> Option<Vec<f64>> {
        let Self {
            objective, best, ..
        } = *self;
        let levels = self.runs.levels(number, objective.control)?;
        let seed = objective.simulator.space.scenario.setup.seed;
        let mut generator = Xoshiro256PlusPlus::seed_from_u64(seed.rotate_left(32) ^ number);
        let likelihood = objective
            .likelihood
            .redrawn(&levels, &best.sizes, &mut generator);
        let objective = Objective {
            likelihood: &likelihood,
            tolerance: REFIT_TOLERANCE,
            ..objective
        };
        let start = objective.point_with(best.values.clone(), best.prediction.clone());
        let found = objective.descend(start, &[]);
        (!(objective.control.cancelled)()).then_some(found.values)
    }

    /// The basic bootstrap interval on each path's scale, stretched to hold the estimate. `None` if
    /// it was cancelled, or runs cannot be had.
    pub fn intervals(&self) -> Option<Vec<[f64; 2]>> {
        let control = self.objective.control;
        let refits = control.each(0..REFITS, |number| self.refit(number))?;
        let interval = |(path, free): (usize, &FreePath)| {
            let estimate = free.scale(self.best.values[path]);
            let mut strays = QuantileSketch::new(usize::MAX);
            for values in &refits {
                strays.add(free.scale(values[path]) - estimate);
            }
            let [below, above] = strays.quantiles([0.025, 0.975]);
            [estimate - above.max(0.0), estimate - below.min(0.0)].map(|scale| free.unscaled(scale))
        };
        Some(
            self.objective
                .paths()
                .iter()
                .enumerate()
                .map(interval)
                .collect(),
        )
    }
}
