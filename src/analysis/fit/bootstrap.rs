//! Intervals that allow for the chance in the epidemic itself.
//!
//! The stochastic model is run at the estimate, measured with the same errors, and fitted again as
//! the data were. How far those fits stray from the estimate is how far it may be from the truth.

use std::sync::Arc;

use rand::SeedableRng;
use rand_xoshiro::Xoshiro256PlusPlus;

use super::errors::LikelihoodTerm;
use super::search::{FitPoint, Objective};
use crate::analysis::quantiles::QuantileSketch;
use crate::analysis::{Control, Moments};
use crate::engine::{Plan, Simulation};
use crate::model::Observable;
use crate::scenario::Method;

pub const REFITS: u64 = 200;
/// Only the refits' quantiles are used, and 200 give those to no better than a tenth of an sd.
const REFIT_TOLERANCE: f64 = 1e-4;
const PILOT_RUNS: u64 = 20;
/// The runs that are tried for each one that takes off.
const ATTEMPTS: u64 = 200;
/// Past this many events in a run, leaps stand in for the exact method.
const MOST_EXACT_EVENTS: f64 = 3e6;
/// Chance matters if, summed over the data, it adds this share of one datum's variance. The sum is
/// what counts, since a run that is early or late is so at every datum.
const MATTERS: f64 = 0.3;

pub struct Bootstrap<'a> {
    objective: Objective<'a>,
    best: &'a FitPoint,
    plan: Arc<Plan>,
    infections: Observable,
    /// The infections of a run that has taken off; 0 if the fitted epidemic does not.
    taken_off: f64,
}

impl<'a> Bootstrap<'a> {
    pub fn new(objective: Objective<'a>, best: &'a FitPoint) -> Option<Self> {
        let predictor = objective.predictor;
        let mut smooth = Simulation::new(&Plan::new(&predictor.at(&best.values).ok()?), 0);
        let [infected, infections] =
            ["infected", "infections"].map(|name| Observable::parse(name, smooth.layout()).ok());
        let first_cases = smooth.observe(&infected?);
        predictor.reader.levels(&mut smooth, objective.control)?;
        let infections = infections?;
        let in_all = smooth.observe(&infections);
        let method = if smooth.state().events > MOST_EXACT_EVENTS {
            Method::Leap
        } else {
            Method::Exact
        };
        let plan = Plan::new(&predictor.stochastic_at(&best.values, method)?);
        let taken_off = if in_all > 10.0 * first_cases.max(1.0) {
            in_all / 10.0
        } else {
            0.0
        };
        Some(Self {
            objective,
            best,
            plan,
            infections,
            taken_off,
        })
    }

    pub fn selects_runs(&self) -> bool {
        self.taken_off > 0.0
    }

    /// The true levels of the replicate with this number.
    fn levels(&self, number: u64, control: Control<'_>) -> Option<Vec<f64>> {
        for attempt in 0..ATTEMPTS {
            let mut simulation = Simulation::new(&self.plan, number * ATTEMPTS + attempt);
            let levels = self
                .objective
                .predictor
                .reader
                .levels(&mut simulation, control)?;
            if simulation.observe(&self.infections) >= self.taken_off {
                return Some(levels);
            }
        }
        None
    }

    pub fn chance_matters(&self) -> Option<bool> {
        let control = Control {
            tick: &|| (),
            ..self.objective.control
        };
        let runs = control.each(0..PILOT_RUNS, |number| self.levels(number, control))?;
        let share = |(at, measured): (usize, &LikelihoodTerm)| {
            let by_chance = runs
                .iter()
                .map(|levels| levels[at])
                .collect::<Moments>()
                .sd()
                .powi(2);
            by_chance / measured.variance(self.best.prediction.levels[at], &self.best.scatter)
        };
        Some(
            self.objective
                .data
                .iter()
                .enumerate()
                .map(share)
                .sum::<f64>()
                > MATTERS,
        )
    }

    fn refit(&self, number: u64) -> Option<Vec<f64>> {
        let levels = self.levels(number, self.objective.control)?;
        let mut generator = Xoshiro256PlusPlus::seed_from_u64(
            self.plan.scenario.setup.seed.rotate_left(32) ^ number,
        );
        let drawn = |(measured, level): (&LikelihoodTerm, f64)| {
            measured.drawn(level, &self.best.scatter, &mut generator)
        };
        let data: Vec<LikelihoodTerm> = self.objective.data.iter().zip(levels).map(drawn).collect();
        let objective = Objective {
            data: &data,
            watch: &|_| (),
            tolerance: REFIT_TOLERANCE,
            ..self.objective
        };
        let start = objective.judged(self.best.values.clone(), self.best.prediction.clone());
        let found = objective.descend(start, None);
        (!(objective.control.cancelled)()).then_some(found.values)
    }

    /// The basic bootstrap interval on each path's scale, stretched to hold the estimate. `None` if
    /// it was cancelled, or runs cannot be had.
    pub fn intervals(&self) -> Option<Vec<[f64; 2]>> {
        let refits = self
            .objective
            .control
            .each(0..REFITS, |number| self.refit(number))?;
        let interval = |(path, free): (usize, &super::FreePath)| {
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
                .predictor
                .frees
                .iter()
                .enumerate()
                .map(interval)
                .collect(),
        )
    }
}
