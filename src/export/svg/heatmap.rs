//! A heatmap in SVG.

use unicode_width::UnicodeWidthStr;

use super::panel::{FAINT, Panel, TEXT};
use crate::export::{Heatmap, is_dark};
use crate::text::{compact, fit, short};

fn fill([red, green, blue]: [u8; 3]) -> String {
    format!(r##"fill="#{red:02x}{green:02x}{blue:02x}" shape-rendering="crispEdges""##)
}

pub fn draw(panel: &mut Panel, map: &Heatmap) {
    let em = panel.em;
    let widest = |labels: &[String]| {
        labels
            .iter()
            .map(|label| label.width())
            .max()
            .unwrap_or(0)
            .min(12) as f64
            * 0.6
            * em
    };
    let left = 2.8 * em + widest(&map.rows);
    let right = panel.width - 5.5 * em;
    let top = 2.2 * em;
    let bottom = panel.height - 3.4 * em;
    let width = (right - left) / map.columns.len() as f64;
    let height = (bottom - top) / map.rows.len() as f64;
    let [low, high] = map.range();
    panel.title(left, &map.title);
    for (at, &value) in map
        .values
        .iter()
        .enumerate()
        .filter(|(_, value)| !value.is_nan())
    {
        let x = left + width * (at % map.columns.len()) as f64;
        let y = top + height * (at / map.columns.len()) as f64;
        let colour = map
            .scale_at(at)
            .colour(((value - low) / (high - low)).clamp(0.0, 1.0));
        panel.rectangle([x, y], [width + 0.2, height + 0.2], &fill(colour));
        if width >= 2.2 * em && height >= 1.1 * em {
            let label = compact(short(value), ((width / (0.62 * em)) as usize).min(5));
            panel.text(
                [x + width / 2.0, y + height / 2.0],
                "middle",
                if is_dark(colour) { "white" } else { "black" },
                "",
                &label,
            );
        }
    }
    for (row, label) in map
        .rows
        .iter()
        .enumerate()
        .step_by((1.2 * em / height).ceil().max(1.0) as usize)
    {
        panel.text(
            [left - 0.4 * em, top + height * (row as f64 + 0.5)],
            "end",
            FAINT,
            "",
            &fit(label, 12),
        );
    }
    let every = ((widest(&map.columns) + 0.3 * em) / width).ceil().max(1.0) as usize;
    for (column, label) in map.columns.iter().enumerate().step_by(every) {
        panel.text(
            [left + width * (column as f64 + 0.5), bottom + em],
            "middle",
            FAINT,
            "",
            &fit(label, 12),
        );
    }
    panel.upright_text(
        [0.9 * em, f64::midpoint(top, bottom)],
        panel.height - em,
        &map.axes[0],
    );
    panel.text(
        [f64::midpoint(left, right), bottom + 2.3 * em],
        "middle",
        TEXT,
        "",
        &panel.fitted(&map.axes[1], panel.width - left),
    );
    colour_bar(panel, map, right, [top, bottom]);
}

fn colour_bar(panel: &mut Panel, map: &Heatmap, right: f64, [top, bottom]: [f64; 2]) {
    let em = panel.em;
    let [low, high] = map.range();
    let slice = (bottom - top) / 64.0;
    for step in (0..64).map(f64::from) {
        panel.rectangle(
            [right + 0.6 * em, top + slice * step],
            [0.7 * em, slice + 0.3],
            &fill(map.scale.colour(1.0 - step / 63.0)),
        );
    }
    for share in [0.0, 0.5, 1.0] {
        let label = compact(short(low + share * (high - low)), 5);
        panel.text(
            [
                right + 1.6 * em,
                bottom - 0.4 * em + share * (top - bottom + 0.8 * em),
            ],
            "start",
            FAINT,
            "",
            &label,
        );
    }
}
