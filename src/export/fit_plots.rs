//! The figures of a posterior: the data against what the model would observe, and each prior against
//! its posterior.

use super::{Band, Chart, Line, LineRole, time_label};
use crate::analysis::{FitResult, ObservedSeries};
use crate::scenario::Setup;
use crate::scenario::uncertain::{Belief, PathDraws, Prior};

/// A page shows the priors of at most this many paths.
const MOST_PATHS: usize = 9;
const BINS: usize = 16;

/// One series of data, over the band of what `model` would observe.
pub fn observed_chart(series: &ObservedSeries, model: &str, setup: &Setup) -> Chart {
    let name = &series.observable;
    let mut points = series.band.clone();
    // A band needs some width to be seen.
    if let [(time, quantiles)] = points[..] {
        points = [-0.01, 0.01]
            .map(|side| (time + side * setup.duration(), quantiles))
            .into();
    }
    Chart {
        title: name.clone(),
        x_label: time_label(setup),
        y_label: match series.is_by_period {
            true => format!("{name} per {}", setup.unit),
            false => name.clone(),
        },
        x_covers: vec![setup.start_time],
        bands: vec![Band {
            name: model.into(),
            role: LineRole::Main,
            points,
        }],
        dots: vec![Line {
            name: "data".into(),
            role: LineRole::Data,
            points: series.data.clone(),
        }],
        ..Chart::default()
    }
}

/// The density of a path's draws, as a histogram's outline, and that of its prior if it has one.
pub fn posterior_chart(draws: &PathDraws, prior: Option<&Prior>) -> Chart {
    let [low, high] = Belief::Draws(draws.values.clone()).quantiles([0.001, 0.999]);
    let is_whole = draws.values.iter().all(|value| value.fract() == 0.0);
    let (low, width) = match is_whole {
        true => (low - 0.5, ((high - low + 1.0) / BINS as f64).ceil()),
        false => (low, ((high - low) / BINS as f64).max(1e-9 * high.abs())),
    };
    let mut outline = vec![(low, 0.0)];
    let mut left = low;
    for bin in 1..=BINS {
        let right = low + width * bin as f64;
        let count = draws
            .values
            .iter()
            .filter(|value| (left..right).contains(value))
            .count();
        let density = count as f64 / (draws.values.len() as f64 * width);
        outline.extend([(left, density), (right, density)]);
        left = right;
        if right > high {
            break;
        }
    }
    outline.push((left, 0.0));
    let mut lines: Vec<Line> = prior.map(prior_line).into_iter().collect();
    lines.push(Line {
        name: if prior.is_some() {
            "posterior"
        } else {
            "fitted"
        }
        .into(),
        role: LineRole::Main,
        points: outline,
    });
    density_chart(&draws.path, lines)
}

/// The density of a path that has only a prior.
pub fn prior_chart(path: &str, prior: &Prior) -> Chart {
    density_chart(path, vec![prior_line(prior)])
}

fn density_chart(path: &str, lines: Vec<Line>) -> Chart {
    Chart {
        title: path.into(),
        x_label: "value".into(),
        y_label: "density".into(),
        lines,
        ..Chart::default()
    }
}

fn prior_line(prior: &Prior) -> Line {
    let tail = if prior.shape.is_bounded() { 0.0 } else { 0.005 };
    let [low, high] = [tail, 1.0 - tail].map(|share| prior.quantile(share));
    let point = |step: u32| {
        let value = low + (high - low) * f64::from(step) / 100.0;
        (value, prior.ln_density(value).exp())
    };
    Line {
        name: "prior".into(),
        role: LineRole::Other,
        points: (0..=100).map(point).collect(),
    }
}

/// The charts of a posterior, or `None` for any other fit. Of many paths, it shows those whose ranges
/// have narrowed most.
pub fn posterior_charts(fitted: &FitResult, setup: &Setup) -> Option<Vec<Chart>> {
    let posterior = fitted.posterior.as_ref()?;
    let mut paths: Vec<usize> = (0..fitted.draws.len()).collect();
    if paths.len() > MOST_PATHS {
        let share_left = |&at: &usize| {
            let [low, high] = fitted.estimates[at]
                .interval
                .map(|end| posterior.priors[at].prior.share(end));
            high - low
        };
        paths.sort_by(|a, b| share_left(a).total_cmp(&share_left(b)));
        paths.truncate(MOST_PATHS);
    }
    let observed = posterior
        .observed
        .iter()
        .map(|series| observed_chart(series, "fitted model", setup));
    let paths = paths
        .into_iter()
        .map(|at| posterior_chart(&fitted.draws[at], Some(&posterior.priors[at].prior)));
    Some(observed.chain(paths).collect())
}
