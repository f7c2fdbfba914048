//! What a pane shows and what its cursor is on, as data.

use super::people_view::PeopleView;
use crate::export::{Chart, Figure, Heatmap};
use crate::model::{GroupId, Layout};
use crate::tui::state::{Cursor, SelectedPerson};

/// What a pane shows, before it is drawn.
pub struct Content {
    pub body: Body,
    /// Short lines under the body.
    pub notes: Vec<StyledText>,
}

/// The main part of a pane.
pub enum Body {
    Figure(Figure),
    Trends(Vec<Sparkline>),
    /// A title, and rows of a name and a value to choose among.
    List(&'static str, Vec<[String; 2]>),
    Text(&'static str, Vec<StyledText>),
    People(PeopleView),
}

/// A quantity's name, its present value, and its course so far.
pub struct Sparkline {
    pub name: String,
    pub value: String,
    pub points: Vec<(f64, f64)>,
}

/// How a piece of text is to stand out.
#[derive(Clone, Copy, PartialEq)]
pub enum TextStyle {
    Plain,
    Strong,
    Faint,
    Warning,
    /// A line of a table, whose spaces are kept.
    Verbatim,
}

/// A paragraph or a line, and its style.
#[derive(Clone)]
pub struct StyledText {
    pub text: String,
    pub style: TextStyle,
}

impl TextStyle {
    pub fn of(self, text: impl Into<String>) -> StyledText {
        StyledText {
            text: text.into(),
            style: self,
        }
    }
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

impl From<Chart> for Content {
    fn from(chart: Chart) -> Self {
        Body::Figure(Figure::Chart(chart)).into()
    }
}

impl Content {
    /// A pane that holds only a sentence, such as why there is nothing to show.
    pub fn notice(title: &'static str, text: impl Into<String>) -> Self {
        Body::Text(title, vec![TextStyle::Plain.of(text)]).into()
    }

    /// Adds notes under the body.
    pub fn noting(mut self, notes: impl IntoIterator<Item = String>) -> Self {
        self.notes
            .extend(notes.into_iter().map(|note| TextStyle::Plain.of(note)));
        self
    }

    /// Adds warnings. They go before the other notes, so that they are the last to be cut for lack
    /// of room.
    pub fn warning(mut self, warnings: impl IntoIterator<Item = String>) -> Self {
        self.notes.splice(
            ..0,
            warnings
                .into_iter()
                .map(|warning| TextStyle::Warning.of(warning)),
        );
        self
    }

    pub fn stale(self, is_stale: bool) -> Self {
        self.warning(is_stale.then(|| "stale: running again".into()))
    }

    pub fn title(&self) -> &str {
        match &self.body {
            Body::Figure(Figure::Chart(chart)) => &chart.title,
            Body::Figure(Figure::Heatmap(map)) => &map.title,
            Body::Figure(Figure::Tornado(tornado)) => &tornado.title,
            Body::Figure(Figure::Diagram(diagram)) => &diagram.title,
            Body::People(people_view) => &people_view.title,
            Body::Trends(_) => "trends",
            Body::List(title, _) | Body::Text(title, _) => title,
        }
    }

    /// How many rows and columns the cursor can move over.
    pub fn extent(&self) -> [usize; 2] {
        match &self.body {
            Body::Figure(Figure::Heatmap(map)) => [map.rows.len(), map.columns.len()],
            Body::Figure(Figure::Diagram(diagram)) => [diagram.arrows.len(), 1],
            Body::List(_, rows) => [rows.len(), 1],
            Body::Text(_, paragraphs) => [paragraphs.len(), 1],

            Body::Figure(Figure::Chart(_) | Figure::Tornado(_))
            | Body::Trends(_)
            | Body::People(_) => [1, 1],
        }
    }

    /// Where a step by rows and columns takes the cursor, unless that is off the edge.
    pub fn step(&self, cursor: Cursor, step: [isize; 2]) -> Option<Cursor> {
        let step = match &self.body {
            Body::Figure(Figure::Diagram(_)) => [step[0] + step[1], 0],
            Body::Figure(Figure::Chart(_) | Figure::Heatmap(_) | Figure::Tornado(_))
            | Body::Trends(_)
            | Body::List(..)
            | Body::People(_)
            | Body::Text(..) => step,
        };
        let extent = self.extent();
        let moved = [0, 1].map(|axis| cursor[axis].wrapping_add_signed(step[axis]));
        (moved[0] < extent[0] && moved[1] < extent[1]).then_some(moved)
    }

    /// The selected cell, if this is a heatmap.
    pub fn chosen(&self, cursor: Cursor) -> Option<SelectedCell<'_>> {
        let Body::Figure(Figure::Heatmap(map)) = &self.body else {
            return None;
        };
        let [row, column] = cursor;
        Some(SelectedCell {
            names: [map.rows.get(row)?, map.columns.get(column)?],
            value: map.values[row * map.columns.len() + column],
        })
    }
}

/// A heatmap's selected cell.
pub struct SelectedCell<'a> {
    pub names: [&'a str; 2],
    pub value: f64,
}

/// What Enter does with a selection.
#[derive(Default)]
pub enum OnEnter {
    /// Asks for a value for the selection's path.
    #[default]
    Edit,
    /// Opens the prompt with the start of a command.
    Ask(String),
    /// Goes to the cue with this index.
    GoToCue(usize),
    /// Selects a person.
    Select(Option<SelectedPerson>),
}

/// What the cursor is on.
#[derive(Default)]
pub struct Selection {
    /// What the selection means, for the line under the timeline.
    pub sentence: String,
    /// The parameter that editing here changes.
    pub path: Option<String>,
    /// The group that `i` would infect.
    pub group: Option<GroupId>,
    /// The names of the selected row and column, as a cue's highlight gives them.
    pub cell: Vec<String>,
    pub on_enter: OnEnter,
}

impl Selection {
    pub fn saying(sentence: impl Into<String>) -> Self {
        Self {
            sentence: sentence.into(),
            ..Self::default()
        }
    }

    pub fn asking(sentence: impl Into<String>, command: &str) -> Self {
        Self {
            on_enter: OnEnter::Ask(command.into()),
            ..Self::saying(sentence)
        }
    }

    /// Adds the selected cell's row and column `names`, if they are groups or statuses of the
    /// model.
    pub fn of_cell(self, names: [&str; 2], layout: &Layout) -> Self {
        let is_named = names
            .iter()
            .all(|name| layout.find(name).is_some() || layout.status_names().contains(name));
        let cell = if is_named {
            names.map(String::from).into()
        } else {
            Vec::new()
        };
        Self {
            group: layout.find(names[0]),
            cell,
            ..self
        }
    }
}

pub const NO_PAIRS: &str = "No two groups can pair.";

pub fn owned(names: Vec<&str>) -> Vec<String> {
    names.into_iter().map(String::from).collect()
}

/// A heatmap with a value for each couple of groups.
pub fn by_couple(layout: &Layout, title: impl Into<String>, values: Vec<f64>) -> Heatmap {
    let axes = if layout.same_sex {
        ["group", "partner's group"]
    } else {
        ["male group", "female group"]
    };
    Heatmap {
        title: title.into(),
        axes: axes.map(String::from),
        rows: owned(layout.names(layout.rows())),
        columns: owned(layout.names(layout.columns())),
        values,
        ..Heatmap::default()
    }
}
