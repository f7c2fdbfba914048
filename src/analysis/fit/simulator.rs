//! What a scenario gives for each datum and target, with its free paths at some values.

use std::sync::atomic::{AtomicU32, Ordering};

use super::FreePath;
use crate::analysis::{Control, Gauge, Outcome, Sampler};
use crate::engine::{Plan, Simulation};
use crate::model::Observable;
use crate::scenario::{Error, Method, Node, Observation, Problem, Scenario};

/// A datum without a file: an outcome, and the value that it should have.
#[derive(Clone, Debug)]
pub struct FitTarget {
    pub outcome: Outcome,
    pub value: f64,
}

impl FitTarget {
    /// Reads `OUTCOME=VALUE`, where the value may be a percentage.
    pub fn parse(text: &str, scenario: &Scenario) -> Result<Self, Error> {
        let wrong = || {
            Problem::new(
                format!("`{text}` is not a target"),
                "write OUTCOME=VALUE, as in prevalence=0.03 or growth_rate=0",
            )
        };
        let (name, value) = text.rsplit_once('=').ok_or_else(wrong)?;
        let (digits, divisor) = value
            .trim()
            .strip_suffix('%')
            .map_or((value, 1.0), |digits| (digits, 100.0));
        let value = digits
            .trim()
            .parse::<f64>()
            .ok()
            .filter(|value| value.is_finite())
            .ok_or_else(wrong)?
            / divisor;
        let outcome = Outcome::parse(name, scenario)?;
        if outcome.is_share() {
            return Err(Problem::new(
                "the mean field has no chance of extinction to fit",
                "aim at growth_rate=0, or use `sweep`",
            )
            .into());
        }
        Ok(Self { outcome, value })
    }

    /// In hundredths of the value aimed at, or in thousandths if that is 0.
    pub fn miss(&self, found: f64) -> f64 {
        (self.value - found)
            / if self.value == 0.0 {
                1e-3
            } else {
                self.value.abs() / 100.0
            }
    }
}

/// Where a datum lies in a sampler's values; and for a count for an interval, where that began.
#[derive(Clone, Copy, Debug)]
struct SampleIndex {
    at: usize,
    since: Option<usize>,
}

/// Reads the level of each datum off a run.
#[derive(Clone, Debug)]
pub struct DataSampler {
    pub sampler: Sampler,
    lookups: Vec<SampleIndex>,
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
        let lookup = |datum: &Observation| {
            let column = names.partition_point(|name| *name < datum.observable.as_str());
            let index =
                |time: f64| times.partition_point(|&earlier| earlier < time) * names.len() + column;
            SampleIndex {
                at: index(datum.time),
                since: datum.since.map(index),
            }
        };
        let lookups = data.iter().map(lookup).collect();
        let observables = names
            .iter()
            .map(|name| Observable::parse(name, scenario.layout()))
            .collect::<Result<_, _>>()?;
        Ok(Self {
            sampler: Sampler { times, observables },
            lookups,
        })
    }

    /// `None` if the run stopped or was cancelled.
    pub fn levels(&self, simulation: &mut Simulation, control: Control<'_>) -> Option<Vec<f64>> {
        let values = self
            .sampler
            .trace(simulation, control)
            .filter(|samples| samples.stopped.is_none())?
            .values;
        Some(
            self.lookups
                .iter()
                .map(|lookup| values[lookup.at] - lookup.since.map_or(0.0, |since| values[since]))
                .collect(),
        )
    }
}

#[derive(Clone, Debug)]
pub struct Prediction {
    /// By datum.
    pub levels: Vec<f64>,
    /// By target.
    pub outcomes: Vec<f64>,
}

pub struct MeanFieldSimulator {
    /// Under the mean field.
    pub scenario: Scenario,
    pub frees: Vec<FreePath>,
    pub aims: Vec<FitTarget>,
    pub reader: DataSampler,
    /// Values that take more slices of work than this are too extreme to be worth solving for.
    pub most_slices: u32,
}

impl MeanFieldSimulator {
    pub fn at(&self, values: &[f64]) -> Result<Scenario, Error> {
        let mut scenario = self.scenario.clone();
        scenario.set_all(
            self.frees
                .iter()
                .zip(values)
                .map(|(free, &value)| (&free.path, Node::from(value))),
        )?;
        Ok(scenario)
    }

    /// The same under a stochastic method, with whole people.
    pub fn stochastic_at(&self, values: &[f64], method: Method) -> Option<Scenario> {
        let mut scenario = self.at(values).ok()?;
        std::sync::Arc::make_mut(&mut scenario.setup).method = method;
        scenario.with_timeline(|entry| Some(entry.clone())).ok()
    }

    /// `None` if the values are invalid, give no number, or take too long; or if it was cancelled.
    pub fn predict(&self, values: &[f64], control: Control<'_>) -> Option<Prediction> {
        self.predict_counting(values, control, &AtomicU32::new(0))
    }

    pub fn predict_counting(
        &self,
        values: &[f64],
        control: Control<'_>,
        slices: &AtomicU32,
    ) -> Option<Prediction> {
        let gives_up =
            || slices.fetch_add(1, Ordering::Relaxed) > self.most_slices || (control.cancelled)();
        let control = Control {
            cancelled: &gives_up,
            ..Control::NONE
        };
        let plan = Plan::new(&self.at(values).ok()?);
        let levels = self
            .reader
            .levels(&mut Simulation::new(&plan, 0), control)?;
        let mut outcomes = Vec::new();
        if !self.aims.is_empty() {
            let gauge = Gauge::new(
                plan,
                self.aims.iter().map(|aim| aim.outcome.clone()).collect(),
                None,
            );
            for (outcome, measurement) in gauge
                .outcomes
                .iter()
                .zip(gauge.read(0, control)?.measurements)
            {
                outcomes.push(outcome.capped(measurement?.value));
            }
        }
        levels
            .iter()
            .chain(&outcomes)
            .all(|value| value.is_finite())
            .then_some(Prediction { levels, outcomes })
    }
}
