//! The sampler for large counts, whose rates barely move in a thousand events.
//!
//! Its box has a range for every cell, and its sources are the channels themselves. So every event
//! takes the same short path: one draw from an [`Alias`] table, and three additions.

use rand::Rng;

use super::alias::Alias;
use super::width::{Width, widened};
use super::{Sampler, Tables};
use crate::engine::Budget;
use crate::engine::stream::{Generator, uniform};
use crate::model::{Amount, Chain, Interval, Rate, Rates, State};

#[derive(Clone, Debug)]
pub struct Crowd {
    /// The box, by cell.
    ranges: Vec<Interval>,
    /// By channel.
    pub(super) rates: Vec<Interval>,
    /// By channel: the events that the state's running totals do not yet include.
    fired: Vec<u64>,
    alias: Alias,
    mean_wait: f64,
    width: Width,
    over_box: Rates<Interval>,
    at_point: Rates,
    /// The work saved against the general sampler: one for each event, less fits and waste.
    credit: i64,
    pub last_channel: u32,
}

impl Sampler for Crowd {
    #[inline(always)]
    fn mean_wait(&self) -> f64 {
        self.mean_wait
    }

    #[inline(always)]
    fn candidate(
        &mut self,
        chain: &Chain,
        _: &Tables,
        state: &mut State,
        generator: &mut Generator,
        left: &mut Budget,
    ) -> bool {
        let (channel, is_sure) = self.alias.draw(generator.next_u64());
        let mut outside = false;
        if is_sure || self.settles_below(chain, &state.counts, channel, uniform(generator)) {
            for (cell, step) in chain.channels[channel].change {
                let (count, range) = (&mut state.counts[cell.index()], self.ranges[cell.index()]);
                *count += f64::from(step);
                outside |= (*count < range.low) | (*count > range.high);
            }
            self.fired[channel] += 1;
            self.credit += 1;
            self.last_channel = channel as u32;
            left.steps -= 1;
        }
        if outside | self.width.is_wasteful {
            left.work -= self.width.cost as i64;
            self.fit(chain, &state.counts);
            return self.credit > 0;
        }
        true
    }
}

impl Crowd {
    /// The most credit that is kept, in fits.
    const GRACE: i64 = 30;
    /// Pairs get wider ranges than singles, since a doubt about their rates is cheaper to settle.
    const PAIR_SPREAD: f64 = 3.0;

    /// Whether there are enough people for a box to have a chance of outlasting its cost.
    pub fn may_suit(chain: &Chain, state: &State) -> bool {
        state.population(chain.layout()) >= 200.0 * (chain.channels.len() + 10) as f64
    }

    pub fn new(chain: &Chain, state: &State, last_channel: u32) -> Box<Self> {
        let width = Width::new(10 + chain.channels.len() + state.counts.len() / 4);
        let mut crowd = Box::new(Self {
            ranges: Vec::new(),
            rates: Vec::new(),
            fired: vec![0; chain.channels.len()],
            alias: Alias::default(),
            mean_wait: 0.0,
            credit: Self::GRACE * width.cost as i64,
            width,
            over_box: Rates::default(),
            at_point: Rates::default(),
            last_channel,
        });
        crowd.fit(chain, &state.counts);
        crowd
    }

    #[cold]
    fn fit(&mut self, chain: &Chain, counts: &[f64]) {
        let (cost, singles) = (self.width.cost as i64, chain.layout().single_cells());
        self.credit = (self.credit - cost - self.width.wasted as i64).min(Self::GRACE * cost);
        self.width.retune();
        self.ranges.clear();
        self.ranges
            .extend(counts.iter().enumerate().map(|(cell, &count)| {
                self.width.around(
                    count,
                    (count + 4.0).sqrt()
                        * if cell < singles {
                            1.0
                        } else {
                            Self::PAIR_SPREAD
                        },
                )
            }));
        self.rates.clear();
        self.rates
            .extend(self.over_box.all(chain, &self.ranges).map(widened));
        let sure = |channel: usize| self.rates[channel].low.share_of(self.rates[channel].high);
        self.mean_wait = 1.0
            / self
                .alias
                .fill(self.rates.iter().map(|rate| rate.high), sure);
    }

    /// Whether the point that is `share` of the way between a channel's bounds is below its rate.
    #[inline(never)]
    fn settles_below(&mut self, chain: &Chain, counts: &[f64], channel: usize, share: f64) -> bool {
        let (Interval { low, high }, channel) = (self.rates[channel], &chain.channels[channel]);
        self.width.waste(1);
        if matches!(channel.rate, Rate::Formation { .. } | Rate::Visit { .. }) {
            self.width.waste(2 + chain.layout().couples() / 8);
            self.at_point.prepare(chain, counts);
        }
        low + share * (high - low) < self.at_point.of(chain, channel, counts)
    }

    /// Brings the state's running totals up to date.
    pub fn report(&mut self, chain: &Chain, state: &mut State) {
        for (channel, fired) in chain
            .channels
            .iter()
            .zip(&mut self.fired)
            .filter(|(_, fired)| **fired > 0)
        {
            state.tally(channel, std::mem::take(fired) as f64);
        }
    }

    pub fn bytes(&self) -> usize {
        500 + 64 * self.rates.len() + 32 * self.ranges.len()
    }
}
