//! Moving between views and panes.

use std::ops::Range;

use ratatui::layout::Position;

use super::{PlacedPane, Screen};
use crate::scenario::{Pane, TimelineEntry, View};

/// The pane that leads a view, and has the focus when the view is chosen.
pub fn lead_pane(view: View) -> Pane {
    match view {
        View::Dashboard | View::Mixing => Pane::P,
        View::Charts | View::Presenter => Pane::Infected,
        View::Parameters => Pane::Parameters,
        View::Distributions => Pane::Partners,
        View::Spread => Pane::PairMean,
        View::Compare => Pane::Verdict,
        View::Sweep => Pane::Sweep,
        View::People => Pane::People,
        View::Statuses => Pane::Statuses,
        View::Tree => Pane::Tree,
        View::Cases => Pane::SecondaryCases,
        View::Couples => Pane::Observed,
        View::Branches => Pane::Branches,
        View::Sensitivity => Pane::Tornado,
        View::Cues => Pane::Cues,
        View::Partnerships => Pane::Targets,
        View::Uncertainty => Pane::Ranges,
    }
}

impl Screen {
    pub fn choose_view(&mut self, view: View) {
        if view == View::Presenter && self.view != view {
            self.featured = self.focus;
        } else if view != self.view {
            self.focus = lead_pane(view);
        }
        self.view = view;
        self.zoomed = false;
        self.highlighted = None;
    }

    pub fn toggle_mouse(&mut self) {
        self.mouse ^= true;
        self.say(if self.mouse {
            "The mouse selects and scrubs."
        } else {
            "The mouse is the terminal's, so text can be copied."
        });
    }

    pub fn next_pane(&mut self, forward: bool) {
        let places = &self.places;
        let at = places
            .iter()
            .position(|place| place.pane == self.focus)
            .unwrap_or(0);
        let steps = if forward {
            1
        } else {
            places.len().saturating_sub(1)
        };
        if let Some(next) = places.iter().cycle().nth(at + steps) {
            self.focus = next.pane;
        }
    }

    /// Focuses `pane`, and moves its cursor to any cell that was drawn at this position.
    pub fn click(&mut self, pane: Pane, at: Position) {
        self.focus = pane;
        if let Some((_, cells)) = self.cells.iter().find(|(_, cells)| cells.area.contains(at)) {
            let along = |range: &Range<usize>, offset: u16, size: u16| {
                range.start + range.len() * usize::from(offset) / usize::from(size)
            };
            let row = along(&cells.rows, at.y - cells.area.y, cells.area.height);
            self.cursors[pane as usize] = Some([
                row,
                along(&cells.columns, at.x - cells.area.x, cells.area.width),
            ]);
        }
    }

    pub fn pane_at(&self, at: Position) -> Option<Pane> {
        let place = self.places.iter().find(|place| place.area.contains(at));
        place.map(|place| place.pane)
    }

    /// Focuses the nearest pane in the direction of `step`, which is in rows and columns.
    pub fn focus_neighbour(&mut self, step: [isize; 2]) {
        let Some(from) = self.area_of(self.focus) else {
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
        if let Some(nearest) = self.places.iter().filter(is_beside).min_by_key(distance) {
            self.focus = nearest.pane;
        }
    }

    /// Takes one step back, as Esc does: from a zoom, a selected person, a highlight, or to the dashboard.
    pub fn back_out(&mut self) {
        if self.zoomed {
            self.zoomed = false;
        } else if matches!(self.focus, Pane::People | Pane::Tree) && self.selected_person.is_some()
        {
            self.selected_person = None;
        } else if self.view == View::Presenter {
            // A stray Esc must not end a lecture's layout; a digit leaves it.
        } else if self.highlighted.take().is_none() {
            self.caption_hidden |= self.view == View::Dashboard;
            self.choose_view(View::Dashboard);
        }
    }

    /// Takes on the view and the chart's settings that a cue gives.
    pub fn arrange_for(&mut self, cue: &TimelineEntry) {
        if let Some(view) = cue.view {
            self.choose_view(view);
            self.featured = Pane::Infected;
        }
        self.caption_hidden = false;
        self.message = None;
        if let Some(plot) = &cue.plot {
            self.charting.plot.clone_from(plot);
        }
        self.charting.log = cue.log.unwrap_or(self.charting.log);
        self.highlighted = None;
    }

    /// Draws the eye to `pane`, as a cue does.
    pub fn highlight(&mut self, pane: Pane) {
        self.highlighted = Some(pane);
        self.focus = pane;
        self.featured = pane;
    }
}
