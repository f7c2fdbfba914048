//! What a rate is made of: a plain number, or a [`Term`] that varies with time.
//!
//! The rules are written once over [`Number`]. On `f64` they give a model's rates. On [`Term`] they give each
//! rate as a formula in time, so nothing has to know which parameters go into which rate.

use std::ops::{Add, Mul};

use super::operations::Binary;
use super::tape::{Operand, TapeBuilder};

/// A rate or a probability, which is never negative.
pub trait Number: Copy + Add<Output = Self> + Mul<Output = Self> {
    const CAN_VARY: bool;

    fn exactly(value: f64) -> Self;

    fn operand(self) -> Operand;

    /// One less this probability, and not below 0.
    fn complement(self) -> Self;

    fn at_most_one(self) -> Self;

    /// The chance that any of so many `acts` passes the infection, if each does with this chance.
    fn at_least_once(self, acts: Self) -> Self;

    /// False only if it is 0 at every time.
    fn may_be_positive(self) -> bool {
        self.operand().scale > 0.0
    }

    /// Whether the two are known to be equal at every time.
    fn is_same(self, other: Self) -> bool {
        self.operand() == other.operand()
    }
}

pub fn total<N: Number>(numbers: impl IntoIterator<Item = N>) -> N {
    numbers
        .into_iter()
        .fold(N::exactly(0.0), |total, number| total + number)
}

impl Number for f64 {
    const CAN_VARY: bool = false;

    fn exactly(value: f64) -> Self {
        value
    }

    fn operand(self) -> Operand {
        Operand::fixed(self)
    }

    fn complement(self) -> Self {
        (1.0 - self).max(0.0)
    }

    fn at_most_one(self) -> Self {
        self.min(1.0)
    }

    fn at_least_once(self, acts: Self) -> Self {
        Binary::AtLeastOnce.apply(self, acts)
    }
}

/// A number that may vary with time. Arithmetic on it adds steps to a tape.
#[derive(Clone, Copy, Debug)]
pub struct Term<'t> {
    operand: Operand,
    /// `None` for a fixed number.
    tape: Option<&'t TapeBuilder>,
}

impl<'t> Term<'t> {
    pub fn new(operand: Operand, tape: &'t TapeBuilder) -> Self {
        Self {
            operand,
            tape: Some(tape),
        }
    }

    fn combine(self, function: Binary, other: Self) -> Self {
        match self.tape.or(other.tape) {
            Some(tape) => Self::new(tape.binary(function, self.operand, other.operand), tape),
            None => Self::exactly(function.apply(self.operand.scale, other.operand.scale)),
        }
    }
}

impl Add for Term<'_> {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        self.combine(Binary::Add, other)
    }
}

impl Mul for Term<'_> {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        self.combine(Binary::Multiply, other)
    }
}

impl Number for Term<'_> {
    const CAN_VARY: bool = true;

    fn exactly(value: f64) -> Self {
        Self {
            operand: Operand::fixed(value),
            tape: None,
        }
    }

    fn operand(self) -> Operand {
        self.operand
    }

    fn complement(self) -> Self {
        (Self::exactly(1.0) + self * Self::exactly(-1.0)).combine(Binary::Max, Self::exactly(0.0))
    }

    fn at_most_one(self) -> Self {
        self.combine(Binary::Min, Self::exactly(1.0))
    }

    fn at_least_once(self, acts: Self) -> Self {
        self.combine(Binary::AtLeastOnce, acts)
    }
}
