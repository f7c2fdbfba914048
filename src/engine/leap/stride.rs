//! One leap: how often each channel fires in it, and when.
//!
//! Within a leap each rate is a straight line in time, through its value at the start and its
//! value at the expected midpoint. The firings are a Poisson process at that rate.

use rand::{Rng, RngExt};
use rand_distr::Poisson;

use super::survey::LeapRates;
use super::{bridge, first_stream};
use crate::engine::stream::{Generator, digest, uniform, wait};
use crate::engine::tuning;
use crate::model::{MarkovChain, State};

/// One leap, drawn in full before any of it is applied.
#[derive(Clone, Debug)]
pub struct LeapStep {
    pub start: f64,
    pub length: f64,
    pub firings: Vec<Firing>,
    /// The critical channel whose one event ends the leap, if any.
    pub critical: Option<usize>,
    pub timing: Timing,
}

/// How many `times` one channel fires within a leap.
#[derive(Clone, Copy, Debug)]
pub struct Firing {
    pub channel: usize,
    pub times: f64,
    /// How much the rate rises over the leap, from -1 to 1: its value at the end over its mean,
    /// less 1.
    pub lean: f64,
}

/// How the firings are given their times within the leap.
#[derive(Clone, Copy, Debug)]
pub enum Timing {
    Bridge {
        seed: u64,
    },
    /// See [`first_stream`].
    Even {
        dither: f64,
    },
}

impl LeapStep {
    pub fn end(&self) -> f64 {
        self.start + self.length
    }

    /// Each channel that fires, and how often.
    pub fn events(&self) -> impl Iterator<Item = (usize, f64)> {
        let firings = self
            .firings
            .iter()
            .map(|firing| (firing.channel, firing.times));
        firings.chain(self.critical.map(|channel| (channel, 1.0)))
    }

    pub fn make_all(&self, chain: &MarkovChain, counts: &mut State) {
        for (channel, times) in self.events() {
            counts.apply(&chain.channels[channel], times);
        }
    }

    /// Makes the firings up to `time`, but never the critical event.
    pub fn make_until(&self, time: f64, chain: &MarkovChain, counts: &mut State) {
        let share = (time - self.start) / (self.end() - self.start);
        for firing in &self.firings {
            let times = match self.timing {
                Timing::Even { dither } => first_stream::fired_by(firing, share, dither),
                Timing::Bridge { seed } => {
                    let expected = share + firing.lean * share * (share - 1.0);
                    bridge::fired_by(
                        firing.times,
                        expected,
                        digest([seed, firing.channel as u64]),
                    )
                }
            };
            counts.apply(&chain.channels[firing.channel], times);
        }
    }
}

/// The next leap from `counts`, or `None` if exact events would be quicker. A leap that could empty
/// a cell is drawn again at half the length.
pub fn draw(
    chain: &MarkovChain,
    counts: &[f64],
    survey: &mut LeapRates,
    generator: &mut Generator,
) -> Option<LeapStep> {
    let mut limit = survey.limit.min(tuning::LEAP_MOST_EVENTS / survey.total);
    while survey.pays(limit) {
        survey.look_ahead(chain, counts, limit);
        let stride = draw_within(limit, survey, generator);
        if !survey.overdraws(chain, counts, stride.events()) {
            return Some(stride);
        }
        limit = stride.length / 2.0;
    }
    None
}

fn draw_within(limit: f64, survey: &LeapRates, generator: &mut Generator) -> LeapStep {
    let ramp =
        |channel: usize| Ramp::through(survey.rates[channel], survey.later_rates[channel], limit);
    let channels =
        |critical: bool| (0..survey.rates.len()).filter(move |&at| survey.critical[at] == critical);
    let mut all_critical = Ramp {
        start: 0.0,
        slope: 0.0,
    };
    for Ramp { start, slope } in channels(true).map(ramp) {
        all_critical.start += start;
        all_critical.slope += slope;
    }
    let first_critical = all_critical.time_of(wait(generator));
    let length = first_critical.min(limit);
    let mut critical = None;
    if first_critical < limit {
        let mut point = uniform(generator) * all_critical.at(length);
        critical = channels(true).find(|&channel| {
            point -= ramp(channel).at(length);
            point < 0.0
        });
    }
    let mut firings = Vec::new();
    for channel in channels(false) {
        let ramp = ramp(channel);
        let mean = ramp.at(length / 2.0);
        let times = poisson(mean * length, generator);
        if times > 0.0 {
            let lean = (ramp.at(length) / mean - 1.0).clamp(-1.0, 1.0);
            firings.push(Firing {
                channel,
                times,
                lean,
            });
        }
    }
    let timing = Timing::Bridge {
        seed: generator.next_u64(),
    };
    LeapStep {
        start: survey.time,
        length,
        firings,
        critical,
        timing,
    }
}

pub fn poisson(mean: f64, generator: &mut Generator) -> f64 {
    Poisson::new(mean).map_or(0.0, |poisson| generator.sample(poisson))
}

/// A rate that is a straight line in the time since a leap's start.
#[derive(Clone, Copy)]
struct Ramp {
    start: f64,
    slope: f64,
}

impl Ramp {
    /// The line from `start` that reaches `middle` at half of `limit`. It falls less steeply if it
    /// would otherwise pass below 0.
    fn through(start: f64, middle: f64, limit: f64) -> Self {
        Self {
            start,
            slope: (2.0 * (middle - start)).max(-start) / limit,
        }
    }

    fn at(self, time: f64) -> f64 {
        (self.start + self.slope * time).max(0.0)
    }

    /// The time by which `events` are expected, or infinity.
    fn time_of(self, events: f64) -> f64 {
        let square = self.start * self.start + 2.0 * self.slope * events;
        if square > 0.0 {
            2.0 * events / (self.start + square.sqrt())
        } else {
            f64::INFINITY
        }
    }
}
