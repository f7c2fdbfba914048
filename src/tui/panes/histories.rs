//! The panes made from individual histories: the transmission tree, and three distributions.

use super::content::{Content, Selection};
use super::people::{selected_person, with_line_list};
use super::{PaneDescriptor, Presented};
use crate::analysis::SpreadStatistics;
use crate::export::{
    generation_chart, partners_chart, secondary_chart, spread_sentences, tree_chart,
};
use crate::scenario::{Pane, View};
use crate::text::rounded;
use crate::tui::state::{App, Study};

const ADVICE: &str = "Of this run, up to the time on screen. Each case branches from its \
                      infector. Select someone in view 0 to light their chain.";
/// A row of the terminal is four braille dots high, and each case takes one.
const CASES_PER_ROW: usize = 4;

pub const TREE: PaneDescriptor = PaneDescriptor {
    views: &[View::Tree],
    studies: &[Study::People],
    presented: Presented::Alone,
    content: tree,
    selection: |_, _, _| Selection::saying(ADVICE),
};
pub const PARTNER_COUNTS: PaneDescriptor = PaneDescriptor {
    presented: Presented::BesideChart,
    content: |app| {
        with_line_list(app, "partners", |line_list| {
            partners_chart(line_list).into()
        })
    },
    ..TREE
};
pub const SECONDARY_CASES: PaneDescriptor = PaneDescriptor {
    content: |app| {
        with_line_list(app, "secondary cases", |line_list| {
            secondary_chart(&SpreadStatistics::of(line_list)).into()
        })
    },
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

fn tree(app: &App) -> Content {
    with_line_list(app, "who infected whom", |line_list| {
        let rows = app
            .screen
            .area_of(Pane::Tree)
            .map_or(60, |area| usize::from(area.height));
        let first_cases = line_list
            .cases
            .iter()
            .take_while(|case| case.source.is_none())
            .count();
        let most = (CASES_PER_ROW * rows).max(4 * first_cases).min(2000);
        let mut notes = spread_sentences(&SpreadStatistics::of(line_list));
        if let Some(headline) = app
            .studies
            .headline
            .fresh()
            .filter(|headline| headline.threshold.no_equilibrium.is_none())
        {
            notes[0] = format!("r0 is {}. {}", rounded(headline.threshold.r0, 3), notes[0]);
        }
        Content::from(tree_chart(
            line_list,
            app.setup(),
            most,
            selected_person(app),
        ))
        .noting(notes)
    })
}
