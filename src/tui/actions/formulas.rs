//! Edits to a value that comes from a formula. The constant behind it is offered, and a formula is
//! never replaced without a word.

use std::sync::Arc;

use crate::scenario::{Formula, Node, Parameter, Setup, Value, covered_by};
use crate::text::{exact, fit, listed, round_to};
use crate::tui::state::{App, Prompt, PromptPurpose};

/// The first formula among the values at `path`.
fn formula_at(setup: &Setup, path: &str) -> Option<Arc<Formula>> {
    let mut slots = covered_by(setup, path).into_iter();
    slots.find_map(|slot| setup.formulas.get(slot.parameter, slot.index).cloned())
}

fn constant_path(setup: &Setup, index: usize) -> String {
    format!("constants.{}", setup.model.layout.constants[index])
}

/// The paths of the constants that `formula` names, each once.
fn constant_paths(setup: &Setup, formula: &Formula) -> Vec<String> {
    let mut paths = Vec::new();
    for path in formula.constants().map(|index| constant_path(setup, index)) {
        if !paths.contains(&path) {
            paths.push(path);
        }
    }
    paths
}

/// In place of a nudge by `factor` to a formula, offers the same nudge to its first constant. Returns
/// `false` if the value at `path` has no constant behind it.
pub fn offer_constant(app: &mut App, path: &str, factor: f64) -> bool {
    let setup = app.setup().clone();
    let Some(formula) = formula_at(&setup, path) else {
        return false;
    };
    let is_fixed =
        |&index: &usize| Parameter::at("constants.*").is_some_and(|it| !setup.varies(it, index));
    let Some(index) = formula.constants().find(is_fixed) else {
        return false;
    };
    // A constant such as a duration must fall for the value to rise.
    let mut constants = setup.model.constants.clone();
    constants[index] *= factor;
    let rises = formula.value_at(&constants, app.now())
        > formula.value_at(&setup.model.constants, app.now());
    let factor = if rises == (factor > 1.0) {
        factor
    } else {
        factor.recip()
    };
    let offered = exact(round_to(setup.model.constants[index] * factor, 3));
    app.screen.prompt = Some(Prompt::new(
        PromptPurpose::Value(constant_path(&setup, index)),
        &offered,
    ));
    app.screen.say(format!(
        "{path} is the formula \"{}\". Enter changes the constant behind it, and keeps the formula.",
        fit(&formula.text, 40)
    ));
    true
}

/// Before a value is typed for `path`, warns of any formula that it would replace.
pub fn warn_before_typing(app: &mut App, path: &str) {
    let Some(formula) = formula_at(app.setup(), path) else {
        return;
    };
    let constants = constant_paths(app.setup(), &formula);
    let instead = if constants.is_empty() {
        String::new()
    } else {
        format!(
            " To keep it, press Esc and :set {}.",
            listed(constants, "or")
        )
    };
    app.screen.warn(format!(
        "A number here will replace the formula \"{}\".{instead}",
        fit(&formula.text, 40)
    ));
}

/// The words to add to a message about `settings`, if they put plain numbers in place of a formula.
pub fn loss(setup: &Setup, settings: &[(String, Node)]) -> String {
    let mut plain = settings
        .iter()
        .filter(|(_, node)| matches!(node.value, Value::Number(_) | Value::List(_)));
    let lost = plain.find_map(|(path, _)| formula_at(setup, path));
    lost.map(|formula| format!(" (no longer the formula \"{}\")", fit(&formula.text, 30)))
        .unwrap_or_default()
}
