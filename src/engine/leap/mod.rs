//! Tau-leaping with error control, for large populations.
//!
//! A leap fires each channel a Poisson number of times. It is kept short enough that only a small
//! share of any cell moves. Channels that touch a small count are *critical*: they happen one at a
//! time, at their own waiting times, and end the leap (after Cao, Gillespie and Petzold). Where
//! leaps would be too short to pay, the exact engine takes over for a while.
//!
//! Leaps never look at when the state will be read or edited. Each firing has its own time within
//! the leap, so the state part of the way through has the right spread as well as the right mean.

mod bridge;
mod first_stream;
mod stride;
mod survey;

use super::ledger::Ledger;
use rand::SeedableRng;

use self::stride::LeapStep;
use self::survey::LeapRates;
use super::exact::JumpProcess;
use super::phase::Phase;
use super::stream::Generator;
use super::{Budget, Lookahead, tuning};
use crate::model::{Channel, MAX_POPULATION, MarkovChain, State};
use crate::scenario::Stream;

/// The leap method's engine.
#[derive(Clone, Debug)]
pub struct Leap {
    stream: Stream,
    generator: Generator,
    /// The time at which the present leap began, or that the exact events in its place have
    /// reached.
    time: f64,
    /// The counts at `time`.
    base: State,
    /// The counts at the time last asked for, which may be part of the way through a leap.
    counts: State,
    step: LeapMode,
    survey: LeapRates,
}

/// What the engine is doing now: about to choose, within a leap, or making exact events for a
/// while.
#[derive(Clone, Debug)]
enum LeapMode {
    Undecided,
    Leaping(LeapStep),
    Exact {
        process: JumpProcess,
        events_left: u64,
    },
}

impl Leap {
    pub fn new(counts: State, time: f64, generator: Generator, stream: Stream) -> Self {
        Self {
            stream,
            generator,
            time,
            base: counts.clone(),
            counts,
            step: LeapMode::Undecided,
            survey: LeapRates::default(),
        }
    }

    pub fn counts(&self) -> &State {
        &self.counts
    }

    /// Moves to `until`, or as near as the budget allows, and returns the time reached.
    pub fn advance(
        &mut self,
        phase: &Phase,
        until: f64,
        budget: &mut Budget,
        mut ledger: Option<&mut Ledger>,
    ) -> f64 {
        let chain = &phase.chain;
        loop {
            match &mut self.step {
                LeapMode::Undecided => self.step = self.decide(phase),
                LeapMode::Leaping(stride) if stride.end() > until => {
                    self.counts.clone_from(&self.base);
                    stride.make_until(until, chain, &mut self.counts);
                    return until;
                }
                LeapMode::Leaping(stride) => {
                    stride.make_all(chain, &mut self.base);
                    self.time = stride.end();
                    self.step = LeapMode::Undecided;
                    budget.work -= 4 * chain.channels.len() as i64 + 20;
                    budget.steps -= 1;
                    if budget.is_spent() || self.base.population(chain.layout()) > MAX_POPULATION {
                        break;
                    }
                }
                LeapMode::Exact {
                    process,
                    events_left,
                } => {
                    let allowed = budget.steps.min(*events_left);
                    let mut part = Budget {
                        work: budget.work,
                        steps: allowed,
                    };
                    self.time = process.advance(
                        phase.for_exact(),
                        &mut self.base,
                        until,
                        &mut part,
                        ledger.as_deref_mut(),
                    );
                    let made = allowed - part.steps;
                    *events_left -= made;
                    budget.work = part.work;
                    budget.steps -= made;
                    if *events_left > 0 {
                        break;
                    }
                    self.step = LeapMode::Undecided;
                    if budget.is_spent() {
                        break;
                    }
                }
            }
        }
        self.counts.clone_from(&self.base);
        self.time
    }

    pub fn ahead(&mut self, phase: &Phase) -> Lookahead {
        loop {
            match &self.step {
                LeapMode::Undecided => self.step = self.decide(phase),
                LeapMode::Leaping(stride) => return Lookahead::Stretch { end: stride.end() },
                LeapMode::Exact { events_left, .. } => return Lookahead::Events(*events_left),
            }
        }
    }

    /// The counts at a time within the present leap, without any critical event at its end.
    pub fn peek(&self, chain: &MarkovChain, time: f64) -> State {
        let mut counts = self.base.clone();
        if let LeapMode::Leaping(stride) = &self.step {
            stride.make_until(time, chain, &mut counts);
        }
        counts
    }

    /// Each channel that fires in the present leap, with its firings for each unit of time.
    pub fn firing_rates<'c>(&self, chain: &'c MarkovChain) -> Vec<(&'c Channel, f64)> {
        let LeapMode::Leaping(stride) = &self.step else {
            return Vec::new();
        };
        let rate = |firing: &stride::Firing| {
            (
                &chain.channels[firing.channel],
                firing.times / stride.length,
            )
        };
        stride.firings.iter().map(rate).collect()
    }

    fn decide(&mut self, phase: &Phase) -> LeapMode {
        let chain = &phase.chain;
        self.survey.take(chain, &self.base.counts, self.time);
        let draw = if self.stream.spreads_leaps_evenly() {
            first_stream::draw
        } else {
            stride::draw
        };
        if let Some(stride) = draw(
            chain,
            &self.base.counts,
            &mut self.survey,
            &mut self.generator,
        ) {
            return LeapMode::Leaping(stride);
        }
        let generator = Generator::from_rng(&mut self.generator);
        let per_channel = tuning::LEAP_EXACT_EVENTS_PER_CHANNEL * chain.channels.len() as u64;
        LeapMode::Exact {
            process: JumpProcess::brief(phase.for_exact(), &self.base, self.time, generator),
            events_left: tuning::LEAP_EXACT_EVENTS + per_channel,
        }
    }

    pub fn bytes(&self) -> usize {
        8000 + 48 * self.survey.rates.len() + 100 * self.base.counts.len()
    }
}
