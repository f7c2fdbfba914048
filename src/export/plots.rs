//! The figures that both the command line and the workbench make from results.

use super::{
    Band, Chart, ChartAxis, ColourScale, Figure, Heatmap, Line, LineRole, Tornado, TornadoBar,
};
use crate::analysis::{ComparisonReport, SensitivityReport, Sweep, SweepPoint, SweptPath};
use crate::scenario::{Observation, Scenario, Setup};
use crate::text::{percent, rounded};

pub fn time_label(setup: &Setup) -> String {
    format!("time ({}s)", setup.unit)
}

/// The share of runs in which something has happened by each time. Infinity stands for never.
pub fn cumulative(what: &str, times: &[f64], setup: &Setup, end: f64) -> Chart {
    let mut sorted: Vec<f64> = times
        .iter()
        .copied()
        .filter(|time| time.is_finite())
        .collect();
    sorted.sort_by(f64::total_cmp);
    let share = |count: usize| count as f64 / times.len().max(1) as f64;
    let at = |step: u32| setup.start_time + (end - setup.start_time) * f64::from(step) / 800.0;
    let points = (0..=800)
        .map(|step| {
            (
                at(step),
                share(sorted.partition_point(|&time| time <= at(step))),
            )
        })
        .collect();
    let median = if 2 * sorted.len() > times.len() {
        format!(
            "median {}, ",
            rounded(
                f64::midpoint(sorted[(times.len() - 1) / 2], sorted[times.len() / 2]),
                3
            )
        )
    } else {
        String::new()
    };
    let name = format!(
        "{median}{} never",
        percent(share(times.len() - sorted.len()))
    );
    Chart {
        title: format!("time until {what}"),
        x_label: time_label(setup),
        y_label: "share of runs".into(),
        lines: vec![Line {
            name,
            role: LineRole::Main,
            points,
        }],
        ..Chart::default()
    }
}

/// The share of `values` in each of about `bins` bins with round edges.
pub fn histogram(title: String, x_label: &str, values: &[f64], bins: usize) -> Chart {
    let axis = ChartAxis::covering(values.iter().copied(), false);
    let whole = values.iter().all(|value| value.fract() == 0.0);
    let width = if whole {
        axis.step(bins).max(1.0)
    } else {
        axis.step(bins)
    };
    let first = (axis.low / width).floor();
    let edges = (0..=(axis.high / width - first) as usize).map(|bin| (first + bin as f64) * width);
    let mut bars: Vec<_> = edges.map(|left| [left, left + width, 0.0]).collect();
    for value in values.iter().filter(|value| value.is_finite()) {
        let bin = ((value / width - first) as usize).min(bars.len() - 1);
        bars[bin][2] += 1.0 / values.len() as f64;
    }
    Chart {
        title,
        x_label: x_label.into(),
        y_label: "share of runs".into(),
        bars,
        ..Chart::default()
    }
}

/// The bands of both sides of a comparison. `observable` is an index into `findings.drawn`.
pub fn comparison_chart(
    findings: &ComparisonReport,
    observable: usize,
    scenario: &Scenario,
) -> Chart {
    let name = &findings.drawn[observable];
    let subject = usize::from(!findings.naming.subject_is_a);
    let band = |side: usize, role| {
        Band::new(
            findings.naming.sides()[side],
            role,
            &findings.times,
            &findings.bands[side][observable],
        )
    };
    Chart {
        title: name.clone(),
        x_label: time_label(&scenario.setup),
        y_label: name.clone(),
        bands: vec![
            band(1 - subject, LineRole::Other),
            band(subject, LineRole::Main),
        ],
        marks: scenario.edit_marks(),
        ..Chart::default()
    }
}

/// How the expected difference in the outcome with this index varies over the draws. `None` unless
/// the comparison has draws, and they differ.
pub fn difference_chart(findings: &ComparisonReport, outcome: usize) -> Option<Chart> {
    let comparison = findings
        .naming
        .oriented(findings.comparisons[outcome].clone());
    let expected = comparison.over_draws.filter(|it| !it.sources.is_empty())?;
    let (scale, unit) = match comparison.outcome.is_proportion() {
        true => (100.0, ", in points"),
        false => (1.0, ""),
    };
    let values = expected.values.iter().filter(|value| value.is_finite());
    let values: Vec<f64> = values.map(|value| scale * value).collect();
    Some(Chart {
        y_label: "share of draws".into(),
        x_covers: vec![0.0],
        ..histogram(
            "the effect, given what is unsure".into(),
            &format!("change in {}{unit}", comparison.outcome.describe()),
            &values,
            20,
        )
    })
}

/// The data on one observable, as points. With `is_by_interval` these are the counts over
/// intervals, each drawn as a rate at the middle of its interval. `None` if there are no such data.
pub fn data_dots(data: &[Observation], observable: &str, is_by_interval: bool) -> Option<Line> {
    let own = data
        .iter()
        .filter(|datum| datum.observable == observable && datum.since.is_some() == is_by_interval);
    let point = |datum: &Observation| match datum.since {
        Some(since) => (
            f64::midpoint(since, datum.time),
            datum.value / (datum.time - since),
        ),
        None => (datum.time, datum.level()),
    };
    let points: Vec<_> = own.map(point).collect();
    (!points.is_empty()).then(|| Line {
        name: "data".into(),
        role: LineRole::Data,
        points,
    })
}

pub fn tornado(influences: &SensitivityReport, outcome: usize) -> Tornado {
    let mut bars = Vec::new();
    for influence in &influences.by_outcome[outcome] {
        let [first, total] = [influence.first, influence.total]
            .map(|index| format!("{:.0}%", 100.0 * index.value.clamp(0.0, 1.0)));
        let note = if influence.total.value.is_nan() {
            String::new()
        } else {
            format!("{first}, {total}")
        };
        bars.push(TornadoBar {
            label: influence.path.clone(),
            value: influence.prcc.value,
            interval: influence.prcc.interval,
            note,
        });
    }
    bars.sort_by(|a, b| b.value.abs().total_cmp(&a.value.abs()));
    Tornado {
        title: format!("what matters to {}", influences.outcomes[outcome].phrase()),
        x_label: "partial rank correlation, with its 95% interval".into(),
        note_label: "variance: alone, in all".into(),
        bars,
    }
}

/// A curve with bands for one parameter, or a heatmap of the mean for two.
pub fn sweep_figure(sweep: &Sweep, outcome: usize, points: &[SweepPoint]) -> Figure {
    let title = sweep.describe(outcome);
    let points = points.iter().filter(|point| point.outcome == outcome);
    let label = |variation: &SweptPath| format!("{} ({})", variation.path, variation.unit);
    if let [down, across] = &sweep.variations[..] {
        let mut values = vec![f64::NAN; sweep.settings() as usize];
        points.for_each(|point| values[point.index as usize] = point.summary.mean);
        let [rows, columns] = [down, across].map(|variation| {
            variation
                .values
                .iter()
                .map(|&value| rounded(value, 3))
                .collect()
        });
        let scale = if values.iter().any(|&value| value < 0.0) {
            ColourScale::Diverging
        } else {
            ColourScale::Sequential
        };
        return Figure::Heatmap(Heatmap {
            title,
            axes: [label(down), label(across)],
            rows,
            columns,
            values,
            scale,
            ..Heatmap::default()
        });
    }
    let variation = &sweep.variations[0];
    let (xs, summaries): (Vec<_>, Vec<_>) = points
        .map(|point| (variation.values[point.index as usize], point.summary))
        .unzip();
    let means = xs
        .iter()
        .zip(&summaries)
        .map(|(&x, summary)| (x, summary.mean))
        .collect();
    let spread =
        summaries.iter().any(|summary| summary.sd > 0.0) && sweep.outcomes[outcome] != "extinction";
    let given = if sweep.is_over_draws() {
        ", given what is unsure"
    } else {
        ""
    };
    let runs = format!("{} runs{given}", sweep.runs);
    Figure::Chart(Chart {
        x_label: label(variation),
        y_label: sweep.outcomes[outcome].clone(),
        x_covers: variation.values.clone(),
        logarithmic_x: variation.logarithmic,
        lines: vec![Line {
            name: if spread {
                "mean".into()
            } else {
                sweep.outcomes[outcome].clone()
            },
            role: LineRole::Main,
            points: means,
        }],
        bands: spread
            .then(|| Band::new(runs, LineRole::Ensemble, &xs, &summaries))
            .into_iter()
            .collect(),
        title,
        ..Chart::default()
    })
}
