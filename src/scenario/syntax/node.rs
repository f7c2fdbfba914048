//! A value as it was written, with its place, and its way back to RON text.

use std::fmt;

use crate::scenario::Problem;
use crate::text::{exact, is_unprintable};

/// A RON value and its position. Two nodes are equal if their values are, wherever they were
/// written.
#[derive(Clone, Debug)]
pub struct Node {
    /// The byte offset in the source.
    pub at: usize,
    pub value: Value,
}

impl PartialEq for Node {
    fn eq(&self, other: &Self) -> bool {
        self.value == other.value
    }
}

/// The forms that a RON value can take in a scenario.
#[derive(Clone, Debug, PartialEq)]
pub enum Value {
    Number(f64),
    /// A whole number too large for an `f64` to hold exactly, as a seed may be.
    Large(u64),
    Text(String),
    /// An unquoted word: a variant, `true`, `false`, or a name such as a constant's.
    Word(String),
    List(Vec<Node>),
    /// `Name(key: value)`, where the name may be empty.
    Fields(Box<str>, Vec<Field>),
    /// `{"key": value}`
    Map(Vec<Field>),
}

/// A named field, or an entry of a map.
#[derive(Clone, Debug, PartialEq)]
pub struct Field {
    pub key: String,
    /// The value. Its position is that of the key, which is where a message should point.
    pub node: Node,
}

impl From<Value> for Node {
    fn from(value: Value) -> Self {
        Self { at: 0, value }
    }
}

impl From<f64> for Node {
    fn from(number: f64) -> Self {
        Value::Number(number).into()
    }
}

impl Node {
    /// A list of numbers, or with `width` a list of rows.
    pub fn numbers(values: &[f64], width: Option<usize>) -> Self {
        Value::List(match width {
            None => values.iter().map(|&value| value.into()).collect(),
            Some(width) => values
                .chunks(width.max(1))
                .map(|row| Self::numbers(row, None))
                .collect(),
        })
        .into()
    }

    /// The values directly inside this one, each with its key. In a list the keys are empty.
    pub fn children(&self) -> impl Iterator<Item = (&str, &Self)> {
        let (items, fields): (&[Self], &[Field]) = match &self.value {
            Value::List(items) => (items, &[]),
            Value::Fields(_, fields) | Value::Map(fields) => (&[], fields),
            Value::Number(_) | Value::Large(_) | Value::Text(_) | Value::Word(_) => (&[], &[]),
        };
        let fields = fields.iter().map(|field| (field.key.as_str(), &field.node));
        items.iter().map(|item| ("", item)).chain(fields)
    }

    /// The items of a list, or else the one value.
    pub fn into_items(self) -> Vec<Self> {
        match self.value {
            Value::List(items) => items,
            Value::Number(_)
            | Value::Large(_)
            | Value::Text(_)
            | Value::Word(_)
            | Value::Fields(..)
            | Value::Map(_) => vec![self],
        }
    }

    /// What the value is, in words for a message, such as "the number 3" or "a list".
    pub fn description(&self) -> String {
        match &self.value {
            Value::Number(_) | Value::Large(_) => format!("the number {self}"),
            Value::Text(_) => format!("the text {self}"),
            Value::Word(word) => format!("the word `{word}`"),
            Value::List(_) => "a list".into(),
            Value::Fields(..) => "a set of fields".into(),
            Value::Map(_) => "a map".into(),
        }
    }

    /// The problem that the field `what` has this value where it should have `wanted`.
    pub fn expected(&self, what: &str, wanted: &str, fix: &str) -> Problem {
        Problem::new(
            format!("`{what}` should be {wanted}, but is {}", self.description()),
            fix,
        )
        .at(self.at)
    }
}

/// `text` as a RON string, with nothing in it that could drive a terminal.
pub fn quoted(text: &str) -> String {
    let escape = |c: char| match c {
        '"' | '\\' => format!("\\{c}"),
        '\n' => "\\n".into(),
        c if is_unprintable(c) => c.escape_unicode().to_string(),
        c => c.into(),
    };
    format!("\"{}\"", text.chars().map(escape).collect::<String>())
}

/// RON on one line.
impl fmt::Display for Node {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let fields = |fields: &[Field], key: fn(&str) -> String| {
            fields
                .iter()
                .map(|field| format!("{}: {}", key(&field.key), field.node))
                .collect::<Vec<_>>()
                .join(", ")
        };
        match &self.value {
            Value::Number(number) => f.write_str(&exact(*number)),
            Value::Large(number) => write!(f, "{number}"),
            Value::Text(text) => f.write_str(&quoted(text)),
            Value::Word(word) => f.write_str(word),
            Value::List(items) => {
                write!(
                    f,
                    "[{}]",
                    items
                        .iter()
                        .map(Self::to_string)
                        .collect::<Vec<_>>()
                        .join(", ")
                )
            }
            Value::Fields(name, items) => write!(f, "{name}({})", fields(items, str::to_string)),
            Value::Map(items) => write!(f, "{{{}}}", fields(items, quoted)),
        }
    }
}
