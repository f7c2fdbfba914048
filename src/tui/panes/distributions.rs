//! How outcomes vary from run to run.

use super::content::{Content, NO_PAIRS, Selection, by_couple};
use super::{PaneDescriptor, Presented};
use crate::analysis::RunningMoments;
use crate::export::{Band, Chart, Line, LineRole, cumulative, histogram, time_label};
use crate::playback::studies::Distributions;
use crate::scenario::View;
use crate::text::{percent, rounded, rounded_time};
use crate::tui::state::{App, Cursor, Study};

const ADVICE: &str = "Over many runs from the start, with your edits. Enter changes the group, \
                      the level or the time.";

pub const PARTNERS: PaneDescriptor = PaneDescriptor {
    views: &[View::Distributions],
    studies: &[Study::Distributions],
    presented: Presented::BesideChart,
    content: |app| with_result(app, "partners", partners),
    selection: |_, _, _| Selection::asking(ADVICE, "partners "),
};
pub const REACH: PaneDescriptor = PaneDescriptor {
    content: |app| with_result(app, "reach", reach),
    selection: |_, _, _| Selection::asking(ADVICE, "reach infected="),
    ..PARTNERS
};
pub const HISTOGRAM: PaneDescriptor = PaneDescriptor {
    content: |app| with_result(app, "histogram", infected),
    selection: |_, _, _| Selection::asking(ADVICE, "at "),
    ..PARTNERS
};
pub const ODDS: PaneDescriptor = PaneDescriptor {
    content: |app| with_result(app, "odds", odds),
    ..HISTOGRAM
};
pub const PAIR_MEAN: PaneDescriptor = PaneDescriptor {
    views: &[View::Spread],
    content: |app| grid(app, "mean pairs", RunningMoments::mean),
    selection: pair_selection,
    ..PARTNERS
};
pub const PAIR_SD: PaneDescriptor = PaneDescriptor {
    content: |app| grid(app, "sd", RunningMoments::sd),
    ..PAIR_MEAN
};
pub const PAIR_CV: PaneDescriptor = PaneDescriptor {
    content: |app| {
        grid(app, "sd ÷ mean, %,", |pairs| {
            100.0 * pairs.sd() / pairs.mean()
        })
    },
    ..PAIR_MEAN
};

fn with_result(
    app: &App,
    title: &'static str,
    content: impl Fn(&App, &Distributions) -> Content,
) -> Content {
    let study = &app.studies.distributions;
    let Some(found) = &study.latest else {
        return Content::notice(title, "Running…");
    };
    let stopped = found
        .stopped
        .as_ref()
        .map(|_| "some runs stopped early or could not be made, so this is biased".into());
    content(app, found).warning(stopped).stale(study.stale)
}

fn when(app: &App, found: &Distributions) -> String {
    format!(
        "at {} {}",
        app.setup().unit,
        rounded_time(found.questions.at, 4)
    )
}

fn over_time(
    app: &App,
    found: &Distributions,
    name: String,
    values: impl Iterator<Item = f64>,
) -> Chart {
    let points = found.times.iter().copied().zip(values).collect();
    Chart {
        x_label: time_label(app.setup()),
        lines: vec![Line {
            name,
            role: LineRole::Main,
            points,
        }],
        ..Chart::default()
    }
}

fn partners(app: &App, found: &Distributions) -> Content {
    Chart {
        title: found.questions.partners.name.clone(),
        y_label: "partners per person".into(),
        bands: vec![Band::new(
            format!("{} runs", found.reach.len()),
            LineRole::Ensemble,
            &found.times,
            &found.partners,
        )],
        ..over_time(
            app,
            found,
            "mean".into(),
            found.partners.iter().map(|summary| summary.mean),
        )
    }
    .into()
}

fn reach(app: &App, found: &Distributions) -> Content {
    cumulative(
        &found.questions.reach.describe(),
        &found.reach,
        app.setup(),
        app.setup().end,
    )
    .into()
}

fn infected(app: &App, found: &Distributions) -> Content {
    let moments: RunningMoments = found.infected.iter().copied().collect();
    let chart = histogram(
        format!("infected {}", when(app, found)),
        "people infected",
        &found.infected,
        30,
    );
    Content::from(chart).noting([format!(
        "mean {}, sd {}",
        rounded(moments.mean(), 4),
        rounded(moments.sd(), 3)
    )])
}

fn odds(app: &App, found: &Distributions) -> Content {
    let name = format!(
        "{} by the end",
        percent(found.extinct.last().copied().unwrap_or(f64::NAN))
    );
    Chart {
        title: "chance of extinction".into(),
        y_label: "share of runs".into(),
        ..over_time(app, found, name, found.extinct.iter().copied())
    }
    .into()
}

fn grid(app: &App, what: &'static str, value: fn(&RunningMoments) -> f64) -> Content {
    if app.layout().couples() == 0 {
        return Content::notice(what, NO_PAIRS);
    }
    with_result(app, what, |app, found| {
        by_couple(
            app.layout(),
            format!("{what} {}", when(app, found)),
            found.pairs.iter().map(value).collect(),
        )
        .into()
    })
}

fn pair_selection(app: &App, content: &Content, cursor: Cursor) -> Selection {
    let (Some(cell), Some(found)) = (content.chosen(cursor), &app.studies.distributions.latest)
    else {
        return Selection::asking("", "at ");
    };
    let pairs = found.pairs[cursor[0] * app.layout().columns().len() + cursor[1]];
    let [row, column] = cell.names;
    let [mean, sd] = [rounded(pairs.mean(), 4), rounded(pairs.sd(), 3)];
    let sentence = format!(
        "Pairs of {row} and {column} over {} runs: mean {mean}, sd {sd}. Enter changes the time.",
        pairs.count
    );
    Selection::asking(sentence, "at ").of_cell(cell.names, app.layout())
}
