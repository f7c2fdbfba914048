//! RON text as a tree of values that remember where they were written.
//!
//! The `ron` crate does the parsing, one level at a time: each child comes back as a slice of the
//! source, which gives its position, and keeps duplicate keys and variant names that serde drops.

use std::fmt;
use std::marker::PhantomData;

use ron::error::SpannedError;
use ron::value::RawValue;
use serde::de::{Deserialize, Deserializer, MapAccess, Visitor};

use super::tables::Source;
use super::{Problem, hints, limits};
use crate::text::{exact, is_unprintable};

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

#[derive(Clone, Debug, PartialEq)]
pub enum Value {
    Number(f64),
    /// A whole number too large for an `f64` to hold exactly, as a seed may be.
    Large(u64),
    Text(String),
    /// A bare word: a variant, `true` or `false`.
    Word(String),
    List(Vec<Node>),
    /// `Name(key: value)`, where the name may be empty.
    Fields(Box<str>, Vec<Field>),
    /// `{"key": value}`
    Map(Vec<Field>),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Field {
    pub key: String,
    /// Its position is that of the key.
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

    /// Parses a whole file, whose `Scenario( )` wrapper may be missing.
    pub(super) fn parse_file(text: &str) -> Result<Self, Problem> {
        if text.len() > limits::FILE_BYTES
            || text.bytes().filter(|&byte| byte == b',').count() > limits::VALUES
        {
            let cause = format!(
                "the scenario is past the limit of 16 MB or {} values",
                limits::VALUES
            );
            return Err(Problem::new(cause, "use fewer groups or timeline entries").at(0));
        }
        let body = without_preamble(text);
        let start = text.len() - body.len();
        let bare = body.is_empty() || skip_space(&body[word(body).len()..]).starts_with(':');
        // A leading character of our own stands in for the preamble, so offsets shift evenly.
        let source = if bare {
            format!("({body}\n)")
        } else {
            format!(" {body}\n")
        };
        let parser = Parser {
            source: &source,
            shift: start,
        };
        parser
            .root()
            .map_err(|problem| hints::improve(problem, text))
    }

    /// Parses a value typed on a command line, where a file name needs no quotes.
    pub fn parse_value(text: &str) -> Result<Self, Problem> {
        let text = text.trim();
        if !text.contains('"') && Source::is_name(text) {
            return Ok(Value::Text(text.into()).into());
        }
        if text.eq_ignore_ascii_case("mean-field") {
            return Ok(Value::Word("MeanField".into()).into());
        }
        Parser {
            source: &format!(" {text}\n"),
            shift: 0,
        }
        .root()
        .map_err(|error| {
            let problem = hints::improve(error, text);
            Problem::new(
                format!("cannot read `{text}`: {}", problem.cause),
                problem.fix,
            )
        })
    }

    /// The value's kind, for messages.
    pub(super) fn kind(&self) -> String {
        match &self.value {
            Value::Number(_) | Value::Large(_) => format!("the number {self}"),
            Value::Text(_) => format!("the text {self}"),
            Value::Word(word) => format!("the word `{word}`"),
            Value::List(_) => "a list".into(),
            Value::Fields(..) => "a set of fields".into(),
            Value::Map(_) => "a map".into(),
        }
    }

    pub(super) fn expected(&self, what: &str, wanted: &str, fix: &str) -> Problem {
        Problem::new(
            format!("`{what}` should be {wanted}, but is {}", self.kind()),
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

/// A syntax error, before it is put into the user's terms.
pub(super) struct Syntax {
    pub at: usize,
    pub error: ron::Error,
}

struct Parser<'a> {
    source: &'a str,
    /// The offset in the user's text of the source's second byte.
    shift: usize,
}

impl<'a> Parser<'a> {
    fn root(&self) -> Result<Node, Syntax> {
        let root: &RawValue = self.read(self.source)?;
        self.node(root.get_ron(), 0)
    }

    fn offset(&self, part: &str) -> usize {
        (part.as_ptr().addr() - self.source.as_ptr().addr() + self.shift).saturating_sub(1)
    }

    fn read<T: Deserialize<'a>>(&self, part: &'a str) -> Result<T, Syntax> {
        let options = ron::Options::default().with_recursion_limit(4 * limits::NESTING);
        options
            .from_str(part)
            .map_err(|SpannedError { code, span }| {
                let line_start: usize = part
                    .split_inclusive('\n')
                    .take(span.end.line - 1)
                    .map(str::len)
                    .sum();
                let within: usize = part[line_start..]
                    .chars()
                    .take(span.end.col - 1)
                    .map(char::len_utf8)
                    .sum();
                Syntax {
                    at: self.offset(&part[line_start + within..]),
                    error: code,
                }
            })
    }

    fn number(&self, text: &'a str) -> Result<Value, Syntax> {
        if let Ok(whole) = self.read::<u64>(text) {
            return Ok(if whole > 1 << 53 {
                Value::Large(whole)
            } else {
                Value::Number(whole as f64)
            });
        }
        match self.read::<i64>(text) {
            Ok(negative) => Ok(Value::Number(negative as f64)),
            Err(_) => self.read(text).map(Value::Number),
        }
    }

    fn node(&self, raw: &'a str, depth: usize) -> Result<Node, Syntax> {
        let text = skip_space(raw);
        let at = self.offset(text);
        let fail = |error| Err(Syntax { at, error });
        if depth > limits::NESTING {
            return fail(ron::Error::ExceededRecursionLimit);
        }
        let spelt = word(text);
        let rest = skip_space(&text[spelt.len()..]);
        let name = spelt.strip_prefix("r#").unwrap_or(spelt);
        let field = |key: String, key_text: &str, raw: &'a RawValue| {
            let value = self.node(raw.get_ron(), depth + 1)?.value;
            Ok(Field {
                key,
                node: Node {
                    at: self.offset(skip_space(key_text)),
                    value,
                },
            })
        };
        let value = match (spelt, rest.chars().next()) {
            ("", Some('[')) => {
                let items = self.read::<Vec<&RawValue>>(text)?.into_iter();
                Value::List(
                    items
                        .map(|item| self.node(item.get_ron(), depth + 1))
                        .collect::<Result<_, _>>()?,
                )
            }
            ("", Some('{')) => {
                let entries =
                    self.read::<Entries<&RawValue>>(text)?
                        .0
                        .into_iter()
                        .map(
                            |(key, value)| match self.node(key.get_ron(), depth + 1)?.value {
                                Value::Text(name) | Value::Word(name) => {
                                    field(name, key.get_ron(), value)
                                }
                                _ => Err(Syntax {
                                    at: self.offset(key.get_ron()),
                                    error: ron::Error::ExpectedString,
                                }),
                            },
                        );
                Value::Map(entries.collect::<Result<_, _>>()?)
            }
            (_, Some('(')) if skip_space(&rest[1..]).starts_with(')') => {
                Value::Fields(name.into(), Vec::new())
            }
            (_, Some('(')) => {
                let Ok(Entries::<&str>(entries)) = self.read(rest) else {
                    // Two unnamed values, as in `between: ("m1", "f1")`, are a short list.
                    let (Ok((first, second)), "") =
                        (self.read::<(&RawValue, &RawValue)>(rest), name)
                    else {
                        return fail(ron::Error::ExpectedStructLike);
                    };
                    let items = vec![
                        self.node(first.get_ron(), depth + 1)?,
                        self.node(second.get_ron(), depth + 1)?,
                    ];
                    return Ok(Node {
                        at,
                        value: Value::List(items),
                    });
                };
                let fields = entries
                    .into_iter()
                    .map(|(key, value)| field(key.into(), key, value));
                Value::Fields(name.into(), fields.collect::<Result<_, _>>()?)
            }
            ("" | "r", Some('"' | '#')) => Value::Text(self.read(text)?),
            ("" | "inf" | "inff32" | "inff64" | "NaN" | "NaNf32" | "NaNf64", _) => {
                self.number(without_type(text))?
            }
            (_, None) => Value::Word(name.into()),
            _ => return fail(ron::Error::TrailingCharacters),
        };
        Ok(Node { at, value })
    }
}

/// The keys and raw values of a map or a set of fields, in order and with any duplicates.
struct Entries<'a, K>(Vec<(K, &'a RawValue)>);

impl<'a, K: Deserialize<'a>> Deserialize<'a> for Entries<'a, K> {
    fn deserialize<D: Deserializer<'a>>(deserializer: D) -> Result<Self, D::Error> {
        struct Collect<K>(PhantomData<K>);
        impl<'a, K: Deserialize<'a>> Visitor<'a> for Collect<K> {
            type Value = Entries<'a, K>;

            fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str("named fields")
            }

            fn visit_map<A: MapAccess<'a>>(self, mut map: A) -> Result<Self::Value, A::Error> {
                std::iter::from_fn(|| map.next_entry().transpose())
                    .collect::<Result<_, _>>()
                    .map(Entries)
            }
        }
        deserializer.deserialize_any(Collect(PhantomData))
    }
}

/// The number that `text` starts with, less a type such as the `u8` of `5u8`.
fn without_type(text: &str) -> &str {
    const INTEGERS: [&str; 8] = ["u8", "u16", "u32", "u64", "i8", "i16", "i32", "i64"];
    let end = text.find(|c: char| c.is_whitespace() || c == '/');
    let number = &text[..end.unwrap_or(text.len())];
    // In hexadecimal, `f32` is three digits.
    let floats: &[&str] = if number.contains("0x") {
        &[]
    } else {
        &["f32", "f64"]
    };
    let mut types = INTEGERS.iter().chain(floats);
    types
        .find_map(|name| number.strip_suffix(name))
        .unwrap_or(text)
}

/// The identifier that `text` starts with, if any. A raw one, such as `r#Leap`, keeps its `r#`.
fn word(text: &str) -> &str {
    if let Some(raw) = text.strip_prefix("r#") {
        let is_raw = |c: char| c.is_alphanumeric() || "_.+-".contains(c);
        let length = raw.find(|c| !is_raw(c)).unwrap_or(raw.len());
        if length > 0 {
            return &text[..2 + length];
        }
    }
    let end = text
        .find(|c: char| !(c.is_alphanumeric() || c == '_'))
        .unwrap_or(text.len());
    if text.starts_with(|c: char| c.is_ascii_digit()) {
        ""
    } else {
        &text[..end]
    }
}

/// `text` from its first character that is neither space nor comment.
fn skip_space(mut text: &str) -> &str {
    loop {
        text = text.trim_start_matches(|c: char| {
            c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200e}' | '\u{200f}')
        });
        match comment_length(text) {
            0 => return text,
            length => text = &text[length..],
        }
    }
}

/// The length of the comment that `text` starts with; 0 if none does, or it is never closed.
pub(super) fn comment_length(text: &str) -> usize {
    if text.starts_with("//") {
        return text.find('\n').unwrap_or(text.len());
    }
    let (bytes, mut depth, mut at) = (text.as_bytes(), 0, 0);
    loop {
        match bytes.get(at..at + 2) {
            Some(b"/*") => (depth, at) = (depth + 1, at + 2),
            Some(b"*/") if depth == 1 => return at + 2,
            Some(b"*/") if depth > 1 => (depth, at) = (depth - 1, at + 2),
            Some(_) if depth > 0 => at += 1,
            _ => return 0,
        }
    }
}

/// Skips leading comments and `#![enable(…)]` attributes, which change nothing here.
fn without_preamble(text: &str) -> &str {
    let mut text = skip_space(text);
    while let Some((_, rest)) = text
        .strip_prefix("#![")
        .and_then(|text| text.split_once(']'))
    {
        text = skip_space(rest);
    }
    text
}
