//! The list of groups from a table, as it would be written in RON.

use super::parameters::PARAMETERS;
use super::syntax::{Field, Node, Value};
use crate::input::{Problem, ValueRange};
use crate::tables::{self, GroupValue, Reading, TableFile};

/// The numeric fields of a group, with their ranges.
pub fn number_fields() -> Vec<(&'static str, ValueRange)> {
    let by_group = PARAMETERS.iter().filter(|it| it.axes.len() == 1);
    let field = by_group.filter_map(|it| Some((it.field.strip_prefix("groups.*.")?, it.range)));
    field.collect()
}

/// A node for each group, all placed at the offset `at` in the scenario.
pub fn read(file: &TableFile, at: usize) -> Result<(Vec<Node>, Reading), Problem> {
    let (groups, reading) = tables::groups(file, &number_fields())?;
    let field = |key: &str, value| Field {
        key: key.into(),
        node: Node { at, value },
    };
    let mut nodes = Vec::new();
    for group in groups {
        let mut fields = vec![
            field("name", Value::Text(group.label)),
            field("sex", Value::Word(format!("{:?}", group.sex))),
        ];
        fields.extend(group.fields.into_iter().map(|(key, value)| match value {
            GroupValue::Number(number) => field(key, Value::Number(number)),
            GroupValue::Flag(flag) => field(key, Value::Word(flag.to_string())),
        }));
        nodes.push(Node {
            at,
            value: Value::Map(fields),
        });
    }
    Ok((nodes, reading))
}
