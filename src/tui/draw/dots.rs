//! Lines finer than a character: each cell is two dots across and four down.

use ratatui::layout::Rect;

/// The bit of each dot in a braille character, by column and then row.
pub const BRAILLE: [[u8; 4]; 2] = [[0x01, 0x02, 0x04, 0x40], [0x08, 0x10, 0x20, 0x80]];
/// The block characters, indexed by the sum of their filled quarters: 1 top left, 2 top right, 4
/// bottom left, 8 bottom right.
pub const QUADRANTS: [char; 16] = [
    ' ', '▘', '▝', '▀', '▖', '▌', '▞', '▛', '▗', '▚', '▐', '▜', '▄', '▙', '▟', '█',
];

/// A dash pattern: of each `period` dots along a line, the first `drawn` are drawn.
#[derive(Clone, Copy)]
pub struct Dashes {
    pub drawn: usize,
    pub period: usize,
}

impl Dashes {
    pub const SOLID: Self = Self {
        drawn: 1,
        period: 1,
    };
}

/// An area of braille dots that lines are drawn on.
pub struct DotGrid {
    area: Rect,
    cells: Vec<u8>,
    /// The last dot that a line went through. With `passed`, the count of dots so far, it carries
    /// the dashes on from one segment to the next.
    last: Option<[usize; 2]>,
    passed: usize,
}

impl DotGrid {
    pub fn new(area: Rect) -> Self {
        Self {
            area,
            cells: vec![0; area.area() as usize],
            last: None,
            passed: 0,
        }
    }

    /// The width and the height, in dots.
    pub fn size(&self) -> [f64; 2] {
        [
            2.0 * f64::from(self.area.width),
            4.0 * f64::from(self.area.height),
        ]
    }

    /// Draws a line between two points, given in dots. Any part outside the area is left out.
    pub fn line(&mut self, from: [f64; 2], to: [f64; 2], dashes: Dashes) {
        let [width, height] = self.size();
        let steps = (to[0] - from[0])
            .abs()
            .max((to[1] - from[1]).abs())
            .ceil()
            .clamp(1.0, 1e4);
        for step in 0..=steps as usize {
            let [x, y] =
                [0, 1].map(|axis| from[axis] + (to[axis] - from[axis]) * step as f64 / steps);
            let dot = [x as usize, y as usize];
            if !(0.0..width).contains(&x)
                || !(0.0..height).contains(&y)
                || self.last.replace(dot) == Some(dot)
            {
                continue;
            }
            if self.passed % dashes.period < dashes.drawn {
                self.cells[dot[1] / 4 * usize::from(self.area.width) + dot[0] / 2] |=
                    BRAILLE[dot[0] % 2][dot[1] % 4];
            }
            self.passed += 1;
        }
    }

    /// Each cell that has dots: its column, its row and their bits.
    pub fn cells(&self) -> impl Iterator<Item = (u16, u16, u8)> {
        let filled = self
            .area
            .positions()
            .zip(&self.cells)
            .filter(|(_, dots)| **dots != 0);
        filled.map(|(at, &dots)| (at.x, at.y, dots))
    }
}

pub fn braille(dots: u8) -> char {
    char::from_u32(0x2800 + u32::from(dots)).unwrap_or('*')
}

/// The block character that is filled in each quarter where `dots` has a dot.
pub fn quadrants(dots: u8) -> char {
    let quarters = [0x03, 0x18, 0x44, 0xa0].into_iter().enumerate();
    QUADRANTS[quarters
        .map(|(bit, mask)| usize::from(dots & mask != 0) << bit)
        .sum::<usize>()]
}

/// As [`quadrants`], but by upper and lower halves, which every console font has.
pub fn halves(dots: u8) -> char {
    QUADRANTS[3 * usize::from(dots & 0x1b != 0) + 12 * usize::from(dots & 0xe4 != 0)]
}
