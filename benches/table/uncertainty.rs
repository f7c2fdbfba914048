//! Posteriors, verdicts and reports: how long they take, and how often their intervals hold the truth.
//!
//! Each trial draws a truth from the prior, and data from that truth. A 95% posterior interval must then
//! hold the truth in 95% of trials, whatever the model.

use std::fmt::Write;
use std::fs;
use std::path::Path;

use pairlab::{Comparison, Run, Scenario};
use rand::{RngExt, SeedableRng};
use rand_distr::{Binomial, StandardNormal};
use rand_xoshiro::Xoshiro256PlusPlus;
use tempfile::TempDir;

use crate::data::output;
use crate::{Result, row, timed};

const SURVEYED: &str = include_str!("../../tests/cases/uncertain/surveyed.ron");
const VILLAGE: &str = include_str!("../../tests/cases/uncertain/village.ron");
const TRIALS: u64 = 200;

pub fn speeds() -> Result {
    let home = TempDir::new()?;
    let with_prior = Scenario::load("concurrency").and_then(|mut scenario| {
        scenario.set_uncertain("disease.transmission", "LogNormal(low: 3, high: 40)")?;
        Ok(scenario.to_ron())
    })?;
    for (name, text) in [
        ("surveyed.ron", SURVEYED),
        (
            "surveyed.csv",
            include_str!("../../tests/cases/uncertain/surveyed.csv"),
        ),
        ("village.ron", VILLAGE),
        (
            "village.csv",
            include_str!("../../tests/cases/uncertain/village.csv"),
        ),
        ("prior.ron", &with_prior),
    ] {
        fs::write(home.path().join(name), text)?;
    }
    let workloads = [
        (
            "The posterior of `surveyed.ron`",
            "fit surveyed.ron --data surveyed.csv --save fitted.ron",
            2.0,
        ),
        (
            "Its verdict",
            "compare fitted.ron --uncertain --observe prevalence",
            1.0,
        ),
        (
            "The posterior of `village.ron`",
            "fit village.ron --data village.csv",
            5.0,
        ),
        (
            "A prevalence target under concurrency, 1,000 people",
            "fit concurrency --target prevalence=15% --free disease.transmission",
            5.0,
        ),
        (
            "The same from an `Endemic` start",
            "fit concurrency --set start=Endemic --set disease.recovery=0.5 --target prevalence@0=30% \
             --free disease.transmission",
            5.0,
        ),
        (
            "The same as a posterior, from the listed start",
            "fit prior.ron --target prevalence=15%+-2%",
            5.0,
        ),
        (
            "A report on `partner-treatment`",
            "report partner-treatment --out report.html",
            5.0,
        ),
    ];
    for (workload, line, most) in workloads {
        let (seconds, _) = timed(|| output(home.path(), line))?;
        row(
            workload,
            &format!("{seconds:.2} s"),
            &format!("{most} s"),
            seconds <= most,
        );
    }
    Ok(())
}

/// The scenario at these true values, with a seed that no fit uses.
fn at_truth(ron: &str, truth: &[(&str, f64)], trial: u64) -> Result<Scenario> {
    let mut scenario = Scenario::from_ron(ron)?;
    for (path, value) in truth {
        scenario.set(path, &value.to_string())?;
    }
    scenario.set("seed", &(1_000_000 + trial).to_string())?;
    Ok(scenario)
}

/// Surveys of so many people at these times, in one run.
fn surveys(
    truth: &Scenario,
    times: &[f64],
    tested: u64,
    random: &mut Xoshiro256PlusPlus,
) -> Result<String> {
    let mut run = Run::new(truth, 0);
    let mut table = String::from("time,observable,value,tested\n");
    for &time in times {
        run.advance_to(time)?;
        let positive = random.sample(
            Binomial::new(tested, run.observe("prevalence")?.clamp(0.0, 1.0))
                .map_err(|error| error.to_string())?,
        );
        writeln!(table, "{time},prevalence,{positive},{tested}")?;
    }
    Ok(table)
}

/// For each row of a command's output, whether its interval holds its truth.
fn held(folder: &Path, line: &str, truths: &[f64]) -> Result<Vec<bool>> {
    let found: serde_json::Value =
        serde_json::from_str(&output(folder, &format!("{line} --format json"))?)?;
    let end = |name: &str, row: usize| found[name][row].as_f64().unwrap_or(f64::NAN);
    let holds = |(row, truth): (usize, &f64)| (end("low", row)..=end("high", row)).contains(truth);
    Ok(truths.iter().enumerate().map(holds).collect())
}

/// Runs every trial, each of which says which of its intervals held, and gives each name a row.
fn calibrate(
    names: &[&str],
    ron: &str,
    trial: impl Fn(&Path, u64, &mut Xoshiro256PlusPlus) -> Result<Vec<bool>>,
) -> Result {
    let home = TempDir::new()?;
    fs::write(home.path().join("s.ron"), ron)?;
    let mut counts = vec![0; names.len()];
    for number in 0..TRIALS {
        let held = trial(
            home.path(),
            number,
            &mut Xoshiro256PlusPlus::seed_from_u64(number),
        )?;
        counts
            .iter_mut()
            .zip(held)
            .for_each(|(count, held)| *count += u64::from(held));
    }
    for (name, count) in names.iter().zip(counts) {
        let is_met = (92 * TRIALS..=98 * TRIALS).contains(&(100 * count));
        row(
            &format!("Intervals that hold {name}"),
            &format!("{count} of {TRIALS}"),
            "92 to 98%",
            is_met,
        );
    }
    Ok(())
}

pub fn calibration_of_mean_field() -> Result {
    let names = [
        "`surveyed.ron`'s risk",
        "its recovery",
        "the effect of its preference",
    ];
    calibrate(&names, SURVEYED, |home, trial, random| {
        let risk = random.random_range(0.05..0.6);
        let recovery = 0.6 * 2_f64.powf(random.sample::<f64, _>(StandardNormal) / 1.959_964);
        let truth = at_truth(
            SURVEYED,
            &[("constants.risk", risk), ("disease.recovery", recovery)],
            trial,
        )?;
        fs::write(
            home.join("s.csv"),
            surveys(&truth, &[2.0, 4.0, 6.0, 8.0, 10.0], 400, random)?,
        )?;
        let fit = format!("fit s.ron --data s.csv --seed {trial} --save fitted.ron");
        let effect = Comparison::against_random_mixing(&truth, "prevalence", 2)?.difference();
        let compare = "compare fitted.ron --uncertain --observe prevalence";
        Ok([
            held(home, &fit, &[risk, recovery])?,
            held(home, compare, &[-effect])?,
        ]
        .concat())
    })
}

pub fn calibration_of_filter() -> Result {
    let names = [
        "`village.ron`'s beta",
        "the effect of half as much recovery again there",
    ];
    calibrate(&names, VILLAGE, |home, trial, random| {
        let beta = random.random_range(0.5..5.0);
        let truth = at_truth(VILLAGE, &[("constants.beta", beta)], trial)?;
        let years: Vec<f64> = (1..=8).map(f64::from).collect();
        fs::write(home.join("s.csv"), surveys(&truth, &years, 40, random)?)?;
        let fit = format!("fit s.ron --data s.csv --seed {trial} --save fitted.ron");
        let mut treated = truth.clone();
        treated.set("disease.recovery", "1.5")?;
        let effect = Comparison::run(&truth, &treated, "infected", 10_000)?.difference();
        let compare = "compare fitted.ron --uncertain --scale-b disease.recovery=1.5";
        Ok([held(home, &fit, &[beta])?, held(home, compare, &[effect])?].concat())
    })
}
