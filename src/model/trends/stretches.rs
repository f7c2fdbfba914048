//! What bounds on the trends can tell about a stretch of time: whether a formula leaves its range in it, jumps
//! in it, or does something between its ends that a step over it would miss.

use super::{TrendLimit, Trends};
use crate::model::{Amount, Interval};

/// A formula may pass the end of its range by this much, which is rounding.
const ROUNDING: f64 = 1e-12;
/// Where bounds cannot show that a formula keeps to its range, it is looked at this many times.
const MOST_LOOKS: f64 = 16_384.0;
/// The share of a trend's size that may hide between the ends of a step.
const MOST_HIDDEN: f64 = 0.01;
/// The share of a trend's size by which it may bend away from a straight line within a leap.
const MOST_BEND: f64 = 0.002;
/// No stretch is made shorter than this share of the time at which it begins.
const SHORTEST: f64 = 1e-10;

/// The first time at which a formula is outside its range.
pub struct Breach<'a> {
    pub time: f64,
    pub limit: &'a TrendLimit,
    pub value: f64,
}

impl TrendLimit {
    fn holds<A: Amount>(&self, steps: &[A]) -> bool {
        let value = self.value.value(steps);
        self.range[0] - ROUNDING <= value.low() && value.high() <= self.range[1] + ROUNDING
    }
}

/// The last time from `from` towards `to` at which something `holds`, by bisection.
fn last_holding([mut from, mut to]: [f64; 2], holds: impl Fn(f64) -> bool) -> f64 {
    loop {
        let middle = f64::midpoint(from, to);
        if middle <= from || middle >= to {
            return from;
        }
        if holds(middle) {
            from = middle
        } else {
            to = middle
        }
    }
}

impl Trends {
    fn breach_at(&self, time: f64) -> Option<Breach<'_>> {
        let steps = self.steps_at(time);
        let limit = self.limits.iter().find(|limit| !limit.holds(&steps))?;
        Some(Breach {
            time,
            limit,
            value: limit.value.value(&steps),
        })
    }

    /// The first breach from `from` to `until`, by branch and bound.
    pub fn first_breach(&self, from: f64, until: f64) -> Option<Breach<'_>> {
        let mut pending = vec![Interval {
            low: from,
            high: until,
        }];
        while let Some(stretch @ Interval { low, high }) = pending.pop() {
            let steps = self.steps_at(stretch);
            if self.limits.iter().all(|limit| limit.holds(&steps)) {
                continue;
            }
            if let Some(breach) = self.breach_at(low) {
                return Some(breach);
            }
            let middle = f64::midpoint(low, high);
            if high - low > (until - from) / MOST_LOOKS && low < middle && middle < high {
                pending.extend([
                    Interval { low: middle, high },
                    Interval { low, high: middle },
                ]);
            } else if self.breach_at(high).is_some() {
                return self.breach_at(
                    last_holding([low, high], |time| self.breach_at(time).is_none()).next_up(),
                );
            }
        }
        None
    }

    /// The last time before the first jump after `time`, if there is one within `length`.
    pub fn before_jump(&self, time: f64, length: f64) -> Option<f64> {
        let is_smooth = |high| {
            !self
                .tape
                .jumps_within(&self.steps_at(Interval { low: time, high }))
        };
        (!is_smooth(time + length)).then(|| last_holding([time, time + length], is_smooth))
    }

    /// A length of at most `longest`, over which no trend goes much beyond its values at the two ends. With
    /// `is_straight`, each is also close to a straight line.
    pub fn plain_length(&self, time: f64, longest: f64, is_straight: bool) -> f64 {
        let first = self.steps_at(time);
        let mut length = longest;
        while length > SHORTEST * time.max(1.0) {
            let bounds = self.steps_at(Interval {
                low: time,
                high: time + length,
            });
            let [middle, last] = [0.5, 1.0].map(|share| self.steps_at(time + share * length));
            let is_plain = |limit: &TrendLimit| {
                let Interval { low, high } = limit.value.value(&bounds);
                let [first, middle, last] =
                    [&first, &middle, &last].map(|steps| limit.value.value(steps));
                let size = first.abs().max(last.abs());
                let bend = (middle - f64::midpoint(first, last)).abs();
                high - low - (last - first).abs() <= MOST_HIDDEN * size
                    && (!is_straight || bend <= MOST_BEND * size)
            };
            if self.limits.iter().all(is_plain) {
                break;
            }
            length /= 2.0;
        }
        length
    }
}
