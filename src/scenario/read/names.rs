//! The names that a file gives to things, and the things that it refers to by name.

use super::fields::{FieldReader, text};
use crate::model::{GroupId, KindId, Layout, Observable, Status, StatusSet};
use crate::scenario::assign::AssignContext;
use crate::scenario::{Node, Problem, Setup, limits};
use crate::text::suggest;

/// The numbers of a listed item, which wait until there is a model to put them in.
pub struct PendingItem {
    /// The path of its list.
    pub prefix: &'static [&'static str],
    pub name: String,
    pub fields: FieldReader,
}

impl PendingItem {
    pub fn assign(self, setup: &mut Setup, context: &mut AssignContext<'_>) {
        self.fields.assign(
            setup,
            &[self.prefix, &[self.name.as_str()]].concat(),
            context,
        );
    }
}

/// The kind of partnership that `node` names.
pub fn kind(node: Node, layout: &Layout) -> Result<KindId, Problem> {
    let at = node.at;
    let name = text("kind", node)?;
    layout.find_kind(name.trim()).ok_or_else(|| {
        let fix = suggest(&name, layout.kinds().map(|kind| layout.kind_name(kind)));
        Problem::new(format!("there is no kind of partnership `{name}`"), fix).at(at)
    })
}

/// A name that is not yet `taken`, and that a path can hold.
pub fn new_name<'a>(
    what: &str,
    node: Node,
    mut taken: impl Iterator<Item = &'a str>,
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
        } else if taken.any(|other| other == name) {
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

/// Names of observables between commas, once they are known to be valid.
pub fn observables(node: Node, layout: &Layout) -> Result<String, Problem> {
    let at = node.at;
    let names = text("plot", node)?;
    Observable::list(&names, layout).map_err(|unknown| Problem::from(unknown).at(at))?;
    Ok(names)
}

pub fn status(what: &str, node: Node, layout: &Layout) -> Result<Status, Problem> {
    let at = node.at;
    let name = text(what, node)?;
    let found = layout
        .statuses()
        .find(|&status| layout.status_name(status) == name.trim());
    found.ok_or_else(|| {
        Problem::new(
            format!("there is no status `{name}`"),
            suggest(&name, layout.status_names()),
        )
        .at(at)
    })
}

/// One status, a list of them, or `"infected"` for every infected stage.
pub fn statuses(node: Node, layout: &Layout) -> Result<StatusSet, Problem> {
    let at = node.at;
    let mut found = Vec::new();
    for node in node.into_items() {
        let is_any = text("from", node.clone())? == "infected"
            && !layout.status_names().contains(&"infected");
        if is_any {
            found.extend(layout.roles().infected.iter());
        } else {
            found.push(status("from", node, layout)?);
        }
    }
    if found.is_empty() {
        return Err(Problem::new("`from` is empty", "name a status").at(at));
    }
    Ok(found.into_iter().collect())
}
