//! Making many runs on all cores, with results in the order of their run numbers.

use std::ops::Range;
use std::sync::Arc;
use std::time::{Duration, Instant};

use rayon::prelude::*;

use crate::engine::{Budget, Plan, Simulation};

/// What a long job is given so that it can be cancelled, and can report each run that it finishes.
#[derive(Clone, Copy)]
pub struct JobControl<'a> {
    pub cancelled: &'a (dyn Fn() -> bool + Sync),
    pub tick: &'a (dyn Fn() + Sync),
}

impl JobControl<'_> {
    pub const NONE: Self = Self {
        cancelled: &|| false,
        tick: &|| (),
    };

    /// The same control, for work that is not counted as it finishes.
    pub fn quiet(self) -> Self {
        Self {
            tick: &|| (),
            ..self
        }
    }

    /// Does `job` for each number, in parallel, and returns the results in order. `None` if it was
    /// cancelled.
    pub fn each<T: Send>(
        self,
        numbers: Range<u64>,
        job: impl Fn(u64) -> Option<T> + Sync,
    ) -> Option<Vec<T>> {
        let one = |offset: usize| {
            let result = if (self.cancelled)() {
                None
            } else {
                job(numbers.start + offset as u64)
            };
            result.inspect(|_| (self.tick)())
        };
        (0..(numbers.end - numbers.start) as usize)
            .into_par_iter()
            .with_max_len(1)
            .map(one)
            .collect()
    }
}

/// A rough cost of one run, from as much of it as can be made in a moment.
pub fn seconds_per_run(plan: &Arc<Plan>) -> f64 {
    let started = Instant::now();
    let end = plan.scenario.setup.end;
    let mut simulation = Simulation::new(plan, 0);
    while !simulation.advance(end, &mut { Budget::SLICE }) {
        if started.elapsed() > Duration::from_millis(50) {
            let setup = &plan.scenario.setup;
            let share_made = (simulation.time() - setup.start_time) / setup.duration();
            return started.elapsed().as_secs_f64() / share_made.max(1e-15);
        }
    }
    started.elapsed().as_secs_f64()
}

/// Splits `runs` into batches that start small, so that first results come early, and that hold a
/// few megabytes at most when each run gives `values` numbers.
pub fn in_batches(runs: Range<u64>, values: usize) -> impl Iterator<Item = Range<u64>> {
    batches(runs, values, 2 * rayon::current_num_threads() as u64)
}

/// As [`in_batches`], but with large batches from the start, for when no early results are shown.
pub fn in_full_batches(runs: Range<u64>, values: usize) -> impl Iterator<Item = Range<u64>> {
    batches(runs, values, u64::MAX)
}

fn batches(runs: Range<u64>, values: usize, first_size: u64) -> impl Iterator<Item = Range<u64>> {
    let threads = rayon::current_num_threads() as u64;
    let most = ((1 << 20) / values.max(1) as u64).clamp(threads, 256 * threads);
    let mut start = runs.start;
    let mut size = first_size.min(most);
    std::iter::from_fn(move || {
        let batch = start..runs.end.min(start.saturating_add(size));
        start = batch.end;
        size = (2 * size).min(most);
        (!batch.is_empty()).then_some(batch)
    })
}
