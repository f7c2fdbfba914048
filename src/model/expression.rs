//! A parsed formula, which can be worked out on numbers or on ranges of numbers.
//!
//! On `f64` it gives the formula's value. On an [`Interval`](super::Interval) for each variable it gives
//! bounds on the value, which is what the exact method needs of any rate that changes between events.
//! Unlike other amounts, these may be negative. `scenario/formula.rs` does the parsing.

use super::amount::Amount;

/// One step of a stack machine. Each pops its operands and pushes its result.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Operation {
    Number(f64),
    /// By its index among the values that [`Expression::value`] is given.
    Variable(usize),
    Negate,
    Exp,
    Ln,
    Sqrt,
    Add,
    Subtract,
    Multiply,
    Divide,
    Power,
    Min,
    Max,
}

/// The operations of a formula, in postfix order.
#[derive(Clone, Debug)]
pub struct Expression(Vec<Operation>);

impl Expression {
    pub fn new(operations: Vec<Operation>) -> Self {
        Self(operations)
    }

    /// The index of each variable that it uses, once for each use.
    pub fn variables(&self) -> impl Iterator<Item = usize> {
        self.0.iter().filter_map(|operation| {
            if let Operation::Variable(index) = operation {
                Some(*index)
            } else {
                None
            }
        })
    }

    /// NaN if any part of it is undefined. The functions are libm's, which are alike on every platform.
    pub fn value<A: Amount>(&self, variables: &[A]) -> A {
        let undefined = A::of(f64::NAN);
        let mut stack: Vec<A> = Vec::new();
        for &operation in &self.0 {
            let mut pop = || stack.pop().unwrap_or(undefined);
            let mut binary = |combine: fn(A, A) -> A| {
                let right = pop();
                combine(pop(), right)
            };
            let value = match operation {
                Operation::Number(number) => A::of(number),
                Operation::Variable(index) => variables[index],
                Operation::Negate => negated(pop()),
                Operation::Exp => pop().rising(libm::exp),
                Operation::Ln => pop().rising(libm::log),
                Operation::Sqrt => pop().rising(f64::sqrt),
                Operation::Add => binary(|left, right| left + right),
                Operation::Subtract => binary(|left, right| left + negated(right)),
                Operation::Multiply => binary(|left, right| at_corners(left, right, |a, b| a * b)),
                Operation::Divide => binary(quotient),
                Operation::Power => binary(power),
                Operation::Min => binary(|left, right| left.rising_with(right, f64::min)),
                Operation::Max => binary(|left, right| left.rising_with(right, f64::max)),
            };
            if value.low().is_nan() || value.high().is_nan() {
                return undefined;
            }
            stack.push(value);
        }
        // Adding 0 turns -0 into 0.
        stack.pop().unwrap_or(undefined) + A::of(0.0)
    }
}

fn negated<A: Amount>(value: A) -> A {
    value.falling(|x| -x)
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
    } else if !reaches_zero(base) {
        corners
    } else if exponent.low() < 0.0 {
        unbounded()
    } else {
        // An even power turns at 0.
        A::between(corners.low().min(0.0), corners.high())
    }
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};
    use rand_xoshiro::Xoshiro256PlusPlus;

    use super::Operation::*;
    use super::*;
    use crate::model::Interval;

    fn add_random(operations: &mut Vec<Operation>, depth: u32, generator: &mut Xoshiro256PlusPlus) {
        let leaves = [
            Variable(0),
            Variable(0),
            Number(2.0),
            Number(-3.0),
            Number(0.5),
        ];
        let unary = [Negate, Exp, Ln, Sqrt];
        let binary = [Add, Subtract, Multiply, Divide, Power, Min, Max];
        let operands = if depth == 0 {
            0
        } else {
            generator.random_range(0..5).min(2)
        };
        for _ in 0..operands {
            add_random(operations, depth - 1, generator);
        }
        let choices = [&leaves[..], &unary, &binary][operands];
        operations.push(choices[generator.random_range(0..choices.len())]);
    }

    #[test]
    fn the_bounds_over_a_range_hold_every_value_in_it() {
        let mut generator = Xoshiro256PlusPlus::seed_from_u64(1);
        let mut bounded = 0;
        for _ in 0..5000 {
            let mut operations = Vec::new();
            add_random(&mut operations, 3, &mut generator);
            let expression = Expression::new(operations);
            let low = generator.random_range(-2.0..2.0);
            let bounds = expression.value(&[Interval {
                low,
                high: low + 1.0,
            }]);
            if !(bounds.low.is_finite() && bounds.high.is_finite()) {
                continue;
            }
            bounded += 1;
            let rounding = 1e-12 * (1.0 + bounds.low.abs() + bounds.high.abs());
            for step in 0..=20 {
                let value = expression.value(&[low + f64::from(step) / 20.0]);
                assert!(
                    bounds.low - rounding <= value && value <= bounds.high + rounding,
                    "{expression:?} is {value}, outside {bounds:?}"
                );
            }
        }
        assert!(bounded > 2500, "{bounded}");
    }
}
