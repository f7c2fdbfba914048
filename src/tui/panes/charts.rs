//! The run over time: sparklines, and charts with bands, the mean field, branches and data.

use super::Descriptor;
use super::content::{Body, Content, Selection, Trend};
use crate::export::{Band, Chart, Ink, Line, data_dots, time_label};
use crate::model::Observable;
use crate::playback::studies::{Course, Fitting};
use crate::playback::{Followed, Task};
use crate::scenario::{Method, View};
use crate::text::{amount, count, rounded};
use crate::tui::state::{App, Study};

const ADVICE: &str = "The bands hold 50% and 90% of runs. f forecasts from now, o overlays the \
                      mean field, L is a log axis, Enter chooses what to plot.";

const fn chart(views: &'static [View], content: fn(&App) -> Content) -> Descriptor {
    Descriptor {
        views,
        studies: &[Study::Charts],
        content,
        selection: |_, _, _| Selection::asking(ADVICE, "plot "),
    }
}

pub const TRENDS: Descriptor = Descriptor {
    studies: &[],
    ..chart(&[], trends)
};
pub const INFECTED: Descriptor = chart(
    &[View::Charts, View::Statuses, View::Couples, View::Branches],
    plotted,
);
pub const INCIDENCE: Descriptor = chart(&[View::Charts], |app| {
    one(app, &Followed::incidence()).into()
});
pub const PAIRS: Descriptor = chart(&[View::Charts, View::Spread], |app| {
    one(app, &Followed::level("pairs")).into()
});
pub const SINGLES: Descriptor = chart(&[View::Charts], |app| {
    one(app, &Followed::level("singles")).into()
});
pub const ROUTES: Descriptor = chart(&[View::Statuses], routes);

fn points(app: &App, followed: &Followed) -> Vec<(f64, f64)> {
    app.transport.shown.past.points(followed, app.horizon())
}

fn present_value(app: &App, followed: &Followed, points: &[(f64, f64)]) -> String {
    let value = points
        .last()
        .map(|point| point.1)
        .filter(|value| value.is_finite())
        .unwrap_or(0.0);
    let is_trend = Followed::trends().contains(followed);
    let number = if is_trend {
        count(value)
    } else {
        amount(value)
    };
    if followed.is_rate {
        format!("{number}/{}", app.setup().unit)
    } else {
        number
    }
}

fn trends(app: &App) -> Content {
    let trend = |followed: Followed| {
        let points = points(app, &followed);
        Trend {
            name: followed.label(),
            value: present_value(app, &followed, &points),
            points,
        }
    };
    Body::Trends(Followed::trends().map(trend).into()).into()
}

fn empty(app: &App) -> Chart {
    Chart {
        x_label: time_label(app.setup()),
        x_covers: vec![0.0, app.horizon()],
        marks: app.scenario().edit_times(),
        logarithmic_y: app.screen.charting.log,
        ..Chart::default()
    }
}

/// The mean field on screen, with its name: a fit's while one is closing in.
fn smooth(app: &App) -> Option<(&'static str, &Course)> {
    let studies = &app.studies;
    if let Some(Ok(Fitting::Closing(course))) = studies.fit.fresh() {
        return Some(("fit so far", course));
    }
    let is_shown = studies.show_mean_field || !app.scenario().data.is_empty();
    let name = if studies.mean_field.stale {
        "stale mean field"
    } else {
        "mean field"
    };
    studies
        .mean_field
        .latest
        .as_ref()
        .filter(|_| is_shown)
        .map(|course| (name, course))
}

fn band(app: &App, followed: &Followed, ink: Ink) -> Option<Band> {
    let studies = &app.studies;
    let bands = studies
        .bands
        .latest
        .as_ref()
        .filter(|_| studies.show_bands && app.setup().method != Method::MeanField)?;
    let series = &bands.series[bands.followed.iter().position(|other| other == followed)?];
    let (name, ink) = match studies.forecast {
        _ if studies.bands.stale => ("stale bands".into(), Ink::Ghost),
        Some(forecast) => (
            format!(
                "{} forecasts from {}",
                bands.runs,
                rounded(forecast.time, 3)
            ),
            ink,
        ),
        None => (format!("{} runs", bands.runs), ink),
    };
    Some(Band::new(name, ink, &bands.times, series))
}

fn y_label(app: &App, followed: &Followed) -> String {
    if followed.is_rate {
        return format!("{} per {}", followed.name, app.setup().unit);
    }
    Observable::parse(&followed.name, app.layout())
        .map_or(String::new(), |observable| observable.meaning.into())
}

/// One quantity, with everything that can be laid over it.
fn one(app: &App, followed: &Followed) -> Chart {
    let end = app.horizon();
    let run = points(app, followed);
    let mut lines = Vec::new();
    let courses = app.studies.branches.latest.iter().flatten();
    let unnamed: Vec<&str> = app
        .workspace
        .branches()
        .filter(|branch| branch.is_unnamed())
        .map(|branch| branch.named.name.as_str())
        .collect();
    let is_other = |name: &str| {
        app.workspace
            .other_branches()
            .any(|branch| branch.name == name)
    };
    for ((name, course), number) in courses.filter(|(name, _)| is_other(name)).zip(0..) {
        let ink = if number == 0 && unnamed.contains(&name.as_str()) {
            Ink::Ghost
        } else {
            Ink::Series(number + 2)
        };
        lines.push(Line {
            name: name.clone(),
            ink,
            points: course.series.points(followed, end),
        });
    }
    let is_smooth = app.setup().method == Method::MeanField;
    if let Some((name, course)) = smooth(app).filter(|_| !app.setup().model.concurrency.is_on) {
        lines.push(Line {
            name: name.into(),
            ink: Ink::MeanField,
            points: course.series.points(followed, end),
        });
    }
    let title = format!(
        "{} {}",
        followed.label(),
        present_value(app, followed, &run)
    );
    lines.push(Line {
        name: if is_smooth { "so far" } else { "this run" }.into(),
        ink: Ink::Main,
        points: run,
    });
    Chart {
        title,
        y_label: y_label(app, followed),
        lines,
        bands: band(app, followed, Ink::Ensemble).into_iter().collect(),
        dots: data_dots(&app.scenario().data, &followed.name, followed.is_rate)
            .into_iter()
            .collect(),
        ..empty(app)
    }
}

/// A line for each quantity, in a colour that its bands, mean field and data share.
fn several(
    app: &App,
    title: String,
    all: &[Followed],
    name: impl Fn(&Followed) -> String,
) -> Chart {
    let mut chart = Chart {
        title,
        y_label: y_label(app, &all[0]),
        ..empty(app)
    };
    for (followed, number) in all.iter().zip(0..) {
        let ink = Ink::Series(number);
        let run = points(app, followed);
        if let Some((_, course)) = smooth(app) {
            chart.lines.push(Line {
                name: String::new(),
                ink: Ink::MeanField,
                points: course.series.points(followed, app.horizon()),
            });
        }
        chart.lines.push(Line {
            name: format!("{} {}", name(followed), present_value(app, followed, &run)),
            ink,
            points: run,
        });
        chart
            .bands
            .extend(band(app, followed, ink).map(|band| Band {
                name: String::new(),
                ..band
            }));
        chart.dots.extend(
            data_dots(&app.scenario().data, &followed.name, followed.is_rate).map(|dots| Line {
                name: String::new(),
                ink,
                ..dots
            }),
        );
    }
    chart
}

fn plotted(app: &App) -> Content {
    let all = app.plotted();
    let stem = all[0].name.split('.').next().unwrap_or("");
    let rest = |followed: &Followed| {
        followed
            .name
            .strip_prefix(stem)?
            .strip_prefix('.')
            .map(String::from)
    };
    let chart = match &all[..] {
        [only] => one(app, only),
        _ if all.iter().all(|followed| rest(followed).is_some()) => {
            several(app, stem.into(), &all, |followed| {
                rest(followed).unwrap_or_default()
            })
        }
        _ => Chart {
            y_label: String::new(),
            ..several(app, "plot".into(), &all, Followed::label)
        },
    };
    let studies = &app.studies;
    let course = smooth(app).map(|(_, course)| course);
    let miss = course
        .and_then(|course| course.miss)
        .map(|miss| format!("misfit {} (root mean square)", rounded(miss, 3)));
    let stopped = studies
        .bands
        .fresh()
        .and_then(|bands| bands.stopped.as_ref())
        .map(|problem| format!("the bands end early: {}", problem.cause));
    let caution = app
        .moment()
        .caution
        .clone()
        .or_else(|| course?.caution.clone());
    let fitting = studies.fit.is_busy().then(|| "fitting… Esc cancels".into());
    Content::from(chart)
        .noting(miss)
        .warning(stopped.into_iter().chain(caution).chain(fitting))
}

fn routes(app: &App) -> Content {
    let route = |followed: &Followed| {
        followed
            .name
            .trim_start_matches("infections.")
            .trim_end_matches(".*")
            .into()
    };
    several(
        app,
        "infections so far, by route".into(),
        &app.routes(),
        route,
    )
    .into()
}
