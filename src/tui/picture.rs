//! Frames of the workbench as SVG: one that is still, or several that play in a loop.
//!
//! Blocks and braille are drawn as shapes, so that any font will do. A moving picture keeps each
//! piece of a row once for as long as it stays the same, which is what keeps it small.

use ratatui::buffer::{Buffer, Cell};
use ratatui::style::{Color, Modifier};
use unicode_width::UnicodeWidthStr;

use super::draw::{BRAILLE, QUADRANTS};
use super::theme::indexed_rgb;
use crate::export::escaped;

/// Of a character.
const WIDTH: usize = 8;
const HEIGHT: usize = 16;
/// The columns in a piece of a moving picture.
const PIECE: usize = 12;

#[derive(Clone, Copy)]
struct Palette {
    paper: [u8; 3],
    ink: [u8; 3],
}

fn hex([red, green, blue]: [u8; 3]) -> String {
    format!("#{red:02x}{green:02x}{blue:02x}")
}

/// The frames, of one size, share `seconds` between them.
pub fn svg(frames: &[Buffer], seconds: f64, is_light: bool) -> String {
    let palette = if is_light {
        Palette {
            paper: [255; 3],
            ink: [27, 31, 36],
        }
    } else {
        Palette {
            paper: [18, 20, 24],
            ink: [228, 230, 235],
        }
    };
    let [columns, rows] = [frames[0].area.width, frames[0].area.height].map(usize::from);
    let piece = if frames.len() > 1 { PIECE } else { columns };
    // By the frames that they are shown in.
    let mut layers: std::collections::BTreeMap<[usize; 2], String> =
        std::collections::BTreeMap::new();
    for row in 0..rows {
        for left in (0..columns).step_by(piece) {
            let range = row * columns + left..row * columns + columns.min(left + piece);
            let mut first = 0;
            for same in frames.chunk_by(|a, b| a.content[range.clone()] == b.content[range.clone()])
            {
                let drawn = palette.cells(
                    &same[0].content[range.clone()],
                    [WIDTH * left, HEIGHT * row],
                );
                layers
                    .entry([first, first + same.len()])
                    .or_default()
                    .push_str(&drawn);
                first += same.len();
            }
        }
    }
    let layer = |([from, to], body): ([usize; 2], String)| {
        if to - from == frames.len() || body.is_empty() {
            return body;
        }
        let [start, end] = [from, to].map(|frame| frame as f64 / frames.len() as f64);
        // Where nothing moves, the last frame stands for them all.
        let still = if to == frames.len() {
            "visible"
        } else {
            "hidden"
        };
        format!(
            "<g visibility=\"{still}\"><animate attributeName=\"visibility\" values=\"hidden;visible;hidden\" \
             keyTimes=\"0;{start:.4};{end:.4}\" calcMode=\"discrete\" dur=\"{seconds}s\" repeatCount=\"indefinite\"/>{body}</g>\n"
        )
    };
    let body: String = layers.into_iter().map(layer).collect();
    let width = WIDTH * columns + 16;
    let height = HEIGHT * rows + 16;
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" viewBox=\"-8 -8 {width} {height}\" \
         font-family=\"DejaVu Sans Mono, Menlo, Consolas, monospace\" font-size=\"13\" text-anchor=\"middle\">\n\
         <style>rect{{shape-rendering:crispEdges}}</style>\n\
         <rect x=\"-8\" y=\"-8\" width=\"{width}\" height=\"{height}\" fill=\"{}\"/>\n{body}</svg>\n",
        hex(palette.paper)
    )
}

impl Palette {
    /// The foreground and the background.
    fn colours(self, cell: &Cell) -> [[u8; 3]; 2] {
        let mut colours =
            [(cell.fg, self.ink), (cell.bg, self.paper)].map(|(colour, default)| match colour {
                Color::Rgb(red, green, blue) => [red, green, blue],
                Color::Indexed(index) => indexed_rgb(index),
                _ => default,
            });
        if cell.modifier.contains(Modifier::REVERSED) {
            colours.reverse();
        }
        colours
    }

    fn cells(self, cells: &[Cell], [mut x, y]: [usize; 2]) -> String {
        let mut backs = Vec::new();
        let mut marks = Vec::new();
        for run in cells.chunk_by(|a, b| a.style() == b.style()) {
            let [fore, back] = self.colours(&run[0]);
            if back != self.paper {
                backs.push(format!(
                    r#"<rect x="{x}" y="{y}" width="{}" height="{HEIGHT}" fill="{}"/>"#,
                    WIDTH * run.len(),
                    hex(back)
                ));
            }
            marks.push(glyphs(run, [x, y], &hex(fore)));
            x += WIDTH * run.len();
        }
        backs.concat() + &marks.concat()
    }
}

/// A run of cells of one style.
fn glyphs(run: &[Cell], [left, y]: [usize; 2], colour: &str) -> String {
    let mut rectangles = Vec::new();
    let mut letters = Vec::new();
    for (cell, x) in run.iter().zip((left..).step_by(WIDTH)) {
        match shapes(cell.symbol()) {
            Some(shapes) => rectangles.extend(
                shapes
                    .into_iter()
                    .map(|[dx, dy, width, height]| [x + dx, y + dy, width, height]),
            ),
            None => letters.push((x + WIDTH / 2 * cell.symbol().width(), cell.symbol())),
        }
    }
    if run[0].modifier.contains(Modifier::UNDERLINED) {
        rectangles.push([left, y + HEIGHT - 2, WIDTH * run.len(), 1]);
    }
    // Each step is from the one before, which is shorter to write.
    let mut pen = [0; 2];
    let step = |[x, y, width, height]: [usize; 4]| {
        let [from_x, from_y] = std::mem::replace(&mut pen, [x as isize, y as isize]);
        format!(
            "m{} {}h{width}v{height}h-{width}z",
            x as isize - from_x,
            y as isize - from_y
        )
    };
    let path: String = rectangles.into_iter().map(step).collect();
    let mut elements = Vec::new();
    if !path.is_empty() {
        elements.push(format!(r#"<path d="{path}" fill="{colour}"/>"#));
    }
    if !letters.is_empty() {
        let weight = if run[0].modifier.contains(Modifier::BOLD) {
            r#" font-weight="bold""#
        } else {
            ""
        };
        let spans: Vec<String> = letters
            .iter()
            .map(|(x, symbol)| format!(r#"<tspan x="{x}">{}</tspan>"#, escaped(symbol)))
            .collect();
        elements.push(format!(
            r#"<text y="{}" fill="{colour}"{weight}>{}</text>"#,
            y + 12,
            spans.concat()
        ));
    }
    elements.concat()
}

/// The rectangles that make up a symbol, unless it is left to the font.
fn shapes(symbol: &str) -> Option<Vec<[usize; 4]>> {
    let c = symbol.chars().next()?;
    Some(match c {
        ' ' => Vec::new(),
        '─' => vec![[0, 8, 8, 1]],
        '━' => vec![[0, 7, 8, 3]],
        '■' => vec![[0, 4, 8, 8]],
        '▁'..='█' => {
            let height = 2 * (c as usize - 0x2580);
            vec![[0, HEIGHT - height, 8, height]]
        }
        '\u{2800}'..='\u{28ff}' => {
            let dots = (0..8).filter(|dot| c as u32 & u32::from(BRAILLE[dot % 2][dot / 2]) != 0);
            dots.map(|dot| [1 + 4 * (dot % 2), 1 + 4 * (dot / 2), 2, 2])
                .collect()
        }
        _ => {
            let quarters = QUADRANTS.iter().position(|&quadrant| quadrant == c)?;
            (0..4)
                .filter(|quarter| quarters >> quarter & 1 == 1)
                .map(|quarter| [4 * (quarter % 2), 8 * (quarter / 2), 4, 8])
                .collect()
        }
    })
}
