//! Taking a file's fields one at a time, with a problem noted for each that is wrong.

use crate::scenario::assign::{AssignContext, assign_segments};
use crate::scenario::syntax::Field;
use crate::scenario::{Node, Problem, Setup, Value, limits};
use crate::text::suggest;

/// The fields of one struct in a file, which the reader takes out one at a time.
pub struct FieldReader {
    pub at: usize,
    pub rest: Vec<Field>,
}

impl FieldReader {
    /// Notes any field that is given twice or is not among `known`, and drops it.
    pub fn of(
        what: &str,
        node: Node,
        known: &[&str],
        context: &mut AssignContext<'_>,
    ) -> Option<Self> {
        let (Value::Fields(_, mut rest) | Value::Map(mut rest)) = node.value else {
            let fix = format!("write ({}: …)", known[0]);
            return context.note(Err(node.expected(what, "named fields in ( )", &fix)));
        };
        context.check_unique(&rest);
        for Field { key, node } in rest.extract_if(.., |field| !known.contains(&field.key.as_str()))
        {
            context.problems.push(
                Problem::new(
                    format!("`{what}` has no field `{key}`"),
                    suggest(&key, known),
                )
                .at(node.at),
            );
        }
        Some(Self { at: node.at, rest })
    }

    pub fn take(&mut self, key: &str) -> Option<Node> {
        self.rest
            .extract_if(.., |field| field.key == key)
            .last()
            .map(|field| field.node)
    }

    /// Takes `key` out of the field `outer`.
    pub fn take_within(&mut self, outer: &str, key: &str) -> Option<Node> {
        let outer = self.rest.iter_mut().rfind(|field| field.key == outer)?;
        let (Value::Fields(_, fields) | Value::Map(fields)) = &mut outer.node.value else {
            return None;
        };
        Some(
            fields
                .remove(fields.iter().position(|field| field.key == key)?)
                .node,
        )
    }

    pub fn require(
        &mut self,
        what: &str,
        key: &str,
        example: &str,
        context: &mut AssignContext<'_>,
    ) -> Option<Node> {
        let missing = Problem::new(
            format!("`{what}` needs `{key}`"),
            format!("add {key}: {example}"),
        )
        .at(self.at);
        context.note(self.take(key).ok_or(missing))
    }

    /// Assigns the remaining fields to the parameters below `prefix`.
    pub fn assign(self, setup: &mut Setup, prefix: &[&str], context: &mut AssignContext<'_>) {
        let mut node = Node {
            at: self.at,
            value: Value::Map(self.rest),
        };
        if node.value != Value::Map(Vec::new()) {
            assign_segments(
                setup,
                prefix.iter().map(|&part| part.into()).collect(),
                &mut node,
                context,
            );
        }
    }
}

pub fn text(what: &str, node: Node) -> Result<String, Problem> {
    match node.value {
        Value::Text(text) => Ok(text),
        _ => Err(node.expected(what, "text", "put it in double quotes")),
    }
}

pub fn list(what: &str, node: Node, most: usize) -> Result<Vec<Node>, Problem> {
    match node.value {
        Value::List(items) if items.len() <= most => Ok(items),
        Value::List(items) => {
            let cause = format!(
                "`{what}` has {} entries, past the limit of {most}",
                items.len()
            );
            Err(Problem::new(cause, "merge or remove some").at(node.at))
        }
        _ => Err(node.expected(what, "a list", "put its entries in [ ]")),
    }
}

pub fn time(what: &str, node: &Node) -> Result<f64, Problem> {
    match node.value {
        Value::Number(time) if (0.0..=limits::TIME).contains(&time) => Ok(time + 0.0),
        _ => Err(node.expected(
            what,
            "a time from 0 to 1e9",
            "give it in the scenario's time unit",
        )),
    }
}
