//! Moving the selected parameter up or down by a key.

use super::{cues, edit, formulas};
use crate::scenario::{Error, Node, Pane, Problem, ValueRange, select};
use crate::text::round_to;
use crate::tui::panes;
use crate::tui::state::App;

/// Multiplies the selected numbers by `factor`, or moves a choice or a cue to its neighbour.
pub fn nudge(app: &mut App, factor: f64) -> Result<(), Error> {
    if app.screen.focus == Pane::Cues {
        return cues::reorder(app, factor > 1.0);
    }
    let path = selected_path(app)?;
    if app
        .setup()
        .choices()
        .iter()
        .any(|choice| choice.path == path)
    {
        return cycle(app, &path, factor > 1.0);
    }
    if formulas::offer_constant(app, &path, factor) {
        return Ok(());
    }
    let setup = app.setup().clone();
    let layout = &*setup.model.layout;
    let extent = select(&setup, &path)?.swap_remove(0);
    let parameter = extent.parameter;
    let indices = extent.indices(layout);
    let all = parameter.values(&setup);
    let are_alike = indices.iter().all(|&at| all[at] == all[indices[0]]);
    let moved = |&at: &usize| {
        if all[at] == 0.0 && !are_alike {
            0.0
        } else {
            nudged(
                all[at],
                factor,
                parameter.range,
                are_alike && !parameter.is_constant(),
            )
        }
    };
    let values: Vec<f64> = indices.iter().map(moved).collect();
    let settings = match &extent.open_axes()[..] {
        _ if are_alike => vec![(path.clone(), values[0].into())],
        [_, across] => vec![(
            path.clone(),
            Node::numbers(&values, Some(across.len(layout))),
        )],
        _ => indices
            .iter()
            .zip(values)
            .map(|(&at, value)| (parameter.path_of(layout, at), value.into()))
            .collect(),
    };
    edit::adjust(app, &path, settings)
}

/// Sets the choice at `path` to its next option, or to its previous one.
pub fn cycle(app: &mut App, path: &str, forward: bool) -> Result<(), Error> {
    let Some(choice) = app
        .setup()
        .choices()
        .into_iter()
        .find(|choice| choice.path == path)
    else {
        return Ok(());
    };
    let count = choice.options.len();
    let at = choice
        .options
        .iter()
        .position(|option| *option == choice.value)
        .unwrap_or(0);
    let next = if forward { at + 1 } else { at + count - 1 };
    edit::set(app, path, Node::parse_value(choice.options[next % count])?)
}

pub fn selected_path(app: &App) -> Result<String, Error> {
    let nothing = || {
        Problem::new(
            "there is nothing to edit in this pane",
            "move to a grid, or press 4 for the parameters",
        )
        .into()
    };
    panes::selection(app).path.ok_or_else(nothing)
}

/// `value` after one nudge, kept within its range. With `is_alone` a signed value moves by steps,
/// so that it can cross 0. That is not wanted for a constant, or for one of several values being
/// scaled.
fn nudged(value: f64, factor: f64, range: ValueRange, is_alone: bool) -> f64 {
    let (least, most) = range.bounds();
    let way = if factor > 1.0 { 1.0 } else { -1.0 };
    let moved = match range {
        ValueRange::Count | ValueRange::Partners | ValueRange::Shape => {
            value + way * (value * (factor - 1.0).abs()).round().max(1.0)
        }
        ValueRange::Signed if is_alone => round_to(
            value + way * (value.abs() * (factor - 1.0).abs()).max(0.1),
            3,
        ),
        _ if value.is_infinite() => return if factor > 1.0 { value } else { 1000.0 },
        _ if value == 0.0 => 0.1 * way,
        ValueRange::Rate
        | ValueRange::RateOrInfinite
        | ValueRange::Probability
        | ValueRange::Weight
        | ValueRange::Signed
        | ValueRange::Duration
        | ValueRange::StartTime
        | ValueRange::Ratio => round_to(value * factor, 3),
    };
    moved.clamp(least, most)
}
