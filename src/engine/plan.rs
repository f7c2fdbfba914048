//! A scenario made ready to run many times.

use std::sync::{Arc, OnceLock};

use super::chance::Chance;
use super::phase::Phase;
use super::start::Outset;
use crate::scenario::{Edit, Error, Method, Problem, Scenario};
use crate::text::count;

#[derive(Debug)]
pub struct Plan {
    pub scenario: Scenario,
    outset: OnceLock<Outset>,
    /// The model in which only pairing happens, which settles concurrent partnerships.
    courtship: OnceLock<Arc<Phase>>,
    /// How long former partners must be remembered.
    pub(super) longest_look_back: f64,
    pub(super) edits: Vec<Arc<Edit>>,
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
            && self.longest_look_back == other.longest_look_back
    }

    fn with_first(scenario: &Scenario, first: Arc<Phase>) -> Arc<Self> {
        let edits = scenario.edits.clone();
        let shared = if edits.len() * first.bytes() <= Self::SHARED_BYTES {
            edits.len()
        } else {
            0
        };
        let look_backs = edits
            .iter()
            .map(|edit| edit.largest("transitions.*.look_back"));
        Arc::new(Self {
            scenario: scenario.clone(),
            outset: OnceLock::new(),
            courtship: OnceLock::new(),
            longest_look_back: look_backs
                .chain(scenario.setup.model.look_backs.iter().copied())
                .fold(0.0, f64::max),
            edits,
            first,
            later: vec![OnceLock::new(); shared],
        })
    }

    pub(super) fn outset(&self) -> &Outset {
        self.outset
            .get_or_init(|| Outset::of(&self.scenario.setup, &self.first.chain))
    }

    pub(super) fn courtship(&self) -> &Phase {
        self.courtship
            .get_or_init(|| Phase::new(self.scenario.setup.model.pairing_alone()))
    }

    /// An error unless its runs have people to follow, and no more than `most` at the start.
    pub fn has_people_within(&self, most: f64) -> Result<(), Problem> {
        let setup = &self.scenario.setup;
        let people = setup.initial_state().population(&setup.model.layout);
        if setup.method != Method::Exact {
            let cause = format!(
                "the {} method has counts, but no people",
                setup.method.label()
            );
            return Err(Problem::new(cause, "use the exact method"));
        } else if people > most {
            let cause = format!(
                "{} people are past the limit of {} that can be followed one by one",
                count(people),
                count(most)
            );
            return Err(Problem::new(
                cause,
                "scale the groups down, or look at the counts, which have no such limit",
            ));
        }
        Ok(())
    }

    /// The scenario with no preference, at the start or later.
    pub fn under_random_mixing(&self) -> Result<Scenario, Error> {
        let model = &self.scenario.setup.model;
        let counts = self.outset().counts(model, &mut Chance::Expected);
        self.scenario
            .under_random_mixing(&counts.singles(&model.layout).collect::<Vec<_>>())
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
