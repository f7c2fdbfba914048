//! From RON text to [`Node`]s.
//!
//! The `ron` crate does the parsing, one level at a time: each child comes back as a slice of the
//! source, which gives its position, and keeps duplicate keys and variant names that serde drops.

use std::fmt;
use std::marker::PhantomData;

use ron::error::SpannedError;
use ron::value::RawValue;
use serde::de::{Deserialize, Deserializer, MapAccess, Visitor};

use super::node::{Field, Node, Value};
use super::scan::{skip_space, word};
use crate::scenario::limits;

/// A syntax error, before it is put into the user's terms.
pub struct SyntaxError {
    pub at: usize,
    pub error: ron::Error,
}

/// Parses `source`, which is the user's text with one character put in front.
pub struct Parser<'a> {
    pub source: &'a str,
    /// The offset in the user's text that the second byte of `source` stands for.
    pub shift: usize,
}

impl<'a> Parser<'a> {
    pub fn root(&self) -> Result<Node, SyntaxError> {
        let root: &RawValue = self.read(self.source)?;
        self.node(root.get_ron(), 0)
    }

    /// The offset in the user's text of `part`, which must be a slice of `source`.
    fn offset(&self, part: &str) -> usize {
        (part.as_ptr().addr() - self.source.as_ptr().addr() + self.shift).saturating_sub(1)
    }

    fn read<T: Deserialize<'a>>(&self, part: &'a str) -> Result<T, SyntaxError> {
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
                SyntaxError {
                    at: self.offset(&part[line_start + within..]),
                    error: code,
                }
            })
    }

    fn number(&self, text: &'a str) -> Result<Value, SyntaxError> {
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

    fn node(&self, raw: &'a str, depth: usize) -> Result<Node, SyntaxError> {
        let text = skip_space(raw);
        let at = self.offset(text);
        let fail = |error| Err(SyntaxError { at, error });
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
        let value =
            match (spelt, rest.chars().next()) {
                ("", Some('[')) => {
                    let items = self.read::<Vec<&RawValue>>(text)?.into_iter();
                    Value::List(
                        items
                            .map(|item| self.node(item.get_ron(), depth + 1))
                            .collect::<Result<_, _>>()?,
                    )
                }
                ("", Some('{')) => {
                    let entries = self.read::<RawEntries<&RawValue>>(text)?.0.into_iter().map(
                        |(key, value)| match self.node(key.get_ron(), depth + 1)?.value {
                            Value::Text(name) | Value::Word(name) => {
                                field(name, key.get_ron(), value)
                            }
                            Value::Number(_)
                            | Value::Large(_)
                            | Value::List(_)
                            | Value::Fields(..)
                            | Value::Map(_) => Err(SyntaxError {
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
                    let Ok(RawEntries::<&str>(entries)) = self.read(rest) else {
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
struct RawEntries<'a, K>(Vec<(K, &'a RawValue)>);

impl<'a, K: Deserialize<'a>> Deserialize<'a> for RawEntries<'a, K> {
    fn deserialize<D: Deserializer<'a>>(deserializer: D) -> Result<Self, D::Error> {
        struct EntriesVisitor<K>(PhantomData<K>);
        impl<'a, K: Deserialize<'a>> Visitor<'a> for EntriesVisitor<K> {
            type Value = RawEntries<'a, K>;

            fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str("named fields")
            }

            fn visit_map<A: MapAccess<'a>>(self, mut map: A) -> Result<Self::Value, A::Error> {
                std::iter::from_fn(|| map.next_entry().transpose())
                    .collect::<Result<_, _>>()
                    .map(RawEntries)
            }
        }
        deserializer.deserialize_any(EntriesVisitor(PhantomData))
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
