//! What each pane shows, as data, and what its selected cell means. Drawing comes later.

mod charts;
mod compare;
mod distributions;
mod mixing;
mod parameters;
mod people;
mod sweep;

pub use compare::verdict;

use super::app::App;
use crate::export::{Figure, Heatmap};
use crate::model::{GroupId, Layout, PairStatus};
use crate::playback::Trend;
use crate::scenario::{Pane, View};

pub struct Content {
    pub body: Body,
    /// Short lines under the body, each with whether it is a warning.
    pub notes: Vec<(String, bool)>,
}

pub enum Body {
    Figure(Figure),
    /// Each trend's label and course.
    Trends(Vec<(String, Vec<(f64, f64)>)>),
    /// A title, and rows of a name and a value to choose among.
    List(&'static str, Vec<[String; 2]>),
    /// A title, and paragraphs, each with whether it stands out.
    Text(&'static str, Vec<(String, bool)>),
}

impl From<Body> for Content {
    fn from(body: Body) -> Self {
        Self {
            body,
            notes: Vec::new(),
        }
    }
}

impl From<Heatmap> for Content {
    fn from(map: Heatmap) -> Self {
        Body::Figure(Figure::Heatmap(map)).into()
    }
}

impl Content {
    fn notice(title: &'static str, text: impl Into<String>) -> Self {
        Body::Text(title, vec![(text.into(), false)]).into()
    }

    fn noting(mut self, note: Option<String>, is_warning: bool) -> Self {
        self.notes.extend(note.map(|note| (note, is_warning)));
        self
    }

    pub fn title(&self) -> &str {
        match &self.body {
            Body::Figure(Figure::Chart(chart)) => &chart.title,
            Body::Figure(Figure::Heatmap(map)) => &map.title,
            Body::Trends(_) => "trends",
            Body::List(title, _) | Body::Text(title, _) => title,
        }
    }

    /// The rows and columns that the cursor moves over.
    pub fn extent(&self) -> [usize; 2] {
        match &self.body {
            Body::Figure(Figure::Heatmap(map)) => [map.rows.len(), map.columns.len()],
            Body::List(_, rows) => [rows.len(), 1],
            Body::Text(_, paragraphs) => [paragraphs.len(), 1],
            _ => [1, 1],
        }
    }
}

/// What the cursor is on.
#[derive(Default)]
pub struct Selection {
    pub sentence: String,
    /// The parameter that editing here changes.
    pub path: Option<String>,
    pub group: Option<GroupId>,
    /// The names of its row and column.
    pub cell: Vec<String>,
}

impl From<String> for Selection {
    fn from(sentence: String) -> Self {
        Self {
            sentence,
            ..Self::default()
        }
    }
}

pub fn content(app: &App, pane: Pane) -> Content {
    match pane {
        Pane::Singles => people::singles(app),
        Pane::Ss | Pane::Si | Pane::Is | Pane::Ii => people::pairs(app, pair_status(pane)),
        Pane::P | Pane::Q | Pane::Alpha | Pane::MaleScores | Pane::FemaleScores | Pane::Mix => {
            mixing::content(app, pane)
        }
        Pane::Trends => charts::trends(app),
        Pane::Infected => charts::chart(app, Trend::Infected),
        Pane::Incidence => charts::chart(app, Trend::Incidence),
        Pane::PairsChart => charts::chart(app, Trend::Pairs),
        Pane::SinglesChart => charts::chart(app, Trend::Singles),
        Pane::Parameters => parameters::list(app),
        Pane::Values => parameters::values(app),
        Pane::Partners
        | Pane::Reach
        | Pane::Histogram
        | Pane::Odds
        | Pane::PairMean
        | Pane::PairSd
        | Pane::PairCv => distributions::content(app, pane),
        Pane::Versus | Pane::Verdict | Pane::MixingChange => compare::content(app, pane),
        Pane::Sweep => sweep::content(app),
    }
}

pub fn selection(app: &App) -> Selection {
    let pane = app.screen.focus;
    let content = content(app, app.screen.focus);
    let cursor @ [row, column] = app.screen.cursor(pane, content.extent());
    let Body::Figure(Figure::Heatmap(map)) = &content.body else {
        return match pane {
            Pane::Parameters | Pane::Values => parameters::selection(app, None),
            Pane::Trends
            | Pane::Infected
            | Pane::Incidence
            | Pane::PairsChart
            | Pane::SinglesChart => charts::ADVICE.to_string().into(),
            Pane::Partners | Pane::Reach | Pane::Histogram | Pane::Odds => {
                distributions::ADVICE.to_string().into()
            }
            Pane::Versus | Pane::Verdict => compare::ADVICE.to_string().into(),
            Pane::Sweep => sweep::ADVICE.to_string().into(),
            _ => Selection::default(),
        };
    };
    let cell = Chosen {
        cursor,
        names: [&map.rows[row], &map.columns[column]],
        value: map.values[row * map.columns.len() + column],
    };
    let selection = match pane {
        Pane::Singles => people::single_selection(app, &cell),
        Pane::Ss | Pane::Si | Pane::Is | Pane::Ii => {
            people::pair_selection(app, pair_status(pane), &cell)
        }
        Pane::Values => parameters::selection(app, Some(cursor)),
        Pane::PairMean | Pane::PairSd | Pane::PairCv => distributions::sentence(app, &cell).into(),
        Pane::MixingChange => compare::sentence(&cell).into(),
        Pane::Sweep => sweep::sentence(app, &cell).into(),
        _ => mixing::selection(app, pane, &cell),
    };
    let layout = app.moment().layout();
    let named = cell.names.iter().all(|name| layout.find(name).is_some()) || pane == Pane::Singles;
    let names = if pane == Pane::Singles {
        [
            cell.names[0],
            layout
                .statuses()
                .nth(column)
                .map_or("", |status| layout.status_name(status)),
        ]
    } else {
        cell.names
    };
    Selection {
        group: layout.find(cell.names[0]),
        cell: names
            .iter()
            .filter(|_| named)
            .map(|&name| name.into())
            .collect(),
        ..selection
    }
}

/// A heatmap's selected cell.
struct Chosen<'a> {
    cursor: [usize; 2],
    names: [&'a str; 2],
    value: f64,
}

fn pair_status(pane: Pane) -> PairStatus {
    PairStatus::ALL[pane as usize - Pane::Ss as usize]
}

/// A heatmap with the model's rows and columns.
fn couples(layout: &Layout, title: impl Into<String>, values: Vec<f64>) -> Heatmap {
    let [rows, columns] = [layout.rows(), layout.columns()]
        .map(|side| layout.names(side).into_iter().map(String::from).collect());
    let axes = if layout.same_sex {
        ["group", "partner's group"]
    } else {
        ["male group", "female group"]
    };
    Heatmap {
        title: title.into(),
        axes: axes.map(String::from),
        rows,
        columns,
        values,
        ..Heatmap::default()
    }
}

/// The cursor for a cell given by names.
pub fn locate(app: &App, pane: Pane, names: &[String]) -> [usize; 2] {
    let Body::Figure(Figure::Heatmap(map)) = content(app, pane).body else {
        return app.screen.cursors[pane as usize];
    };
    let layout = app.moment().layout();
    let columns = if pane == Pane::Singles {
        layout
            .statuses()
            .map(|status| layout.status_name(status).into())
            .collect()
    } else {
        map.columns
    };
    [(0, map.rows), (1, columns)].map(|(axis, labels)| {
        labels
            .iter()
            .position(|label| Some(label) == names.get(axis))
            .unwrap_or(0)
    })
}

/// The pane that has the focus when a view is chosen.
pub fn first_of(view: View) -> Pane {
    match view {
        View::Dashboard | View::Mixing => Pane::P,
        View::Charts | View::Presenter => Pane::Infected,
        View::Parameters => Pane::Parameters,
        View::Distributions => Pane::Partners,
        View::Spread => Pane::PairMean,
        View::Compare => Pane::Verdict,
        View::Sweep => Pane::Sweep,
    }
}

/// The figures of the panes on screen.
pub fn figures(app: &App) -> Vec<Figure> {
    let shown: Vec<_> = app.screen.places.iter().map(|place| place.pane).collect();
    let chart_instead = |pane: Pane| {
        if pane == Pane::Trends && !shown.contains(&Pane::Infected) {
            Pane::Infected
        } else {
            pane
        }
    };
    shown
        .iter()
        .filter_map(|&pane| {
            if let Body::Figure(figure) = content(app, chart_instead(pane)).body {
                Some(figure)
            } else {
                None
            }
        })
        .collect()
}
