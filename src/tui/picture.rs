//! Frames of the workbench as SVG: one that is still, or several that play in a loop.
//!
//! Blocks and braille are drawn as shapes, so that any font will do. A moving picture keeps each
//! cell once for as long as it stays the same, which is what keeps it small.

use std::collections::BTreeMap;

use ratatui::buffer::{Buffer, Cell};
use ratatui::style::{Color, Modifier};
use unicode_width::UnicodeWidthStr;

use super::draw::{BRAILLE, QUADRANTS};
use super::theme::indexed_rgb;
use crate::export::escaped;

/// Of a character.
const WIDTH: usize = 8;
const HEIGHT: usize = 16;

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
    // By the frames that they are shown in.
    let mut layers: BTreeMap<[usize; 2], Layer> = BTreeMap::new();
    for index in 0..rows * columns {
        let corner = [WIDTH * (index % columns), HEIGHT * (index / columns)];
        let mut first = 0;
        for same in frames.chunk_by(|a, b| a.content[index] == b.content[index]) {
            let layer = layers.entry([first, first + same.len()]).or_default();
            layer.add(&same[0].content[index], corner, palette);
            first += same.len();
        }
    }
    let layer = |([from, to], layer): ([usize; 2], Layer)| {
        let body = layer.svg();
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
            "<g visibility=\"{still}\"><animate attributeName=\"visibility\" \
             values=\"hidden;visible;hidden\" keyTimes=\"0;{start:.4};{end:.4}\" \
             calcMode=\"discrete\" dur=\"{seconds}s\" repeatCount=\"indefinite\"/>{body}</g>\n"
        )
    };
    let body: String = layers.into_iter().map(layer).collect();
    let width = WIDTH * columns + 16;
    let height = HEIGHT * rows + 16;
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" \
         viewBox=\"-8 -8 {width} {height}\" font-family=\"DejaVu Sans Mono, Menlo, Consolas, \
         monospace\" font-size=\"13\" \
         text-anchor=\"middle\">\n<style>path{{shape-rendering:crispEdges;stroke-width:2}}</\
         style>\n<rect x=\"-8\" y=\"-8\" width=\"{width}\" height=\"{height}\" \
         fill=\"{}\"/>\n{body}</svg>\n",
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
}

/// Left, top, width and height.
type Oblong = [usize; 4];

/// The cells that are shown over the same frames, gathered by colour.
#[derive(Default)]
struct Layer {
    backs: BTreeMap<String, Vec<Oblong>>,
    blocks: BTreeMap<String, Vec<Oblong>>,
    /// The corner of each dot of braille.
    dots: BTreeMap<String, Vec<[usize; 2]>>,
    /// By the attributes of their line of text.
    letters: BTreeMap<String, Vec<String>>,
}

/// Adds a block, or widens the last if they join up.
fn extend(blocks: &mut Vec<Oblong>, [x, y, width, height]: Oblong) {
    match blocks.last_mut() {
        Some(last) if [last[0] + last[2], last[1], last[3]] == [x, y, height] => last[2] += width,
        _ => blocks.push([x, y, width, height]),
    }
}

/// The move from the pen to a point, which is shorter to write than the point.
fn step(pen: &mut [usize; 2], to: [usize; 2]) -> String {
    let [across, down] = [0, 1].map(|axis| to[axis] as isize - pen[axis] as isize);
    *pen = to;
    format!("m{across} {down}")
}

impl Layer {
    fn add(&mut self, cell: &Cell, [x, y]: [usize; 2], palette: Palette) {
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

    fn svg(&self) -> String {
        let mut elements = Vec::new();
        for (colour, blocks) in self.backs.iter().chain(&self.blocks) {
            let mut pen = [0; 2];
            let block = |&[x, y, width, height]: &Oblong| {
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
fn shapes(symbol: &str) -> Option<Vec<Oblong>> {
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
        _ => {
            let quarters = QUADRANTS.iter().position(|&quadrant| quadrant == c)?;
            (0..4)
                .filter(|quarter| quarters >> quarter & 1 == 1)
                .map(|quarter| [4 * (quarter % 2), 8 * (quarter / 2), 4, 8])
                .collect()
        }
    })
}
