//! The run over time: sparklines, and charts with bands, the mean field, branches and data.

use super::content::{Body, Content, Selection, Sparkline};
use super::{PaneDescriptor, Presented};
use crate::export::{Band, Chart, Line, LineRole, data_dots, time_label};
use crate::model::Observable;
use crate::playback::studies::{FitProgress, Trajectory};
use crate::playback::{Task, TrackedQuantity};
use crate::scenario::{Method, View};
use crate::text::{amount, count, rounded, rounded_time};
use crate::tui::state::{App, Study};

const ADVICE: &str = "The bands hold 50% and 90% of runs. f forecasts from now, o overlays the \
                      mean field, L is a log axis, Enter chooses what to plot.";

const fn chart(views: &'static [View], content: fn(&App) -> Content) -> PaneDescriptor {
    PaneDescriptor {
        views,
        studies: &[Study::Bands, Study::MeanField, Study::Branches],
        presented: Presented::BesideChart,
        content,
        selection: |_, _, _| Selection::asking(ADVICE, "plot "),
    }
}

pub const TRENDS: PaneDescriptor = PaneDescriptor {
    studies: &[],
    ..chart(&[], trends)
};
pub const INFECTED: PaneDescriptor = PaneDescriptor {
    presented: Presented::Alone,
    ..chart(
        &[
            View::Charts,
            View::Statuses,
            View::Couples,
            View::Branches,
            View::Uncertainty,
        ],
        plotted,
    )
};
pub const INCIDENCE: PaneDescriptor = chart(&[View::Charts], |app| {
    one(app, &TrackedQuantity::incidence()).into()
});
pub const PAIRS: PaneDescriptor = chart(&[View::Charts, View::Spread], |app| {
    one(app, &TrackedQuantity::level("pairs")).into()
});
pub const SINGLES: PaneDescriptor = chart(&[View::Charts], |app| {
    one(app, &TrackedQuantity::level("singles")).into()
});
pub const ROUTES: PaneDescriptor = chart(&[View::Statuses, View::Partnerships], routes);

fn points(app: &App, tracked: &TrackedQuantity) -> Vec<(f64, f64)> {
    app.playhead.shown.past.points(tracked, app.playhead.span())
}

fn present_value(app: &App, tracked: &TrackedQuantity, points: &[(f64, f64)]) -> String {
    let value = points
        .last()
        .map(|point| point.1)
        .filter(|value| value.is_finite())
        .unwrap_or(0.0);
    let is_trend = TrackedQuantity::trends().contains(tracked);
    let number = if is_trend {
        count(value)
    } else {
        amount(value)
    };
    if tracked.is_rate {
        format!("{number}/{}", app.setup().unit)
    } else {
        number
    }
}

fn trends(app: &App) -> Content {
    let trend = |tracked: TrackedQuantity| {
        let points = points(app, &tracked);
        Sparkline {
            name: tracked.label(),
            value: present_value(app, &tracked, &points),
            points,
        }
    };
    Body::Trends(TrackedQuantity::trends().map(trend).into()).into()
}

fn empty(app: &App) -> Chart {
    let revealed = app.revealed_until();
    let mut marks = app.scenario().edit_marks();
    marks.retain(|mark| mark.at <= revealed);
    Chart {
        x_label: time_label(app.setup()),
        x_covers: vec![app.playhead.start(), app.horizon()],
        marks,
        logarithmic_y: app.screen.charting.log,
        ..Chart::default()
    }
}

/// The mean field's trajectory and its name in the legend, if it is to be drawn. While a fit runs,
/// it is that of the best estimates so far.
fn smooth(app: &App) -> Option<(&'static str, &Trajectory)> {
    let studies = &app.studies;
    if let Some(Ok(FitProgress::Closing(trajectory))) = studies.fit.fresh() {
        return Some(("fit so far", trajectory));
    }
    let is_shown = studies.settings.show_mean_field || !app.scenario().data.is_empty();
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
        .map(|trajectory| (name, trajectory))
}

fn band(app: &App, tracked: &TrackedQuantity, role: LineRole) -> Option<Band> {
    let studies = &app.studies;
    if let Some(posterior) = studies
        .narrowing()
        .and_then(|so_far| so_far.posterior.as_ref())
    {
        let mut all = posterior.observed.iter();
        let series =
            all.find(|it| it.observable == tracked.name && it.is_by_period == tracked.is_rate)?;
        return Some(Band {
            name: "fit so far".into(),
            role,
            points: series.band.clone(),
        });
    }
    let bands = studies
        .bands
        .latest
        .as_ref()
        .filter(|_| studies.settings.has_bands(&app.playhead))?;
    let series = &bands.series[bands.tracked.iter().position(|other| other == tracked)?];
    let (name, role) = match studies.settings.forecast {
        _ if studies.bands.stale => ("stale bands".into(), LineRole::Ghost),
        Some(forecast) => (
            format!(
                "{} forecasts from {}",
                bands.runs,
                rounded_time(forecast.time, 3)
            ),
            role,
        ),
        None if bands.is_drawn => (format!("{} draws", bands.runs), role),
        None => (format!("{} runs", bands.runs), role),
    };
    let mut band = Band::new(name, role, &bands.times, series);
    // A forecast is all future, and is shown only to someone who has asked for it.
    if studies.settings.forecast.is_none() {
        let revealed = app.revealed_until();
        band.points.retain(|(time, _)| *time <= revealed);
    }
    Some(band)
}

fn y_label(app: &App, tracked: &TrackedQuantity) -> String {
    if tracked.is_rate {
        return format!("{} per {}", tracked.name, app.setup().unit);
    }
    Observable::parse(&tracked.name, app.layout())
        .map_or(String::new(), |observable| observable.meaning.into())
}

/// The chart of one quantity: the run, with any branches, mean field, bands and data.
fn one(app: &App, tracked: &TrackedQuantity) -> Chart {
    let end = app.horizon();
    let run = points(app, tracked);
    let mut lines = Vec::new();
    let trajectories = app.studies.branches.latest.iter().flatten();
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
    for ((name, trajectory), number) in trajectories.filter(|(name, _)| is_other(name)).zip(0..) {
        let role = if number == 0 && unnamed.contains(&name.as_str()) {
            LineRole::Ghost
        } else {
            LineRole::Series(number + 2)
        };
        lines.push(Line {
            name: name.clone(),
            role,
            points: trajectory.series.points(tracked, end),
        });
    }
    let is_smooth = app.setup().method == Method::MeanField;
    if let Some((name, trajectory)) = smooth(app).filter(|_| !app.setup().model.concurrency.is_on) {
        lines.push(Line {
            name: name.into(),
            role: LineRole::MeanField,
            points: trajectory.series.points(tracked, end),
        });
    }
    let title = format!("{} {}", tracked.label(), present_value(app, tracked, &run));
    lines.push(Line {
        name: if is_smooth { "so far" } else { "this run" }.into(),
        role: LineRole::Main,
        points: run,
    });
    Chart {
        title,
        y_label: y_label(app, tracked),
        lines,
        bands: band(app, tracked, LineRole::Ensemble).into_iter().collect(),
        dots: data_dots(&app.scenario().data, &tracked.name, tracked.is_rate)
            .into_iter()
            .collect(),
        ..empty(app)
    }
}

/// The chart of several quantities. Each has a line, and its bands and data take that line's
/// colour.
fn several(
    app: &App,
    title: String,
    all: &[TrackedQuantity],
    name: impl Fn(&TrackedQuantity) -> String,
) -> Chart {
    let mut chart = Chart {
        title,
        y_label: y_label(app, &all[0]),
        ..empty(app)
    };
    for (tracked, number) in all.iter().zip(0..) {
        let role = LineRole::Series(number);
        let run = points(app, tracked);
        if let Some((_, trajectory)) = smooth(app) {
            chart.lines.push(Line {
                name: String::new(),
                role: LineRole::MeanField,
                points: trajectory.series.points(tracked, app.playhead.span()),
            });
        }
        chart.lines.push(Line {
            name: format!("{} {}", name(tracked), present_value(app, tracked, &run)),
            role,
            points: run,
        });
        chart
            .bands
            .extend(band(app, tracked, role).map(|band| Band {
                name: String::new(),
                ..band
            }));
        chart.dots.extend(
            data_dots(&app.scenario().data, &tracked.name, tracked.is_rate).map(|dots| Line {
                name: String::new(),
                role,
                ..dots
            }),
        );
    }
    chart
}

/// The main chart, of what the user has chosen to plot.
fn plotted(app: &App) -> Content {
    let all = app.plotted();
    let stem = all[0].name.split('.').next().unwrap_or("");
    let rest = |tracked: &TrackedQuantity| {
        tracked
            .name
            .strip_prefix(stem)?
            .strip_prefix('.')
            .map(String::from)
    };
    let chart = match &all[..] {
        [only] => one(app, only),
        _ if all.iter().all(|tracked| rest(tracked).is_some()) => {
            several(app, stem.into(), &all, |tracked| {
                rest(tracked).unwrap_or_default()
            })
        }
        _ => Chart {
            y_label: String::new(),
            ..several(app, "plot".into(), &all, TrackedQuantity::label)
        },
    };
    let studies = &app.studies;
    let trajectory = smooth(app).map(|(_, trajectory)| trajectory);
    let miss = trajectory
        .and_then(|trajectory| trajectory.miss)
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
        .or_else(|| trajectory?.caution.clone());
    let fitting = studies.fit.is_busy().then(|| "fitting… Esc cancels".into());
    let of_draws = studies.bands.fresh().map(|bands| bands.warnings.clone());
    Content::from(chart).noting(miss).warning(
        stopped
            .into_iter()
            .chain(caution)
            .chain(fitting)
            .chain(of_draws.into_iter().flatten()),
    )
}

fn routes(app: &App) -> Content {
    let route = |tracked: &TrackedQuantity| {
        tracked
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
