//! A chart in SVG.

use super::panel::{FAINT, Panel, TEXT};
use crate::export::{Chart, ChartAxis, LineRole};

/// The colour and dash pattern of a line. The colours are Okabe and Ito's, and the dashes make sure
/// that colour is never the only difference.
fn pen(role: LineRole) -> (&'static str, &'static str) {
    match role {
        LineRole::Main => ("#d55e00", "none"),
        LineRole::Other => ("#0072b2", "9 4"),
        LineRole::Ensemble => ("#0072b2", "none"),
        LineRole::MeanField => ("#009e73", "9 4 2 4"),
        LineRole::Data => (TEXT, "none"),
        LineRole::Series(number) => {
            let colours = [
                "#d55e00", "#0072b2", "#009e73", "#cc79a7", "#e69f00", "#56b4e9",
            ];
            let dashes = ["none", "9 4", "3 3", "9 4 2 4", "14 4"];
            (
                colours[usize::from(number) % colours.len()],
                dashes[usize::from(number) % dashes.len()],
            )
        }
        LineRole::Ghost => ("#8c959f", "2 4"),
    }
}

fn stroke(role: LineRole, width: f64) -> String {
    let (colour, dashes) = pen(role);
    format!(
        r#"fill="none" stroke="{colour}" stroke-width="{width}" stroke-dasharray="{dashes}" stroke-linejoin="round""#
    )
}

/// The axes of a chart, and where its plot lies in the panel.
struct PlotArea {
    axes: [ChartAxis; 2],
    left: f64,
    right: f64,
    top: f64,
    bottom: f64,
}

impl PlotArea {
    /// The position of a point in the panel. A value below the y axis is put on its floor.
    fn place(&self, (x, y): (f64, f64)) -> (f64, f64) {
        let height = if y <= self.axes[1].low {
            0.0
        } else {
            self.axes[1].share(y)
        };
        (
            self.left + self.axes[0].share(x) * (self.right - self.left),
            self.bottom + height * (self.top - self.bottom),
        )
    }

    /// The `d` attribute of a line through `points`. The line breaks where a value is not finite.
    fn path(&self, points: impl Iterator<Item = (f64, f64)>) -> String {
        let mut steps = Vec::new();
        let mut command = 'M';
        for (x, y) in points.map(|point| self.place(point)) {
            if y.is_finite() {
                steps.push(format!("{command}{x:.1} {y:.1}"));
            }
            command = if y.is_finite() { 'L' } else { 'M' };
        }
        steps.concat()
    }
}

pub fn draw(panel: &mut Panel, chart: &Chart) {
    let em = panel.em;
    let left = if chart.hides_y { 2.0 * em } else { 5.2 * em };
    panel.title(left, &chart.title);
    let top = legend(panel, chart, left);
    let frame = PlotArea {
        axes: chart.axes(),
        left,
        right: panel.width - 1.5 * em,
        top,
        bottom: panel.height - 3.4 * em,
    };
    draw_axes(panel, chart, &frame);
    for &[from, to, height] in &chart.bars {
        let (x, y) = frame.place((from, height));
        let (end, base) = frame.place((to, 0.0));
        panel.rectangle(
            [x, y],
            [end - x, base - y],
            &format!(r#"fill="{}" stroke="white""#, pen(LineRole::Ensemble).0),
        );
    }
    for band in &chart.bands {
        for (low, high) in [(0, 4), (1, 3)] {
            let known = band
                .points
                .iter()
                .filter(|(_, all)| all[low].is_finite() && all[high].is_finite());
            let outline = frame.path(
                known
                    .clone()
                    .map(|(x, all)| (*x, all[low]))
                    .chain(known.rev().map(|(x, all)| (*x, all[high]))),
            );
            panel.add(&format!(
                r#"<path d="{outline}" fill="{}" fill-opacity="0.18"/>"#,
                pen(band.role).0
            ));
        }
        let median = frame.path(band.points.iter().map(|(x, all)| (*x, all[2])));
        panel.add(&format!(
            r#"<path d="{median}" {}/>"#,
            stroke(band.role, 2.0)
        ));
    }
    draw_marks(panel, chart, &frame);
    for line in &chart.lines {
        let width = if chart.hides_y { 0.9 } else { 2.5 };
        panel.add(&format!(
            r#"<path d="{}" {}/>"#,
            frame.path(line.points.iter().copied()),
            stroke(line.role, width)
        ));
    }
    for dots in &chart.dots {
        for &point in &dots.points {
            dot(panel, frame.place(point), dots.role);
        }
    }
}

/// Draws a rule at each edit. Its label has the room up to the next rule, if that is enough.
fn draw_marks(panel: &mut Panel, chart: &Chart, frame: &PlotArea) {
    let [x_axis, y_axis] = frame.axes;
    let em = panel.em;
    let mut right = frame.right;
    for mark in chart.marks.iter().rev() {
        if !(x_axis.low..=x_axis.high).contains(&mark.at) {
            continue;
        }
        let rule = frame.path([(mark.at, y_axis.low), (mark.at, y_axis.high)].into_iter());
        panel.add(&format!(
            r#"<path d="{rule}" stroke="{FAINT}" stroke-dasharray="4 4"/>"#
        ));
        let x = frame.place((mark.at, y_axis.low)).0;
        if right - x > 3.0 * em {
            let label = panel.fitted(&mark.label, right - x - 0.6 * em);
            panel.text(
                [x + 0.3 * em, frame.top + 0.7 * em],
                "start",
                FAINT,
                "",
                &label,
            );
        }
        right = x;
    }
}

fn dot(panel: &mut Panel, (x, y): (f64, f64), role: LineRole) {
    panel.add(&format!(
        r#"<circle cx="{x:.1}" cy="{y:.1}" r="{:.1}" fill="{}" stroke="white"/>"#,
        0.27 * panel.em,
        pen(role).0
    ));
}

fn draw_axes(panel: &mut Panel, chart: &Chart, frame: &PlotArea) {
    let em = panel.em;
    let PlotArea {
        axes: [x_axis, y_axis],
        left,
        right,
        top,
        bottom,
    } = *frame;
    let faint = format!(r#"fill="{FAINT}""#);
    for (value, label) in y_axis.ticks(6).into_iter().filter(|_| !chart.hides_y) {
        let y = frame.place((x_axis.low, value)).1;
        panel.rectangle([left, y - 0.5], [right - left, 1.0], r##"fill="#e1e4e8""##);
        panel.text([left - 0.4 * em, y], "end", FAINT, "", &label);
    }
    for (value, label) in x_axis.ticks(((right - left) / (5.0 * em)) as usize) {
        let x = frame.place((value, 0.0)).0;
        panel.rectangle([x - 0.5, bottom], [1.0, 0.3 * em], &faint);
        panel.text([x, bottom + em], "middle", FAINT, "", &label);
    }
    panel.rectangle([left, bottom], [right - left, 1.0], &faint);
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
}

/// Draws the legend under the title, and returns the `y` at which the plot may begin.
fn legend(panel: &mut Panel, chart: &Chart, left: f64) -> f64 {
    let em = panel.em;
    let lines = chart
        .lines
        .iter()
        .chain(&chart.dots)
        .map(|line| (line.role, false, line.name.clone()));
    let bands = chart
        .bands
        .iter()
        .map(|band| (band.role, true, format!("{}: median, 50%, 90%", band.name)));
    let mut x = left;
    let mut y = 2.4 * em;
    for (role, is_band, name) in lines.chain(bands).filter(|entry| !entry.2.is_empty()) {
        let name = panel.fitted(&name, panel.width - left - 2.2 * em);
        let width = 3.6 * em + 0.56 * em * name.chars().count() as f64;
        if x > left && x + width > panel.width {
            x = left;
            y += 1.25 * em;
        }
        if is_band {
            panel.rectangle(
                [x, y - 0.4 * em],
                [1.8 * em, 0.8 * em],
                &format!(r#"fill="{}" fill-opacity="0.25""#, pen(role).0),
            );
        }
        if role == LineRole::Data {
            dot(panel, (x + 0.9 * em, y), role);
        } else {
            panel.add(&format!(
                r#"<path d="M{x:.1} {y:.1}h{:.1}" {}/>"#,
                1.8 * em,
                stroke(role, 2.5)
            ));
        }
        panel.text([x + 2.2 * em, y], "start", FAINT, "", &name);
        x += width;
    }
    if x > left { y + 1.3 * em } else { y }
}
