//! What a leap must know of the state that it starts from: the rates, which channels are critical,
//! and how long it may be. Every random stream uses this code, so a change to any digit changes
//! them all.

use crate::engine::tuning;
use crate::model::{MarkovChain, RateWorkspace, RatesAt, VaryingRates};

/// The rates at the start of a leap, and what follows from them.
#[derive(Clone, Debug, Default)]
pub struct LeapRates {
    pub time: f64,
    /// Each channel's rate at the start of the leap.
    pub rates: Vec<f64>,
    /// By channel: whether it changes a small count, and so must fire one event at a time.
    pub critical: Vec<bool>,
    /// Each channel's rate half way through the leap, once [`Self::look_ahead`] has been called.
    pub later_rates: Vec<f64>,
    /// The longest leap that moves no more than the tolerance allows.
    pub limit: f64,
    pub total: f64,
    pub critical_total: f64,
    /// How many channels can fire.
    active: f64,
    /// By cell: how fast it gains from the channels that are not critical. `outflow` is how fast it
    /// loses.
    inflow: Vec<f64>,
    outflow: Vec<f64>,
    spare_counts: Vec<f64>,
    workspace: RateWorkspace,
    varying: VaryingRates<f64>,
}

fn rates_at<'a>(
    varying: &'a mut VaryingRates<f64>,
    chain: &'a MarkovChain,
    time: f64,
) -> RatesAt<'a, f64> {
    varying.move_to(chain, time);
    varying.complete(chain);
    RatesAt {
        chain,
        varying: Some(varying),
    }
}

impl LeapRates {
    pub fn take(&mut self, chain: &MarkovChain, counts: &[f64], time: f64) {
        self.take_at(chain, counts, time);
        let Some(trends) = chain.model.trends() else {
            return;
        };
        // The rates must also be close to straight lines in time, and must not grow to move too many people.
        let smooth_until = trends.before_jump(time, self.limit);
        let mut limit = trends.plain_length(
            time,
            smooth_until.map_or(self.limit, |end| end - time),
            true,
        );
        loop {
            self.take_at(chain, counts, time + limit);
            if limit <= 2.0 * self.limit {
                break;
            }
            limit = self.limit.max(limit / 4.0);
        }
        self.take_at(chain, counts, time);
        self.limit = limit;
    }

    /// As [`Self::take`], as if the rates stayed as they are at `time`.
    fn take_at(&mut self, chain: &MarkovChain, counts: &[f64], time: f64) {
        self.time = time;
        self.rates.clear();
        self.rates.extend(
            self.workspace
                .all(rates_at(&mut self.varying, chain, time), counts),
        );
        self.critical.clear();
        for flow in [&mut self.inflow, &mut self.outflow] {
            flow.clear();
            flow.resize(counts.len(), 0.0);
        }
        self.total = 0.0;
        self.critical_total = 0.0;
        self.active = 0.0;
        for (channel, &rate) in chain.channels.iter().zip(&self.rates) {
            let is_critical = channel
                .steps()
                .any(|step| counts[step.cell.index()] < tuning::LEAP_SMALL_COUNT);
            self.critical.push(is_critical);
            self.total += rate;
            self.active += f64::from(rate > 0.0);
            if is_critical {
                self.critical_total += rate;
                continue;
            }
            for step in channel.steps() {
                let flow = if step.by > 0 {
                    &mut self.inflow
                } else {
                    &mut self.outflow
                };
                flow[step.cell.index()] += rate;
            }
        }
        let mut turnover = 0.0_f64;
        for ((count, inflow), outflow) in counts.iter().zip(&self.inflow).zip(&self.outflow) {
            turnover = turnover.max(inflow.max(*outflow) / count.max(1.0));
        }
        self.limit = (tuning::LEAP_TOLERANCE / turnover).min(tuning::LEAP_LONGEST);
    }

    /// Whether a leap of at most `limit` is expected to beat making its events one by one.
    pub fn pays(&self, limit: f64) -> bool {
        let events = self.total / (1.0 / limit + self.critical_total);
        events >= tuning::LEAP_WORTHWHILE * self.active && self.time + limit > self.time
    }

    /// Finds the rates at the counts expected half way through a leap of this length.
    pub fn look_ahead(&mut self, chain: &MarkovChain, counts: &[f64], length: f64) {
        self.spare_counts.clear();
        for ((count, inflow), outflow) in counts.iter().zip(&self.inflow).zip(&self.outflow) {
            self.spare_counts
                .push(count + (inflow - outflow) * length / 2.0);
        }
        self.later_rates.clear();
        self.later_rates.extend(self.workspace.all(
            rates_at(&mut self.varying, chain, self.time + length / 2.0),
            &self.spare_counts,
        ));
    }

    /// Whether the firings, in some order, could take more from a cell than it holds.
    pub fn overdraws(
        &mut self,
        chain: &MarkovChain,
        counts: &[f64],
        firings: impl Iterator<Item = (usize, f64)>,
    ) -> bool {
        let left = &mut self.spare_counts;
        left.copy_from_slice(counts);
        for (channel, times) in firings {
            for step in chain.channels[channel].steps().filter(|step| step.by < 0) {
                left[step.cell.index()] -= times;
                if left[step.cell.index()] < 0.0 {
                    return true;
                }
            }
        }
        false
    }
}
