//! RON text, cut into spans along its syntax tree, so that an edit replaces only its own text.
//!
//! Every byte of the text is in exactly one span, comments and spaces included. So a document that has
//! not been edited is written back as it was read. *Trivia* means any run of spaces and comments.

use std::borrow::Cow;
use std::cmp::Reverse;
use std::fmt;

use super::node::{Node, Value};
use super::scan::{is_bare, scalar_length, skip_space, without_preamble, word};

/// A whole file of RON.
pub struct RonDocument<'a> {
    preamble: &'a str,
    pub root: ValueText<'a>,
    epilogue: &'a str,
}

/// The text of one value.
pub enum ValueText<'a> {
    /// A number, string or word; or any value that an edit has put in.
    Whole(Cow<'a, str>),
    Container(Box<Container<'a>>),
}

/// The text of a list, a map or a set of fields.
pub struct Container<'a> {
    /// Any name, the opening bracket, and any trivia that ends its line.
    pub opening: &'a str,
    pub items: Vec<ItemText<'a>>,
    /// Whether a comma follows the last item. One always follows the others.
    pub has_trailing_comma: bool,
    /// The trivia before the closing bracket.
    pub tail: Cow<'a, str>,
    closing: &'a str,
}

/// The text of one item of a container. The fields from `leading` to `trailing` are its pieces, in
/// written order.
pub struct ItemText<'a> {
    /// The item as it was parsed. Edits do not change this.
    pub node: &'a Node,
    /// Its key, which is empty in a list.
    pub key: &'a str,
    /// The spaces at the start of the line that it starts on.
    pub indent: &'a str,
    pub leading: Cow<'a, str>,
    /// The key as written and the colon, with their trivia.
    pub label: &'a str,
    pub value: ValueText<'a>,
    pub before_comma: &'a str,
    /// Any trivia that ends its line. Unless this is empty, the next span starts with a line break.
    pub trailing: &'a str,
}

impl<'a> RonDocument<'a> {
    /// Cuts up `text`, whose syntax tree is `root`. Returns `None` if the two do not agree.
    pub fn new(text: &'a str, root: &'a Node) -> Option<Self> {
        let body = without_preamble(text);
        let mut cutter = SpanCutter { rest: body };
        let root = if is_bare(body) {
            cutter.container(root, 0, "")?
        } else {
            cutter.value(root, "")?
        };
        Some(Self {
            preamble: &text[..text.len() - body.len()],
            root,
            epilogue: cutter.rest,
        })
    }
}

/// Takes spans off the front of a text.
struct SpanCutter<'a> {
    rest: &'a str,
}

impl<'a> SpanCutter<'a> {
    fn take(&mut self, length: usize) -> Option<&'a str> {
        let (taken, rest) = self.rest.split_at_checked(length)?;
        self.rest = rest;
        Some(taken)
    }

    /// The offset of the first character that is not trivia, from `start` on.
    fn after_trivia(&self, start: usize) -> Option<usize> {
        Some(self.rest.len() - skip_space(self.rest.get(start..)?).len())
    }

    /// The offset of the line break that ends the trivia at `start`; or `start`, if the line goes on.
    fn after_line(&self, start: usize) -> Option<usize> {
        let trivia = &self.rest[start..self.after_trivia(start)?];
        // A line break within `/* */` does not count: the text before it is not whole trivia.
        let breaks = trivia.match_indices('\n').map(|(at, _)| &trivia[..at]);
        let mut lines = breaks.filter(|line| skip_space(line).is_empty());
        Some(
            start
                + lines
                    .next()
                    .map_or(0, |line| line.trim_end_matches('\r').len()),
        )
    }

    fn value(&mut self, node: &'a Node, indent: &'a str) -> Option<ValueText<'a>> {
        match node.value {
            Value::List(_) | Value::Fields(..) | Value::Map(_) => {
                let bracket = self.after_trivia(word(self.rest).len())?;
                let opening = self.after_line(bracket + 1)?;
                self.container(node, opening, indent)
            }
            Value::Number(_) | Value::Large(_) | Value::Text(_) | Value::Word(_) => Some(
                ValueText::Whole(self.take(scalar_length(self.rest)?)?.into()),
            ),
        }
    }

    /// `opening` is the length of the container's opening, which is 0 for a file with no brackets.
    fn container(
        &mut self,
        node: &'a Node,
        opening: usize,
        mut indent: &'a str,
    ) -> Option<ValueText<'a>> {
        let opening = self.take(opening)?;
        let has_labels = !matches!(node.value, Value::List(_));
        let mut items = Vec::new();
        let mut has_comma = false;
        for (key, child) in node.children() {
            let leading = self.take(self.after_trivia(0)?)?;
            if let Some((_, line)) = leading.rsplit_once('\n') {
                indent = &line[..line.len() - line.trim_start().len()];
            }
            let label = if has_labels { self.label()? } else { "" };
            let value = self.value(child, indent)?;
            has_comma = skip_space(self.rest).starts_with(',');
            let mut before_comma = "";
            if has_comma {
                before_comma = self.take(self.after_trivia(0)?)?;
                self.take(1)?;
            }
            let trailing = self.take(self.after_line(0)?)?;
            items.push(ItemText {
                node: child,
                key,
                indent,
                leading: leading.into(),
                label,
                value,
                before_comma,
                trailing,
            });
        }
        let tail = self.take(self.after_trivia(0)?)?.into();
        let closing = self.take(usize::from(!opening.is_empty()))?;
        Some(ValueText::Container(Box::new(Container {
            opening,
            items,
            has_trailing_comma: has_comma,
            tail,
            closing,
        })))
    }

    fn label(&mut self) -> Option<&'a str> {
        let colon = self.after_trivia(scalar_length(self.rest)?)?;
        self.rest[colon..].starts_with(':').then_some(())?;
        self.take(self.after_trivia(colon + 1)?)
    }
}

fn starts_line(trivia: &str) -> bool {
    trivia.starts_with(['\r', '\n'])
}

/// The spaces that `trivia` ends with, from its last line break on.
fn spacing(trivia: &str) -> &str {
    let spaces = &trivia[trivia.trim_end().len()..];
    let last_break = spaces.rfind('\n').unwrap_or(0);
    &spaces[spaces[..last_break]
        .strip_suffix('\r')
        .map_or(last_break, str::len)..]
}

impl<'a> ItemText<'a> {
    /// The item's fields, if it is an unnamed set of them whose text is still in pieces.
    fn fields(&self) -> Option<&Container<'a>> {
        let ValueText::Container(container) = &self.value else {
            return None;
        };
        matches!(&self.node.value, Value::Fields(name, _) if name.is_empty()).then_some(container)
    }
    /// The value's text, for a line with another indent in a file whose lines end in `newline`.
    pub fn value_at(&self, indent: &str, newline: &str) -> ValueText<'a> {
        let text = self.value.to_string();
        let moved = text.replace(&format!("\n{}", self.indent), &format!("{newline}{indent}"));
        ValueText::Whole(moved.into())
    }
}

impl<'a> Container<'a> {
    /// The trivia before the item at `index`, or before the closing bracket if there is no such item.
    fn trivia_before(&mut self, index: usize) -> &mut Cow<'a, str> {
        match self.items.get_mut(index) {
            Some(item) => &mut item.leading,
            None => &mut self.tail,
        }
    }

    /// Inserts a copy of an item of another document. It gets a line of its own if a line ends there.
    pub fn insert(&mut self, index: usize, item: &ItemText<'a>, newline: &str) {
        let neighbour = self.items.get(index).or(self.items.last());
        let indent = neighbour.map_or(item.indent, |neighbour| neighbour.indent);
        let is_last = index == self.items.len();
        let next = self.trivia_before(index);
        let leading = if starts_line(next) {
            // The line before keeps the ending that it had.
            let ending = if next.starts_with('\r') { "\r\n" } else { "\n" };
            format!("{ending}{indent}")
        } else if index > 0 {
            " ".into()
        } else {
            if next.is_empty() && !is_last {
                *next = " ".into();
            }
            String::new()
        };
        self.items.insert(
            index,
            ItemText {
                indent,
                leading: leading.into(),
                value: item.value_at(indent, newline),
                before_comma: "",
                trailing: "",
                ..*item
            },
        );
    }

    /// Inserts a copy of a list's item, laid out like the items that are there already.
    pub fn insert_alike(&mut self, index: usize, item: &ItemText<'a>, newline: &str) {
        let alike = self.laid_out_alike(index, item);
        self.insert(index, item, newline);
        if let Some(text) = alike {
            self.items[index].value = ValueText::Whole(text.into());
        }
    }

    /// The text of `item`, a set of fields, with the spaces and line breaks of one of this list's items:
    /// the one that shares most fields with it, and among those the nearest to `index`.
    fn laid_out_alike(&self, index: usize, item: &ItemText<'a>) -> Option<String> {
        let new = item.fields()?;
        let shared = |other: &Self| {
            new.items
                .iter()
                .filter(|field| other.field(field.key).is_some())
                .count()
        };
        let siblings = self.items.iter().enumerate();
        let (_, model) = siblings
            .filter_map(|(at, sibling)| Some((at, sibling.fields()?)))
            .max_by_key(|&(at, fields)| (shared(fields), Reverse(at.abs_diff(index))))?;
        let first = model.items.first()?;
        let usual = model.items.get(1).unwrap_or(first);
        let mut text = String::from("(");
        for (place, field) in new.items.iter().enumerate() {
            let same_field = model.field(field.key).filter(|same| same.key != first.key);
            let like = if place == 0 {
                first
            } else {
                same_field.unwrap_or(usual)
            };
            let lacks_gap = place > 0 && model.items.len() == 1 && like.leading.is_empty();
            let gap = if lacks_gap {
                " "
            } else {
                spacing(&like.leading)
            };
            let after_colon = spacing(like.label.rsplit(':').next().unwrap_or(""));
            let has_comma = model.has_trailing_comma || place + 1 < new.items.len();
            let value = field.node.to_string();
            text.extend([
                gap,
                field.key,
                ":",
                after_colon,
                &value,
                if has_comma { "," } else { "" },
            ]);
        }
        text.extend([spacing(&model.tail), ")"]);
        Some(text)
    }

    fn field(&self, key: &str) -> Option<&ItemText<'a>> {
        self.items.iter().find(|item| item.key == key)
    }

    /// Exchanges two items. If each has its lines to itself, its comments go with it.
    pub fn swap(&mut self, a: usize, b: usize) {
        let mut stands_alone = |index: usize| {
            starts_line(self.trivia_before(index)) && starts_line(self.trivia_before(index + 1))
        };
        if stands_alone(a) && stands_alone(b) {
            self.items.swap(a, b);
        } else if let Ok([a, b]) = self.items.get_disjoint_mut([a, b]) {
            std::mem::swap(&mut a.value, &mut b.value);
            std::mem::swap(&mut a.node, &mut b.node);
        }
    }

    /// Removes an item, with any comment that ends its line. Comments above it stay.
    pub fn remove(&mut self, index: usize) {
        let leading = self.items.remove(index).leading;
        let is_last = index == self.items.len();
        let next = self.trivia_before(index);
        let is_last_on_line = starts_line(next) || is_last && !leading.contains('\n');
        *next = if is_last_on_line {
            format!("{}{next}", leading.trim_end())
        } else {
            format!("{leading}{}", next.trim_start())
        }
        .into();
    }
}

impl fmt::Display for RonDocument<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}{}", self.preamble, self.root, self.epilogue)
    }
}

impl fmt::Display for ValueText<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let container = match self {
            Self::Whole(text) => return f.write_str(text),
            Self::Container(container) => container,
        };
        f.write_str(container.opening)?;
        for (index, item) in container.items.iter().enumerate() {
            let has_comma = container.has_trailing_comma || index + 1 < container.items.len();
            let comma = if has_comma { "," } else { "" };
            write!(f, "{}{}{}", item.leading, item.label, item.value)?;
            write!(f, "{}{comma}{}", item.before_comma, item.trailing)?;
        }
        write!(f, "{}{}", container.tail, container.closing)
    }
}
