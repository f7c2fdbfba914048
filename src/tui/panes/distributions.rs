//! How outcomes vary from run to run.

use super::people::NO_PAIRS;
use super::{App, Body, Chosen, Content, couples};
use crate::analysis::Moments;
use crate::export::{Band, Chart, Figure, Ink, Line, cumulative, histogram, time_label};
use crate::scenario::Pane;
use crate::text::{percent, rounded};

pub const ADVICE: &str = "Over many runs from the start, with your edits. Enter changes the group, the level or the time.";

pub fn content(app: &App, pane: Pane) -> Content {
    let study = &app.studies.distributions;
    let setup = app.setup();
    let layout = app.moment().layout();
    let Some(found) = &study.latest else {
        return Content::notice(pane.name(), "Running…");
    };
    let when = format!("at {} {}", setup.unit, rounded(found.questions.at, 4));
    let over_time =
        |title: String, y_label: &str, name: String, values: &mut dyn Iterator<Item = f64>| Chart {
            title,
            x_label: time_label(setup),
            y_label: y_label.into(),
            lines: vec![Line {
                name,
                ink: Ink::Main,
                points: found.times.iter().copied().zip(values).collect(),
            }],
            ..Chart::default()
        };
    let chart = |chart| Content::from(Body::Figure(Figure::Chart(chart)));
    let grid = |what: &str, value: fn(&Moments) -> f64| {
        couples(
            layout,
            format!("{what} {when}"),
            found.pairs.iter().map(value).collect(),
        )
        .into()
    };
    let content = match pane {
        Pane::Partners => chart(Chart {
            bands: vec![Band::new(
                format!("{} runs", found.reach.len()),
                Ink::Ensemble,
                &found.times,
                &found.partners,
            )],
            ..over_time(
                found.questions.partners.name.clone(),
                "partners per person",
                "mean".into(),
                &mut found.partners.iter().map(|summary| summary.mean),
            )
        }),
        Pane::Reach => chart(cumulative(
            &found.questions.reach.describe(),
            &found.reach,
            setup,
            setup.end,
        )),
        Pane::Histogram => {
            let moments: Moments = found.infected.iter().copied().collect();
            let title = format!("infected {when}");
            chart(histogram(title, "people infected", &found.infected, 30)).noting(
                Some(format!(
                    "mean {}, sd {}",
                    rounded(moments.mean(), 4),
                    rounded(moments.sd(), 3)
                )),
                false,
            )
        }
        Pane::Odds => {
            let name = format!(
                "{} by the end",
                percent(found.extinct.last().copied().unwrap_or(f64::NAN))
            );
            chart(over_time(
                "chance of extinction".into(),
                "share of runs",
                name,
                &mut found.extinct.iter().copied(),
            ))
        }
        _ if layout.couples() == 0 => Content::notice(pane.name(), NO_PAIRS),
        Pane::PairMean => grid("mean pairs", Moments::mean),
        Pane::PairSd => grid("sd", Moments::sd),
        _ => grid("sd ÷ mean, %,", |moments| {
            100.0 * moments.sd() / moments.mean()
        }),
    };
    content.noting(study.stale.then(|| "stale: running again".into()), true)
}

pub fn sentence(app: &App, cell: &Chosen<'_>) -> String {
    let at = cell.cursor[0] * app.moment().layout().columns().len() + cell.cursor[1];
    let Some(pairs) = app
        .studies
        .distributions
        .latest
        .as_ref()
        .and_then(|found| found.pairs.get(at))
    else {
        return String::new();
    };
    let [row, column] = cell.names;
    let mean = rounded(pairs.mean(), 4);
    let sd = rounded(pairs.sd(), 3);
    format!(
        "Pairs of {row} and {column} over {} runs: mean {mean}, sd {sd}. Enter changes the time.",
        pairs.count
    )
}
