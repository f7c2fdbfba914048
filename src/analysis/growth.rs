//! How fast an epidemic really grows at first, read off its mean field.
//!
//! The threshold describes a population that has settled. One that is far from that, or never will
//! be, grows otherwise.

use super::{JobControl, PassageLevel};
use crate::engine::{Plan, Simulation};
use crate::model::Observable;
use crate::scenario::Scenario;

/// How the number infected changes at the start of the mean field.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum EarlyGrowth {
    DoublesIn(f64),
    HalvesIn(f64),
    /// Nobody is infected, or their number neither doubles nor halves before the end.
    Neither,
}

impl EarlyGrowth {
    /// Times the second doubling of the number infected, which no longer depends on how the first
    /// cases were placed; or else the first doubling or halving. `None` if it was cancelled, or
    /// there is no mean field.
    pub fn of(scenario: &Scenario, control: JobControl<'_>) -> Option<Self> {
        let mut scenario = scenario
            .with_timeline(|entry| (entry.at == scenario.setup.start_time).then(|| entry.clone()))
            .ok()?;
        scenario.set("method", "MeanField").ok()?;
        let start = Simulation::new(&Plan::new(&scenario), 0);
        let first = start.observe(&Observable::parse("infected", start.layout()).ok()?);
        if first == 0.0 {
            return Some(Self::Neither);
        }
        let reach = |simulation: &mut Simulation, level: String| {
            PassageLevel::parse(&level, scenario.layout())
                .ok()?
                .first_time(simulation, scenario.setup.end, control)
        };
        let mut rising = start.clone();
        let doubled = reach(&mut rising, format!("infected>={}", 2.0 * first))?;
        if doubled.is_finite() {
            let again = reach(&mut rising, format!("infected>={}", 4.0 * first))?;
            return Some(Self::DoublesIn(if again.is_finite() {
                again - doubled
            } else {
                doubled - start.time()
            }));
        }
        let halved = reach(&mut start.clone(), format!("infected<={}", first / 2.0))?;
        Some(if halved.is_finite() {
            Self::HalvesIn(halved - start.time())
        } else {
            Self::Neither
        })
    }
}
