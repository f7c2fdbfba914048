//! `pairlab sensitivity`

use clap::{Args, value_parser};

use super::common::CommonArguments;
use super::job::Job;
use super::{Failure, tell, warn};
use crate::analysis::{MOST_SAMPLES, Sensitivity, advice};
use crate::export::{Figure, TableValue, tornado};
use crate::text::round_to;

const COLUMNS: [&str; 11] = [
    "path",
    "outcome",
    "prcc",
    "prcc_low",
    "prcc_high",
    "first",
    "first_low",
    "first_high",
    "total",
    "total_low",
    "total_high",
];

#[derive(Args)]
pub struct SensitivityArguments {
    #[command(flatten)]
    common: CommonArguments,
    /// A range to draw from evenly; add :log for equal ratios. Repeatable [default: the
    /// scenario's `uncertain`]
    #[arg(long, value_name = "PATH=LOW:HIGH")]
    vary: Vec<String>,
    /// How many points, rounded up to a power of two. Each takes two runs, and one for each path
    #[arg(long, value_name = "N", default_value_t = 1024, value_parser = value_parser!(u32).range(1..=i64::from(MOST_SAMPLES)))]
    samples: u32,
}

pub fn run(command: &SensitivityArguments) -> Result<(), Failure> {
    let job = Job::new(&command.common)?;
    let ranges: Vec<&str> = command.vary.iter().map(String::as_str).collect();
    let sensitivity = Sensitivity::new(
        job.scenario(),
        &ranges,
        &job.observed(&["infected"]),
        command.samples,
    )?;
    for path in sensitivity.paths() {
        advice::about_override(job.scenario(), path)
            .iter()
            .for_each(warn);
    }
    if sensitivity.is_random() {
        tell(
            "note: each point is one stochastic run, so chance adds to every total index; without \
             concurrency, --method mean-field leaves it out",
        );
    }
    let influences = job
        .working(sensitivity.runs(), |control, _| {
            sensitivity.run(control, |_| ())
        })?
        .ok_or(Failure::Interrupted)?;
    let mut table = job.table(&[("samples", influences.samples.into())], &COLUMNS)?;
    for (outcome, by_path) in influences.outcomes.iter().zip(&influences.by_outcome) {
        for influence in by_path {
            let figures = [influence.prcc, influence.first, influence.total]
                .map(|figure| [figure.value, figure.interval[0], figure.interval[1]]);
            let numbers = figures
                .into_iter()
                .flatten()
                .map(|number| TableValue::Number(round_to(number, 6)));
            table.row(
                [
                    TableValue::Text(&influence.path),
                    TableValue::Text(&outcome.name),
                ]
                .into_iter()
                .chain(numbers),
            )?;
        }
    }
    table.finish()?;
    influences.warnings.iter().for_each(warn);
    let figures = || {
        (0..influences.outcomes.len())
            .map(|outcome| Figure::Tornado(tornado(&influences, outcome)))
            .collect()
    };
    let ranges = match ranges.is_empty() {
        true => "the scenario's uncertain ranges".into(),
        false => ranges.join(", "),
    };
    let caption = format!("{} points, with {ranges}.", influences.samples);
    job.finish(&caption, figures, influences.caveats.stopped().cloned())
}
