//! Runs of the stochastic model at one point of the parameter space, read as the data were.

use std::sync::Arc;

use super::simulator::{DataSampler, MeanFieldSimulator};
use crate::analysis::JobControl;
use crate::engine::{Plan, Simulation};
use crate::model::Observable;
use crate::scenario::{Method, Scenario};

/// The most runs that are tried for each one that takes off.
const ATTEMPTS: u64 = 200;
/// Past this many events in a run, leaps stand in for the exact method.
const MOST_EXACT_EVENTS: f64 = 3e6;

pub struct StochasticSimulator<'a> {
    sampler: &'a DataSampler,
    plan: Arc<Plan>,
    infections: Observable,
    /// A run has taken off if it has this many infections. It is 0 if the mean field does not.
    taken_off: f64,
}

impl<'a> StochasticSimulator<'a> {
    /// `None` if the model cannot be run at `values`, or it was cancelled.
    pub fn new(
        mean_field: &'a MeanFieldSimulator,
        values: &[f64],
        control: JobControl<'_>,
    ) -> Option<Self> {
        let sampler = &mean_field.sampler;
        let scenario = mean_field.space.scenario_at(values).ok()?;
        let mut smooth = Simulation::new(&Plan::new(&scenario), 0);
        let infected = Observable::parse("infected", smooth.layout()).ok()?;
        let infections = Observable::parse("infections", smooth.layout()).ok()?;
        let first_cases = smooth.observe(&infected);
        sampler.levels(&mut smooth, control)?;
        let in_all = smooth.observe(&infections);
        let takes_off = in_all > 10.0 * first_cases.max(1.0);
        let method = if smooth.state().events > MOST_EXACT_EVENTS {
            Method::Leap
        } else {
            Method::Exact
        };
        Some(Self {
            sampler,
            plan: Plan::new(&with_method(&scenario, method)?),
            infections,
            taken_off: if takes_off { in_all / 10.0 } else { 0.0 },
        })
    }

    /// Whether runs that die out early are left out.
    pub fn selects_runs(&self) -> bool {
        self.taken_off > 0.0
    }

    /// The true level of each datum in the replicate with this number.
    pub fn levels(&self, number: u64, control: JobControl<'_>) -> Option<Vec<f64>> {
        for attempt in 0..ATTEMPTS {
            let mut simulation = Simulation::new(&self.plan, number * ATTEMPTS + attempt);
            let levels = self.sampler.levels(&mut simulation, control)?;
            if simulation.observe(&self.infections) >= self.taken_off {
                return Some(levels);
            }
        }
        None
    }
}

/// Unlike `Scenario::set`, this accepts fractions of people, which a run then rounds.
fn with_method(scenario: &Scenario, method: Method) -> Option<Scenario> {
    let mut scenario = scenario.clone();
    Arc::make_mut(&mut scenario.setup).method = method;
    scenario.with_timeline(|entry| Some(entry.clone())).ok()
}
