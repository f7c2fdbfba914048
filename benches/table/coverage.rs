//! How often a fit's 95% interval holds the truth, over data simulated from the exact model.

use std::fmt::Write;
use std::fs;

use pairlab::{Run, Scenario};
use rand::{RngExt, SeedableRng};
use rand_distr::{Gamma, Poisson, StandardNormal};
use rand_xoshiro::Xoshiro256PlusPlus;
use tempfile::TempDir;

use crate::data::{BETA, FIT_FLU, FLU, flu_data, output};
use crate::{Result, row};

const TRIALS: usize = 200;
/// An infection that grows from 200 people to about 1,300 of 5,000, if β is 1.5.
const GROWING: &str = r#"time: (end: 6), constants: {"beta": 1.2, "gamma": 1},
    groups: [(name: "all", sex: Male, susceptible: 4800, infected: 200)],
    contacts: [(name: "any", between: ("all", "all"), single: "beta", infection: 1)],
    disease: (recovery: "gamma")"#;
const GROWING_BETA: f64 = 1.5;

/// How many of the fits to `tables` have `truth` in the first path's interval. A failure is a miss.
fn held(ron: &str, tables: &[String], line: &str, truth: f64) -> Result<usize> {
    let home = TempDir::new()?;
    fs::write(home.path().join("flu.ron"), ron)?;
    let mut held = 0;
    for table in tables {
        fs::write(home.path().join("flu.csv"), table)?;
        let text = output(home.path(), line).unwrap_or_default();
        let cells = text.lines().nth(1).unwrap_or_default().split(',').skip(2);
        let ends: Vec<f64> = cells.filter_map(|cell| cell.parse().ok()).collect();
        held += usize::from(matches!(ends[..], [low, high] if (low..=high).contains(&truth)));
    }
    Ok(held)
}

fn report(workload: &str, held: usize, least_percent: usize) {
    let met = 100 * held >= least_percent * TRIALS;
    row(
        workload,
        &format!("{held} of {TRIALS}"),
        &format!("{least_percent}%"),
        met,
    );
}

pub fn outbreaks() -> Result {
    let tables: Vec<String> = (0..)
        .filter_map(|number| flu_data(number).ok()?)
        .take(TRIALS)
        .collect();
    report(
        "Default intervals that hold the true β",
        held(FLU, &tables, FIT_FLU, BETA)?,
        93,
    );
    let profile = held(
        FLU,
        &tables,
        &format!("{FIT_FLU} --intervals profile"),
        BETA,
    )?;
    println!("| Profile intervals that do | {profile} of {TRIALS} | | |");
    Ok(())
}

/// A true value as it is measured.
type Noise = fn(f64, &mut Xoshiro256PlusPlus) -> f64;

fn poisson(mean: f64, random: &mut Xoshiro256PlusPlus) -> f64 {
    Poisson::new(mean).map_or(0.0, |law| random.sample(law))
}

fn normal(mean: f64, random: &mut Xoshiro256PlusPlus) -> f64 {
    (mean + 100.0 * random.sample::<f64, _>(StandardNormal)).max(0.0)
}

fn negative_binomial(mean: f64, random: &mut Xoshiro256PlusPlus) -> f64 {
    let mean = Gamma::new(20.0, mean / 20.0).map_or(mean, |law| random.sample(law));
    poisson(mean, random)
}

/// The numbers infected in each of the first `years` of a run, with noise.
fn yearly_data(number: u64, years: u32, noise: Noise) -> Result<String> {
    let mut scenario = Scenario::from_ron(GROWING)?;
    scenario.set("constants.beta", &GROWING_BETA.to_string())?;
    // Apart from the seed of the runs that the fit makes.
    scenario.set("seed", "99")?;
    let mut run = Run::new(&scenario, number);
    let mut random = Xoshiro256PlusPlus::seed_from_u64(number);
    let mut table = String::from("time,infected\n");
    for year in 1..=years {
        run.advance_to(year.into())?;
        writeln!(
            table,
            "{year},{}",
            noise(run.observe("infected")?, &mut random)
        )?;
    }
    Ok(table)
}

pub fn few_data() -> Result {
    let cases: [(&str, u32, Noise, &str); 4] = [
        ("five data with Poisson errors", 5, poisson, "poisson"),
        ("five data with normal errors", 5, normal, "normal"),
        (
            "six data with normal errors, and two free paths",
            6,
            normal,
            "normal --free constants.gamma",
        ),
        (
            "six data with negative binomial errors",
            6,
            negative_binomial,
            "negative-binomial",
        ),
    ];
    for (name, years, noise, errors) in cases {
        let tables = (0..TRIALS as u64).map(|number| yearly_data(number, years, noise));
        let tables = tables.collect::<Result<Vec<_>>>()?;
        let line = format!("fit flu.ron --data flu.csv --free constants.beta --errors {errors}");
        let held = held(GROWING, &tables, &line, GROWING_BETA)?;
        report(
            &format!("Default intervals that hold it, from {name}"),
            held,
            93,
        );
    }
    Ok(())
}

/// Twenty weeks of new infections in a run that grows from about three a week, with Poisson noise.
fn weekly_counts(scenario: &Scenario, number: u64) -> Result<Vec<f64>> {
    let mut run = Run::new(scenario, number);
    let mut random = Xoshiro256PlusPlus::seed_from_u64(number);
    let mut counts = Vec::new();
    for week in 1..=20 {
        let before = run.observe("infections")?;
        run.advance_to(f64::from(7 * week))?;
        counts.push(poisson(run.observe("infections")? - before, &mut random));
    }
    Ok(counts)
}

pub fn published() -> Result {
    const SLOW: &str = r#"time: (unit: "day", end: 140), constants: {"beta": 0.02},
        groups: [(name: "all", sex: Male, susceptible: 9975, infected: 25)],
        contacts: [(name: "any", between: ("all", "all"), single: "beta", infection: 1)],
        disease: (recovery: 0.005)"#;
    const SLOW_BETA: f64 = 0.016;
    let mut scenario = Scenario::from_ron(SLOW)?;
    scenario.set("constants.beta", &SLOW_BETA.to_string())?;
    scenario.set("seed", "99")?;
    let (mut totals, mut suppressed) = (Vec::new(), Vec::new());
    for number in 0..TRIALS as u64 {
        let [mut running, mut marked] = ["week,cases\n"; 2].map(String::from);
        let mut total = 0.0;
        for (count, week) in weekly_counts(&scenario, number)?.into_iter().zip(1..) {
            total += count;
            writeln!(running, "{week},{total}")?;
            writeln!(
                marked,
                "{week},{}",
                if count < 5.0 {
                    "<5".into()
                } else {
                    count.to_string()
                }
            )?;
        }
        totals.push(running);
        suppressed.push(marked);
    }
    for (name, tables, form) in [
        ("a running total", totals, "total"),
        ("counts with `<5`", suppressed, "new"),
    ] {
        let line = format!(
            "fit flu.ron --data flu.csv --free constants.beta --column cases={form}:infections"
        );
        report(
            &format!("Default intervals that hold it, from {name}"),
            held(SLOW, &tables, &line, SLOW_BETA)?,
            93,
        );
    }
    Ok(())
}
