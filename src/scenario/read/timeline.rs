//! Reading timeline entries.

use std::sync::Arc;

use super::fields::{Fields, list, text, time};
use crate::model::Layout;
use crate::scenario::assign::{Context, When, flag};
use crate::scenario::syntax::Field;
use crate::scenario::{
    Entry, Highlight, Node, Pane, Problem, Range, Setup, Value, View, limits, path,
};
use crate::text::suggest;

const FIELDS: &[&str] = &[
    "at",
    "say",
    "set",
    "infect",
    "pause",
    "view",
    "speed",
    "highlight",
    "live",
];

pub fn timeline(setup: &Setup, node: Node, context: &mut Context<'_>) -> Vec<Arc<Entry>> {
    let nodes = context
        .note(list("timeline", node, limits::TIMELINE_ENTRIES))
        .unwrap_or_default();
    let mut entries: Vec<_> = nodes
        .into_iter()
        .filter_map(|node| entry(&setup.model.layout, node, context))
        .collect();
    entries.sort_by(|a, b| a.at.total_cmp(&b.at));
    context.when = When::Running;
    let mut setup = setup.clone();
    for entry in &mut entries {
        entry.try_on(&mut setup, context);
    }
    entries.into_iter().map(Arc::new).collect()
}

fn entry(layout: &Layout, node: Node, context: &mut Context<'_>) -> Option<Entry> {
    let mut fields = Fields::of("timeline", node, FIELDS, context)?;
    let at = fields
        .require("timeline", "at", "1.0", context)
        .and_then(|node| context.note(time("at", &node)));
    let mut entry = Entry {
        at: at.unwrap_or(0.0),
        ..Entry::default()
    };
    for Field { key, node } in fields.rest {
        let at = node.at;
        let result = read_field(&mut entry, &key, node, layout, context);
        context.note(result.map_err(|problem| problem.at(at)));
    }
    Some(entry)
}

fn read_field(
    entry: &mut Entry,
    key: &str,
    node: Node,
    layout: &Layout,
    context: &mut Context<'_>,
) -> Result<(), Problem> {
    match key {
        "say" => entry.say = Some(text(key, node)?),
        "pause" => entry.pause = flag(key, &node)?,
        "live" => entry.live = flag(key, &node)?,
        "view" => {
            let name = name(key, node)?;
            let unknown = || {
                Problem::new(
                    format!("there is no view `{name}`"),
                    suggest(&name, View::NAMES),
                )
            };
            entry.view = Some(View::named(&name).ok_or_else(unknown)?);
        }
        "highlight" => entry.highlight = Some(highlight(&name(key, node)?, layout)?),
        "speed" => match node.value {
            Value::Number(speed) if Range::Duration.fault(speed).is_none() => {
                entry.speed = Some(speed)
            }
            _ => {
                return Err(node.expected(
                    key,
                    "a positive number",
                    "give the time units to play each second",
                ));
            }
        },
        "set" => entry.set = map(key, node, "{\"disease.recovery\": 4}", context)?,
        _ => {
            for Field { key, node } in map(key, node, "{\"m1\": 5}", context)? {
                let group = super::layout::group(
                    "infect",
                    Node {
                        at: node.at,
                        value: Value::Text(key),
                    },
                    layout,
                );
                let people = match node.value {
                    Value::Number(people) if Range::Count.fault(people).is_none() => Ok(people),
                    _ => Err(node.expected(
                        "infect",
                        "a whole number of people",
                        "give a count from 0 to 1e12",
                    )),
                };
                entry
                    .infect
                    .extend(context.note(group).zip(context.note(people)));
            }
        }
    }
    Ok(())
}

fn name(what: &str, node: Node) -> Result<String, Problem> {
    if let Value::Word(word) = node.value {
        Ok(word)
    } else {
        text(what, node)
    }
}

fn map(
    what: &str,
    node: Node,
    example: &str,
    context: &mut Context<'_>,
) -> Result<Vec<Field>, Problem> {
    let (Value::Map(fields) | Value::Fields(_, fields)) = node.value else {
        return Err(node.expected(what, "a map", &format!("write {what}: {example}")));
    };
    context.check_unique(&fields);
    Ok(fields)
}

fn highlight(name: &str, layout: &Layout) -> Result<Highlight, Problem> {
    let mut cell = path::segments(name, layout);
    let pane = cell.remove(0);
    let unknown = || {
        Problem::new(
            format!("there is no pane `{pane}`"),
            suggest(&pane, Pane::NAMES),
        )
    };
    let pane = Pane::named(&pane).ok_or_else(unknown)?;
    let statuses = layout.statuses().map(|status| layout.status_name(status));
    let names: Vec<_> = layout.all_names().into_iter().chain(statuses).collect();
    match cell.iter().find(|part| !names.contains(&part.as_str())) {
        Some(wrong) => Err(Problem::new(
            format!("there is no row or column `{wrong}`"),
            suggest(wrong, names),
        )),
        None => Ok(Highlight { pane, cell }),
    }
}
