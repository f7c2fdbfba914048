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
use super::people::PersonTracker;
use super::stream::{Generator, wait};
use super::{Budget, tuning};
use crate::model::{Channel, MarkovChain, State};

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
    ) -> f64 {
        let Some(tracker) = &mut self.tracker else {
            return self
                .process
                .advance(compiled, &mut self.counts, until, budget);
        };
        let chain = compiled.chain;
        let watch =
            |channel: u32, time| tracker.follow(chain, &chain.channels[channel as usize], time);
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
        sampler + self.tracker.as_ref().map_or(0, |tracker| tracker.bytes())
    }
}

/// Makes the events of a run, on counts that its owner holds. Nothing else may change those counts
/// while it is in use, or its covers would be wrong.
#[derive(Clone, Debug)]
pub struct JumpProcess {
    clock: Clock,
    sampler: ActiveSampler,
}

impl JumpProcess {
    pub fn new(
        compiled: Compiled<'_, JumpTables>,
        state: &State,
        time: f64,
        generator: Generator,
    ) -> Self {
        if !LargeCountSampler::may_suit(compiled.chain, state) {
            return Self::brief(compiled, state, time, generator);
        }
        Self::with(
            ActiveSampler::LargeCounts(LargeCountSampler::new(compiled.chain, state, NO_CHANNEL)),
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
        Self::with(
            ActiveSampler::General(GeneralSampler::new(
                compiled.chain,
                compiled.tables,
                state,
                NO_CHANNEL,
            )),
            time,
            generator,
        )
    }

    fn with(sampler: ActiveSampler, time: f64, mut generator: Generator) -> Self {
        let mean_wait = match &sampler {
            ActiveSampler::General(general) => general.mean_wait(),
            ActiveSampler::LargeCounts(large) => large.mean_wait(),
        };
        Self {
            clock: Clock {
                next: time + wait(&mut generator) * mean_wait,
                generator,
            },
            sampler,
        }
    }

    /// Makes the events up to and including `until`, and returns the time reached.
    pub fn advance(
        &mut self,
        compiled: Compiled<'_, JumpTables>,
        state: &mut State,
        until: f64,
        budget: &mut Budget,
    ) -> f64 {
        self.advance_watched(compiled, state, until, budget, |_, _| ())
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
            let halt = match &mut self.sampler {
                ActiveSampler::General(general) => {
                    self.clock
                        .run(&mut **general, compiled, state, until, budget, &mut watch)
                }
                ActiveSampler::LargeCounts(large) => {
                    let halt =
                        self.clock
                            .run(&mut **large, compiled, state, until, budget, &mut watch);
                    large.report(compiled.chain, state);
                    halt
                }
            };
            let Some(LoopExit { now, keeps_sampler }) = halt else {
                return until;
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

    fn choose_again(&mut self, compiled: Compiled<'_, JumpTables>, state: &State, now: f64) {
        let chain = compiled.chain;
        let sampler = match &mut self.sampler {
            ActiveSampler::LargeCounts(large) => ActiveSampler::General(GeneralSampler::new(
                chain,
                compiled.tables,
                state,
                large.last_channel,
            )),
            ActiveSampler::General(general) if LargeCountSampler::may_suit(chain, state) => {
                ActiveSampler::LargeCounts(LargeCountSampler::new(
                    chain,
                    state,
                    general.last_channel,
                ))
            }
            ActiveSampler::General(general) => {
                general.boxes_left = tuning::BOXES_BETWEEN_CHOICES;
                return;
            }
        };
        *self = Self::with(sampler, now, self.clock.generator.clone());
    }
}

impl Clock {
    /// The inner loop.
    #[inline(never)]
    fn run(
        &mut self,
        sampler: &mut impl EventSampler,
        compiled: Compiled<'_, JumpTables>,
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
            let keeps_sampler = sampler.candidate(chain, tables, state, &mut generator, &mut left);
            if left.steps != steps {
                watch(sampler.last_channel(), now);
            }
            next += gap * sampler.mean_wait();
            left.work -= 1;
            if !keeps_sampler || left.is_spent() {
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
