//! The help and the scenario picker.

use ratatui::layout::{Margin, Rect};
use ratatui::style::Style;

use super::canvas::{Canvas, take_left, take_top};
use crate::tui::app::{App, COMMANDS, KEYS, Overlay};

/// A name and its meaning; with no meaning, a heading.
type Row = (String, String);

pub fn draw(canvas: &mut Canvas, app: &mut App, screen: Rect) {
    let Some((overlay, line)) = &mut app.screen.overlay else {
        return;
    };
    let mut area = screen;
    canvas.clear(area);
    let heading = take_top(&mut area, 1);
    let theme = canvas.theme;
    let mut area = area.inner(Margin::new(1, 0));
    let height = usize::from(area.height);
    match overlay {
        Overlay::Picker(items) => {
            canvas.heading(
                heading,
                "Scenarios: Enter opens, Esc closes",
                theme.accent(),
                true,
            );
            let first = line
                .saturating_sub(height / 2)
                .min(items.len().saturating_sub(height));
            for (at, (name, title, _)) in items.iter().enumerate().skip(first).take(height) {
                let (marker, style) = if at == *line {
                    ('›', Style::new().reversed())
                } else {
                    (' ', Style::new())
                };
                let mut row = take_top(&mut area, 1);
                canvas.fill(row, ' ', style);
                canvas.left(
                    take_left(&mut row, 23),
                    &format!("{marker} {name} "),
                    style.bold(),
                );
                canvas.left(row, title, style);
            }
        }
        Overlay::Help => {
            let rows = help();
            let columns = usize::from(area.width / 58).clamp(1, 3);
            let per_column = rows.len().div_ceil(columns);
            *line = (*line).min(per_column.saturating_sub(height));
            let more = if *line + height < per_column {
                "↓ or Space for more, "
            } else {
                ""
            };
            canvas.heading(
                heading,
                &format!("Help: {more}Esc closes"),
                theme.accent(),
                true,
            );
            let width = area.width / columns as u16;
            for rows in rows.chunks(per_column) {
                let mut column = take_left(&mut area, width);
                for (name, meaning) in rows.iter().skip(*line) {
                    let mut row = take_top(&mut column, 1);
                    canvas.left(
                        take_left(&mut row, 22),
                        name,
                        if meaning.is_empty() {
                            theme.accent()
                        } else {
                            Style::new().bold()
                        },
                    );
                    canvas.left(row, meaning, Style::new());
                }
            }
        }
    }
}

fn help() -> Vec<Row> {
    let mut rows = Vec::new();
    let mut section = |title: &str, entries: &mut dyn Iterator<Item = Row>| {
        rows.extend(
            [(title.into(), String::new())]
                .into_iter()
                .chain(entries)
                .chain([Row::default()]),
        );
    };
    for (title, bindings) in KEYS {
        section(
            title,
            &mut bindings
                .iter()
                .map(|binding| (binding.label(), binding.help.into())),
        );
    }
    section(
        "Commands",
        &mut COMMANDS.iter().map(|command| {
            (
                format!(":{} {}", command.name, command.arguments),
                command.help.into(),
            )
        }),
    );
    let marks = [
        ("▲ ◆", "on the timeline: an edit, a cue"),
        ("r0*", "no equilibrium; view 4 explains"),
    ];
    section(
        "Marks",
        &mut marks
            .into_iter()
            .map(|(mark, meaning)| (mark.into(), meaning.into())),
    );
    rows
}
