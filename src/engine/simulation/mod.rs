//! One run: an engine, and the timeline's edits to it.
//!
//! An edit takes effect exactly at its time, and the engine then starts afresh. So what follows an
//! edit depends only on the state there, and a live run is the same as its replay.

use super::ledger::Ledger;
use super::start::dies_out;
mod integrals;

use std::sync::Arc;

use super::method::{Engine, EngineStart};
use super::phase::Phase;
use super::plan::Plan;
use super::stream::{GeneratorPurpose, RunKey};
use super::{Budget, History, Lookahead, Moment};
use crate::model::{Channel, Instant, Layout, MAX_POPULATION, MarkovChain, Observable, State};
use crate::scenario::{Problem, limits};
use crate::text::rounded_time;

/// A run in progress. A clone is a checkpoint: it goes on exactly as the original does.
#[derive(Clone, Debug)]
pub struct Simulation {
    plan: Arc<Plan>,
    phase: Arc<Phase>,
    key: RunKey,
    engine: Engine,
    /// If any stage has several parts: the engine's counts, with whole stages.
    joined: Option<State>,
    /// `None` unless some output has an integral.
    ledger: Option<Ledger>,
    time: f64,
    /// How many of the plan's edits have been made.
    edits_made: usize,
    /// Why the run cannot go on, if it cannot.
    stopped: Option<Problem>,
}

/// How much an observable wanders by chance within a leap.
#[derive(Clone, Copy, Debug)]
pub struct LeapNoise {
    /// The variance that it gains in each unit of time.
    pub variance: f64,
    /// The most that one event moves it.
    pub step: f64,
}

impl LeapNoise {
    pub const NONE: Self = Self {
        variance: 0.0,
        step: 0.0,
    };
}

impl Simulation {
    pub fn new(plan: &Arc<Plan>, run: u64) -> Self {
        Self::begin(plan, run, None)
    }

    /// As [`Self::new`], for one of several settings that are compared. If an `Endemic` start has no
    /// infection at this setting, the run goes on from there and does not stop.
    pub fn among_settings(plan: &Arc<Plan>, run: u64) -> Self {
        let mut simulation = Self::new(plan, run);
        if let Some(counts) = &plan.initial_state().infection_free {
            let launch = launch(plan, &plan.first, simulation.key, simulation.time);
            simulation.engine = Engine::start(plan.scenario.setup.method, counts.clone(), launch);
            simulation.stopped = None;
            simulation.open_ledger();
            simulation.make_due_edits();
        } else if simulation.engine.has_lost_infection() {
            simulation.stopped = None;
            simulation.open_ledger();
            simulation.make_due_edits();
        }
        simulation.join_parts();
        simulation
    }

    /// The same run, keeping at most so many records of what happens to its people.
    ///
    /// # Errors
    /// If it has no people to follow, or more than `most_people`.
    pub fn with_people(
        plan: &Arc<Plan>,
        run: u64,
        most_people: f64,
        most_records: usize,
    ) -> Result<Self, Problem> {
        plan.has_people_within(most_people)?;
        Ok(Self::begin(plan, run, Some(most_records)))
    }

    fn begin(plan: &Arc<Plan>, run: u64, most_records: Option<usize>) -> Self {
        let setup = &plan.scenario.setup;
        let phase = plan.first.clone();
        let key = RunKey {
            seed: setup.seed,
            run,
        };
        let counts = plan.initial_state().counts(
            &phase.chain.model,
            &mut key.chance(setup.method, GeneratorPurpose::Start, 0),
        );
        let launch = launch(plan, &phase, key, setup.start_time);
        let mut engine = if setup.model.concurrency.is_on {
            Engine::start_network(plan, counts, launch)
        } else {
            Engine::start(setup.method, counts, launch)
        };
        if let Some(most_records) = most_records {
            engine.follow_people(launch, most_records);
        }
        let died_out = engine.has_lost_infection().then(dies_out);
        let stopped = plan.initial_state().problem.clone().or(died_out);
        let mut simulation = Self {
            plan: plan.clone(),
            phase,
            key,
            engine,
            joined: None,
            ledger: None,
            time: setup.start_time,
            edits_made: 0,
            stopped,
        };
        simulation.open_ledger();
        if simulation.stopped.is_none() {
            simulation.make_due_edits();
        }
        simulation.join_parts();
        simulation
    }

    /// Another future from this moment, with random numbers that no run from the start has.
    pub fn forecast(&self, run: u64) -> Self {
        let mut forecast = self.clone();
        forecast.key.run = !run;
        forecast.settle_ledger();
        forecast
            .engine
            .fork(launch(&self.plan, &self.phase, forecast.key, self.time));
        forecast
    }

    pub fn moment(&self) -> Moment {
        Moment {
            plan: self.plan.clone(),
            phase: self.phase.clone(),
            present: self.chain_at(self.time).map(Arc::new),
            time: self.time,
            state: match &self.engine {
                Engine::Network(network) => {
                    self.phase.joined(network.surveyed(self.layout(), false))
                }
                Engine::Exact(_) | Engine::Leap(_) | Engine::MeanField(_) => self.state().clone(),
            },
            integrals: self.integrals_at(self.time, self.state()),
            stopped: self.stopped.clone(),
            caution: self.caution(),
            last_event: self.engine.last_event(&self.phase.chain),
            history: self.history().cloned(),
        }
    }

    /// All that has happened to the run's people, if it follows them.
    pub fn history(&self) -> Option<&History> {
        self.engine.history()
    }

    /// A copy of this run that goes on under `plan`, if a run of that plan would be in this very
    /// state now. That lets the workbench keep its checkpoints after an edit.
    pub fn adopt(&self, plan: &Arc<Plan>) -> Option<Self> {
        let same_start = self.plan.starts_like(plan);
        let same_past = self.plan.shared_edits(plan) >= self.edits_made;
        let none_missed = plan
            .edits
            .get(self.edits_made)
            .is_none_or(|next| next.at >= self.time);
        (same_start && same_past && none_missed).then(|| Self {
            plan: plan.clone(),
            ..self.clone()
        })
    }

    pub fn plan(&self) -> &Arc<Plan> {
        &self.plan
    }

    /// Which run of its plan it is.
    pub fn number(&self) -> u64 {
        self.key.run
    }

    pub fn time(&self) -> f64 {
        self.time
    }

    pub fn state(&self) -> &State {
        self.joined.as_ref().unwrap_or(self.engine.counts())
    }

    fn join_parts(&mut self) {
        self.joined = self
            .phase
            .parts()
            .map(|parts| parts.joined(self.engine.counts()));
    }

    /// The chain since the last edit. Rates that vary are as they were then.
    pub fn chain(&self) -> &MarkovChain {
        self.phase.shown()
    }

    /// The chain with the rates that it has at `time`, if they vary.
    fn chain_at(&self, time: f64) -> Option<MarkovChain> {
        self.chain().variation.as_ref()?;
        let mut chain = self.chain().clone();
        chain.move_to(time);
        Some(chain)
    }

    fn value(&self, observable: &Observable, state: &State, time: f64) -> f64 {
        let present = observable
            .needs_rates()
            .then(|| self.chain_at(time))
            .flatten();
        let integrals = if observable.formula().is_some() {
            self.integrals_at(time, state)
        } else {
            Vec::new()
        };
        observable.value(&Instant {
            chain: present.as_ref().unwrap_or(self.chain()),
            state,
            time,
            integrals: &integrals,
        })
    }

    pub fn layout(&self) -> &Layout {
        self.phase.shown().layout()
    }

    pub fn stopped(&self) -> Option<&Problem> {
        self.stopped.as_ref()
    }

    /// Why the run so far may mislead, if it may.
    pub fn caution(&self) -> Option<String> {
        if let Some(unsettled) = self.engine.unsettled() {
            return Some(unsettled.warning(&self.plan.scenario.setup.unit));
        }
        if self.plan.initial_state().infection_free.is_some() && self.stopped.is_none() {
            return Some("at some settings the infection dies out, so their `Endemic` start has nobody infected".into());
        }
        let fade_out = self.engine.fade_out()?;
        Some(format!(
            "the mean field has under one infected person from about time {} to {}, and then \
             comes back; a real run would have ended there, so try the exact method",
            rounded_time(fade_out.from, 2),
            rounded_time(fade_out.until, 2)
        ))
    }

    pub fn observe(&self, observable: &Observable) -> f64 {
        match &self.engine {
            Engine::Network(network)
                if observable.needs_degrees() || observable.needs_components() =>
            {
                self.value(
                    observable,
                    &self
                        .phase
                        .joined(network.surveyed(self.layout(), observable.needs_components())),
                    self.time,
                )
            }
            Engine::Exact(_) | Engine::Leap(_) | Engine::MeanField(_) | Engine::Network(_) => {
                self.value(observable, self.state(), self.time)
            }
        }
    }

    /// How the run goes on from here, up to the next edit.
    pub fn ahead(&mut self) -> Lookahead {
        let ahead = self.engine.ahead(&self.phase, self.time);
        self.stretch_ledger(ahead)
    }

    /// A value at a time within the stretch that [`Self::ahead`] gave.
    pub fn peek(&self, observable: &Observable, time: f64) -> f64 {
        self.value(
            observable,
            &self.phase.joined(self.engine.peek(&self.phase, time)),
            time,
        )
    }

    /// How much `observable` wanders within that stretch.
    pub fn jitter(&self, observable: &Observable) -> LeapNoise {
        let mut jitter = LeapNoise::NONE;
        for (channel, rate) in self.engine.firing_rates(&self.phase.chain) {
            let cells = channel
                .cells
                .map(|cell| self.phase.parts().map_or(cell, |parts| parts.whole(cell)));
            let effect = observable
                .effect(&Channel { cells, ..*channel }, self.state())
                .abs();
            jitter.variance += rate * effect * effect;
            jitter.step = jitter.step.max(effect);
        }
        jitter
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
        1000 + self.engine.bytes() + if shared { 0 } else { self.phase.bytes() }
    }

    /// Moves towards `until` within `budget`. Returns whether it got there or has stopped for good.
    pub fn advance(&mut self, until: f64, budget: &mut Budget) -> bool {
        let until = until.max(self.time);
        while self.stopped.is_none() {
            let target = until.min(self.next_edit());
            let breach = self.breach_by(target);
            let last_valid = breach
                .as_ref()
                .map_or(target, |(time, _)| time.next_down().max(self.time));
            match self.advance_engine(last_valid, budget) {
                Ok(time) => self.time = self.time.max(time),
                Err(cause) => {
                    self.stop(
                        &format!("the mean field could not be solved ({cause})"),
                        "try less extreme rates",
                    );
                }
            }
            // Under concurrency this counts someone once for each of their partners, which is what
            // takes memory.
            let size = self
                .phase
                .chain
                .layout()
                .population(&self.engine.counts().counts);
            if self.state().overlap.is_some() && size > 2.0 * limits::PEOPLE {
                self.stop(
                    "the people and their partnerships passed the limit of 4 million",
                    "end the run earlier, or leave out `concurrency` to run the counts",
                );
            } else if size > MAX_POPULATION {
                self.stop(
                    "the population passed the limit of 1e12",
                    "end the run earlier, or slow its growth",
                );
            } else if let Some((_, problem)) = breach.filter(|_| self.time == last_valid) {
                self.stop(&problem.cause, &problem.fix);
            } else if self.time == target {
                budget.work -= self.make_due_edits();
            }
            if self.time == until || budget.is_spent() {
                break;
            }
        }
        self.join_parts();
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

    /// The first time up to `until` at which a formula leaves its range, and what to say of it. Up to the
    /// scenario's end, that was checked when it was made.
    fn breach_by(&self, until: f64) -> Option<(f64, Problem)> {
        let from = self.time.max(self.plan.scenario.setup.end);
        let breach = self
            .chain()
            .model
            .trends()
            .filter(|_| until > from)?
            .first_breach(from, until)?;
        Some((breach.time, breach.into()))
    }

    fn stop(&mut self, cause: &str, fix: &str) {
        let cause = format!(
            "the run stopped at time {}: {cause}",
            rounded_time(self.time, 5)
        );
        self.stopped = Some(Problem::new(cause, fix));
    }

    /// Makes the edits due now, and returns the work it took.
    fn make_due_edits(&mut self) -> i64 {
        let mut work = 0;
        while self.next_edit() <= self.time {
            self.settle_ledger();
            self.phase = self.plan.phase_after(self.edits_made, &self.phase);
            if let Some(ledger) = &mut self.ledger {
                ledger.switch(self.phase.for_ledger());
            }
            let launch = launch(&self.plan, &self.phase, self.key, self.time);
            self.engine
                .edit(&self.plan.edits[self.edits_made], self.edits_made, launch);
            self.settle_ledger();
            self.edits_made += 1;
            work += 10 * self.state().counts.len() as i64;
        }
        work
    }
}

fn launch<'a>(plan: &Plan, phase: &'a Phase, key: RunKey, time: f64) -> EngineStart<'a> {
    EngineStart {
        phase,
        time,
        key,
        stream: plan.scenario.streams.at(key.run, time),
    }
}
