//! How many partners people have now, against any targets.

use super::content::{Content, NO_PAIRS, Selection, owned};
use super::{PaneDescriptor, Presented, parameters};
use crate::export::{Chart, Heatmap, Line, LineRole};
use crate::model::{DegreeCounts, GroupId, KindId, PairingLaw, degree_law};
use crate::scenario::View;
use crate::text::round_to;
use crate::tui::state::{App, Cursor};

pub const DEGREES: PaneDescriptor = PaneDescriptor {
    views: &[View::Partnerships],
    studies: &[],
    presented: Presented::BesideChart,
    content: |app| with_degrees(app, "degrees", distribution),
    selection: |_, _, _| Selection::saying("The share of people with each number of partners now."),
};
pub const TARGETS: PaneDescriptor = PaneDescriptor {
    content: |app| with_degrees(app, "targets", table),
    selection: target_selection,
    ..DEGREES
};

/// The chart always reaches this degree, and never passes the second.
const DRAWN_DEGREES: [usize; 2] = [4, 12];

fn with_degrees(
    app: &App,
    title: &'static str,
    content: fn(&App, &DegreeCounts) -> Content,
) -> Content {
    match app.moment().state.degrees(app.layout()) {
        _ if app.layout().couples() == 0 => Content::notice(title, NO_PAIRS),
        Some(degrees) => content(app, &degrees),
        None => Content::notice(title, "Counting…"),
    }
}

/// The one kind that is on screen, if it has targets.
fn targeted_kind(app: &App) -> Option<KindId> {
    let is_one = app.shown_kind().is_some() || app.layout().kind_count() == 1;
    let kind = app.mixing_kind();
    (is_one && app.setup().model.kind(kind).pairing.law == PairingLaw::Targets).then_some(kind)
}

fn partners(app: &App) -> String {
    match app.shown_kind() {
        Some(kind) => format!("{} partners", app.layout().kind_name(kind)),
        None if app.layout().kind_count() > 1 => "partners of any kind".into(),
        None => "partners".into(),
    }
}

fn distribution(app: &App, degrees: &DegreeCounts) -> Content {
    let groups: Vec<GroupId> = app.layout().group_ids().collect();
    let everyone = degrees
        .people(&groups, None, |_| true)
        .max(f64::MIN_POSITIVE);
    let percent =
        |degree| 100.0 * degrees.people(&groups, app.shown_kind(), |it| it == degree) / everyone;
    let [least, most] = DRAWN_DEGREES;
    let last = (least..=most)
        .rfind(|&degree| percent(degree) >= 1.0)
        .unwrap_or(least);
    let target = |kind: KindId| {
        let kind = app.setup().model.kind(kind);
        let mut points: Vec<(f64, f64)> = (0..=last).map(|degree| (degree as f64, 0.0)).collect();
        for &group in &groups {
            let weight = 100.0 * degrees.people(&[group], None, |_| true) / everyone;
            let at = group.index();
            let law = degree_law(
                kind.pairing.mean_degree[at],
                kind.pairing.concurrent[at],
                kind.most[at],
            );
            for (point, share) in points.iter_mut().zip(law) {
                point.1 += weight * share;
            }
        }
        Line {
            name: "targets".into(),
            role: LineRole::Data,
            points,
        }
    };
    Chart {
        title: format!("% by number of {}", partners(app)),
        x_label: "partners".into(),
        y_label: "% of people".into(),
        bars: (0..=last)
            .map(|degree| [degree as f64 - 0.4, degree as f64 + 0.4, percent(degree)])
            .collect(),
        dots: targeted_kind(app).map(target).into_iter().collect(),
        ..Chart::default()
    }
    .into()
}

fn table(app: &App, degrees: &DegreeCounts) -> Content {
    let layout = app.layout();
    let targets = targeted_kind(app).map(|kind| &app.setup().model.kind(kind).pairing);
    let mut values = Vec::new();
    for group in layout.group_ids() {
        let at_least =
            |least: usize| degrees.people(&[group], app.shown_kind(), |degree| degree >= least);
        let mean = (1..usize::MAX)
            .map(at_least)
            .take_while(|&people| people > 0.0)
            .fold(0.0, |sum, people| sum + people)
            / at_least(0);
        values.push(round_to(mean, 2));
        values.extend(targets.map(|it| it.mean_degree[group.index()]));
        values.push(round_to(at_least(2) / at_least(0), 2));
        values.extend(targets.map(|it| it.concurrent[group.index()]));
    }
    let columns = if targets.is_some() {
        vec!["mean", "target", "2 or more", "target 2+"]
    } else {
        vec!["mean", "2 or more"]
    };
    let hint = if layout.kind_count() > 1 {
        "; K shows the next kind"
    } else {
        ""
    };
    Heatmap {
        title: format!("{} now{hint}", partners(app)),
        rows: owned(layout.group_names()),
        columns: owned(columns),
        values,
        is_setting: true,
        ..Heatmap::default()
    }
    .into()
}

fn target_selection(app: &App, content: &Content, cursor: Cursor) -> Selection {
    let Some(cell) = content.chosen(cursor) else {
        return Selection::default();
    };
    if targeted_kind(app).is_none() {
        return Selection::saying(
            "Each group's mean number of partners, and its share with two or more.",
        );
    }
    let field = if cursor[1] < 2 {
        "mean_degree"
    } else {
        "concurrent"
    };
    // The sexes' mean degrees must stay in balance, so all of them are nudged together.
    let is_tied = field == "mean_degree" && !app.layout().same_sex;
    let group = if is_tied {
        String::new()
    } else {
        format!(".{}", cell.names[0])
    };
    parameters::editing(app, "", app.kind_path(&format!("pairing.{field}{group}")))
}
