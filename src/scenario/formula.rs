//! Arithmetic on named constants, which may stand wherever a number does.
//!
//! A formula is parsed once, against the names of a scenario's constants, into an [`Expression`].
//! It keeps its text, which is what is saved.

use super::Problem;
use crate::model::parser::{
    TotalForm, Vocabulary, built_in, continues_name, first_word, parse_formula, starts_name,
};
use crate::model::{Expression, FormulaFault, Operand, Operation, TapeBuilder};
use crate::text::{fit, suggest};

/// The names that a constant cannot have. It may have that of any other function, and `t` or `pi`.
const RESERVED: [&str; 6] = ["inf", "exp", "ln", "sqrt", "min", "max"];

/// A formula as a scenario has it: its text and place, and the expression that it was parsed into.
#[derive(Clone, Debug)]
pub struct Formula {
    pub text: String,
    /// The byte offset at which it was written.
    pub at: usize,
    expression: Expression,
}

impl Eq for Formula {}

impl PartialEq for Formula {
    fn eq(&self, other: &Self) -> bool {
        self.text == other.text
    }
}

impl Formula {
    pub fn parse(text: &str, at: usize, constants: &[String]) -> Result<Self, Problem> {
        let expression =
            parse_formula(text, &mut Constants(Some(constants))).map_err(|problem| {
                let cause = format!("in the formula \"{}\", {}", fit(text, 60), problem.cause);
                Problem::new(cause, problem.fix).at(at)
            })?;
        Ok(Self {
            text: text.trim().into(),
            at,
            expression,
        })
    }

    /// Whether `text` would be a formula, if every name in it were a constant.
    pub fn is_well_formed(text: &str) -> bool {
        parse_formula(text, &mut Constants(None)).is_ok()
    }

    /// Whether a constant may have this name.
    pub fn allows_name(name: &str) -> bool {
        let is_taken = RESERVED.contains(&name);
        name.starts_with(starts_name) && name.chars().all(continues_name) && !is_taken
    }

    /// The index of each constant that it names.
    pub fn constants(&self) -> impl Iterator<Item = usize> {
        self.expression.variables()
    }

    /// Whether it names `t` itself, as opposed to through a constant.
    pub fn uses_time(&self) -> bool {
        self.expression.uses_time()
    }

    /// NaN if any part of it is undefined, or if it uses `t`.
    pub fn value(&self, constants: &[f64]) -> f64 {
        self.value_at(constants, f64::NAN)
    }

    pub fn value_at(&self, constants: &[f64], time: f64) -> f64 {
        self.expression.value(constants, time)
    }

    /// Adds its steps to `tape`, whose input is the time.
    pub fn compile(&self, tape: &TapeBuilder, constants: &[Operand]) -> Result<Operand, Problem> {
        self.expression
            .compile(tape, |index| constants[index], tape.input(0))
            .map_err(|fault| {
                Problem::new(
                    format!(
                        "in the formula \"{}\", {}",
                        fit(&self.text, 60),
                        fault.cause
                    ),
                    fault.fix,
                )
                .at(self.at)
            })
    }
}

/// The names in a scenario's formulas: its constants. With `None`, any name will do.
struct Constants<'a>(Option<&'a [String]>);

impl Vocabulary for Constants<'_> {
    fn name(&mut self, text: &str, operations: &mut Vec<Operation>) -> Result<usize, FormulaFault> {
        let Some(known) = self.0 else {
            operations.push(Operation::Time);
            return Ok(text
                .find(|c| !continues_name(c) && !".`".contains(c))
                .unwrap_or(text.len()));
        };
        let name = first_word(text);
        let constant = known
            .iter()
            .position(|constant| constant == name)
            .map(Operation::Variable);
        operations.push(
            constant
                .or(built_in(name))
                .ok_or_else(|| unknown_constant(name, known))?,
        );
        Ok(name.len())
    }

    fn total(&mut self, _: TotalForm, _: Vec<Expression>) -> Result<Vec<Operation>, FormulaFault> {
        match self.0 {
            None => Ok(vec![Operation::Time]),
            Some(_) => Err(FormulaFault::new(
                "a parameter cannot depend on a total over the run",
                "use it under `outputs`",
            )),
        }
    }
}

fn unknown_constant(name: &str, known: &[String]) -> FormulaFault {
    let fix = if known.is_empty() {
        format!("write a number, or add constants: {{\"{name}\": 1}} to the scenario")
    } else {
        suggest(name, known)
    };
    FormulaFault::new(format!("there is no constant `{name}`"), fix)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn value(text: &str) -> Result<f64, String> {
        let formula = Formula::parse(text, 0, &["e".into(), "β_2".into()]);
        Ok(formula.map_err(|problem| problem.cause)?.value(&[3.0, 0.5]))
    }

    #[test]
    fn operators_bind_as_in_mathematics() {
        let cases = [
            ("1 - 2 - 3", -4.0),
            ("8/4/2", 1.0),
            ("-2^2", -4.0),
            ("2^3^2", 512.0),
            ("2^-1", 0.5),
            ("1e-1*10-e", -2.0),
            ("2*(e + 1)", 8.0),
            ("max(1, e, 2) * min(β_2, 1)", 1.5),
            ("sqrt(16) + ln(exp(2))", 6.0),
        ];
        for (text, expected) in cases {
            assert_eq!(value(text), Ok(expected), "{text}");
        }
        assert!(value("max(1, sqrt(-1))").unwrap().is_nan());
    }

    #[test]
    fn faults_are_named() {
        let deep = format!("{}1{}", "(".repeat(400), ")".repeat(400));
        let cases = [
            ("2e", "an operator"),
            ("(1", "`)`"),
            ("log(2)", "function"),
            ("x", "constant"),
            ("", "missing"),
            (&deep, "limit"),
        ];
        for (text, cause) in cases {
            assert!(value(text).unwrap_err().contains(cause), "{text}");
        }
    }
}
