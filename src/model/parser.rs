//! The syntax of formulas. What their names mean is left to a [`Vocabulary`].

use super::{Binary, Expression, FormulaFault, Operation, SeriesForm, Unary};
use crate::text::{fit, listed};

/// Room for the longest series.
const MOST_BYTES: usize = 100_000;
const MOST_NESTING: usize = 32;
const MOST_POINTS: usize = 2000;

/// The functions that add something up over a run.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum TotalForm {
    Integral,
    Discounted,
}

/// What the names in a formula mean.
pub trait Vocabulary {
    /// Adds the operations for the name that `text` begins with, and returns the length of that name.
    fn name(&mut self, text: &str, operations: &mut Vec<Operation>) -> Result<usize, FormulaFault>;

    /// The operations for `integral` or `discounted` of these values.
    fn total(
        &mut self,
        form: TotalForm,
        values: Vec<Expression>,
    ) -> Result<Vec<Operation>, FormulaFault>;
}

/// What `name` means, unless the scenario has its own use for it.
pub fn built_in(name: &str) -> Option<Operation> {
    match name {
        "t" => Some(Operation::Time),
        "pi" => Some(Operation::Number(std::f64::consts::PI)),
        "inf" => Some(Operation::Number(f64::INFINITY)),
        _ => None,
    }
}

/// The letters, digits and underscores that `text` begins with.
pub fn first_word(text: &str) -> &str {
    &text[..text.find(|c| !continues_name(c)).unwrap_or(text.len())]
}

/// What a function does with its values.
#[derive(Clone, Copy)]
enum Function {
    OfOne(Unary),
    /// Of two values or more.
    OfSeveral(Binary),
    Series(SeriesForm),
    Total(TotalForm),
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
    ("integral", Function::Total(TotalForm::Integral)),
    ("discounted", Function::Total(TotalForm::Discounted)),
];

pub fn starts_name(c: char) -> bool {
    c.is_alphabetic() || c == '_'
}

pub fn continues_name(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

/// Recursive descent. `-a^b` is `-(a^b)`, and `a^b^c` is `a^(b^c)`.
struct FormulaParser<'a> {
    rest: &'a str,
    vocabulary: &'a mut dyn Vocabulary,
    depth: usize,
    operations: Vec<Operation>,
}

pub fn parse_formula(
    text: &str,
    vocabulary: &mut dyn Vocabulary,
) -> Result<Expression, FormulaFault> {
    if text.len() > MOST_BYTES {
        return Err(FormulaFault::new(
            format!("the length is past the limit of {MOST_BYTES}"),
            "give parts of it names under `constants`",
        ));
    }
    let mut parser = FormulaParser {
        rest: text.trim(),
        vocabulary,
        depth: 0,
        operations: Vec::new(),
    };
    parser.sum()?;
    if parser.rest.is_empty() {
        Ok(Expression(parser.operations))
    } else {
        Err(parser.unexpected("an operator"))
    }
}

impl FormulaParser<'_> {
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

    fn unexpected(&self, wanted: &str) -> FormulaFault {
        let Some(next) = self.rest.chars().next() else {
            return FormulaFault::new(format!("{wanted} is missing at the end"), "complete it");
        };
        let fix = match next {
            ',' => "use a point as the decimal mark",
            '%' => "write a share, such as 0.25 for 25%",
            _ => {
                "use numbers, constants, t, + - * / ^, brackets, and functions such as exp, min and interp"
            }
        };
        FormulaFault::new(
            format!("{wanted} should come before `{}`", fit(self.rest, 20)),
            fix,
        )
    }

    fn sum(&mut self) -> Result<(), FormulaFault> {
        self.chain(
            [
                ('+', &[Operation::Binary(Binary::Add)]),
                ('-', &[Operation::Negate, Operation::Binary(Binary::Add)]),
            ],
            Self::product,
        )
    }

    fn product(&mut self) -> Result<(), FormulaFault> {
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
        operand: fn(&mut Self) -> Result<(), FormulaFault>,
    ) -> Result<(), FormulaFault> {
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
    fn signed(&mut self) -> Result<(), FormulaFault> {
        if self.depth > MOST_NESTING {
            let cause = format!("the nesting is past the limit of {MOST_NESTING}");
            return Err(FormulaFault::new(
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

    fn atom(&mut self) -> Result<(), FormulaFault> {
        if self.takes('(') {
            self.sum()?;
            return self.close();
        }
        if !self.rest.starts_with(|c| starts_name(c) || c == '`') {
            return self.number();
        }
        let word = first_word(self.rest);
        if self.rest[word.len()..].trim_start().starts_with('(') {
            self.skip(word.len());
            self.takes('(');
            return self.call(word);
        }
        let length = self.vocabulary.name(self.rest, &mut self.operations)?;
        self.skip(length);
        Ok(())
    }

    fn close(&mut self) -> Result<(), FormulaFault> {
        if self.takes(')') {
            Ok(())
        } else {
            Err(self.unexpected("a `)`"))
        }
    }

    fn number(&mut self) -> Result<(), FormulaFault> {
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

    fn call(&mut self, name: &str) -> Result<(), FormulaFault> {
        let Some(&(_, function)) = FUNCTIONS.iter().find(|(known, _)| *known == name) else {
            let fix = format!(
                "choose from {}; a product needs its `*`",
                listed(FUNCTIONS.iter().map(|(known, _)| known), "and")
            );
            return Err(FormulaFault::new(
                format!("there is no function `{name}`"),
                fix,
            ));
        };
        let mut starts = vec![self.operations.len()];
        self.sum()?;
        let mut further = 0;
        while !matches!(function, Function::OfOne(_)) && self.takes(',') {
            starts.push(self.operations.len());
            self.sum()?;
            further += 1;
            if let Function::OfSeveral(function) = function {
                self.operations.push(Operation::Binary(function));
            }
        }
        match function {
            Function::OfOne(function) => self.operations.push(Operation::Unary(function)),
            Function::OfSeveral(_) if further == 0 => {
                return Err(FormulaFault::new(
                    format!("`{name}` has one value"),
                    "give it two or more",
                ));
            }
            Function::Total(form) => {
                let mut values: Vec<Expression> = starts
                    .into_iter()
                    .rev()
                    .map(|start| Expression(self.operations.split_off(start)))
                    .collect();
                values.reverse();
                self.operations.extend(self.vocabulary.total(form, values)?);
            }
            Function::OfSeveral(_) => {}
            Function::Series(_) if further == 0 || further % 2 == 1 => {
                let fix = format!(
                    "give `t`, and then a time and a value for each point, as in {name}(t, 1995, 0, 2010, 0.6)"
                );
                return Err(FormulaFault::new(
                    format!(
                        "`{name}` has {further} numbers after its first, which do not make points"
                    ),
                    fix,
                ));
            }
            Function::Series(_) if further / 2 > MOST_POINTS => {
                return Err(FormulaFault::new(
                    format!("the series is past the limit of {MOST_POINTS} points"),
                    "keep fewer of them",
                ));
            }
            Function::Series(form) => self.operations.push(Operation::Series(form, further / 2)),
        }
        self.close()
    }
}
