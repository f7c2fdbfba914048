//! A against B.

use super::{App, Body, Chosen, Content, couples};
use crate::analysis::differences;
use crate::export::{Band, Chart, Figure, Heatmap, Ink, Scale, time_label};
use crate::model::{Mixer, MixingReport};
use crate::playback::studies::Versus;
use crate::scenario::{Pane, Scenario, View};
use crate::text::rounded;
use crate::tui::app::Baseline;

pub const ADVICE: &str = "B is the setup on screen. a pins it as A; x makes A random mixing; Enter changes the outcome. :from-start moves your edits to time 0.";

fn result(app: &App) -> Option<&Versus> {
    app.studies.versus.latest.as_ref()?.as_ref().ok()
}

/// The verdict in one line, if it is on screen and up to date.
pub fn verdict(app: &App) -> Option<String> {
    result(app)
        .filter(|_| app.screen.view == View::Compare && !app.studies.versus.stale)
        .map(|found| found.comparison.verdict())
}

pub fn content(app: &App, pane: Pane) -> Content {
    let study = &app.studies.versus;
    let title = if pane == Pane::MixingChange {
        "mixing"
    } else {
        "A against B"
    };
    let a = app
        .studies
        .side_a
        .as_ref()
        .and_then(|side| side.0.as_ref().ok());
    match (pane, a, &study.latest) {
        (Pane::MixingChange, Some(a), _) => mixing_change(app, a),
        (_, _, Some(Err(error))) => Content::notice(title, error),
        (Pane::Verdict, Some(a), _) => Body::Text("verdict", paragraphs(app, a)).into(),
        (_, _, Some(Ok(found))) => {
            let sides = found
                .bands
                .iter()
                .zip([("A", Ink::Other), ("B", Ink::Main)]);
            let band = |(bands, (name, ink)): (&crate::playback::studies::Bands, _)| {
                Band::new(name, ink, &bands.times, &bands.series[0])
            };
            let name = found.comparison.outcome.observable();
            let chart = Chart {
                title: format!("{name}: {title}"),
                x_label: time_label(app.setup()),
                y_label: name.into(),
                bands: sides.map(band).collect(),
                ..Chart::default()
            };
            Content::from(Body::Figure(Figure::Chart(Chart {
                marks: app.scenario().edit_times(),
                ..chart
            })))
            .noting(study.stale.then(|| "stale: running again".into()), true)
        }
        _ => Content::notice(title, "Running…"),
    }
}

fn paragraphs(app: &App, a: &Scenario) -> Vec<(String, bool)> {
    let study = &app.studies.versus;
    let mut lines = match result(app)
        .filter(|_| !study.stale)
        .map(|found| &found.comparison)
    {
        // An interval that is watched as it narrows will leave out 0 too often, so only the last is a verdict.
        Some(comparison) if study.is_busy() => {
            vec![
                ("Running…".into(), true),
                (format!("So far, {}", comparison.detail()), false),
            ]
        }
        Some(comparison) => {
            vec![
                (comparison.headline().into(), true),
                (format!("in {}", comparison.detail()), false),
            ]
        }
        None => vec![("Running…".into(), true)],
    };
    let changes = differences(a, app.scenario());
    let a_is = match &app.studies.baseline {
        Baseline::Random => "B under random mixing".into(),
        Baseline::Pinned(name, _) => format!("{name} as pinned"),
    };
    lines.push((
        format!(
            "A is {a_is}. {}",
            if changes.is_empty() {
                "The two are the same."
            } else {
                "From A to B:"
            }
        ),
        true,
    ));
    lines.extend(
        changes
            .iter()
            .take(200)
            .map(|[path, a, b]| (format!("{path}: {a} → {b}"), false)),
    );
    lines.extend(
        (changes.len() > 200).then(|| (format!("and {} more", changes.len() - 200), false)),
    );
    lines
}

/// Both sides' rules, applied to the singles on screen.
fn mixing_change(app: &App, a: &Scenario) -> Content {
    let moment = app.moment();
    let layout = app.moment().layout();
    if a.layout() != layout || layout.couples() == 0 {
        return Content::notice("mixing", "A and B have no grid in common.");
    }
    let model = a.setup_at(moment.time()).model;
    let singles = moment.state().singles(layout).collect::<Vec<_>>();
    let before = MixingReport::new(&model, &Mixer::of(&model), &singles);
    let after = moment.chain().mixing(moment.state());
    let points = after
        .p
        .iter()
        .zip(&before.p)
        .map(|(b, a)| 100.0 * (b - a))
        .collect();
    Heatmap {
        scale: Scale::Diverging,
        least_reach: 5.0,
        ..couples(layout, "p: B less A, % points", points)
    }
    .into()
}

pub fn sentence(cell: &Chosen<'_>) -> String {
    let [row, column] = cell.names;
    let way = if cell.value < 0.0 { "fewer" } else { "more" };
    format!(
        "With the singles on screen, {} {way} of every 100 new partners of {row} are {column} under B than under A.",
        rounded(cell.value.abs(), 2)
    )
}
