//! Standing couples by group: those that the scenario lists, which may be a survey's, and the run's.

use super::content::{Content, Selection};
use super::mixing::{percentages, preference_path};
use super::{PaneDescriptor, Presented, parameters};
use crate::model::{Amount, Layout, State};
use crate::scenario::{Pane, View};
use crate::text::percent;
use crate::tui::state::{App, Cursor};

pub const OBSERVED: PaneDescriptor = PaneDescriptor {
    views: &[View::Couples],
    studies: &[],
    presented: Presented::BesideChart,
    content: observed,
    selection: |app, content, cursor| selection(app, content, cursor, "listed"),
};
pub const MIX: PaneDescriptor = PaneDescriptor {
    views: &[View::Mixing, View::Couples],
    studies: &[],
    presented: Presented::BesideChart,
    content: mix,
    selection: |app, content, cursor| selection(app, content, cursor, "present"),
};

fn shares(layout: &Layout, state: &State) -> Vec<f64> {
    let total = state.counts[layout.single_cells()..].iter().sum();
    state
        .pairs(layout, None)
        .iter()
        .map(|pairs| pairs.share_of(total))
        .collect()
}

fn listed(app: &App) -> Vec<f64> {
    shares(app.layout(), &app.scenario().setup.initial_state())
}

fn observed(app: &App) -> Content {
    let listed = listed(app);
    if listed.iter().all(|&share| share == 0.0) {
        return Content::notice(
            "observed",
            "This scenario lists no pairs. :open a table of couples to see it here.",
        );
    }
    percentages(app, "observed", "couples", &listed)
}

fn mix(app: &App) -> Content {
    let present = shares(app.layout(), &app.moment().state);
    let misplaced = || {
        let gaps = listed(app)
            .into_iter()
            .zip(&present)
            .map(|(listed, present)| (listed - present).abs());
        format!("{} are placed otherwise", percent(gaps.sum::<f64>() / 2.0))
    };
    let has_observed =
        app.screen.shows(Pane::Observed) && listed(app).iter().any(|&share| share > 0.0);
    percentages(app, "mix", "present pairs", &present).noting(has_observed.then(misplaced))
}

fn selection(app: &App, content: &Content, cursor: Cursor, which: &str) -> Selection {
    let Some(cell) = content.chosen(cursor) else {
        return Selection::default();
    };
    let [row, column] = cell.names;
    let sentence = format!(
        "{} of the {which} pairs are {row} with {column}.",
        percent(cell.value / 100.0)
    );
    parameters::editing(app, &sentence, preference_path(app, cell.names))
        .of_cell(cell.names, app.layout())
}
