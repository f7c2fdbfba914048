//! What the mean field predicts for each datum and target, given values for the free paths.

use std::sync::atomic::{AtomicU32, Ordering};

use super::space::ParameterSpace;
use crate::analysis::{JobControl, Outcome, OutcomeReader, Sampler};
use crate::engine::{Plan, Simulation};
use crate::model::Observable;
use crate::scenario::{Error, Observation, Scenario};

/// A datum's index in a sampler's values. A count for a period also has that of the period's start.
#[derive(Clone, Copy, Debug)]
struct SampleIndex {
    at: usize,
    since: Option<usize>,
}

/// Reads the level of each datum off a run.
#[derive(Clone, Debug)]
pub struct DataSampler {
    pub sampler: Sampler,
    indices: Vec<SampleIndex>,
}

impl DataSampler {
    pub fn new(data: &[Observation], scenario: &Scenario) -> Result<Self, Error> {
        let mut times: Vec<f64> = data
            .iter()
            .flat_map(|datum| datum.since.into_iter().chain([datum.time]))
            .collect();
        times.sort_by(f64::total_cmp);
        times.dedup();
        let mut names: Vec<&str> = data.iter().map(|datum| datum.observable.as_str()).collect();
        names.sort_unstable();
        names.dedup();
        let place = |datum: &Observation| {
            let column = names.partition_point(|name| *name < datum.observable.as_str());
            let index =
                |time: f64| times.partition_point(|&earlier| earlier < time) * names.len() + column;
            SampleIndex {
                at: index(datum.time),
                since: datum.since.map(index),
            }
        };
        let indices = data.iter().map(place).collect();
        let observables = names
            .iter()
            .map(|name| Observable::parse(name, scenario.layout()))
            .collect::<Result<_, _>>()?;
        Ok(Self {
            sampler: Sampler { times, observables },
            indices,
        })
    }

    /// The model's value for each datum. `None` if the run stopped or was cancelled.
    pub fn levels(&self, simulation: &mut Simulation, control: JobControl<'_>) -> Option<Vec<f64>> {
        let values = self
            .sampler
            .trace(simulation, control)
            .filter(|samples| samples.stopped.is_none())?
            .values;
        Some(
            (0..self.indices.len())
                .map(|datum| self.level(datum, &values))
                .collect(),
        )
    }

    /// The level of the datum with this index, from a run's values up to its time.
    pub fn level(&self, datum: usize, values: &[f64]) -> f64 {
        let SampleIndex { at, since } = self.indices[datum];
        values[at] - since.map_or(0.0, |since| values[since])
    }

    /// For each of the sampler's times, the indices of the data that end at it.
    pub fn due(&self) -> Vec<Vec<usize>> {
        let mut due = vec![Vec::new(); self.sampler.times.len()];
        for (datum, index) in self.indices.iter().enumerate() {
            due[index.at / self.sampler.observables.len()].push(datum);
        }
        due
    }
}

/// The model's counterpart of everything that is fitted.
#[derive(Clone, Debug, Default)]
pub struct Prediction {
    /// One for each datum.
    pub levels: Vec<f64>,
    /// One for each target.
    pub outcomes: Vec<f64>,
}

impl Prediction {
    /// The levels, and then the outcomes.
    pub fn numbers(&self) -> impl Iterator<Item = f64> {
        self.levels.iter().chain(&self.outcomes).copied()
    }

    pub fn numbers_mut(&mut self) -> impl Iterator<Item = &mut f64> {
        self.levels.iter_mut().chain(&mut self.outcomes)
    }
}

/// Anything that predicts the data and targets from values for the free paths.
pub trait Simulator: Sync {
    /// `None` if the values are invalid, give no number, or take too long; or if it was cancelled.
    fn predict(&self, values: &[f64], control: JobControl<'_>) -> Option<Prediction>;
}

pub struct MeanFieldSimulator {
    pub space: ParameterSpace,
    pub sampler: DataSampler,
    /// The outcomes of the targets.
    outcomes: Vec<Outcome>,
    /// A solve that takes more slices of work than this is given up, as its values are too extreme.
    most_slices: u32,
}

impl MeanFieldSimulator {
    pub fn new(space: ParameterSpace, sampler: DataSampler, outcomes: Vec<Outcome>) -> Self {
        Self {
            space,
            sampler,
            outcomes,
            most_slices: u32::MAX,
        }
    }

    /// Limits each later solve to about 30 times the work of one at the scenario's own values.
    pub fn limit_work(&mut self, control: JobControl<'_>) {
        let slices = AtomicU32::new(0);
        self.predict_counting(&self.space.start(), control, &slices);
        self.most_slices = 100 + 30 * slices.load(Ordering::Relaxed);
    }

    fn predict_counting(
        &self,
        values: &[f64],
        control: JobControl<'_>,
        slices: &AtomicU32,
    ) -> Option<Prediction> {
        let gives_up =
            || slices.fetch_add(1, Ordering::Relaxed) > self.most_slices || (control.cancelled)();
        let control = JobControl {
            cancelled: &gives_up,
            ..JobControl::NONE
        };
        let plan = Plan::new(&self.space.scenario_at(values).ok()?);
        let levels = self
            .sampler
            .levels(&mut Simulation::new(&plan, 0), control)?;
        let mut outcomes = Vec::new();
        if !self.outcomes.is_empty() {
            let gauge = OutcomeReader::new(plan, self.outcomes.clone(), None);
            let measurements = gauge.read(0, control)?.measurements;
            for (outcome, measurement) in self.outcomes.iter().zip(measurements) {
                outcomes.push(outcome.capped(measurement?.value));
            }
        }
        let is_finite = levels.iter().chain(&outcomes).all(|it| it.is_finite());
        is_finite.then_some(Prediction { levels, outcomes })
    }
}

impl Simulator for MeanFieldSimulator {
    fn predict(&self, values: &[f64], control: JobControl<'_>) -> Option<Prediction> {
        self.predict_counting(values, control, &AtomicU32::new(0))
    }
}
