//! Prints the table of `docs/performance.md`. An argument picks the parts whose names contain it.

mod applied;
mod coverage;
mod data;
mod engine;
#[cfg(feature = "yardstick")]
mod exact;
mod mean_field;
mod mechanisms;
mod reading;
#[cfg(target_os = "linux")]
#[allow(
    dead_code,
    clippy::unwrap_used,
    reason = "the tests' terminal, of which this needs a part"
)]
#[path = "../../tests/suite/terminal.rs"]
mod terminal;
mod uncertainty;
#[cfg(target_os = "linux")]
mod workbench;
#[cfg(feature = "yardstick")]
mod yardstick;

use std::time::Instant;

type Result<T = ()> = std::result::Result<T, Box<dyn std::error::Error>>;

const PROGRAM: &str = env!("CARGO_BIN_EXE_pairlab");

type Part = fn() -> Result;

fn row(workload: &str, measured: &str, target: &str, met: bool) {
    println!(
        "| {workload} | {measured} | {target} | {} |",
        if met { "yes" } else { "**no**" }
    );
}

/// The shortest of five timings, in seconds, and the first result.
fn timed<T>(mut work: impl FnMut() -> Result<T>) -> Result<(f64, T)> {
    let mut once = || timed_once(&mut work);
    let (seconds, result) = once()?;
    (1..5)
        .try_fold(seconds, |least, _| Ok(least.min(once()?.0)))
        .map(|least| (least, result))
}

/// A row whose target is today's figure, kept to show a regression. It holds within a tenth, which is
/// about how far a shared machine moves it.
fn guard(workload: &str, measured: &str, figure: &str, worse_by: f64) {
    row(
        workload,
        measured,
        &format!("guard: {figure}"),
        worse_by <= 1.1,
    );
}

/// The median of `first ÷ second` over many turns of each, so that a slow spell of the machine falls
/// on both alike.
fn ratio_in_turns(
    turns: usize,
    mut first: impl FnMut() -> Result<f64>,
    mut second: impl FnMut() -> Result<f64>,
) -> Result<f64> {
    let mut ratios = Vec::new();
    for _ in 0..turns {
        ratios.push(first()? / second()?);
    }
    ratios.sort_by(f64::total_cmp);
    Ok(ratios[turns / 2])
}

/// One timing, in seconds, and the result.
fn timed_once<T>(work: impl FnOnce() -> Result<T>) -> Result<(f64, T)> {
    let started = Instant::now();
    work().map(|result| (started.elapsed().as_secs_f64(), result))
}

fn main() -> Result {
    let wanted = std::env::args()
        .skip(1)
        .find(|argument| !argument.starts_with('-'))
        .unwrap_or_default();
    let parts: &[(&str, Part)] = &[
        #[cfg(feature = "yardstick")]
        ("exact", exact::speeds),
        ("ensembles", engine::ensembles),
        ("methods", engine::methods),
        ("timelines", engine::timelines),
        ("mean-field", mean_field::speeds),
        ("mechanisms", mechanisms::costs),
        ("concurrency", mechanisms::concurrency),
        ("applied", applied::costs),
        ("fits", data::speeds),
        ("posteriors", uncertainty::speeds),
        (
            "calibration-mean-field",
            uncertainty::calibration_of_mean_field,
        ),
        ("calibration-filter", uncertainty::calibration_of_filter),
        ("reading", reading::speeds),
        ("coverage-outbreaks", coverage::outbreaks),
        ("coverage-few", coverage::few_data),
        ("coverage-published", coverage::published),
        #[cfg(target_os = "linux")]
        ("latencies", workbench::latencies),
        #[cfg(target_os = "linux")]
        ("costs", workbench::costs),
        #[cfg(target_os = "linux")]
        ("memory", workbench::memory),
        #[cfg(target_os = "linux")]
        ("verdict", workbench::verdict),
    ];
    if !cfg!(feature = "yardstick") && "exact".contains(&wanted) {
        eprintln!("The rows on the exact method are left out: add `--features yardstick`.");
    }
    println!("| Workload | Measured | Target | Met |\n|---|---|---|---|");
    parts
        .iter()
        .filter(|(name, _)| name.contains(&wanted))
        .try_for_each(|(_, part)| part())
}
