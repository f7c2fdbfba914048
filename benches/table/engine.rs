//! The engines' speed, through the public API.

use std::time::Instant;

use pairlab::{Ensemble, Run, Scenario, Summary};

use crate::{Result, guard, ratio_in_turns, row, timed, timed_once};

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
    let (seconds, ensemble) =
        timed_once(|| Ok(pool.install(|| Ensemble::run(scenario, runs, names))?))?;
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

/// What an event of `scenario` costs, as a multiple of one of `other`. Each comes with its runs a turn.
pub fn cost_against(
    (scenario, runs): (&Scenario, u64),
    (other, other_runs): (&Scenario, u64),
) -> Result<f64> {
    ratio_in_turns(21, || speed(other, other_runs), || speed(scenario, runs))
}

pub fn ensembles() -> Result {
    let luo = Scenario::load("luo-set1")?;
    let seconds = |threads| Ok(ensemble(&luo, 1000, threads, &["infected"])?.0);
    let gain = ratio_in_turns(7, || seconds(1), || seconds(2))?;
    guard(
        "1,000 runs of `luo-set1` on two threads",
        &format!("{gain:.2} × one thread"),
        "1.81",
        1.81 / gain,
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

/// A scenario of 30 groups a sex, whose timeline sets a constant behind a whole grid so many times.
fn long_timeline(edits: u32) -> String {
    let group = |number: u32| {
        let sex = if number < 30 { "Male" } else { "Female" };
        format!("(name: \"g{number}\", sex: {sex}, susceptible: 100)")
    };
    let edit = |number: u32| format!("(at: {number}, set: {{\"constants.k\": \"1 + {number}\"}})");
    format!(
        "time: (end: 1e4), constants: {{\"k\": 1}}, groups: [{}], dissolution: \"k\", timeline: [{}]",
        (0..60).map(group).collect::<Vec<_>>().join(","),
        (0..edits).map(edit).collect::<Vec<_>>().join(",")
    )
}

pub fn timelines() -> Result {
    let [short, long] = [2500, 10_000].map(long_timeline);
    let seconds = |text: &str| Ok(timed_once(|| Ok(Scenario::from_ron(text)?))?.0);
    let growth = ratio_in_turns(5, || seconds(&long), || seconds(&short))?;
    row(
        "Loading 10,000 timeline edits of a constant",
        &format!("{:.2} s, {growth:.1} × a quarter of them", seconds(&long)?),
        "at most 5 ×",
        growth <= 5.0,
    );
    Ok(())
}
