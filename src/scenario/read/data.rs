//! Reading the data that a scenario carries: a table, or the observations themselves.

use super::fields::{FieldReader, list, text, time};
use crate::model::Observable;
use crate::scenario::assign::AssignContext;
use crate::scenario::{Node, Observation, Problem, Setup, Value, limits};
use crate::tables::{self, DataOptions, DataSet, OptionSyntax};

const FIELDS: &[&str] = &[
    "file",
    "time",
    "origin",
    "columns",
    "periods",
    "weeks",
    "year_starts",
    "dates",
];

pub fn read(node: Node, setup: &Setup, context: &mut AssignContext<'_>) -> Option<DataSet> {
    let at = node.at;
    let mut options = DataOptions {
        syntax: OptionSyntax::Scenario,
        ..DataOptions::default()
    };
    let file = match node.value {
        Value::Text(file) => file,
        Value::List(_) => {
            let nodes = context.note(list("data", node, limits::DATA))?;
            return Some(
                nodes
                    .into_iter()
                    .filter_map(|node| observation(node, setup, context))
                    .collect::<Vec<_>>()
                    .into(),
            );
        }
        _ => described(node, &mut options, context)?,
    };
    let table = tables::series(&context.source(&file), &options, &setup.data_context());
    let (data, reading) = context.note(table.map_err(|problem| problem.at(at)))?;
    context.readings.push(reading);
    Some(data)
}

/// Fills in `options`, and returns the file's name.
fn described(
    node: Node,
    options: &mut DataOptions,
    context: &mut AssignContext<'_>,
) -> Option<String> {
    let mut fields = FieldReader::of("data", node, FIELDS, context)?;
    for name in DataOptions::NAMES {
        if let Some(node) = fields.take(name) {
            let value = text(name, node.clone()).unwrap_or_else(|_| node.to_string());
            context.note(
                options
                    .set(name, &value)
                    .map_err(|problem| problem.at(node.at)),
            );
        }
    }
    if let Some(node) = fields.take("columns") {
        let Value::Map(columns) = node.value else {
            return context.note(Err(node.expected(
                "columns",
                "a map",
                "write {\"in_bed\": \"stage.ill\"}",
            )));
        };
        for column in columns {
            options
                .columns
                .push([column.key, context.note(text("columns", column.node))?]);
        }
    }
    let file = fields.require("data", "file", "\"cases.csv\"", context)?;
    context.note(text("file", file))
}

fn observation(node: Node, setup: &Setup, context: &mut AssignContext<'_>) -> Option<Observation> {
    let at = node.at;
    let mut fields = FieldReader::of(
        "data",
        node,
        &[
            "time",
            "observable",
            "value",
            "at_most",
            "since",
            "tested",
            "sd",
        ],
        context,
    )?;
    let number = |key: &str, node: Node| match node.value {
        Value::Number(number) => Ok(number),
        _ => Err(node.expected(key, "a number", "write one such as 12")),
    };
    let [at_most, tested, sd] =
        ["at_most", "tested", "sd"].map(|key| context.note(number(key, fields.take(key)?)));
    let since = fields
        .take("since")
        .and_then(|node| context.note(time("since", &node)));
    let [when, name, value] = [
        ("time", "1"),
        ("observable", "\"infected\""),
        ("value", "12"),
    ]
    .map(|(key, example)| fields.require("data", key, example, context));
    let observation = Observation {
        time: context.note(time("time", &when?))?,
        observable: context.note(text("observable", name?))?,
        value: context.note(number("value", value?))?,
        since,
        at_most,
        tested,
        sd,
    };
    let observable = Observable::parse(&observation.observable, &setup.model.layout);
    let observable = context.note(observable.map_err(|unknown| Problem::from(unknown).at(at)))?;
    context
        .problems
        .extend(observation.fault(&observable).map(|problem| problem.at(at)));
    if observation.since.unwrap_or(observation.time) < setup.start_time {
        let within = observation.check_time(setup.start_time, setup.end);
        context.note(within.map_err(|problem| problem.at(at)));
    }
    Some(observation)
}
