//! Intervals that allow for the chance in the epidemic itself, by a parametric bootstrap.
//!
//! The stochastic model is run at the estimate, measured with the same errors, and fitted again as
//! the data were. How far those refits stray from the estimate is how far it may be from the truth.
//!
//! Refits that stray upwards mean that the truth may lie below, so the basic bootstrap reflects
//! their quantiles about the estimate. The scale of that reflection matters. A logarithmic one suits
//! a rate that multiplies, but can never reach 0; a linear one suits an effect that adds. The
//! profile likelihood chooses between them. An interval is never narrower than the profile's own.

use rand::SeedableRng;
use rand_xoshiro::Xoshiro256PlusPlus;
use rayon::prelude::*;

use super::profile::Profile;
use super::search::{FitPoint, Objective};
use super::simulator::{MeanFieldSimulator, Prediction};
use super::stochastic::StochasticSimulator;
use super::tangent::{Refit, Tangent};
use crate::analysis::statistics::student_t;
use crate::analysis::{JobControl, RunningMoments};

pub const REFITS: u64 = 200;
/// So many refits are enough if they are normal, which is assumed only where a run has
/// [`MANY_EVENTS`], no refit is at a bound, and the model is linear over all of them. Their sd gives
/// an interval's width to 7%, as the quantiles of all [`REFITS`] do.
const NORMAL_REFITS: u64 = 100;
const MANY_EVENTS: f64 = 1e6;
/// The 5th lowest and highest of 200 refits enclose a further one with probability 191/201, or 95%.
const TAIL: usize = 5;
/// Only the refits' quantiles are used, and 200 give those to no better than a tenth of an sd.
const REFIT_TOLERANCE: f64 = 1e-4;
/// The runs that show whether chance matters.
pub const PILOT_RUNS: u64 = 20;
/// Chance matters if, summed over the data, it adds this share of one datum's variance. The sum is
/// what counts, since a run that is early or late is so at every datum.
pub const CHANCE_MATTERS: f64 = 0.3;

/// The value of each path, by refit.
type RefitValues = Vec<Vec<f64>>;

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
        let data = objective.likelihood.data();
        let runs = StochasticSimulator::new(
            mean_field.space.scenario_at(&best.values).ok()?,
            &data,
            control,
        )?;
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
        let FitPoint {
            prediction, sizes, ..
        } = self.best;
        let likelihood = self.objective.likelihood;
        likelihood.added_variance(&self.pilot, &prediction.levels, sizes) > CHANCE_MATTERS
    }

    /// The estimate from the replicate with this number.
    fn refit(&self, number: u64, start: &Tangent) -> Option<Refit> {
        let Self {
            objective, best, ..
        } = *self;
        let levels = match self.pilot.get(number as usize) {
            Some(levels) => levels.clone(),
            None => self.runs.levels(number, objective.control)?,
        };
        let outcomes = best.prediction.outcomes.clone();
        let truth = Prediction { levels, outcomes };
        let seed = objective.space.scenario.setup.seed;
        let mut generator = Xoshiro256PlusPlus::seed_from_u64(seed.rotate_left(32) ^ number);
        let likelihood = objective
            .likelihood
            .redrawn(&truth, &best.sizes, &mut generator);
        let found = start.refit(Objective {
            likelihood: &likelihood,
            tolerance: REFIT_TOLERANCE,
            ..objective
        });
        (!(objective.control.cancelled)()).then_some(found)
    }

    /// The point that refits start from. It is the estimate, except that a path at a bound starts
    /// one standard error inside: at the bound, a search has no slope to follow.
    fn refit_start(&self, profile: Profile<'_>) -> Option<Tangent> {
        let mut values = self.best.values.clone();
        for (path, free) in self.objective.paths().iter().enumerate() {
            let value = profile.optimum.values[path];
            if let Some(bound) = free.bound_at(value) {
                let inside = profile.end(path, usize::from(bound == free.bounds[0]), 1.0);
                values[path] = if inside.is_finite() { inside } else { value };
            } else if values[path] == 0.0 {
                values[path] = value;
            }
        }
        Tangent::at(self.objective, &self.objective.point_at(values)?)
    }

    /// As many refits as the intervals need.
    fn refits(&self, start: &Tangent) -> Option<Vec<Refit>> {
        let control = self.objective.control;
        let mut refits = control.each(0..NORMAL_REFITS, |number| self.refit(number, start))?;
        let is_regular = |refit: &Refit| {
            let mut values = self.objective.paths().iter().zip(&refit.values);
            refit.is_linear && values.all(|(free, &value)| free.bound_at(value).is_none())
        };
        if self.runs.events < MANY_EVENTS || !refits.iter().all(is_regular) {
            refits.extend(control.each(NORMAL_REFITS..REFITS, |number| self.refit(number, start))?);
        }
        Some(refits)
    }

    /// The 95% interval of each path, and the values of the refits behind them. `None` if it was
    /// cancelled, or runs cannot be had.
    pub fn intervals(&self, profile: Profile<'_>) -> Option<(Vec<[f64; 2]>, RefitValues)> {
        let refits = self.refits(&self.refit_start(profile)?)?;
        let paths = self.objective.paths();
        let quantiles = |path: usize| {
            // The runs were made with whole counts, but the profile is centred on fractions.
            let shift = profile.optimum.values[path] - self.best.values[path];
            let [low, high] = paths[path].bounds;
            let values = refits.iter().map(|refit| refit.values[path] + shift);
            central_range(values.collect()).map(|end| end.clamp(low, high))
        };
        let mut intervals = profile.intervals()?;
        intervals
            .par_iter_mut()
            .enumerate()
            .for_each(|(path, interval)| {
                let free = &paths[path];
                let [below, above] = quantiles(path);
                let (low, high) = rayon::join(
                    || reflected(profile, path, above),
                    || reflected(profile, path, below),
                );
                *interval = [interval[0].min(low), interval[1].max(high)];
                // Refits that a bound stops do not show how far they would have strayed, so their
                // reflection is too near. The quantile of the free side stands in for it.
                let is_stopped = [below, above, interval[0], interval[1]]
                    .into_iter()
                    .any(|value| free.bound_at(value).is_some());
                if is_stopped {
                    *interval = [interval[0].min(below), interval[1].max(above)];
                }
            });
        let values = refits.into_iter().map(|refit| refit.values).collect();
        (!(self.objective.control.cancelled)()).then_some((intervals, values))
    }
}

/// A `quantile` of one path's refits, reflected about the optimum. It is the value that fits the
/// data as badly as the quantile does, kept between the linear and the logarithmic reflection.
fn reflected(profile: Profile<'_>, path: usize, quantile: f64) -> f64 {
    let centre = profile.optimum.values[path];
    let [low, high] = profile.objective.paths()[path].bounds;
    let linear = 2.0 * centre - quantile;
    let logarithmic = centre * centre / quantile;
    let scale_matters = low >= 0.0 && logarithmic - linear > 0.02 * (centre - quantile).abs();
    let mirrored = scale_matters.then(|| profile.mirror_image(path, quantile));
    let chosen = mirrored
        .flatten()
        .map_or(linear, |value| value.clamp(linear, logarithmic));
    chosen.clamp(low, high)
}

/// The range that holds a further refit with probability 95%: between order statistics if there are
/// all [`REFITS`] of them, and otherwise the prediction interval of a normal sample.
fn central_range(mut values: Vec<f64>) -> [f64; 2] {
    if values.len() == REFITS as usize {
        values.sort_by(f64::total_cmp);
        return [values[TAIL - 1], values[values.len() - TAIL]];
    }
    let moments: RunningMoments = values.into_iter().collect();
    let sd = moments.sd() * (1.0 + 1.0 / moments.count).sqrt();
    let reach = student_t(0.95, moments.count - 1.0) * sd;
    [moments.mean() - reach, moments.mean() + reach]
}
