//! Running the program, and reading what it prints.

use std::path::{Path, PathBuf};
use std::process::Command;

use tempfile::TempDir;

pub const PROGRAM: &str = env!("CARGO_BIN_EXE_pairlab");

pub fn project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// The files of a folder of the project that have this extension, in order.
pub fn files(folder: &str, extension: &str) -> Vec<PathBuf> {
    let mut paths: Vec<_> = project(folder)
        .read_dir()
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .collect();
    paths.retain(|path| path.extension().is_some_and(|end| end == extension));
    paths.sort();
    assert!(!paths.is_empty(), "{folder} has no {extension} files");
    paths
}

pub struct Output {
    pub code: i32,
    pub out: String,
    pub err: String,
}

/// Arguments are split at spaces, except within single quotes.
pub fn words(line: &str) -> Vec<&str> {
    let parts = line.split('\'').enumerate();
    parts
        .flat_map(|(at, part)| {
            if at % 2 == 1 {
                vec![part]
            } else {
                part.split_whitespace().collect()
            }
        })
        .collect()
}

pub fn run_in(folder: &Path, line: &str) -> Output {
    let output = Command::new(PROGRAM)
        .args(words(line))
        .current_dir(folder)
        .output()
        .unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    Output {
        code: output.status.code().unwrap(),
        out: text(output.stdout),
        err: text(output.stderr),
    }
}

pub fn run(line: &str) -> Output {
    run_in(&project(""), line)
}

impl Output {
    pub fn ok(self) -> String {
        assert_eq!(self.code, 0, "{}", self.err);
        self.out
    }

    pub fn json(self) -> serde_json::Value {
        serde_json::from_str(&self.ok()).unwrap()
    }

    pub fn table(self) -> Table {
        let text = self.ok();
        let mut reader = csv::Reader::from_reader(text.as_bytes());
        let names = reader.headers().unwrap().iter().map(String::from).collect();
        let row = |record: csv::StringRecord| {
            record
                .iter()
                .map(|cell| cell.parse().unwrap_or(f64::NAN))
                .collect()
        };
        Table {
            names,
            rows: reader
                .records()
                .map(|record| row(record.unwrap()))
                .collect(),
        }
    }
}

/// Text and empty cells are NaN.
pub struct Table {
    pub names: Vec<String>,
    pub rows: Vec<Vec<f64>>,
}

impl Table {
    pub fn column(&self, name: &str) -> Vec<f64> {
        let at = self
            .names
            .iter()
            .position(|known| known == name)
            .unwrap_or_else(|| panic!("no column {name}"));
        self.rows.iter().map(|row| row[at]).collect()
    }

    pub fn last(&self, name: &str) -> f64 {
        *self.column(name).last().unwrap()
    }

    pub fn at(&self, time: f64) -> Self {
        let rows = self
            .rows
            .iter()
            .zip(self.column("time"))
            .filter(|(_, at)| *at == time);
        Self {
            names: self.names.clone(),
            rows: rows.map(|(row, _)| row.clone()).collect(),
        }
    }
}

/// A fresh folder that holds these files.
pub fn folder(files: &[(&str, &[u8])]) -> TempDir {
    let folder = TempDir::new().unwrap();
    files
        .iter()
        .for_each(|(name, bytes)| std::fs::write(folder.path().join(name), bytes).unwrap());
    folder
}

pub fn run_ron(ron: &str, line: &str) -> Output {
    run_in(folder(&[("s.ron", ron.as_bytes())]).path(), line)
}

pub fn mean_and_sd(values: &[f64]) -> (f64, f64) {
    let count = values.len() as f64;
    let mean = values.iter().sum::<f64>() / values.len() as f64;
    (
        mean,
        (values
            .iter()
            .map(|value| (value - mean).powi(2))
            .sum::<f64>()
            / (count - 1.0))
            .sqrt(),
    )
}

/// The largest of some scores. Unlike `f64::max` it fails on a NaN, which would otherwise pass unseen.
#[track_caller]
pub fn worst(scores: impl IntoIterator<Item = f64>) -> f64 {
    let scores: Vec<f64> = scores.into_iter().collect();
    assert!(
        !scores.is_empty() && !scores.iter().any(|score| score.is_nan()),
        "{scores:?}"
    );
    scores.into_iter().fold(f64::MIN, f64::max)
}

#[track_caller]
pub fn assert_near(found: f64, expected: f64, within: f64) {
    assert!(
        (found - expected).abs() <= within,
        "{found} is not within {within} of {expected}"
    );
}

/// Pearson's statistic for observed and expected counts, as a standard normal score (Wilson and
/// Hilferty). Rare outcomes, and any that were not listed, are pooled.
pub fn misfit(cells: impl Iterator<Item = (f64, f64)>, total: f64) -> f64 {
    let mut cells: Vec<_> = cells.filter(|(_, expected)| *expected >= 10.0).collect();
    let rest = cells.iter().fold((total, total), |rest, cell| {
        (rest.0 - cell.0, rest.1 - cell.1)
    });
    cells.push((rest.0, rest.1.max(1.0)));
    let freedom = cells.len() as f64 - 1.0;
    let statistic: f64 = cells
        .iter()
        .map(|(seen, expected)| (seen - expected).powi(2) / expected)
        .sum();
    ((statistic / freedom).cbrt() - 1.0 + 2.0 / (9.0 * freedom)) / (2.0 / (9.0 * freedom)).sqrt()
}

/// Checks the observables' values at the end of a scenario under every engine: closely in the mean field, and
/// within the noise of 100 runs by leaps, exactly, and person by person. It must also be saved whole.
#[track_caller]
pub fn assert_everywhere(ron: &str, expected: &[(&str, f64)]) {
    let scenario = pairlab::Scenario::from_ron(ron).unwrap_or_else(|error| panic!("{error}"));
    assert_eq!(
        pairlab::Scenario::from_ron(&scenario.to_ron()).unwrap(),
        scenario
    );
    let names: Vec<&str> = expected.iter().map(|(name, _)| *name).collect();
    for (path, value, runs) in [
        ("method", "MeanField", 1),
        ("method", "Leap", 100),
        ("method", "Exact", 100),
        ("concurrency", "On", 100),
    ] {
        let mut scenario = scenario.clone();
        scenario.set(path, value).unwrap();
        let ensemble = pairlab::Ensemble::run(&scenario, runs, &names).unwrap();
        for &(name, truth) in expected {
            let found = ensemble.summaries(name).unwrap().last().unwrap();
            let noise = if runs > 1 { 4.0 * found.sd / 10.0 } else { 0.0 };
            assert!(
                (found.mean - truth).abs() <= noise + 1e-6 * truth.abs(),
                "{value}: {name} is {}, not {truth}",
                found.mean
            );
        }
    }
}
