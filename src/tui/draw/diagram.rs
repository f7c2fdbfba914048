//! The diagram of statuses: boxes in a row where they fit, and otherwise a list with their arrows.

use std::collections::BTreeMap;

use ratatui::layout::Rect;
use ratatui::style::Style;
use ratatui::widgets::{Block, BorderType};

use super::canvas::{Canvas, take_left, take_top, width_of};
use crate::export::{Arrow, ArrowPath, Diagram, LineRole};
use crate::text::{amount, count};
use crate::tui::theme::Theme;

const BOX_ROWS: u16 = 4;
/// The fewest and the most columns for a box and the space beside it.
const PITCH: [u16; 2] = [15, 40];

/// Bits for the sides by which lines leave a cell. Their sum is an index into `JOINTS`.
const UP: usize = 1;
const DOWN: usize = 2;
const LEFT: usize = 4;
const RIGHT: usize = 8;
const JOINTS: [char; 16] = [
    ' ', '│', '│', '│', '─', '╯', '╮', '┤', '─', '╰', '╭', '├', '─', '┴', '┬', '┼',
];

fn box_style(diagram: &Diagram, at: usize, theme: Theme) -> Style {
    let status = &diagram.boxes[at];
    theme
        .role_style(if status.is_infected {
            LineRole::Main
        } else if status.is_immune {
            LineRole::MeanField
        } else {
            LineRole::Ensemble
        })
        .bold()
}

fn arrow_style(arrow: &Arrow, is_selected: bool, theme: Theme) -> Style {
    match (is_selected, arrow.infects) {
        (true, _) => theme.accent(),
        (_, true) => theme.role_style(LineRole::Main).not_bold(),
        _ => theme.faint(),
    }
}

pub fn draw(canvas: &mut Canvas, area: Rect, diagram: &Diagram, selected: Option<usize>) {
    let pitch = (area.width / diagram.boxes.len() as u16).min(PITCH[1]);
    if pitch < PITCH[0] {
        return list(canvas, area, diagram, selected);
    }
    let width = (pitch - 2).min(22);
    let arrow_paths = diagram.arrow_paths(pitch.into(), width.into());
    let lanes = |is_above: bool| {
        arrow_paths
            .iter()
            .filter(|path| path.is_above == is_above)
            .map(|path| path.lane as u16 + 1)
            .max()
            .unwrap_or(0)
    };
    let height = |spacing: u16| BOX_ROWS + 2 + spacing * (lanes(true) + lanes(false));
    if height(1) > area.height {
        return list(canvas, area, diagram, selected);
    }
    let spacing = if height(2) <= area.height { 2 } else { 1 };
    let left = area.x + (area.width - pitch * diagram.boxes.len() as u16) / 2;
    let top = area.y + (area.height - height(spacing)) / 2 + 1 + spacing * lanes(true);
    for at in 0..diagram.boxes.len() {
        status_box(
            canvas,
            Rect::new(
                left + at as u16 * pitch + (pitch - width) / 2,
                top,
                width,
                BOX_ROWS,
            ),
            diagram,
            at,
        );
    }
    ArrowLayout {
        left,
        top,
        spacing,
        right: area.right(),
    }
    .draw(canvas, diagram, &arrow_paths, selected);
}

fn status_box(canvas: &mut Canvas, area: Rect, diagram: &Diagram, at: usize) {
    let style = box_style(diagram, at, canvas.theme);
    let status = &diagram.boxes[at];
    let border = Block::bordered()
        .border_type(BorderType::Thick)
        .border_style(style);
    let mut inside = border.inner(area);
    canvas.render(border, area);
    canvas.centred(take_top(&mut inside, 1), &status.name, style);
    canvas.centred(inside, &count(status.people), Style::new().bold());
}

/// Where the row of boxes is on screen. `spacing` is the rows from one lane of arrows to the next.
struct ArrowLayout {
    left: u16,
    right: u16,
    top: u16,
    spacing: u16,
}

impl ArrowLayout {
    /// The row at which an arrow meets the boxes, and the row of its lane.
    fn rows(&self, path: &ArrowPath) -> [u16; 2] {
        let away = self.spacing * (path.lane as u16 + 1);
        if path.is_above {
            [self.top - 1, self.top - 1 - away]
        } else {
            [self.top + BOX_ROWS, self.top + BOX_ROWS + away]
        }
    }

    fn draw(
        &self,
        canvas: &mut Canvas,
        diagram: &Diagram,
        arrow_paths: &[ArrowPath],
        selected: Option<usize>,
    ) {
        let theme = canvas.theme;
        let mut order: Vec<usize> = (0..arrow_paths.len()).collect();
        order.sort_by_key(|&index| Some(index) == selected);
        let mut joints: BTreeMap<[u16; 2], usize> = BTreeMap::new();
        for &index in &order {
            let path = &arrow_paths[index];
            let [near, lane] = self.rows(path);
            let ends = path.ends.map(|end| self.left + end as u16);
            let style = arrow_style(&diagram.arrows[index], Some(index) == selected, theme);
            let mut add = |x: u16, y: u16, sides: usize| {
                let joint = joints.entry([x, y]).or_default();
                *joint |= sides;
                canvas.put_on(x, y, JOINTS[*joint], style, None);
            };
            let [first, last] = [ends[0].min(ends[1]), ends[0].max(ends[1])];
            for x in first..last {
                add(x, lane, RIGHT);
                add(x + 1, lane, LEFT);
            }
            for x in ends {
                for y in near.min(lane)..near.max(lane) {
                    add(x, y, DOWN);
                    add(x, y + 1, UP);
                }
            }
        }
        for &index in &order {
            let arrow = &diagram.arrows[index];
            let path = &arrow_paths[index];
            let [near, lane] = self.rows(path);
            let style = arrow_style(arrow, Some(index) == selected, theme);
            let head = if path.is_above || arrow.to.is_none() {
                '▼'
            } else {
                '▲'
            };
            canvas.put_on(
                self.left + path.ends[1] as u16,
                if arrow.to.is_none() { lane - 1 } else { near },
                head,
                style,
                None,
            );
            let x = self.left + path.label_at as u16;
            let label_style = if Some(index) == selected {
                style.reversed()
            } else {
                Style::reset()
            };
            canvas.left(
                Rect::new(x, lane, self.right.saturating_sub(x), 1),
                &arrow.label(),
                label_style,
            );
        }
    }
}

/// Draws the diagram as a list, for when the boxes do not fit: a line for each arrow, beside the
/// box that it leaves.
fn list(canvas: &mut Canvas, mut area: Rect, diagram: &Diagram, selected: Option<usize>) {
    let theme = canvas.theme;
    let mut lines: Vec<(Option<usize>, Option<usize>)> = Vec::new();
    for status in [None].into_iter().chain((0..diagram.boxes.len()).map(Some)) {
        let mut leaving =
            (0..diagram.arrows.len()).filter(|&index| diagram.arrows[index].from == status);
        let first = leaving.next();
        if first.or(status).is_some() {
            lines.push((status, first));
        }
        lines.extend(leaving.map(|index| (None, Some(index))));
    }
    let widest =
        |widths: &mut dyn Iterator<Item = u16>| widths.max().unwrap_or(0).min(area.width / 4);
    let name_width = widest(&mut diagram.boxes.iter().map(|status| width_of(&status.name)));
    let label_width = widest(&mut diagram.arrows.iter().map(|arrow| width_of(&arrow.name))) + 12;
    let chosen = lines
        .iter()
        .position(|(_, arrow)| arrow.is_some() && *arrow == selected)
        .unwrap_or(0);
    let height = usize::from(area.height);
    let first = chosen
        .saturating_sub(height / 2)
        .min(lines.len().saturating_sub(height));
    for (at, &(status, arrow)) in lines.iter().enumerate().skip(first).take(height) {
        let mut row = take_top(&mut area, 1);
        let cell = take_left(&mut row, name_width + 12);
        if let Some(status) = status {
            let style = box_style(diagram, status, theme).reversed();
            canvas.fill(cell, ' ', style);
            canvas.left(
                Rect {
                    width: name_width + 1,
                    ..cell
                },
                &format!(" {}", diagram.boxes[status].name),
                style,
            );
            canvas.right(
                cell,
                &format!("{} ", count(diagram.boxes[status].people)),
                style,
            );
        }
        if at + 1 == first + height && at + 1 < lines.len() {
            canvas.right(row, "↓", theme.accent());
        }
        let Some(index) = arrow else { continue };
        let arrow = &diagram.arrows[index];
        let style = arrow_style(arrow, Some(index) == selected, theme);
        let shaft = take_left(&mut row, label_width);
        canvas.fill(shaft, '─', style);
        let label_style = if Some(index) == selected {
            style.reversed()
        } else {
            Style::reset()
        };
        canvas.centred(
            shaft,
            &format!(" {} {} ", arrow.name, amount(arrow.rate)),
            label_style,
        );
        row = canvas.left(row, "▶ ", style);
        if let Some(to) = arrow.to {
            canvas.left(row, &diagram.boxes[to].name, box_style(diagram, to, theme));
        }
    }
}
