//! From a parsed file to a scenario, gathering every problem on the way.

mod data;
mod fields;
mod kinds;
mod layout;
mod mechanisms;
mod names;
mod on_infection;
mod timeline;
mod uncertain;

use std::collections::BTreeSet;
use std::path::Path;
use std::sync::Arc;

use self::fields::{FieldReader, list, text, time};
use super::assign::{AssignContext, AssignTime, assign_segments, flag};
use super::syntax::Field;
use super::{
    ChartSettings, Error, FORMAT, Node, Owner, Problem, RecordingStamp, Scenario, Setup, Stream,
    StreamSchedule, Value, limits,
};
use crate::model::{KindId, Layout, PairStatus};
use crate::tables::Reading;
use crate::text::{exact, round_to};

const FIELDS: &[&str] = &[
    "format",
    "title",
    "notes",
    "time",
    "seed",
    "method",
    "groups",
    "pairs",
    "pairing",
    "preference",
    "dissolution",
    "acceptance",
    "disease",
    "births",
    "visits",
    "timeline",
    "recorded",
    "stream_1_until",
    "stream_2_until",
    "constants",
    "start",
    "transitions",
    "moves",
    "contacts",
    "births_per_person",
    "concurrency",
    "data",
    "uncertain",
    "draws",
    "plot",
    "log",
    "partnerships",
    "outputs",
];

/// Reads `text`, which came from `file`. Tables are looked for in `folder`, and how they were read
/// is returned too.
pub fn scenario(text: &str, file: &str, folder: &Path) -> Result<(Scenario, Vec<Reading>), Error> {
    let mut context = AssignContext::new(AssignTime::Start, folder);
    let root = context.note(Node::parse_file(text));
    match root.and_then(|root| build(root, &mut context)) {
        Some(scenario) if context.problems.is_empty() => Ok((scenario, context.readings)),
        _ => Err(Error::of(context.problems).located(file, text)),
    }
}

fn build(root: Node, context: &mut AssignContext<'_>) -> Option<Scenario> {
    context.note(check_format(&root))?;
    let mut file = FieldReader::of("Scenario", root, FIELDS, context)?;
    let places: Vec<_> = file
        .rest
        .iter()
        .map(|field| (field.key.clone(), field.node.at))
        .collect();
    let [title, notes] = ["title", "notes"].map(|key| {
        file.take(key)
            .and_then(|node| context.note(text(key, node)))
            .unwrap_or_default()
    });
    let time = file.require("Scenario", "time", "(end: 10)", context);
    let (mut setup, kinds) = layout::setup(&mut file, time.as_ref(), context)?;
    if let Some(node) = time {
        read_time(&mut setup, node, context);
    }
    for key in [
        "seed",
        "method",
        "pairing",
        "preference",
        "dissolution",
        "acceptance",
        "disease",
        "births",
        "births_per_person",
        "start",
        "concurrency",
        "outputs",
    ] {
        if let Some(mut node) = file.take(key) {
            assign_segments(&mut setup, vec![key.into()], &mut node, context);
        }
    }
    for kind in kinds {
        kind.assign(&mut setup, context);
    }
    if let Some(pairs) = file
        .take("pairs")
        .and_then(|node| context.note(list("pairs", node, limits::PAIR_KINDS)))
    {
        read_pairs(&mut setup, pairs, context);
    }
    let place_of = |keys: &[&str]| {
        places
            .iter()
            .find(|place| keys.contains(&&*place.0))
            .map_or(file.at, |place| place.1)
    };
    context.finish_at(&mut setup, place_of(&["pairing", "partnerships"]));
    for (key, problem) in setup.problems() {
        context.problems.push(problem.at(place_of(&[key])));
    }
    let recorded = file
        .take("recorded")
        .and_then(|node| read_recorded(node, context));
    let timeline = file
        .take("timeline")
        .map(|node| timeline::timeline(&setup, node, context));
    let data = file
        .take("data")
        .and_then(|node| data::read(node, &setup, context));
    let charting = read_charting(&mut file, &setup, context);
    let mut scenario = Scenario {
        charting,
        data: data.unwrap_or_default(),
        uncertainty: uncertain::read(&mut file, &setup, context),
        title,
        notes,
        streams: StreamSchedule::default(),
        setup: Arc::new(setup),
        timeline: timeline.unwrap_or_default(),
        edits: Vec::new(),
        recorded,
    };
    scenario.resolve_from(0, context);
    if context.problems.is_empty() {
        context.note(scenario.check_trends());
    }
    scenario.streams = read_streams(&mut file, &scenario, context);
    Some(scenario)
}

fn read_charting(
    file: &mut FieldReader,
    setup: &Setup,
    context: &mut AssignContext<'_>,
) -> ChartSettings {
    let plot = file
        .take("plot")
        .and_then(|node| context.note(names::observables(node, &setup.model.layout)));
    let log = file
        .take("log")
        .and_then(|node| context.note(flag("log", &node)));
    ChartSettings {
        plot: plot.unwrap_or_default(),
        log: log.unwrap_or(false),
    }
}

fn read_streams(
    file: &mut FieldReader,
    scenario: &Scenario,
    context: &mut AssignContext<'_>,
) -> StreamSchedule {
    let mut streams = StreamSchedule::implied_by(scenario);
    for stream in Stream::OLD {
        let field = stream.field();
        let until = match file.take(&field) {
            None => continue,
            Some(node) if node.value == Value::Number(f64::INFINITY) => f64::INFINITY,
            Some(node) => context.note(time(&field, &node)).unwrap_or(0.0),
        };
        streams.set_until(stream, until);
    }
    streams
}

/// Checks the file's format number. This comes first and alone, since the rest of a newer file may
/// mean something else.
fn check_format(root: &Node) -> Result<(), Problem> {
    let Value::Fields(name, fields) = &root.value else {
        return Ok(());
    };
    if !matches!(&**name, "" | "Scenario") {
        return Err(Problem::new(
            format!("the file starts with `{name}`"),
            "start it with `Scenario(`",
        )
        .at(root.at));
    }
    let Some(Field { node, .. }) = fields.iter().find(|field| field.key == "format") else {
        return Ok(());
    };
    match node.value {
        Value::Number(format) if format == f64::from(FORMAT) => Ok(()),
        Value::Number(format) if format > f64::from(FORMAT) => {
            let cause = format!(
                "this file is format {}, newer than the {FORMAT} that this pairlab reads",
                exact(format)
            );
            Err(Problem::new(cause, "install a newer pairlab").at(node.at))
        }
        _ => Err(node.expected(
            "format",
            "a format's number",
            &format!("write format: {FORMAT}"),
        )),
    }
}

fn read_time(setup: &mut Setup, node: Node, context: &mut AssignContext<'_>) {
    let Some(mut time) = FieldReader::of(
        "time",
        node,
        &["end", "start", "sample_every", "unit"],
        context,
    ) else {
        return;
    };
    let end = time.require("time", "end", "10", context);
    for (key, node) in [("start", time.take("start")), ("end", end)] {
        if let Some(mut node) = node {
            assign_segments(setup, vec!["time".into(), key.into()], &mut node, context);
        }
    }
    setup.sample_every = round_to(setup.duration() / 100.0, 14).max(1e-30);
    time.assign(setup, &["time"], context);
}

fn read_pairs(setup: &mut Setup, pairs: Vec<Node>, context: &mut AssignContext<'_>) {
    let layout = setup.model.layout.clone();
    let mut seen = BTreeSet::new();
    for node in pairs {
        let known = [&["between"][..], &PairStatus::NAMES, &["stages", "kind"]].concat();
        let Some(mut pair) = FieldReader::of("pairs", node, &known, context) else {
            continue;
        };
        let Some(between) = pair.require("pairs", "between", "(\"m1\", \"f1\")", context) else {
            continue;
        };
        let at = between.at;
        let Some(names) = context.note(couple(between, &layout)) else {
            continue;
        };
        let kind = pair
            .take("kind")
            .and_then(|node| context.note(names::kind(node, &layout)))
            .unwrap_or(KindId::FIRST);
        if !seen.insert((kind, names[0].min(names[1]), names[0].max(names[1]))) {
            let cause = format!(
                "pairs of `{}` and `{}` are listed twice",
                names[0], names[1]
            );
            context
                .problems
                .push(Problem::new(cause, "merge the entries").at(at));
        }
        let owner = Owner::Kind(kind).prefix(&layout);
        let path: Vec<&str> = owner
            .into_iter()
            .flatten()
            .chain(["pairs", names[0], names[1]])
            .collect();
        pair.assign(setup, &path, context);
    }
}

fn couple(between: Node, layout: &Layout) -> Result<[&str; 2], Problem> {
    let wrong = between.expected(
        "between",
        "two group names",
        "write between: (\"m1\", \"f1\")",
    );
    let at = between.at;
    let [first, second]: [Node; 2] = list("between", between, 2)
        .ok()
        .and_then(|l| l.try_into().ok())
        .ok_or(wrong)?;
    let groups = [
        names::group("between", first, layout)?,
        names::group("between", second, layout)?,
    ];
    let names = groups.map(|group| layout.name(group));
    let fix = "name a male group and then a female group, neither with `never_pairs`";
    let cannot = || {
        Problem::new(
            format!(
                "`{}` and `{}` cannot be a pair in that order",
                names[0], names[1]
            ),
            fix,
        )
        .at(at)
    };
    layout
        .position(groups[0], groups[1])
        .map(|_| names)
        .ok_or_else(cannot)
}

fn read_recorded(node: Node, context: &mut AssignContext<'_>) -> Option<RecordingStamp> {
    let keys = ["stream", "at", "planned_end", "checksum"];
    let mut fields = FieldReader::of("recorded", node, &keys, context)?;
    let [stream, at, planned_end, checksum] =
        keys.map(|key| fields.require("recorded", key, "…, or remove `recorded`", context));
    let mut number = |key, node: Option<Node>| context.note(time(key, &node?));
    let stream = number("stream", stream);
    let at = number("at", at);
    let planned_end = number("planned_end", planned_end);
    let checksum = checksum?;
    let damaged = checksum.expected(
        "checksum",
        "hexadecimal digits in quotes",
        "remove `recorded` to run without the check",
    );
    let checksum = text("checksum", checksum)
        .ok()
        .and_then(|digits| u64::from_str_radix(&digits, 16).ok());
    Some(RecordingStamp {
        checksum: context.note(checksum.ok_or(damaged))?,
        stream: stream? as u32,
        at: at?,
        planned_end: planned_end?,
    })
}
