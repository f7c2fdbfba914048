//! Where the user is: the view, the focused pane, its cursor, and any overlay.

use std::ops::Range;
use std::path::PathBuf;

use crossterm::event::MouseEventKind;
use ratatui::layout::{Position, Rect};

use super::{App, Prompt};
use crate::scenario::{Error, Highlight, Pane, View};
use crate::text::round_to;
use crate::tui::panes;

pub enum Overlay {
    Help,
    /// Each item's name, description and path.
    Picker(Vec<(String, String, PathBuf)>),
}

/// Where a pane was last drawn.
#[derive(Clone, Debug)]
pub struct Placed {
    pub pane: Pane,
    pub area: Rect,
    /// The part of it that shows rows and columns, and which ones.
    pub cells: Option<(Rect, [Range<usize>; 2])>,
}

#[allow(clippy::struct_excessive_bools, reason = "each is a toggle of its own")]
pub struct Screen {
    pub view: View,
    pub focus: Pane,
    pub zoomed: bool,
    /// Whether a grid too large for its pane is condensed, and not scrolled.
    pub overview: bool,
    pub mouse: bool,
    pub highlighted: Option<Pane>,
    /// The pane that the presenter view shows beside the chart of the infected.
    pub featured: Pane,
    pub caption_hidden: bool,
    /// If so, the next Esc is the same button again.
    pub clicker_sent_f5: bool,
    /// A row and column for each pane.
    pub cursors: [[usize; 2]; Pane::ALL.len()],
    /// With its selected or first line.
    pub overlay: Option<(Overlay, usize)>,
    pub prompt: Option<Prompt>,
    /// With whether it is a warning.
    pub message: Option<(String, bool)>,
    pub places: Vec<Placed>,
    pub timeline: Rect,
}

impl Screen {
    pub(super) fn new() -> Self {
        Self {
            view: View::Dashboard,
            focus: Pane::P,
            zoomed: false,
            overview: true,
            mouse: true,
            highlighted: None,
            featured: Pane::Infected,
            caption_hidden: false,
            clicker_sent_f5: false,
            cursors: [[0; 2]; Pane::ALL.len()],
            overlay: None,
            prompt: None,
            message: None,
            places: Vec::new(),
            timeline: Rect::ZERO,
        }
    }

    /// Whether any of `panes` is on screen.
    pub fn shows(&self, panes: &[Pane]) -> bool {
        self.places.iter().any(|place| panes.contains(&place.pane))
    }

    /// Kept inside `extent` rows and columns.
    pub fn cursor(&self, pane: Pane, extent: [usize; 2]) -> [usize; 2] {
        [0, 1].map(|axis| self.cursors[pane as usize][axis].min(extent[axis].saturating_sub(1)))
    }
}

impl App {
    pub(super) fn choose_view(&mut self, view: View) {
        if view == View::Presenter && self.screen.view != view {
            self.screen.featured = self.screen.focus;
        } else if view != self.screen.view {
            self.screen.focus = panes::first_of(view);
        }
        self.screen.view = view;
        self.screen.zoomed = false;
        self.screen.highlighted = None;
    }

    /// Arranges the screen for a cue.
    pub(super) fn stage(&mut self, view: Option<View>, highlight: Option<&Highlight>) {
        view.inspect(|&view| self.choose_view(view));
        self.screen.highlighted = highlight.map(|it| it.pane);
        self.screen.caption_hidden = false;
        self.screen.message = None;
        if view.is_some() {
            self.screen.featured = Pane::Infected;
        }
        if let Some(&Highlight { pane, ref cell }) = highlight {
            self.screen.focus = pane;
            self.screen.featured = pane;
            self.screen.cursors[pane as usize] = panes::locate(self, pane, cell);
        }
    }

    pub(super) fn back_out(&mut self) {
        let screen = &mut self.screen;
        if screen.zoomed {
            screen.zoomed = false;
        } else if screen.view == View::Presenter {
            // A stray Esc must not end a lecture's layout; a digit leaves it.
        } else if screen.highlighted.take().is_none() {
            screen.caption_hidden |= screen.view == View::Dashboard;
            self.choose_view(View::Dashboard);
        }
    }

    pub(super) fn toggle_mouse(&mut self) {
        self.screen.mouse ^= true;
        self.say(if self.screen.mouse {
            "The mouse selects and scrubs."
        } else {
            "The mouse is the terminal's, so text can be copied."
        });
    }

    pub(super) fn next_pane(&mut self, forward: bool) {
        let places = &self.screen.places;
        let at = places
            .iter()
            .take_while(|place| place.pane != self.screen.focus)
            .count();
        let next = places.iter().cycle().nth(
            at + if forward {
                1
            } else {
                places.len().saturating_sub(1)
            },
        );
        self.screen.focus = next.map_or(self.screen.focus, |place| place.pane);
    }

    /// Moves the cursor by rows and columns, or off the pane's edge to its neighbour.
    pub(super) fn travel(&mut self, step: [isize; 2]) {
        if self.move_cursor(step) || self.screen.zoomed {
            return;
        }
        let Some(from) = self
            .screen
            .places
            .iter()
            .find(|place| place.pane == self.screen.focus)
            .map(|place| place.area)
        else {
            return;
        };
        let beside = |place: &&Placed| match step {
            [0, _] if place.area.y >= from.bottom() || place.area.bottom() <= from.y => false,
            [_, 0] if place.area.x >= from.right() || place.area.right() <= from.x => false,
            [0, -1] => place.area.right() <= from.x,
            [0, _] => place.area.x >= from.right(),
            [-1, _] => place.area.bottom() <= from.y,
            _ => place.area.y >= from.bottom(),
        };
        let nearest = self
            .screen
            .places
            .iter()
            .filter(beside)
            .min_by_key(|place| place.area.x.abs_diff(from.x) + place.area.y.abs_diff(from.y));
        self.screen.focus = nearest.map_or(self.screen.focus, |place| place.pane);
    }

    fn move_cursor(&mut self, step: [isize; 2]) -> bool {
        let pane = self.screen.focus;
        let extent = panes::content(self, self.screen.focus).extent();
        let cursor = self.screen.cursor(pane, extent);
        let moved = [0, 1].map(|axis| cursor[axis].wrapping_add_signed(step[axis]));
        let inside = moved[0] < extent[0] && moved[1] < extent[1];
        self.screen.cursors[pane as usize] = if inside { moved } else { cursor };
        inside
    }

    pub fn point(&mut self, kind: MouseEventKind, at: Position) {
        let bar = self.screen.timeline;
        let place = self
            .screen
            .places
            .iter()
            .find(|place| place.area.contains(at))
            .cloned();
        let on_bar = bar.contains(at)
            || matches!(kind, MouseEventKind::Drag(_)) && at.y.abs_diff(bar.y) <= 1;
        match (kind, place) {
            _ if self.screen.overlay.is_some() || self.screen.prompt.is_some() => return,
            (MouseEventKind::Down(_) | MouseEventKind::Drag(_), _) if on_bar => {
                let share = f64::from(at.x.saturating_sub(bar.x)) / f64::from(bar.width.max(2) - 1);
                self.seek(round_to(share * self.horizon(), 3).min(self.horizon()));
            }
            (MouseEventKind::ScrollUp | MouseEventKind::ScrollDown, Some(place)) => {
                self.screen.focus = place.pane;
                self.move_cursor([
                    if kind == MouseEventKind::ScrollUp {
                        -1
                    } else {
                        1
                    },
                    0,
                ]);
            }
            (MouseEventKind::Down(_), Some(place)) => {
                self.screen.focus = place.pane;
                if let Some((area, [rows, columns])) =
                    place.cells.filter(|(area, _)| area.contains(at))
                {
                    let along = |range: Range<usize>, offset: u16, size: u16| {
                        range.start + range.len() * usize::from(offset) / usize::from(size)
                    };
                    self.screen.cursors[place.pane as usize] = [
                        along(rows, at.y - area.y, area.height),
                        along(columns, at.x - area.x, area.width),
                    ];
                }
            }
            _ => return,
        }
        self.screen.message = None;
        self.refresh();
    }

    /// Gives a key to the overlay.
    pub(super) fn browse(
        &mut self,
        (overlay, line): (Overlay, usize),
        key: &str,
    ) -> Result<(), Error> {
        let line = match (key, &overlay) {
            ("Enter", Overlay::Picker(items)) => {
                return items
                    .get(line)
                    .map_or(Ok(()), |item| self.open_another(item.2.clone()));
            }
            ("Esc" | "q" | "?" | "p" | "Enter", _) => return Ok(()),
            ("Down" | "j" | "Tab", _) => line + 1,
            ("Up" | "k", _) => line.saturating_sub(1),
            ("PageDown" | "Space", _) => line + 15,
            ("PageUp", _) => line.saturating_sub(15),
            _ => line,
        };
        let last = if let Overlay::Picker(items) = &overlay {
            items.len() - 1
        } else {
            usize::MAX
        };
        self.screen.overlay = Some((overlay, line.min(last)));
        Ok(())
    }
}
