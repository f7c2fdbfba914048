//! Giving a value to a path. Reading a file, `--set`, timelines and live edits all come through here.

mod alike;
mod choices;
mod context;
mod grids;
mod numbers;
mod series;
mod shares;
mod symmetry;

use self::choices::set_choice;
pub use self::choices::{choose, flag};
pub use self::context::{AssignContext, AssignTime, GivenNumber};
pub use self::numbers::number;
use self::numbers::set_numbers;
use super::path::{segments, select_segments};
use super::{Node, PARAMETERS, Problem, Setup, Value};
use crate::model::Sex;

/// Sets everything at or below `path`. Any table that `node` names is replaced by its values.
pub fn assign(setup: &mut Setup, path: &str, node: &mut Node, context: &mut AssignContext<'_>) {
    assign_segments(setup, segments(path, &setup.model.layout), node, context);
}

pub fn assign_segments(
    setup: &mut Setup,
    mut path: Vec<String>,
    node: &mut Node,
    context: &mut AssignContext<'_>,
) {
    descend(setup, &mut path, node, context);
    let written = std::mem::take(&mut context.mirrored);
    for parameter in PARAMETERS.iter().filter(|_| !written.is_empty()) {
        if let Some(indices) = written.get(parameter.key) {
            let mirrored = symmetry::mirror(setup, parameter, indices);
            context.note(mirrored.map_err(|problem| problem.at(node.at)));
        }
    }
}

fn descend(
    setup: &mut Setup,
    path: &mut Vec<String>,
    node: &mut Node,
    context: &mut AssignContext<'_>,
) {
    let at = node.at;
    if let [head, name @ ..] = &path[..]
        && head == "outputs"
        && !name.is_empty()
    {
        let name = name.join(".");
        let result = if context.when == AssignTime::Start {
            setup.set_output(&name, node)
        } else {
            Err(choices::fixed_at_start("outputs"))
        };
        context.note(result.map_err(|problem| problem.at(at)));
        return context.outputs.push((name, at));
    }
    let is_map = matches!(node.value, Value::Map(_));
    let result = match (set_choice(setup, path, node, context.when), &mut node.value) {
        (Err(problem), _) => Err(problem),
        (Ok(chosen), Value::Fields(name, _)) if !chosen && !name.is_empty() => Err(Problem::new(
            format!("`{}` takes no name before its `(`", path.join(".")),
            format!("leave out `{name}`"),
        )),
        (Ok(true), _) if path.last().is_some_and(|key| key == "alike") => Ok(()),
        (Ok(_), Value::Fields(_, fields) | Value::Map(fields)) => {
            context.check_unique(fields);
            if path.last().is_some_and(|key| key == "passes_on") {
                // A map gives the whole row, so shares that it leaves out are 0.
                descend(
                    setup,
                    path,
                    &mut Node {
                        at,
                        value: Value::Number(0.0),
                    },
                    context,
                );
            }
            for field in fields.iter_mut() {
                let keys = if is_map {
                    vec![field.key.clone()]
                } else {
                    names_for_field(setup, path, &field.key)
                };
                for key in keys {
                    path.push(key);
                    descend(setup, path, &mut field.node, context);
                    path.pop();
                }
            }
            if fields.is_empty() && path.len() > 1 {
                select_segments(setup, path).map(drop)
            } else {
                Ok(())
            }
        }
        (Ok(true), _) => Ok(()),
        (Ok(false), _) => set_numbers(setup, path, node, context),
    };
    context.note(result.map_err(|problem| problem.at(at)));
}

/// What the field `key` sets below `path`. In `(male: 5, female: 2)` a field means the whole sex,
/// even where one group has its name; a map or a path names that group.
fn names_for_field(setup: &Setup, path: &[String], key: &str) -> Vec<String> {
    let layout = &setup.model.layout;
    let sex = match key {
        "male" if layout.find(key).is_some() => Sex::Male,
        "female" if layout.find(key).is_some() => Sex::Female,
        _ => return vec![key.into()],
    };
    let mut names = Vec::new();
    for group in layout.groups.iter().filter(|group| group.sex == sex) {
        let below = [path, std::slice::from_ref(&group.name)].concat();
        if select_segments(setup, &below).is_ok() {
            names.push(group.name.clone());
        }
    }
    if names.is_empty() {
        names.push(key.into());
    }
    names
}
