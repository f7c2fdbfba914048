//! What is not known: the list of ranges, and the selected one's prior against its posterior. While a
//! posterior is being drawn, both show it as it narrows.

use super::content::{Body, Content, Selection};
use super::{PaneDescriptor, Presented};
use crate::export::{posterior_chart, prior_chart};
use crate::scenario::uncertain::{Belief, PathDraws};
use crate::scenario::{Pane, View};
use crate::text::rounded;
use crate::tui::state::{App, Cursor};

pub const RANGES: PaneDescriptor = PaneDescriptor {
    views: &[View::Uncertainty],
    studies: &[],
    presented: Presented::BesideChart,
    content: list,
    selection,
};
pub const POSTERIOR: PaneDescriptor = PaneDescriptor {
    content: chart,
    ..RANGES
};

const HOW: &str = "Nothing is uncertain yet. :uncertain PATH LOW:HIGH gives a parameter a range, and \
                   the bands and the verdict then carry it.";

/// One row of the list.
struct Row<'a> {
    path: &'a str,
    ends: [f64; 2],
    belief: Belief,
}

fn rows(app: &App) -> Vec<Row<'_>> {
    let Some(so_far) = app.studies.narrowing() else {
        let ranges = app.current.ranges.all.iter();
        return ranges
            .map(|it| Row {
                path: &it.path,
                ends: it.ends,
                belief: it.belief.clone(),
            })
            .collect();
    };
    let both = so_far.estimates.iter().zip(&so_far.draws);
    both.map(|(estimate, draws)| Row {
        path: &estimate.path,
        ends: estimate.interval,
        belief: Belief::Draws(draws.values.clone()),
    })
    .collect()
}

fn selected(app: &App) -> Option<Row<'_>> {
    let rows = rows(app);
    let [row, _] = app.screen.cursor(Pane::Ranges, [rows.len(), 1]);
    rows.into_iter().nth(row)
}

fn span([low, high]: [f64; 2]) -> String {
    format!("{} to {}", rounded(low, 3), rounded(high, 3))
}

fn list(app: &App) -> Content {
    let rows: Vec<_> = rows(app)
        .iter()
        .map(|row| [row.path.into(), span(row.ends)])
        .collect();
    if rows.is_empty() {
        return Content::notice("ranges", HOW);
    }
    let is_narrowing = app.studies.narrowing().is_some();
    Body::List(
        if is_narrowing {
            "ranges, still narrowing"
        } else {
            "ranges"
        },
        rows,
    )
    .into()
}

fn chart(app: &App) -> Content {
    let Some(Row { path, belief, .. }) = selected(app) else {
        return Content::notice(
            "prior and posterior",
            "With ranges and data, :fit learns from the data.",
        );
    };
    match belief {
        Belief::Prior(prior) => prior_chart(path, &prior).into(),
        Belief::Draws(values) => {
            let draws = PathDraws {
                path: path.into(),
                values,
            };
            posterior_chart(&draws, app.scenario().uncertainty.prior_of(path)).into()
        }
    }
}

fn selection(app: &App, _: &Content, _: Cursor) -> Selection {
    let Some(Row { path, belief, .. }) = selected(app) else {
        return Selection::asking("Enter gives a parameter a range.", "uncertain ");
    };
    let sentence = format!(
        "{path} is {}. Enter changes its prior; :fit learns every range from the data, and x carries \
         them into a verdict.",
        belief.in_words()
    );
    Selection::asking(sentence, &format!("uncertain {path} "))
}
