//! Giving numbers or formulas to the values that a path covers.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::choices::fixed_at_start;
use super::context::GivenNumber;
use super::grids::{leaves, read_grid};
use super::{AssignContext, AssignTime};
use crate::model::Layout;
use crate::scenario::formula::Formula;
use crate::scenario::path::select_segments;
use crate::scenario::{Axis, Node, PathSelection, Problem, Setup, Value, ValueRange};
use crate::tables::TableFile;

/// More faults than this in one list say nothing new.
const MOST_FAULTS: usize = 100;

/// The number or formula that `node` is, if it is either.
pub fn number(node: &Node, setup: &Setup) -> Option<Result<GivenNumber, Problem>> {
    let constants = &setup.model.layout.constants;
    let text = match &node.value {
        // Adding 0 turns -0 into 0.
        Value::Number(number) => {
            return Some(Ok(GivenNumber {
                value: number + 0.0,
                formula: None,
            }));
        }
        Value::Large(number) => {
            return Some(Ok(GivenNumber {
                value: *number as f64,
                formula: None,
            }));
        }
        Value::Text(text) => text,
        Value::Word(word) if !constants.is_empty() || word == "t" || word == "pi" => word,
        _ => return None,
    };
    Some(
        Formula::parse(text, node.at, constants).map(|formula| GivenNumber {
            value: formula.value(&setup.model.constants),
            formula: Some(Arc::new(formula)),
        }),
    )
}

/// A text is a table if it has a table's ending, or if there is such a file and no such constant.
fn table_named<'n>(node: &'n Node, setup: &Setup, context: &AssignContext<'_>) -> Option<&'n str> {
    let Value::Text(text) = &node.value else {
        return None;
    };
    let formula = Formula::parse(text, 0, &setup.model.layout.constants);
    let has_constants =
        formula.is_ok_and(|formula| formula.constants().next().is_some() || formula.uses_time());
    (TableFile::is_name(text) || !has_constants && context.source(text).path.is_file())
        .then_some(text)
}

pub fn set_numbers(
    setup: &mut Setup,
    path: &[String],
    node: &mut Node,
    context: &mut AssignContext<'_>,
) -> Result<(), Problem> {
    let name = path.join(".");
    let layout = setup.model.layout.clone();
    let extents = select_segments(setup, path)?;
    if context.when == AssignTime::Running
        && extents.iter().any(|extent| extent.parameter.is_start())
    {
        return Err(fixed_at_start(&name));
    }
    if extents
        .iter()
        .all(|extent| extent.parameter.field == "becomes.*" && extent.indices(&layout).is_empty())
    {
        return Err(Problem::new(
            format!("`{name}` would turn a kind of partnership into itself"),
            "name another kind",
        ));
    }
    let is_solved = |extent: &PathSelection| {
        extent
            .indices(&layout)
            .iter()
            .all(|&index| setup.is_solved(extent.parameter, index))
    };
    if setup.model.has_targets() && extents.iter().all(is_solved) {
        return Err(Problem::new(
            format!("`{name}` is decided by the kind's `Targets`"),
            "give `concurrent` there, or use `Activity` pairing",
        ));
    }
    super::series::embed(node, setup, context)?;
    let table = table_named(node, setup, context);
    if table.is_none()
        && let Some(given) = number(node, setup)
    {
        let given = given?;
        for extent in &extents {
            check(
                &given,
                extent.parameter.range,
                || name.clone(),
                node.at,
                context,
            )?;
            for index in extent.indices(&layout) {
                context.store(setup, extent.parameter, index, &given);
            }
        }
        return Ok(());
    }
    let extent = &extents[0];
    // A list may fill one parameter in each kind of partnership.
    if extents.iter().any(|other| {
        other.parameter.field != extent.parameter.field
            || other.parameter.axes != extent.parameter.axes
    }) {
        return Err(node.expected(
            &name,
            "a number or named fields",
            "name one parameter below it",
        ));
    }
    let open = extent.open_axes();
    match (table, &node.value, &open[..]) {
        (Some(file), _, &[rows, columns]) => {
            let values = read_grid(&name, file, extent, [rows, columns], &layout, context)?;
            node.value = Node::numbers(&values, Some(columns.len(&layout))).value;
        }
        (_, Value::List(_), [_, ..]) => {}
        (.., []) if extent.picks.contains(&None) => {
            let fix = format!(
                "give one number, or name the parts, as in {{\"{}\": 1}}",
                example(extent, &layout)
            );
            return Err(node.expected(&name, "a number or a map", &fix));
        }
        (.., []) => return Err(node.expected(&name, "a number", "write one such as 0.5 or 1e-3")),
        _ => {
            let fix = "write a number, a list in [ ], or a table's file name";
            return Err(node.expected(&name, "a number or a list", fix));
        }
    }
    let leaves = leaves(&name, node, &open, &layout)?;
    for extent in &extents {
        fill(setup, extent, &leaves, node.at, context);
    }
    Ok(())
}

/// Formulas are checked once the batch is over, since their constants may yet change.
fn check(
    given: &GivenNumber,
    range: ValueRange,
    path: impl Fn() -> String,
    at: usize,
    context: &mut AssignContext<'_>,
) -> Result<(), Problem> {
    let Some((cause, fix)) = range.fault(given.value).filter(|_| given.formula.is_none()) else {
        return Ok(());
    };
    let problem = Problem::new(format!("`{}` {cause}", path()), fix).at(at);
    if range.fault_of_formula(given.value).is_some() {
        return Err(problem);
    }
    context.fractions.push(problem);
    Ok(())
}

/// A list fills the open group axes; it repeats along the others.
fn fill(
    setup: &mut Setup,
    extent: &PathSelection,
    leaves: &[&Node],
    at: usize,
    context: &mut AssignContext<'_>,
) {
    let layout = setup.model.layout.clone();
    let parameter = extent.parameter;
    let open = extent.open_axes();
    let mut faulty = BTreeSet::new();
    for index in extent.indices(&layout) {
        let place = place_in_list(index, parameter.axes, &open, &layout);
        let leaf = leaves[place];
        let at = leaf.at.max(at);
        let path = || parameter.path_of(&layout, index);
        let given = number(leaf, setup).unwrap_or_else(|| {
            Err(Problem::new(
                format!(
                    "`{}` should be a number, but is {}",
                    path(),
                    leaf.description()
                ),
                "write a number",
            ))
        });
        match given
            .and_then(|given| check(&given, parameter.range, path, at, context).map(|()| given))
        {
            Ok(given) => context.store(setup, parameter, index, &given),
            Err(problem) if faulty.len() < MOST_FAULTS && !faulty.contains(&place) => {
                faulty.insert(place);
                context.problems.push(problem.at(at));
            }
            Err(_) => {}
        }
    }
}

fn place_in_list(mut index: usize, axes: &[Axis], open: &[Axis], layout: &Layout) -> usize {
    let mut place = 0;
    let mut stride = 1;
    for axis in axes.iter().rev() {
        let len = axis.len(layout);
        if open.contains(axis) {
            place += index % len * stride;
            stride *= len;
        }
        index /= len;
    }
    place
}

fn example<'a>(selection: &PathSelection, layout: &'a Layout) -> &'a str {
    let open = selection
        .parameter
        .axes
        .iter()
        .zip(&selection.picks)
        .find(|(_, pick)| pick.is_none());
    open.and_then(|(axis, _)| axis.names(layout).first().copied())
        .unwrap_or("name")
}
