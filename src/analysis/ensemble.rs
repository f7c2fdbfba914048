//! Sampling runs on a grid of times, and summarising them.

use rayon::prelude::*;

use super::quantiles::QuantileSketch;
use super::{JobControl, RunningMoments, Summary};
use crate::engine::Simulation;
use crate::model::Observable;
use crate::scenario::{Error, Problem, Scenario, limits};

/// Reads a list of observables from a run, at a list of times.
#[derive(Clone, Debug)]
pub struct Sampler {
    pub times: Vec<f64>,
    pub observables: Vec<Observable>,
}

/// The samples of one run.
pub struct Samples {
    /// The values, by time and then observable. The list is short if the run stopped early.
    pub values: Vec<f64>,
    pub stopped: Option<Problem>,
    /// See [`Simulation::caution`].
    pub caution: Option<String>,
}

impl Sampler {
    /// A sampler for the named observables, at the scenario's own sample times.
    pub fn new(scenario: &Scenario, names: &[&str]) -> Result<Self, Error> {
        let parse = |name: &&str| {
            Observable::parse(name, scenario.layout()).map_err(|problem| match super::Outcome::parse(name, scenario) {
Ok(_) => crate::scenario::Problem::new(format!("`{name}` sums up a whole run, and this command gives values over time"), "observe the quantity itself, and choose times with --until and --every; `compare` and `sweep` take it as it is"),
Err(_) => problem.into(),
})
        };
        let observables = names.iter().map(parse);
        Ok(Self {
            times: scenario.sample_times(),
            observables: observables.collect::<Result<_, _>>()?,
        })
    }

    /// A sampler at evenly spaced times from `start` to `end`, enough to draw a curve. Names that
    /// the scenario lacks are left out.
    pub fn evenly(scenario: &Scenario, names: &[&str], start: f64, end: f64) -> Self {
        let times = (0..=120)
            .map(|step| start + (end - start) * f64::from(step) / 120.0)
            .collect();
        Self {
            times,
            observables: Observable::standard(names.iter().copied(), scenario.layout()),
        }
    }

    pub fn values_per_run(&self) -> usize {
        self.times.len() * self.observables.len()
    }

    /// Runs `simulation` through the sample times. `None` if it was cancelled.
    pub fn trace(&self, simulation: &mut Simulation, control: JobControl<'_>) -> Option<Samples> {
        let mut values = Vec::with_capacity(self.values_per_run());
        for &time in &self.times {
            simulation.run_to(time, control.cancelled).then_some(())?;
            if simulation.stopped().is_some() {
                break;
            }
            values.extend(
                self.observables
                    .iter()
                    .map(|observable| simulation.observe(observable)),
            );
        }
        Some(Samples {
            values,
            stopped: simulation.stopped().cloned(),
            caution: simulation.caution(),
        })
    }
}

/// Summaries by time and observable. Runs are folded in one by one, so that the result does not
/// depend on how they were batched.
pub struct Summaries {
    cells: Vec<(RunningMoments, QuantileSketch)>,
    width: usize,
    pub runs: u64,
    /// Why the summaries end early, if they do: they reach only as far as every run did.
    pub stopped: Option<Problem>,
}

impl Summaries {
    /// The memory allowed for all the quantile sketches together.
    const BYTES: usize = 110 << 20;

    pub fn new(sampler: &Sampler) -> Result<Self, Error> {
        let cells = sampler.values_per_run();
        if cells > limits::SUMMARIES {
            let cause = format!(
                "{cells} summaries (times × observables) are past the limit of {}",
                limits::SUMMARIES
            );
            return Err(Problem::new(cause, "sample less often, or observe less").into());
        }
        let capacity = (Self::BYTES / 24 / cells.max(1)).max(64);
        let cells = vec![(RunningMoments::default(), QuantileSketch::new(capacity)); cells];
        Ok(Self {
            cells,
            width: sampler.observables.len(),
            runs: 0,
            stopped: None,
        })
    }

    pub fn add(&mut self, traces: &[Samples]) {
        for trace in traces {
            if trace.values.len() < self.cells.len() {
                self.cells.truncate(trace.values.len());
                self.stopped.clone_from(&trace.stopped);
            }
        }
        self.cells
            .par_iter_mut()
            .enumerate()
            .for_each(|(at, (moments, sketch))| {
                for trace in traces {
                    moments.add(trace.values[at]);
                    sketch.add(trace.values[at]);
                }
            });
        self.runs += traces.len() as u64;
    }

    /// For each observable, a summary for each time.
    pub fn by_observable(&self) -> Vec<Vec<Summary>> {
        let series = |first| {
            self.cells
                .iter()
                .skip(first)
                .step_by(self.width)
                .map(|(m, t)| Summary::new(m, t))
                .collect()
        };
        (0..self.width).into_par_iter().map(series).collect()
    }

    /// Whether any quantile is approximate.
    pub fn is_pooled(&self) -> bool {
        self.cells.iter().any(|(_, sketch)| sketch.pooled)
    }
}
