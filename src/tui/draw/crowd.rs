//! The people: their marks, the lines between partners, and a legend or a story below.

use ratatui::layout::Rect;
use ratatui::style::Style;

use super::canvas::{Canvas, take_bottom, take_left, take_top, width_of};
use super::dots::{Dashes, Dots, braille};
use crate::export::Ink;
use crate::tui::panes::people::{Crowd, FOOTER_ROWS, Shape, Tie};
use crate::tui::state::{Cells, Cursor};
use crate::tui::theme::{Glyphs, Theme};

fn mark(shape: Shape, theme: Theme) -> (char, Style) {
    let ([fancy, plain], style) = match shape {
        Shape::Single => (['·', '.'], theme.ink(Ink::Ensemble)),
        Shape::Paired => (['○', 'o'], theme.ink(Ink::Ensemble)),
        Shape::Infected => (['●', '#'], theme.ink(Ink::Main)),
        Shape::NewlyInfected => (['★', '*'], theme.alarm()),
        Shape::Immune => (['◇', '+'], theme.ink(Ink::MeanField)),
    };
    (
        if theme.glyphs == Glyphs::Braille {
            fancy
        } else {
            plain
        },
        style,
    )
}

/// Its style, its dashes, and its character where there is no braille.
fn pen(tie: Tie, theme: Theme) -> (Style, Dashes, Option<char>) {
    match tie {
        Tie::Quiet => (
            theme.rule(),
            Dashes {
                drawn: 1,
                period: 2,
            },
            None,
        ),
        Tie::Network => (
            theme.ink(Ink::Series(3)).not_bold(),
            Dashes::SOLID,
            Some(','),
        ),
        Tie::Risky => (theme.ink(Ink::Main), Dashes::SOLID, Some(':')),
        Tie::Chain => (theme.accent(), Dashes::SOLID, Some('|')),
    }
}

pub fn draw(canvas: &mut Canvas, mut area: Rect, crowd: &Crowd) -> Cells {
    let theme = canvas.theme;
    let footer = take_bottom(&mut area, FOOTER_ROWS);
    for tie in [Tie::Quiet, Tie::Network, Tie::Risky, Tie::Chain] {
        let (style, dashes, plain) = pen(tie, theme);
        let mut dots = Dots::new(area);
        for (_, ends) in crowd.ties.iter().filter(|(other, _)| *other == tie) {
            join(&mut dots, *ends, dashes);
        }
        for (x, y, bits) in dots.cells() {
            if let Some(symbol) = if theme.glyphs == Glyphs::Braille {
                Some(braille(bits))
            } else {
                plain
            } {
                canvas.put_on(x, y, symbol, style, None);
            }
        }
    }
    let place = |[row, column]: Cursor| {
        Rect::new(area.x + column as u16, area.y + row as u16, 1, 1).intersection(area)
    };
    for label in &crowd.labels {
        let room = Rect {
            width: label.width as u16,
            ..place(label.at)
        }
        .intersection(area);
        canvas.heading(room, &label.text, theme.faint(), false);
    }
    for (index, figurine) in crowd
        .figurines
        .iter()
        .enumerate()
        .filter(|(_, figurine)| !place(figurine.at).is_empty())
    {
        let (symbol, mut style) = mark(figurine.shape, theme);
        if crowd
            .selected
            .as_ref()
            .is_some_and(|(selected, _)| *selected == index)
        {
            style = theme.accent().reversed();
        } else if figurine.is_in_chain {
            style = theme.accent().underlined();
        }
        let at = place(figurine.at);
        canvas.put_on(at.x, at.y, symbol, style, None);
    }
    match &crowd.selected {
        Some((_, story)) => _ = canvas.paragraph(footer, story, theme.accent()),
        None => legend(canvas, footer, crowd),
    }
    Cells {
        area,
        rows: 0..area.height.into(),
        columns: 0..area.width.into(),
    }
}

/// Two on one bank are joined by a loop out into the middle.
fn join(dots: &mut Dots, ends: [Cursor; 2], dashes: Dashes) {
    let [from, to] = ends.map(|[row, column]| [2.0 * column as f64 + 1.0, 4.0 * row as f64 + 2.0]);
    let middle = dots.size()[1] / 2.0;
    if (from[1] < middle) != (to[1] < middle) {
        return dots.line(from, to, dashes);
    }
    let point = |step: u8| {
        let along = f64::from(step) / 8.0;
        let [x, y] = [0, 1].map(|axis| from[axis] + along * (to[axis] - from[axis]));
        [x, y + 3.0 * along * (1.0 - along) * (middle - y)]
    };
    for step in 0..8 {
        dots.line(point(step), point(step + 1), dashes);
    }
}

fn legend(canvas: &mut Canvas, mut area: Rect, crowd: &Crowd) {
    let theme = canvas.theme;
    let mut shapes = vec![
        (Shape::Single, "single"),
        (Shape::Paired, "paired"),
        (Shape::Infected, "infected"),
        (Shape::NewlyInfected, "just now"),
    ];
    if crowd
        .figurines
        .iter()
        .any(|figurine| figurine.shape == Shape::Immune)
    {
        shapes.push((Shape::Immune, "immune"));
    }
    let marks: Vec<_> = shapes
        .into_iter()
        .map(|(shape, name)| (mark(shape, theme), name))
        .collect();
    let others = match crowd.quiet_one_in {
        1 => "other pairs".into(),
        one_in => format!("1 in {one_in} other pairs"),
    };
    let mut ties = vec![
        (Tie::Risky, "a pair in which it can pass"),
        (Tie::Quiet, &others),
    ];
    if crowd.ties.iter().any(|(tie, _)| *tie == Tie::Network) {
        ties.push((Tie::Network, "the largest network"));
    }
    let sample = |(tie, name)| {
        let (style, _, plain) = pen(tie, theme);
        let fancy = if tie == Tie::Quiet { '⠂' } else { '⠒' };
        Some((
            (
                if theme.glyphs == Glyphs::Braille {
                    fancy
                } else {
                    plain?
                },
                style,
            ),
            name,
        ))
    };
    for keys in [marks, ties.into_iter().filter_map(sample).collect()] {
        let mut row = take_top(&mut area, 1);
        let width: u16 = keys.iter().map(|(_, name)| width_of(name) + 5).sum();
        let margin = row.width.saturating_sub(width - 3) / 2;
        take_left(&mut row, margin);
        for ((symbol, style), name) in keys {
            row = canvas.left(row, &symbol.to_string(), style);
            row = canvas.left(row, &format!(" {name}   "), theme.faint());
        }
    }
}
