//! How many events a run will have, estimated before it is made.
//!
//! The rate at the start can mislead by a hundred times either way: everyone may be single at first,
//! or the population may grow. The mean field counts the expected events as it goes, so it is asked.

use crate::engine::{Budget, Plan, Simulation};

/// If the starting rate gives fewer events than this, the run is taken to be small.
const FEW_EVENTS: f64 = 1e6;
/// The mean field gets this many slices of work, a few milliseconds each.
const MOST_SLICES: u32 = 30;

/// The events expected in the run that `start` begins. Concurrent partnerships are estimated by the
/// same model without them.
pub fn expected_events(start: &Simulation) -> f64 {
    let end = start.plan().scenario.setup.end;
    let at_present_rate = |run: &Simulation| {
        run.state().events + run.chain().total_rate(run.state()) * (end - run.time())
    };
    let rough = at_present_rate(start);
    if rough < FEW_EVENTS {
        return rough;
    }
    let Ok(smooth) = start.plan().scenario.as_mean_field_of_counts() else {
        return rough;
    };
    let mut field = Simulation::new(&Plan::new(&smooth), 0);
    for _ in 0..MOST_SLICES {
        if field.advance(end, &mut { Budget::SLICE }) {
            return field.state().events;
        }
    }
    at_present_rate(&field)
}
