//! The run over time: sparklines, and charts with bands, the mean field and any ghost.

use super::{App, Body, Content};
use crate::export::{Band, Chart, Figure, Ink, Line, time_label};
use crate::playback::{Background, Series, Trend};
use crate::scenario::Method;
use crate::text::{compact, rounded};

pub const ADVICE: &str = "The bands hold 50% and 90% of runs. f forecasts from now, o overlays the mean field, e hides the bands, z zooms.";

fn label(app: &App, trend: Trend, points: &[(f64, f64)]) -> String {
    let value = points
        .last()
        .map(|point| point.1)
        .filter(|value| value.is_finite())
        .unwrap_or(0.0);
    let unit = if trend == Trend::Incidence {
        format!("/{}", app.setup().unit)
    } else {
        String::new()
    };
    format!(
        "{} {}{unit}",
        trend.name(),
        compact(value.round(), if trend == Trend::Incidence { 5 } else { 9 })
    )
}

pub fn trends(app: &App) -> Content {
    let course = |trend| {
        let points = app.transport.shown.past.points(trend, app.horizon());
        (label(app, trend, &points), points)
    };
    Body::Trends(Trend::ALL.map(course).into()).into()
}

pub fn chart(app: &App, trend: Trend) -> Content {
    let studies = &app.studies;
    let setup = app.setup();
    let end = app.horizon();
    let points = app.transport.shown.past.points(trend, end);
    let line = |name: &str, ink, study: &Background<Series>, shown: bool| {
        let name = if study.stale {
            format!("{name} (stale)")
        } else {
            name.into()
        };
        study.latest.as_ref().filter(|_| shown).map(|series| Line {
            name,
            ink,
            points: series.points(trend, end),
        })
    };
    let others = [
        line(
            "old branch",
            Ink::Ghost,
            &studies.ghost,
            app.ghost.is_some(),
        ),
        line(
            "mean field",
            Ink::MeanField,
            &studies.mean_field,
            studies.show_mean_field,
        ),
    ];
    let bands = studies
        .bands
        .latest
        .iter()
        .filter(|_| studies.show_bands && setup.method != Method::MeanField)
        .map(|bands| {
            let (name, ink) = match studies.forecast {
                _ if studies.bands.stale => ("stale bands".into(), Ink::Ghost),
                Some((_, from)) => (
                    format!("{} forecasts from {}", bands.runs, rounded(from, 3)),
                    Ink::Ensemble,
                ),
                None => (format!("{} runs", bands.runs), Ink::Ensemble),
            };
            Band::new(name, ink, &bands.times, &bands.series[trend as usize])
        });
    Body::Figure(Figure::Chart(Chart {
        title: label(app, trend, &points),
        x_label: time_label(setup),
        y_label: match trend {
            Trend::Incidence => format!("infections per {}", setup.unit),
            Trend::Pairs => "pairs".into(),
            Trend::Infected | Trend::Singles => "people".into(),
        },
        x_covers: vec![0.0, end],
        lines: others
            .into_iter()
            .flatten()
            .chain([Line {
                name: "this run".into(),
                ink: Ink::Main,
                points,
            }])
            .collect(),
        bands: bands.collect(),
        marks: app.scenario().edit_times(),
        ..Chart::default()
    }))
    .into()
}
