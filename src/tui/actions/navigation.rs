//! Moving between views, panes and cells, by key, by mouse or on a cue.

use crossterm::event::MouseEventKind;
use ratatui::layout::Position;

use crate::playback::Task;
use crate::scenario::{Pane, View};
use crate::text::round_to;
use crate::tui::panes;
use crate::tui::state::App;

impl App {
    pub(super) fn back_out(&mut self) {
        if self.studies.fit.is_busy() {
            self.studies.fit.cancel();
            self.screen
                .say("The fit is cancelled, and nothing has changed.");
        } else {
            self.screen.back_out();
        }
    }

    /// Moves the cursor by rows and columns, or off the pane's edge to its neighbour.
    pub(super) fn travel(&mut self, step: [isize; 2]) {
        if !self.move_cursor(step) && !self.screen.zoomed {
            self.screen.focus_neighbour(step);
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
        let pane = self.screen.pane_at(at);
        let is_on_bar = bar.contains(at)
            || matches!(action, MouseEventKind::Drag(_)) && at.y.abs_diff(bar.y) <= 1;
        match (action, pane) {
            _ if self.screen.overlay.is_some() || self.screen.prompt.is_some() => return,
            (MouseEventKind::Down(_) | MouseEventKind::Drag(_), _) if is_on_bar => {
                let share = f64::from(at.x.saturating_sub(bar.x)) / f64::from(bar.width.max(2) - 1);
                self.playhead
                    .seek(round_to(share * self.horizon(), 3).min(self.horizon()));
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
            (MouseEventKind::Down(_), Some(pane)) => self.screen.click(pane, at),
            _ => return,
        }
        self.screen.message = None;
        self.refresh();
    }

    /// Turns to the charts, unless the main chart is on screen already.
    pub(super) fn show_charts(&mut self) {
        if !self.screen.shows(Pane::Infected) {
            self.screen.choose_view(View::Charts);
            self.screen.zoomed =
                self.screen.area_of(self.screen.focus).is_none() && self.plotted().len() > 1;
        }
    }
}
