//! A series from a table, as in `interp(t, 'coverage.csv')`.
//!
//! The table's points take the place of its name, so a saved scenario holds them.

use super::AssignContext;
use crate::scenario::{Node, Problem, Setup, Value};
use crate::tables;
use crate::text::exact;

/// Replaces each table that a formula in `node` names, in single quotes, with its points. A second name in
/// quotes is the heading of the column to read.
pub fn embed(
    node: &mut Node,
    setup: &Setup,
    context: &mut AssignContext<'_>,
) -> Result<(), Problem> {
    match &mut node.value {
        Value::List(items) => items
            .iter_mut()
            .try_for_each(|item| embed(item, setup, context)),
        Value::Text(text) if text.contains("interp(") || text.contains("step(") => {
            while let Some((before, file, mut rest)) = first_quoted(text) {
                let mut heading = None;
                if let Some((_, name, after)) =
                    first_quoted(rest).filter(|(between, ..)| between.trim() == ",")
                {
                    (heading, rest) = (Some(name), after);
                }
                let (points, reading) =
                    tables::curve(&context.source(file), heading, &setup.data_context())?;
                context.readings.push(reading);
                let numbers: Vec<String> = points.into_iter().flatten().map(exact).collect();
                *text = format!("{before}{}{rest}", numbers.join(", "));
            }
            Ok(())
        }
        _ => Ok(()),
    }
}

/// The text before the first single quotes, within them, and after them.
fn first_quoted(text: &str) -> Option<(&str, &str, &str)> {
    let (before, rest) = text.split_once('\'')?;
    let (within, after) = rest.split_once('\'')?;
    Some((before, within, after))
}
