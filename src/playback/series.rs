//! The course of a run, as the charts draw it.

/// A quantity that the workbench follows over time.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Trend {
    Infected,
    Incidence,
    Pairs,
    Singles,
}

impl Trend {
    pub const ALL: [Self; 4] = [Self::Infected, Self::Incidence, Self::Pairs, Self::Singles];
    /// What is sampled for each. Incidence is the rise in `infections`.
    pub const OBSERVABLES: [&str; 4] = ["infected", "infections", "pairs", "singles"];

    pub fn name(self) -> &'static str {
        ["infected", "incidence", "pairs", "singles"][self as usize]
    }

    /// Turns samples of its observable into its values. Incidence is averaged over a fortieth of
    /// `span`, which is enough to see through the noise of single events.
    pub fn values(self, times: &[f64], samples: &[f64], span: f64) -> Vec<f64> {
        if self != Self::Incidence {
            return samples.into();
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
pub struct Series {
    pub times: Vec<f64>,
    /// By time, then trend.
    pub samples: Vec<[f64; 4]>,
}

impl Series {
    pub fn points(&self, trend: Trend, span: f64) -> Vec<(f64, f64)> {
        let samples: Vec<_> = self.samples.iter().map(|all| all[trend as usize]).collect();
        self.times
            .iter()
            .copied()
            .zip(trend.values(&self.times, &samples, span))
            .collect()
    }

    pub fn keep_before(&mut self, time: f64) {
        self.times
            .truncate(self.times.partition_point(|&sampled| sampled < time));
        self.samples.truncate(self.times.len());
    }
}
