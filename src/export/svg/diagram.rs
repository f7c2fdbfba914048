//! The diagram of statuses in SVG.

use unicode_width::UnicodeWidthStr;

use super::panel::{FAINT, Panel, TEXT};
use crate::export::{Arrow, ArrowPath, Diagram};
use crate::text::{count, fit};

/// The distance from one box to the next, in characters.
const PITCH: usize = 26;
/// The width of a box, in characters.
const WIDTH: usize = 18;

/// The diagram's measures in pixels: the width of a character, the height of a lane of arrows, and
/// the top and bottom of the boxes.
struct DiagramGrid {
    column: f64,
    lane: f64,
    edges: [f64; 2],
}

pub fn draw(panel: &mut Panel, diagram: &Diagram) {
    panel.title(panel.em, &diagram.title);
    let arrow_paths = diagram.arrow_paths(PITCH, WIDTH);
    let lanes = |is_above: bool| {
        arrow_paths
            .iter()
            .filter(|path| path.is_above == is_above)
            .map(|path| path.lane + 1)
            .max()
            .unwrap_or(0) as f64
    };
    let column = panel.width / (PITCH * diagram.boxes.len()) as f64;
    let lane =
        ((panel.height - 3.0 * panel.em) / (lanes(true) + lanes(false) + 3.5)).min(4.5 * column);
    let top = f64::midpoint(panel.height, 2.0 * panel.em)
        + lane * (lanes(true) - lanes(false) - 2.0) / 2.0;
    let grid = DiagramGrid {
        column,
        lane,
        edges: [top, top + 2.0 * lane],
    };
    let size = (1.75 * column).min(0.6 * lane).min(1.2 * panel.em);
    let font = format!(r#" font-size="{size:.1}""#);
    for (at, status) in diagram.boxes.iter().enumerate() {
        let (fill, stroke) = match (status.is_infected, status.is_immune) {
            (true, _) => ("#fde5d2", "#d55e00"),
            (_, true) => ("#d9f2e9", "#009e73"),
            _ => ("#dcecfc", "#0072b2"),
        };
        let left = column * (at * PITCH + (PITCH - WIDTH) / 2) as f64;
        let middle = left + column * WIDTH as f64 / 2.0;
        panel.rectangle(
            [left, top],
            [column * WIDTH as f64, 2.0 * lane],
            &format!(r#"rx="8" fill="{fill}" stroke="{stroke}" stroke-width="2""#),
        );
        panel.text(
            [middle, top + 0.6 * lane],
            "middle",
            TEXT,
            &font,
            &fit(&status.name, WIDTH - 1),
        );
        panel.text(
            [middle, top + 1.4 * lane],
            "middle",
            TEXT,
            &format!(r#"{font} font-weight="bold""#),
            &count(status.people),
        );
    }
    for (arrow, path) in diagram.arrows.iter().zip(&arrow_paths) {
        line(panel, &grid, arrow, path);
    }
    let halo = format!(
        r#"{font} stroke="white" stroke-width="{size:.1}" stroke-linejoin="round" paint-order="stroke""#
    );
    for (arrow, path) in diagram.arrows.iter().zip(&arrow_paths) {
        let middle = column * (path.label_at as f64 + arrow.label().width() as f64 / 2.0);
        panel.text(
            [middle, grid.level(path)],
            "middle",
            TEXT,
            &halo,
            &arrow.label(),
        );
    }
}

impl DiagramGrid {
    /// The `y` of an arrow's lane.
    fn level(&self, path: &ArrowPath) -> f64 {
        let away = self.lane * (path.lane as f64 + 1.1);
        if path.is_above {
            self.edges[0] - away
        } else {
            self.edges[1] + away
        }
    }
}

fn line(panel: &mut Panel, grid: &DiagramGrid, arrow: &Arrow, path: &ArrowPath) {
    let colour = if arrow.infects { "#d55e00" } else { FAINT };
    let edge = grid.edges[usize::from(!path.is_above)];
    let level = grid.level(path);
    let [from, to] = path.ends.map(|end| grid.column * (end as f64 + 0.5));
    let short = level + (edge - level).signum() * 0.4 * grid.lane;
    let (steps, tip) = match (arrow.from, arrow.to) {
        (None, _) => (format!("M{to:.1} {short:.1}V{edge:.1}"), edge),
        (_, None) => (format!("M{to:.1} {edge:.1}V{short:.1}"), short),
        _ => (
            format!("M{from:.1} {edge:.1}V{level:.1}H{to:.1}V{edge:.1}"),
            edge,
        ),
    };
    panel.add(&format!(r#"<path d="{steps}" fill="none" stroke="{colour}" stroke-width="2.5" stroke-linejoin="round"/>"#));
    let head = (0.25 * grid.lane).min(12.0);
    let back = if path.is_above || arrow.to.is_none() {
        -head
    } else {
        head
    };
    panel.add(&format!(
        r#"<path d="M{to:.1} {tip:.1}l{:.1} {back:.1}h{:.1}z" fill="{colour}"/>"#,
        0.6 * head,
        -1.2 * head
    ));
}
