//! A heatmap with its numbers, labels and legend. One too large for its pane scrolls or condenses.

use std::collections::HashSet;
use std::ops::Range;

use ratatui::layout::Rect;
use ratatui::style::Style;

use super::canvas::{Canvas, take_bottom, take_left, take_top, width_of};
use super::labels::shortened;
use crate::export::{ChartAxis, ColourScale, Heatmap};
use crate::text::{compact, count, short};
use crate::tui::state::ClickableGrid;
use crate::tui::theme::{ColourDepth, GlyphSet, Theme};

/// How the user is looking at a heatmap. With `overview`, one that is too large is condensed and
/// not scrolled.
#[derive(Clone, Copy)]
pub struct HeatmapFocus {
    pub cursor: [usize; 2],
    pub focused: bool,
    pub overview: bool,
}

/// A heatmap that is being drawn.
struct HeatmapPainter<'a> {
    map: &'a Heatmap,
    focus: HeatmapFocus,
    /// The values at the two ends of the colour scale.
    range: [f64; 2],
}

pub fn draw(
    canvas: &mut Canvas,
    mut area: Rect,
    map: &Heatmap,
    focus: HeatmapFocus,
) -> Option<ClickableGrid> {
    // A round end to the scale seldom moves, so the colours do not flicker.
    let reach = ChartAxis::covering([0.0, map.range()[1]].into_iter(), false)
        .rounded()
        .high;
    let painter = HeatmapPainter {
        map,
        focus,
        range: [
            if map.scale == ColourScale::Diverging {
                -reach
            } else {
                0.0
            },
            reach,
        ],
    };
    let rows = map.rows.len() as u16;
    let columns = map.columns.len() as u16;
    let label = label_width(map, area.width)?;
    if area.height < 2 || area.width < label + 4 {
        return None;
    }
    let fits = rows < area.height && columns * 4 <= area.width - label;
    let condensed = !fits && focus.overview && rows.min(columns) > 10;
    let with_legend = area.height > rows + 1 || area.height >= 6 && area.height <= rows;
    let legend = take_bottom(&mut area, u16::from(with_legend));
    let cells = if condensed {
        painter.condensed(canvas, area, label)
    } else {
        painter.numbered(canvas, area, label)
    };
    // ASCII shades would read as part of a number.
    let shaded = condensed
        || canvas.theme.depth != ColourDepth::None
        || canvas.theme.glyphs != GlyphSet::Ascii;
    painter.legend(
        canvas,
        Rect {
            y: cells.area.bottom(),
            ..legend
        },
        label,
        &cells,
        shaded,
    );
    Some(cells)
}

/// The columns for the rows' names: whatever the cells can spare. If that is too few to tell the rows
/// apart, the names take more and the cells scroll.
fn label_width(map: &Heatmap, width: u16) -> Option<u16> {
    let wanted = map.rows.iter().map(|name| width_of(name)).max()?.min(24) + 1;
    let spare = width.saturating_sub(4 * map.columns.len() as u16);
    let are_distinct = || {
        shortened(&map.rows, name_room(spare))
            .iter()
            .collect::<HashSet<_>>()
            .len()
            == map.rows.len()
    };
    if spare >= wanted || spare >= 3 && are_distinct() {
        return Some(wanted.min(spare));
    }
    Some(wanted.min((width / 3).clamp(2, 12) + 1))
}

/// How much of `label` columns a name may take. The space after it goes only if there is very little
/// room, since each cell starts with one.
fn name_room(label: u16) -> u16 {
    if label > 3 { label - 1 } else { label }
}

/// A range of `count` indices below `all`, centred on `cursor` as far as it can be.
fn window(cursor: usize, count: u16, all: usize) -> Range<usize> {
    let count = usize::from(count).clamp(1, all);
    let start = cursor.saturating_sub(count / 2).min(all - count);
    start..start + count
}

/// The value in at most `room` characters, in full if it fits.
fn cell_text(value: f64, room: u16) -> String {
    let room = usize::from(room);
    if value < 1e4 || value.is_nan() {
        return compact(short(value), room.min(9));
    }
    let in_full = count(value);
    if in_full.len() <= room {
        in_full
    } else {
        compact(short(value), room.min(4))
    }
}

impl HeatmapPainter<'_> {
    fn level(&self, value: f64) -> f64 {
        ((value - self.range[0]) / (self.range[1] - self.range[0])).clamp(0.0, 1.0)
    }

    /// Whether to leave the cells uncoloured, as for a parameter that is the same everywhere.
    fn is_plain(&self) -> bool {
        self.map.is_setting
            && self
                .map
                .values
                .iter()
                .all(|&value| value == self.map.values[0])
    }

    fn cell_style(&self, theme: Theme, cell: usize, is_selected: bool) -> Style {
        let value = self.map.values[cell];
        let style = match value {
            _ if self.is_plain() => Style::new(),
            _ if value == 0.0 || value.is_nan() => theme.faint(),
            _ => theme.heat(self.map.scale_at(cell), self.level(value)),
        };
        match style.bg {
            _ if !is_selected => style,
            Some(_) => style.bold().underlined(),
            None => Style::new().reversed().bold(),
        }
    }

    fn label_style(&self, canvas: &Canvas, axis: usize, index: usize) -> Style {
        if self.focus.focused && self.focus.cursor[axis] == index {
            canvas.theme.accent()
        } else {
            canvas.theme.faint()
        }
    }

    /// Draws each cell with its number, and scrolls to the cursor if they do not all fit.
    fn numbered(&self, canvas: &mut Canvas, mut area: Rect, label: u16) -> ClickableGrid {
        let map = self.map;
        let theme = canvas.theme;
        let mut labels = take_left(&mut area, label);
        let width = (area.width / map.columns.len() as u16)
            .clamp(4, if area.height > 20 { 20 } else { 12 });
        let mut header = take_top(&mut area, 1);
        take_top(&mut labels, 1);
        let tallest = if self.is_plain() {
            1
        } else {
            (width / 3).clamp(1, 5)
        };
        let height = (area.height.saturating_sub(2) / map.rows.len() as u16).clamp(1, tallest);
        let longest_name = map
            .columns
            .iter()
            .map(|name| width_of(name))
            .max()
            .unwrap_or(0);
        let room = width - 1 - u16::from(width > 6 && width != 9 && longest_name + 2 <= width);
        let rows = window(self.focus.cursor[0], area.height / height, map.rows.len());
        let columns = window(self.focus.cursor[1], area.width / width, map.columns.len());
        // In a tall cell the number is centred; otherwise numbers line up on the right.
        let write = |canvas: &mut Canvas, cell: Rect, text: &str, style| match height {
            1 => canvas.right(
                Rect {
                    x: cell.x + 1,
                    width: room,
                    ..cell
                },
                text,
                style,
            ),
            _ => canvas.centred(cell, text, style),
        };
        let row_names = shortened(&map.rows, name_room(label));
        let column_names = shortened(&map.columns, room);
        for column in columns.clone() {
            write(
                canvas,
                take_left(&mut header, width),
                &column_names[column],
                self.label_style(canvas, 1, column),
            );
        }
        let grid = Rect {
            width: width * columns.len() as u16,
            height: height * rows.len() as u16,
            ..area
        };
        for row in rows.clone() {
            let mut line = take_top(&mut area, height);
            let name = take_top(&mut labels, height);
            canvas.left(
                Rect {
                    y: name.y + (height - 1) / 2,
                    ..name
                },
                &row_names[row],
                self.label_style(canvas, 0, row),
            );
            for column in columns.clone() {
                let cell = take_left(&mut line, width);
                let value = map.values[row * map.columns.len() + column];
                let selected = self.focus.focused && self.focus.cursor == [row, column];
                let style = self.cell_style(theme, row * map.columns.len() + column, selected);
                let middle = Rect {
                    y: cell.y + (height - 1) / 2,
                    height: 1,
                    ..cell
                };
                canvas.fill(cell, ' ', style.not_underlined());
                let text = cell_text(value, room);
                write(canvas, middle, &text, style);
                if selected {
                    let spare = if height == 1 {
                        room
                    } else {
                        width.midpoint(width_of(&text)) - 1
                    }
                    .saturating_sub(width_of(&text));
                    canvas.put(middle.x + spare, middle.y, '›', style);
                } else if theme.depth == ColourDepth::None && theme.glyphs != GlyphSet::Ascii {
                    canvas.fill(
                        Rect { width: 1, ..cell },
                        shade(value.abs() / self.range[1]),
                        Style::new(),
                    );
                }
            }
        }
        ClickableGrid {
            area: grid,
            rows,
            columns,
        }
    }

    /// Draws the whole grid with no numbers. Each character, or with colour each half of one, shows
    /// the value furthest from 0 among the cells that it covers.
    fn condensed(&self, canvas: &mut Canvas, mut area: Rect, label: u16) -> ClickableGrid {
        let map = self.map;
        let theme = canvas.theme;
        let rows = map.rows.len();
        let columns = map.columns.len();
        let mut labels = take_left(&mut area, label);
        let label = label - 1;
        let mut header = take_top(&mut area, 1);
        take_top(&mut labels, 1);
        let grid = Rect {
            width: area.width.min(3 * columns as u16),
            height: area.height.min(rows as u16),
            ..area
        };
        header.width = grid.width;
        canvas.right(header, &map.columns[columns - 1], theme.faint());
        canvas.left(
            Rect {
                width: grid.width / 2,
                ..header
            },
            &map.columns[0],
            theme.faint(),
        );
        let part = |at: u16, of: u16, all: usize| {
            let start = usize::from(at) * all / usize::from(of);
            start..(usize::from(at + 1) * all / usize::from(of)).max(start + 1)
        };
        let extreme = |down: Range<usize>, across: &Range<usize>| {
            let values = down.flat_map(|row| &map.values[row * columns..][across.clone()]);
            values.fold(0.0, |most: f64, &value| {
                if value.abs() > most.abs() {
                    value
                } else {
                    most
                }
            })
        };
        let row_names = shortened(&map.rows, label);
        for y in 0..grid.height {
            let down = part(y, grid.height, rows);
            canvas.left(
                Rect {
                    width: label,
                    ..take_top(&mut labels, 1)
                },
                &row_names[down.start],
                theme.faint(),
            );
            for x in 0..grid.width {
                let across = part(x, grid.width, columns);
                let halves =
                    [0, 1].map(|half| extreme(part(2 * y + half, 2 * grid.height, rows), &across));
                let [upper, lower] = halves.map(|value| theme.heat(map.scale, self.level(value)));
                let (symbol, style) = match upper.bg {
                    _ if self.focus.focused
                        && down.contains(&self.focus.cursor[0])
                        && across.contains(&self.focus.cursor[1]) =>
                    {
                        ('+', Style::new().reversed())
                    }
                    None => (
                        shade(extreme(down.clone(), &across).abs() / self.range[1]),
                        Style::new(),
                    ),
                    Some(_) if theme.glyphs == GlyphSet::Ascii || upper == lower => (' ', upper),
                    Some(colour) => ('▀', lower.fg(colour)),
                };
                canvas.put(grid.x + x, grid.y + y, symbol, style);
            }
        }
        ClickableGrid {
            area: grid,
            rows: 0..rows,
            columns: 0..columns,
        }
    }

    fn legend(
        &self,
        canvas: &mut Canvas,
        mut area: Rect,
        indent: u16,
        ClickableGrid { rows, columns, .. }: &ClickableGrid,
        shaded: bool,
    ) {
        let map = self.map;
        let theme = canvas.theme;
        let hidden = [
            (rows.start > 0, '↑'),
            (rows.end < map.rows.len(), '↓'),
            (columns.start > 0, '←'),
            (columns.end < map.columns.len(), '→'),
        ];
        let arrows: String = hidden
            .iter()
            .filter(|side| side.0)
            .map(|side| side.1)
            .collect();
        canvas.left(area, &arrows, theme.accent());
        take_left(&mut area, indent.max(width_of(&arrows) + 1));
        if self.is_plain() {
            return;
        } else if !shaded {
            canvas.left(
                area,
                &format!("bold: over {}", compact(self.range[1] / 2.0, 5)),
                theme.faint(),
            );
            return;
        }
        let [low, high] = self.range.map(|end| compact(end, 5));
        area = canvas.left(area, &format!("{low} "), theme.faint());
        let steps = area.width.saturating_sub(width_of(&high) + 1).min(11);
        for step in 0..steps {
            let level = f64::from(step) / f64::from(steps.max(2) - 1);
            let strength =
                (self.range[0] + level * (self.range[1] - self.range[0])).abs() / self.range[1];
            let (symbol, style) = theme
                .heat(map.scale, level)
                .bg
                .map_or((shade(strength), Style::new()), |colour| {
                    ('■', Style::new().fg(colour))
                });
            canvas.fill(take_left(&mut area, 1), symbol, style);
        }
        area = canvas.left(area, &format!(" {high}"), theme.faint());
        let axes = format!("   ↓ {}  → {}", map.axes[0], map.axes[1]);
        if width_of(&axes) <= area.width && !map.axes[1].is_empty() {
            canvas.left(area, &axes, theme.faint());
        }
    }
}

fn shade(strength: f64) -> char {
    [' ', '░', '▒', '▓', '█'][((strength * 4.0).ceil() as usize).min(4)]
}
