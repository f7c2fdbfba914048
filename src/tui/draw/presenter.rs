//! The large figures of the presenter view.

use ratatui::layout::Rect;
use ratatui::style::Style;

use super::canvas::{Canvas, take_left, take_top};
use crate::export::LineRole;
use crate::model::Observable;
use crate::scenario::Pane;
use crate::text::compact;
use crate::tui::state::App;
use crate::tui::theme::GlyphSet;

/// The large form of a character, 3 pixels wide and 5 high. Each octal digit is one row.
fn dots(c: char) -> u16 {
    const DIGITS: [u16; 10] = [
        0o75557, 0o26227, 0o71747, 0o71317, 0o55711, 0o74717, 0o74757, 0o71111, 0o75757, 0o75717,
    ];
    match c {
        '0'..='9' => DIGITS[c as usize - '0' as usize],
        '.' => 0o00002,
        'k' => 0o45655,
        'M' => 0o57755,
        'G' => 0o74557,
        'T' => 0o72222,
        _ => 0o00700,
    }
}

/// How many rows of `area` the large figures get. They get fewer beside a pane that needs the
/// height.
pub fn rows(app: &App, area: Rect) -> u16 {
    let needs_room = matches!(
        app.screen.featured,
        Pane::People | Pane::Verdict | Pane::Statuses | Pane::Tree
    );
    match area.height.saturating_sub(if needs_room { 14 } else { 0 }) {
        28.. if area.width >= 130 => 8,
        14.. if area.width >= 72 => 4,
        _ => 0,
    }
}

pub fn draw(canvas: &mut Canvas, app: &App, mut area: Rect) {
    let theme = canvas.theme;
    let setup = app.setup();
    let large = area.height > 4;
    let count = |name: &str| {
        compact(
            Observable::parse(name, app.layout())
                .map_or(0.0, |it| app.moment().observe(&it).round()),
            5,
        )
    };
    let decimals = (2.0 - app.playhead.span().log10().floor()).clamp(0.0, 3.0) as usize;
    let time = if app.horizon() < 1e5 {
        format!("{:.decimals$}", app.moment().time)
    } else {
        compact(app.moment().time.round(), 5)
    };
    let prevalence = Observable::parse("prevalence", app.layout())
        .ok()
        .filter(|_| app.screen.charting.plot.split(',').next() == Some("prevalence"));
    let (name, infected) = match prevalence {
        Some(share) => (
            "% infected",
            format!("{:.1}", 100.0 * app.moment().observe(&share)),
        ),
        None => ("infected", count("infected")),
    };
    let figures = [
        (&*setup.unit, time, theme.accent()),
        (name, infected, theme.role_style(LineRole::Main)),
        ("pairs", count("pairs"), Style::new()),
    ];
    take_top(&mut area, large.into());
    let width = area.width / 3;
    for (label, text, style) in figures
        .iter()
        .filter(|_| area.height > 0)
        .cloned()
        .collect::<Vec<_>>()
    {
        let mut cell = take_left(&mut area, width);
        canvas.left(take_top(&mut cell, 1), label, style.bold());
        if theme.glyphs == GlyphSet::Ascii && !large {
            canvas.left(cell, &text, style.bold());
            continue;
        }
        for c in text.chars() {
            let glyph = take_left(&mut cell, if large { 8 } else { 4 });
            let lit = |row: u16, column: u16| {
                row < 5 && column < 3 && dots(c) >> (14 - 3 * row - column) & 1 == 1
            };
            for at in glyph.positions() {
                let x = at.x - glyph.x;
                let y = at.y - glyph.y;
                let halves = if large {
                    [lit(y, x / 2); 2]
                } else {
                    [lit(2 * y, x), lit(2 * y + 1, x)]
                };
                canvas.put(
                    at.x,
                    at.y,
                    [' ', '▀', '▄', '█'][usize::from(halves[0]) + 2 * usize::from(halves[1])],
                    style,
                );
            }
        }
    }
}
