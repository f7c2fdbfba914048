//! The data beside what a fitted model would observe: its own levels, with the data's errors added.

use rand::SeedableRng;
use rand_xoshiro::Xoshiro256PlusPlus;

use super::errors::ErrorSize;
use super::likelihood::Likelihood;
use super::simulator::DataSampler;
use crate::analysis::statistics::quantiles_of;
use crate::analysis::{Caveats, JobControl, QUANTILES, RunSource};
use crate::scenario::{Error, Observation, Scenario};

/// The runs behind the bands of a scenario that has no fit at hand.
const RUNS: u64 = 256;

/// One observable's data, and a band for them. A count for a period is a rate at its middle.
#[derive(Clone, Debug)]
pub struct ObservedSeries {
    pub observable: String,
    pub is_by_period: bool,
    pub data: Vec<(f64, f64)>,
    /// At each datum's time, the usual five quantiles of what might have been measured.
    pub band: Vec<(f64, [f64; 5])>,
}

fn point(datum: &Observation) -> (f64, f64) {
    match datum.since {
        Some(since) => (
            f64::midpoint(since, datum.time),
            datum.level() / (datum.time - since),
        ),
        None => (datum.time, datum.level()),
    }
}

impl ObservedSeries {
    /// Each series of `likelihood`. Each of `courses` has a level and an error's size for every datum.
    pub(super) fn all(
        likelihood: &Likelihood,
        courses: &[(Vec<f64>, Vec<ErrorSize>)],
        seed: u64,
    ) -> Vec<Self> {
        let mut generator = Xoshiro256PlusPlus::seed_from_u64(seed);
        let mut all = Vec::new();
        for indices in &likelihood.series {
            let first = &likelihood.terms[indices[0]].datum;
            let mut series = Self {
                observable: first.observable.clone(),
                is_by_period: first.since.is_some(),
                data: Vec::new(),
                band: Vec::new(),
            };
            for &at in indices {
                let term = &likelihood.terms[at];
                let measured = courses.iter().map(|(levels, sizes)| {
                    point(&term.drawn(levels[at], sizes[at], &mut generator).datum)
                        .1
                        .max(0.0)
                });
                let quantiles = quantiles_of(measured, QUANTILES.map(|(_, share)| share));
                series.data.push(point(&term.datum));
                series.band.push((point(&term.datum).0, quantiles));
            }
            series.band.sort_by(|a, b| a.0.total_cmp(&b.0));
            all.push(series);
        }
        all
    }

    /// The scenario's own data, against new runs from `source`. `None` if it was cancelled.
    pub fn of_runs(
        scenario: &Scenario,
        source: &RunSource,
        caveats: &mut Caveats,
        control: JobControl<'_>,
    ) -> Result<Option<Vec<Self>>, Error> {
        let likelihood = Likelihood::new(&scenario.data, Vec::new(), None, scenario, 0)?;
        let sampler = DataSampler::new(&likelihood.data(), scenario)?;
        let make = |run: u64| {
            Some(
                source
                    .begin(run)
                    .map(|mut it| sampler.levels(&mut it, control)),
            )
        };
        let Some(made) = control
            .each(0..RUNS, make)
            .filter(|_| !(control.cancelled)())
        else {
            return Ok(None);
        };
        let courses: Vec<_> = (made.into_iter())
            .filter_map(|levels| caveats.note_draw(levels).flatten())
            .map(|levels| {
                let sizes = likelihood.error_sizes(&levels);
                (levels, sizes)
            })
            .collect();
        Ok(Some(Self::all(&likelihood, &courses, scenario.setup.seed)))
    }
}
