//! Reading many outcomes, and a course to draw, from one pass through a run.

use crate::scenario::Scenario;
use std::sync::Arc;

use super::outcome::{OutcomeForm, Window};
use super::{JobControl, Measurement, Outcome, Sampler, Samples, Threshold};
use crate::engine::{Plan, Simulation};

/// Reads several outcomes, and the courses of some observables, from each run of a plan.
pub struct OutcomeReader {
    pub plan: Arc<Plan>,
    pub outcomes: Vec<Outcome>,
    pub drawn: Option<Sampler>,
    /// The times at which anything is read, in order and without repeats.
    stops: Vec<ReadingTime>,
}

/// A time at which something is read.
#[derive(Clone, Copy)]
struct ReadingTime {
    time: f64,
    is_sample: bool,
    is_drawn: bool,
}

/// What one run gave.
pub struct RunOutcomes {
    /// One measurement for each outcome. An outcome that is the same in every run is measured in
    /// run 0 alone.
    pub measurements: Vec<Option<Measurement>>,
    pub course: Samples,
}

impl OutcomeReader {
    pub fn new(plan: Arc<Plan>, outcomes: Vec<Outcome>, drawn: Option<Sampler>) -> Self {
        let stop = |time, is_sample, is_drawn| ReadingTime {
            time,
            is_sample,
            is_drawn,
        };
        let mut stops: Vec<ReadingTime> = outcomes
            .iter()
            .filter_map(Outcome::read_at)
            .map(|time| stop(time, false, false))
            .collect();
        if outcomes.iter().any(Outcome::is_sampled) {
            stops.extend(
                plan.scenario
                    .sample_times()
                    .into_iter()
                    .map(|time| stop(time, true, false)),
            );
        }
        stops.extend(
            drawn
                .iter()
                .flat_map(|sampler| &sampler.times)
                .map(|&time| stop(time, false, true)),
        );
        stops.sort_by(|a, b| a.time.total_cmp(&b.time));
        let merged = |same: &[ReadingTime]| {
            stop(
                same[0].time,
                same.iter().any(|it| it.is_sample),
                same.iter().any(|it| it.is_drawn),
            )
        };
        let stops = stops
            .chunk_by(|a, b| a.time == b.time)
            .map(merged)
            .collect();
        Self {
            plan,
            outcomes,
            drawn,
            stops,
        }
    }

    /// The same reader, for another setting of its scenario.
    pub fn of(&self, scenario: &Scenario) -> Self {
        Self::new(
            Plan::new(scenario),
            self.outcomes.clone(),
            self.drawn.clone(),
        )
    }

    pub fn is_random(&self) -> bool {
        self.outcomes
            .iter()
            .any(|outcome| outcome.is_random(&self.plan.scenario))
    }

    /// Makes the run numbered `run` and reads it. `None` if it was cancelled.
    pub fn read(&self, run: u64, control: JobControl<'_>) -> Option<RunOutcomes> {
        let mut simulation = Simulation::among_settings(&self.plan, run);
        let mut measurements = self.apart_from_course(&simulation, run, control)?;
        let mut so_far = vec![f64::NAN; self.outcomes.len()];
        // By outcome: how many samples its mean has taken in.
        let mut samples = vec![0.0; self.outcomes.len()];
        let mut values = Vec::new();
        for stop in &self.stops {
            simulation
                .run_to(stop.time, control.cancelled)
                .then_some(())?;
            if let Some(sampler) = self
                .drawn
                .as_ref()
                .filter(|_| stop.is_drawn && simulation.stopped().is_none())
            {
                values.extend(
                    sampler
                        .observables
                        .iter()
                        .map(|observable| simulation.observe(observable)),
                );
            }

            for (at, outcome) in self.outcomes.iter().enumerate() {
                let is_due = outcome.read_at() == Some(stop.time);
                let takes_sample = |window: &Window| stop.is_sample && window.contains(stop.time);
                match &outcome.form {
                    OutcomeForm::At(observable, _) if is_due => {
                        so_far[at] = simulation.observe(observable)
                    }
                    OutcomeForm::Extinction(infected) if is_due => {
                        so_far[at] = f64::from(simulation.observe(infected) < 0.5);
                    }
                    OutcomeForm::Peak(observable, window) if takes_sample(window) => {
                        so_far[at] = so_far[at].max(simulation.observe(observable));
                    }
                    OutcomeForm::Mean(observable, window) if takes_sample(window) => {
                        let earlier = if samples[at] > 0.0 { so_far[at] } else { 0.0 };
                        so_far[at] = simulation.observe(observable) + earlier;
                        samples[at] += 1.0;
                    }
                    OutcomeForm::At(..)
                    | OutcomeForm::Peak(..)
                    | OutcomeForm::Mean(..)
                    | OutcomeForm::Reach(_)
                    | OutcomeForm::Extinction(_)
                    | OutcomeForm::R0
                    | OutcomeForm::GrowthRate => {}
                }
                if is_due {
                    let value = so_far[at] / f64::max(samples[at], 1.0);
                    measurements[at] = Some(Measurement::of(value, &simulation));
                }
            }
        }
        let course = Samples {
            values,
            stopped: simulation.stopped().cloned(),
            caution: simulation.caution(),
        };
        Some(RunOutcomes {
            measurements,
            course,
        })
    }

    /// Measures the outcomes that are not read from the samples: those that need a run of their
    /// own, or no run.
    fn apart_from_course(
        &self,
        start: &Simulation,
        run: u64,
        control: JobControl<'_>,
    ) -> Option<Vec<Option<Measurement>>> {
        let mut threshold = None;
        let mut measurements = Vec::new();
        for outcome in &self.outcomes {
            if threshold.is_none()
                && run == 0
                && matches!(outcome.form, OutcomeForm::R0 | OutcomeForm::GrowthRate)
            {
                threshold = Some(Threshold::of(
                    &self.plan.scenario,
                    start.chain(),
                    start.state(),
                    control,
                )?);
            }
            let figure = |read: fn(&Threshold) -> f64| {
                let found = threshold.as_ref()?.as_ref();
                Some(Measurement {
                    value: found.map_or(f64::NAN, read),
                    stopped: found.err().cloned(),
                    caution: None,
                })
            };
            measurements.push(match &outcome.form {
                OutcomeForm::R0 => figure(|found| found.r0),
                OutcomeForm::GrowthRate => figure(|found| found.growth_rate),
                OutcomeForm::Reach(target) => {
                    let mut simulation = start.clone();
                    let time = target.first_time(
                        &mut simulation,
                        self.plan.scenario.setup.end,
                        control,
                    )?;
                    Some(Measurement::of(time, &simulation))
                }
                OutcomeForm::At(..)
                | OutcomeForm::Peak(..)
                | OutcomeForm::Mean(..)
                | OutcomeForm::Extinction(_) => None,
            });
        }
        Some(measurements)
    }

    /// For each outcome, its measurements in so many runs; or in one, if nothing is random.
    pub fn read_all(&self, runs: u64, control: JobControl<'_>) -> Option<Vec<Vec<Measurement>>> {
        let runs = if self.is_random() { runs } else { 1 };
        let mut by_outcome = vec![Vec::new(); self.outcomes.len()];
        for readout in control.each(0..runs, |run| self.read(run, control))? {
            for (all, measurement) in by_outcome.iter_mut().zip(readout.measurements) {
                all.extend(measurement);
            }
        }
        Some(by_outcome)
    }
}
