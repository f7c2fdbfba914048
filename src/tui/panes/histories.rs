//! The panes made from individual histories: three distributions, and the tree as a figure.

use super::content::{Content, Selection};
use super::people::{selected_person, with_line_list};
use super::{PaneDescriptor, Presented};
use crate::analysis::SpreadStatistics;
use crate::export::{
    generation_chart, partners_chart, secondary_chart, spread_sentences, tree_chart,
};
use crate::scenario::View;
use crate::text::rounded;
use crate::tui::state::{App, Study};

const ADVICE: &str = "Of this run, up to the time on screen.";

pub const PARTNER_COUNTS: PaneDescriptor = PaneDescriptor {
    views: &[View::Cases],
    studies: &[Study::People],
    presented: Presented::BesideChart,
    content: |app| {
        with_line_list(app, "partners", |line_list| {
            partners_chart(line_list).into()
        })
    },
    selection: |_, _, _| Selection::saying(ADVICE),
};
pub const SECONDARY_CASES: PaneDescriptor = PaneDescriptor {
    content: secondary_cases,
    ..PARTNER_COUNTS
};
pub const GENERATIONS: PaneDescriptor = PaneDescriptor {
    content: |app| {
        with_line_list(app, "generations", |line_list| {
            generation_chart(&SpreadStatistics::of(line_list), app.setup()).into()
        })
    },
    ..PARTNER_COUNTS
};

/// The transmission tree against time, as `:export` writes it.
pub fn tree_figure(app: &App) -> Content {
    with_line_list(app, "who infected whom", |line_list| {
        let selected = selected_person(app).map(|selected| selected.person);
        tree_chart(line_list, app.setup(), selected).into()
    })
}

fn secondary_cases(app: &App) -> Content {
    with_line_list(app, "secondary cases", |line_list| {
        let spread = SpreadStatistics::of(line_list);
        let mut notes = spread_sentences(&spread);
        if let Some(headline) = app
            .studies
            .headline
            .fresh()
            .filter(|headline| headline.threshold.no_equilibrium.is_none())
        {
            notes[0] = format!("r0 is {}. {}", rounded(headline.threshold.r0, 3), notes[0]);
        }
        Content::from(secondary_chart(&spread)).noting(notes)
    })
}
