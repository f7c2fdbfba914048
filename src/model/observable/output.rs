//! Outputs: formulas over observables, constants and the time, which are observables themselves.
//!
//! An output that names another is parsed with the other's formula in its place. What must be added up as a run
//! goes becomes an [`Integral`]. The layout lists those, so that every run keeps them.

use std::sync::Arc;

use super::linear::{Linear, Source};
use super::{Instant, OBSERVABLES, Observable};
use crate::model::parser::{
    TotalForm, Vocabulary, built_in, continues_name, first_word, parse_formula,
};
use crate::model::{Binary, Expression, FormulaFault, Layout, Operation};
use crate::text::{fit, suggest};

/// The most operations in an output, with those of the outputs that it names.
const MOST_OPERATIONS: usize = 20_000;
const MOST_INTEGRALS: usize = 200;

/// A formula that a scenario names.
#[derive(Clone, Debug, PartialEq)]
pub struct Output {
    pub name: String,
    pub formula: String,
}

/// What is wrong with the output that has this index.
pub struct OutputFault {
    pub index: usize,
    pub fault: FormulaFault,
}

/// What a variable of an output's expression stands for.
#[derive(Clone, Debug)]
pub enum Leaf {
    Constant(usize),
    Observable(Arc<Observable>),
    Integral(Arc<Integral>),
}

/// An expression, with what its variables stand for.
#[derive(Clone, Debug)]
pub struct Quantities {
    pub expression: Expression,
    pub leaves: Vec<Leaf>,
}

/// A total that is added up as a run goes.
#[derive(Debug, PartialEq)]
pub struct Integral {
    pub integrand: Quantities,
    /// The running total whose increments the integrand weights. `None` for an integral over time.
    pub against: Option<Leaf>,
    /// The rate of discounting, if there is any.
    pub discount: Option<Quantities>,
}

impl PartialEq for Leaf {
    fn eq(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Constant(a), Self::Constant(b)) => a == b,
            (Self::Observable(a), Self::Observable(b)) => a.name == b.name,
            (Self::Integral(a), Self::Integral(b)) => a == b,
            (Self::Constant(_) | Self::Observable(_) | Self::Integral(_), _) => false,
        }
    }
}

impl PartialEq for Quantities {
    fn eq(&self, other: &Self) -> bool {
        self.expression == other.expression && self.leaves == other.leaves
    }
}

/// The index of `leaf` among `leaves`, to which it is added if it is new.
fn variable(leaves: &mut Vec<Leaf>, leaf: Leaf) -> Operation {
    let known = leaves.iter().position(|known| *known == leaf);
    Operation::Variable(known.unwrap_or_else(|| {
        leaves.push(leaf);
        leaves.len() - 1
    }))
}

impl Quantities {
    /// These operations, with only those of `leaves` that they use.
    pub(super) fn of(operations: &[Operation], leaves: &[Leaf]) -> Self {
        let mut used = Vec::new();
        let renumbered = |&operation: &Operation| {
            if let Operation::Variable(index) = operation {
                variable(&mut used, leaves[index].clone())
            } else {
                operation
            }
        };
        Self {
            expression: Expression(operations.iter().map(renumbered).collect()),
            leaves: used,
        }
    }

    pub(super) fn parse(text: &str, layout: &Layout) -> Result<Self, FormulaFault> {
        let mut names = OutputNames {
            layout,
            leaves: Vec::new(),
            within: Vec::new(),
        };
        let expression = parse_formula(text, &mut names)?;
        Ok(Self::of(&expression.0, &names.leaves))
    }

    pub fn observables(&self) -> impl Iterator<Item = &Observable> {
        self.leaves.iter().filter_map(|leaf| match leaf {
            Leaf::Observable(observable) => Some(&**observable),
            Leaf::Constant(_) | Leaf::Integral(_) => None,
        })
    }

    pub fn integrals(&self) -> impl Iterator<Item = &Arc<Integral>> {
        self.leaves.iter().filter_map(|leaf| match leaf {
            Leaf::Integral(integral) => Some(integral),
            Leaf::Constant(_) | Leaf::Observable(_) => None,
        })
    }

    pub fn constants(&self) -> impl Iterator<Item = usize> {
        self.leaves.iter().filter_map(|leaf| match leaf {
            Leaf::Constant(index) => Some(*index),
            Leaf::Observable(_) | Leaf::Integral(_) => None,
        })
    }

    pub(super) fn value(&self, instant: &Instant<'_>) -> f64 {
        let model = &instant.chain.model;
        let moved = model
            .varying
            .as_ref()
            .filter(|it| it.time != instant.time && self.constants().next().is_some())
            .map(|_| {
                let mut moved = model.clone();
                moved.move_to(instant.time);
                moved
            });
        let value = |leaf: &Leaf| match leaf {
            Leaf::Constant(index) => moved.as_ref().unwrap_or(model).constants[*index],
            Leaf::Observable(observable) => observable.value(instant),
            Leaf::Integral(integral) => {
                let index = model
                    .layout
                    .integrals
                    .iter()
                    .position(|kept| kept == integral);
                index
                    .and_then(|index| instant.integrals.get(index).copied())
                    .unwrap_or(f64::NAN)
            }
        };
        let values: Vec<f64> = self.leaves.iter().map(value).collect();
        // A division by 0 is undefined, and must not pass for a time that never came.
        Some(self.expression.value(&values, instant.time))
            .filter(|value| value.is_finite())
            .unwrap_or(f64::NAN)
    }
}

/// The names in an output.
struct OutputNames<'a> {
    layout: &'a Layout,
    leaves: Vec<Leaf>,
    /// The outputs whose formulas are being read, outermost first.
    within: Vec<&'a str>,
}

/// The longest of `names` that `text` begins with, as whole words.
fn longest<'n>(text: &str, names: impl IntoIterator<Item = &'n str>) -> Option<&'n str> {
    let begins = |name: &&str| {
        text.strip_prefix(name)
            .is_some_and(|rest| !rest.starts_with(continues_name))
    };
    names
        .into_iter()
        .filter(begins)
        .max_by_key(|name| name.len())
}

impl<'a> OutputNames<'a> {
    /// The name that `text` begins with. It goes on past a hyphen or a space only within a name that the
    /// scenario has.
    fn name_at<'t>(&self, text: &'t str) -> &'t str {
        let outputs = self
            .layout
            .outputs
            .iter()
            .map(|output| output.name.as_str());
        let mut length = longest(text, outputs)
            .map_or(0, str::len)
            .max(first_word(text).len());
        while let Some(rest) = text[length..].strip_prefix('.') {
            let known = longest(rest, self.layout.all_names().into_iter().chain(["*"]));
            length += 1 + known.map_or(0, str::len).max(first_word(rest).len());
        }
        &text[..length]
    }

    fn output(
        &mut self,
        output: &'a Output,
        operations: &mut Vec<Operation>,
    ) -> Result<(), FormulaFault> {
        if let Some(first) = self.within.iter().position(|name| *name == output.name) {
            let circle = [&self.within[first..], &[&output.name]]
                .concat()
                .join(" uses ");
            return Err(FormulaFault::new(
                format!("the output refers to itself: {circle}"),
                "write it in terms of other things; for a total over time, use integral(…)",
            ));
        }
        self.within.push(&output.name);
        operations.extend(parse_formula(&output.formula, self)?.0);
        self.within.pop();
        if operations.len() > MOST_OPERATIONS {
            return Err(FormulaFault::new(
                format!(
                    "the outputs that it names make it more than {MOST_OPERATIONS} operations long"
                ),
                "name fewer of them",
            ));
        }
        Ok(())
    }

    fn unknown(&self, name: &str) -> FormulaFault {
        let own = self
            .layout
            .outputs
            .iter()
            .map(|it| &it.name)
            .chain(&self.layout.constants)
            .map(String::as_str);
        FormulaFault::new(
            format!("there is no observable, output or constant `{name}`"),
            suggest(name, own.chain(OBSERVABLES.iter().map(|it| it.name))),
        )
    }

    /// The leaf for the integral of `integrand`, once it is known that a run can keep it.
    fn integral(
        &mut self,
        integrand: Quantities,
        against: Option<Leaf>,
        discount: Option<Quantities>,
    ) -> Result<Operation, FormulaFault> {
        if integrand.integrals().next().is_some() {
            return Err(FormulaFault::new(
                "an integral holds another",
                "put `discounted` outside `integral`, and use each once",
            ));
        } else if let Some(observable) = integrand
            .observables()
            .find(|it| it.as_ratio(self.layout).is_none())
        {
            let fix = "use counts of people or pairs, and their shares; the integral of `incidence` is `infections`";
            return Err(FormulaFault::new(
                format!("`{}` cannot be integrated", observable.name),
                fix,
            ));
        }
        Ok(variable(
            &mut self.leaves,
            Leaf::Integral(Arc::new(Integral {
                integrand,
                against,
                discount,
            })),
        ))
    }

    /// The operations for `total`, with each of its increments discounted at `rate`.
    fn discounted(
        &mut self,
        total: &Expression,
        rate: &Quantities,
    ) -> Result<Vec<Operation>, FormulaFault> {
        if rate.expression.uses_time() || rate.constants().count() < rate.leaves.len() {
            return Err(FormulaFault::new(
                "the rate of discounting is not a fixed number",
                "give a number or a constant, such as 0.035",
            ));
        }
        let Linear::Totals(terms) = Linear::of(total, &self.leaves) else {
            return Err(FormulaFault::new(
                "`discounted` takes a running total",
                "add up prices times totals, such as `infections`, `count.NAME` or integral(infected)",
            ));
        };
        let mut operations = Vec::new();
        for Source { multiplier, leaf } in terms {
            let multiplier = Quantities::of(&multiplier, &self.leaves);
            let term = match self.leaves[leaf].clone() {
                Leaf::Integral(inner) if inner.discount.is_some() => {
                    return Err(FormulaFault::new(
                        "a total is discounted twice",
                        "discount it once",
                    ));
                }
                Leaf::Integral(inner) => self.integral(
                    product(&multiplier, &inner.integrand),
                    None,
                    Some(rate.clone()),
                ),
                counted @ (Leaf::Observable(_) | Leaf::Constant(_)) => {
                    self.integral(multiplier, Some(counted), Some(rate.clone()))
                }
            };
            let is_first = operations.is_empty();
            operations.push(term?);
            operations.extend((!is_first).then_some(Operation::Binary(Binary::Add)));
        }
        Ok(operations)
    }
}

fn product(left: &Quantities, right: &Quantities) -> Quantities {
    let shifted = |&operation: &Operation| {
        if let Operation::Variable(index) = operation {
            Operation::Variable(left.leaves.len() + index)
        } else {
            operation
        }
    };
    let operations: Vec<Operation> = left
        .expression
        .0
        .iter()
        .copied()
        .chain(right.expression.0.iter().map(shifted))
        .chain([Operation::Binary(Binary::Multiply)])
        .collect();
    Quantities::of(&operations, &[&left.leaves[..], &right.leaves].concat())
}

impl Vocabulary for OutputNames<'_> {
    fn name(&mut self, text: &str, operations: &mut Vec<Operation>) -> Result<usize, FormulaFault> {
        let layout = self.layout;
        let quoted = text
            .strip_prefix('`')
            .map(|rest| {
                rest.split_once('`')
                    .ok_or_else(|| FormulaFault::new("a name's closing ` is missing", "add it"))
            })
            .transpose()?;
        let name = quoted.map_or_else(|| self.name_at(text), |(name, _)| name);
        let constant = layout
            .constants
            .iter()
            .position(|constant| constant == name)
            .filter(|_| quoted.is_none());
        let is_observable = OBSERVABLES
            .iter()
            .any(|known| name.split('.').next() == Some(known.name));
        if let Some(output) = layout.outputs.iter().find(|output| output.name == name) {
            self.output(output, operations)?;
        } else if is_observable && constant.is_some() {
            return Err(FormulaFault::new(
                format!("`{name}` is both a constant and an observable"),
                "rename the constant, or put the observable between backticks",
            ));
        } else if is_observable {
            let observable = Observable::named(name, layout)
                .map_err(|unknown| FormulaFault::new(unknown.cause, unknown.fix))?;
            operations.push(variable(
                &mut self.leaves,
                Leaf::Observable(Arc::new(observable)),
            ));
        } else {
            let constant = constant.map(|index| variable(&mut self.leaves, Leaf::Constant(index)));
            operations.push(
                constant
                    .or(built_in(name))
                    .ok_or_else(|| self.unknown(name))?,
            );
        }
        Ok(name.len() + 2 * usize::from(quoted.is_some()))
    }

    fn total(
        &mut self,
        form: TotalForm,
        values: Vec<Expression>,
    ) -> Result<Vec<Operation>, FormulaFault> {
        match (form, &values[..]) {
            (TotalForm::Integral, [integrand]) => Ok(vec![self.integral(
                Quantities::of(&integrand.0, &self.leaves),
                None,
                None,
            )?]),
            (TotalForm::Discounted, [total, rate]) => {
                self.discounted(total, &Quantities::of(&rate.0, &self.leaves))
            }
            (TotalForm::Integral, _) => Err(FormulaFault::new(
                "`integral` takes one value",
                "write integral(infected); for a window, subtract its values at two times",
            )),
            (TotalForm::Discounted, _) => Err(FormulaFault::new(
                "`discounted` takes a total and a rate",
                "write discounted(infections, 0.035)",
            )),
        }
    }
}

/// Whether `text` asks for infections by the infector's stage.
fn splits_by_infector(text: &str) -> bool {
    text.contains(".from.") && (text.contains("infections.") || text.contains("incidence."))
}

impl Layout {
    /// Checks the outputs, and lists all that a run must keep for them.
    pub fn resolve_outputs(&mut self) -> Result<(), OutputFault> {
        self.integrals.clear();
        self.tallies_infectors = self
            .outputs
            .iter()
            .any(|output| splits_by_infector(&output.formula));
        for (index, Output { name, formula }) in self.outputs.clone().into_iter().enumerate() {
            self.keep_for(&format!("`{name}`"))
                .map_err(|FormulaFault { cause, fix }| {
                    let cause = format!("in the output \"{}\", {cause}", fit(&formula, 60));
                    OutputFault {
                        index,
                        fault: FormulaFault { cause, fix },
                    }
                })?;
        }
        Ok(())
    }

    fn keep_for(&mut self, formula: &str) -> Result<(), FormulaFault> {
        for integral in Quantities::parse(formula, self)?.integrals() {
            if !self.integrals.contains(integral) {
                self.integrals.push(integral.clone());
            }
        }
        if self.integrals.len() > MOST_INTEGRALS {
            return Err(FormulaFault::new(
                format!("the outputs are past the limit of {MOST_INTEGRALS} totals to add up"),
                "use fewer",
            ));
        }
        Ok(())
    }

    /// Has runs keep all that any formula within `text` needs, though no output names it. A formula that is wrong
    /// is left for whoever parses it to report.
    pub fn keep_for_any_in(&mut self, text: &str) {
        if splits_by_infector(text) && !self.tallies_infectors {
            // The totals are numbered afresh, so the outputs that read them must be too.
            self.tallies_infectors = true;
            self.integrals.clear();
            for output in self.outputs.clone() {
                self.keep_for(&format!("`{}`", output.name)).ok();
            }
        }
        for (start, _) in text
            .match_indices("integral(")
            .chain(text.match_indices("discounted("))
        {
            let mut depth = 0;
            let closes = |c: char| {
                depth += i32::from(c == '(') - i32::from(c == ')');
                c == ')' && depth == 0
            };
            if let Some(length) = text[start..].find(closes) {
                self.keep_for(&text[start..=start + length]).ok();
            }
        }
    }
}
