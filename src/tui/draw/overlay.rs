//! Drawing the help and the pickers.

use ratatui::layout::{Margin, Rect};
use ratatui::style::Style;

use super::canvas::{Canvas, take_left, take_top};
use crate::tui::state::{Overlay, OverlayItem, OverlayMode};

const COLUMN_WIDTH: u16 = 66;
const NAME_WIDTH: u16 = 24;

/// One line of the help or the picker.
enum OverlayLine<'a> {
    Heading(&'a str),
    /// An item, with its index among those that match the search.
    Item(usize, &'a OverlayItem),
    Gap,
}

fn entries(overlay: &Overlay) -> Vec<OverlayLine<'_>> {
    let mut entries = Vec::new();
    let mut task = "";
    for (index, item) in overlay.found().into_iter().enumerate() {
        if item.task != task {
            entries.extend(
                (index > 0 && overlay.mode == OverlayMode::Help).then_some(OverlayLine::Gap),
            );
            entries.push(OverlayLine::Heading(item.task));
            task = item.task;
        }
        entries.push(OverlayLine::Item(index, item));
    }
    entries
}

fn help_columns(screen: Rect) -> usize {
    usize::from(screen.width / COLUMN_WIDTH).clamp(1, 3)
}

/// The furthest that the help can be scrolled.
pub fn last_help_line(help: &Overlay, screen: Rect) -> usize {
    entries(help)
        .len()
        .div_ceil(help_columns(screen))
        .saturating_sub(usize::from(screen.height) - 1)
}

pub fn draw(canvas: &mut Canvas, overlay: &Overlay, screen: Rect) {
    let mut area = screen;
    let heading = take_top(&mut area, 1);
    let mut area = area.inner(Margin::new(1, 0));
    let entries = entries(overlay);
    let search = overlay
        .query
        .as_ref()
        .map_or("/ searches".into(), |query| format!("with \"{query}\""));
    let title = match overlay.mode {
        OverlayMode::Picker => format!("Scenarios: {search}, Enter opens, Esc closes"),
        OverlayMode::Views => format!("Views: {search}, Enter shows, Esc closes"),
        OverlayMode::Help if overlay.line < last_help_line(overlay, screen) => {
            format!("Help: {search}, ↓ for more, Esc closes")
        }
        OverlayMode::Help => format!("Help: {search}, Esc closes"),
    };
    canvas.heading(heading, &title, canvas.theme.accent(), true);
    if entries.is_empty() {
        canvas.left(area, "Nothing has those words.", Style::new());
    } else if overlay.mode != OverlayMode::Help {
        let height = usize::from(area.height);
        let chosen = entries
            .iter()
            .position(
                |entry| matches!(entry, OverlayLine::Item(index, _) if *index == overlay.line),
            )
            .unwrap_or(0);
        let first = chosen
            .saturating_sub(height / 2)
            .min(entries.len().saturating_sub(height));
        column(canvas, area, &entries[first..], Some(overlay.line));
    } else {
        let columns = help_columns(screen);
        let width = area.width / columns as u16;
        for entries in entries.chunks(entries.len().div_ceil(columns)) {
            column(
                canvas,
                take_left(&mut area, width),
                &entries[overlay.line.min(entries.len())..],
                None,
            );
        }
    }
}

fn column(canvas: &mut Canvas, mut area: Rect, entries: &[OverlayLine<'_>], chosen: Option<usize>) {
    for entry in entries {
        let mut row = take_top(&mut area, 1);
        match entry {
            OverlayLine::Gap => {}
            OverlayLine::Heading(task) => _ = canvas.left(row, task, canvas.theme.accent()),
            OverlayLine::Item(index, item) => {
                let (marker, style) = if Some(*index) == chosen {
                    ('›', Style::new().reversed())
                } else {
                    (' ', Style::new())
                };
                canvas.fill(row, ' ', style);
                canvas.left(
                    take_left(&mut row, NAME_WIDTH),
                    &format!("{marker}{}", item.name),
                    style.bold(),
                );
                canvas.left(row, &item.meaning, style);
            }
        }
    }
}
