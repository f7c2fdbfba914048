//! What each pane shows, as data, and what its selected cell means. Drawing comes later.
//!
//! A pane is a [`PaneDescriptor`], and a line in the list of `scenario/cue.rs`. Nothing here changes the
//! app.

mod branches;
mod charts;
mod compare;
mod content;
mod counts;
mod couples;
mod cues;
mod degrees;
mod distributions;
mod histories;
mod mixing;
mod parameters;
mod people;
pub mod people_view;
mod scores;
mod sensitivity;
mod statuses;
mod sweep;
mod uncertainty;

pub use self::compare::verdict;
pub use self::content::{Body, Content, OnEnter, Selection, Sparkline, StyledText, TextStyle};
pub use self::counts::statuses_run_down;
pub use self::parameters::{listed_parameters, selected_parameter};
use super::state::{App, Cursor, Study};
use crate::export::Figure;
use crate::model::KindId;
use crate::scenario::{Pane, View, panes};

/// Where the presenter view puts a pane that it features.
#[derive(Clone, Copy)]
pub enum Presented {
    /// On the left, with the main chart on the right.
    BesideChart,
    /// Over the whole screen.
    Alone,
    /// Over the whole screen, unless that is wide enough to have the main chart as well.
    Wide,
    /// Above the bands of the comparison's two sides.
    AboveComparison,
}

/// All that the workbench needs to know about one pane.
pub struct PaneDescriptor {
    /// The views that show the pane. The dashboard and the presenter view choose their own panes.
    pub views: &'static [View],
    /// The studies that run while the pane is on screen.
    pub studies: &'static [Study],
    pub presented: Presented,
    content: fn(&App) -> Content,
    selection: fn(&App, &Content, Cursor) -> Selection,
}

macro_rules! descriptors {
    ($($variant:ident = $name:literal => $descriptor:path,)*) => {
        pub fn descriptor(pane: Pane) -> &'static PaneDescriptor {
            match pane {
                $(Pane::$variant => &$descriptor,)*
            }
        }
    };
}
panes!(descriptors);

pub fn content(app: &App, pane: Pane) -> Content {
    let mut content = (descriptor(pane).content)(app);
    if let (Some(kind), Body::Figure(Figure::Heatmap(map))) =
        (kind_in_title(app, pane), &mut content.body)
    {
        map.title = format!("{} {}", app.layout().kind_name(kind), map.title);
    }
    content
}

/// The kind of partnership that `pane` is about, if it shows only one of several.
fn kind_in_title(app: &App, pane: Pane) -> Option<KindId> {
    if app.layout().kind_count() == 1 {
        None
    } else if [Pane::Ss, Pane::Si, Pane::Is, Pane::Ii, Pane::Pairs].contains(&pane) {
        app.shown_kind()
    } else {
        (pane == Pane::Mix || descriptor(pane).views.contains(&View::Mixing))
            .then(|| app.mixing_kind())
    }
}

/// What the cursor is on in the focused pane.
pub fn selection(app: &App) -> Selection {
    let pane = app.screen.focus;
    let content = content(app, pane);
    (descriptor(pane).selection)(app, &content, app.screen.cursor(pane, content.extent()))
}

/// The cursor for the cell with these row and column `names`. A pane that is not a heatmap keeps
/// the cursor that it has.
pub fn locate(app: &App, pane: Pane, names: &[String]) -> Option<Cursor> {
    let Body::Figure(Figure::Heatmap(map)) = content(app, pane).body else {
        return app.screen.cursors[pane as usize];
    };
    let place = |labels: &[String]| {
        let is_named = |label: &String| {
            names
                .iter()
                .any(|name| name == label || name == counts::long_name(label))
        };
        labels.iter().position(is_named).unwrap_or(0)
    };
    if pane == Pane::Singles {
        return Some([place(&map.rows), place(&map.columns)]);
    }
    let exactly = |labels: &[String], name: Option<&String>| {
        labels
            .iter()
            .position(|label| Some(label) == name)
            .unwrap_or(0)
    };
    Some([
        exactly(&map.rows, names.first()),
        exactly(&map.columns, names.get(1)),
    ])
}

/// The figures of the panes on screen.
pub fn figures(app: &App) -> Vec<Figure> {
    let mut figures = Vec::new();
    for place in &app.screen.places {
        // The sparklines and the people are not figures, so the nearest figure stands in for each.
        let content = if place.pane == Pane::Trends && !app.screen.shows(Pane::Infected) {
            content(app, Pane::Infected)
        } else if matches!(place.pane, Pane::People | Pane::Tree) {
            histories::tree_figure(app)
        } else {
            content(app, place.pane)
        };
        if let Body::Figure(figure) = content.body {
            figures.push(figure);
        }
    }
    figures
}
