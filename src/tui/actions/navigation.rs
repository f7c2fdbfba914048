//! Moving the cursor and the focus, by key or by mouse.

use crossterm::event::MouseEventKind;
use ratatui::layout::Position;

use super::{filter, playing, refresh};
use crate::playback::Task;
use crate::scenario::{Pane, View};
use crate::text::round_to;
use crate::tui::panes::{self, Body};
use crate::tui::state::App;

pub fn back_out(app: &mut App) {
    if app.studies.fit.is_busy() {
        app.studies.fit.cancel();
        app.screen
            .say("The fit is cancelled, and nothing has changed.");
    } else if app.studies.report.is_busy() {
        app.studies.report.cancel();
        app.screen
            .say("The report is cancelled, and no file is written.");
    } else if app.screen.shows(Pane::Parameters) && !app.screen.parameter_filter.is_empty() {
        filter::set(app, "");
    } else {
        app.screen.back_out();
    }
}

/// Moves the cursor by `step` rows and columns. At the pane's edge, it moves the focus to the next
/// pane.
pub fn move_by(app: &mut App, step: [isize; 2]) {
    if !move_cursor(app, step) && !app.screen.zoomed {
        app.screen.focus_neighbour(step);
    }
}

/// Moves the cursor within the focused pane. Returns `false` if it is at the edge.
pub fn move_cursor(app: &mut App, step: [isize; 2]) -> bool {
    let pane = app.screen.focus;
    let content = panes::content(app, pane);
    if let Body::People(people) = &content.body {
        let next = people.step(step);
        app.screen.selected_person = next.or(app.screen.selected_person);
        return next.is_some();
    }
    let moved = content.step(app.screen.cursor(pane, content.extent()), step);
    if moved.is_some() {
        app.screen.cursors[pane as usize] = moved;
    }
    moved.is_some()
}

/// Acts on a click, a drag or a turn of the wheel.
pub fn point(app: &mut App, action: MouseEventKind, at: Position) {
    let bar = app.screen.timeline;
    let pane = app.screen.pane_at(at);
    let is_on_bar =
        bar.contains(at) || matches!(action, MouseEventKind::Drag(_)) && at.y.abs_diff(bar.y) <= 1;
    match (action, pane) {
        _ if app.screen.overlay.is_some() || app.screen.prompt.is_some() => return,
        (MouseEventKind::Down(_) | MouseEventKind::Drag(_), _) if is_on_bar => {
            let share = f64::from(at.x.saturating_sub(bar.x)) / f64::from(bar.width.max(2) - 1);
            let time = (app.playhead.start() + round_to(share * app.playhead.span(), 3))
                .min(app.horizon());
            playing::travel(app, |playhead| playhead.seek(time));
        }
        (MouseEventKind::ScrollUp | MouseEventKind::ScrollDown, Some(pane)) => {
            app.screen.focus = pane;
            move_cursor(
                app,
                [
                    if action == MouseEventKind::ScrollUp {
                        -1
                    } else {
                        1
                    },
                    0,
                ],
            );
        }
        (MouseEventKind::Down(_), Some(pane)) => click(app, pane, at),
        _ => return,
    }
    app.screen.message = None;
    refresh::refresh(app);
}

/// Focuses `pane`, and selects the cell or the person that is drawn at this position.
fn click(app: &mut App, pane: Pane, at: Position) {
    app.screen.click(pane, at);
    if let Body::People(people) = panes::content(app, pane).body
        && let Some(place) = app.screen.cursors[pane as usize].take()
    {
        app.screen.selected_person = people.nearest_to(place);
    }
}

/// Turns to the charts, unless the main chart is on screen already.
pub fn show_charts(app: &mut App) {
    if !app.screen.shows(Pane::Infected) {
        app.screen.choose_view(View::Charts);
        app.screen.zoomed =
            app.screen.area_of(app.screen.focus).is_none() && app.plotted().len() > 1;
    }
}

/// Steps the grids through the kinds of partnership, and back to all together.
pub fn next_kind(app: &mut App) {
    let layout = app.layout();
    if layout.kind_count() == 1 {
        return app
            .screen
            .say("This scenario has only one kind of partnership.");
    }
    let next = layout
        .kinds()
        .nth(app.shown_kind().map_or(0, |kind| kind.index() + 1));
    let shown = next.map_or("all kinds of partnership together".into(), |kind| {
        format!("{} partnerships", layout.kind_name(kind))
    });
    app.screen.kind = next;
    app.screen.say(format!("Showing {shown}."));
}
