//! The settings whose values are names, flags or text.

use std::sync::Arc;

use super::AssignTime;
use crate::model::{Concurrency, KindId, PairingLaw};
use crate::scenario::choices::{BALANCES, BEGINNINGS, FLAGS, LAWS, METHODS, Names, PREFERENCES};
use crate::scenario::{Node, Problem, Setup, Value};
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
    path: &str,
    node: &Node,
    when: AssignTime,
) -> Result<bool, Problem> {
    let named = matches!(&node.value, Value::Word(_) | Value::Text(_))
        || matches!(&node.value, Value::Fields(name, _) if !name.is_empty());
    if path.split('.').next() == Some("concurrency") {
        return set_concurrency(setup, path, node, when);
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
        ("pairing", _) if named => {
            setup.model.set_law(KindId::SOLE, choose(path, node, LAWS)?);
            Arc::make_mut(&mut setup.formulas).forget("pairing.");
        }
        ("preference", _) if named => {
            setup
                .model
                .set_preference(KindId::SOLE, choose(path, node, PREFERENCES)?);
            Arc::make_mut(&mut setup.formulas).forget("preference.");
        }
        ("pairing.balance", _) if setup.model.sole_kind().pairing.law == PairingLaw::Activity => {
            setup.model.sole_kind_mut().pairing.balance = choose(path, node, BALANCES)?;
        }
        ("pairing.same_sex", _) if flag(path, node)? == setup.model.layout.same_sex => {}
        ("pairing.same_sex", _) => {
            return Err(Problem::new(
                "`same_sex` changes the shape of the grids",
                "set it in the scenario file",
            ));
        }
        _ => return Ok(false),
    }
    Ok(true)
}

/// Any path under `concurrency` turns it on, and `None` turns it off.
fn set_concurrency(
    setup: &mut Setup,
    path: &str,
    node: &Node,
    when: AssignTime,
) -> Result<bool, Problem> {
    let concurrency = &mut setup.model.concurrency;
    let is_wanted = path != "concurrency" || choose(path, node, &[("None", ())]).is_err();
    if when == AssignTime::Running && is_wanted != concurrency.is_on {
        let fix =
            "begin with concurrency: (eagerness: 0), and change `concurrency.eagerness` later";
        return Err(Problem::new(
            "a run cannot change to or from concurrency on the way",
            fix,
        ));
    }
    concurrency.is_on = is_wanted;
    if !is_wanted {
        *concurrency = Concurrency::off(setup.model.layout.groups.len());
        Arc::make_mut(&mut setup.formulas).forget("concurrency.");
    } else if path == "concurrency.keep_pairs" {
        concurrency.keep_pairs = flag(path, node)?;
    } else {
        return Ok(false);
    }
    Ok(true)
}

pub fn fixed_at_start(path: &str) -> Problem {
    let fix = "set it outside the timeline; to add infection later, use `infect`";
    Problem::new(
        format!("`{path}` belongs to the start, so a timeline cannot set it"),
        fix,
    )
}
