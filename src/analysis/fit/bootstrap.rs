//! Intervals that allow for the chance in the epidemic itself, by a parametric bootstrap.
//!
//! The stochastic model is run at the estimate, measured with the same errors, and fitted again as
//! the data were. How far those refits stray from the estimate is how far it may be from the truth.

use rand::SeedableRng;
use rand_xoshiro::Xoshiro256PlusPlus;

use super::search::{FitPoint, Objective};
use super::simulator::MeanFieldSimulator;
use super::space::FreePath;
use super::stochastic::StochasticSimulator;
use super::tangent::Tangent;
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
    /// The true levels of the first replicates.
    pilot: Vec<Vec<f64>>,
}

impl<'a> Bootstrap<'a> {
    /// Makes the pilot runs. `None` if it was cancelled, or runs cannot be had.
    pub fn new(
        objective: Objective<'a>,
        mean_field: &MeanFieldSimulator,
        best: &'a FitPoint,
    ) -> Option<Self> {
        let control = JobControl {
            tick: &|| (),
            ..objective.control
        };
        let terms = &objective.likelihood.terms;
        let data: Vec<_> = terms.iter().map(|term| term.datum.clone()).collect();
        let runs = StochasticSimulator::new(mean_field, &best.values, &data, control)?;
        let pilot = control.each(0..PILOT_RUNS, |number| runs.levels(number, control))?;
        Some(Self {
            objective,
            best,
            runs,
            pilot,
        })
    }

    /// Whether the epidemic's own chance is worth allowing for, beside the errors of the data.
    pub fn chance_matters(&self) -> bool {
        let mut added = 0.0;
        for (at, term) in self.objective.likelihood.terms.iter().enumerate() {
            let levels: RunningMoments = self.pilot.iter().map(|levels| levels[at]).collect();
            let of_error = term.variance(self.best.prediction.levels[at], self.best.sizes[at]);
            added += levels.sd().powi(2) / of_error;
        }
        added > MATTERS
    }

    /// The estimate from the replicate with this number.
    fn refit(&self, number: u64, start: &Tangent) -> Option<Vec<f64>> {
        let Self {
            objective, best, ..
        } = *self;
        let levels = match self.pilot.get(number as usize) {
            Some(levels) => levels.clone(),
            None => self.runs.levels(number, objective.control)?,
        };
        let seed = objective.space.scenario.setup.seed;
        let mut generator = Xoshiro256PlusPlus::seed_from_u64(seed.rotate_left(32) ^ number);
        let likelihood = objective
            .likelihood
            .redrawn(&levels, &best.sizes, &mut generator);
        let found = start.refit(Objective {
            likelihood: &likelihood,
            tolerance: REFIT_TOLERANCE,
            ..objective
        });
        (!(objective.control.cancelled)()).then_some(found)
    }

    /// The basic bootstrap interval on each path's scale, stretched to hold the estimate. `None` if
    /// it was cancelled, or runs cannot be had.
    pub fn intervals(&self) -> Option<Vec<[f64; 2]>> {
        let control = self.objective.control;
        let start = Tangent::at(self.objective, self.best)?;
        let refits = control.each(0..REFITS, |number| self.refit(number, &start))?;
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
