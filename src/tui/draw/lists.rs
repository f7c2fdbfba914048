//! The panes that are mostly text: lists, paragraphs, sparklines and bars.

use ratatui::layout::Rect;
use ratatui::style::Style;

use super::canvas::{Canvas, take_left, take_top, width_of};
use super::plot::column_of_blocks;
use crate::export::{ChartAxis, LineRole, Tornado, TornadoBar};
use crate::text::fit;
use crate::tui::panes::{Sparkline, StyledText, TextStyle};
use crate::tui::state::ClickableGrid;
use crate::tui::theme::Theme;

/// Draws rows of a name and a value, scrolled to the cursor. Returns which rows are shown, and
/// where.
pub fn list(
    canvas: &mut Canvas,
    mut area: Rect,
    rows: &[[String; 2]],
    cursor: usize,
    focused: bool,
) -> ClickableGrid {
    let count = rows.len().min(area.height.into());
    let start = cursor.saturating_sub(count / 2).min(rows.len() - count);
    let shown = ClickableGrid {
        area: Rect {
            height: count as u16,
            ..area
        },
        rows: start..start + count,
        columns: 0..1,
    };
    for (at, [name, value]) in rows.iter().enumerate().skip(start).take(count) {
        let mut line = take_top(&mut area, 1);
        let (marker, style) = match at {
            _ if at == cursor => (
                '›',
                if focused {
                    Style::new().reversed().bold()
                } else {
                    canvas.theme.accent()
                },
            ),
            _ if at == start && start > 0 => ('↑', Style::new()),
            _ if at + 1 == start + count && at + 1 < rows.len() => ('↓', Style::new()),
            _ => (' ', Style::new()),
        };
        let style = if at != cursor && value == "0" {
            canvas.theme.faint()
        } else {
            style
        };
        canvas.fill(line, ' ', style);
        canvas.fill(take_left(&mut line, 1), marker, style);
        let value = &fit(value, usize::from(line.width) * 3 / 4);
        canvas.right(line, value, style);
        canvas.left(
            Rect {
                width: line.width.saturating_sub(width_of(value) + 1),
                ..line
            },
            name,
            style,
        );
    }
    shown
}

pub fn style_of(style: TextStyle, theme: Theme) -> Style {
    match style {
        TextStyle::Plain | TextStyle::Verbatim => Style::new(),
        TextStyle::Strong => theme.accent(),
        TextStyle::Faint => theme.faint(),
        TextStyle::Warning => theme.warning(),
    }
}

pub fn text(canvas: &mut Canvas, mut area: Rect, paragraphs: &[StyledText]) {
    for (at, StyledText { text, style }) in paragraphs.iter().enumerate() {
        let is_verbatim = *style == TextStyle::Verbatim;
        let style = style_of(*style, canvas.theme);
        if area.height == 1 && at + 1 < paragraphs.len() {
            canvas.right(area, "↓", canvas.theme.accent());
            area.width = area.width.saturating_sub(1);
        }
        if is_verbatim {
            canvas.left(take_top(&mut area, 1), text, style);
        } else {
            area = canvas.paragraph(area, text, style);
        }
    }
}

/// Draws the sparklines. Each spans the time from `start` to `end`, so that as the run plays only its
/// newest column changes.
pub fn trends(canvas: &mut Canvas, mut area: Rect, trends: &[Sparkline], [start, end]: [f64; 2]) {
    let height = (area.height / trends.len() as u16).clamp(1, 4);
    let label = |trend: &Sparkline| format!("{} {}", trend.name, trend.value);
    // The labels' width grows in steps of four, so that a number that gains a digit seldom moves
    // the lines.
    let widest = trends
        .iter()
        .map(|trend| width_of(&label(trend)) + 1)
        .max()
        .unwrap_or(0)
        .next_multiple_of(4)
        .max(20);
    for (index, trend) in trends.iter().enumerate() {
        let mut spark = take_top(&mut area, height);
        let room = if height > 1 {
            take_top(&mut spark, 1)
        } else {
            take_left(&mut spark, widest)
        };
        canvas.left(room, &label(trend), Style::new());
        let points = &trend.points;
        let axis =
            ChartAxis::covering(points.iter().map(|point| point.1).chain([0.0]), false).rounded();
        let style = canvas
            .theme
            .role_style(if index < 2 {
                LineRole::Main
            } else {
                LineRole::Ensemble
            })
            .not_bold();
        for (at, column) in spark.columns().enumerate().filter(|_| spark.height > 0) {
            let [from, to] =
                [at, at + 1].map(|at| start + (end - start) * at as f64 / f64::from(spark.width));
            match points[..points.partition_point(|point| point.0 <= to)].last() {
                Some(&(time, value))
                    if time >= from || points.last().is_some_and(|last| last.0 > to) =>
                {
                    column_of_blocks(canvas, column, axis.share(value), style);
                }
                _ => canvas.put(column.x, column.bottom() - 1, '·', canvas.theme.rule()),
            }
        }
    }
}

pub fn tornado(canvas: &mut Canvas, mut area: Rect, tornado: &Tornado) {
    const VALUE_WIDTH: u16 = 7;
    const NOTE_WIDTH: u16 = 12;
    let theme = canvas.theme;
    let label_width = tornado
        .bars
        .iter()
        .map(|bar| width_of(&bar.label) + 1)
        .max()
        .unwrap_or(0)
        .min(area.width / 3);
    let half = area
        .width
        .saturating_sub(label_width + VALUE_WIDTH + NOTE_WIDTH + 1)
        / 2;
    let header = take_top(&mut area, 1);
    canvas.right(header, &tornado.note_label, theme.faint());
    canvas.left(
        Rect {
            width: header
                .width
                .saturating_sub(width_of(&tornado.note_label) + 1),
            ..header
        },
        "partial rank correlation, from -1 to +1",
        theme.faint(),
    );
    let pitch = if usize::from(area.height) >= 2 * tornado.bars.len() {
        2
    } else {
        1
    };
    for TornadoBar {
        label, value, note, ..
    } in &tornado.bars
    {
        take_top(&mut area, pitch - 1);
        let mut row = take_top(&mut area, 1);
        canvas.right(row, note, theme.faint());
        canvas.left(
            take_left(&mut row, label_width),
            &fit(label, usize::from(label_width).saturating_sub(1)),
            Style::new(),
        );
        let track = take_left(&mut row, 2 * half + 1);
        let length = (value.abs() * f64::from(half)).round() as u16;
        let (x, role) = if *value > 0.0 {
            (track.x + half + 1, LineRole::Main)
        } else {
            (track.x + half - length, LineRole::Ensemble)
        };
        canvas.fill(
            Rect {
                x: track.x + half,
                width: 1,
                ..track
            },
            '│',
            theme.rule(),
        );
        canvas.fill(
            Rect {
                x,
                width: length,
                ..track
            },
            '█',
            theme.role_style(role),
        );
        canvas.right(
            take_left(&mut row, VALUE_WIDTH),
            &if value.is_nan() {
                "–".into()
            } else {
                format!("{value:+.2}")
            },
            Style::new(),
        );
    }
}
