//! The time series of a run, as the charts draw them.

use std::sync::Arc;

/// A quantity that the workbench records over time.
#[derive(Clone, Debug, PartialEq)]
pub struct TrackedQuantity {
    /// The name of an observable.
    pub name: String,
    /// Whether the observable is a running total, to be shown as its rise in each unit of time.
    pub is_rate: bool,
}

impl TrackedQuantity {
    pub fn level(name: &str) -> Self {
        Self {
            name: name.into(),
            is_rate: false,
        }
    }

    pub fn incidence() -> Self {
        Self {
            name: "infections".into(),
            is_rate: true,
        }
    }

    /// The four quantities of the sparklines, which are tracked in every scenario.
    pub fn trends() -> [Self; 4] {
        [
            Self::level("infected"),
            Self::incidence(),
            Self::level("pairs"),
            Self::level("singles"),
        ]
    }

    pub fn label(&self) -> String {
        match self.name.strip_prefix("infections") {
            _ if !self.is_rate => self.name.clone(),
            Some(rest) => format!("incidence{rest}"),
            None => format!("rate of {}", self.name),
        }
    }

    /// Turns samples of the observable into values of this quantity. A rate is averaged over a
    /// fortieth of `span`, which is enough to smooth out single events.
    pub fn values(&self, times: &[f64], samples: Vec<f64>, span: f64) -> Vec<f64> {
        if !self.is_rate {
            return samples;
        }
        let rise = |at: usize| {
            let from = times
                .partition_point(|&time| time < times[at] - span / 39.9)
                .min(at.saturating_sub(1));
            (samples[at] - samples[from]) / (times[at] - times[from])
        };
        (0..samples.len()).map(rise).collect()
    }
}

/// Samples of several quantities at the same times.
#[derive(Clone, Debug, Default)]
pub struct TimeSeries {
    pub tracked: Arc<[TrackedQuantity]>,
    pub times: Vec<f64>,
    /// A row for each time, with a sample for each of `tracked`.
    samples: Vec<Arc<[f64]>>,
}

impl TimeSeries {
    pub fn new(tracked: Arc<[TrackedQuantity]>) -> Self {
        Self {
            tracked,
            ..Self::default()
        }
    }

    pub fn push(&mut self, time: f64, sample: impl Iterator<Item = f64>) {
        self.times.push(time);
        self.samples.push(sample.collect());
    }

    /// The times and values of one quantity, or none if it is not tracked. `span` is the chart's
    /// length of time, which sets how much a rate is smoothed.
    pub fn points(&self, wanted: &TrackedQuantity, span: f64) -> Vec<(f64, f64)> {
        let Some(column) = self.tracked.iter().position(|tracked| tracked == wanted) else {
            return Vec::new();
        };
        let samples = self.samples.iter().map(|all| all[column]).collect();
        self.times
            .iter()
            .copied()
            .zip(wanted.values(&self.times, samples, span))
            .collect()
    }

    pub fn keep_before(&mut self, time: f64) {
        self.times
            .truncate(self.times.partition_point(|&sampled| sampled < time));
        self.samples.truncate(self.times.len());
    }

    /// Drops every other sample.
    pub fn thin(&mut self) {
        self.times = self.times.iter().copied().step_by(2).collect();
        self.samples = self.samples.iter().step_by(2).cloned().collect();
    }
}
