//! A scenario made ready to run many times.

use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError, Weak};

use super::chance::Chooser;
use super::phase::Phase;
use super::start::InitialState;

use crate::scenario::{Edit, Error, Method, Problem, Scenario};
use crate::text::count;

/// A scenario, with its starting state and the [`Phase`] after each edit. They are worked out once,
/// and shared by all its runs.
#[derive(Debug)]
pub struct Plan {
    pub scenario: Scenario,
    initial_state: OnceLock<InitialState>,
    /// The model in which only pairing happens, which settles concurrent partnerships.
    pairing_alone: OnceLock<Arc<Phase>>,
    /// The model with every rate held at its first value, which settles a concurrent run's infection.
    frozen: OnceLock<Arc<Phase>>,
    /// How long former partners must be remembered.
    pub(super) longest_look_back: f64,
    pub(super) edits: Vec<Arc<Edit>>,
    pub(super) first: Arc<Phase>,
    /// The phase after each edit, shared by all runs.
    later: Vec<Mutex<CachedPhase>>,
    /// Whether the phases in `later` are small enough to keep while no run is in them.
    keeps_phases: bool,
}

/// A phase that is found again while any run uses it, and is kept even after that if it is small.
#[derive(Debug, Default)]
struct CachedPhase {
    in_use: Weak<Phase>,
    kept: Option<Arc<Phase>>,
}

fn locked(later: &Mutex<CachedPhase>) -> MutexGuard<'_, CachedPhase> {
    later.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Plan {
    const SHARED_BYTES: usize = 8 << 20;

    pub fn new(scenario: &Scenario) -> Arc<Self> {
        Self::with_first(scenario, Phase::new(scenario.setup.model.clone()))
    }

    /// A plan for `scenario`, reusing what this one has compiled where it can.
    pub fn revised(&self, scenario: &Scenario) -> Arc<Self> {
        if self.first.shown().model != scenario.setup.model {
            return Self::new(scenario);
        }
        let plan = Self::with_first(scenario, self.first.clone());
        let shared = self.shared_edits(&plan) * usize::from(self.starts_like(&plan));
        for (old, new) in self.later.iter().zip(&plan.later).take(shared) {
            // A phase that is locked is being compiled, and the screen must not wait for that.
            if let Ok(old) = old.try_lock() {
                locked(new).in_use = old.in_use.clone();
            }
        }
        plan
    }

    /// How many of their first edits the two plans make alike.
    pub(super) fn shared_edits(&self, other: &Self) -> usize {
        let both = self.edits.iter().zip(&other.edits);
        both.take_while(|(a, b)| (Arc::ptr_eq(a, b) || a == b) && self.has_stream_of(other, a.at))
            .count()
    }

    fn has_stream_of(&self, other: &Self, time: f64) -> bool {
        self.scenario.streams.at(0, time) == other.scenario.streams.at(0, time)
    }

    /// The time from which this plan's runs may differ from those of `other`.
    pub fn parts_from(&self, other: &Self) -> f64 {
        let shared = self.shared_edits(other);
        let next = |plan: &Self| plan.edits.get(shared).map_or(f64::INFINITY, |edit| edit.at);
        if self.starts_like(other) {
            next(self).min(next(other))
        } else {
            0.0
        }
    }

    /// Whether runs of the two are the same until their first edits.
    pub(super) fn starts_like(&self, other: &Self) -> bool {
        self.scenario.setup.starts_like(&other.scenario.setup)
            && self.has_stream_of(other, 0.0)
            && self.longest_look_back == other.longest_look_back
    }

    fn with_first(scenario: &Scenario, first: Arc<Phase>) -> Arc<Self> {
        let edits = scenario.edits.clone();

        let look_backs = edits
            .iter()
            .map(|edit| edit.largest("transitions.*.look_back"));
        Arc::new(Self {
            scenario: scenario.clone(),
            initial_state: OnceLock::new(),
            pairing_alone: OnceLock::new(),
            frozen: OnceLock::new(),
            longest_look_back: look_backs
                .chain(scenario.setup.model.look_backs.iter().copied())
                .fold(0.0, f64::max),
            later: edits.iter().map(|_| Mutex::default()).collect(),
            keeps_phases: edits.len() * first.bytes() <= Self::SHARED_BYTES,
            edits,
            first,
        })
    }

    pub(super) fn initial_state(&self) -> &InitialState {
        self.initial_state
            .get_or_init(|| InitialState::of(&self.scenario.setup, &self.first))
    }

    pub(super) fn pairing_alone(&self) -> &Phase {
        self.pairing_alone
            .get_or_init(|| Phase::new(self.first.chain.model.pairing_alone()))
    }

    pub(super) fn frozen(&self) -> &Phase {
        self.frozen
            .get_or_init(|| Phase::new(self.scenario.setup.model.clone().frozen()))
    }

    /// How far before the start any partner clause looks back, from the start or after an edit.
    pub(super) fn look_back_before_start(&self) -> f64 {
        let at_start = self.scenario.setup.model.look_backs.iter().copied();
        let later = self.edits.iter().map(|edit| {
            edit.largest("transitions.*.look_back") - (edit.at - self.scenario.setup.start_time)
        });
        at_start.chain(later).fold(0.0, f64::max)
    }

    /// An error unless the plan's runs can be followed person by person, and start with no more
    /// than `most` people.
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
        let model = &self.first.chain.model;
        let counts = self.initial_state().counts(model, &mut Chooser::Expected);
        self.scenario
            .under_random_mixing(&counts.singles(&model.layout).collect::<Vec<_>>())
    }

    /// The phase that follows `before` at the edit numbered `index`.
    pub(super) fn phase_after(&self, index: usize, before: &Arc<Phase>) -> Arc<Phase> {
        let compile = || {
            let model = self
                .scenario
                .model_after(&before.shown().model, &self.edits[index]);
            if model == before.shown().model {
                before.clone()
            } else {
                Phase::new(model)
            }
        };
        self.shared_phase(index, compile)
    }

    /// The phase in force once the edits up to and including `time` are made.
    pub fn phase_at(&self, time: f64) -> Arc<Phase> {
        let made = self.edits.partition_point(|edit| edit.at <= time);
        let compile = || {
            let mut model = self.first.shown().model.clone();
            for edit in &self.edits[..made] {
                model = self.scenario.model_after(&model, edit);
            }
            Phase::new(model)
        };
        match made.checked_sub(1) {
            None => self.first.clone(),
            Some(index) => self.shared_phase(index, compile),
        }
    }

    fn shared_phase(&self, index: usize, compile: impl FnOnce() -> Arc<Phase>) -> Arc<Phase> {
        let mut later = locked(&self.later[index]);
        let phase = later.in_use.upgrade().unwrap_or_else(compile);
        later.in_use = Arc::downgrade(&phase);
        later.kept = self.keeps_phases.then(|| phase.clone());
        phase
    }
}
