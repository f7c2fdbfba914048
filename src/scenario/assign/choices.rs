//! The settings whose values are names, flags or text.

use crate::scenario::path::spelt_out;
use std::sync::Arc;

use super::AssignTime;
use crate::model::{Concurrency, KindId, Layout, Model, PairingLaw, PartnershipKind};
use crate::scenario::choices::{BALANCES, BEGINNINGS, FLAGS, LAWS, METHODS, Names, PREFERENCES};
use crate::scenario::{Node, Owner, Parameter, Problem, Setup, Value};
use crate::text::suggest;

/// The variant that `node` names, in any case.
pub fn choose<T: Copy>(what: &str, node: &Node, names: Names<T>) -> Result<T, Problem> {
    let options = || names.iter().map(|(name, _)| *name);
    let name = match &node.value {
        Value::Word(name) | Value::Text(name) => name.as_str(),
        Value::Fields(name, _) => name,
        _ => return Err(node.expected(what, "a name", &suggest("", options()))),
    };
    let found = names
        .iter()
        .find(|(known, _)| known.eq_ignore_ascii_case(&name.replace(['-', '_'], "")));
    let unknown = || {
        Problem::new(
            format!("`{what}` cannot be `{name}`"),
            suggest(name, options()),
        )
        .at(node.at)
    };
    found.map(|(_, value)| *value).ok_or_else(unknown)
}

pub fn flag(what: &str, node: &Node) -> Result<bool, Problem> {
    choose(what, node, FLAGS)
}

/// Handles the settings that are not plain numbers. Returns whether `path` was one.
pub fn set_choice(
    setup: &mut Setup,
    segments: &[String],
    node: &Node,
    when: AssignTime,
) -> Result<bool, Problem> {
    let segments = spelt_out(segments, &setup.model.layout);
    let path = &*segments.join(".");
    if segments.first().is_some_and(|head| head == "concurrency") {
        return set_concurrency(setup, path, node, when);
    }
    let (owners, field) = owners_at(&segments, &setup.model.layout);
    let field = field.join(".");
    let mut is_chosen = false;
    for owner in owners {
        is_chosen |= set_preference(setup, owner, &field, node)?;
        if let Owner::Kind(kind) = owner {
            is_chosen |= set_pairing(setup, kind, &field, node)?;
        }
    }
    match (path, &node.value) {
        ("seed" | "method" | "time.unit" | "start", _) if when == AssignTime::Running => {
            return Err(fixed_at_start(path));
        }
        ("seed", &Value::Large(seed)) => setup.seed = seed,
        ("seed", &Value::Number(seed))
            if seed >= 0.0 && seed.fract() == 0.0 && seed <= 2f64.powi(53) =>
        {
            setup.seed = seed as u64;
        }
        ("seed", _) => {
            return Err(node.expected(path, "a whole number from 0 to 2^64 - 1", "try seed: 1"));
        }
        ("time.unit", Value::Text(unit) | Value::Word(unit)) => setup.unit.clone_from(unit),
        ("time.unit", _) => return Err(node.expected(path, "text", "try unit: \"year\"")),
        ("method", _) => setup.method = choose(path, node, METHODS)?,
        ("start", _) => setup.start.beginning = choose(path, node, BEGINNINGS)?,
        _ => return Ok(is_chosen),
    }
    Ok(true)
}

/// The kinds of partnership, or the contacts, that a path may be about; and the rest of the path.
fn owners_at<'p>(segments: &'p [String], layout: &Layout) -> (Vec<Owner>, &'p [String]) {
    let [list, name, rest @ ..] = segments else {
        return (
            Owner::all(layout)
                .filter(|owner| owner.prefix(layout).is_none())
                .collect(),
            segments,
        );
    };
    let in_list = |owner: &Owner| owner.prefix(layout).is_some_and(|[own, _]| own == list);
    let listed: Vec<Owner> = Owner::all(layout).filter(in_list).collect();
    match listed
        .iter()
        .find(|owner| owner.prefix(layout) == Some([list, name]))
    {
        Some(&owner) => (vec![owner], rest),
        None if listed.is_empty() => (owners_at(&[], layout).0, segments),
        None if name == "*" => (listed, rest),
        None => (listed, &segments[1..]),
    }
}

/// Whether `node` names a variant, with or without its fields.
fn is_variant(node: &Node) -> bool {
    matches!(&node.value, Value::Word(_) | Value::Text(_))
        || matches!(&node.value, Value::Fields(name, _) if !name.is_empty())
}

/// Sets the `field` of a preference, if its value is a name. Returns whether it is.
fn set_preference(
    setup: &mut Setup,
    owner: Owner,
    field: &str,
    node: &Node,
) -> Result<bool, Problem> {
    if field == "preference.alike" {
        setup.preference_mut(owner).alike = super::alike::read(setup, owner, node)?;
        return Ok(true);
    }
    if field != "preference" || !is_variant(node) {
        return Ok(false);
    }
    setup.set_preference(owner, choose(field, node, PREFERENCES)?);
    Arc::make_mut(&mut setup.formulas).forget(&owner.key("preference."));
    Ok(true)
}

/// Sets the `field` of a kind's pairing law, if its value is a name. Returns whether it is.
fn set_pairing(setup: &mut Setup, kind: KindId, field: &str, node: &Node) -> Result<bool, Problem> {
    let model = &mut setup.model;
    match field {
        "pairing" if is_variant(node) => set_law(model, kind, choose(field, node, LAWS)?),
        "pairing.balance" if model.kind(kind).pairing.law == PairingLaw::Activity => {
            model.kind_mut(kind).pairing.balance = choose(field, node, BALANCES)?;
        }
        "pairing.same_sex" if flag(field, node)? == model.layout.same_sex => {}
        "pairing.same_sex" => {
            return Err(Problem::new(
                "`same_sex` changes the shape of the grids",
                "set it in the scenario file",
            ));
        }
        _ => return Ok(false),
    }
    Arc::make_mut(&mut setup.formulas).forget(&Owner::Kind(kind).key(&format!("{field}.")));
    Ok(true)
}

/// Switches a kind to `law`. Targets take charge of its overlap, and give that up again.
fn set_law(model: &mut Model, kind: KindId, law: PairingLaw) {
    let layout = model.layout.clone();
    let had_targets = model.kind(kind).pairing.law == PairingLaw::Targets;
    let has_targets = law == PairingLaw::Targets;
    model.set_law(kind, law);
    if had_targets {
        for group in layout.group_ids() {
            model.set_own_factor(kind, group, 0.0);
        }
    }
    if had_targets != has_targets && !layout.has_named_kinds() && !model.concurrency.is_asked {
        model.concurrency.keep_pairs = !has_targets;
        model.kind_mut(kind).most = PartnershipKind::new(&layout).most;
        if has_targets {
            model.kind_mut(kind).most.fill(f64::INFINITY);
        }
    }
}

/// Any path under `concurrency` has the model run person by person, as `On` does. `None` turns that off, and
/// with it all overlap.
fn set_concurrency(
    setup: &mut Setup,
    path: &str,
    node: &Node,
    when: AssignTime,
) -> Result<bool, Problem> {
    let switch = choose(path, node, &[("None", false), ("On", true)])
        .ok()
        .filter(|_| path == "concurrency");
    let is_wanted = switch.unwrap_or(true);
    let concurrency = &mut setup.model.concurrency;
    if when == AssignTime::Running && is_wanted != concurrency.is_on {
        let fix =
            "begin with concurrency: (eagerness: 0), and change `concurrency.eagerness` later";
        return Err(Problem::new(
            "a run cannot change to or from concurrency on the way",
            fix,
        ));
    }
    concurrency.is_asked = is_wanted;
    if !is_wanted {
        make_monogamous(setup);
    } else if path == "concurrency.keep_pairs" {
        concurrency.keep_pairs = flag(path, node)?;
    } else {
        return Ok(switch.is_some());
    }
    Ok(true)
}

fn make_monogamous(setup: &mut Setup) {
    let layout = setup.model.layout.clone();
    let plain = PartnershipKind::new(&layout);
    setup.model.concurrency = Concurrency::off(&layout);
    let formulas = Arc::make_mut(&mut setup.formulas);
    formulas.forget("concurrency.");
    for (kind, own) in layout.kinds().zip(&mut setup.model.partnerships) {
        own.alongside.clone_from(&plain.alongside);
        own.most.clone_from(&plain.most);
        for field in ["alongside", "most"] {
            formulas.forget(&Owner::Kind(kind).key(field));
        }
    }
    for kind in layout.kinds() {
        if let Some(concurrent) = Parameter::at(&Owner::Kind(kind).key("pairing.concurrent.*"))
            .filter(|it| it.in_use(setup))
        {
            setup.model.concurrency.keep_pairs = false;
            setup.model.kind_mut(kind).most.fill(f64::INFINITY);
            for group in 0..layout.groups.len() {
                setup.put(concurrent, group, 0.0, None);
            }
        }
    }
}

pub fn fixed_at_start(path: &str) -> Problem {
    let fix = "set it outside the timeline; to add infection later, use `infect`";
    Problem::new(
        format!("`{path}` belongs to the start, so a timeline cannot set it"),
        fix,
    )
}
