//! Reading the lists that give a model its shape: groups, stages and visits.

use super::fields::{Fields, list, text};
use crate::model::{Group, GroupId, Layout, Sex, Stage, Visit};
use crate::scenario::assign::{Context, choose, flag};
use crate::scenario::setup::SEXES;
use crate::scenario::{Node, Problem, Setup, Value, limits, tables};
use crate::text::suggest;

const GROUP_FIELDS: &[&str] = &[
    "name",
    "sex",
    "susceptible",
    "infected",
    "recruitment",
    "removal",
    "never_pairs",
    "stages",
];
const STAGE_FIELDS: &[&str] = &[
    "name",
    "immune",
    "infectiousness",
    "progression",
    "recovery",
    "mortality",
];
const VISIT_FIELDS: &[&str] = &[
    "clients",
    "visited",
    "name",
    "single",
    "paired",
    "infection",
];
/// The numbers of each listed item, which wait until there is a model to put them in.
type Pending = Vec<(&'static [&'static str], String, Fields)>;

/// Takes the groups, stages and visits out of `file`, and returns a setup that holds them.
pub fn setup(file: &mut Fields, context: &mut Context<'_>) -> Option<Setup> {
    let mut pending = Pending::new();
    let example = "[(name: \"m\", sex: Male, susceptible: 100)]";
    let groups = file.require("Scenario", "groups", example, context)?;
    let at = groups.at;
    let groups = read_groups(groups, &mut pending, context)?;
    let stages =
        inner(file, "disease", "stages").map(|node| read_stages(node, &mut pending, context));
    let same_sex =
        inner(file, "pairing", "same_sex").and_then(|node| context.note(flag("same_sex", &node)));
    let mut layout = Layout::new(
        groups,
        stages.unwrap_or_default(),
        same_sex.unwrap_or(false),
    );
    context.note(check_size(&layout).map_err(|problem| problem.at(at)))?;
    if let Some(node) = file.take("visits") {
        layout.visits = read_visits(node, &layout, &mut pending, context);
    }
    let mut setup = Setup::new(layout);
    for (prefix, name, fields) in pending {
        fields.assign(&mut setup, &[prefix, &[name.as_str()]].concat(), context);
    }
    Some(setup)
}

/// Takes `key` out of the top-level field `outer`.
fn inner(file: &mut Fields, outer: &str, key: &str) -> Option<Node> {
    let outer = file.rest.iter_mut().rfind(|field| field.key == outer)?;
    let (Value::Fields(_, fields) | Value::Map(fields)) = &mut outer.node.value else {
        return None;
    };
    Some(
        fields
            .remove(fields.iter().position(|field| field.key == key)?)
            .node,
    )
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

/// A name that is not yet `taken`, and that a path can hold.
fn new_name<'a>(
    what: &str,
    node: Node,
    mut taken: impl Iterator<Item = &'a String>,
) -> Result<String, Problem> {
    let at = node.at;
    let name = text("name", node)?.trim().to_string();
    let problem =
        if name.is_empty() || name == "*" || name.chars().count() > limits::NAME_CHARACTERS {
            let fix = format!(
                "use 1 to {} characters, other than a lone `*`",
                limits::NAME_CHARACTERS
            );
            Problem::new(format!("a {what} cannot be named `{name}`"), fix)
        } else if taken.any(|other| *other == name) {
            Problem::new(
                format!("there is already a {what} named `{name}`"),
                "give each a `name` of its own",
            )
        } else {
            return Ok(name);
        };
    Err(problem.at(at))
}

/// The group that `node` names.
pub fn group(what: &str, node: Node, layout: &Layout) -> Result<GroupId, Problem> {
    let at = node.at;
    let name = text(what, node)?;
    let unknown = || {
        Problem::new(
            format!("there is no group `{name}`"),
            suggest(&name, layout.group_names()),
        )
        .at(at)
    };
    layout.find(name.trim()).ok_or_else(unknown)
}

fn optional_flag(fields: &mut Fields, key: &str, context: &mut Context<'_>) -> bool {
    fields
        .take(key)
        .and_then(|node| context.note(flag(key, &node)))
        .unwrap_or(false)
}

fn read_groups(
    mut node: Node,
    pending: &mut Pending,
    context: &mut Context<'_>,
) -> Option<Vec<Group>> {
    if let Value::Text(name) = &node.value {
        let table = tables::groups(&context.source(name), node.at);
        let (groups, reading) = context.note(table.map_err(|problem| problem.at(node.at)))?;
        context.readings.push(reading);
        node.value = Value::List(groups);
    }
    let mut groups = Vec::<Group>::new();
    let mut whole = true;
    for node in context.note(list("groups", node, 2 * limits::GROUPS_PER_SEX))? {
        let fields = Fields::of("groups", node, GROUP_FIELDS, context);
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
            groups.iter().map(|group| &group.name),
        ));
        let sex = fields
            .require("groups", "sex", "Male", context)
            .and_then(|sex| context.note(choose("sex", &sex, SEXES)));
        let never_pairs = optional_flag(&mut fields, "never_pairs", context);
        whole &= sex.is_some();
        if let (Some(name), Some(sex)) = (name, sex) {
            groups.push(Group {
                name: name.clone(),
                sex,
                never_pairs,
            });
            pending.push((&["groups"], name, fields));
        }
    }
    // Without every group's sex the grids have no shape, and further errors would mislead.
    whole.then_some(groups)
}

fn read_stages(node: Node, pending: &mut Pending, context: &mut Context<'_>) -> Vec<Stage> {
    let mut stages = Vec::<Stage>::new();
    for node in context
        .note(list("stages", node, limits::STAGES))
        .unwrap_or_default()
    {
        let Some(mut fields) = Fields::of("stages", node, STAGE_FIELDS, context) else {
            continue;
        };
        let Some(name) = fields.require("stages", "name", "\"acute\"", context) else {
            continue;
        };
        let Some(name) = context.note(new_name(
            "stage",
            name,
            stages.iter().map(|stage| &stage.name),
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
        });
        pending.push((&["disease", "stages"], name, fields));
    }
    stages
}

fn read_visits(
    node: Node,
    layout: &Layout,
    pending: &mut Pending,
    context: &mut Context<'_>,
) -> Vec<Visit> {
    let mut visits = Vec::<Visit>::new();
    for node in context
        .note(list("visits", node, limits::VISITS))
        .unwrap_or_default()
    {
        let Some(mut fields) = Fields::of("visits", node, VISIT_FIELDS, context) else {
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
            let fix = "for contacts within a group, use MassAction with `dissolution: inf`";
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
            visits.iter().map(|visit| &visit.name),
        )) else {
            continue;
        };
        visits.push(Visit {
            name: name.clone(),
            clients,
            visited,
        });
        pending.push((&["visits"], name, fields));
    }
    visits
}
