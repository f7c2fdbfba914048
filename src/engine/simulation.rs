//! One run: an engine, the state it moves, and the timeline's edits.

use std::sync::Arc;

use super::exact::Exact;
use super::leap::Leap;
use super::mean_field::MeanField;
use super::plan::{Phase, Plan};
use super::stream::{Key, digest};
use super::{Budget, STREAM_VERSION};
use crate::model::{Chain, Layout, MAX_POPULATION, Observable, State};
use crate::scenario::{Method, Problem, Recorded, Scenario, Setup, limits};
use crate::text::{round_to, rounded};

#[derive(Clone, Debug)]
enum Engine {
    Exact(Exact),
    Leap(Box<Leap>),
    MeanField(MeanField),
}

impl Engine {
    fn start(method: Method, phase: &Phase, state: &State, time: f64, key: Key) -> Self {
        match method {
            Method::Exact => Self::Exact(Exact::new(phase, state, time, key.generator(time))),
            Method::Leap => Self::Leap(Box::new(Leap::new(state, time, key.generator(time)))),
            Method::MeanField => Self::MeanField(MeanField::new(state, time)),
        }
    }
}

/// A run in progress. A clone is a checkpoint: it goes on exactly as the original does.
#[derive(Clone, Debug)]
pub struct Simulation {
    plan: Arc<Plan>,
    phase: Arc<Phase>,
    key: Key,
    engine: Engine,
    state: State,
    time: f64,
    /// How many of the plan's edits have been made.
    edits_made: usize,
    /// Why the run cannot go on, if it cannot.
    stopped: Option<Problem>,
}

impl Simulation {
    pub fn new(plan: &Arc<Plan>, run: u64) -> Self {
        let (phase, mut state) = (plan.first.clone(), plan.start.clone());
        let key = Key {
            seed: plan.scenario.setup.seed,
            run,
        };
        part_instant_pairs(&phase, &mut state);
        let engine = Engine::start(plan.scenario.setup.method, &phase, &state, 0.0, key);
        let mut simulation = Self {
            plan: plan.clone(),
            phase,
            key,
            engine,
            state,
            time: 0.0,
            edits_made: 0,
            stopped: None,
        };
        simulation.make_due_edits();
        simulation
    }

    /// Another future from this moment, independent of every run from the start.
    pub fn forecast(&self, run: u64) -> Self {
        let key = Key {
            seed: self.key.seed,
            run: !run,
        };
        let engine = Engine::start(
            self.plan.scenario.setup.method,
            &self.phase,
            &self.state,
            self.time,
            key,
        );
        Self {
            key,
            engine,
            ..self.clone()
        }
    }

    /// This moment as part of a run of `plan`, if that run passes through it.
    pub fn adopt(&self, plan: &Arc<Plan>) -> Option<Self> {
        let same_start = self.plan.scenario.setup.starts_like(&plan.scenario.setup);
        let same_past = plan.edits.get(..self.edits_made)
            == Some(&self.plan.edits[..self.edits_made])
            && plan
                .edits
                .get(self.edits_made)
                .is_none_or(|next| next.at >= self.time);
        (same_start && same_past).then(|| Self {
            plan: plan.clone(),
            ..self.clone()
        })
    }

    pub fn plan(&self) -> &Arc<Plan> {
        &self.plan
    }

    pub fn time(&self) -> f64 {
        self.time
    }

    pub fn state(&self) -> &State {
        &self.state
    }

    pub fn chain(&self) -> &Chain {
        &self.phase.chain
    }

    pub fn layout(&self) -> &Layout {
        self.phase.chain.layout()
    }

    pub fn stopped(&self) -> Option<&Problem> {
        self.stopped.as_ref()
    }

    pub fn observe(&self, observable: &Observable) -> f64 {
        observable.value(self.chain(), &self.state)
    }

    /// The time of the next edit, or infinity.
    pub fn next_edit(&self) -> f64 {
        self.plan
            .edits
            .get(self.edits_made)
            .map_or(f64::INFINITY, |edit| edit.at)
    }

    /// Roughly the memory that this holds and `other` does not share.
    pub fn bytes_beyond(&self, other: Option<&Self>) -> usize {
        let shared = other.is_some_and(|other| Arc::ptr_eq(&self.phase, &other.phase));
        let engine = match &self.engine {
            Engine::Exact(exact) => exact.bytes(),
            Engine::Leap(_) => {
                8000 + 32 * self.chain().channels.len() + 100 * self.state.counts.len()
            }
            Engine::MeanField(field) => field.bytes(),
        };
        1000 + 8 * self.state.counts.len() + engine + if shared { 0 } else { self.phase.bytes() }
    }

    /// Moves towards `until` within `budget`. Returns whether it got there or has stopped for good.
    pub fn advance(&mut self, until: f64, budget: &mut Budget) -> bool {
        let until = until.max(self.time);
        while self.stopped.is_none() {
            let target = until.min(self.next_edit());
            let (phase, state) = (&*self.phase, &mut self.state);
            let reached = match &mut self.engine {
                Engine::Exact(exact) => Ok(exact.advance(phase, state, target, budget)),
                Engine::Leap(leap) => Ok(leap.advance(phase, state, target, budget)),
                Engine::MeanField(field) => field.advance(&phase.chain, state, target, budget),
            };
            match reached {
                Ok(time) => self.time = self.time.max(time),
                Err(cause) => self.stop(
                    &format!("the mean field could not be solved ({cause})"),
                    "try less extreme rates",
                ),
            }
            if self.state.population(self.layout()) > MAX_POPULATION {
                self.stop(
                    "the population passed the limit of 1e12",
                    "end the run earlier, or slow its growth",
                );
            } else if self.time == target {
                budget.work -= self.make_due_edits();
            }
            if self.time == until || budget.is_spent() {
                break;
            }
        }
        self.time == until || self.stopped.is_some()
    }

    /// Advances all the way to `until`, unless `cancelled` says to give up. Returns whether it did.
    pub fn run_to(&mut self, until: f64, cancelled: &dyn Fn() -> bool) -> bool {
        while !self.advance(until, &mut { Budget::SLICE }) {
            if cancelled() {
                return false;
            }
        }
        true
    }

    /// The last exact event in words.
    pub fn last_event(&self) -> Option<String> {
        let Engine::Exact(exact) = &self.engine else {
            return None;
        };
        Some(exact.last_channel(self.chain())?.describe(self.layout()))
    }

    /// Of the counts. The mean field's are rounded, since its last digits may vary by platform.
    pub fn checksum(&self) -> u64 {
        let whole = !matches!(self.engine, Engine::MeanField(_));
        let settled = |count: f64| {
            if whole {
                count
            } else {
                round_to(count, 3).round()
            }
        };
        digest(self.state.counts.iter().map(|&count| settled(count) as u64))
    }

    /// The scenario, ending at this moment and with what a replay needs to check itself.
    pub fn recording(&self) -> Scenario {
        let (scenario, at) = (&self.plan.scenario, self.time);
        let sample_every = scenario
            .setup
            .sample_every
            .max(round_to(2.0 * at / limits::SAMPLES, 1));
        let planned_end = scenario.planned_end();
        Scenario {
            setup: Arc::new(Setup {
                end: at,
                sample_every,
                ..Setup::clone(&scenario.setup)
            }),
            recorded: Some(Recorded {
                stream: STREAM_VERSION,
                at,
                checksum: self.checksum(),
                planned_end,
            }),
            ..scenario.clone()
        }
    }

    /// A warning if this moment, the one at which a recording was saved, is not as it was then.
    pub fn mismatch(&self, recorded: &Recorded) -> Option<String> {
        let reason = match recorded.stream {
            STREAM_VERSION => "the file was changed after it was saved".into(),
            other => format!(
                "it was saved with random stream {other}, and this pairlab has stream {STREAM_VERSION}"
            ),
        };
        (self.checksum() != recorded.checksum).then(|| {
            format!(
                "this replay does not match the recording at time {}: {reason}",
                rounded(recorded.at, 5)
            )
        })
    }

    fn stop(&mut self, cause: &str, fix: &str) {
        self.stopped = Some(Problem::new(
            format!("the run stopped at time {}: {cause}", rounded(self.time, 5)),
            fix,
        ));
    }

    /// Makes the edits due now, and returns the work it took.
    fn make_due_edits(&mut self) -> i64 {
        let first = self.edits_made;
        while self.next_edit() <= self.time {
            self.phase = self.plan.phase_after(self.edits_made, &self.phase);
            for &(group, people) in &self.plan.edits[self.edits_made].infect {
                self.state.infect(self.phase.chain.layout(), group, people);
            }
            part_instant_pairs(&self.phase, &mut self.state);
            self.edits_made += 1;
        }
        if self.edits_made > first {
            self.engine = Engine::start(
                self.plan.scenario.setup.method,
                &self.phase,
                &self.state,
                self.time,
                self.key,
            );
        }
        (10 * (self.edits_made - first) * self.state.counts.len()) as i64
    }
}

/// Pairs of no duration cannot be there at the start or after an edit.
fn part_instant_pairs(phase: &Phase, state: &mut State) {
    let model = &phase.chain.model;
    if model.dissolution.contains(&f64::INFINITY) {
        state.separate(&model.layout, |first, second| {
            model.dissolution_of(first, second).is_infinite()
        });
    }
}
