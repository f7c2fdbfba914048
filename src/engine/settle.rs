//! Following a mean field until it stops changing.

use super::Budget;
use super::mean_field::MeanField;
use super::phase::Phase;
use crate::model::{MAX_POPULATION, Model, Propensity, State};

/// A count is steady if it moves by less than this share while the time doubles.
const STEADY: f64 = 1e-7;
/// In that test a count is taken to be at least this large, so that one which dwindles to 0 can be
/// steady.
const FEWEST: f64 = 1e-3;
const LATEST: f64 = 1e13;
/// A mean field that oscillates for ever is given up after this many evaluations.
const MOST_EVALUATIONS: i64 = 2_000_000;

/// Where a mean field got to, and whether it had stopped changing there.
pub struct SteadyState {
    /// The last state that was reached, with its running totals at 0.
    pub state: State,
    pub is_steady: bool,
}

/// Where the mean field of `model` goes from `start`, if its rates stay as they are. `None` if it was cancelled.
pub fn settle(model: Model, start: State, cancelled: &dyn Fn() -> bool) -> Option<SteadyState> {
    let phase = Phase::new(model.frozen());
    let layout = phase.chain.layout();
    let per_capita = phase
        .chain
        .channels
        .iter()
        .filter(|channel| matches!(channel.rate, Propensity::PerCapita(_)));
    let slowest = per_capita
        .map(|channel| channel.coefficient)
        .fold(f64::INFINITY, f64::min);
    let mut until = (10.0 / slowest).clamp(1.0, LATEST / 100.0);
    let mut work_left = MOST_EVALUATIONS * phase.for_mean_field().tables.work() as i64;
    let mut last = start.counts.clone();
    let mut field = MeanField::new(phase.for_mean_field(), start, 0.0);
    let mut is_steady = false;
    while !is_steady && until < LATEST && work_left > 0 {
        if cancelled() {
            return None;
        }
        let mut budget = Budget::SLICE;
        let Ok(time) = field.advance(phase.for_mean_field(), until, &mut budget) else {
            break;
        };
        work_left -= Budget::SLICE.work - budget.work;
        let counts = &field.counts().counts;
        if layout.population(counts) > MAX_POPULATION {
            break;
        } else if time == until {
            let stays =
                |(now, before): (&f64, &f64)| (now - before).abs() <= STEADY * (now + FEWEST);
            is_steady = counts.iter().zip(&last).all(stays);
            last.clone_from(counts);
            until *= 2.0;
        }
    }
    let mut state = State::empty(layout);
    state.counts.clone_from(&field.counts().counts);
    Some(SteadyState { state, is_steady })
}
