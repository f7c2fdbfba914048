//! A parsed formula, which is worked out by compiling it to a [`Tape`](super::Tape).
//!
//! What depends on nothing that varies is folded to a number on the way.

use super::operations::{Binary, Unary};
use super::series::{Series, SeriesForm};
use super::tape::{Operand, TapeBuilder};
use crate::text::exact;

/// One step of a stack machine. Each pops its operands and pushes its result.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Operation {
    Number(f64),
    /// By its index among the values that the expression is given.
    Variable(usize),
    Time,
    Negate,
    Unary(Unary),
    Binary(Binary),
    /// Pops so many points of two numbers each, and then the place at which to read them.
    Series(SeriesForm, usize),
}

/// Why a formula has no value: the cause, and the fix.
#[derive(Clone, Debug)]
pub struct FormulaFault {
    pub cause: String,
    pub fix: String,
}

impl FormulaFault {
    pub fn new(cause: impl Into<String>, fix: impl Into<String>) -> Self {
        Self {
            cause: cause.into(),
            fix: fix.into(),
        }
    }
}

/// The operations of a formula, in postfix order.
#[derive(Clone, Debug, PartialEq)]
pub struct Expression(pub Vec<Operation>);

impl Expression {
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

    pub fn uses_time(&self) -> bool {
        self.0.contains(&Operation::Time)
    }

    /// Adds its steps to `tape`, and returns its value there.
    pub fn compile(
        &self,
        tape: &TapeBuilder,
        variable: impl Fn(usize) -> Operand,
        time: Operand,
    ) -> Result<Operand, FormulaFault> {
        let undefined = Operand::fixed(f64::NAN);
        let mut stack: Vec<Operand> = Vec::new();
        for &operation in &self.0 {
            let mut pop = || stack.pop().unwrap_or(undefined);
            let value = match operation {
                Operation::Number(number) => Operand::fixed(number),
                Operation::Variable(index) => variable(index),
                Operation::Time => time,
                Operation::Negate => pop().times(-1.0),
                Operation::Unary(function) => tape.unary(function, pop()),
                Operation::Binary(function) => {
                    let right = pop();
                    tape.binary(function, pop(), right)
                }
                Operation::Series(form, points) => {
                    let numbers = stack.split_off(stack.len().saturating_sub(2 * points));
                    tape.series(series(form, &numbers)?, stack.pop().unwrap_or(undefined))
                }
            };
            stack.push(value);
        }
        let value = stack.pop().unwrap_or(undefined);
        // Adding 0 turns -0 into 0.
        Ok(value
            .as_fixed()
            .map_or(value, |number| Operand::fixed(number + 0.0)))
    }

    /// NaN if any part of it is undefined.
    pub fn value(&self, variables: &[f64], time: f64) -> f64 {
        let compiled = self.compile(
            &TapeBuilder::default(),
            |index| Operand::fixed(variables[index]),
            Operand::fixed(time),
        );
        compiled.map_or(f64::NAN, |value| value.scale)
    }
}

fn series(form: SeriesForm, numbers: &[Operand]) -> Result<Series, FormulaFault> {
    let fixed: Option<Vec<f64>> = numbers
        .iter()
        .map(|number| number.as_fixed().filter(|it| it.is_finite()))
        .collect();
    let fixed = fixed.ok_or_else(|| {
        FormulaFault::new(
            "a point of the series is not a fixed number",
            "keep what varies in the first place, as in interp(t, 1995, 0, 2010, 0.6)",
        )
    })?;
    let points = fixed.as_chunks::<2>().0.to_vec();
    match points.windows(2).find(|pair| pair[0][0] >= pair[1][0]) {
        Some(pair) => Err(FormulaFault::new(
            format!(
                "the points are out of order: {} comes after {}",
                exact(pair[1][0]),
                exact(pair[0][0])
            ),
            "list each time and then its value, with the times rising",
        )),
        None => Ok(Series { form, points }),
    }
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};
    use rand_xoshiro::Xoshiro256PlusPlus;

    use super::*;
    use crate::model::Interval;

    fn add_random(operations: &mut Vec<Operation>, depth: u32, generator: &mut Xoshiro256PlusPlus) {
        let leaves = [
            Operation::Time,
            Operation::Time,
            Operation::Number(2.0),
            Operation::Number(-3.0),
            Operation::Number(0.5),
        ];
        let unary =
            [Unary::Exp, Unary::Ln, Unary::Sqrt, Unary::Sin, Unary::Cos].map(Operation::Unary);
        let binary = [
            Binary::Add,
            Binary::Multiply,
            Binary::Divide,
            Binary::Power,
            Binary::Min,
            Binary::Max,
        ]
        .map(Operation::Binary);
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
        let points = [-1.0, 2.0, 0.1, -1.0, 0.4, 3.0].map(Operation::Number);
        match generator.random_range(0..12) {
            0 => operations.push(Operation::Negate),
            1 => operations.extend(
                points
                    .into_iter()
                    .chain([Operation::Series(SeriesForm::Linear, 3)]),
            ),
            2 => operations.extend(
                points
                    .into_iter()
                    .chain([Operation::Series(SeriesForm::Steps, 3)]),
            ),
            _ => {}
        }
    }

    #[test]
    fn the_bounds_over_a_range_hold_every_value_in_it() {
        let mut generator = Xoshiro256PlusPlus::seed_from_u64(1);
        let mut bounded = 0;
        for _ in 0..5000 {
            let mut expression = Expression(Vec::new());
            add_random(&mut expression.0, 3, &mut generator);
            let builder = TapeBuilder::default();
            let result = expression
                .compile(&builder, |_| Operand::fixed(0.0), builder.input(0))
                .unwrap();
            let low = generator.random_range(-2.0..2.0);
            let mut steps = Vec::new();
            builder.tape().evaluate(
                &[Interval {
                    low,
                    high: low + 1.0,
                }],
                &mut steps,
            );
            let bounds = result.value(&steps);
            if !(bounds.low.is_finite() && bounds.high.is_finite()) {
                continue;
            }
            bounded += 1;
            let rounding = 1e-9 * (1.0 + bounds.low.abs() + bounds.high.abs());
            for step in 0..=20 {
                let value = expression.value(&[], low + f64::from(step) / 20.0);
                // Folding takes 0 times anything to be 0.
                assert!(
                    value.is_nan()
                        || bounds.low - rounding <= value && value <= bounds.high + rounding,
                    "{expression:?} is {value}, outside {bounds:?}"
                );
            }
        }
        assert!(bounded > 2500, "{bounded}");
    }
}
