//! A tornado chart in SVG.

use super::panel::{FAINT, Panel, TEXT};
use crate::export::Tornado;

pub fn draw(panel: &mut Panel, tornado: &Tornado) {
    let em = panel.em;
    let left = 0.3 * panel.width;
    let right = panel.width - 7.0 * em;
    let top = 3.2 * em;
    let rows = tornado
        .bars
        .len()
        .min(((panel.height - top - 3.4 * em) / em) as usize);
    let pitch = ((panel.height - top - 3.4 * em) / rows.max(1) as f64).min(4.0 * em);
    let bottom = top + pitch * rows as f64;
    let x = |value: f64| left + (right - left) * f64::midpoint(value, 1.0);
    panel.title(em, &tornado.title);
    panel.text(
        [panel.width - em, 2.4 * em],
        "end",
        FAINT,
        "",
        &tornado.note_label,
    );
    for tick in [-1.0, -0.5, 0.0, 0.5, 1.0] {
        let colour = if tick == 0.0 { FAINT } else { "#e1e4e8" };
        panel.rectangle(
            [x(tick) - 0.5, top],
            [1.0, bottom - top],
            &format!(r#"fill="{colour}""#),
        );
        panel.text(
            [x(tick), bottom + em],
            "middle",
            FAINT,
            "",
            &tick.to_string(),
        );
    }
    panel.text(
        [x(0.0), bottom + 2.3 * em],
        "middle",
        TEXT,
        "",
        &tornado.x_label,
    );
    for (row, bar) in tornado.bars.iter().take(rows).enumerate() {
        let y = top + pitch * (row as f64 + 0.5);
        panel.text(
            [left - 0.6 * em, y],
            "end",
            TEXT,
            "",
            &panel.fitted(&bar.label, left - em),
        );
        panel.text([panel.width - em, y], "end", FAINT, "", &bar.note);
        if bar.value.is_finite() {
            let colour = if bar.value > 0.0 {
                "#d55e00"
            } else {
                "#0072b2"
            };
            let [low, high] = bar.interval.map(x);
            panel.rectangle(
                [x(bar.value.min(0.0)), y - 0.3 * pitch],
                [(x(bar.value) - x(0.0)).abs(), 0.6 * pitch],
                &format!(r#"fill="{colour}""#),
            );
            panel.rectangle(
                [low, y - 1.0],
                [high - low, 2.0],
                &format!(r#"fill="{TEXT}""#),
            );
        }
    }
}
