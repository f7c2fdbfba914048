//! How wide to make a box of states.

use crate::engine::tuning;
use crate::model::Interval;

/// The width of a box, which tunes itself as a run goes on. A wide box is fitted less often, and a
/// narrow one leaves fewer candidates between its bounds, where the true rate must be worked out.
#[derive(Clone, Debug)]
pub struct BoxWidth {
    /// The half-width, in square roots of a count.
    roots: f64,
    /// The work spent since the last fit on candidates that a tighter box would have spared.
    pub wasted: usize,
    /// Whether the box is so loose that it pays to fit it again without waiting to leave it.
    pub is_wasteful: bool,
    /// The work of one fit.
    pub cost: usize,
}

impl BoxWidth {
    pub fn new(cost: usize) -> Self {
        Self {
            roots: tuning::BOX_FIRST_ROOTS,
            wasted: cost,
            is_wasteful: false,
            cost,
        }
    }

    #[inline]
    pub fn waste(&mut self, work: usize) {
        self.wasted += work;
        self.is_wasteful = self.wasted > tuning::BOX_MOST_WASTE * self.cost;
    }

    /// Widens or narrows the next box. Waste grows with the width, and fits get rarer with its
    /// square, so their sum is least when the waste between fits is about twice the cost of one
    /// fit.
    pub fn retune(&mut self) {
        let nudge = if self.is_wasteful {
            tuning::BOX_GIVEN_UP
        } else if self.wasted > tuning::BOX_AIMED_WASTE * self.cost {
            tuning::BOX_TOO_WIDE
        } else {
            tuning::BOX_TOO_NARROW
        };
        self.roots = (self.roots * nudge).clamp(tuning::BOX_LEAST_ROOTS, tuning::BOX_MOST_ROOTS);
        self.wasted = 0;
        self.is_wasteful = false;
    }

    /// The range for a count that wanders by about `spread`.
    pub fn around(&self, count: f64, spread: f64) -> Interval {
        let reach = (self.roots * spread) as i64 as f64;
        Interval {
            low: (count - reach).max(0.0),
            high: count + reach,
        }
    }
}

/// `range`, a hair wider. Bounds and true rates are rounded differently, and a bound must never be
/// on the wrong side.
pub fn widened(range: Interval) -> Interval {
    Interval {
        low: range.low * (1.0 - tuning::BOX_MARGIN),
        high: range.high * (1.0 + tuning::BOX_MARGIN),
    }
}
