//! Reading the lists that give a model its shape: groups, stages, visits and constants.

use super::fields::{FieldReader, list};
use super::names::{PendingItem, group, new_name};
use super::{kinds, mechanisms, on_infection};
use crate::model::{Group, Layout, Sex, Stage, Visit};
use crate::scenario::assign::{AssignContext, assign_segments, choose, flag};
use crate::scenario::choices::SEXES;
use crate::scenario::formula::Formula;
use crate::scenario::{Node, Problem, Setup, Value, group_table, limits};

const GROUP_FIELDS: &[&str] = &[
    "name",
    "sex",
    "susceptible",
    "infected",
    "recruitment",
    "removal",
    "never_pairs",
    "stages",
    "susceptibility",
    "replace",
    "arrivals",
];
const STAGE_FIELDS: &[&str] = &[
    "name",
    "immune",
    "infectiousness",
    "progression",
    "recovery",
    "mortality",
    "susceptibility",
    "passes_on",
    "on_infection",
    "shape",
];
const VISIT_FIELDS: &[&str] = &[
    "clients",
    "visited",
    "name",
    "single",
    "paired",
    "infection",
];
/// Takes the lists out of `file`, and returns a setup that holds them. The kinds of partnership are returned
/// with their numbers still to be given, since those take precedence over the disease's.
pub fn setup(
    file: &mut FieldReader,
    time: Option<&Node>,
    context: &mut AssignContext<'_>,
) -> Option<(Setup, Vec<PendingItem>)> {
    let mut pending = Vec::new();
    let example = "[(name: \"m\", sex: Male, susceptible: 100)]";
    let groups = file.require("Scenario", "groups", example, context)?;
    let at = groups.at;
    let groups = read_groups(groups, &mut pending, context)?;
    let stages = file
        .take_within("disease", "stages")
        .map(|node| read_stages(node, &mut pending, context));
    let mut kinds = kinds::read(file, context);
    let same_sex = file
        .take_within("pairing", "same_sex")
        .and_then(|node| context.note(flag("same_sex", &node)));
    let mut layout = Layout::new(
        groups,
        stages.unwrap_or_default(),
        same_sex.unwrap_or_else(|| kinds::same_sex(&mut kinds, context)),
    );
    layout.kind_names = kinds.iter().map(|kind| kind.name.clone()).collect();
    context.note(check_size(&layout).map_err(|problem| problem.at(at)))?;
    on_infection::read(&mut layout, &mut pending, context);
    if let Some(node) = file.take("visits") {
        layout.visits = read_visits(node, &layout, &mut pending, context);
    }
    mechanisms::read(file, &mut layout, &mut pending, context);
    kinds::check_names(&kinds, &layout, context);
    let constants = file.take("constants");
    if let Some(node) = &constants {
        layout.constants = context.note(constant_names(node))?;
    }
    let mut setup = Setup::new(layout);
    if let Some(time) = time {
        set_clock(&mut setup, time);
    }
    if let Some(mut node) = constants {
        let earlier = context.problems.len();
        assign_segments(&mut setup, vec!["constants".into()], &mut node, context);
        context.finish(&mut setup);
        // Every formula that uses a faulty constant would be faulty too.
        if context.problems.len() > earlier {
            return None;
        }
    }
    for item in pending {
        item.assign(&mut setup, context);
    }
    Some((setup, kinds))
}

/// Takes the times that are plain numbers, ahead of the rest of `time`. A formula may read a table of dates.
fn set_clock(setup: &mut Setup, time: &Node) {
    for (key, node) in time.children() {
        match (key, &node.value) {
            ("unit", Value::Text(unit) | Value::Word(unit)) => setup.unit.clone_from(unit),
            ("start", &Value::Number(start)) if (0.0..=limits::START_TIME).contains(&start) => {
                setup.start_time = start
            }
            ("end", &Value::Number(end)) if (1e-30..=limits::TIME).contains(&end) => {
                setup.end = end
            }
            _ => {}
        }
    }
}

fn check_size(layout: &Layout) -> Result<(), Problem> {
    let males = layout
        .groups
        .iter()
        .filter(|group| group.sex == Sex::Male)
        .count();
    let most = males.max(layout.groups.len() - males);
    let kinds = layout.cell_count() - layout.single_cells();
    let cause = if layout.groups.is_empty() {
        return Err(Problem::new("there are no groups", "list at least one"));
    } else if most > limits::GROUPS_PER_SEX {
        format!(
            "one sex has {most} groups, past the limit of {}",
            limits::GROUPS_PER_SEX
        )
    } else if kinds > limits::PAIR_KINDS {
        format!(
            "these groups and stages make {kinds} kinds of pair, past the limit of {}",
            limits::PAIR_KINDS
        )
    } else {
        return Ok(());
    };
    Err(Problem::new(cause, "merge some groups"))
}

fn optional_flag(fields: &mut FieldReader, key: &str, context: &mut AssignContext<'_>) -> bool {
    fields
        .take(key)
        .and_then(|node| context.note(flag(key, &node)))
        .unwrap_or(false)
}

fn names_its_sex(group: &Node) -> bool {
    matches!(&group.value, Value::Fields(_, fields) | Value::Map(fields) if fields.iter().any(|field| field.key == "sex"))
}

fn read_groups(
    mut node: Node,
    pending: &mut Vec<PendingItem>,
    context: &mut AssignContext<'_>,
) -> Option<Vec<Group>> {
    if let Value::Text(name) = &node.value {
        let table = group_table::read(&context.source(name), node.at);
        let (groups, reading) = context.note(table.map_err(|problem| problem.at(node.at)))?;
        context.readings.push(reading);
        node.value = Value::List(groups);
    }
    let mut groups = Vec::<Group>::new();
    let mut whole = true;
    let nodes = context.note(list("groups", node, 2 * limits::GROUPS_PER_SEX))?;
    let is_one_sex = !nodes.iter().any(names_its_sex);
    for node in nodes {
        let fields = FieldReader::of("groups", node, GROUP_FIELDS, context);
        let named = fields.and_then(|mut fields| {
            Some((fields.require("groups", "name", "\"m1\"", context)?, fields))
        });
        let Some((name, mut fields)) = named else {
            whole = false;
            continue;
        };
        let name = context.note(new_name(
            "group",
            name,
            groups.iter().map(|group| &*group.name),
        ));
        let sex = if is_one_sex {
            Some(Sex::Male)
        } else {
            fields
                .require("groups", "sex", "Male", context)
                .and_then(|sex| context.note(choose("sex", &sex, SEXES)))
        };
        let never_pairs = optional_flag(&mut fields, "never_pairs", context);
        let replace = optional_flag(&mut fields, "replace", context);
        whole &= sex.is_some();
        if let (Some(name), Some(sex)) = (name, sex) {
            groups.push(Group {
                name: name.clone(),
                sex,
                never_pairs,
                replace,
            });
            pending.push(PendingItem {
                prefix: &["groups"],
                name,
                fields,
            });
        }
    }
    // Without every group's sex the grids have no shape, and further errors would mislead.
    whole.then_some(groups)
}

fn read_stages(
    node: Node,
    pending: &mut Vec<PendingItem>,
    context: &mut AssignContext<'_>,
) -> Vec<Stage> {
    let mut stages = Vec::<Stage>::new();
    for node in context
        .note(list("stages", node, limits::STAGES))
        .unwrap_or_default()
    {
        let Some(mut fields) = FieldReader::of("stages", node, STAGE_FIELDS, context) else {
            continue;
        };
        let Some(name) = fields.require("stages", "name", "\"acute\"", context) else {
            continue;
        };
        let Some(name) = context.note(new_name(
            "stage",
            name,
            stages.iter().map(|stage| &*stage.name),
        )) else {
            continue;
        };
        let immune = optional_flag(&mut fields, "immune", context);
        if stages
            .last()
            .map_or(immune, |before| before.immune && !immune)
        {
            let fix = "list the infected stages first, then any immune ones";
            context.problems.push(
                Problem::new(format!("the stage `{name}` is out of order"), fix).at(fields.at),
            );
        }
        stages.push(Stage {
            name: name.clone(),
            immune,
            on_infection: Vec::new(),
        });
        pending.push(PendingItem {
            prefix: &["disease", "stages"],
            name,
            fields,
        });
    }
    stages
}

fn read_visits(
    node: Node,
    layout: &Layout,
    pending: &mut Vec<PendingItem>,
    context: &mut AssignContext<'_>,
) -> Vec<Visit> {
    let mut visits = Vec::<Visit>::new();
    for node in context
        .note(list("visits", node, limits::VISITS))
        .unwrap_or_default()
    {
        let Some(mut fields) = FieldReader::of("visits", node, VISIT_FIELDS, context) else {
            continue;
        };
        let groups = ["clients", "visited"].map(|key| {
            let name = fields.require("visits", key, "\"a group's name\"", context)?;
            context.note(group(key, name, layout))
        });
        let [Some(clients), Some(visited)] = groups else {
            continue;
        };
        if clients == visited {
            let fix = "for contacts within a group, use `contacts`";
            context
                .problems
                .push(Problem::new("a group cannot visit itself", fix).at(fields.at));
        }
        let name = fields.take("name").unwrap_or(Node {
            at: fields.at,
            value: Value::Text(layout.name(clients).into()),
        });
        let Some(name) = context.note(new_name(
            "visit",
            name,
            visits.iter().map(|visit| &*visit.name),
        )) else {
            continue;
        };
        visits.push(Visit {
            name: name.clone(),
            clients,
            visited,
        });
        pending.push(PendingItem {
            prefix: &["visits"],
            name,
            fields,
        });
    }
    visits
}

fn constant_names(node: &Node) -> Result<Vec<String>, Problem> {
    let (Value::Map(fields) | Value::Fields(_, fields)) = &node.value else {
        return Err(node.expected("constants", "a map", "write constants: {\"acts\": 52}"));
    };
    if fields.len() > limits::CONSTANTS {
        let cause = format!(
            "{} constants are past the limit of {}",
            fields.len(),
            limits::CONSTANTS
        );
        return Err(Problem::new(cause, "write some as numbers").at(node.at));
    }
    if let Some(field) = fields
        .iter()
        .find(|field| !Formula::allows_name(&field.key))
    {
        let fix = "start with a letter, go on with letters, digits or `_`, and avoid the \
                   functions' names";
        return Err(
            Problem::new(format!("a constant cannot be named `{}`", field.key), fix)
                .at(field.node.at),
        );
    }
    Ok(fields.iter().map(|field| field.key.clone()).collect())
}
