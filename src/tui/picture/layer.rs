//! Cells of the screen as SVG elements. Blocks and braille become shapes, so that any font will do.

use std::collections::BTreeMap;

use ratatui::buffer::Cell;
use ratatui::style::{Color, Modifier};
use unicode_width::UnicodeWidthStr;

use crate::export::escaped;
use crate::tui::draw::{BRAILLE, QUADRANTS};
use crate::tui::theme::indexed_rgb;

/// The width of a character, in pixels.
pub const WIDTH: usize = 8;
/// The height of a character, in pixels.
pub const HEIGHT: usize = 16;

/// The colours that stand in for the terminal's own background and text.
#[derive(Clone, Copy)]
pub struct Palette {
    pub paper: [u8; 3],
    ink: [u8; 3],
}

pub fn hex([red, green, blue]: [u8; 3]) -> String {
    format!("#{red:02x}{green:02x}{blue:02x}")
}

impl Palette {
    pub const LIGHT: Self = Self {
        paper: [255; 3],
        ink: [27, 31, 36],
    };
    pub const DARK: Self = Self {
        paper: [18, 20, 24],
        ink: [228, 230, 235],
    };

    /// A cell's foreground and background colours.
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
}

/// A rectangle in pixels: left, top, width and height.
type PixelRect = [usize; 4];

/// Cells that are shown during the same frames, gathered by colour.
#[derive(Default)]
pub struct Layer {
    backs: BTreeMap<String, Vec<PixelRect>>,
    blocks: BTreeMap<String, Vec<PixelRect>>,
    /// The corner of each dot of braille.
    dots: BTreeMap<String, Vec<[usize; 2]>>,
    /// The `<tspan>` of each letter, keyed by the attributes of its `<text>` element.
    letters: BTreeMap<String, Vec<String>>,
}

/// Adds a rectangle, or widens the last one if the two join up.
fn extend(blocks: &mut Vec<PixelRect>, [x, y, width, height]: PixelRect) {
    match blocks.last_mut() {
        Some(last) if [last[0] + last[2], last[1], last[3]] == [x, y, height] => last[2] += width,
        _ => blocks.push([x, y, width, height]),
    }
}

/// A relative move from `pen` to a point, which is shorter to write than an absolute one.
fn step(pen: &mut [usize; 2], to: [usize; 2]) -> String {
    let [across, down] = [0, 1].map(|axis| to[axis] as isize - pen[axis] as isize);
    *pen = to;
    format!("m{across} {down}")
}

impl Layer {
    pub fn add(&mut self, cell: &Cell, [x, y]: [usize; 2], palette: Palette) {
        let [fore, back] = palette.colours(cell);
        let colour = hex(fore);
        if back != palette.paper {
            extend(
                self.backs.entry(hex(back)).or_default(),
                [x, y, WIDTH, HEIGHT],
            );
        }
        let symbol = cell.symbol();
        let mut blocks = Vec::new();
        if let Some(bits @ 0x2800..=0x28ff) = symbol.chars().next().map(u32::from) {
            let raised = (0..8).filter(|dot| bits & u32::from(BRAILLE[dot % 2][dot / 2]) != 0);
            let corners = raised.map(|dot| [x + 1 + 4 * (dot % 2), y + 2 + 4 * (dot / 2)]);
            self.dots.entry(colour.clone()).or_default().extend(corners);
        } else if let Some(shapes) = shapes(symbol) {
            blocks = shapes;
        } else {
            let is_bold = cell.modifier.contains(Modifier::BOLD);
            let weight = if is_bold {
                r#" font-weight="bold""#
            } else {
                ""
            };
            let line = format!(r#"y="{}" fill="{colour}"{weight}"#, y + 12);
            let middle = x + WIDTH / 2 * symbol.width();
            let letter = format!(r#"<tspan x="{middle}">{}</tspan>"#, escaped(symbol));
            self.letters.entry(line).or_default().push(letter);
        }
        if cell.modifier.contains(Modifier::UNDERLINED) {
            blocks.push([0, HEIGHT - 2, WIDTH, 1]);
        }
        for [left, top, width, height] in blocks {
            extend(
                self.blocks.entry(colour.clone()).or_default(),
                [x + left, y + top, width, height],
            );
        }
    }

    pub fn svg(&self) -> String {
        let mut elements = Vec::new();
        for (colour, blocks) in self.backs.iter().chain(&self.blocks) {
            let mut pen = [0; 2];
            let block = |&[x, y, width, height]: &PixelRect| {
                format!("{}h{width}v{height}h-{width}z", step(&mut pen, [x, y]))
            };
            let path = blocks.iter().map(block).collect::<Vec<_>>().concat();
            elements.push(format!(r#"<path d="{path}" fill="{colour}"/>"#));
        }
        for (colour, dots) in &self.dots {
            let mut pen = [0; 2];
            let mut path = String::new();
            for &corner in dots {
                path += &step(&mut pen, corner);
                path += "h2";
                pen[0] += 2;
            }
            elements.push(format!(r#"<path d="{path}" stroke="{colour}"/>"#));
        }
        for (line, letters) in &self.letters {
            elements.push(format!("<text {line}>{}</text>", letters.concat()));
        }
        elements.concat()
    }
}

/// The rectangles that make up a symbol, unless it is left to the font.
fn shapes(symbol: &str) -> Option<Vec<PixelRect>> {
    let c = symbol.chars().next()?;
    Some(match c {
        ' ' => Vec::new(),
        '─' => vec![[0, 8, 8, 1]],
        '━' => vec![[0, 7, 8, 3]],
        '│' | '┬' | '┴' | '┼' | '├' | '┤' | '└' | '┃' | '┯' | '┱' | '┡' | '┠' | '┗' => {
            arms(c)
        }
        '■' => vec![[0, 4, 8, 8]],
        '▁'..='█' => {
            let height = 2 * (c as usize - 0x2580);
            vec![[0, HEIGHT - height, 8, height]]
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

/// The strokes of a box-drawing character, from its middle to its edges. Drawn as shapes, they meet
/// the lines beside them whatever the font.
fn arms(c: char) -> Vec<PixelRect> {
    // The thickness of the arm to the left, right, top and bottom.
    let [left, right, up, down] = match c {
        '│' => [0, 0, 1, 1],
        '┬' => [1, 1, 0, 1],
        '┴' => [1, 1, 1, 0],
        '├' => [0, 1, 1, 1],
        '┤' => [1, 0, 1, 1],
        '└' => [0, 1, 1, 0],
        '┃' => [0, 0, 3, 3],
        '┯' => [3, 3, 0, 1],
        '┱' => [3, 1, 0, 3],
        '┡' => [0, 3, 3, 1],
        '┠' => [0, 1, 3, 3],
        '┗' => [0, 3, 3, 0],
        _ => [1; 4],
    };
    let arms = [
        [0, 8 - left / 2, 5, left],
        [4, 8 - right / 2, 4, right],
        [4 - up / 2, 0, up, 9],
        [4 - down / 2, 8, down, 8],
    ];
    arms.into_iter()
        .filter(|[_, _, width, height]| width * height > 0)
        .collect()
}
