//! The engines' speed, through the public API.

use std::time::Instant;

use pairlab::{Ensemble, Run, Scenario, Summary};

use crate::{Result, row, timed};

/// Seconds for an ensemble, set-up included, and the summaries at its end.
pub fn ensemble(
    scenario: &Scenario,
    runs: u64,
    threads: usize,
    names: &[&str],
) -> Result<(f64, Vec<Summary>)> {
    let pool = rayon::ThreadPoolBuilder::new()
        .num_threads(threads)
        .build()?;
    let (seconds, ensemble) = timed(|| Ok(pool.install(|| Ensemble::run(scenario, runs, names))?))?;
    Ok((
        seconds,
        names
            .iter()
            .filter_map(|name| ensemble.summaries(name)?.last().copied())
            .collect(),
    ))
}

/// Real events a second, on one thread.
pub fn speed(scenario: &Scenario, runs: u64) -> Result<f64> {
    let (seconds, ends) = ensemble(scenario, runs, 1, &["events"])?;
    Ok(ends[0].mean * runs as f64 / seconds)
}

pub fn ensembles() -> Result {
    let luo = Scenario::load("luo-set1")?;
    let gain =
        ensemble(&luo, 1000, 1, &["infected"])?.0 / ensemble(&luo, 1000, 2, &["infected"])?.0;
    row(
        "1,000 runs of `luo-set1` on two threads",
        &format!("{gain:.2} × one thread"),
        "1.85",
        gain >= 1.85,
    );
    let like = Scenario::load("like-with-like")?;
    let started = Instant::now();
    rayon::ThreadPoolBuilder::new()
        .num_threads(2)
        .build()?
        .install(|| Ensemble::run(&like, 500, &["pairs"]))?;
    let seconds = started.elapsed().as_secs_f64();
    row(
        "500 runs of `like-with-like`, two threads",
        &format!("{seconds:.1} s"),
        "15 s",
        seconds < 15.0,
    );
    Ok(())
}

pub fn methods() -> Result {
    let whole_run = |method: &str| {
        let mut scenario = Scenario::load("sex-work")?;
        scenario.set("method", method)?;
        timed(|| {
            let mut run = Run::new(&scenario, 0);
            scenario
                .sample_times()
                .into_iter()
                .try_for_each(|time| run.advance_to(time))?;
            Ok(run.observe("infected")?)
        })
    };
    let (field_seconds, field) = whole_run("MeanField")?;
    let (seconds, leap) = whole_run("Leap")?;
    row(
        "`sex-work`, mean field",
        &format!("{:.1} ms", 1e3 * field_seconds),
        "50 ms",
        field_seconds < 0.05,
    );
    let gap = 100.0 * (leap / field - 1.0).abs();
    row(
        "`sex-work`, leap",
        &format!("{seconds:.2} s, {gap:.2}% from the mean field"),
        "2 s, 1%",
        seconds < 2.0 && gap < 1.0,
    );
    Ok(())
}
