//! One frame: arrange the panes, ask for the studies that they need, and draw.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;

use super::draw::{self, Chrome};
use super::state::{App, OverlayMode, lead_pane};
use super::theme::Theme;
use super::{actions, views};
use crate::scenario::Pane;

pub fn show(app: &mut App, theme: Theme, area: Rect) -> Buffer {
    let Some(chrome) = Chrome::of(app, area) else {
        return draw::too_small(theme, area);
    };
    let places = views::arrange(app, chrome.body);
    let screen = &mut app.screen;
    if !places.iter().any(|place| place.pane == screen.focus) {
        let lead = places
            .iter()
            .find(|place| place.pane == lead_pane(screen.view) || place.pane == Pane::Pairs);
        screen.focus = lead.unwrap_or(&places[0]).pane;
    }
    screen.places = places;

    screen.timeline = chrome.bar;
    if let Some(help) = screen
        .overlay
        .as_mut()
        .filter(|overlay| overlay.mode == OverlayMode::Help)
    {
        help.line = help.line.min(draw::last_help_line(help, area));
    }
    actions::plan_studies(app);
    let drawn = draw::screen(app, &chrome, theme, area);
    app.screen.cells = drawn.cells;
    drawn.buffer
}
