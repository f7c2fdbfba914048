//! Whether a formula is a sum of multiples of running totals, and so a running total itself.

use super::output::Leaf;
use crate::model::{Binary, Expression, Operation};

/// One running total in such a sum.
pub struct Source {
    /// The operations for what it is multiplied by, which depend on nothing in the run's state.
    pub multiplier: Vec<Operation>,
    /// The index of the total among the formula's leaves.
    pub leaf: usize,
}

/// What a part of a formula is.
pub enum Linear {
    /// These operations, on numbers, constants and the time alone.
    Plain(Vec<Operation>),
    Totals(Vec<Source>),
    Other,
}

impl Linear {
    pub fn of(expression: &Expression, leaves: &[Leaf]) -> Self {
        let mut stack = Vec::new();
        for &operation in &expression.0 {
            let operands = match operation {
                Operation::Number(_) | Operation::Variable(_) | Operation::Time => 0,
                Operation::Negate | Operation::Unary(_) => 1,
                Operation::Binary(_) => 2,
                Operation::Series(_, points) => 1 + 2 * points,
            };
            let operands = stack.split_off(stack.len().saturating_sub(operands));
            stack.push(Self::applied(operation, operands, leaves));
        }
        stack.pop().unwrap_or(Self::Other)
    }

    fn applied(operation: Operation, mut operands: Vec<Self>, leaves: &[Leaf]) -> Self {
        let scaled = |sources: &mut Vec<Source>, by: &[Operation]| {
            for source in sources.iter_mut() {
                source.multiplier.extend(by.iter().chain([&operation]));
            }
            Self::Totals(std::mem::take(sources))
        };
        match (operation, &mut operands[..]) {
            (Operation::Variable(leaf), []) => match &leaves[leaf] {
                Leaf::Constant(_) => Self::Plain(vec![operation]),
                Leaf::Observable(observable) if !observable.is_cumulative() => Self::Other,
                Leaf::Observable(_) | Leaf::Integral(_) => Self::Totals(vec![Source {
                    multiplier: vec![Operation::Number(1.0)],
                    leaf,
                }]),
            },
            (Operation::Negate, [Self::Totals(sources)]) => scaled(sources, &[]),
            (Operation::Binary(Binary::Add), [Self::Totals(left), Self::Totals(right)]) => {
                left.append(right);
                Self::Totals(std::mem::take(left))
            }
            (
                Operation::Binary(Binary::Multiply | Binary::Divide),
                [Self::Totals(sources), Self::Plain(by)],
            )
            | (Operation::Binary(Binary::Multiply), [Self::Plain(by), Self::Totals(sources)]) => {
                scaled(sources, by)
            }
            (_, operands) => {
                let mut operations = Vec::new();
                for operand in operands {
                    let Self::Plain(own) = operand else {
                        return Self::Other;
                    };
                    operations.append(own);
                }
                operations.push(operation);
                Self::Plain(operations)
            }
        }
    }
}
