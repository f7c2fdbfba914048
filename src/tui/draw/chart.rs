//! A chart: bands, with lines over them in braille, blocks or ASCII.

use ratatui::layout::Rect;
use ratatui::style::Style;
use ratatui::widgets::{Block, Borders};

use super::bands::{self, BandBackgrounds};
use super::canvas::{Canvas, take_bottom, take_left, take_top, width_of};
use super::dots::{Dashes, DotGrid, braille, halves, quadrants};
use crate::export::{Chart, ChartAxis, LineRole};
use crate::tui::theme::{ColourDepth, GlyphSet, Theme};

/// The characters that tell several series apart where there is no colour.
const MARKERS: [char; 6] = ['*', '#', 'x', '%', '@', '='];

/// The cells inside a chart's axes, and the ranges that they span.
struct TerminalPlot {
    area: Rect,
    axes: [ChartAxis; 2],
}

pub fn draw(canvas: &mut Canvas, mut area: Rect, chart: &Chart) {
    if area.height < 3 || area.width < 12 {
        return;
    }
    let keys = legend(chart, canvas.theme, area);
    let mut above = take_top(&mut area, keys.len() as u16);
    for row in keys {
        draw_keys(canvas, take_top(&mut above, 1), &row);
    }
    let plot = draw_axes(canvas, area, chart);
    plot.bars(canvas, &chart.bars);
    let shading = bands::draw(canvas, plot.area, plot.axes, &chart.bands);
    for mark in chart
        .marks
        .iter()
        .filter(|mark| mark.at <= plot.axes[0].high)
    {
        let x = plot.column(mark.at);
        for y in plot.area.top()..plot.area.bottom() {
            canvas.put_on(x, y, '┊', canvas.theme.faint(), shading.behind(x, y));
        }
        canvas.put(x, plot.area.bottom(), '▲', canvas.theme.warning());
    }
    // In the presenter view, a median beside the run itself would only be clutter, so it is left
    // out.
    for band in chart
        .bands
        .iter()
        .filter(|band| {
            chart.lines.is_empty() || !canvas.theme.high_contrast && !band.name.is_empty()
        })
        .collect::<Vec<_>>()
    {
        let median: Vec<_> = band.points.iter().map(|(x, all)| (*x, all[2])).collect();
        plot.line(canvas, &shading, &median, band.role, false);
    }
    for line in &chart.lines {
        plot.line(canvas, &shading, &line.points, line.role, chart.hides_y);
    }
    for dots in &chart.dots {
        for &(x, y) in dots.points.iter().filter(|(x, _)| *x <= plot.axes[0].high) {
            let [x, y] = [plot.column(x), plot.row(y)];
            canvas.put_on(
                x,
                y,
                '●',
                canvas.theme.role_style(dots.role),
                shading.behind(x, y),
            );
        }
    }
}

fn draw_axes(canvas: &mut Canvas, mut area: Rect, chart: &Chart) -> TerminalPlot {
    let theme = canvas.theme;
    let axes = chart.axes();
    let is_tall = area.height >= 12;
    let caption = take_bottom(&mut area, is_tall.into());
    let foot = take_bottom(&mut area, 1);
    let ticks = if chart.hides_y {
        Vec::new()
    } else {
        axes[1].ticks((usize::from(area.height) / 3).max(2))
    };
    let widest = ticks
        .iter()
        .map(|(_, label)| width_of(label).max(4))
        .max()
        .unwrap_or(0)
        .min(area.width / 2);
    let margin = take_left(&mut area, widest + 1);
    let plot = TerminalPlot { area, axes };
    let rules = Block::new()
        .borders(Borders::LEFT | Borders::BOTTOM)
        .border_style(theme.rule());
    canvas.render(
        rules,
        Rect::new(area.x - 1, area.y, area.width + 1, area.height + 1),
    );
    for (value, label) in ticks {
        let y = plot.row(value);
        canvas.right(
            Rect {
                y,
                width: margin.width - 1,
                ..margin
            },
            &label,
            theme.faint(),
        );
        canvas.put(area.x - 1, y, '┤', theme.rule());
    }
    for (value, label) in axes[0].ticks((usize::from(area.width) / 9).max(2)) {
        let last = area.right().saturating_sub(width_of(&label)).max(area.x);
        let x = plot
            .column(value)
            .saturating_sub(width_of(&label) / 2)
            .clamp(area.x, last);
        canvas.left(
            Rect {
                x,
                width: area.right() - x,
                ..foot
            },
            &label,
            theme.faint(),
        );
    }
    let upward = if chart.y_label.is_empty() {
        String::new()
    } else {
        format!("   ↑ {}", chart.y_label)
    };
    canvas.centred(
        Rect {
            x: area.x,
            width: area.width,
            ..caption
        },
        &format!("→ {}{upward}", chart.x_label),
        theme.faint(),
    );
    plot
}

/// One entry of a legend.
struct LegendKey {
    sample: String,
    style: Style,
    name: String,
}

impl LegendKey {
    fn width(&self) -> u16 {
        width_of(&self.sample) + width_of(&self.name) + 3
    }
}

/// The character for a line that covers these braille `dots` of a cell. Lines with different roles
/// differ in more than colour.
fn glyph(theme: Theme, role: LineRole, dots: u8, is_fine: bool) -> char {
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
        GlyphSet::Braille if theme.high_contrast && is_lead && !is_fine => quadrants(dots),
        GlyphSet::Braille => braille(dots),
        GlyphSet::Blocks if is_lead => halves(dots),
        GlyphSet::Blocks | GlyphSet::Ascii => marker,
    }
}

/// The legend's entries, row by row. Rows are dropped only if the plot would get too little room.
fn legend(chart: &Chart, theme: Theme, area: Rect) -> Vec<Vec<LegendKey>> {
    let line_key = |role: LineRole, name: &str| {
        let dots = match role {
            LineRole::Main | LineRole::Series(_) => [0x36, 0x36],
            LineRole::MeanField => [0x12, 0x02],
            LineRole::Ghost => [0x02, 0x02],
            LineRole::Other | LineRole::Ensemble | LineRole::Data => [0x12, 0x12],
        };
        let sample = dots
            .iter()
            .map(|&dots| {
                glyph(
                    theme,
                    role,
                    if theme.high_contrast {
                        dots & 0x12
                    } else {
                        dots
                    },
                    false,
                )
            })
            .collect();
        LegendKey {
            sample,
            style: theme.role_style(role),
            name: name.into(),
        }
    };
    let mut keys: Vec<LegendKey> = chart
        .lines
        .iter()
        .map(|line| line_key(line.role, &line.name))
        .collect();
    keys.sort_by_key(|key| key.style != theme.role_style(LineRole::Main));
    keys.extend(chart.dots.iter().map(|dots| LegendKey {
        sample: "●".into(),
        ..line_key(dots.role, &dots.name)
    }));
    let first_band = keys.iter().filter(|key| !key.name.is_empty()).count();
    for band in &chart.bands {
        let mut key = line_key(band.role, &band.name);
        key.style.bg = theme.band(band.role, true);
        if theme.high_contrast && !chart.lines.is_empty() {
            key.sample = if key.style.bg.is_some() {
                "  "
            } else {
                "▒▒"
            }
            .into();
        }
        keys.push(key);
    }
    keys.retain(|key| !key.name.is_empty());
    let shares = if theme.high_contrast {
        ": 50%, 90%"
    } else {
        ": median, 50%, 90%"
    };
    if keys.len() > first_band
        && keys.iter().map(LegendKey::width).sum::<u16>() + width_of(shares) <= area.width
        && let Some(last) = keys.last_mut()
    {
        last.name += shares;
    }
    let mut rows: Vec<Vec<LegendKey>> = Vec::new();
    for key in keys {
        match rows.last_mut() {
            Some(row)
                if row.iter().map(LegendKey::width).sum::<u16>() + key.width()
                    <= area.width + 2 =>
            {
                row.push(key)
            }
            _ => rows.push(vec![key]),
        }
    }
    rows.truncate(usize::from(area.height.saturating_sub(4).div_ceil(2)).min(6));
    rows
}

fn draw_keys(canvas: &mut Canvas, mut area: Rect, keys: &[LegendKey]) {
    for key in keys {
        area = canvas.left(area, &key.sample, key.style);
        area = canvas.left(area, &format!(" {}", key.name), canvas.theme.faint());
        take_left(&mut area, 2);
    }
}

impl TerminalPlot {
    fn column(&self, x: f64) -> u16 {
        self.area.x
            + ((self.axes[0].share(x) * f64::from(self.area.width)) as u16).min(self.area.width - 1)
    }

    fn row(&self, y: f64) -> u16 {
        self.area.bottom()
            - 1
            - ((self.axes[1].share(y) * f64::from(self.area.height)) as u16)
                .min(self.area.height - 1)
    }

    fn bars(&self, canvas: &mut Canvas, bars: &[[f64; 3]]) {
        let half = 0.5 * (self.axes[0].high - self.axes[0].low) / f64::from(self.area.width);
        for (at, column) in self.area.columns().enumerate() {
            let x = self.axes[0].value((at as f64 + 0.5) / f64::from(self.area.width));
            // Where several bars fall in one column, the tallest is drawn.
            let under = bars.iter().filter(|[left, right, _]| {
                (*left..*right).contains(&x) || (f64::midpoint(*left, *right) - x).abs() < half
            });
            let height = under.fold(0.0, |most: f64, bar| most.max(bar[2]));
            if height > 0.0 {
                column_of_blocks(
                    canvas,
                    column,
                    self.axes[1].share(height),
                    canvas.theme.role_style(LineRole::Ensemble),
                );
            }
        }
    }

    /// Draws a line. With `is_fine` it is one dot thick whatever its role, as a tree's lines must
    /// be.
    fn line(
        &self,
        canvas: &mut Canvas,
        shading: &BandBackgrounds,
        points: &[(f64, f64)],
        role: LineRole,
        is_fine: bool,
    ) {
        let theme = canvas.theme;
        let mut dots = DotGrid::new(self.area);
        let [width, height] = dots.size();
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
        let is_bold =
            is_braille && !is_fine && matches!(role, LineRole::Main | LineRole::Series(_));
        for offset in if is_bold { &[-0.5, 0.5][..] } else { &[0.0] } {
            let dot = |(x, y): (f64, f64)| {
                let rise = if y <= self.axes[1].low {
                    0.0
                } else {
                    self.axes[1].share(y)
                };
                [
                    (self.axes[0].share(x) * width).min(width - 0.01),
                    ((1.0 - rise) * height + offset).clamp(0.0, height - 0.01),
                ]
            };
            for (&from, &to) in points
                .iter()
                .zip(points.iter().skip(1).chain(points.last()))
            {
                if (from.1 + to.1).is_finite() {
                    dots.line(dot(from), dot(to), dashes);
                }
            }
        }
        for (x, y, bits) in dots.cells() {
            canvas.put_on(
                x,
                y,
                glyph(theme, role, bits, is_fine),
                theme.role_style(role),
                shading.behind(x, y),
            );
        }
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
