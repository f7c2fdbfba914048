//! A scenario made ready to run many times.

use std::sync::{Arc, OnceLock};

use super::phase::Phase;
use crate::model::State;
use crate::scenario::{Entry, Scenario};

#[derive(Debug)]
pub struct Plan {
    pub scenario: Scenario,
    pub(super) start: State,
    /// The timeline entries that change the run.
    pub(super) edits: Vec<Arc<Entry>>,
    pub(super) first: Arc<Phase>,
    /// The phase after each edit, shared by all runs; empty if that would take too much memory.
    later: Vec<OnceLock<Arc<Phase>>>,
}

impl Plan {
    const SHARED_BYTES: usize = 8 << 20;

    pub fn new(scenario: &Scenario) -> Arc<Self> {
        Self::with_first(scenario, Phase::new(scenario.setup.model.clone()))
    }

    /// A plan for `scenario`, reusing what this one has compiled where it can.
    pub fn revised(&self, scenario: &Scenario) -> Arc<Self> {
        let same = self.first.chain.model == scenario.setup.model;
        if same {
            Self::with_first(scenario, self.first.clone())
        } else {
            Self::new(scenario)
        }
    }

    /// The time from which this plan's runs may differ from those of `other`.
    pub fn parts_from(&self, other: &Self) -> f64 {
        let shared = self
            .edits
            .iter()
            .zip(&other.edits)
            .take_while(|(a, b)| Arc::ptr_eq(a, b) || a == b)
            .count();
        let next = |plan: &Self| plan.edits.get(shared).map_or(f64::INFINITY, |edit| edit.at);
        if self.starts_like(other) {
            next(self).min(next(other))
        } else {
            0.0
        }
    }

    /// Whether runs of the two are the same until their first edits.
    pub(super) fn starts_like(&self, other: &Self) -> bool {
        let replays_stream_1 = |plan: &Self| plan.scenario.stream_1_until > 0.0;
        self.scenario.setup.starts_like(&other.scenario.setup)
            && replays_stream_1(self) == replays_stream_1(other)
    }

    fn with_first(scenario: &Scenario, first: Arc<Phase>) -> Arc<Self> {
        let edits: Vec<_> = scenario
            .timeline
            .iter()
            .filter(|entry| entry.changes_run())
            .cloned()
            .collect();
        let shared = if edits.len() * first.bytes() <= Self::SHARED_BYTES {
            edits.len()
        } else {
            0
        };
        let start = scenario.setup.initial_state();
        let later = vec![OnceLock::new(); shared];
        Arc::new(Self {
            scenario: scenario.clone(),
            start,
            edits,
            first,
            later,
        })
    }

    /// The phase that follows `before` at the edit numbered `index`.
    pub(super) fn phase_after(&self, index: usize, before: &Arc<Phase>) -> Arc<Phase> {
        let compile = || {
            let model = self
                .scenario
                .model_after(&before.chain.model, &self.edits[index]);
            if model == before.chain.model {
                before.clone()
            } else {
                Phase::new(model)
            }
        };
        self.later
            .get(index)
            .map_or_else(compile, |slot| slot.get_or_init(compile).clone())
    }
}
