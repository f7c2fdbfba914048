//! How long large tables take to read, and whether that grows in proportion to their size.

use std::fs;
use std::time::Instant;

use tempfile::TempDir;

use crate::data::output;
use crate::{Result, row};

const ROWS: usize = 100_000;
const WITH_DATA: &str = r#"time: (unit: "day", end: 1e6), groups: [(name: "m", sex: Male)],
    data: (file: "t.csv")"#;

/// A table with this many rows, and the command that reads it.
struct Workload {
    name: &'static str,
    heading: &'static str,
    row: fn(usize) -> String,
    command: &'static str,
}

const WORKLOADS: &[Workload] = &[
    Workload {
        name: "100,000 counts written as `50.0`",
        heading: "time,infected",
        row: |row| format!("{row},{}.0", row % 97),
        command: "check data.ron",
    },
    Workload {
        name: "100,000 data in the long form",
        heading: "time,observable,value,sd",
        row: |row| {
            format!(
                "{},{},{}.5,2",
                row / 2,
                ["infected", "singles"][row % 2],
                row % 97
            )
        },
        command: "check data.ron",
    },
];

/// The median time for the whole table, and the median of its ratio to that for a quarter of the
/// rows. The two are timed in turns.
fn measure(workload: &Workload) -> Result<[f64; 2]> {
    let homes = [TempDir::new()?, TempDir::new()?];
    for (home, rows) in homes.iter().zip([ROWS, ROWS / 4]) {
        let lines: Vec<String> = (0..rows).map(workload.row).collect();
        fs::write(
            home.path().join("t.csv"),
            format!("{}\n{}\n", workload.heading, lines.join("\n")),
        )?;
        fs::write(home.path().join("data.ron"), WITH_DATA)?;
    }
    let seconds = |home: &TempDir| -> Result<f64> {
        let started = Instant::now();
        output(home.path(), workload.command)?;
        Ok(started.elapsed().as_secs_f64())
    };
    let (mut times, mut ratios) = (Vec::new(), Vec::new());
    for _ in 0..7 {
        let whole = seconds(&homes[0])?;
        times.push(whole);
        ratios.push(whole / seconds(&homes[1])?);
    }
    Ok([times, ratios].map(|mut values| {
        values.sort_by(f64::total_cmp);
        values[values.len() / 2]
    }))
}

pub fn speeds() -> Result {
    for workload in WORKLOADS {
        let [seconds, ratio] = measure(workload)?;
        let measured = format!("{seconds:.2} s, {ratio:.1} × a quarter of them");
        row(
            &format!("Reading {}", workload.name),
            &measured,
            "1 s, 5 ×",
            seconds <= 1.0 && ratio <= 5.0,
        );
    }
    Ok(())
}
