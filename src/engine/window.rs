//! A window of time, over which the exact method bounds the rates that vary.
//!
//! Candidates arrive at the upper bounds. One that falls under a lower bound is an event, and only one in the
//! gap between needs the rate at its own time. So the law is exact for any window, and the length only sets the
//! speed. It tunes itself, from the run's own path alone.

use super::tuning;
use crate::model::{Interval, MarkovChain, Model, RatesAt, VaryingRates};

#[derive(Clone, Debug)]
pub struct Window {
    start: f64,
    /// The last time at which the bounds hold.
    pub end: f64,
    /// The time of the candidate in hand.
    pub now: f64,
    bounds: VaryingRates<Interval>,
    present: VaryingRates<f64>,
    /// Whether the bounds are so far apart that they are what makes pairings or contacts costly.
    is_loose: bool,
    /// The work spent on candidates that a shorter window would have spared, and the work of a new window.
    wasted: usize,
    pub cost: usize,
}

/// A [`Window`], or `()` for constant rates. The inner loops are compiled for each, so that constant rates pay
/// nothing.
pub trait AnyWindow {
    fn get(&mut self) -> Option<&mut Window>;
}

impl AnyWindow for () {
    #[inline]
    fn get(&mut self) -> Option<&mut Window> {
        None
    }
}

impl AnyWindow for Window {
    #[inline]
    fn get(&mut self) -> Option<&mut Window> {
        Some(self)
    }
}

/// The bounds on the rates of `chain`: over `window`, if they vary.
pub fn bounds<'a>(chain: &'a MarkovChain, window: Option<&'a Window>) -> RatesAt<'a, Interval> {
    RatesAt {
        chain,
        varying: window.map(|window| &window.bounds),
    }
}

impl Window {
    /// The first window from `time`, or `None` if no rate varies.
    pub fn open(chain: &MarkovChain, time: f64) -> Option<Self> {
        let steps = chain.variation.as_ref()?.tape.len();
        let mut window = Self {
            start: time,
            end: time,
            now: time,
            bounds: VaryingRates::default(),
            present: VaryingRates::default(),
            is_loose: false,
            wasted: 0,
            cost: tuning::WINDOW_WORK
                + chain.channels.len() / tuning::CHANNELS_PER_WINDOW_WORK
                + steps,
        };
        window.cover(chain, tuning::WINDOW_FIRST_LENGTH);
        Some(window)
    }

    /// Opens the next window, from the end of this one.
    pub fn renew(&mut self, chain: &MarkovChain) {
        // Waste grows with the square of the length, and is least beside renewals when it equals one.
        let growth = (self.cost as f64 / self.wasted as f64)
            .sqrt()
            .clamp(tuning::WINDOW_LEAST_GROWTH, tuning::WINDOW_MOST_GROWTH);
        self.cover(
            chain,
            ((self.end - self.start) * growth).min(tuning::WINDOW_LONGEST),
        );
    }

    fn cover(&mut self, chain: &MarkovChain, length: f64) {
        self.start = self.end;
        self.end = (self.start + length).max(self.start.next_up());
        self.wasted = 0;
        self.bounds.move_to(
            chain,
            Interval {
                low: self.start,
                high: self.end,
            },
        );
        self.bounds.complete(chain);
        let mut limits = chain
            .model
            .trends()
            .into_iter()
            .flat_map(|trends| &trends.limits);
        self.is_loose = limits.any(|limit| {
            let Interval { low, high } = limit.value.value(&self.bounds.steps);
            high - low > tuning::WINDOW_LOOSE * high.abs()
        });
    }

    /// Ends the window now, if it has wasted too much work. Returns whether it did.
    #[inline]
    pub fn gives_up(&mut self) -> bool {
        let is_wasteful = self.wasted > tuning::WINDOW_MOST_WASTE * self.cost;
        if is_wasteful {
            self.end = self.now;
        }
        is_wasteful
    }

    pub fn bounded_steps(&self) -> &[Interval] {
        &self.bounds.steps
    }

    /// The coefficients at the present time, for a candidate that fell between their bounds.
    #[inline(never)]
    pub fn coefficients<'a>(&'a mut self, chain: &'a MarkovChain) -> RatesAt<'a, f64> {
        self.present.move_to(chain, self.now);
        self.wasted += tuning::SETTLE_WORK + self.present.steps.len() / 2;
        RatesAt {
            chain,
            varying: Some(&self.present),
        }
    }

    /// The values of the tape's steps at the present time, for the same purpose.
    pub fn steps(&mut self, chain: &MarkovChain) -> &[f64] {
        self.coefficients(chain);
        &self.present.steps
    }

    fn move_to_now(&mut self, chain: &MarkovChain) {
        self.present.move_to(chain, self.now);
        self.wasted += usize::from(self.is_loose);
    }

    /// The bounds, and the rates at the present time with their mixing.
    pub fn mixing<'a>(
        &'a mut self,
        chain: &'a MarkovChain,
    ) -> (RatesAt<'a, Interval>, RatesAt<'a, f64>) {
        if chain.varying_parts().is_some_and(|parts| parts.mixing) {
            self.move_to_now(chain);
            self.present.complete_mixing(chain);
        }
        (
            bounds(chain, Some(self)),
            RatesAt {
                chain,
                varying: Some(&self.present),
            },
        )
    }

    /// The rates at the present time with their exposures, unless those are constant.
    pub fn contacts<'a>(&'a mut self, chain: &'a MarkovChain) -> RatesAt<'a, f64> {
        if !chain.varying_parts().is_some_and(|parts| parts.contacts) {
            return chain.into();
        }
        self.move_to_now(chain);
        self.present.complete_exposures(chain);
        RatesAt {
            chain,
            varying: Some(&self.present),
        }
    }

    /// All the rates at the present time.
    pub fn everything<'a>(&'a mut self, chain: &'a MarkovChain) -> RatesAt<'a, f64> {
        self.coefficients(chain);
        self.present.complete(chain);
        RatesAt {
            chain,
            varying: Some(&self.present),
        }
    }

    /// A model that has the probabilities of the present time.
    pub fn chances<'a>(&'a mut self, chain: &'a MarkovChain) -> &'a Model {
        if !chain.varying_parts().is_some_and(|parts| parts.chances) {
            return &chain.model;
        }
        self.present.move_to(chain, self.now);
        self.present.model(chain)
    }
}
