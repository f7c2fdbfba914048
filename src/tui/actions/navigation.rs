//! Moving between views, panes and cells, by key, by mouse or on a cue.

use std::ops::Range;

use crossterm::event::MouseEventKind;
use ratatui::layout::Position;

use crate::playback::Task;
use crate::scenario::{Highlight, Pane, TimelineEntry, View};
use crate::text::round_to;
use crate::tui::panes;
use crate::tui::state::{App, PlacedPane};

impl App {
    pub(super) fn choose_view(&mut self, view: View) {
        let screen = &mut self.screen;
        if view == View::Presenter && screen.view != view {
            screen.featured = screen.focus;
        } else if view != screen.view {
            screen.focus = panes::first_of(view);
        }
        screen.view = view;
        screen.zoomed = false;
        screen.highlighted = None;
    }

    /// Arranges the screen for a cue.
    pub(super) fn stage(&mut self, cue: &TimelineEntry) {
        if let Some(view) = cue.view {
            self.choose_view(view);
            self.screen.featured = Pane::Infected;
        }
        let screen = &mut self.screen;
        screen.highlighted = cue.highlight.as_ref().map(|highlight| highlight.pane);
        screen.caption_hidden = false;
        screen.message = None;
        screen.charting.plot = cue
            .plot
            .clone()
            .unwrap_or(std::mem::take(&mut screen.charting.plot));
        screen.charting.log = cue.log.unwrap_or(screen.charting.log);
        if let Some(Highlight { pane, cell }) = &cue.highlight {
            screen.focus = *pane;
            screen.featured = *pane;
            self.screen.cursors[*pane as usize] = panes::locate(self, *pane, cell);
        }
    }

    pub(super) fn back_out(&mut self) {
        let screen = &mut self.screen;
        if self.studies.fit.is_busy() {
            self.studies.fit.cancel();
            screen.say("The fit is cancelled, and nothing has changed.");
        } else if screen.zoomed {
            screen.zoomed = false;
        } else if screen.focus == Pane::People && screen.cursors[Pane::People as usize].is_some() {
            screen.cursors[Pane::People as usize] = None;
        } else if screen.view == View::Presenter {
            // A stray Esc must not end a lecture's layout; a digit leaves it.
        } else if screen.highlighted.take().is_none() {
            screen.caption_hidden |= screen.view == View::Dashboard;
            self.choose_view(View::Dashboard);
        }
    }

    pub(super) fn toggle_mouse(&mut self) {
        self.screen.mouse ^= true;
        self.screen.say(if self.screen.mouse {
            "The mouse selects and scrubs."
        } else {
            "The mouse is the terminal's, so text can be copied."
        });
    }

    pub(super) fn next_pane(&mut self, forward: bool) {
        let places = &self.screen.places;
        let at = places
            .iter()
            .position(|place| place.pane == self.screen.focus)
            .unwrap_or(0);
        let steps = if forward {
            1
        } else {
            places.len().saturating_sub(1)
        };
        if let Some(next) = places.iter().cycle().nth(at + steps) {
            self.screen.focus = next.pane;
        }
    }

    /// Moves the cursor by rows and columns, or off the pane's edge to its neighbour.
    pub(super) fn travel(&mut self, step: [isize; 2]) {
        if self.move_cursor(step) || self.screen.zoomed {
            return;
        }
        let Some(from) = self.screen.area_of(self.screen.focus) else {
            return;
        };
        let is_beside = |place: &&PlacedPane| match step {
            [0, _] if place.area.y >= from.bottom() || place.area.bottom() <= from.y => false,
            [_, 0] if place.area.x >= from.right() || place.area.right() <= from.x => false,
            [0, -1] => place.area.right() <= from.x,
            [0, _] => place.area.x >= from.right(),
            [-1, _] => place.area.bottom() <= from.y,
            _ => place.area.y >= from.bottom(),
        };
        let distance =
            |place: &&PlacedPane| place.area.x.abs_diff(from.x) + place.area.y.abs_diff(from.y);
        if let Some(nearest) = self
            .screen
            .places
            .iter()
            .filter(is_beside)
            .min_by_key(distance)
        {
            self.screen.focus = nearest.pane;
        }
    }

    /// Returns whether there was anywhere to go.
    fn move_cursor(&mut self, step: [isize; 2]) -> bool {
        let pane = self.screen.focus;
        let content = panes::content(self, pane);
        let moved = content.step(self.screen.cursor(pane, content.extent()), step);
        if moved.is_some() {
            self.screen.cursors[pane as usize] = moved;
        }
        moved.is_some()
    }

    pub fn point(&mut self, action: MouseEventKind, at: Position) {
        let bar = self.screen.timeline;
        let pane = self
            .screen
            .places
            .iter()
            .find(|place| place.area.contains(at))
            .map(|place| place.pane);
        let is_on_bar = bar.contains(at)
            || matches!(action, MouseEventKind::Drag(_)) && at.y.abs_diff(bar.y) <= 1;
        match (action, pane) {
            _ if self.screen.overlay.is_some() || self.screen.prompt.is_some() => return,
            (MouseEventKind::Down(_) | MouseEventKind::Drag(_), _) if is_on_bar => {
                let share = f64::from(at.x.saturating_sub(bar.x)) / f64::from(bar.width.max(2) - 1);
                self.seek(round_to(share * self.horizon(), 3).min(self.horizon()));
            }
            (MouseEventKind::ScrollUp | MouseEventKind::ScrollDown, Some(pane)) => {
                self.screen.focus = pane;
                self.move_cursor([
                    if action == MouseEventKind::ScrollUp {
                        -1
                    } else {
                        1
                    },
                    0,
                ]);
            }
            (MouseEventKind::Down(_), Some(pane)) => self.click(pane, at),
            _ => return,
        }
        self.screen.message = None;
        self.refresh();
    }

    fn click(&mut self, pane: Pane, at: Position) {
        let screen = &mut self.screen;
        screen.focus = pane;
        if let Some((_, cells)) = screen
            .cells
            .iter()
            .find(|(_, cells)| cells.area.contains(at))
        {
            let along = |range: &Range<usize>, offset: u16, size: u16| {
                range.start + range.len() * usize::from(offset) / usize::from(size)
            };
            let row = along(&cells.rows, at.y - cells.area.y, cells.area.height);
            screen.cursors[pane as usize] = Some([
                row,
                along(&cells.columns, at.x - cells.area.x, cells.area.width),
            ]);
        }
    }
}
