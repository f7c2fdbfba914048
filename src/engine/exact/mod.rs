//! The exact jump process, by thinning.
//!
//! Candidate events arrive at a rate that *covers* every true rate, and each is kept with
//! probability rate ÷ cover. That gives the chain's own law for any cover that is large enough, so
//! covers may be rough and stale; they only set the speed.
//!
//! A rate that is costly to evaluate is bounded over a *box* of states. A candidate under the lower
//! bound is kept unseen, and one between the bounds is settled by the true rate. The box is fitted
//! again when the state leaves it. Rates come from whole counts each time, so nothing drifts and an
//! empty cell is never chosen.
//!
//! Rates that vary with time are bounded in the same way, over a [`Window`].
//!
//! Two samplers do this: [`GeneralSampler`] for any state, and the quicker [`LargeCountSampler`] for as long as it pays.
//! The choice rests on the path alone, and the next candidate's time is drawn ahead and kept, so
//! stopping never changes a run.

#![allow(
    clippy::inline_always,
    clippy::needless_bitwise_bool,
    reason = "the inner loop is tuned by measurement"
)]

mod alias;
mod bounds;
mod contacts;
mod general;
mod large_counts;
mod tables;
mod urn;
mod width;

pub use self::contacts::ContactSampler;
use self::general::GeneralSampler;
use self::large_counts::LargeCountSampler;
pub use self::tables::JumpTables;
pub use self::urn::{SourceRate, TicketDraw, TicketUrn};
pub use self::width::widened;
use super::compiled::Compiled;
use super::ledger::Ledger;
use super::people::PersonTracker;
use super::stream::{Generator, wait};
use super::window::{AnyWindow, Window, bounds};
use super::{Budget, tuning};
use crate::model::{Channel, Interval, MarkovChain, RatesAt, State};

/// A value for each group. Indexed by a byte, it needs no bounds check in the inner loop.
type ByGroup<T> = [T; 256];

/// Stands for the last channel before any event has happened.
const NO_CHANNEL: u32 = u32::MAX;

/// A way to draw candidate events, and to accept or reject each.
trait EventSampler {
    /// The mean time between candidates, which is one over the total cover.
    fn mean_wait(&self) -> f64;
    fn last_channel(&self) -> u32;

    /// Draws a candidate, and makes the event if it is one. Returns whether to keep this sampler.
    fn candidate(
        &mut self,
        chain: &MarkovChain,
        tables: &JumpTables,
        window: &mut impl AnyWindow,
        state: &mut State,
        generator: &mut Generator,
        left: &mut Budget,
    ) -> bool;
}

/// The sampler that is in use now.
#[derive(Clone, Debug)]
enum ActiveSampler {
    General(Box<GeneralSampler>),
    LargeCounts(Box<LargeCountSampler>),
}

/// The random numbers of a run, and the time of its next candidate.
#[derive(Clone, Debug)]
struct Clock {
    generator: Generator,
    /// The time of the next candidate.
    next: f64,
}

/// Where the inner loop stopped, short of the time asked for.
struct LoopExit {
    now: f64,
    keeps_sampler: bool,
}

/// The exact method: a jump process and the counts that it moves.
#[derive(Clone, Debug)]
pub struct Exact {
    counts: State,
    process: JumpProcess,
    pub tracker: Option<Box<PersonTracker>>,
}

impl Exact {
    pub fn new(
        compiled: Compiled<'_, JumpTables>,
        counts: State,
        time: f64,
        generator: Generator,
    ) -> Self {
        Self {
            process: JumpProcess::new(compiled, &counts, time, generator),
            counts,
            tracker: None,
        }
    }

    pub fn counts(&self) -> &State {
        &self.counts
    }

    /// Makes the events up to and including `until`, and returns the time reached.
    pub fn advance(
        &mut self,
        compiled: Compiled<'_, JumpTables>,
        until: f64,
        budget: &mut Budget,
        mut ledger: Option<&mut Ledger>,
    ) -> f64 {
        let Some(tracker) = &mut self.tracker else {
            return self
                .process
                .advance(compiled, &mut self.counts, until, budget, ledger);
        };
        let chain = compiled.chain;
        let watch = |channel: u32, time| {
            tracker.follow(chain, &chain.channels[channel as usize], time);
            if let Some(ledger) = &mut ledger {
                ledger.follow(channel as usize, time);
            }
        };
        self.process
            .advance_watched(compiled, &mut self.counts, until, budget, watch)
    }

    pub fn last_channel<'c>(&self, chain: &'c MarkovChain) -> Option<&'c Channel> {
        let channel = match &self.process.sampler {
            ActiveSampler::General(general) => general.last_channel,
            ActiveSampler::LargeCounts(large) => large.last_channel,
        };
        chain.channels.get(channel as usize)
    }

    pub fn bytes(&self) -> usize {
        let sampler = match &self.process.sampler {
            ActiveSampler::General(general) => general.bytes(),
            ActiveSampler::LargeCounts(large) => large.bytes(),
        };
        let varying = self
            .process
            .varying
            .as_ref()
            .map_or(0, |it| 64 * it.tables.jumps.len());
        sampler + varying + self.tracker.as_ref().map_or(0, |tracker| tracker.bytes())
    }
}

/// Makes the events of a run, on counts that its owner holds. Nothing else may change those counts
/// while it is in use, or its covers would be wrong.
#[derive(Clone, Debug)]
pub struct JumpProcess {
    clock: Clock,
    sampler: ActiveSampler,
    varying: Option<Box<WindowTables>>,
}

/// The present window of a run whose rates vary, and its own tables for that window.
#[derive(Clone, Debug)]
struct WindowTables {
    window: Window,
    tables: JumpTables,
}

impl ActiveSampler {
    fn new(
        is_large: bool,
        rates: RatesAt<'_, Interval>,
        tables: &JumpTables,
        state: &State,
        last_channel: u32,
    ) -> Self {
        if is_large {
            Self::LargeCounts(LargeCountSampler::new(rates, state, last_channel))
        } else {
            Self::General(GeneralSampler::new(rates, tables, state, last_channel))
        }
    }

    fn mean_wait(&self) -> f64 {
        match self {
            Self::General(general) => general.mean_wait(),
            Self::LargeCounts(large) => large.mean_wait(),
        }
    }
}

/// The bounds on a run's rates, and the tables that it draws from.
fn in_force<'a>(
    compiled: Compiled<'a, JumpTables>,
    varying: Option<&'a WindowTables>,
) -> (RatesAt<'a, Interval>, &'a JumpTables) {
    (
        bounds(compiled.chain, varying.map(|it| &it.window)),
        varying.map_or(compiled.tables, |it| &it.tables),
    )
}

impl JumpProcess {
    pub fn new(
        compiled: Compiled<'_, JumpTables>,
        state: &State,
        time: f64,
        generator: Generator,
    ) -> Self {
        Self::begin(
            LargeCountSampler::may_suit(compiled.chain, state),
            compiled,
            state,
            time,
            generator,
        )
    }

    /// A process that starts with the general sampler, for the short exact stretches between leaps.
    pub fn brief(
        compiled: Compiled<'_, JumpTables>,
        state: &State,
        time: f64,
        generator: Generator,
    ) -> Self {
        Self::begin(false, compiled, state, time, generator)
    }

    fn begin(
        is_large: bool,
        compiled: Compiled<'_, JumpTables>,
        state: &State,
        time: f64,
        generator: Generator,
    ) -> Self {
        let varying = Window::open(compiled.chain, time).map(|window| {
            let mut tables = compiled.tables.clone();
            tables.bound(bounds(compiled.chain, Some(&window)));
            Box::new(WindowTables { window, tables })
        });
        let (rates, tables) = in_force(compiled, varying.as_deref());
        let sampler = ActiveSampler::new(is_large, rates, tables, state, NO_CHANNEL);
        let mut process = Self {
            clock: Clock {
                generator,
                next: time,
            },
            sampler,
            varying,
        };
        process.draw_next(time);
        process
    }

    /// Draws the time of the next candidate afresh, after the covers have changed at `now`.
    fn draw_next(&mut self, now: f64) {
        self.clock.next = now + wait(&mut self.clock.generator) * self.sampler.mean_wait();
    }

    /// Makes the events up to and including `until`, and returns the time reached.
    pub fn advance(
        &mut self,
        compiled: Compiled<'_, JumpTables>,
        state: &mut State,
        until: f64,
        budget: &mut Budget,
        ledger: Option<&mut Ledger>,
    ) -> f64 {
        match ledger {
            Some(ledger) => {
                self.advance_watched(compiled, state, until, budget, |channel, time| {
                    ledger.follow(channel as usize, time)
                })
            }
            None => self.advance_watched(compiled, state, until, budget, |_, _| ()),
        }
    }

    /// As [`Self::advance`], and gives `watch` the channel and the time of each event. A `watch`
    /// that does nothing is compiled away.
    fn advance_watched(
        &mut self,
        compiled: Compiled<'_, JumpTables>,
        state: &mut State,
        until: f64,
        budget: &mut Budget,
        mut watch: impl FnMut(u32, f64),
    ) -> f64 {
        loop {
            let halt = match self.varying.as_deref_mut() {
                None => self.clock.run_either(
                    &mut self.sampler,
                    (compiled, &mut ()),
                    state,
                    until,
                    budget,
                    &mut watch,
                ),
                Some(WindowTables { window, tables }) => {
                    let until = until.min(window.end);
                    self.clock.run_either(
                        &mut self.sampler,
                        (Compiled { tables, ..compiled }, window),
                        state,
                        until,
                        budget,
                        &mut watch,
                    )
                }
            };
            let Some(LoopExit { now, keeps_sampler }) = halt else {
                let Some(now) = self.renew_window(compiled.chain, state, until, budget) else {
                    return until;
                };
                if budget.is_spent() {
                    return now;
                }
                continue;
            };
            if !keeps_sampler {
                self.choose_again(compiled, state, now);
            }
            if budget.is_spent() && self.clock.next <= until {
                // Time must not read `until` while an event at `until` is still to come.
                return now.min(until.next_down());
            } else if budget.steps == 0 {
                return now;
            }
        }
    }

    /// If the window has ended before `until`, opens the next and returns the time at which it begins.
    fn renew_window(
        &mut self,
        chain: &MarkovChain,
        state: &State,
        until: f64,
        budget: &mut Budget,
    ) -> Option<f64> {
        let WindowTables { window, tables } = self
            .varying
            .as_deref_mut()
            .filter(|it| it.window.end < until)?;
        let now = window.end;
        window.renew(chain);
        budget.work -= window.cost as i64;
        let rates = bounds(chain, Some(window));
        tables.bound(rates);
        match &mut self.sampler {
            ActiveSampler::General(general) => general.renew(rates, tables, &state.counts),
            ActiveSampler::LargeCounts(large) => large.fit(rates, &state.counts),
        }
        self.draw_next(now);
        Some(now)
    }

    fn choose_again(&mut self, compiled: Compiled<'_, JumpTables>, state: &State, now: f64) {
        let (is_large, last_channel) = match &mut self.sampler {
            ActiveSampler::LargeCounts(large) => (false, large.last_channel),
            ActiveSampler::General(general)
                if LargeCountSampler::may_suit(compiled.chain, state) =>
            {
                (true, general.last_channel)
            }
            ActiveSampler::General(general) => {
                general.boxes_left = tuning::BOXES_BETWEEN_CHOICES;
                return;
            }
        };
        let (rates, tables) = in_force(compiled, self.varying.as_deref());
        self.sampler = ActiveSampler::new(is_large, rates, tables, state, last_channel);
        self.draw_next(now);
    }
}

impl Clock {
    fn run_either(
        &mut self,
        sampler: &mut ActiveSampler,
        rates: (Compiled<'_, JumpTables>, &mut impl AnyWindow),
        state: &mut State,
        until: f64,
        budget: &mut Budget,
        watch: &mut impl FnMut(u32, f64),
    ) -> Option<LoopExit> {
        let chain = rates.0.chain;
        match sampler {
            ActiveSampler::General(general) => {
                self.run(&mut **general, rates, state, until, budget, watch)
            }
            ActiveSampler::LargeCounts(large) => {
                let halt = self.run(&mut **large, rates, state, until, budget, watch);
                large.report(chain, state);
                halt
            }
        }
    }

    /// The inner loop.
    #[inline(never)]
    fn run(
        &mut self,
        sampler: &mut impl EventSampler,
        (compiled, window): (Compiled<'_, JumpTables>, &mut impl AnyWindow),
        state: &mut State,
        until: f64,
        budget: &mut Budget,
        watch: &mut impl FnMut(u32, f64),
    ) -> Option<LoopExit> {
        let chain = compiled.chain;
        let tables = compiled.tables;
        // Locals, so that they can live in registers.
        let mut generator = self.generator.clone();
        let mut next = self.next;
        let mut left = *budget;
        let mut halt = None;
        while next <= until {
            // The next wait is drawn first, so that the processor can work it out while the
            // branches below are still unresolved.
            let gap = wait(&mut generator);
            let now = next;
            let steps = left.steps;
            if let Some(window) = window.get() {
                window.now = now;
            }
            let keeps_sampler =
                sampler.candidate(chain, tables, window, state, &mut generator, &mut left);
            if left.steps != steps {
                watch(sampler.last_channel(), now);
            }
            next += gap * sampler.mean_wait();
            left.work -= 1;
            if window.get().is_some_and(Window::gives_up) || !keeps_sampler || left.is_spent() {
                halt = Some(LoopExit { now, keeps_sampler });
                break;
            }
        }
        state.events += (budget.steps - left.steps) as f64;
        self.generator = generator;
        self.next = next;
        *budget = left;
        halt
    }
}

#[cfg(test)]
mod tests;
