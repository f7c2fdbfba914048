//! The cells of a chart that hold data: its axes, and the lines and bars drawn against them.
//!
//! The axes run through the middles of the first column and the last row, and every tick is at the
//! middle of a cell. So 0 lies on the bottom line itself, and a label is level with its value.

use ratatui::layout::{Position, Rect};
use ratatui::style::Style;

use super::canvas::{Canvas, take_bottom, take_left, width_of};
use super::dots::{Dashes, DotGrid, braille, halves, quadrants};
use crate::export::{CellAxis, Chart, LineRole};
use crate::tui::theme::{ColourDepth, GlyphSet, Theme};

/// The characters that tell several series apart where there is no colour.
const MARKERS: [char; 6] = ['*', '#', 'x', '%', '@', '='];
/// The fewest columns from one tick of the x axis to the next.
const COLUMNS_PER_TICK: u16 = 7;

/// The cells inside and on a chart's axes, and the ranges that they span.
pub struct TerminalPlot {
    pub area: Rect,
    pub x: CellAxis,
    pub y: CellAxis,
}

/// The character for a line that covers these braille `dots` of a cell. Lines with different roles
/// differ in more than colour.
pub fn glyph(theme: Theme, role: LineRole, dots: u8) -> char {
    let marker = match role {
        LineRole::Series(number) => MARKERS[usize::from(number) % MARKERS.len()],
        LineRole::Main | LineRole::Data => '*',
        LineRole::Other | LineRole::Ensemble => '-',
        LineRole::MeanField => '+',
        LineRole::Ghost => 'o',
    };
    let is_lead = matches!(role, LineRole::Main | LineRole::Series(_))
        || theme.high_contrast && theme.depth != ColourDepth::None;
    match theme.glyphs {
        _ if matches!(role, LineRole::Series(_)) && theme.depth == ColourDepth::None => marker,
        GlyphSet::Braille if theme.high_contrast && is_lead => quadrants(dots),
        GlyphSet::Braille => braille(dots),
        GlyphSet::Blocks if is_lead => halves(dots),
        GlyphSet::Blocks | GlyphSet::Ascii => marker,
    }
}

impl TerminalPlot {
    /// Fits the chart's axes to `area`, which needs three rows, and draws them with their labels.
    pub fn with_axes(canvas: &mut Canvas, mut area: Rect, chart: &Chart) -> Self {
        let theme = canvas.theme;
        let [x_axis, y_axis] = chart.tight_axes();
        let is_tall = area.height >= 14;
        let caption = take_bottom(&mut area, is_tall.into());
        let foot = take_bottom(&mut area, 1);
        let rows = area.height - 1;
        let least = (rows / 8).max(2).min(rows);
        let y = y_axis.stretched_over(rows, least..=(5 * least / 2).min(2 * rows / 3).max(least));
        let labels = y.ticks.iter().map(|(_, label)| width_of(label));
        let widest = labels.fold(4, u16::max).min(area.width / 2);
        let margin = take_left(&mut area, widest);
        let x = x_axis.trimmed_to(area.width - 1, COLUMNS_PER_TICK.max(area.width / 12));
        area.width = area.width.min(x.cells + 1);
        let plot = Self { area, x, y };

        let floor = area.bottom() - 1;
        canvas.fill(Rect { width: 1, ..area }, '│', theme.rule());
        canvas.fill(
            Rect {
                y: floor,
                height: 1,
                ..area
            },
            '─',
            theme.rule(),
        );
        for (value, label) in &plot.y.ticks {
            let y = plot.row(*value);
            canvas.right(Rect { y, ..margin }, label, theme.faint());
            canvas.put(area.x, y, '┤', theme.rule());
        }
        canvas.put(area.x, floor, '┴', theme.rule());
        plot.label_x_ticks(canvas, foot);
        let upward = if chart.y_label.is_empty() {
            String::new()
        } else {
            format!("   ↑ {}", chart.y_label)
        };
        canvas.centred(
            caption,
            &format!("→ {}{upward}", chart.x_label),
            theme.faint(),
        );
        plot
    }

    /// Marks the ticks of the x axis, and labels in `foot` each that has room.
    fn label_x_ticks(&self, canvas: &mut Canvas, foot: Rect) {
        let theme = canvas.theme;
        let mut first_free = foot.x;
        for (value, label) in &self.x.ticks {
            let column = self.column(*value);
            let tick = if column == self.area.x { '┼' } else { '┬' };
            canvas.put(column, self.area.bottom() - 1, tick, theme.rule());
            let width = width_of(label);
            let x = column
                .saturating_sub(width.saturating_sub(1) / 2)
                .min(foot.right().saturating_sub(width));
            if x >= first_free {
                canvas.left(Rect { x, width, ..foot }, label, theme.faint());
                first_free = x + width + 1;
            }
        }
    }

    pub fn column(&self, x: f64) -> u16 {
        self.area.x + self.x.cell(x)
    }

    pub fn row(&self, y: f64) -> u16 {
        self.area.bottom() - 1 - self.y.cell(y)
    }

    /// Whether `x` is on the x axis.
    pub fn spans(&self, x: f64) -> bool {
        (-1e-9..=1.0 + 1e-9).contains(&self.x.axis.share(x))
    }

    pub fn bars(&self, canvas: &mut Canvas, bars: &[[f64; 3]]) {
        let style = canvas.theme.role_style(LineRole::Ensemble);
        for (offset, mut column) in (0_u16..).zip(self.area.columns()).skip(1) {
            // A column stands for the values since the column before it, so none is left to the y axis.
            let x = self.x.value(f64::from(offset) - 0.5);
            let is_here = |&&[left, right, _]: &&[f64; 3]| {
                (left..right).contains(&x)
                    || self.x.offset(f64::midpoint(left, right)).ceil() == f64::from(offset)
            };
            let tallest = bars
                .iter()
                .filter(is_here)
                .fold(0.0, |most: f64, bar| most.max(bar[2]));
            let rows = self.y.offset(tallest);
            let on_axis = take_bottom(&mut column, 1);
            if rows > 0.0 {
                canvas.fill(on_axis, if rows < 0.25 { '━' } else { '▀' }, style);
            }
            if rows > 0.55 {
                column_of_blocks(
                    canvas,
                    column,
                    (rows - 0.5) / f64::from(column.height),
                    style,
                );
            }
        }
    }

    /// Draws a line, and returns the cells that it covers.
    pub fn line(
        &self,
        canvas: &mut Canvas,
        points: &[(f64, f64)],
        role: LineRole,
    ) -> Vec<Position> {
        let theme = canvas.theme;
        let mut dots = DotGrid::new(self.area);
        let [_, height] = dots.size();
        let is_braille = theme.glyphs == GlyphSet::Braille && !theme.high_contrast;
        let dashes = match role {
            _ if !is_braille => Dashes::SOLID,
            LineRole::MeanField => Dashes {
                drawn: 3,
                period: 4,
            },
            LineRole::Ghost => Dashes {
                drawn: 1,
                period: 2,
            },
            LineRole::Main
            | LineRole::Other
            | LineRole::Ensemble
            | LineRole::Series(_)
            | LineRole::Data => Dashes::SOLID,
        };
        let is_bold = is_braille && matches!(role, LineRole::Main | LineRole::Series(_));
        // The middle of a cell lies between two rows of dots. A fine line there takes the upper.
        for shift in if is_bold { &[-0.5, 0.5][..] } else { &[-0.01] } {
            let dot = |(x, y): (f64, f64)| {
                // The first two columns of dots are the y axis's.
                [
                    (1.0 + 2.0 * self.x.offset(x)).max(2.0),
                    height - 2.0 - 4.0 * self.y.offset(y) + shift,
                ]
            };
            let next = points.iter().skip(1).chain(points.last());
            for (&from, &to) in points.iter().zip(next) {
                if (from.1 + to.1).is_finite() {
                    dots.line(dot(from), dot(to), dashes);
                }
            }
        }
        let mut covered = Vec::new();
        for (x, y, bits) in dots.cells() {
            canvas.put_over(x, y, glyph(theme, role, bits), theme.role_style(role));
            covered.push(Position::new(x, y));
        }
        covered
    }
}

/// Fills `share` of a column from the bottom, in eighths of a row, and always at least one.
pub fn column_of_blocks(canvas: &mut Canvas, column: Rect, share: f64, style: Style) {
    let eighths = ((share * 8.0 * f64::from(column.height)).round() as u16).max(1);
    for row in 0..eighths.div_ceil(8).min(column.height) {
        let block = char::from_u32(0x2580 + u32::from((eighths - 8 * row).min(8)));
        canvas.put(
            column.x,
            column.bottom() - 1 - row,
            block.unwrap_or('#'),
            style,
        );
    }
}
