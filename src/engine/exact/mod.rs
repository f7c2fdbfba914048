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
//! Two samplers do this: [`General`] for any state, and the quicker [`Crowd`] for as long as it pays.
//! The choice rests on the path alone, and the next candidate's time is drawn ahead and kept, so
//! stopping never changes a run.

#![allow(
    clippy::inline_always,
    clippy::needless_bitwise_bool,
    reason = "the inner loop is tuned by measurement"
)]

mod alias;
mod bounds;
mod crowd;
mod general;
mod tables;
mod urn;
mod width;

use self::crowd::Crowd;
use self::general::General;
pub use self::tables::Tables;
use super::Budget;
use super::plan::Phase;
use super::stream::{Generator, wait};
use crate::model::{Chain, Channel, State};

/// A value for each group. Indexed by a byte, it needs no bounds check in the inner loop.
type ByGroup<T> = [T; 256];

/// Past the end of the channels.
const NO_CHANNEL: u32 = u32::MAX;

trait Sampler {
    /// One over the total cover.
    fn mean_wait(&self) -> f64;

    /// Draws a candidate, and makes the event if it is one. Returns whether to keep this sampler.
    fn candidate(
        &mut self,
        chain: &Chain,
        tables: &Tables,
        state: &mut State,
        generator: &mut Generator,
        left: &mut Budget,
    ) -> bool;
}

#[derive(Clone, Debug)]
enum Choice {
    General(Box<General>),
    Crowd(Box<Crowd>),
}

#[derive(Clone, Debug)]
struct Clock {
    generator: Generator,
    /// The time of the next candidate.
    next: f64,
}

#[derive(Clone, Debug)]
pub struct Exact {
    clock: Clock,
    sampler: Choice,
}

impl Exact {
    pub fn new(phase: &Phase, state: &State, time: f64, generator: Generator) -> Self {
        if !Crowd::may_suit(&phase.chain, state) {
            return Self::brief(phase, state, time, generator);
        }
        Self::with(
            Choice::Crowd(Crowd::new(&phase.chain, state, NO_CHANNEL)),
            time,
            generator,
        )
    }

    /// For a short stretch among small counts.
    pub fn brief(phase: &Phase, state: &State, time: f64, generator: Generator) -> Self {
        Self::with(
            Choice::General(General::new(
                &phase.chain,
                phase.tables(),
                state,
                NO_CHANNEL,
            )),
            time,
            generator,
        )
    }

    fn with(sampler: Choice, time: f64, mut generator: Generator) -> Self {
        let mean_wait = match &sampler {
            Choice::General(general) => general.mean_wait(),
            Choice::Crowd(crowd) => crowd.mean_wait(),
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
        phase: &Phase,
        state: &mut State,
        until: f64,
        budget: &mut Budget,
    ) -> f64 {
        loop {
            let halt = match &mut self.sampler {
                Choice::General(general) => {
                    self.clock.run(&mut **general, phase, state, until, budget)
                }
                Choice::Crowd(crowd) => {
                    let halt = self.clock.run(&mut **crowd, phase, state, until, budget);
                    crowd.report(&phase.chain, state);
                    halt
                }
            };
            let Some((now, keep)) = halt else {
                return until;
            };
            if !keep {
                self.choose_again(phase, state, now);
            }
            if budget.is_spent() && self.clock.next <= until {
                // Time must not read `until` while an event at `until` is still to come.
                return now.min(until.next_down());
            } else if budget.steps == 0 {
                return now;
            }
        }
    }

    fn choose_again(&mut self, phase: &Phase, state: &State, now: f64) {
        let chain = &phase.chain;
        let sampler = match &mut self.sampler {
            Choice::Crowd(crowd) => Choice::General(General::new(
                chain,
                phase.tables(),
                state,
                crowd.last_channel,
            )),
            Choice::General(general) if Crowd::may_suit(chain, state) => {
                Choice::Crowd(Crowd::new(chain, state, general.last_channel))
            }
            Choice::General(general) => return general.boxes_left = General::BOXES,
        };
        *self = Self::with(sampler, now, self.clock.generator.clone());
    }

    pub fn last_channel<'c>(&self, chain: &'c Chain) -> Option<&'c Channel> {
        chain.channels.get(match &self.sampler {
            Choice::General(general) => general.last_channel,
            Choice::Crowd(crowd) => crowd.last_channel,
        } as usize)
    }

    pub fn bytes(&self) -> usize {
        match &self.sampler {
            Choice::General(general) => general.bytes(),
            Choice::Crowd(crowd) => crowd.bytes(),
        }
    }
}

impl Clock {
    /// The inner loop. If it halts short of `until`, returns the time and whether to keep the sampler.
    #[inline(never)]
    fn run(
        &mut self,
        sampler: &mut impl Sampler,
        phase: &Phase,
        state: &mut State,
        until: f64,
        budget: &mut Budget,
    ) -> Option<(f64, bool)> {
        let (chain, tables) = (&phase.chain, phase.tables());
        // Locals, so that they can live in registers.
        let (mut generator, mut next, mut left, mut halt) =
            (self.generator.clone(), self.next, *budget, None);
        while next <= until {
            // Drawn first, so that it is worked out while the branches below are still in doubt.
            let gap = wait(&mut generator);
            let (now, keep) = (
                next,
                sampler.candidate(chain, tables, state, &mut generator, &mut left),
            );
            next += gap * sampler.mean_wait();
            left.work -= 1;
            if !keep || left.is_spent() {
                halt = Some((now, keep));
                break;
            }
        }
        state.events += (budget.steps - left.steps) as f64;
        (self.generator, self.next, *budget) = (generator, next, left);
        halt
    }
}

#[cfg(test)]
mod tests;
