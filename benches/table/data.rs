//! Fits and tables of couples, through the real program.

use std::fmt::Write;
use std::fs;
use std::path::Path;
use std::process::Command;

use pairlab::{Run, Scenario};
use rand::SeedableRng;
use rand_distr::{Distribution, Poisson};
use rand_xoshiro::Xoshiro256PlusPlus;
use tempfile::TempDir;

use crate::mechanisms::{ODDS, four_by_four};
use crate::{PROGRAM, Result, row, timed};

/// Influenza in a school of 763, with a poor first guess.
pub const FLU: &str = r#"time: (unit: "day", end: 14, sample_every: 1), constants: {"beta": 1, "gamma": 0.3},
    groups: [(name: "boys", sex: Male, susceptible: 762, infected: 1)],
    pairing: MassAction(rates: "beta / 763", same_sex: true), dissolution: inf,
    disease: (at_formation: 1, stages: [(name: "ill", progression: "gamma"), (name: "immune", immune: true)])"#;
pub const BETA: f64 = 1.69;
const GAMMA: f64 = 0.476;
pub const FIT_FLU: &str = "fit flu.ron --data flu.csv --free constants.beta --free constants.gamma=0.1:1 --errors poisson";

pub fn output(folder: &Path, line: &str) -> Result<String> {
    let output = Command::new(PROGRAM)
        .args(line.split(' '))
        .current_dir(folder)
        .output()?;
    if !output.status.success() {
        return Err(String::from_utf8(output.stderr)?.into());
    }
    Ok(String::from_utf8(output.stdout)?)
}

/// The daily counts of an exact run with Poisson noise, unless it fails to take off.
pub fn flu_data(number: u64) -> Result<Option<String>> {
    let mut scenario = Scenario::from_ron(FLU)?;
    scenario.set("constants.beta", &BETA.to_string())?;
    scenario.set("constants.gamma", &GAMMA.to_string())?;
    // Apart from the seed of the runs that the fit makes.
    scenario.set("seed", "99")?;
    let mut run = Run::new(&scenario, number);
    let mut noise = Xoshiro256PlusPlus::seed_from_u64(number);
    let mut table = String::from("time,stage.ill\n");
    for day in 1..=14 {
        run.advance_to(day.into())?;
        let counted =
            Poisson::new(run.observe("stage.ill")?).map_or(0.0, |law| law.sample(&mut noise));
        writeln!(table, "{day},{counted}")?;
    }
    Ok((run.observe("infections")? > 76.0).then_some(table))
}

pub fn speeds() -> Result {
    let home = TempDir::new()?;
    let write = |name: &str, text: &str| fs::write(home.path().join(name), text);
    write("flu.ron", FLU)?;
    write(
        "flu.csv",
        &(0..99)
            .find_map(|number| flu_data(number).ok()?)
            .ok_or("no outbreak")?,
    )?;
    write(
        "slow.ron",
        include_str!("../../tests/cases/fits/slow-fit.ron"),
    )?;
    write(
        "slow.csv",
        include_str!("../../tests/cases/fits/slow-fit.csv"),
    )?;
    write("grid.ron", &four_by_four(ODDS))?;
    write(
        "grid.csv",
        &output(
            home.path(),
            "run grid.ron --every 0.5 --observe infected,pairs",
        )?,
    )?;
    let mut couples = String::from("man,woman,couples\n");
    for (man, woman) in (0..3600_u32).map(|cell| (cell / 60, cell % 60)) {
        writeln!(
            couples,
            "a{man},a{woman},{}",
            500 / (1 + man.abs_diff(woman + 2))
        )?;
    }
    write("couples.csv", &couples)?;

    let three = "--free disease.transmission --free disease.recovery --free dissolution";
    let workloads = [
        (
            "A fit of the flu model, profile intervals",
            format!("{FIT_FLU} --intervals profile"),
            0.5,
        ),
        (
            "The same with simulated intervals",
            format!("{FIT_FLU} --intervals simulated"),
            10.0,
        ),
        (
            "Three parameters of a 4×4 model with `Odds`, profile intervals",
            format!("fit grid.ron --data grid.csv {three} --intervals profile"),
            5.0,
        ),
        (
            "The same with the default, simulated",
            format!("fit grid.ron --data grid.csv {three}"),
            5.0,
        ),
        (
            "Two parameters of a model with stages of days and half a million people",
            "fit slow.ron --data slow.csv --column cures=new:count.cure --free constants.risk \
             --free constants.trend"
                .into(),
            10.0,
        ),
        (
            "A 60×60 table of couples",
            "from-couples couples.csv".into(),
            1.0,
        ),
    ];
    for (workload, line, most) in workloads {
        let (seconds, _) = timed(|| output(home.path(), &line))?;
        row(
            workload,
            &format!("{seconds:.2} s"),
            &format!("{most} s"),
            seconds <= most,
        );
    }
    Ok(())
}
