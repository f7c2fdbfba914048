//! Where the user is: the view, the focused pane, its cursor, and anything open on top.

mod navigation;

use crate::engine::PersonNumber;
use crate::model::KindId;
use std::ops::Range;

use ratatui::layout::Rect;

pub use self::navigation::lead_pane;
use super::overlay::Overlay;
use super::prompt::{Prompt, PromptPurpose};
use crate::scenario::{ChartSettings, Error, Pane, View};

/// A row and a column.
pub type Cursor = [usize; 2];

/// A person, and which of their infections is meant.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct SelectedPerson {
    pub person: PersonNumber,
    /// An index among the run's cases. `None` is whichever is their latest.
    pub case: Option<usize>,
}

/// A pane, and where it is on screen.
#[derive(Clone, Copy, Debug)]
pub struct PlacedPane {
    pub pane: Pane,
    pub area: Rect,
}

/// The area in which a pane drew rows and columns, and which of them it drew.
#[derive(Clone, Debug)]
pub struct ClickableGrid {
    pub area: Rect,
    pub rows: Range<usize>,
    pub columns: Range<usize>,
}

/// The text under the timeline, which stays until the next key.
pub struct Message {
    pub text: String,
    pub is_warning: bool,
}

/// What the user is looking at, and where things were last drawn.
#[allow(clippy::struct_excessive_bools, reason = "each is a toggle of its own")]
pub struct Screen {
    pub view: View,
    pub focus: Pane,
    pub zoomed: bool,
    /// Whether a grid too large for its pane is condensed, and not scrolled.
    pub overview: bool,
    /// The kind of partnership that the grids show, or `None` for all together.
    pub kind: Option<KindId>,
    pub mouse: bool,
    pub highlighted: Option<Pane>,
    /// The pane that the presenter view shows beside the main chart.
    pub featured: Pane,
    pub caption_hidden: bool,
    /// Whether F5 has been pressed since the last Esc. A clicker's play button sends the two in
    /// turn.
    pub clicker_sent_f5: bool,
    pub charting: ChartSettings,
    /// The list of parameters shows only those that contain all these words.
    pub parameter_filter: String,
    /// Each pane's cursor, or `None` until it has been moved.
    pub cursors: [Option<Cursor>; Pane::ALL.len()],
    pub overlay: Option<Overlay>,
    pub prompt: Option<Prompt>,
    pub message: Option<Message>,
    /// The panes of the last frame.
    pub places: Vec<PlacedPane>,
    /// The grids and lists of the last frame, so that a click can be traced to a cell.
    pub cells: Vec<(Pane, ClickableGrid)>,
    /// The timeline's bar in the last frame.
    pub timeline: Rect,
    /// Whoever is selected, in the people and in the transmission tree alike.
    pub selected_person: Option<SelectedPerson>,
}

impl Screen {
    pub fn new(charting: ChartSettings) -> Self {
        Self {
            view: View::Dashboard,
            kind: None,
            focus: Pane::P,
            zoomed: false,
            overview: true,
            mouse: true,
            highlighted: None,
            featured: Pane::Infected,
            caption_hidden: false,
            clicker_sent_f5: false,
            charting,
            parameter_filter: String::new(),
            cursors: [None; Pane::ALL.len()],
            overlay: None,
            prompt: None,
            message: None,
            places: Vec::new(),
            cells: Vec::new(),
            timeline: Rect::ZERO,
            selected_person: None,
        }
    }

    pub fn area_of(&self, pane: Pane) -> Option<Rect> {
        self.places
            .iter()
            .find(|place| place.pane == pane)
            .map(|place| place.area)
    }

    pub fn shows(&self, pane: Pane) -> bool {
        self.area_of(pane).is_some()
    }

    /// The cursor of `pane`, kept within `extent` rows and columns.
    pub fn cursor(&self, pane: Pane, extent: [usize; 2]) -> Cursor {
        let cursor = self.cursors[pane as usize].unwrap_or_default();
        [0, 1].map(|axis| cursor[axis].min(extent[axis].saturating_sub(1)))
    }

    pub fn say(&mut self, text: impl Into<String>) {
        self.message = Some(Message {
            text: text.into(),
            is_warning: false,
        });
    }

    pub fn warn(&mut self, text: impl Into<String>) {
        self.message = Some(Message {
            text: text.into(),
            is_warning: true,
        });
    }

    /// Shows the error of an action that failed.
    pub fn report(&mut self, result: Result<(), Error>) {
        if let Err(error) = result {
            self.warn(error.brief());
        }
    }

    /// Opens the prompt for a command that begins with `text`.
    pub fn ask(&mut self, text: &str) {
        self.prompt = Some(Prompt::new(PromptPurpose::Command, text));
    }

    /// Puts pasted text into the prompt, or opens the prompt if the text is a command. Pasted text never
    /// acts as keys.
    pub fn paste(&mut self, text: &str) {
        let text = text.trim();
        if let Some(prompt) = &mut self.prompt {
            prompt.paste(text);
        } else if let Some(command) = text.strip_prefix(':') {
            self.overlay = None;
            self.ask(command);
        } else {
            self.say("To paste, first press : for a command or Enter for a value.");
        }
    }
}
