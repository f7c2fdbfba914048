//! The course of a run, as the charts draw it.

use std::sync::Arc;

/// A quantity that the workbench follows over time.
#[derive(Clone, Debug, PartialEq)]
pub struct TrackedQuantity {
    /// An observable's.
    pub name: String,
    /// Whether it is shown as its rise in each unit of time.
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

    /// Those that every scenario has.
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

    /// Turns samples of its observable into its values. A rate is averaged over a fortieth of
    /// `span`, which is enough to see through the noise of single events.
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

#[derive(Clone, Debug, Default)]
pub struct TimeSeries {
    pub tracked: Arc<[TrackedQuantity]>,
    pub times: Vec<f64>,
    /// By time, then as `followed`.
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

    /// Nothing, if it has not been followed.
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
