//! A scenario's outputs in words, and one way in which they can mislead.

use crate::model::{Observable, Output};
use crate::scenario::{Parameter, Scenario};

pub fn sentences(scenario: &Scenario) -> Vec<String> {
    let layout = scenario.layout();
    let sentence = |output: &Output| {
        let is_total = Observable::named(&output.name, layout).is_ok_and(|it| it.is_cumulative());
        format!(
            "the output {} is {}{}",
            output.name,
            output.formula,
            if is_total { ", a running total" } else { "" }
        )
    };
    layout.outputs.iter().map(sentence).collect()
}

/// A warning for each output that multiplies a running total by a constant that changes during the run. The
/// new value would be applied to all of the past too.
pub fn warnings(scenario: &Scenario) -> Vec<String> {
    let layout = scenario.layout();
    let changes = |&index: &usize| {
        let varies = Parameter::at("constants.*")
            .is_some_and(|constants| scenario.setup.varies(constants, index));
        let start = scenario.setup.model.constants[index];
        varies
            || scenario.edits.iter().any(|edit| {
                edit.at > scenario.setup.start_time
                    && scenario.setup_at(edit.at).model.constants[index] != start
            })
    };
    let warning = |output: &Output| {
        let changing = Observable::named(&output.name, layout)
            .ok()?
            .multipliers()?
            .into_iter()
            .find(changes)?;
        Some(format!(
            "`{}` changes during the run, and the output `{}` applies its latest value to the whole total; to apply each value to its own time, write discounted({}, 0)",
            layout.constants[changing], output.name, output.formula
        ))
    };
    layout.outputs.iter().filter_map(warning).collect()
}
