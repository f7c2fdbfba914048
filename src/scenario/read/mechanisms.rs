//! Reading the lists of named mechanisms: transitions, moves and contacts.
//!
//! Their shapes go into the layout here. Their numbers wait in [`PendingItem`] for a model.

use super::fields::{FieldReader, list, text};
use super::names::{PendingItem, group, new_name, status, statuses};
use crate::model::{Balance, Contact, GroupId, Layout, Move, PartnerClause, PartnerCondition, Sex};
use crate::scenario::assign::{AssignContext, choose};
use crate::scenario::choices::{BALANCES, CONDITIONS};
use crate::scenario::syntax::Field;
use crate::scenario::{Node, Problem, Value, limits};
use crate::text::suggest;

/// How one of the lists is read.
struct ListSyntax {
    key: &'static [&'static str; 1],
    most: usize,
    fields: &'static [&'static str],
    /// Takes an item's shape out of its fields, and adds it under this name.
    add: fn(&mut Layout, &Node, &mut FieldReader, &mut AssignContext<'_>) -> Option<String>,
}

const LISTINGS: [ListSyntax; 3] = [
    ListSyntax {
        key: &["transitions"],
        most: limits::TRANSITIONS,
        fields: &[
            "name",
            "from",
            "to",
            "rate",
            "partner",
            "look_back",
            "when",
            "with_partner",
        ],
        add: add_transition,
    },
    ListSyntax {
        key: &["moves"],
        most: limits::MOVES,
        fields: &["name", "from", "to", "rate"],
        add: add_move,
    },
    ListSyntax {
        key: &["contacts"],
        most: limits::CONTACTS,
        fields: &[
            "name",
            "between",
            "single",
            "paired",
            "infection",
            "balance",
            "preference",
            "acts",
        ],
        add: add_contact,
    },
];

pub fn read(
    file: &mut FieldReader,
    layout: &mut Layout,
    pending: &mut Vec<PendingItem>,
    context: &mut AssignContext<'_>,
) {
    for listing in LISTINGS {
        let [key] = *listing.key;
        let Some(node) = file.take(key) else { continue };
        for node in context
            .note(list(key, node, listing.most))
            .unwrap_or_default()
        {
            let Some(mut fields) = FieldReader::of(key, node, listing.fields, context) else {
                continue;
            };
            let Some(name) = fields.require(key, "name", "\"a name\"", context) else {
                continue;
            };
            if let Some(name) = (listing.add)(layout, &name, &mut fields, context) {
                pending.push(PendingItem {
                    prefix: listing.key,
                    name,
                    fields,
                });
            }
        }
    }
}

/// Transitions and moves share their names, as `count` and `apply` take either.
fn change_name(node: &Node, layout: &Layout) -> Result<String, Problem> {
    new_name(
        "transition or move",
        node.clone(),
        layout.named_changes().map(|(_, name)| name),
    )
}

fn add_transition(
    layout: &mut Layout,
    name: &Node,
    fields: &mut FieldReader,
    context: &mut AssignContext<'_>,
) -> Option<String> {
    let name = context.note(change_name(name, layout));
    let own = ends("transitions", fields, layout, context);
    let condition = context.note(condition(fields, layout));
    let clauses = clauses(fields, layout, context);
    let PartnerClause { from, to } = own?;
    layout.add_transition(name.clone()?, from, to, condition?, clauses);
    name
}

/// Takes out `when` and `with_partner`.
fn condition(fields: &mut FieldReader, layout: &Layout) -> Result<PartnerCondition, Problem> {
    let when = fields
        .take("when")
        .map(|node| choose("when", &node, CONDITIONS))
        .transpose()?;
    match (when, fields.take("with_partner")) {
        (when, None) => Ok(when.unwrap_or_default()),
        (Some(PartnerCondition::Single), Some(node)) => Err(Problem::new(
            "a single has no partner, so `with_partner` could never hold",
            "leave out one of the two",
        )
        .at(node.at)),
        (_, Some(node)) => Ok(PartnerCondition::PairedWith(statuses(node, layout)?)),
    }
}

/// Takes out `partner`, which is one clause or a list of them, and puts back its numbers alone.
fn clauses(
    fields: &mut FieldReader,
    layout: &Layout,
    context: &mut AssignContext<'_>,
) -> Vec<PartnerClause> {
    let Some(node) = fields.take("partner") else {
        return Vec::new();
    };
    let at = node.at;
    let nodes = Node {
        at,
        value: Value::List(node.into_items()),
    };
    let mut clauses = Vec::new();
    let mut probabilities = Vec::new();
    for node in context
        .note(list("partner", nodes, limits::PARTNER_CLAUSES))
        .unwrap_or_default()
    {
        let Some(mut clause) = FieldReader::of(
            "partner",
            node,
            &["from", "to", "probability", "look_back"],
            context,
        ) else {
            continue;
        };
        let probability = clause.require("partner", "probability", "0.5", context);
        if let Some((node, ends)) = probability.zip(ends("partner", &mut clause, layout, context)) {
            clauses.push(ends);
            probabilities.push(Field {
                key: clauses.len().to_string(),
                node,
            });
        }
        fields.rest.append(&mut clause.rest);
    }
    // A lone clause needs no number, and its messages are plainer without.
    let node = if probabilities.len() > 1 {
        Some(Node {
            at,
            value: Value::Map(probabilities),
        })
    } else {
        probabilities.pop().map(|field| field.node)
    };
    fields.rest.extend(node.map(|node| Field {
        key: "partner".into(),
        node,
    }));
    clauses
}

/// The `from` and `to` of a transition, or of its partner clause.
fn ends(
    what: &str,
    fields: &mut FieldReader,
    layout: &Layout,
    context: &mut AssignContext<'_>,
) -> Option<PartnerClause> {
    let from = fields.require(what, "from", "\"infected\"", context);
    let to = fields.require(what, "to", "\"susceptible\"", context);
    let from = from.and_then(|node| context.note(statuses(node, layout)));
    let to = to.and_then(|node| context.note(status("to", node, layout)));
    Some(PartnerClause {
        from: from?,
        to: to?,
    })
}

fn add_move(
    layout: &mut Layout,
    name: &Node,
    fields: &mut FieldReader,
    context: &mut AssignContext<'_>,
) -> Option<String> {
    let name = context.note(change_name(name, layout));
    let [from, to] = ["from", "to"].map(|key| {
        let node = fields.require("moves", key, "\"a group's name\"", context)?;
        context.note(group(key, node, layout))
    });
    let listed = Move {
        name: name.clone()?,
        from: from?,
        to: to?,
    };
    let [from, to] = [listed.from, listed.to].map(|group| &layout.groups[group.index()]);
    if from.sex != to.sex {
        let cause = format!(
            "the move `{}` goes between the sexes, from `{}` to `{}`",
            listed.name, from.name, to.name
        );
        context
            .problems
            .push(Problem::new(cause, "name two groups of one sex").at(fields.at));
    } else if listed.from == listed.to {
        let cause = format!(
            "the move `{}` ends in `{}`, where it starts",
            listed.name, to.name
        );
        context
            .problems
            .push(Problem::new(cause, "name two different groups").at(fields.at));
    }
    layout.moves.push(listed);
    name
}

fn add_contact(
    layout: &mut Layout,
    name: &Node,
    fields: &mut FieldReader,
    context: &mut AssignContext<'_>,
) -> Option<String> {
    let routes = layout.routes().map(|route| layout.route_name(route));
    let name = context.note(new_name("route of infection", name.clone(), routes));
    let balance = fields
        .take("balance")
        .and_then(|node| context.note(choose("balance", &node, BALANCES)));
    let between = fields.require("contacts", "between", "(\"male\", \"female\")", context)?;
    let mut listed = context.note(sides(between, layout))?;
    let mut sides = listed.clone();
    for side in &mut sides {
        side.sort_unstable();
    }
    if sides[0] == sides[1] {
        let [first, second] = &mut listed;
        second.clone_from(first);
    }
    let is_female = |side: &[GroupId]| {
        side.iter()
            .all(|group| layout.groups[group.index()].sex == Sex::Female)
    };
    // So that the balance `Male` follows the males, whichever side was written first.
    if is_female(&sides[0]) && !is_female(&sides[1]) {
        sides.reverse();
    }
    layout.contacts.push(Contact {
        name: name.clone()?,
        sides,
        listed,
        balance: balance.unwrap_or(Balance::Harmonic),
    });
    name
}

fn sides(between: Node, layout: &Layout) -> Result<[Vec<GroupId>; 2], Problem> {
    let wrong = between.expected(
        "between",
        "two sides",
        "write between: (\"male\", [\"f1\", \"f2\"])",
    );
    let Value::List(sides) = between.value else {
        return Err(wrong);
    };
    let [first, second]: [Node; 2] = sides.try_into().map_err(|_| wrong)?;
    Ok([side(first, layout)?, side(second, layout)?])
}

fn side(node: Node, layout: &Layout) -> Result<Vec<GroupId>, Problem> {
    let at = node.at;
    let mut groups = Vec::new();
    for node in node.into_items() {
        let at = node.at;
        let name = text("between", node)?;
        let named = layout.select(name.trim());
        if named.is_empty() {
            let known = [layout.group_names(), vec!["male", "female"]].concat();
            let fix = suggest(&name, known.into_iter().filter(|known| *known != name));
            return Err(Problem::new(format!("there is no group `{name}`"), fix).at(at));
        }
        for group in named {
            if !groups.contains(&group) {
                groups.push(group);
            }
        }
    }
    if groups.is_empty() {
        return Err(Problem::new("a side of the contact is empty", "name a group").at(at));
    }
    Ok(groups)
}
