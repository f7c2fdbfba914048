//! The panes that are mostly text: lists, paragraphs and sparklines.

use std::ops::Range;

use ratatui::layout::Rect;
use ratatui::style::Style;

use super::canvas::{Canvas, take_left, take_top, width_of};
use super::chart::column_of_blocks;
use crate::export::{ChartAxis, Ink};

/// Returns the area of the rows shown, and which they are.
pub fn list(
    canvas: &mut Canvas,
    mut area: Rect,
    rows: &[[String; 2]],
    cursor: usize,
    focused: bool,
) -> (Rect, [Range<usize>; 2]) {
    let count = rows.len().min(area.height.into());
    let start = cursor.saturating_sub(count / 2).min(rows.len() - count);
    let shown = (
        Rect {
            height: count as u16,
            ..area
        },
        [start..start + count, 0..1],
    );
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

pub fn text(canvas: &mut Canvas, mut area: Rect, paragraphs: &[(String, bool)]) {
    for (at, (paragraph, stands_out)) in paragraphs.iter().enumerate() {
        if area.height == 1 && at + 1 < paragraphs.len() && at > 0 {
            canvas.left(
                area,
                &format!("↓ {} more", paragraphs.len() - at),
                canvas.theme.faint(),
            );
            return;
        }
        area = canvas.paragraph(
            area,
            paragraph,
            if *stands_out {
                canvas.theme.accent()
            } else {
                Style::new()
            },
        );
    }
}

/// Each sparkline spans the whole run, so that as time passes only its newest column changes.
pub fn trends(canvas: &mut Canvas, mut area: Rect, trends: &[(String, Vec<(f64, f64)>)], end: f64) {
    let height = (area.height / trends.len() as u16).clamp(1, 4);
    let beside = trends
        .iter()
        .map(|trend| width_of(&trend.0) + 1)
        .max()
        .unwrap_or(0)
        .max(15)
        .min(area.width.saturating_sub(5));
    for (index, (label, points)) in trends.iter().enumerate() {
        let mut spark = take_top(&mut area, height);
        canvas.left(
            if height > 1 {
                take_top(&mut spark, 1)
            } else {
                take_left(&mut spark, beside)
            },
            label,
            Style::new(),
        );
        let axis =
            ChartAxis::covering(points.iter().map(|point| point.1).chain([0.0]), false).rounded();
        let style = canvas
            .theme
            .ink(if index < 2 { Ink::Main } else { Ink::Ensemble })
            .not_bold();
        for (at, column) in spark.columns().enumerate().filter(|_| spark.height > 0) {
            let [from, to] = [at, at + 1].map(|at| end * at as f64 / f64::from(spark.width));
            match points[..points.partition_point(|point| point.0 <= to)].last() {
                Some(&(time, value))
                    if time >= from || points.last().is_some_and(|last| last.0 > to) =>
                {
                    column_of_blocks(canvas, column, axis.share(value), style)
                }
                _ => canvas.put(column.x, column.bottom() - 1, '·', canvas.theme.rule()),
            }
        }
    }
}
