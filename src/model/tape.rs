//! Formulas compiled to one list of steps, to be worked out again and again as their inputs change.
//!
//! All that is constant is folded while the list is made, and a step that two formulas share is listed once.
//! So a thousand rates that follow one trend cost one evaluation of it, and a multiplication each.

use std::cell::RefCell;
use std::collections::HashMap;
use std::sync::Arc;

use super::amount::Amount;
use super::operations::{Binary, Unary, is_undefined};
use super::series::Series;

/// A constant times the value of one step. Step 0 is the number 1.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Operand {
    pub scale: f64,
    step: u32,
}

impl Operand {
    pub fn fixed(scale: f64) -> Self {
        Self { scale, step: 0 }
    }

    /// Its value, if that depends on no input.
    pub fn as_fixed(self) -> Option<f64> {
        (self.step == 0).then_some(self.scale)
    }

    pub fn varies(self) -> bool {
        self.step != 0
    }

    pub fn times(self, factor: f64) -> Self {
        let scale = self.scale * factor;
        if scale == 0.0 || scale.is_nan() {
            Self::fixed(scale)
        } else {
            Self { scale, ..self }
        }
    }

    /// Its value, given those of the steps.
    #[inline]
    pub fn value<A: Amount>(self, steps: &[A]) -> A {
        steps[self.step as usize].scaled(self.scale)
    }

    /// Equal operands have equal keys. Fixed ones that are not negative are in order of their values.
    pub fn key(self) -> [u64; 2] {
        [self.step.into(), self.scale.to_bits()]
    }
}

#[derive(Clone, Debug, PartialEq)]
enum Step {
    One,
    Input(usize),
    Unary(Unary, Operand),
    Binary(Binary, Operand, Operand),
    Series(Arc<Series>, Operand),
    /// The operand, kept between two numbers.
    Within(Operand, [f64; 2]),
}

/// The steps, each after those that it uses.
#[derive(Clone, Debug, PartialEq)]
pub struct Tape(Vec<Step>);

impl Default for Tape {
    fn default() -> Self {
        Self(vec![Step::One])
    }
}

impl Tape {
    pub fn len(&self) -> usize {
        self.0.len()
    }

    /// Fills `steps` with the value of each step, or with bounds on it.
    #[inline]
    pub fn evaluate<A: Amount>(&self, inputs: &[A], steps: &mut Vec<A>) {
        steps.clear();
        for step in &self.0 {
            steps.push(match step {
                Step::One => A::of(1.0),
                Step::Input(index) => inputs[*index],
                Step::Unary(function, operand) => function.apply(operand.value(steps)),
                Step::Binary(function, left, right) => {
                    function.apply(left.value(steps), right.value(steps))
                }
                Step::Series(series, operand) => series.apply(operand.value(steps)),
                Step::Within(operand, [least, most]) => match operand.value(steps) {
                    value if is_undefined(value) => A::between(*least, *most),
                    value => value.rising(|x| x.clamp(*least, *most)),
                },
            });
        }
    }

    /// Whether any step may jump, over the inputs for which `steps` are the bounds.
    pub fn jumps_within<A: Amount>(&self, steps: &[A]) -> bool {
        self.0.iter().any(|step| matches!(step, Step::Series(series, operand) if series.jumps_within(operand.value(steps))))
    }
}

/// Adds steps to a tape. It is shared, so that the numbers that refer to it can be `Copy`.
#[derive(Debug, Default)]
pub struct TapeBuilder {
    tape: RefCell<Tape>,
    /// The number of each step that has been added, by what it does.
    known: RefCell<HashMap<Vec<u64>, u32>>,
}

impl TapeBuilder {
    /// A builder that goes on from the steps of `tape`.
    pub fn after(tape: &Tape) -> Self {
        Self {
            tape: RefCell::new(tape.clone()),
            ..Self::default()
        }
    }

    pub fn tape(&self) -> Tape {
        self.tape.borrow().clone()
    }

    fn add(&self, step: Step) -> Operand {
        let key: Vec<u64> = match &step {
            Step::One => vec![0],
            Step::Input(index) => vec![1, *index as u64],
            Step::Unary(function, operand) => [[2, *function as u64], operand.key()].concat(),
            Step::Binary(function, left, right) => {
                [[3, *function as u64], left.key(), right.key()].concat()
            }
            Step::Series(series, operand) => {
                let points = series
                    .points
                    .iter()
                    .flatten()
                    .map(|number| number.to_bits());
                [4, series.form as u64]
                    .into_iter()
                    .chain(operand.key())
                    .chain(points)
                    .collect()
            }
            Step::Within(operand, ends) => [[5, 0], operand.key(), ends.map(f64::to_bits)].concat(),
        };
        let step = *self.known.borrow_mut().entry(key).or_insert_with(|| {
            let steps = &mut self.tape.borrow_mut().0;
            steps.push(step);
            steps.len() as u32 - 1
        });
        Operand { scale: 1.0, step }
    }

    pub fn input(&self, index: usize) -> Operand {
        self.add(Step::Input(index))
    }

    pub fn unary(&self, function: Unary, operand: Operand) -> Operand {
        match operand.as_fixed() {
            Some(value) => Operand::fixed(function.apply(value)),
            None => self.add(Step::Unary(function, operand)),
        }
    }

    pub fn binary(&self, function: Binary, left: Operand, right: Operand) -> Operand {
        let unit = |operand| Operand {
            scale: 1.0,
            ..operand
        };
        match (function, left.as_fixed(), right.as_fixed()) {
            (_, Some(left), Some(right)) => Operand::fixed(function.apply(left, right)),
            (Binary::Multiply, Some(factor), None) => right.times(factor),
            (Binary::Multiply, None, Some(factor)) => left.times(factor),
            (Binary::Multiply, None, None) => self
                .add(Step::Binary(function, unit(left), unit(right)))
                .times(left.scale * right.scale),
            (Binary::Divide, None, Some(divisor)) if divisor != 0.0 => left.times(1.0 / divisor),
            (Binary::Add, Some(0.0), None) => right,
            (Binary::Add, None, Some(0.0)) | (Binary::AtLeastOnce, None, Some(1.0)) => left,
            (Binary::Add, None, None) if left.step == right.step => {
                unit(left).times(left.scale + right.scale)
            }
            (Binary::AtLeastOnce, Some(0.0), None) | (Binary::AtLeastOnce, None, Some(0.0)) => {
                Operand::fixed(0.0)
            }
            _ => self.add(Step::Binary(function, left, right)),
        }
    }

    pub fn series(&self, series: Series, operand: Operand) -> Operand {
        match operand.as_fixed() {
            Some(x) => Operand::fixed(series.apply(x)),
            None => self.add(Step::Series(Arc::new(series), operand)),
        }
    }

    /// `operand`, kept from `least` to `most`.
    pub fn within(&self, operand: Operand, [least, most]: [f64; 2]) -> Operand {
        match operand.as_fixed() {
            Some(value) => Operand::fixed(value.clamp(least, most)),
            None => self.add(Step::Within(operand, [least, most])),
        }
    }
}
