//! Reading timeline entries.

use std::sync::Arc;

use super::fields::{FieldReader, list, text, time};
use crate::model::Layout;
use crate::scenario::assign::{AssignContext, flag, number};
use crate::scenario::entry::{check_after_start, time_of};
use crate::scenario::syntax::Field;
use crate::scenario::{
    Highlight, Node, Pane, Problem, Setup, TimelineEntry, Value, ValueRange, View, limits, path,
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
    "apply",
    "plot",
    "log",
];

pub fn timeline(
    setup: &Setup,
    node: Node,
    context: &mut AssignContext<'_>,
) -> Vec<Arc<TimelineEntry>> {
    let nodes = context
        .note(list("timeline", node, limits::TIMELINE_ENTRIES))
        .unwrap_or_default();
    let mut entries: Vec<_> = nodes
        .into_iter()
        .filter_map(|node| entry(setup, node, context))
        .collect();
    entries.sort_by(|a, b| a.at.total_cmp(&b.at));
    entries.into_iter().map(Arc::new).collect()
}

fn entry(setup: &Setup, node: Node, context: &mut AssignContext<'_>) -> Option<TimelineEntry> {
    let mut fields = FieldReader::of("timeline", node, FIELDS, context)?;
    let at = fields.require("timeline", "at", "1.0", context);
    fields.rest.extend(at.map(|node| Field {
        key: "at".into(),
        node,
    }));
    let mut entry = TimelineEntry::default();
    for Field { key, node } in fields.rest {
        let at = node.at;
        let result = read_field(&mut entry, &key, node, setup, context);
        context.note(result.map_err(|problem| problem.at(at)));
    }
    Some(entry)
}

fn read_field(
    entry: &mut TimelineEntry,
    key: &str,
    node: Node,
    setup: &Setup,
    context: &mut AssignContext<'_>,
) -> Result<(), Problem> {
    let layout = &setup.model.layout;
    match key {
        "at" => {
            entry.at_formula = number(&node, setup)
                .transpose()?
                .and_then(|given| given.formula);
            entry.at = match &entry.at_formula {
                Some(formula) => time_of(formula, setup)?,
                None => time(key, &node)?,
            };
            check_after_start(entry.at, setup)?;
        }
        "say" => entry.say = Some(text(key, node)?),
        "pause" => entry.pause = flag(key, &node)?,
        "live" => entry.live = flag(key, &node)?,
        "log" => entry.log = Some(flag(key, &node)?),
        "plot" => entry.plot = Some(super::names::observables(node, layout)?),
        "view" => entry.view = Some(View::parse(&name(key, node)?)?),
        "highlight" => entry.highlight = Some(highlight(&name(key, node)?, layout)?),
        "speed" => {
            let speed = number(&node, setup).transpose()?.map(|given| given.value);
            let speed = speed.filter(|&speed| ValueRange::Duration.fault(speed).is_none());
            let wrong = || {
                node.expected(
                    key,
                    "a positive number",
                    "give the time units to play each second",
                )
            };
            entry.speed = Some(speed.ok_or_else(wrong)?);
        }
        "set" => entry.set = map(key, node, "{\"disease.recovery\": 4}", context)?,
        "apply" => entry.apply = map(key, node, "{\"vaccinate\": 0.6}", context)?,
        _ => entry.infect = map(key, node, "{\"m1\": 5}", context)?,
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
    context: &mut AssignContext<'_>,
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
