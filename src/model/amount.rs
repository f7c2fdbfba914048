//! Arithmetic that works on a number or on a range of numbers (interval arithmetic).
//!
//! The pairing laws are written once over [`Amount`]. On `f64` they give the rates. On [`Interval`]
//! they give bounds on the rates over a *box*, which is a range for each count; the exact method
//! draws candidate events at the upper bound, and rejects some.

use std::ops::{Add, Mul};

/// A number or a range of numbers. `*`, `share_of` and `inverse` take it to be 0 or more.
pub trait Amount: Copy + Default + From<f64> + Add<Output = Self> + Mul<Output = Self> {
    /// True for `f64` and false for a range, so that generic code can skip work that only ranges
    /// need.
    const IS_POINT: bool;

    fn of(value: f64) -> Self;
    /// The range from `low` to `high`. A plain number keeps only `low`.
    fn between(low: f64, high: f64) -> Self;
    fn low(self) -> f64;
    fn high(self) -> f64;
    /// Applies a function that never decreases.
    fn rising(self, f: impl Fn(f64) -> f64) -> Self;
    /// Applies a function that never increases.
    fn falling(self, f: impl Fn(f64) -> f64) -> Self;
    /// Applies a function that never decreases in either argument.
    fn rising_with(self, other: Self, f: impl Fn(f64, f64) -> f64) -> Self;
    /// `self / total`, where `self` is one of the terms that were summed to `total`; 0 for 0/0.
    fn share_of(self, total: Self) -> Self;

    /// As [`Self::share_of`], but a plain number divides by at least `least`. That changes nothing
    /// for whole people, and keeps the mean field continuous as a group empties.
    fn share_of_at_least(self, total: Self, _least: f64) -> Self {
        self.share_of(total)
    }

    /// Multiplies by a constant of either sign.
    fn scaled(self, factor: f64) -> Self {
        if factor < 0.0 {
            self.falling(|x| x * factor)
        } else {
            self.rising(|x| x * factor)
        }
    }

    fn least(self, other: Self) -> Self {
        self.rising_with(other, |a, b| if a < b { a } else { b })
    }

    fn greatest(self, other: Self) -> Self {
        self.rising_with(other, |a, b| if a > b { a } else { b })
    }

    /// `1 / self`, kept finite so that 0 times it is still 0.
    fn inverse(self) -> Self {
        self.falling(|x| 1.0 / x.max(1e-100))
    }

    /// 1 if positive, else 0.
    fn is_present(self) -> Self {
        self.rising(|x| f64::from(x > 0.0))
    }
}

impl Amount for f64 {
    const IS_POINT: bool = true;

    fn between(low: f64, _: f64) -> Self {
        low
    }

    fn low(self) -> f64 {
        self
    }

    fn high(self) -> f64 {
        self
    }

    fn of(value: f64) -> Self {
        value
    }

    fn rising(self, f: impl Fn(f64) -> f64) -> Self {
        f(self)
    }

    fn falling(self, f: impl Fn(f64) -> f64) -> Self {
        f(self)
    }

    fn rising_with(self, other: Self, f: impl Fn(f64, f64) -> f64) -> Self {
        f(self, other)
    }

    fn share_of(self, total: Self) -> Self {
        if self > 0.0 { self / total } else { 0.0 }
    }

    fn share_of_at_least(self, total: Self, least: f64) -> Self {
        self / total.max(least)
    }
}

/// A range that is known to hold a value, ends included. `*` is valid only if both ranges are 0 or
/// more; see [`Amount`].
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Interval {
    pub low: f64,
    pub high: f64,
}

impl From<f64> for Interval {
    fn from(value: f64) -> Self {
        Self::of(value)
    }
}

impl Add for Interval {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        self.rising_with(other, |a, b| a + b)
    }
}

impl Mul for Interval {
    type Output = Self;
    fn mul(self, other: Self) -> Self {
        self.rising_with(other, |a, b| a * b)
    }
}

impl Amount for Interval {
    const IS_POINT: bool = false;

    fn between(low: f64, high: f64) -> Self {
        Self { low, high }
    }

    fn low(self) -> f64 {
        self.low
    }

    fn high(self) -> f64 {
        self.high
    }

    fn of(value: f64) -> Self {
        Self {
            low: value,
            high: value,
        }
    }

    fn rising(self, f: impl Fn(f64) -> f64) -> Self {
        Self {
            low: f(self.low),
            high: f(self.high),
        }
    }

    fn falling(self, f: impl Fn(f64) -> f64) -> Self {
        Self {
            low: f(self.high),
            high: f(self.low),
        }
    }

    fn rising_with(self, other: Self, f: impl Fn(f64, f64) -> f64) -> Self {
        Self {
            low: f(self.low, other.low),
            high: f(self.high, other.high),
        }
    }

    fn share_of(self, total: Self) -> Self {
        Self {
            low: self.low.share_of(self.low + (total.high - self.high)),
            high: self.high.share_of(self.high + (total.low - self.low)),
        }
    }
}

pub fn sum<A: Amount>(values: &[A]) -> A {
    values
        .iter()
        .fold(A::of(0.0), |total, &value| total + value)
}

/// `Σ weight × value`, for weights that are not negative.
#[inline]
pub fn dot<A: Amount>(weights: &[f64], values: &[A]) -> A {
    // Four running sums, so that long lists do not wait on each addition.
    let (weight_blocks, weight_rest) = weights.as_chunks::<4>();
    let (value_blocks, value_rest) = values.as_chunks::<4>();
    let mut sums = [A::of(0.0); 4];
    for (weights, values) in weight_blocks.iter().zip(value_blocks) {
        for lane in 0..4 {
            sums[lane] = sums[lane] + values[lane] * A::of(weights[lane]);
        }
    }
    let blocks = (sums[0] + sums[2]) + (sums[1] + sums[3]);
    weight_rest
        .iter()
        .zip(value_rest)
        .fold(blocks, |total, (&weight, &value)| {
            total + value * A::of(weight)
        })
}

/// A grid stored row by row, turned so that its columns are rows.
pub fn transposed(grid: &[f64], rows: usize, columns: usize) -> Vec<f64> {
    (0..columns)
        .flat_map(|column| (0..rows).map(move |row| grid[row * columns + column]))
        .collect()
}
