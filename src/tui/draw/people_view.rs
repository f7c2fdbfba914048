//! The people: their marks, the lines between partners, and a legend or a story below.

use ratatui::layout::Rect;
use ratatui::style::Style;

use super::canvas::{Canvas, take_bottom, take_left, take_top, width_of};
use super::dots::{Dashes, DotGrid, braille};
use crate::export::LineRole;
use crate::tui::panes::people_view::{FOOTER_ROWS, PartnerLine, PeopleView, PersonSymbol};
use crate::tui::state::{ClickableGrid, Cursor};
use crate::tui::theme::{GlyphSet, Theme};

fn glyph(symbol: PersonSymbol, theme: Theme) -> (char, Style) {
    let ([fancy, plain], style) = match symbol {
        PersonSymbol::Single => (['·', '.'], theme.role_style(LineRole::Ensemble)),
        PersonSymbol::Paired => (['○', 'o'], theme.role_style(LineRole::Ensemble)),
        PersonSymbol::Infected => (['●', '#'], theme.role_style(LineRole::Main)),
        PersonSymbol::NewlyInfected => (['★', '*'], theme.alarm()),
        PersonSymbol::Immune => (['◇', '+'], theme.role_style(LineRole::MeanField)),
    };
    (
        if theme.glyphs == GlyphSet::Braille {
            fancy
        } else {
            plain
        },
        style,
    )
}

/// How a line between two people is drawn: its style, its dashes, and its character where there is
/// no braille. With no such character, the line is then left out.
fn pen(line: PartnerLine, theme: Theme) -> (Style, Dashes, Option<char>) {
    match line {
        PartnerLine::Quiet => (
            theme.rule(),
            Dashes {
                drawn: 1,
                period: 2,
            },
            None,
        ),
        PartnerLine::Network => (
            theme.role_style(LineRole::Series(3)).not_bold(),
            Dashes::SOLID,
            Some(','),
        ),
        PartnerLine::Risky => (theme.role_style(LineRole::Main), Dashes::SOLID, Some(':')),
        PartnerLine::Chain => (theme.accent(), Dashes::SOLID, Some('|')),
    }
}

pub fn draw(canvas: &mut Canvas, mut area: Rect, people_view: &PeopleView) -> ClickableGrid {
    let theme = canvas.theme;
    let footer = take_bottom(&mut area, FOOTER_ROWS);
    for line in [
        PartnerLine::Quiet,
        PartnerLine::Network,
        PartnerLine::Risky,
        PartnerLine::Chain,
    ] {
        let (style, dashes, plain) = pen(line, theme);
        let mut dots = DotGrid::new(area);
        for (_, ends) in people_view.lines.iter().filter(|(other, _)| *other == line) {
            join(&mut dots, *ends, dashes);
        }
        for (x, y, bits) in dots.cells() {
            if let Some(symbol) = if theme.glyphs == GlyphSet::Braille {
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
    for label in &people_view.labels {
        let room = Rect {
            width: label.width as u16,
            ..place(label.at)
        }
        .intersection(area);
        canvas.heading(room, &label.text, theme.faint(), false);
    }
    for (index, mark) in people_view
        .marks
        .iter()
        .enumerate()
        .filter(|(_, mark)| !place(mark.at).is_empty())
    {
        let (symbol, mut style) = glyph(mark.symbol, theme);
        if people_view
            .selected
            .as_ref()
            .is_some_and(|(selected, _)| *selected == index)
        {
            style = theme.accent().reversed();
        } else if mark.is_in_chain {
            style = theme.accent().underlined();
        }
        let at = place(mark.at);
        canvas.put_on(at.x, at.y, symbol, style, None);
    }
    match &people_view.selected {
        Some((_, story)) => _ = canvas.paragraph(footer, story, theme.accent()),
        None => legend(canvas, footer, people_view),
    }
    ClickableGrid {
        area,
        rows: 0..area.height.into(),
        columns: 0..area.width.into(),
    }
}

/// Draws a line between two people. If both are in the same half of the pane, it curves towards the
/// middle.
fn join(dots: &mut DotGrid, ends: [Cursor; 2], dashes: Dashes) {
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

fn legend(canvas: &mut Canvas, mut area: Rect, people_view: &PeopleView) {
    let theme = canvas.theme;
    let mut symbols = vec![
        (PersonSymbol::Single, "single"),
        (PersonSymbol::Paired, "paired"),
        (PersonSymbol::Infected, "infected"),
        (PersonSymbol::NewlyInfected, "just now"),
    ];
    if people_view
        .marks
        .iter()
        .any(|mark| mark.symbol == PersonSymbol::Immune)
    {
        symbols.push((PersonSymbol::Immune, "immune"));
    }
    let marks: Vec<_> = symbols
        .into_iter()
        .map(|(symbol, name)| (glyph(symbol, theme), name))
        .collect();
    let others = match people_view.quiet_one_in {
        1 => "other pairs".into(),
        one_in => format!("1 in {one_in} other pairs"),
    };
    let mut lines = vec![
        (PartnerLine::Risky, "a pair in which it can pass"),
        (PartnerLine::Quiet, &others),
    ];
    if people_view
        .lines
        .iter()
        .any(|(line, _)| *line == PartnerLine::Network)
    {
        lines.push((PartnerLine::Network, "the largest network"));
    }
    let sample = |(line, name)| {
        let (style, _, plain) = pen(line, theme);
        let fancy = if line == PartnerLine::Quiet {
            '⠂'
        } else {
            '⠒'
        };
        Some((
            (
                if theme.glyphs == GlyphSet::Braille {
                    fancy
                } else {
                    plain?
                },
                style,
            ),
            name,
        ))
    };
    for keys in [marks, lines.into_iter().filter_map(sample).collect()] {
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
