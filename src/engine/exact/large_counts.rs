//! The sampler for large counts, whose rates barely move in a thousand events.
//!
//! Its box has a range for every cell, and its sources are the channels themselves. So every event
//! takes the same short path: one draw from an [`AliasTable`], and three additions.

use crate::engine::window::{AnyWindow, Window, bounds};
use rand::Rng;

use super::alias::AliasTable;
use super::width::{BoxWidth, widened};
use super::{EventSampler, JumpTables};
use crate::engine::stream::{Generator, uniform};
use crate::engine::{Budget, tuning};
use crate::model::{
    Amount, CountChange, Interval, MarkovChain, Propensity, RateWorkspace, RatesAt, State,
};

/// The state of the sampler for large counts, as the module describes it.
#[derive(Clone, Debug)]
pub struct LargeCountSampler {
    /// The box, by cell.
    ranges: Vec<Interval>,
    /// The bounds on each channel's rate within the box.
    pub(super) rates: Vec<Interval>,
    /// By channel: the events that the state's running totals do not yet include.
    fired: Vec<u64>,
    alias: AliasTable,
    mean_wait: f64,
    width: BoxWidth,
    over_box: RateWorkspace<Interval>,
    at_point: RateWorkspace,
    /// The work that this sampler has saved over the general one: one unit for each event, less its
    /// fits and rejections. When it runs out, the general sampler takes over.
    credit: i64,
    pub last_channel: u32,
}

impl EventSampler for LargeCountSampler {
    fn last_channel(&self) -> u32 {
        self.last_channel
    }
    #[inline(always)]
    fn mean_wait(&self) -> f64 {
        self.mean_wait
    }

    #[inline(always)]
    fn candidate(
        &mut self,
        chain: &MarkovChain,
        _: &JumpTables,
        window: &mut impl AnyWindow,
        state: &mut State,
        generator: &mut Generator,
        left: &mut Budget,
    ) -> bool {
        let (channel, is_sure) = self.alias.draw(generator.next_u64());
        let mut outside = false;
        if is_sure
            || self.settles_below(
                chain,
                window.get(),
                &state.counts,
                channel,
                uniform(generator),
            )
        {
            for CountChange { cell, by } in chain.channels[channel].change() {
                let count = &mut state.counts[cell.index()];
                let range = self.ranges[cell.index()];
                *count += f64::from(by);
                outside |= (*count < range.low) | (*count > range.high);
            }
            self.fired[channel] += 1;
            self.credit += 1;
            self.last_channel = channel as u32;
            left.steps -= 1;
        }
        if outside | self.width.is_wasteful {
            left.work -= self.width.cost as i64;
            self.fit(bounds(chain, window.get().as_deref()), &state.counts);
            return self.credit > 0;
        }
        true
    }
}

impl LargeCountSampler {
    /// Whether there are so many people that a box would last long enough to repay fitting it.
    pub fn may_suit(chain: &MarkovChain, state: &State) -> bool {
        let channels = (chain.channels.len() + tuning::FIT_WORK) as f64;
        // A channel of contacts has no useful bound while its own side's rates may be 0.
        let has_bounds = !chain
            .varying_parts()
            .is_some_and(|parts| parts.contact_rates);
        has_bounds
            && state.population(chain.layout()) >= tuning::LARGE_PEOPLE_PER_CHANNEL * channels
    }

    pub fn new(rates: RatesAt<'_, Interval>, state: &State, last_channel: u32) -> Box<Self> {
        let chain = rates.chain;
        let by_cells = state.counts.len() / tuning::LARGE_CELLS_PER_FIT_WORK;
        let width = BoxWidth::new(tuning::FIT_WORK + chain.channels.len() + by_cells);
        let mut large = Box::new(Self {
            ranges: Vec::new(),
            rates: Vec::new(),
            fired: vec![0; chain.channels.len()],
            alias: AliasTable::default(),
            mean_wait: 0.0,
            credit: tuning::LARGE_GRACE * width.cost as i64,
            width,
            over_box: RateWorkspace::default(),
            at_point: RateWorkspace::default(),
            last_channel,
        });
        large.fit(rates, &state.counts);
        large
    }

    #[cold]
    pub fn fit(&mut self, rates: RatesAt<'_, Interval>, counts: &[f64]) {
        let chain = rates.chain;
        let cost = self.width.cost as i64;
        let singles = chain.layout().single_cells();
        self.credit =
            (self.credit - cost - self.width.wasted as i64).min(tuning::LARGE_GRACE * cost);
        self.width.retune();
        self.ranges.clear();
        for (cell, &count) in counts.iter().enumerate() {
            let spread = if cell < singles {
                1.0
            } else {
                tuning::LARGE_PAIR_SPREAD
            };
            let root = (count + tuning::LARGE_PADDING).sqrt();
            self.ranges.push(self.width.around(count, root * spread));
        }
        self.rates.clear();
        self.rates
            .extend(self.over_box.all(rates, &self.ranges).map(widened));
        let sure = |channel: usize| self.rates[channel].low.share_of(self.rates[channel].high);
        self.mean_wait = 1.0
            / self
                .alias
                .fill(self.rates.iter().map(|rate| rate.high), sure);
    }

    /// Whether the point that is `share` of the way between a channel's bounds is below its true
    /// rate, so that the candidate is an event.
    #[inline(never)]
    fn settles_below(
        &mut self,
        chain: &MarkovChain,
        window: Option<&mut Window>,
        counts: &[f64],
        index: usize,
        share: f64,
    ) -> bool {
        let Interval { low, high } = self.rates[index];
        let point = low + share * (high - low);
        let channel = &chain.channels[index];
        let is_linear = matches!(
            channel.rate,
            Propensity::Constant | Propensity::PerCapita(_)
        );
        self.width.waste(1);
        if !is_linear {
            let by_couples = chain.layout().couples() / tuning::LARGE_COUPLES_PER_SETTLE_WORK;
            self.width.waste(tuning::SETTLE_WORK + by_couples);
        }
        let propensity_varies = chain
            .varying_parts()
            .is_some_and(|parts| match channel.rate {
                Propensity::Formation { .. } => parts.mixing,
                Propensity::Contact { .. } => parts.contacts,
                Propensity::Constant | Propensity::PerCapita(_) | Propensity::Visit { .. } => false,
            });
        let mut propensity_under = |rates: RatesAt<'_, f64>| {
            if !is_linear {
                self.at_point.prepare(rates, counts);
            }
            self.at_point.propensity(rates, channel, counts)
        };
        let Some(window) = window else {
            return point < propensity_under(chain.into()) * channel.coefficient;
        };
        if propensity_varies {
            let rates = window.everything(chain);
            return point < propensity_under(rates) * rates.coefficient(index);
        }
        let propensity = propensity_under(chain.into());
        let near = widened(
            bounds(chain, Some(window))
                .coefficient(index)
                .scaled(propensity),
        );
        point < near.low
            || point < near.high
                && point < propensity * window.coefficients(chain).coefficient(index)
    }

    /// Brings the state's running totals up to date.
    pub fn report(&mut self, chain: &MarkovChain, state: &mut State) {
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
