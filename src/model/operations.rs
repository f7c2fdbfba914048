//! The operations of a formula, on numbers or on ranges of numbers.
//!
//! On an [`Interval`](super::Interval) each gives bounds on its value. Unlike other amounts, these may be
//! negative. The functions are libm's, which are alike on every platform, and NaN in gives NaN out.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use super::amount::Amount;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Unary {
    Exp,
    Ln,
    Sqrt,
    Sin,
    Cos,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Binary {
    Add,
    Multiply,
    Divide,
    Power,
    Min,
    Max,
    /// The chance that any of so many acts (on the right) passes the infection, if each does with the chance on
    /// the left.
    AtLeastOnce,
}

pub fn is_undefined<A: Amount>(value: A) -> bool {
    value.low().is_nan() || value.high().is_nan()
}

impl Unary {
    pub fn apply<A: Amount>(self, value: A) -> A {
        match self {
            Self::Exp => value.rising(libm::exp),
            Self::Ln => value.rising(libm::log),
            Self::Sqrt => value.rising(f64::sqrt),
            Self::Sin => wave(value, libm::sin, FRAC_PI_2),
            Self::Cos => wave(value, libm::cos, 0.0),
        }
    }
}

impl Binary {
    #[inline]
    pub fn apply<A: Amount>(self, left: A, right: A) -> A {
        if is_undefined(left) || is_undefined(right) {
            return A::of(f64::NAN);
        }
        match self {
            Self::Add => left + right,
            Self::Multiply => at_corners(left, right, |a, b| a * b),
            Self::Divide => quotient(left, right),
            Self::Power => power(left, right),
            Self::Min => left.rising_with(right, f64::min),
            Self::Max => left.rising_with(right, f64::max),
            Self::AtLeastOnce => left.rising_with(right, at_least_once),
        }
    }
}

fn at_least_once(chance: f64, acts: f64) -> f64 {
    if acts == 1.0 {
        chance
    } else if acts == 0.0 {
        0.0
    } else {
        -libm::expm1(acts * libm::log1p(-chance))
    }
}

/// Bounds on a sine or cosine, which has a crest at this angle.
fn wave<A: Amount>(angle: A, function: fn(f64) -> f64, crest: f64) -> A {
    if A::IS_POINT || is_undefined(angle) {
        return A::of(function(angle.low()));
    }
    let holds =
        |turning: f64| ((angle.low() - turning) / TAU).ceil() <= (angle.high() - turning) / TAU;
    let [first, last] = [angle.low(), angle.high()].map(function);
    A::between(
        if holds(crest + PI) {
            -1.0
        } else {
            first.min(last)
        },
        if holds(crest) { 1.0 } else { first.max(last) },
    )
}

/// Bounds on a function that only rises, or only falls, along each side of the box of its arguments.
fn at_corners<A: Amount>(left: A, right: A, function: fn(f64, f64) -> f64) -> A {
    if A::IS_POINT {
        return A::of(function(left.low(), right.low()));
    }
    let corners =
        [left.low(), left.high()].map(|a| [right.low(), right.high()].map(|b| function(a, b)));
    let corners = corners.as_flattened();
    if corners.iter().any(|corner| corner.is_nan()) {
        return A::of(f64::NAN);
    }
    A::between(
        corners.iter().copied().fold(f64::INFINITY, f64::min),
        corners.iter().copied().fold(f64::NEG_INFINITY, f64::max),
    )
}

/// Whether a range, and not a single number, has 0 within it or at an end.
fn reaches_zero<A: Amount>(range: A) -> bool {
    range.low() < range.high() && range.low() <= 0.0 && 0.0 <= range.high()
}

fn unbounded<A: Amount>() -> A {
    A::between(f64::NEG_INFINITY, f64::INFINITY)
}

fn quotient<A: Amount>(left: A, right: A) -> A {
    if reaches_zero(right) {
        unbounded()
    } else {
        at_corners(left, right, |a, b| a / b)
    }
}

fn power<A: Amount>(base: A, exponent: A) -> A {
    let corners = at_corners(base, exponent, libm::pow);
    if A::IS_POINT || base.low() >= 0.0 {
        corners
    } else if exponent.low() < exponent.high() {
        // A negative base has no power between two whole exponents.
        A::of(f64::NAN)
    } else if !reaches_zero(base) || corners.low().is_nan() {
        corners
    } else if exponent.low() < 0.0 {
        unbounded()
    } else {
        // An even power turns at 0.
        A::between(corners.low().min(0.0), corners.high())
    }
}
