//! How long large tables take to read, and whether that grows in proportion to their size.

use std::fs;

use tempfile::TempDir;

use crate::data::output;
use crate::{Result, ratio_in_turns, row, timed, timed_once};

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
    Workload {
        name: "100,000 ISO weeks, with footnotes",
        heading: "week,infected",
        row: |row| format!("{}-W{:02},{}*", 1000 + row / 52, 1 + row % 52, row % 97),
        command: "check calendar.ron",
    },
    Workload {
        name: "100,000 couples with weights",
        heading: "id,husband,wife,weight",
        row: |row| {
            format!(
                "{row},group {},group {},0.{}",
                row % 11,
                row % 13,
                1 + row % 89
            )
        },
        command: "from-couples t.csv",
    },
];

/// The time for the whole table, and its ratio to that for a quarter of the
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
        let with_origin = WITH_DATA.replace("\"t.csv\"", "\"t.csv\", origin: 999");
        fs::write(home.path().join("calendar.ron"), with_origin)?;
    }
    let seconds = |home: &TempDir| Ok(timed_once(|| output(home.path(), workload.command))?.0);
    let (least, ()) = timed(|| output(homes[0].path(), workload.command).map(drop))?;
    Ok([
        least,
        ratio_in_turns(7, || seconds(&homes[0]), || seconds(&homes[1]))?,
    ])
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
