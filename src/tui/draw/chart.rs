//! A chart, layer by layer: axes, bars, bands, the rules of edits, lines, data and labels.

use std::collections::HashSet;

use ratatui::layout::{Position, Rect};

use super::canvas::{Canvas, width_of};
use super::plot::TerminalPlot;
use super::{bands, legend};
use crate::export::Chart;
use crate::scenario::EditMark;

/// An edit's label is cut to this many columns, and left out if it has room for under a quarter.
const WIDEST_LABEL: u16 = 36;

pub fn draw(canvas: &mut Canvas, area: Rect, chart: &Chart) {
    if area.height < 3 || area.width < 12 {
        return;
    }
    let theme = canvas.theme;
    let area = legend::draw(canvas, area, chart);
    let plot = TerminalPlot::with_axes(canvas, area, chart);
    plot.bars(canvas, &chart.bars);
    bands::draw(canvas, &plot, &chart.bands);

    let marks: Vec<&EditMark> = chart
        .marks
        .iter()
        .filter(|mark| plot.spans(mark.at))
        .collect();
    let floor = plot.area.bottom() - 1;
    let mut taken = HashSet::new();
    for x in marks
        .iter()
        .map(|mark| plot.column(mark.at))
        .filter(|&x| x > plot.area.x)
    {
        for y in plot.area.top()..floor {
            canvas.put_over(x, y, '┊', theme.faint());
            taken.insert(Position::new(x, y));
        }
    }
    // In the presenter view, a median beside the run itself would only be clutter.
    for band in &chart.bands {
        if chart.lines.is_empty() || !theme.high_contrast && !band.name.is_empty() {
            let median: Vec<_> = band.points.iter().map(|(x, all)| (*x, all[2])).collect();
            taken.extend(plot.line(canvas, &median, band.role));
        }
    }
    for line in &chart.lines {
        taken.extend(plot.line(canvas, &line.points, line.role));
    }
    for dots in &chart.dots {
        for &(x, y) in dots.points.iter().filter(|(x, _)| plot.spans(*x)) {
            let at = Position::new(plot.column(x), plot.row(y));
            canvas.put_over(at.x, at.y, '●', theme.role_style(dots.role));
            taken.insert(at);
        }
    }
    // The latest edit has the first choice of room.
    for mark in marks.into_iter().rev() {
        let x = plot.column(mark.at);
        canvas.put_over(x, floor, '▲', theme.warning());
        if let Some(room) = room_for_label(plot.area, x, width_of(&mark.label), &taken) {
            canvas.left(room, &mark.label, theme.warning().not_bold());
            taken.extend(room.positions());
        }
    }
}

/// Where a label of `width` columns can stand beside the rule in column `rule`, clear of the `taken`
/// cells: the highest place that holds all of it, or else the widest.
fn room_for_label(plot: Rect, rule: u16, width: u16, taken: &HashSet<Position>) -> Option<Rect> {
    let wanted = width.min(WIDEST_LABEL);
    let mut best = Rect::ZERO;
    for y in plot.top()..plot.bottom() - 1 {
        let is_free = |x: &u16| !taken.contains(&Position::new(*x, y));
        // A space is kept beyond the label, unless the plot ends there.
        let room = |free: usize, all: u16| {
            let free = free as u16;
            wanted.min(if free == all {
                free
            } else {
                free.saturating_sub(1)
            })
        };
        let [after, before] = [rule + 1..plot.right(), plot.x + 1..rule];
        let right = room(
            after.clone().take_while(is_free).count(),
            after.len() as u16,
        );
        let left = room(
            before.clone().rev().take_while(is_free).count(),
            before.len() as u16,
        );
        for place in [
            Rect::new(rule + 1, y, right, 1),
            Rect::new(rule - left, y, left, 1),
        ] {
            if place.width > best.width {
                best = place;
            }
        }
    }
    (best.width >= wanted.min(WIDEST_LABEL / 4)).then_some(best)
}
