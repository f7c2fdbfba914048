//! Reading `partnerships`, the list of kinds of partnership.

use super::fields::{FieldReader, list};
use super::names::{PendingItem, new_name};
use crate::model::Layout;
use crate::scenario::assign::{AssignContext, flag};
use crate::scenario::{Node, Problem, limits};

const FIELDS: &[&str] = &[
    "name",
    "pairing",
    "preference",
    "acceptance",
    "dissolution",
    "transmission",
    "at_formation",
    "births",
    "becomes",
    "alongside",
    "most",
];

/// The top-level fields that describe the one kind of a scenario without the list.
const OF_ONE_KIND: [&str; 4] = ["pairing", "preference", "dissolution", "acceptance"];

/// Takes the list out of `file`. The numbers of each kind wait for a model.
pub fn read(file: &mut FieldReader, context: &mut AssignContext<'_>) -> Vec<PendingItem> {
    let Some(node) = file.take("partnerships") else {
        return Vec::new();
    };
    let mut kinds = Vec::<PendingItem>::new();
    for node in context
        .note(list("partnerships", node, limits::KINDS))
        .unwrap_or_default()
    {
        let Some(mut fields) = FieldReader::of("partnerships", node, FIELDS, context) else {
            continue;
        };
        let Some(name) = fields.require("partnerships", "name", "\"main\"", context) else {
            continue;
        };
        let name = new_name(
            "kind of partnership",
            name,
            kinds.iter().map(|kind| &*kind.name),
        );
        // What the other fields may say depends on the pairing law.
        fields.rest.sort_by_key(|field| field.key != "pairing");
        if let Some(name) = context.note(name) {
            kinds.push(PendingItem {
                prefix: &["partnerships"],
                name,
                fields,
            });
        }
    }
    for key in OF_ONE_KIND.into_iter().filter(|_| !kinds.is_empty()) {
        if let Some(node) = file.take(key) {
            let cause = format!("the scenario has both `{key}` and `partnerships`");
            context.problems.push(
                Problem::new(cause, format!("move `{key}` into each kind that it is for"))
                    .at(node.at),
            );
        }
    }
    kinds
}

/// Takes `same_sex` out of each kind's pairing. The kinds share their grids, so they must agree.
pub fn same_sex(kinds: &mut [PendingItem], context: &mut AssignContext<'_>) -> bool {
    let mut first: Option<(&str, bool)> = None;
    for PendingItem { name, fields, .. } in kinds {
        let given = fields.take_within("pairing", "same_sex");
        if !fields
            .rest
            .iter()
            .any(|field| field.key == "pairing" && has_fields(&field.node))
            && given.is_none()
        {
            continue;
        }
        let own = given
            .and_then(|node| context.note(flag("same_sex", &node)))
            .unwrap_or(false);
        let (other, shared) = *first.get_or_insert((name, own));
        if own != shared {
            let cause = format!(
                "`{other}` and `{name}` differ in `same_sex`, but kinds of partnership share their grids"
            );
            let fix = "give every kind `same_sex: true`, and keep groups apart with `MassAction` or a preference";
            context
                .problems
                .push(Problem::new(cause, fix).at(fields.at));
        }
    }
    first.is_some_and(|(_, shared)| shared)
}

fn has_fields(node: &Node) -> bool {
    node.children().next().is_some()
}

/// Notes each kind whose name would mean something else in an observable such as `infections.NAME`.
pub fn check_names(kinds: &[PendingItem], layout: &Layout, context: &mut AssignContext<'_>) {
    for PendingItem { name, fields, .. } in kinds {
        let routes = layout
            .routes()
            .filter(|&route| layout.route_name(route) == name);
        let other = if layout.find(name).is_some() {
            "a group"
        } else if ["male", "female"].contains(&name.as_str()) {
            "a sex"
        } else if routes.count() > 1 {
            "a visit"
        } else {
            continue;
        };
        let cause = format!("`{name}` names both a kind of partnership and {other}");
        let fix = format!("rename one, so that `infections.{name}` has one meaning");
        context
            .problems
            .push(Problem::new(cause, fix).at(fields.at));
    }
}
