//! A chart in SVG.

use super::panel::{FAINT, Panel, TEXT};
use crate::export::{Chart, Ink};

/// Okabe and Ito's colours, with dashes so that colour is never the only difference.
fn pen(ink: Ink) -> (&'static str, &'static str) {
    match ink {
        Ink::Main => ("#d55e00", "none"),
        Ink::Other => ("#0072b2", "9 4"),
        Ink::Ensemble => ("#0072b2", "none"),
        Ink::MeanField => ("#009e73", "9 4 2 4"),
        Ink::Ghost => ("#8c959f", "2 4"),
    }
}

fn stroke(ink: Ink, width: f64) -> String {
    let (colour, dashes) = pen(ink);
    format!(
        r#"fill="none" stroke="{colour}" stroke-width="{width}" stroke-dasharray="{dashes}" stroke-linejoin="round""#
    )
}

pub fn draw(panel: &mut Panel, chart: &Chart) {
    let em = panel.em;
    let left = 5.2 * em;
    let right = panel.width - 1.5 * em;
    let bottom = panel.height - 3.4 * em;
    panel.title(left, &chart.title);
    let top = legend(panel, chart, left);
    let [x_axis, y_axis] = chart.axes();
    let place = |(x, y): (f64, f64)| {
        (
            left + x_axis.share(x) * (right - left),
            bottom + y_axis.share(y) * (top - bottom),
        )
    };
    let path = |points: &mut dyn Iterator<Item = (f64, f64)>| -> String {
        let mut drawing = false;
        let step = |(x, y): (f64, f64)| match (
            std::mem::replace(&mut drawing, y.is_finite()),
            y.is_finite(),
        ) {
            (_, false) => String::new(),
            (false, _) => format!("M{x:.1} {y:.1}"),
            (true, _) => format!("L{x:.1} {y:.1}"),
        };
        points.map(place).map(step).collect()
    };
    for (value, label) in y_axis.ticks(6) {
        let y = place((x_axis.low, value)).1;
        panel.rectangle([left, y - 0.5], [right - left, 1.0], r##"fill="#e1e4e8""##);
        panel.text([left - 0.4 * em, y], "end", FAINT, "", &label);
    }
    for (value, label) in x_axis.ticks(((right - left) / (5.0 * em)) as usize) {
        let x = place((value, 0.0)).0;
        panel.rectangle(
            [x - 0.5, bottom],
            [1.0, 0.3 * em],
            &format!(r#"fill="{FAINT}""#),
        );
        panel.text([x, bottom + em], "middle", FAINT, "", &label);
    }
    panel.rectangle(
        [left, bottom],
        [right - left, 1.0],
        &format!(r#"fill="{FAINT}""#),
    );
    panel.text(
        [f64::midpoint(left, right), bottom + 2.3 * em],
        "middle",
        TEXT,
        "",
        &panel.fitted(&chart.x_label, right - left),
    );
    panel.upright_text(
        [0.9 * em, f64::midpoint(top, bottom)],
        panel.height - em,
        &chart.y_label,
    );
    for &[from, to, height] in &chart.bars {
        let (x, y) = place((from, height));
        let (end, base) = place((to, 0.0));
        panel.rectangle(
            [x, y],
            [end - x, base - y],
            &format!(r#"fill="{}" stroke="white""#, pen(Ink::Ensemble).0),
        );
    }
    for band in &chart.bands {
        for (low, high) in [(0, 4), (1, 3)] {
            let known = band
                .points
                .iter()
                .filter(|(_, all)| all[low].is_finite() && all[high].is_finite());
            let outline = path(
                &mut known
                    .clone()
                    .map(|(x, all)| (*x, all[low]))
                    .chain(known.rev().map(|(x, all)| (*x, all[high]))),
            );
            panel.add(&format!(
                r#"<path d="{outline}" fill="{}" fill-opacity="0.18"/>"#,
                pen(band.ink).0
            ));
        }
        let median = path(&mut band.points.iter().map(|(x, all)| (*x, all[2])));
        panel.add(&format!(
            r#"<path d="{median}" {}/>"#,
            stroke(band.ink, 2.0)
        ));
    }
    for &mark in chart
        .marks
        .iter()
        .filter(|mark| (x_axis.low..=x_axis.high).contains(mark))
    {
        let rule = path(&mut [(mark, y_axis.low), (mark, y_axis.high)].into_iter());
        panel.add(&format!(
            r#"<path d="{rule}" stroke="{FAINT}" stroke-dasharray="4 4"/>"#
        ));
    }
    for line in &chart.lines {
        panel.add(&format!(
            r#"<path d="{}" {}/>"#,
            path(&mut line.points.iter().copied()),
            stroke(line.ink, 2.5)
        ));
    }
}

/// Draws the legend under the title, and returns where the plot may begin.
fn legend(panel: &mut Panel, chart: &Chart, left: f64) -> f64 {
    let em = panel.em;
    let lines = chart
        .lines
        .iter()
        .map(|line| (line.ink, false, line.name.clone()));
    let bands = chart
        .bands
        .iter()
        .map(|band| (band.ink, true, format!("{}: median, 50%, 90%", band.name)));
    let mut x = left;
    let mut y = 2.4 * em;
    for (ink, is_band, name) in lines.chain(bands).filter(|entry| !entry.2.is_empty()) {
        let name = panel.fitted(&name, panel.width - left - 2.2 * em);
        let width = 3.2 * em + 0.54 * em * name.chars().count() as f64;
        if x > left && x + width > panel.width {
            x = left;
            y = y + 1.25 * em;
        }
        if is_band {
            panel.rectangle(
                [x, y - 0.4 * em],
                [1.8 * em, 0.8 * em],
                &format!(r#"fill="{}" fill-opacity="0.25""#, pen(ink).0),
            );
        }
        panel.add(&format!(
            r#"<path d="M{x:.1} {y:.1}h{:.1}" {}/>"#,
            1.8 * em,
            stroke(ink, 2.5)
        ));
        panel.text([x + 2.2 * em, y], "start", FAINT, "", &name);
        x += width;
    }
    if x > left { y + 1.3 * em } else { y }
}
