//! Arithmetic on named constants, which may stand wherever a number does.
//!
//! A formula is parsed once, against the names of a scenario's constants, into an [`Expression`].
//! It keeps its text, which is what is saved.

use super::{Problem, limits};
use crate::model::{Binary, Expression, Operand, Operation, SeriesForm, TapeBuilder, Unary};
use crate::text::{fit, listed, suggest};

/// What a function does with its values.
#[derive(Clone, Copy)]
enum Function {
    OfOne(Unary),
    /// Of two values or more.
    OfSeveral(Binary),
    Series(SeriesForm),
}

const FUNCTIONS: &[(&str, Function)] = &[
    ("exp", Function::OfOne(Unary::Exp)),
    ("ln", Function::OfOne(Unary::Ln)),
    ("sqrt", Function::OfOne(Unary::Sqrt)),
    ("min", Function::OfSeveral(Binary::Min)),
    ("max", Function::OfSeveral(Binary::Max)),
    ("sin", Function::OfOne(Unary::Sin)),
    ("cos", Function::OfOne(Unary::Cos)),
    ("interp", Function::Series(SeriesForm::Linear)),
    ("step", Function::Series(SeriesForm::Steps)),
];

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
        let operations = FormulaParser::read(text, Some(constants)).map_err(|problem| {
            let cause = format!("in the formula \"{}\", {}", fit(text, 60), problem.cause);
            Problem::new(cause, problem.fix).at(at)
        })?;
        Ok(Self {
            text: text.trim().into(),
            at,
            expression: Expression(operations),
        })
    }

    /// Whether `text` would be a formula, if every name in it were a constant.
    pub fn is_well_formed(text: &str) -> bool {
        FormulaParser::read(text, None).is_ok()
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

fn starts_name(c: char) -> bool {
    c.is_alphabetic() || c == '_'
}

fn continues_name(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

/// Recursive descent. `-a^b` is `-(a^b)`, and `a^b^c` is `a^(b^c)`.
struct FormulaParser<'a> {
    rest: &'a str,
    /// The names that a formula may use. `None` accepts any name.
    constants: Option<&'a [String]>,
    depth: usize,
    operations: Vec<Operation>,
}

impl<'a> FormulaParser<'a> {
    fn read(text: &'a str, constants: Option<&'a [String]>) -> Result<Vec<Operation>, Problem> {
        if text.len() > limits::FORMULA_BYTES {
            let cause = format!("the length is past the limit of {}", limits::FORMULA_BYTES);
            return Err(Problem::new(
                cause,
                "give parts of it names under `constants`",
            ));
        }
        let mut reader = Self {
            rest: text.trim(),
            constants,
            depth: 0,
            operations: Vec::new(),
        };
        reader.sum()?;
        if reader.rest.is_empty() {
            Ok(reader.operations)
        } else {
            Err(reader.unexpected("an operator"))
        }
    }

    fn skip(&mut self, bytes: usize) {
        self.rest = self.rest[bytes..].trim_start();
    }

    fn takes(&mut self, symbol: char) -> bool {
        let is_next = self.rest.starts_with(symbol);
        if is_next {
            self.skip(symbol.len_utf8());
        }
        is_next
    }

    fn unexpected(&self, wanted: &str) -> Problem {
        let Some(next) = self.rest.chars().next() else {
            return Problem::new(format!("{wanted} is missing at the end"), "complete it");
        };
        let fix = match next {
            ',' => "use a point as the decimal mark",
            '%' => "write a share, such as 0.25 for 25%",
            _ => {
                "use numbers, constants, t, + - * / ^, brackets, and functions such as exp, min and interp"
            }
        };
        Problem::new(
            format!("{wanted} should come before `{}`", fit(self.rest, 20)),
            fix,
        )
    }

    fn sum(&mut self) -> Result<(), Problem> {
        self.chain(
            [
                ('+', &[Operation::Binary(Binary::Add)]),
                ('-', &[Operation::Negate, Operation::Binary(Binary::Add)]),
            ],
            Self::product,
        )
    }

    fn product(&mut self) -> Result<(), Problem> {
        self.chain(
            [
                ('*', &[Operation::Binary(Binary::Multiply)]),
                ('/', &[Operation::Binary(Binary::Divide)]),
            ],
            Self::signed,
        )
    }

    fn chain(
        &mut self,
        operators: [(char, &[Operation]); 2],
        operand: fn(&mut Self) -> Result<(), Problem>,
    ) -> Result<(), Problem> {
        operand(self)?;
        while let Some((symbol, operations)) = operators
            .into_iter()
            .find(|(symbol, _)| self.rest.starts_with(*symbol))
        {
            self.takes(symbol);
            operand(self)?;
            self.operations.extend(operations);
        }
        Ok(())
    }

    /// Parses a term with its sign. All recursion passes through here, so the depth is limited
    /// here.
    fn signed(&mut self) -> Result<(), Problem> {
        if self.depth > limits::FORMULA_NESTING {
            let cause = format!(
                "the nesting is past the limit of {}",
                limits::FORMULA_NESTING
            );
            return Err(Problem::new(
                cause,
                "give parts of it names under `constants`",
            ));
        }
        self.depth += 1;
        if self.takes('-') {
            self.signed()?;
            self.operations.push(Operation::Negate);
        } else if self.takes('+') {
            self.signed()?;
        } else {
            self.atom()?;
            if self.takes('^') {
                self.signed()?;
                self.operations.push(Operation::Binary(Binary::Power));
            }
        }
        self.depth -= 1;
        Ok(())
    }

    fn atom(&mut self) -> Result<(), Problem> {
        if self.takes('(') {
            self.sum()?;
            return self.close();
        }
        if !self.rest.starts_with(starts_name) {
            return self.number();
        }
        let length = self
            .rest
            .find(|c| !continues_name(c))
            .unwrap_or(self.rest.len());
        let name = &self.rest[..length];
        self.skip(length);
        if self.takes('(') {
            return self.call(name);
        }
        let operation = match self.constants {
            _ if name == "inf" => Operation::Number(f64::INFINITY),
            None => Operation::Number(1.0),
            Some(known) => match known.iter().position(|constant| constant == name) {
                Some(index) => Operation::Variable(index),
                None if name == "t" => Operation::Time,
                None if name == "pi" => Operation::Number(std::f64::consts::PI),
                None => return Err(unknown_constant(name, known)),
            },
        };
        self.operations.push(operation);
        Ok(())
    }

    fn close(&mut self) -> Result<(), Problem> {
        if self.takes(')') {
            Ok(())
        } else {
            Err(self.unexpected("a `)`"))
        }
    }

    fn number(&mut self) -> Result<(), Problem> {
        let may_belong = |c: char| c.is_ascii_digit() || ".eE+-".contains(c);
        let longest = self
            .rest
            .find(|c| !may_belong(c))
            .unwrap_or(self.rest.len());
        for length in (1..=longest).rev() {
            if let Ok(number) = self.rest[..length].parse() {
                self.skip(length);
                self.operations.push(Operation::Number(number));
                return Ok(());
            }
        }
        Err(self.unexpected("a number"))
    }

    fn call(&mut self, name: &str) -> Result<(), Problem> {
        let Some(&(_, function)) = FUNCTIONS.iter().find(|(known, _)| *known == name) else {
            let fix = format!(
                "choose from {}; a product needs its `*`",
                listed(FUNCTIONS.iter().map(|(known, _)| known), "and")
            );
            return Err(Problem::new(format!("there is no function `{name}`"), fix));
        };
        self.sum()?;
        let mut further = 0;
        while !matches!(function, Function::OfOne(_)) && self.takes(',') {
            self.sum()?;
            further += 1;
            if let Function::OfSeveral(function) = function {
                self.operations.push(Operation::Binary(function));
            }
        }
        match function {
            Function::OfOne(function) => self.operations.push(Operation::Unary(function)),
            Function::OfSeveral(_) if further == 0 => {
                return Err(Problem::new(
                    format!("`{name}` has one value"),
                    "give it two or more",
                ));
            }
            Function::OfSeveral(_) => {}
            Function::Series(_) if further == 0 || further % 2 == 1 => {
                let fix = format!(
                    "give `t`, and then a time and a value for each point, as in {name}(t, 1995, 0, 2010, 0.6)"
                );
                return Err(Problem::new(
                    format!(
                        "`{name}` has {further} numbers after its first, which do not make points"
                    ),
                    fix,
                ));
            }
            Function::Series(_) if further / 2 > limits::SERIES_POINTS => {
                return Err(Problem::new(
                    format!(
                        "the series is past the limit of {} points",
                        limits::SERIES_POINTS
                    ),
                    "keep fewer of them",
                ));
            }
            Function::Series(form) => self.operations.push(Operation::Series(form, further / 2)),
        }
        self.close()
    }
}

fn unknown_constant(name: &str, known: &[String]) -> Problem {
    let fix = if known.is_empty() {
        format!("write a number, or add constants: {{\"{name}\": 1}} to the scenario")
    } else {
        suggest(name, known)
    };
    Problem::new(format!("there is no constant `{name}`"), fix)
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
