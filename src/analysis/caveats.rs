//! What a reader must know before trusting a summary of many runs.
//!
//! A run that gives no value is left out of every mean. The runs that remain are then no fair
//! sample, so whoever summarises [`Measurement`]s also adds them to [`Caveats`], and reports those.

use crate::engine::Simulation;
use crate::scenario::Problem;

/// The outcome of one run.
#[derive(Clone, Debug)]
pub struct Measurement {
    /// NaN if the run stopped first or the outcome is undefined; infinity for a time that never came.
    pub value: f64,
    pub stopped: Option<Problem>,
    /// See [`Simulation::caution`].
    pub caution: Option<String>,
}

impl Measurement {
    /// The measurement of `value`, with any reason that `simulation` stopped or may mislead.
    pub fn of(value: f64, simulation: &Simulation) -> Self {
        let stopped = simulation.stopped().cloned();
        Self {
            value: if stopped.is_some() { f64::NAN } else { value },
            stopped,
            caution: simulation.caution(),
        }
    }
}

/// A tally, over many runs, of those that stopped, gave no value or came with a caution.
#[derive(Clone, Debug, Default)]
pub struct Caveats {
    runs: u64,
    stopped: u64,
    /// Runs that reached their end, but in which the outcome has no value.
    undefined: u64,
    first_stop: Option<Problem>,
    first_caution: Option<String>,
    /// The draws of uncertain paths that were tried, and those that made the model invalid.
    draws: u64,
    invalid: u64,
    first_invalid: Option<Problem>,
}

impl Caveats {
    /// Takes note of one run, and returns its value.
    pub fn note(&mut self, measurement: Measurement) -> f64 {
        let stopped = measurement.stopped.is_some();
        self.merge(&Self {
            runs: 1,
            stopped: stopped.into(),
            undefined: (measurement.value.is_nan() && !stopped).into(),
            first_stop: measurement.stopped,
            first_caution: measurement.caution,
            ..Self::default()
        });
        measurement.value
    }

    /// Takes note of one draw, and returns what it gave if it was valid.
    pub fn note_draw<T>(&mut self, drawn: Result<T, Problem>) -> Option<T> {
        self.draws += 1;
        if let Err(problem) = &drawn {
            self.invalid += 1;
            self.first_invalid.get_or_insert_with(|| problem.clone());
        }
        drawn.ok()
    }

    pub fn merge(&mut self, later: &Self) {
        self.draws += later.draws;
        self.invalid += later.invalid;
        if self.first_invalid.is_none() {
            self.first_invalid.clone_from(&later.first_invalid);
        }
        self.runs += later.runs;
        self.stopped += later.stopped;
        self.undefined += later.undefined;
        if self.first_stop.is_none() {
            self.first_stop.clone_from(&later.first_stop);
        }
        if self.first_caution.is_none() {
            self.first_caution.clone_from(&later.first_caution);
        }
    }

    /// Why the first invalid draw was so, or else why the first run that stopped did. A command that
    /// has either exits with 1.
    pub fn stopped(&self) -> Option<&Problem> {
        self.first_invalid.as_ref().or(self.first_stop.as_ref())
    }

    pub fn warnings(&self) -> Vec<String> {
        let mut warnings = Vec::new();
        let runs = self.runs;
        if self.invalid > 0 {
            warnings.push(format!(
                "{} of {} draws make the model invalid and are left out, so the result is for \
                 narrower ranges than `uncertain` gives",
                self.invalid, self.draws
            ));
        }
        if self.stopped > 0 {
            warnings.push(format!(
                "{} of {runs} runs stopped early and are left out, so the result is biased",
                self.stopped
            ));
        }
        if self.undefined > 0 {
            warnings.push(format!(
                "the outcome is undefined in {} of {runs} runs, which are left out",
                self.undefined
            ));
        }
        warnings.extend(self.first_caution.clone());
        warnings
    }
}
