//! The fewest bytes that turn one frame into the next.
//!
//! Ratatui's own backend moves the cursor and restates both colours more often, and writes the 16
//! basic colours in a form that only 256-colour terminals know.

use ratatui::buffer::{Buffer, Cell};
use ratatui::style::{Color, Modifier};
use unicode_width::UnicodeWidthStr;

/// The text that turns the frame `shown` into `next`. With no `shown` frame of the same size, it
/// clears the screen first.
pub fn encode(shown: Option<&Buffer>, next: &Buffer) -> String {
    let blank;
    let (shown, mut out) = if let Some(shown) = shown.filter(|shown| shown.area == next.area) {
        (shown, String::new())
    } else {
        blank = Buffer::empty(next.area);
        (&blank, String::from("\x1b[m\x1b[2J"))
    };
    let mut cursor = None;
    let mut pen = &Cell::EMPTY;
    for (x, y, cell) in shown.diff(next) {
        match cursor {
            Some(at) if at == (x, y) => {}
            Some((column, row)) if row == y && column < x => {
                out.extend(["\x1b[", &(x - column).to_string(), "C"])
            }
            _ => out.extend([
                "\x1b[",
                &(y + 1).to_string(),
                ";",
                &(x + 1).to_string(),
                "H",
            ]),
        }
        restyle(&mut out, pen, cell);
        out.push_str(cell.symbol());
        // Terminals disagree about wide and joined characters, so the next cell is placed afresh.
        let simple = cell.symbol().chars().count() == 1 && cell.symbol().width() == 1;
        cursor = simple.then_some((x + 1, y));
        pen = cell;
    }
    restyle(&mut out, pen, &Cell::EMPTY);
    out
}

/// Writes the codes that change the style from that of `pen`, the last cell written, to that of
/// `cell`.
fn restyle(out: &mut String, pen: &Cell, cell: &Cell) {
    let mut codes = Vec::new();
    for (modifier, on, off) in [
        (Modifier::BOLD, "1", "22"),
        (Modifier::UNDERLINED, "4", "24"),
        (Modifier::REVERSED, "7", "27"),
    ] {
        if (pen.modifier ^ cell.modifier).contains(modifier) {
            codes.push(
                if cell.modifier.contains(modifier) {
                    on
                } else {
                    off
                }
                .to_string(),
            );
        }
    }
    for (_, colour, base) in [(pen.fg, cell.fg, 30), (pen.bg, cell.bg, 40)]
        .into_iter()
        .filter(|(old, new, _)| old != new)
    {
        codes.push(match colour {
            Color::Indexed(index @ 0..8) => (base + index).to_string(),
            Color::Indexed(index @ 8..16) => (base + 52 + index).to_string(),
            Color::Indexed(index) => format!("{};5;{index}", base + 8),
            Color::Rgb(red, green, blue) => format!("{};2;{red};{green};{blue}", base + 8),
            _ => (base + 9).to_string(),
        });
    }
    if !codes.is_empty() {
        out.extend(["\x1b[", &codes.join(";"), "m"]);
    }
}
