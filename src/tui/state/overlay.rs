//! The help, and the pickers of scenarios and views: lists that cover the screen, and can be scrolled and searched.

use std::path::PathBuf;

use crate::scenario::View;

/// The lines that `PageDown` and `PageUp` move by.
const PAGE: usize = 15;

/// What is to happen after an overlay has had a key.
pub enum OverlayOutcome {
    StayOpen,
    Close,
    /// Close, and open this scenario.
    Open(PathBuf),
    /// Close, and turn to this view.
    Show(View),
}

/// A line of the help or of the picker.
pub struct OverlayItem {
    /// The heading that it comes under.
    pub task: &'static str,
    pub name: String,
    pub meaning: String,
    /// The scenario that the item opens, in the picker.
    pub path: PathBuf,
}

/// Which list an overlay shows.
#[derive(Clone, Copy, PartialEq)]
pub enum OverlayMode {
    Help,
    Picker,
    Views,
}

/// The help or the picker, while it is open.
pub struct Overlay {
    pub mode: OverlayMode,
    pub items: Vec<OverlayItem>,
    /// In a picker, the index of the selected item among those found. In the help, the first line
    /// shown.
    pub line: usize,
    /// What is being searched for, once `/` has been pressed.
    pub query: Option<String>,
}

impl Overlay {
    pub fn new(mode: OverlayMode, items: Vec<OverlayItem>, line: usize) -> Self {
        Self {
            mode,
            items,
            line,
            query: None,
        }
    }

    /// The items that contain every word of the query.
    pub fn found(&self) -> Vec<&OverlayItem> {
        let query = self.query.as_deref().unwrap_or("").to_lowercase();
        let matches = |item: &&OverlayItem| {
            let text = format!("{} {} {}", item.task, item.name, item.meaning).to_lowercase();
            query.split(' ').all(|word| text.contains(word))
        };
        self.items.iter().filter(matches).collect()
    }

    /// Acts on a key, given by its name in the table of keys.
    pub fn press(&mut self, key: &str) -> OverlayOutcome {
        let typed = if key == "Space" { " " } else { key };
        match (key, &mut self.query) {
            ("Enter", _) if self.mode == OverlayMode::Picker => {
                let chosen = self.found().get(self.line).map(|item| item.path.clone());
                return chosen.map_or(OverlayOutcome::Close, OverlayOutcome::Open);
            }
            ("Enter", _) if self.mode == OverlayMode::Views => {
                let chosen = self
                    .found()
                    .get(self.line)
                    .and_then(|item| View::named(&item.name));
                return chosen.map_or(OverlayOutcome::Close, OverlayOutcome::Show);
            }
            ("Backspace", Some(query)) => _ = query.pop(),
            (_, Some(query)) if typed.chars().count() == 1 => {
                query.push_str(typed);
                self.line = 0;
            }
            ("Esc" | "q" | "?" | "p" | "V" | "Enter", _) => return OverlayOutcome::Close,
            ("/", query) => *query = Some(String::new()),
            ("Down" | "j" | "Tab", _) => self.line += 1,
            ("Up" | "k", _) => self.line = self.line.saturating_sub(1),
            ("PageDown" | "Space", _) => self.line += PAGE,
            ("PageUp", _) => self.line = self.line.saturating_sub(PAGE),
            _ => {}
        }
        if self.mode != OverlayMode::Help {
            self.line = self.line.min(self.found().len().saturating_sub(1));
        }
        OverlayOutcome::StayOpen
    }
}
