//! `r0` and the growth rate, for the status line.

use super::descriptor::{Need, StudyDescriptor, StudyInputs};
use crate::analysis::{EarlyGrowth, Threshold};
use crate::engine::Simulation;
use crate::scenario::Scenario;
use crate::tui::state::current::SetupVersion;

/// The figures of the status line, for the parameters at the time on screen.
#[derive(Clone)]
pub struct Headline {
    pub threshold: Threshold,
    /// Given only where there is no infection-free equilibrium for the threshold to describe.
    pub early_growth: Option<EarlyGrowth>,
}

/// Finds the [`Headline`]. It reports nothing for a model that has no threshold.
pub struct HeadlineStudy;

impl StudyDescriptor for HeadlineStudy {
    type Key = SetupVersion;
    type Output = Headline;

    fn need(inputs: &StudyInputs<'_>) -> Need<Self::Key, Self::Output> {
        let setup = inputs.current.setup.clone();
        let plan = inputs.playhead.plan.clone();
        let now = inputs.playhead.now();
        Need::job(inputs.current.version, move |reporter| {
            Threshold::applies_to(&setup.model).ok()?;
            let phase = plan.phase_at(now);
            let start = Simulation::new(&plan, 0).state().clone();
            let threshold =
                Threshold::of(&plan.scenario, phase.shown(), &start, reporter.control)?.ok()?;
            let present = Scenario {
                setup,
                timeline: Vec::new(),
                edits: Vec::new(),
                ..plan.scenario.clone()
            };
            let early_growth = threshold
                .no_equilibrium
                .and_then(|_| EarlyGrowth::of(&present, reporter.control));
            reporter.report(Headline {
                threshold,
                early_growth,
            });
            Some(())
        })
    }
}
