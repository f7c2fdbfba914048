//! An ensemble's bands, shaded to an eighth of a character.
//!
//! A cell that a line passes through can have only one background, so a band is off by up to half a
//! row there. One that is less than a row thick would mislead, and is not drawn.

use ratatui::layout::Rect;
use ratatui::style::{Color, Style};

use super::canvas::Canvas;
use crate::export::{Band, ChartAxis, LineRole};
use crate::tui::theme::{GlyphSet, Theme};

/// A band is drawn only where it is thick enough for this many columns in a row, so that it leaves
/// no blotches.
const LEAST_RUN: usize = 4;

/// Which band covers a point, and whether it is that band's inner 50%.
#[derive(Clone, Copy, PartialEq)]
struct BandShade {
    role: LineRole,
    is_inner: bool,
}

/// The 50% or the 90% region of one band. `edges` has its bottom and top in each column, measured
/// in rows, or `None` where it is too thin to draw.
struct BandStrip {
    shade: BandShade,
    edges: Vec<Option<[f64; 2]>>,
}

/// For each cell of a plot, the background colour that a line drawn over it must keep.
pub struct BandBackgrounds {
    area: Rect,
    behind: Vec<Option<Color>>,
}

impl BandBackgrounds {
    pub fn behind(&self, x: u16, y: u16) -> Option<Color> {
        self.behind[usize::from(y - self.area.y) * usize::from(self.area.width)
            + usize::from(x - self.area.x)]
    }
}

fn strip(band: &Band, is_inner: bool, area: Rect, [x_axis, y_axis]: [ChartAxis; 2]) -> BandStrip {
    let edge = |column: u16| {
        let x = x_axis.value((f64::from(column) + 0.5) / f64::from(area.width));
        let [(x0, a), (x1, b)] = band
            .points
            .array_windows()
            .find(|[a, b]| (a.0 - x) * (b.0 - x) <= 0.0)?;
        let level = |at: usize| {
            let value = a[at] + (b[at] - a[at]) * (x - x0) / (x1 - x0);
            if value <= y_axis.low {
                0.0
            } else {
                y_axis.share(value) * f64::from(area.height)
            }
        };
        let [low, high] = if is_inner { [1, 3] } else { [0, 4] }.map(level);
        (high - low >= 1.0).then_some([low, high])
    };
    let mut edges: Vec<_> = (0..area.width).map(edge).collect();
    let runs: Vec<(bool, usize)> = edges
        .chunk_by(|a, b| a.is_some() == b.is_some())
        .map(|run| (run[0].is_some(), run.len()))
        .collect();
    // A band that hovers at the least thickness is dropped whole, and not shown in pieces.
    let is_ragged = runs.iter().filter(|(is_drawn, _)| *is_drawn).count() > 3;
    let least = if is_ragged {
        usize::from(area.width) / 4
    } else {
        LEAST_RUN
    };
    for run in edges
        .chunk_by_mut(|a, b| a.is_some() == b.is_some())
        .filter(|run| run.len() < least)
    {
        run.fill(None);
    }
    BandStrip {
        shade: BandShade {
            role: band.role,
            is_inner,
        },
        edges,
    }
}

/// The shade at `height` rows up in `column`. Where two bands overlap, it is grey.
fn shade_at(strips: &[BandStrip], column: usize, height: f64) -> Option<BandShade> {
    let covering = strips.iter().filter(|strip| {
        strip.edges[column].is_some_and(|[low, high]| (low..high).contains(&height))
    });
    covering.map(|strip| strip.shade).reduce(|a, b| BandShade {
        role: if a.role == b.role {
            a.role
        } else {
            LineRole::Ghost
        },
        is_inner: a.is_inner || b.is_inner,
    })
}

pub fn draw(
    canvas: &mut Canvas,
    area: Rect,
    axes: [ChartAxis; 2],
    bands: &[Band],
) -> BandBackgrounds {
    let strips: Vec<BandStrip> = bands
        .iter()
        .flat_map(|band| [false, true].map(|is_inner| strip(band, is_inner, area, axes)))
        .collect();
    let mut behind = Vec::with_capacity(area.area() as usize);
    for at in area.positions() {
        let column = usize::from(at.x - area.x);
        let floor = f64::from(area.bottom() - 1 - at.y);
        if !strips.iter().any(|strip| {
            strip.edges[column].is_some_and(|[low, high]| low < floor + 1.0 && high > floor)
        }) {
            behind.push(None);
            continue;
        }
        let eighths: [Option<BandShade>; 8] = std::array::from_fn(|eighth| {
            shade_at(&strips, column, floor + (eighth as f64 + 0.5) / 8.0)
        });
        let (symbol, style) = cell(canvas.theme, &eighths);
        canvas.put(at.x, at.y, symbol, style);
        behind.push(colour(canvas.theme, commonest(&eighths)));
    }
    BandBackgrounds { area, behind }
}

fn colour(theme: Theme, shade: Option<BandShade>) -> Option<Color> {
    shade.and_then(|shade| theme.band(shade.role, shade.is_inner))
}

/// The commonest of `shades`. In a tie, a band wins over no band.
fn commonest(shades: &[Option<BandShade>]) -> Option<BandShade> {
    let count = |shade: &Option<BandShade>| {
        (
            shades.iter().filter(|other| *other == shade).count(),
            shade.is_some(),
        )
    };
    shades.iter().copied().max_by_key(count).flatten()
}

/// The character and style that come nearest to the shades of a cell's eighths, listed from the
/// bottom up.
fn cell(theme: Theme, eighths: &[Option<BandShade>; 8]) -> (char, Style) {
    let splits: &[usize] = match theme.glyphs {
        _ if theme.band(LineRole::Main, true).is_none() => {
            return commonest(eighths).map_or((' ', Style::new()), |shade| {
                (
                    if shade.is_inner { '▒' } else { '░' },
                    theme.role_style(shade.role).not_bold(),
                )
            });
        }
        _ if eighths.iter().all(|shade| *shade == eighths[0]) => &[0],
        GlyphSet::Ascii => &[0],
        GlyphSet::Blocks => &[0, 4],
        GlyphSet::Braille => &[0, 1, 2, 3, 4, 5, 6, 7],
    };
    let misses = |part: &[Option<BandShade>]| {
        let shade = commonest(part);
        part.iter().filter(|other| **other != shade).count()
    };
    let split = splits
        .iter()
        .copied()
        .min_by_key(|&split| misses(&eighths[..split]) + misses(&eighths[split..]))
        .unwrap_or(0);
    let block = char::from_u32(0x2580 + split as u32).unwrap_or(' ');
    match [&eighths[..split], &eighths[split..]].map(|part| colour(theme, commonest(part))) {
        [_, upper] if split == 0 => (
            ' ',
            Style {
                bg: upper,
                ..Style::new()
            },
        ),
        [Some(lower), upper] => (
            block,
            Style {
                bg: upper,
                ..Style::new().fg(lower)
            },
        ),
        // Unicode has eighth blocks only from the bottom up. So a band above empty space is drawn
        // as that space, reversed.
        [None, Some(upper)] => (block, Style::new().fg(upper).reversed()),
        [None, None] => (' ', Style::new()),
    }
}
