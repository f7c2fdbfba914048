//! A chart: bands as shaded cells, with lines over them in braille, blocks or ASCII.

use ratatui::layout::Rect;
use ratatui::style::Style;

use super::canvas::{Canvas, take_bottom, take_left, take_top, width_of};
use crate::export::{Band, Chart, ChartAxis, Ink};
use crate::tui::theme::Glyphs;

/// The bit of each dot, by column and row.
pub const BRAILLE: [[u8; 4]; 2] = [[0x01, 0x02, 0x04, 0x40], [0x08, 0x10, 0x20, 0x80]];

struct Plot {
    area: Rect,
    axes: [ChartAxis; 2],
}

pub fn draw(canvas: &mut Canvas, mut area: Rect, chart: &Chart) {
    if area.height < 3 || area.width < 12 {
        return;
    }
    let theme = canvas.theme;
    let axes = chart.axes();
    let has_legend = area.height >= 6 && !(chart.lines.is_empty() && chart.bands.is_empty());
    let mut key = take_top(&mut area, has_legend.into());
    let is_tall = area.height >= 12;
    let caption = take_bottom(&mut area, is_tall.into());
    let mut foot = take_bottom(&mut area, 1);
    let ticks = axes[1].ticks((usize::from(area.height) / 3).max(2));
    let margin = take_left(
        &mut area,
        ticks
            .iter()
            .map(|tick| width_of(&tick.1))
            .max()
            .unwrap_or(0)
            .max(4)
            + 1,
    );
    let plot = Plot { area, axes };
    canvas.fill(
        Rect {
            x: area.x - 1,
            width: 1,
            ..area
        },
        '│',
        theme.rule(),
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
    take_left(&mut foot, margin.width);
    canvas.fill(foot, '─', theme.rule());
    canvas.put(area.x - 1, foot.y, '└', theme.rule());
    for (value, label) in axes[0].ticks((usize::from(area.width) / 9).max(2)) {
        let x = plot
            .column(value)
            .saturating_sub(width_of(&label) / 2)
            .clamp(
                area.x,
                area.right().saturating_sub(width_of(&label)).max(area.x),
            );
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
    canvas.centred(
        Rect {
            x: area.x,
            width: area.width,
            ..caption
        },
        &format!("→ {}   ↑ {}", chart.x_label, chart.y_label),
        theme.faint(),
    );
    plot.bars(canvas, &chart.bars);
    plot.bands(canvas, &chart.bands);
    for &mark in chart.marks.iter().filter(|&&mark| mark <= axes[0].high) {
        canvas.fill(
            Rect {
                x: plot.column(mark),
                width: 1,
                ..area
            },
            '┊',
            theme.faint(),
        );
        canvas.put(plot.column(mark), foot.y, '▲', theme.warning());
    }
    for band in &chart.bands {
        plot.line(
            canvas,
            &band
                .points
                .iter()
                .map(|(x, all)| (*x, all[2]))
                .collect::<Vec<_>>(),
            band.ink,
        );
    }
    chart
        .lines
        .iter()
        .for_each(|line| plot.line(canvas, &line.points, line.ink));
    take_left(&mut key, margin.width.min(1));
    legend(canvas, key, chart);
}

/// A sample of a line: each differs in more than colour.
fn sample(ink: Ink, glyphs: Glyphs) -> &'static str {
    let [ascii, blocks, braille] = match ink {
        Ink::Main => ["**", "▄▀", "⠒⠒"],
        Ink::Other | Ink::Ensemble => ["--", "──", "⠂⠂"],
        Ink::MeanField => ["++", "++", "⠒⠂"],
        Ink::Ghost => ["oo", "oo", "⠂⠄"],
    };
    [ascii, blocks, braille][glyphs as usize]
}

fn legend(canvas: &mut Canvas, mut area: Rect, chart: &Chart) {
    let theme = canvas.theme;
    let lines = chart
        .lines
        .iter()
        .rev()
        .map(|line| (line.ink, &line.name, None));
    let mut entries: Vec<_> = lines
        .chain(
            chart
                .bands
                .iter()
                .map(|band| (band.ink, &band.name, Some(theme.band(band.ink, true)))),
        )
        .collect();
    let width = |entries: &[(Ink, &String, _)]| {
        entries
            .iter()
            .map(|entry| width_of(entry.1) + 5)
            .sum::<u16>()
    };
    if width(&entries) > area.width && entries.len() > 1 && !chart.lines.is_empty() {
        entries.remove(0);
    }
    let shares = if width(&entries) + 18 * chart.bands.len() as u16 <= area.width {
        ": median, 50%, 90%"
    } else {
        ""
    };
    for (ink, name, band) in entries {
        let style = band
            .flatten()
            .map_or(theme.ink(ink), |colour| theme.ink(ink).bg(colour));
        area = canvas.left(area, sample(ink, theme.glyphs), style);
        area = canvas.left(
            area,
            &format!(" {name}{}", if band.is_some() { shares } else { "" }),
            theme.faint(),
        );
        take_left(&mut area, 2);
    }
}

impl Plot {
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

    /// The x at the middle of each column.
    fn columns(&self) -> impl Iterator<Item = (u16, f64)> {
        (0..self.area.width).map(|at| {
            (
                self.area.x + at,
                self.axes[0].value((f64::from(at) + 0.5) / f64::from(self.area.width)),
            )
        })
    }

    fn bars(&self, canvas: &mut Canvas, bars: &[[f64; 3]]) {
        let half = 0.5 * (self.axes[0].high - self.axes[0].low) / f64::from(self.area.width);
        for (column, x) in self.columns() {
            // Where bars are narrower than a column, the tallest stands for them.
            let under = bars.iter().filter(|[left, right, _]| {
                (*left..*right).contains(&x) || (f64::midpoint(*left, *right) - x).abs() < half
            });
            let height = under.fold(0.0, |most: f64, bar| most.max(bar[2]));
            if height > 0.0 {
                column_of_blocks(
                    canvas,
                    Rect {
                        x: column,
                        width: 1,
                        ..self.area
                    },
                    self.axes[1].share(height),
                    canvas.theme.ink(Ink::Ensemble),
                );
            }
        }
    }

    /// Shades each half of a cell by the bands over it. Where two overlap, the shade is grey.
    fn bands(&self, canvas: &mut Canvas, bands: &[Band]) {
        let theme = canvas.theme;
        let halves = 2.0 * f64::from(self.area.height);
        for (column, x) in self.columns() {
            let spans = bands.iter().filter_map(|band| {
                let [(x0, a), (x1, b)] = band
                    .points
                    .array_windows()
                    .find(|[a, b]| (a.0 - x) * (b.0 - x) <= 0.0)?;
                let level = |at: usize| {
                    self.axes[1].share(a[at] + (b[at] - a[at]) * (x - x0) / (x1 - x0)) * halves
                };
                Some((band.ink, [0, 1, 3, 4].map(level)))
            });
            let spans: Vec<_> = spans.collect();
            let over = |half: u16| {
                let covers = |low: f64, high: f64| {
                    low.round() <= f64::from(half) && f64::from(half) < high.round()
                };
                let found = spans
                    .iter()
                    .filter(|(_, q)| covers(q[0], q[3]))
                    .map(|(ink, q)| (*ink, covers(q[1], q[2])));
                found.reduce(|a, b| (Ink::Ghost, a.1 || b.1))
            };
            for row in 0..self.area.height {
                let [upper, lower] = [over(2 * row + 1), over(2 * row)];
                let Some((ink, inner)) = upper.or(lower) else {
                    continue;
                };
                let (symbol, style) = match [upper, lower]
                    .map(|half| half.and_then(|(ink, inner)| theme.band(ink, inner)))
                {
                    [None, None] => (if inner { '▒' } else { '░' }, theme.ink(ink).not_bold()),
                    [Some(colour), _] | [_, Some(colour)]
                        if upper == lower || theme.glyphs == Glyphs::Ascii =>
                    {
                        (' ', Style::new().bg(colour))
                    }
                    [Some(colour), below] => (
                        '▀',
                        Style {
                            bg: below,
                            ..Style::new().fg(colour)
                        },
                    ),
                    [None, Some(colour)] => ('▄', Style::new().fg(colour)),
                };
                canvas.put(column, self.area.bottom() - 1 - row, symbol, style);
            }
        }
    }

    fn line(&self, canvas: &mut Canvas, points: &[(f64, f64)], ink: Ink) {
        let width = usize::from(self.area.width);
        let glyphs = canvas.theme.glyphs;
        let size = [
            2.0 * f64::from(self.area.width),
            4.0 * f64::from(self.area.height),
        ];
        let dot = |(x, y): (f64, f64)| {
            [(0, self.axes[0].share(x)), (1, 1.0 - self.axes[1].share(y))]
                .map(|(axis, share)| (share * size[axis]).min(size[axis] - 0.01))
        };
        // Which of each run of dots are drawn.
        let (drawn, period) = match ink {
            _ if glyphs != Glyphs::Braille => (1, 1),
            Ink::Main => (1, 1),
            Ink::Other | Ink::Ensemble => (1, 2),
            Ink::MeanField => (3, 4),
            Ink::Ghost => (1, 3),
        };
        let mut cells = vec![0_u8; self.area.area() as usize];
        let mut count = 0;
        let mut last = None;
        for (&from, &to) in points
            .iter()
            .zip(points.iter().skip(1).chain(points.last()))
        {
            let [x0, y0] = dot(from);
            let [x1, y1] = dot(to);
            let steps = if (from.1 + to.1).is_finite() {
                (x1 - x0).abs().max((y1 - y0).abs()).ceil().max(1.0)
            } else {
                0.0
            };
            for share in (0..steps as usize).map(|step| step as f64 / steps) {
                let x = (x0 + share * (x1 - x0)) as usize;
                let y = (y0 + share * (y1 - y0)) as usize;
                count += usize::from(last.replace((x, y)) != Some((x, y)));
                cells[y / 4 * width + x / 2] |= if (count - 1) % period < drawn {
                    BRAILLE[x % 2][y % 4]
                } else {
                    0
                };
            }
        }
        for (at, dots) in cells.into_iter().enumerate().filter(|(_, dots)| *dots != 0) {
            let symbol = match (glyphs, ink, dots & 0x1b != 0, dots & 0xe4 != 0) {
                (Glyphs::Braille, ..) => char::from_u32(0x2800 + u32::from(dots)),
                (Glyphs::Blocks, Ink::Main, upper, lower) => Some(if !lower {
                    '▀'
                } else if upper {
                    '█'
                } else {
                    '▄'
                }),
                _ => sample(ink, glyphs).chars().next(),
            };
            canvas.put_over(
                self.area.x + (at % width) as u16,
                self.area.y + (at / width) as u16,
                symbol.unwrap_or('*'),
                canvas.theme.ink(ink),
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
